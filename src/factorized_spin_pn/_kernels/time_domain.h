/* Fill a time series whose last sample is the end of the inspiral. */
#pragma once

#include "pieces.h"

static const double TIME_RATIO = 1.4; /* of the times left at the two ends of a piece */

/* A walk through the pieces that hold samples, forward in time. */
typedef struct {
    const Track *track;
    double step;
    size_t count;
    int panel_index, pieces_left;
    double edge, ratio; /* the start of the next piece, and what shortens the time left in each */
    size_t first, last; /* the current piece holds the samples in [first, last) */
    Piece piece;
    Basis basis;        /* at the nodes of the current piece */
} Walk;

static inline void start_walk(Walk *walk, const Track *track, double step, size_t count)
{
    walk->track = track, walk->step = step, walk->count = count;
    walk->panel_index = track->panel_count, walk->pieces_left = 0, walk->last = 0;
}

static inline double time_of(const Walk *walk, size_t sample)
{
    return -(double)(walk->count - 1 - sample) * walk->step;
}

/* Move the edge across one piece. In the last panel the pieces shrink without end, toward what
   may be a square root. */
static inline void advance(Walk *walk)
{
    if (walk->pieces_left == 0 && walk->panel_index > 0) {
        const double *time = walk->track->panels[--walk->panel_index]->time_at;
        walk->edge = time[0];
        if (walk->panel_index > 0) {
            walk->pieces_left = piece_count(time[0], time[NODES - 1], TIME_RATIO);
            walk->ratio = pow(time[NODES - 1] / time[0], 1. / walk->pieces_left);
        } else {
            walk->ratio = 1 / TIME_RATIO;
        }
    }
    walk->edge *= walk->ratio;
    walk->pieces_left -= walk->panel_index > 0;
}

/* Fit phase and frequency on the next piece that holds a sample. */
static inline bool next_piece(Walk *walk)
{
    if (walk->last == walk->count)
        return false;
    walk->first = walk->last;
    if (walk->first + 1 == walk->count) { /* t = 0 is a piece of its own */
        walk->panel_index = 0, walk->edge = 0, walk->ratio = 1, walk->last = walk->count;
    } else {
        do
            advance(walk);
        while (walk->edge <= time_of(walk, walk->first));
        size_t later = (size_t)(-walk->edge / walk->step) + 1; /* samples at or after the edge */
        walk->last = walk->first + later < walk->count ? walk->count - later : walk->first + 1;
    }

    const Panel *panel = walk->track->panels[walk->panel_index];
    double wanted[NODES], time[NODES], phase[NODES], omega[NODES];
    span_piece(&walk->piece, walk->edge / walk->ratio, walk->edge, wanted);
    locate(panel, true, wanted, &walk->basis);
    combine(&walk->basis, panel->time, NODES, time);
    combine(&walk->basis, panel->phase, NODES, phase);
    combine(&walk->basis, panel->omega, NODES, omega);
    EACH_NODE(j) phase[j] = (phase[j] + omega[j] * (wanted[j] - time[j])) * (0.5 / PI);
    to_powers(phase, PHASE_TERMS, walk->piece.phase);
    to_powers(omega, PHASE_TERMS, walk->piece.extra);
    return true;
}

/* The argument of the piece's polynomials at the next block of samples. Returns their number. */
static inline int block_arguments(const Walk *walk, size_t first, double *z)
{
    int count = walk->last - first < BLOCK ? (int)(walk->last - first) : BLOCK;
    double start = (time_of(walk, first) - walk->piece.middle) * walk->piece.scale;
    double step = walk->step * walk->piece.scale;
    EACH_SAMPLE(i, count) z[i] = start + i * step;
    return count;
}

/* One sine and cosine a sample; the other harmonics follow by rotation. Each fades out over the
   last `fade` of the band below the Nyquist frequency. */
static inline void strain_block(const Piece *piece, unsigned active, double nyquist, double fade,
                                const double *z, int count, double *plus, double *cross)
{
    _Alignas(64) double c1[BLOCK], s1[BLOCK], c[BLOCK], s[BLOCK], window[BLOCK], sum[2][BLOCK];
    const int stride = active & 0xAA ? 1 : 2; /* 2 where no odd harmonic is wanted */
    const double highest = horner(piece->extra, PHASE_TERMS, z[count - 1]) / nyquist;
    EACH_SAMPLE(i, count) s1[i] = stride * horner(piece->phase, PHASE_TERMS, z[i]);
    EACH_SAMPLE(i, count) {
        cos_sin(s1[i], &c1[i], &s1[i]);
        c[i] = c1[i], s[i] = s1[i], sum[0][i] = sum[1][i] = 0;
    }
    for (int m = stride; active >> m; m += stride) {
        if (m > stride) {
            EACH_SAMPLE(i, count) {
                double next = c[i] * c1[i] - s[i] * s1[i];
                s[i] = s[i] * c1[i] + c[i] * s1[i], c[i] = next;
            }
        }
        if (!(active >> m & 1))
            continue;
        const bool fading = m * highest > 1 - fade;
        if (fading) {
            EACH_SAMPLE(i, count) {
                double left = 1 - horner(piece->extra, PHASE_TERMS, z[i]) * (m / nyquist);
                double x = clamp(left * (1 / fade), 0, 1);
                window[i] = x * x * x * (10 + x * (6 * x - 15));
            }
        }
        for (int k = 0; k < 2; k++) {
            const double *re = piece->amplitude[m][2 * k], *im = piece->amplitude[m][2 * k + 1];
            EACH_SAMPLE(i, count) {
                double wave = horner(re, AMPLITUDE_TERMS, z[i]) * c[i]
                            + horner(im, AMPLITUDE_TERMS, z[i]) * s[i];
                sum[k][i] += fading ? wave * window[i] : wave;
            }
        }
    }
    memcpy(plus, sum[0], count * sizeof *plus);
    memcpy(cross, sum[1], count * sizeof *cross);
}

static inline void fill_strain(const Track *track, const Projection *projection, double step,
                               double fade, size_t count, double *plus, double *cross)
{
    const unsigned active = active_harmonics(track, projection);
    _Alignas(64) double z[BLOCK], ones[NODES];
    EACH_NODE(j) ones[j] = 1;
    Harmonics sums;
    Walk walk;
    start_walk(&walk, track, step, count);
    for (int summed = -1; next_piece(&walk); summed = walk.panel_index) {
        if (summed != walk.panel_index)
            sum_harmonics(track, track->panels[walk.panel_index], projection, 0, &sums);
        for (int m = 1; m <= MAX_M; m++)
            if (active >> m & 1)
                fit_amplitudes(&walk.piece, m, &sums, &walk.basis, ones);
        for (size_t first = walk.first; first < walk.last; first += BLOCK) {
            int size = block_arguments(&walk, first, z);
            strain_block(&walk.piece, active, PI / step, fade, z, size, plus + first, cross + first);
        }
    }
}

static inline void fill_omega(const Track *track, double step, size_t count, double *omega)
{
    double z[BLOCK];
    Walk walk;
    start_walk(&walk, track, step, count);
    while (next_piece(&walk))
        for (size_t first = walk.first; first < walk.last; first += BLOCK)
            for (int i = 0, size = block_arguments(&walk, first, z); i < size; i++)
                omega[first + i] = horner(walk.piece.extra, PHASE_TERMS, z[i]);
}
