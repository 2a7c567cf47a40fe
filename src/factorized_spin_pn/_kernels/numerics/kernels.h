/* What the Python module and the loops share. Units are G = c = M = 1, but for those of a Source
   and for frequencies called f, which are in hertz and are twice the orbital frequency. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "arena.h"

#define PI 3.14159265358979323846

enum {
    NODES = 16, /* values that a program computes at once: the nodes of one panel */
    MAX_M = 8,  /* the highest harmonic */
    MAX_MODES = 35,
    MAX_FIELDS = 36, /* numbers that describe the two bodies, and any deviations */
    MAX_INPUTS = 80,
    MAX_PANELS = 128,
};

typedef enum { DONE, NO_MEMORY, NOT_FINITE, NOTHING_IN_BAND, STALLED, INTERRUPTED } Status;

/* Return from the caller, unless a step is done. */
#define TRY(step) do { Status status_ = (step); if (status_ != DONE) return status_; } while (0)

/* ---- Recorded arithmetic ---- */

/* Each operation, with the count of its numbers. The first three have a number for each choice of
   the operands that are scalars: they add 1 for b, 2 for c, 4 for d and 8 for e. */
#define OPERATIONS(X)                                                                  \
    X(FMA, 4)        /* a b + c */                                                     \
    X(NESTED, 16)    /* (a b + c) d + e */                                             \
    X(PAIRED, 8)     /* a b + (e d + c), where e is a vector */                        \
    X(POLYNOMIAL, 1) /* in a, with the c scalars listed from place b, highest first */ \
    X(ROW, 1)        /* the a rows of the next table, times such a list */             \
    X(RECIPROCAL, 1) X(SQRT, 1) X(LOG, 1) X(EXP, 1) X(EXPM1, 1)                        \
    X(SIN, 1) X(COS, 1) X(ARCTAN, 1) X(STOP, 1)

#define AS_NUMBERS(name, count) name, LAST_OF_##name = name + count - 1,
typedef enum { OPERATIONS(AS_NUMBERS) } Operation;

/* A register is given by the place of its first double. */
typedef struct {
    uint16_t operation, result, a, b, c, d, e;
} Instruction;

/* Scalar registers hold the inputs, then the constants, then results. Vector register 0 is u.
   The `fixed` outputs are scalar registers, and the others vector ones. */
typedef struct {
    int input_count, constant_count;
    int scalar_registers, register_count, fixed_count, output_count;
    const double *constants, *tables;
    const Instruction *scalar_code, *vector_code;
    const uint16_t *lists, *fixed, *outputs;
} Program;

typedef struct {
    const Program *program;
    double *scalars, *vectors;
} Machine;

/* ---- A signal ---- */

/* The programs for one model and set of modes. The last two are null without a merger. */
typedef struct {
    const Program *end, *nodes, *weights, *join, *merger;
    double bracket[2]; /* values of u on either side of the end */
    int mode_count;
    uint8_t m[MAX_MODES];
    int highest; /* the greatest m that is asked for */
    int paired;  /* the fields that belong to one body. Each of body 1 is followed by that of 2 */
} Recipe;

typedef struct {
    double strain_scale, inclination, long_asc_nodes, coa_phase;
} Observer;

/* One binary and its observer, in the order of Binary.source. */
typedef struct {
    Observer observer;
    double seconds;
    double f_ref;
    double bodies[MAX_FIELDS];
} Source;

/* A range of log u, mapped to [-1, 1], with each function of the inspiral as a polynomial. */
typedef struct {
    _Alignas(64) double omega_at[NODES], time_at[NODES], phase_at[NODES]; /* at the nodes */
    double omega[NODES], omega_slope[NODES];
    double time[NODES], time_slope[NODES];
    double phase[NODES];
    double reference[NODES];
    double modes[][2][NODES]; /* real and imaginary parts, without exp(-i m phi) */
} Panel;

/* An inspiral: panels from its end, where time and phase are zero, back as far as is needed. Before
   a merger they start a little after the join, and only the phase is zero there. */
typedef struct {
    int panel_count, mode_count;
    Panel *panels[MAX_PANELS];
    Arena *arena;
    Machine machine;
    double u, width; /* where the next panel ends, and the width to try for it */
    double skipped;  /* the log u from the end to the first panel */
} Track;

