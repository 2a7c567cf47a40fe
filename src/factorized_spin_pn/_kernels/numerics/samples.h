/* The modes of the last cycles and the ringdown at even steps of time, for transform.h. */
#pragma once

#include "walk.h"

static const double WINDOW_DRIFT = 24; /* radians out of step, over which a window closes */
static const double NEARLY = 0.97;     /* of the last frequency */
/* Few samples share a piece, so it pays to make it longer, with more terms in its envelopes. */
static const double LONG_RATIO = 2;

enum { ENVELOPE_TERMS = 8 };
enum { COARSE_M = 2 }; /* harmonics up to this one need only every second sample of the others */

typedef double Envelope[2][ENVELOPE_TERMS];

typedef struct {
    Times times;
    double *phase; /* at each sample */
} Grid;

typedef struct {
    Point handover; /* where stationary phase stops */
    double ringing; /* the t from which the frequency is NEARLY the ringdown's */
    double starts[MERGER_M + 1]; /* the track's time from which each harmonic is sampled */
    Grid coarse, fine;
    double *omega; /* on the coarse grid, so that the choice of modes moves nothing */
    double *modes; /* the real parts of a mode, its imaginary parts, then the next mode */
    double *window, *windowed;
    size_t room; /* in each of those rows */
} Samples;

static inline const Grid *grid_of(const Samples *samples, int m)
{
    return m > COARSE_M ? &samples->fine : &samples->coarse;
}

static inline double *mode_row(const Samples *samples, int k, int part)
{
    return samples->modes + (2 * k + part) * samples->room;
}

/* A time at which harmonic m has drifted from its frequency at the handover by a little more than
   WINDOW_DRIFT, so that every window is shut. */
static inline Status window_start(Track *track, const Point *handover, int m, double *time)
{
    for (int index = 0;; index++) {
        if (index == track->panel_count)
            TRY(lay_panel(track));
        const Panel *panel = track->panels[index];
        double phase[NODES];
        combine(&SERIES_TO_VALUES, panel->phase, NODES, phase);
        for (int j = NODES - 1; j >= 0; j--) {
            *time = panel->time_at[j];
            const double wait = handover->time - *time;
            const double drift = handover->omega * wait - (handover->phase - phase[j]);
            if (wait > 0 && m * drift > 1.02 * WINDOW_DRIFT)
                return DONE;
        }
    }
}

/* A row of the coarse grid, between two samples. */
static inline double interpolate(const Samples *samples, const double *row, double time)
{
    const double place = time / samples->coarse.times.step + samples->coarse.times.before;
    const int early = (int)place;
    return row[early] + (row[early + 1] - row[early]) * (place - early);
}

/* The t at which the orbital frequency has a value. */
static inline double stationary_time(const Samples *samples, double wanted)
{
    const Times *times = &samples->coarse.times;
    const double *early = samples->omega;
    for (size_t steps = times->count - 1; steps > 1; steps -= steps / 2)
        early += early[steps / 2] <= wanted ? steps / 2 : 0;
    const double fraction = clamp((wanted - early[0]) / (early[1] - early[0]), 0, 1);
    return sample_time(times, early - samples->omega) + fraction * times->step;
}

/* The phase, and the modes of some harmonics, at `count` arguments of a piece. */
static void sample_block(const Samples *samples, const Recipe *recipe, unsigned harmonics,
                         const Piece *piece, Envelope *envelopes, const double *z, int count,
                         double *phase, size_t first)
{
    _Alignas(64) double c1[BLOCK], s1[BLOCK], c[BLOCK], s[BLOCK];
    EACH_SAMPLE(i, count) s1[i] = horner(piece->phase, PHASE_TERMS, z[i]);
    EACH_SAMPLE(i, count) {
        phase[first + i] = 2 * PI * s1[i];
        cos_sin(s1[i], &c1[i], &s1[i]);
        c[i] = c1[i], s[i] = s1[i];
    }
    for (int m = 1; harmonics >> m; m++) {
        if (m > 1)
            rotate(c, s, c1, s1, count);
        for (int k = 0; harmonics >> m & 1 && k < recipe->mode_count; k++) {
            if (recipe->m[k] != m)
                continue;
            double *re = mode_row(samples, k, 0) + first, *im = mode_row(samples, k, 1) + first;
            EACH_SAMPLE(i, count) {
                const double x = horner(envelopes[k][0], ENVELOPE_TERMS, z[i]);
                const double y = horner(envelopes[k][1], ENVELOPE_TERMS, z[i]);
                re[i] = x * c[i] + y * s[i], im[i] = y * c[i] - x * s[i];
            }
        }
    }
}

