/* The modes of the last cycles and the ringdown at even steps of time, for transform.h. */
#pragma once

#include "walk.h"

static const double WINDOW_DRIFT = 24; /* radians out of step, over which a window closes */
static const double NEARLY = 0.97;     /* of the last frequency */

typedef struct {
    Point handover; /* where stationary phase stops */
    double ringing; /* the t from which the frequency is NEARLY the ringdown's */
    Times times;
    int fine; /* samples in a step of the two lowest harmonics, which need only every second one */
    double *phase, *omega, *window; /* at each sample */
    double *modes; /* the real parts of a mode, its imaginary parts, then the next mode */
    size_t room;   /* in each of those rows */
} Samples;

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

/* A row of samples between two of them. Only every `fine` one is read here and below, so that the
   choice of modes moves nothing. */
static inline double interpolate(const Samples *samples, const double *row, double place)
{
    const size_t stride = samples->fine, early = (size_t)(place / stride) * stride;
    return row[early] + (row[early + stride] - row[early]) * (place - early) / stride;
}

/* The t at which the orbital frequency has a value. */
static inline double stationary_time(const Samples *samples, double wanted)
{
    const double *omega = samples->omega;
    const size_t stride = samples->fine;
    size_t early = 0, late = samples->times.count - 1;
    while (late - early > stride) {
        const size_t middle = (early + late) / (2 * stride) * stride;
        if (omega[middle] <= wanted)
            early = middle;
        else
            late = middle;
    }
    const double fraction = clamp((wanted - omega[early]) / (omega[late] - omega[early]), 0, 1);
    return sample_time(&samples->times, early) + fraction * stride * samples->times.step;
}

static inline void sample_inspiral(Samples *samples, const Recipe *recipe, Walk *walk,
                                   const double *starts)
{
    _Alignas(64) double z[BLOCK], turns[BLOCK], envelope[MAX_MODES][2][AMPLITUDE_ROOM];
    while (next_piece(walk)) {
        const Panel *panel = walk->track->panels[walk->panel_index];
        for (int k = 0; k < recipe->mode_count; k++)
            fit_amplitudes(&walk->basis, panel->modes[k], 2, envelope[k]);
        for (size_t first = walk->first; first < walk->last; first += BLOCK) {
            const int count = block_arguments(walk, first, z);
            double *phase = samples->phase + first, *omega = samples->omega + first;
            EACH_SAMPLE(i, count) {
                turns[i] = horner(walk->piece.phase, PHASE_TERMS, z[i]);
                phase[i] = 2 * PI * turns[i];
                omega[i] = horner(walk->piece.extra, PHASE_TERMS, z[i]);
            }
            for (int k = 0; k < recipe->mode_count; k++) {
                const int m = recipe->m[k];
                if (time_of(walk, first + count - 1) < starts[m])
                    continue;
                double *re = mode_row(samples, k, 0) + first, *im = mode_row(samples, k, 1) + first;
                EACH_SAMPLE(i, count) {
                    double c, s;
                    cos_sin(m * turns[i], &c, &s);
                    const double x = horner(envelope[k][0], AMPLITUDE_TERMS, z[i]);
                    const double y = horner(envelope[k][1], AMPLITUDE_TERMS, z[i]);
                    re[i] = x * c + y * s, im[i] = y * c - x * s;
                }
            }
        }
    }
}

static inline void sample_merger(Samples *samples, Signal *signal, size_t first)
{
    Merger *merger = &signal->merger;
    for (; first < samples->times.count; first += NODES) {
        merger_block(merger, &samples->times, first);
        const double *phase = output(&merger->machine, MERGER_PHASE);
        EACH_NODE(j) samples->phase[first + j] = merger->phase + phase[j];
        memcpy(samples->omega + first, output(&merger->machine, MERGER_OMEGA), sizeof NODE);
        for (int k = 0; k < signal->recipe->mode_count; k++)
            merger_mode(merger, k, signal->recipe->m[k], mode_row(samples, k, 0) + first,
                        mode_row(samples, k, 1) + first);
    }
}

/* Sample the modes, from where the widest window opens to the end of the ringdown. */
static Status sample_modes(Samples *samples, Signal *signal, unsigned active)
{
    const Recipe *recipe = signal->recipe;
    double starts[MERGER_M + 1] = {0};
    EACH_HARMONIC(m, active)
        TRY(window_start(&signal->track, &samples->handover, m, &starts[m]));
    const double start = starts[__builtin_ctz(active)];
    const double coarse = 2 * fixed(&signal->merger.machine, TRANSFORM_STEP);
    const int fine = samples->fine = recipe->highest > 2 ? 2 : 1;
    const double before = ceil((signal->peak - start) / coarse);
    const double after = ceil(signal->last / coarse);
    if (!(before > 0 && after > 0 && before + after < 1e6))
        return NOT_FINITE;
    samples->times = (Times){fine * (before + after) + 1, fine * before, coarse / fine, 0};

    const size_t room = samples->room = (samples->times.count / NODES + 2) * NODES;
    samples->phase = allocate(&signal->arena, (3 + 2 * recipe->mode_count) * room * sizeof(double));
    if (!samples->phase)
        return NO_MEMORY;
    samples->omega = samples->phase + room, samples->window = samples->omega + room;
    samples->modes = samples->window + room;
    Walk walk;
    TRY(start_walk(&walk, signal, &samples->times));
    sample_inspiral(samples, recipe, &walk, starts);
    sample_merger(samples, signal, walk.count);
    const double final = samples->omega[samples->times.count - 1];
    samples->ringing = stationary_time(samples, NEARLY * final);
    return DONE;
}
