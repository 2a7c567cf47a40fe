/* Continue an inspiral through its merger. merger/programs.py says what the programs give. */
#pragma once

#include "peak.h"
#include "track.h"

static const double JOIN_MARGIN = 1.02; /* in u */

static inline double of_harmonic(const Merger *merger, int m, int index)
{
    return fixed(&merger->machine, FIRST_HARMONIC + (m - 1) * HARMONIC_SIZE + index);
}

/* A time that the program gives, as the signal counts it: from the peak. */
static inline double since_peak(const Merger *merger, int index)
{
    return fixed(&merger->machine, index) - merger->origin;
}

/* Evaluate the merger at NODES times since the peak. */
static inline void run_merger_at(Merger *merger, const double *times)
{
    double own[NODES];
    EACH_NODE(j) own[j] = times[j] + merger->origin;
    run_machine(&merger->machine, own);
}

/* Start a track that has no panel yet a little after the join, since none is needed beyond that.
   Omega u^(-3/2) lies there between 1 and its value at the end, or else the track stays whole. */
static inline Status skip_to_join(Track *track, double omega_end, double omega)
{
    const Track whole = *track;
    const double at_end = omega_end / (whole.u * sqrt(whole.u)), kepler = omega / fmin(at_end, 1);
    const double u = JOIN_MARGIN * cbrt(kepler * kepler);
    if (u >= whole.u)
        return DONE;
    track->u = u, track->skipped = log(whole.u / u);
    track->width = clamp(2 * track->skipped, LEAST_WIDTH, GREATEST_WIDTH);
    TRY(lay_panel(track));
    if (track->panels[0]->omega_at[NODES - 1] <= omega)
        *track = whole;
    return DONE;
}

/* Hand the inspiral's state at the join to the merger's formulas. */
static Status join_merger(Signal *signal)
{
    const Recipe *recipe = signal->recipe;
    Merger *merger = &signal->merger;
    double inputs[MAX_INPUTS], *state = inputs + recipe->end->input_count;
    memcpy(inputs, signal->source.bodies, sizeof signal->source.bodies);
    *state = signal->omega_end; /* the one further input of the join's program */
    TRY(evaluate(&signal->arena, recipe->join, inputs, 0, &merger->omega));
    if (!(merger->omega > 0 && merger->omega < signal->omega_end))
        return NOT_FINITE;

    Point join;
    TRY(skip_to_join(&signal->track, signal->omega_end, merger->omega));
    TRY(find_point(&signal->track, false, merger->omega, &join));
    const Panel *panel = join.panel;
    const double chirp = chirp_at(&join);
    const double bend =
        dot(panel->omega_slope, join.slopes) - chirp * dot(panel->time_slope, join.slopes);
    state[JOIN_OMEGA] = merger->omega;
    state[JOIN_OMEGA_DOT] = chirp;
    state[JOIN_OMEGA_DDOT] = bend / (join.pace * join.pace);
    for (int k = 0; k < recipe->mode_count; k++) {
        const double *re = panel->modes[k][0], *im = panel->modes[k][1];
        double *mode = state + FIRST_MODE_INPUT + k * MODE_INPUT_SIZE;
        mode[MODE_RE] = dot(re, join.basis), mode[MODE_RE_DOT] = dot(re, join.slopes) / join.pace;
        mode[MODE_IM] = dot(im, join.basis), mode[MODE_IM_DOT] = dot(im, join.slopes) / join.pace;
    }
    TRY(start_machine(&signal->arena, recipe->merger, inputs, &merger->machine));

    merger->time = join.time, merger->phase = join.phase;
    merger->reference = dot(panel->reference, join.basis);
    const double first = fixed(&merger->machine, JOIN_TIME);
    const double bound = fixed(&merger->machine, PEAK_BEFORE); /* zero for a BBH, as is its peak */
    double last = fixed(&merger->machine, LAST_TIME);
    if (bound > 0) {
        last = time_at_omega(&merger->machine, fixed(&merger->machine, LAST_OMEGA), first, last);
        merger->origin = find_peak(&merger->machine, first, fmin(bound, last));
    }
    signal->peak = join.time - since_peak(merger, JOIN_TIME);
    signal->last = last - merger->origin;
    for (int m = 1; m <= MERGER_M; m++)
        signal->top[m] = of_harmonic(merger, m, TOP);
    return isfinite(signal->peak + signal->last) ? DONE : NOT_FINITE;
}

/* Evaluate the merger at `count` times, of at most NODES, that are `step` apart. */
static inline void run_merger(Merger *merger, double first, double step, int count)
{
    double time[NODES];
    EACH_NODE(j) time[j] = first + (j < count ? j : count - 1) * step;
    run_merger_at(merger, time);
}

/* The real and imaginary parts of each mode at the times of the last run, with exp(-i m phi). */
static inline void merger_modes(const Merger *merger, const Recipe *recipe,
                                double (*restrict modes)[2][NODES])
{
    const double *phase = output(&merger->machine, MERGER_PHASE);
    _Alignas(64) double c[MERGER_M + 1][NODES], s[MERGER_M + 1][NODES];
    EACH_NODE(j) {
        cos_sin((merger->phase + phase[j]) * (0.5 / PI), &c[1][j], &s[1][j]);
        UNROLL(8)
        for (int m = 2; m <= MERGER_M; m++) {
            c[m][j] = c[m - 1][j] * c[1][j] - s[m - 1][j] * s[1][j];
            s[m][j] = s[m - 1][j] * c[1][j] + c[m - 1][j] * s[1][j];
        }
    }
    for (int k = 0; k < recipe->mode_count; k++) {
        const int m = recipe->m[k];
        const double *x = output(&merger->machine, FIRST_ENVELOPE + 2 * k);
        const double *y = output(&merger->machine, FIRST_ENVELOPE + 2 * k + 1);
        EACH_NODE(j) {
            modes[k][0][j] = x[j] * c[m][j] + y[j] * s[m][j];
            modes[k][1][j] = y[j] * c[m][j] - x[j] * s[m][j];
        }
    }
}

/* The angle by which the envelope of (2, 2) turns from the first node to another. */
static inline double turn_until(const Merger *merger, int node)
{
    const double *x = output(&merger->machine, FIRST_ENVELOPE);
    const double *y = output(&merger->machine, FIRST_ENVELOPE + 1);
    double turn = 0;
    for (int j = 1; j <= node; j++)
        turn += atan2(y[j] * x[j - 1] - x[j] * y[j - 1], x[j] * x[j - 1] + y[j] * y[j - 1]);
    return turn;
}

/* The track's phase and reference function, continued to an orbital frequency beyond the join, or
   to the peak if that comes first. Each round closes in on one of its own steps. */
static void merger_reference(Merger *merger, double omega, double *phase, double *reference)
{
    const double *omegas = output(&merger->machine, MERGER_OMEGA);
    const double *phases = output(&merger->machine, MERGER_PHASE);
    double first = since_peak(merger, JOIN_TIME), step = -first;
    int j = 0;
    *reference = merger->reference;
    for (int round = 0; round < 4; round++) {
        first += j * step, step /= NODES - 1;
        run_merger(merger, first, step, NODES);
        for (j = 0; j < NODES - 2 && omegas[j + 1] < omega;)
            j++;
        *reference += turn_until(merger, j);
    }
    const double fraction = clamp((omega - omegas[j]) / (omegas[j + 1] - omegas[j]), 0, 1);
    *reference += fraction * (turn_until(merger, j + 1) - turn_until(merger, j));
    *phase = merger->phase + phases[j] + fraction * (phases[j + 1] - phases[j]);
}