/* Some harmonics on the current piece of a walk that takes `stride` steps for a coarse one. */
static inline void sample_piece(const Samples *samples, const Recipe *recipe, const Walk *walk,
                                int stride, unsigned harmonics)
{
    _Alignas(64) Envelope envelopes[MAX_MODES];
    _Alignas(64) double z[BLOCK];
    const Piece *piece = &walk->piece;
    const Panel *panel = walk->track->panels[walk->panel_index];
    for (int k = 0; k < recipe->mode_count; k++) {
        for (int part = 0; harmonics >> recipe->m[k] & 1 && part < 2; part++) {
            combine(&walk->basis, panel->modes[k][part], NODES, z);
            to_powers(z, ENVELOPE_TERMS, envelopes[k][part]);
        }
    }
    const unsigned coarse = harmonics % (2u << COARSE_M), fine = harmonics - coarse;
    for (size_t n = walk->first; fine && n < walk->last; n += BLOCK) {
        const int count = block_arguments(walk, n, z);
        sample_block(samples, recipe, fine, piece, envelopes, z, count, samples->fine.phase, n);
    }
    for (size_t n = (walk->first + stride - 1) / stride; n * stride < walk->last; n += BLOCK) {
        const int count = spaced_arguments(walk, n * stride, stride, z);
        sample_block(samples, recipe, coarse, piece, envelopes, z, count, samples->coarse.phase, n);
        EACH_SAMPLE(i, count) samples->omega[n + i] = horner(piece->extra, PHASE_TERMS, z[i]);
    }
}

/* Keep every `stride`th of NODES values, which start at sample `first` of a finer grid. */
static inline void keep_samples(const double *values, size_t first, int stride, double *row)
{
    if (stride == 1)
        memcpy(row + first, values, sizeof NODE);
    else
        for (int j = 0; j < NODES / 2; j++)
            row[(first + 1) / 2 + j] = values[2 * j + first % 2];
}

static inline void sample_merger(Samples *samples, Signal *signal, int stride, size_t first)
{
    Merger *merger = &signal->merger;
    const Times *times = &samples->fine.times;
    for (; first < times->count; first += NODES) {
        double phase[NODES], re[NODES], im[NODES];
        merger_block(merger, times, first);
        EACH_NODE(j) phase[j] = merger->phase + output(&merger->machine, MERGER_PHASE)[j];
        keep_samples(phase, first, 1, samples->fine.phase);
        keep_samples(phase, first, stride, samples->coarse.phase);
        keep_samples(output(&merger->machine, MERGER_OMEGA), first, stride, samples->omega);
        for (int k = 0; k < signal->recipe->mode_count; k++) {
            const int m = signal->recipe->m[k];
            merger_mode(merger, k, m, re, im);
            keep_samples(re, first, m > COARSE_M ? 1 : stride, mode_row(samples, k, 0));
            keep_samples(im, first, m > COARSE_M ? 1 : stride, mode_row(samples, k, 1));
        }
    }
}

/* Sample the modes, from where the widest window opens to the end of the ringdown. */
static Status sample_modes(Samples *samples, Signal *signal, unsigned active)
{
    const Recipe *recipe = signal->recipe;
    double *starts = samples->starts;
    EACH_HARMONIC(m, active)
        TRY(window_start(&signal->track, &samples->handover, m, &starts[m]));
    const double step = 2 * fixed(&signal->merger.machine, TRANSFORM_STEP);
    const double before = ceil((signal->peak - starts[__builtin_ctz(active)]) / step);
    const double after = ceil(signal->last / step);
    if (!(before > 0 && after > 0 && before + after < 1e6))
        return NOT_FINITE;
    const int stride = active >> (COARSE_M + 1) ? 2 : 1;
    samples->coarse.times = (Times){before + after + 1, before, step, 0};
    samples->fine.times = (Times){stride * (before + after) + 1, stride * before, step / stride, 0};

    const size_t room = samples->room = (samples->fine.times.count / NODES + 2) * NODES;
    samples->omega = allocate(&signal->arena, (6 + 2 * recipe->mode_count) * room * sizeof(double));
    if (!samples->omega)
        return NO_MEMORY;
    samples->coarse.phase = samples->omega + room, samples->fine.phase = samples->omega + 2 * room;
    samples->window = samples->omega + 3 * room, samples->windowed = samples->omega + 4 * room;
    samples->modes = samples->omega + 6 * room;
    Walk walk;
    TRY(start_walk(&walk, signal, &samples->fine.times));
    walk.time_ratio = LONG_RATIO;
    while (next_piece(&walk)) {
        unsigned started = 0;
        EACH_HARMONIC(m, active)
            started |= (unsigned)(time_of(&walk, walk.last - 1) >= starts[m]) << m;
        sample_piece(samples, recipe, &walk, stride, started);
    }
    sample_merger(samples, signal, stride, walk.count);
    const double final = fmin(samples->omega[samples->coarse.times.count - 1],
                              fixed(&signal->merger.machine, LAST_OMEGA));
    samples->ringing = stationary_time(samples, NEARLY * final);
    return DONE;
}
