/* What the Python module and the loops share. Everything is in units of G = c = M = 1. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NODES = 16,     /* values that a program computes at once: the nodes of one panel */
    MAX_M = 8,      /* the highest harmonic */
    MAX_MODES = 35,
};

/* Recorded arithmetic. The numbering is that of OPERATIONS in assembler.py. */
typedef enum {
    FMA_VVV, /* a b + c, with a letter for each operand: vector or scalar */
    FMA_VVS,
    FMA_VSV,
    FMA_VSS,
    RECIPROCAL,
    SQRT,
    LOG,
    EXP,
    EXPM1,
    SIN,
    COS,
    ARCTAN,
} Operation;

typedef struct {
    uint16_t operation, result, a, b, c;
} Instruction;

/* Scalar registers hold the inputs, then the constants, then results. Vector register 0 is u. */
typedef struct {
    int input_count, constant_count, scalar_count, vector_count, register_count, output_count;
    const double *constants;
    const Instruction *scalar_code, *vector_code;
    const uint16_t *outputs;
} Program;

/* A range of log u, mapped to [-1, 1], with each function of the inspiral as a Chebyshev series. */
typedef struct {
    double omega_at[NODES], time_at[NODES]; /* values at the nodes, to start an inversion */
    double omega[NODES], omega_slope[NODES];
    double time[NODES], time_slope[NODES];
    double phase[NODES];
    double reference[NODES];
    double modes[][2][NODES]; /* real and imaginary parts, without exp(-i m phi) */
} Panel;

/* An inspiral: panels from its end, where time and phase are zero, back to its start. */
typedef struct {
    int panel_count, mode_count;
    Panel **panels;
} Track;

/* The two outputs are the real parts of the sum of weight x mode x exp(-i m (phi + offset)). */
typedef struct {
    const uint8_t *m;            /* for each mode */
    const double (*weights)[4];  /* for each mode: two complex numbers */
    double offset;
} Projection;

/* Frequencies to fill: those `given`, or else the multiples of `step` from the `first`. */
typedef struct {
    const double *given;
    double low, high; /* the spectrum is zero at given frequencies outside these */
    double step, first;
    double to_angular; /* turns one into an angular frequency in units of 1/M */
} Frequencies;

typedef enum { DONE, NO_MEMORY, NOT_FINITE } Status;

/* The loops, compiled for one instruction set. */
typedef struct {
    const char *name;
    Status (*evaluate)(const Program *, const double *inputs, double u, double *outputs);
    Status (*find_end)(const Program *, const double *inputs, double low, double high, double *end);
    Status (*integrate)(const Program *, const double *inputs, double u_end, double omega_start,
                        Track *);
    void (*state_at)(const Track *, double omega, double *state);
    void (*fill_strain)(const Track *, const Projection *, double step, double fade, size_t count,
                        double *plus, double *cross);
    void (*fill_omega)(const Track *, double step, size_t count, double *omega);
    Status (*fill_spectrum)(const Track *, const Projection *, const Frequencies *, size_t count,
                            double *plus, double *cross);
} Loops;

/* Prepare the tables, and list the instruction sets that this processor has, widest first. */
int initialise_loops(const Loops *available[4]);
