/* Cut a panel into pieces so short that low polynomials in time or frequency fill the output. */
#pragma once

#include "track.h"

enum {
    PHASE_TERMS = 12,    /* good to 1e-13 of the phase */
    AMPLITUDE_TERMS = 6, /* good to 1e-7 */
    LEAST_PIECES = 4,    /* in a panel */
    BLOCK = 256,         /* samples that pass through each stage together, in the first cache */
};

/* Whole vectors of samples; the buffers have room for the surplus. */
#define EACH_SAMPLE(i, count) INDEPENDENT for (int i = 0, end_ = ((count) + 7) & ~7; i < end_; i++)

/* The modes of a panel, summed for each m. The parts are those of Projection's weights. */
typedef struct {
    double series[MAX_M + 1][4][NODES];
} Harmonics;

/* Polynomials in (argument - middle) scale, which runs from -1 to 1. */
typedef struct {
    double middle, scale;
    double phase[PHASE_TERMS]; /* in turns */
    double extra[PHASE_TERMS]; /* the orbital frequency, or dt/dOmega in a spectrum */
    double amplitude[MAX_M + 1][4][AMPLITUDE_TERMS];
} Piece;

/* Bit m is set where harmonic m has any weight. */
static inline unsigned active_harmonics(const Track *track, const Projection *projection)
{
    unsigned active = 0;
    for (int k = 0; k < track->mode_count; k++)
        for (int part = 0; part < 4; part++)
            active |= (unsigned)(projection->weights[k][part] != 0) << projection->m[k];
    return active;
}

/* Sum weight x mode x exp(-i (m offset + 2 pi extra_turns)) over the modes that share an m. */
static inline void sum_harmonics(const Track *track, const Panel *panel,
                                 const Projection *projection, double extra_turns, Harmonics *sums)
{
    memset(sums, 0, sizeof *sums);
    for (int k = 0; k < track->mode_count; k++) {
        const int m = projection->m[k];
        const double *w = projection->weights[k], (*mode)[NODES] = panel->modes[k];
        double c, s;
        cos_sin(m * projection->offset * (0.5 / PI) + extra_turns, &c, &s);
        for (int part = 0; part < 4; part += 2) {
            double re = w[part] * c + w[part + 1] * s, im = w[part + 1] * c - w[part] * s;
            EACH_NODE(j) {
                sums->series[m][part][j] += re * mode[0][j] - im * mode[1][j];
                sums->series[m][part + 1][j] += re * mode[1][j] + im * mode[0][j];
            }
        }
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

static inline void fit_amplitudes(Piece *piece, int m, const Harmonics *sums, const Basis *basis,
                                  const double *factor)
{
    for (int part = 0; part < 4; part++) {
        double values[NODES];
        combine(basis, sums->series[m][part], NODES, values);
        EACH_NODE(j) values[j] *= factor[j];
        to_powers(values, AMPLITUDE_TERMS, piece->amplitude[m][part]);
    }
}
