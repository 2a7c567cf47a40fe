/* The modes of the last cycles and the ringdown at even steps of time, for transform.h. */
#pragma once

#include "fourier.h"
#include "walk.h"

static const double WINDOW_DRIFT = 24; /* radians out of step, over which a window closes */
static const double NEARLY = 0.97;     /* of the last frequency */
/* Few samples share a piece, so it pays to make it longer, with more terms in its envelopes. */
static const double LONG_RATIO = 2;

enum { COARSE_M = 2 }; /* harmonics up to this one need only every second sample of the others */

typedef double Envelope[2][ENVELOPE_TERMS];

/* The samples that some harmonics share. They are every `stride`th of a walk's, from its `first`. */
typedef struct {
    unsigned harmonics;
    Times times;
    size_t first, stride;
    double *phase;
} Grid;

typedef struct {
    Point handover; /* where stationary phase stops */
    double ringing; /* the t from which the frequency is NEARLY the ringdown's */
    Grid coarse, fine;
    double *omega; /* on the coarse grid, so that the choice of modes moves nothing */
    double *modes[MAX_MODES][2]; /* the real and imaginary parts, if a grid has its harmonic */
    double *window;
} Samples;

static inline const Grid *grid_of(const Samples *samples, int m)
{
    return m > COARSE_M ? &samples->fine : &samples->coarse;
}

/* The first of a grid's samples that is not before one of the walk's. */
static inline size_t index_from(const Grid *grid, size_t sample)
{
    return sample > grid->first ? (sample - grid->first + grid->stride - 1) / grid->stride : 0;
}

/* A time at which harmonic m has drifted from its frequency at the handover by a little more than
   WINDOW_DRIFT, so that every window is shut. */
