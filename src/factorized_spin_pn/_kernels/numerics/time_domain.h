/* Fill a time series: the inspiral from its pieces, and a merger from its formulas. */
#pragma once

#include "walk.h"

enum { MERGER_WORK = 16 }; /* samples of an inspiral that take as long as one of a merger */

/* The window on a harmonic at some part of the Nyquist frequency. */
INLINE double faded(double part, double fade)
{
    const double x = clamp((1 - part) * (1 / fade), 0, 1);
    return x * x * x * (10 + x * (6 * x - 15));
}

/* One sine and cosine a sample; the other harmonics follow by rotation. */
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
        if (m > stride)
            rotate(c, s, c1, s1, count);
        if (!(active >> m & 1))
            continue;
        const bool fading = m * highest > 1 - fade;
        if (fading) {
            EACH_SAMPLE(i, count)
                window[i] = faded(horner(piece->extra, PHASE_TERMS, z[i]) * (m / nyquist), fade);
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

/* The same for the times at which the merger was last evaluated. Modes that share an m part from one
   another as they begin to ring, so each fades by its own frequency. */
static inline void merger_strain(const Signal *signal, const Projection *projection, double nyquist,
                                 double fade, int count, double *plus, double *cross)
{
    const double *omega = output(&signal->merger.machine, MERGER_OMEGA);
    const double *ringing = output(&signal->merger.machine, MERGER_RINGING);
    _Alignas(64) double modes[MAX_MODES][2][NODES], sum[2][NODES] = {0};
    merger_modes(&signal->merger, signal->recipe, modes);
    for (int k = 0; k < signal->recipe->mode_count; k++) {
        const int m = signal->recipe->m[k];
        const double *w = projection->weights[k], *re = modes[k][0], *im = modes[k][1];
        const double detuning = fixed(&signal->merger.machine, FIRST_DETUNING + k);
        EACH_NODE(j) {
            const double window = faded((m * omega[j] + detuning * ringing[j]) * (1 / nyquist), fade);
            sum[0][j] += window * (w[0] * re[j] - w[1] * im[j]);
            sum[1][j] += window * (w[2] * re[j] - w[3] * im[j]);
        }
    }
    memcpy(plus, sum[0], count * sizeof *plus);
    memcpy(cross, sum[1], count * sizeof *cross);
}

/* Walk through the whole inspiral even if the samples stop early, so that they are those of the
   whole and share its rounding. */
static inline Status start_whole_walk(Walk *walk, Signal *signal, const Times *times)
{
    Times whole = *times;
    whole.count = times->before + 1;
    return start_walk(walk, signal, &whole);
}

/* The arguments of a block of the whole, and how many of its samples are wanted. */
static inline int wanted_block(const Walk *walk, const Times *times, size_t first, double *z)
{
    const size_t size = block_arguments(walk, first, z), left = times->count - first;
    return (int)(size < left ? size : left);
}

static Status fill_strain(Signal *signal, int mode, const Times *times, Watch *watch, double *plus,
                          double *cross)
{
    const double nyquist = PI / times->step, fade = times->fade;
    _Alignas(64) double z[BLOCK];
    Projection projection;
    Harmonics sums;
    Walk walk;
    TRY(project(signal, mode, 1, &projection));
    TRY(start_whole_walk(&walk, signal, times));
    const size_t count = times->count;
    const unsigned active = projection.active;
    for (int summed = -1; walk.last < count && next_piece(&walk); summed = walk.panel_index) {
        if (summed != walk.panel_index)
            sum_harmonics(signal->recipe, walk.track->panels[walk.panel_index], &projection, &sums);
        EACH_HARMONIC(m, active)
            fit_low(&VALUES_TO_AMPLITUDE, sums.series[m], 4, walk.x, NULL, walk.piece.amplitude[m]);
        for (size_t first = walk.first; first < walk.last && first < count; first += BLOCK) {
            const int size = wanted_block(&walk, times, first, z);
            strain_block(&walk.piece, active, nyquist, fade, z, size, plus + first, cross + first);
            TRY(keep_watch(watch, size));
        }
    }
    for (size_t first = walk.count; first < count; first += NODES) {
        const int size = merger_block(&signal->merger, times, first);
        merger_strain(signal, &projection, nyquist, fade, size, plus + first, cross + first);
        TRY(keep_watch(watch, MERGER_WORK * size));
    }
    return DONE;
}

static Status fill_frequency(Signal *signal, const Times *times, Watch *watch, double *f)
{
    const double to_hertz = 1 / signal->to_omega;
    double z[BLOCK];
    Walk walk;
    TRY(start_whole_walk(&walk, signal, times));
    const size_t count = times->count;
    while (walk.last < count && next_piece(&walk)) {
        for (size_t first = walk.first; first < walk.last && first < count; first += BLOCK) {
            for (int i = 0, size = wanted_block(&walk, times, first, z); i < size; i++)
                f[first + i] = horner(walk.piece.extra, PHASE_TERMS, z[i]) * to_hertz;
            TRY(keep_watch(watch, BLOCK));
        }
    }
    for (size_t first = walk.count; first < count; first += NODES) {
        for (int i = 0, size = merger_block(&signal->merger, times, first); i < size; i++)
            f[first + i] = output(&signal->merger.machine, REPORTED_OMEGA)[i] * to_hertz;
        TRY(keep_watch(watch, MERGER_WORK * NODES));
    }
    return DONE;
}
