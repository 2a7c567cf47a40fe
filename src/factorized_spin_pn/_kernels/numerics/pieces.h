/* Cut a panel into pieces so short that low polynomials in time or frequency fill the output. The
   phase is then good to 1e-13 of itself, and the amplitudes to 1e-7. */
#pragma once

#include "evolution.h"

enum {
    PHASE_TERMS = 12,
    LEAST_PIECES = 4, /* in a panel */
    BLOCK = 256,      /* samples that pass through each stage together, in the first cache */
};

/* Whole vectors of samples; the buffers have room for the surplus. */
#define EACH_SAMPLE(i, count) INDEPENDENT for (int i = 0, end_ = ((count) + 7) & ~7; i < end_; i++)
#define EACH_WIDE(i, count) for (int i = 0; i < (count); i += WIDE)
#define EACH_HARMONIC(m, active) for (int m = 1; (active) >> m; m++) if ((active) >> m & 1)

/* 1 for each sample, then 0 for the surplus. A branch would keep a loop from vectorising. */
static inline const double *without_surplus(int count)
{
    static const double keep[BLOCK + 8] = {[0 ... BLOCK - 1] = 1};
    return keep + BLOCK - count;
}

/* Add a second angle to the one whose cosines and sines are `c` and `s`. */
static inline void rotate(double *c, double *s, const double *cosine, const double *sine, int count)
{
    EACH_SAMPLE(i, count) {
        const double next = c[i] * cosine[i] - s[i] * sine[i];
        s[i] = s[i] * cosine[i] + c[i] * sine[i], c[i] = next;
    }
}

/* The modes of a panel, summed for each m. The parts are those of Projection's weights. */
typedef struct {
    _Alignas(64) double series[MAX_M + 1][4][NODES];
} Harmonics;

/* Polynomials in (argument - middle) scale, which runs from -1 to 1. */
typedef struct {
    _Alignas(64) double amplitude[MAX_M + 1][4][LOW_ROOM];
    union {
        struct {
            double phase[NODES]; /* in turns */
            double extra[NODES]; /* the orbital frequency, or dt/dOmega in a spectrum */
        };
        double both[2][NODES];
    };
    double middle, scale;
} Piece;

/* Add a complex function times each of two complex weights to four parts. */
INLINE void add_weighted(const double *w, const double *re, const double *im,
                         double (*parts)[NODES])
{
    for (int k = 0; k < 4; k += 2) {
        const double a = w[k], b = w[k + 1];
        EACH_NODE(j) {
            parts[k][j] += a * re[j] - b * im[j];
            parts[k + 1][j] += a * im[j] + b * re[j];
        }
    }
}

static void sum_harmonics(const Recipe *recipe, const Panel *panel, const Projection *projection,
                          Harmonics *sums)
{
    EACH_HARMONIC(m, projection->active) {
        double(*parts)[NODES] = sums->series[m];
        EACH(part, 4) fill(parts[part], 0, NODES);
        for (int k = 0; k < recipe->mode_count; k++)
            if (recipe->m[k] == m)
                add_weighted(projection->weights[k], panel->modes[k][0], panel->modes[k][1], parts);
    }
}

/* How many pieces of at most `ratio` span two values of one sign. */
static inline int piece_count(double a, double b, double ratio)
{
    int count = (int)ceil(fabs(log(a / b) / log(ratio)));
    return count > LEAST_PIECES ? count : LEAST_PIECES;
}

/* Give a piece its range, and return the arguments at its nodes. */
static inline void span_piece(Piece *piece, double low, double high, double *arguments)
{
    piece->middle = (low + high) / 2;
    piece->scale = high > low ? 2 / (high - low) : 0;
    EACH_NODE(j) arguments[j] = piece->middle + NODE[j] * (high - low) / 2;
}

/* The low polynomials through two or four functions of a panel, times any `factors`, at the points
   `x` of the panel that are the nodes of a piece. */
APART void fit_low(const LowFit *fit, const double (*functions)[NODES], int count, const double *x,
                   const double *factors, double (*restrict powers)[LOW_ROOM])
{
    _Alignas(64) double values[4][NODES];
    for (int part = 0; part < count; part += 2)
        horner_at_nodes(functions[part], functions[part + 1], x, values + part);
    for (int part = 0; factors && part < count; part++)
        EACH_NODE(j) values[part][j] *= factors[j];
    if (count == 2)
        multiply(values, 2, *fit->row, LOW_ROOM, *powers);
    else
        multiply(values, 4, *fit->row, LOW_ROOM, *powers);
}