static inline Status window_start(Track *track, const Point *handover, int m, double *time)
{
    for (int index = 0;; index++) {
        if (index == track->panel_count)
            TRY(lay_panel(track));
        const Panel *panel = track->panels[index];
        for (int j = NODES - 1; j >= 0; j--) {
            const double wait = handover->time - panel->time_at[j];
            const double drift = handover->omega * wait - (handover->phase - panel->phase_at[j]);
            const double excess = drift - 1.02 * WINDOW_DRIFT / m;
            if (wait > 0 && excess > 0) { /* the drift is convex, so its tangent falls short */
                *time = panel->time_at[j] + excess / (handover->omega - panel->omega_at[j]);
                return DONE;
            }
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

/* The modes of a grid at `count` arguments of a piece, where the phase has made some `turns`. */
APART void sample_block(const Samples *samples, const Recipe *recipe, unsigned harmonics,
                        const Envelope *envelopes, const double *z, const double *turns, int count,
                        size_t first)
{
    _Alignas(64) double c1[BLOCK], s1[BLOCK], c[BLOCK], s[BLOCK];
    EACH_SAMPLE(i, count) {
        cos_sin(turns[i], &c1[i], &s1[i]);
        c[i] = c1[i], s[i] = s1[i];
    }
    for (int m = 1; harmonics >> m; m++) {
        if (m > 1)
            rotate(c, s, c1, s1, count);
        for (int k = 0; harmonics >> m & 1 && k < recipe->mode_count; k++) {
            if (recipe->m[k] != m)
                continue;
            double *re = samples->modes[k][0] + first, *im = samples->modes[k][1] + first;
            EACH_WIDE(i, count) {
                Vector e[2][WIDE_VECTORS];
                horner_wide(envelopes[k][0], envelopes[k][1], ENVELOPE_TERMS, z + i, e);
                EACH(v, WIDE_VECTORS) {
                    const Vector cosine = AT(c + i, v), sine = AT(s + i, v);
                    AT(re + i, v) = e[0][v] * cosine + e[1][v] * sine;
                    AT(im + i, v) = e[1][v] * cosine - e[0][v] * sine;
                }
            }
        }
    }
}

/* The samples of a grid on the current piece of a walk. */
APART void sample_piece(const Samples *samples, const Grid *grid, const Recipe *recipe,
                        const Walk *walk)
{
    const size_t first = index_from(grid, walk->first), last = index_from(grid, walk->last);
    const Piece *piece = &walk->piece;
    const Panel *panel = walk->track->panels[walk->panel_index];
    _Alignas(64) Envelope envelopes[MAX_MODES];
    for (int k = 0; first < last && k < recipe->mode_count; k++)
        if (grid->harmonics >> recipe->m[k] & 1)
            fit_low(&VALUES_TO_ENVELOPE, panel->modes[k], 2, walk->x, NULL, envelopes[k]);
    for (size_t n = first; n < last; n += BLOCK) {
        _Alignas(64) double z[BLOCK], turns[BLOCK];
        const int count = spaced_arguments(walk, grid->first + n * grid->stride, grid->stride, z);
        EACH_WIDE(i, count) {
            Vector both[2][WIDE_VECTORS];
            horner_wide(piece->phase, piece->extra, PHASE_TERMS, z + i, both);
            EACH(v, WIDE_VECTORS) {
                AT(turns + i, v) = both[0][v];
                AT(grid->phase + n + i, v) = 2 * PI * both[0][v];
                if (grid == &samples->coarse)
                    AT(samples->omega + n + i, v) = both[1][v];
            }
        }
        if (grid->harmonics)
            sample_block(samples, recipe, grid->harmonics, envelopes, z, turns, count, n);
    }
}

/* Of the values at NODES samples of the walk, from its `first`, keep those that lie on a grid. */
INLINE void keep_samples(const Grid *grid, const double *values, size_t first, double *row)
{
    first -= grid->first;
    if (grid->stride == 1) {
        EACH_NODE(j) row[first + j] = values[j];
    } else {
        row += (first + 1) / 2, values += first % 2;
        EACH(j, NODES / 2) row[j] = values[2 * j];
    }
}

/* The samples from the walk's `first` on, which lie after the join. */
APART void sample_merger(const Samples *samples, Signal *signal, const Times *times, size_t first)
{
    const Recipe *recipe = signal->recipe;
    Merger *merger = &signal->merger;
    for (; first < times->count; first += NODES) {
        _Alignas(64) double phase[NODES], modes[MAX_MODES][2][NODES];
        merger_block(merger, times, first);
        merger_modes(merger, recipe, modes);
        EACH_NODE(j) phase[j] = merger->phase + output(&merger->machine, MERGER_PHASE)[j];
        keep_samples(&samples->coarse, output(&merger->machine, MERGER_OMEGA), first, samples->omega);
        keep_samples(&samples->coarse, phase, first, samples->coarse.phase);
        if (samples->fine.harmonics)
            keep_samples(&samples->fine, phase, first, samples->fine.phase);
        for (int k = 0; k < recipe->mode_count; k++)
            for (int part = 0; samples->modes[k][0] && part < 2; part++)
                keep_samples(grid_of(samples, recipe->m[k]), modes[k][part], first,
                             samples->modes[k][part]);
    }
}

/* The samples of a signal from before the widest window of harmonic m opens. */
static inline Status times_for(Signal *signal, const Point *handover, int m, double step,
                               double after, Times *times)
{
    double start;
    TRY(window_start(&signal->track, handover, m, &start));
    const double before = ceil((signal->peak - start) / step);
    if (!(before > 0 && after > 0 && before + after < 2e6))
        return NOT_FINITE;
    *times = (Times){before + after + 1, before, step, 0};
    return DONE;
}

/* Lay the grids of some harmonics, and the `whole` of the times that hold both. */
static Status lay_grids(Samples *samples, Signal *signal, unsigned active, Times *whole)
{
    const unsigned low = active % (2u << COARSE_M), high = active - low;
    const size_t stride = high ? 2 : 1;
    const double step = 2 * fixed(&signal->merger.machine, TRANSFORM_STEP);
    const double after = ceil(signal->last / step);
    Times coarse, fine = {0};
    TRY(times_for(signal, &samples->handover, __builtin_ctz(active), step, after, &coarse));
    if (high)
        TRY(times_for(signal, &samples->handover, __builtin_ctz(high), step / 2, 2 * after, &fine));
    *whole = (Times){stride * (coarse.count - 1) + 1, stride * coarse.before, step / stride, 0};
    samples->coarse = (Grid){low, coarse, 0, stride};
    samples->fine = (Grid){high, fine, whole->count - fine.count, 1};
    return DONE;
}

/* Groups are counted back from the end of a row, so the first one may start with some silence. */
static inline Status make_row(Arena *arena, const Grid *grid, double **row)
{
    if (!(*row = allocate(arena, (GROUP + grid->times.count + NODES) * sizeof **row)))
        return NO_MEMORY;
    fill(*row, 0, GROUP);
    *row += GROUP;
    return DONE;
}

static Status make_rows(Samples *samples, const Recipe *recipe, Arena *arena)
{
    Grid *coarse = &samples->coarse, *fine = &samples->fine;
    TRY(make_row(arena, coarse, &samples->omega));
    TRY(make_row(arena, coarse, &coarse->phase));
    TRY(make_row(arena, fine, &fine->phase));
    TRY(make_row(arena, fine->times.count > coarse->times.count ? fine : coarse, &samples->window));
    for (int k = 0; k < recipe->mode_count; k++) {
        const Grid *grid = grid_of(samples, recipe->m[k]);
        samples->modes[k][0] = samples->modes[k][1] = NULL;
        for (int part = 0; grid->harmonics >> recipe->m[k] & 1 && part < 2; part++)
            TRY(make_row(arena, grid, &samples->modes[k][part]));
    }
    return DONE;
}

/* Sample the modes, from where the widest window opens to the end of the ringdown. */
static Status sample_modes(Samples *samples, Signal *signal, unsigned active)
{
    const Recipe *recipe = signal->recipe;
    Times whole;
    Walk walk;
    TRY(lay_grids(samples, signal, active, &whole));
    TRY(make_rows(samples, recipe, &signal->arena));
    TRY(start_walk(&walk, signal, &whole));
    walk.time_ratio = LONG_RATIO;
    while (next_piece(&walk)) {
        sample_piece(samples, &samples->coarse, recipe, &walk);
        sample_piece(samples, &samples->fine, recipe, &walk);
    }
    sample_merger(samples, signal, &whole, walk.count);
    const double final = fmin(samples->omega[samples->coarse.times.count - 1],
                              fixed(&signal->merger.machine, LAST_OMEGA));
    samples->ringing = stationary_time(samples, NEARLY * final);
    return DONE;
}