/* What follows the inspiral. Its own time is zero at the peak, and its phase at the join. */
typedef struct {
    Machine machine;
    double omega, time, phase, reference; /* the track's, at the join */
    double origin;                       /* the time of the peak in its formulas */
    bool exchanged;                       /* whether the bodies are, to put the heavier first */
} Merger;

typedef struct {
    const Recipe *recipe;
    Source source;
    double to_omega;       /* turns an f into an orbital frequency */
    double omega_end;      /* of the inspiral alone */
    double top[MAX_M + 1]; /* the angular frequency at which each harmonic ends */
    double peak, last;     /* the track's time where t = 0, and the t at which the signal stops */
    Track track;
    Merger merger;
    Arena arena; /* all its memory, which its owner releases */
} Signal;

/* The f at which a harmonic ends. */
static inline double f_top(const Signal *signal, int m)
{
    return signal->top[m] / (2 * signal->to_omega);
}

/* ---- What to fill ---- */

/* Even steps of time. */
typedef struct {
    size_t count, before; /* all the samples, and those before the one at t = 0 */
    double step;
    double fade; /* the part of the band below the Nyquist frequency in which a harmonic fades */
} Times;

/* Whether a signal has those samples. Only a merger goes on after t = 0. */
static inline bool can_hold(const Signal *signal, const Times *times)
{
    return times->step > 0 && (signal->recipe->merger || times->count <= times->before + 1);
}

/* The frequencies that are `given`, or else the multiples of `step` from the `first`. */
typedef struct {
    size_t count;
    const double *given;
    double step, first;
    double low, high; /* the lowest and highest that are wanted; the spectrum is zero at others */
} Frequencies;

typedef enum {
    WHOLE,     /* h+ and hx */
    HARMONICS, /* the same for each m, from 1 */
    MODES,     /* for each of the recipe's, the transform of its conjugate */
    TIMES,     /* for each m, from 1, when it passes each frequency. They are real, in seconds */
} Product;

/* What the observers of one binary want. An output has a row of frequencies for each of them. */
typedef struct {
    Product product;
    double *outputs[MAX_MODES]; /* null where one is not wanted */
    bool *empty;                /* for each row: whether it has nothing in band */
    size_t count, width;        /* of the observers, and the doubles from one to the next */
    const double *observers;
    const size_t *rows;
} Views;

static inline const Observer *observer_of(const Views *views, size_t view)
{
    return (const Observer *)(views->observers + view * views->width);
}

/* Lets a long fill ask now and then whether to go on. */
typedef struct Watch {
    Status (*ask)(struct Watch *);
    size_t work; /* since it last asked, in samples */
} Watch;

static inline Status keep_watch(Watch *watch, size_t work)
{
    if ((watch->work += work) < 1 << 20)
        return DONE;
    watch->work = 0;
    return watch->ask(watch);
}

enum { POLARIZATIONS = -1 }; /* in place of the index of a mode */

/* The loops, compiled for one instruction set. loops.pyi describes them. */
typedef struct {
    const char *name;
    void (*initialise)(void);
    Status (*evaluate)(Arena *, const Program *, const double *inputs, double u, double *outputs);
    Status (*find_end)(Arena *, const Program *, const double *inputs, const double *bracket,
                       double *end);
    Status (*begin)(Signal *);
    Status (*time_at)(Signal *, double f, double *time);
    Status (*fill_strain)(Signal *, int mode, const Times *, Watch *, double *plus, double *cross);
    Status (*fill_frequency)(Signal *, const Times *, Watch *, double *f);
    Status (*fill_spectrum)(Signal *, const Frequencies *, Watch *, double *plus, double *cross);
    Status (*fill_template)(Signal *, const Frequencies *, Watch *, bool is_single, void *buffer);
    Status (*fill_views)(Signal *, const Frequencies *, const Views *, Watch *);
    Status (*fill_times)(Signal *, const Frequencies *, const Views *, Watch *);
} Loops;

extern const Loops loops_baseline, loops_sse4, loops_avx2, loops_avx512;
