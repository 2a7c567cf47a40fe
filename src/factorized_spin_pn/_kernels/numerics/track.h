/* Integrate time and phase by quadrature, and find the point of an inspiral with a given value. */
#pragma once

#include "chebyshev.h"

/* What the program gives at a node. The slopes are with respect to log u. The modes may be
   followed by margins, which are negative where a deviation would stall the frequency. */
enum { OMEGA, OMEGA_SLOPE, TIME_SLOPE, REFERENCE, FIRST_MODE };

static const double FIRST_WIDTH = 0.3, LEAST_WIDTH = 1e-5, GREATEST_WIDTH = 1; /* in log u */
static const double TOLERANCE = 1e-9; /* on the last terms of dt; its integral is far better */

/* Turn each function of a new panel from a Chebyshev series into plain powers. Its terms fall so fast
   that this loses no digits. */
APART void finish_panel(Panel *panel, int mode_count)
{
    double *const orbit[] = {panel->omega,      panel->omega_slope, panel->time,
                             panel->time_slope, panel->phase,       panel->reference};
    for (int k = 0; k < COUNT(orbit); k++)
        series_to_powers(orbit[k], NODES, orbit[k]);
    for (int k = 0; k < 2 * mode_count; k++)
        series_to_powers(panel->modes[k / 2][k % 2], NODES, panel->modes[k / 2][k % 2]);
}

static Status append_panel(Track *track)
{
    const Machine *machine = &track->machine;
    const double width = track->width;
    Panel **panels = track->panels;
    const size_t size = sizeof(Panel) + track->mode_count * sizeof(double[2][NODES]);
    Panel *panel = allocate(track->arena, size);
    if (!panel)
        return NO_MEMORY;
    /* No more than the time that is left, which goes as u^-4, or as skipped^2 near the end. */
    const double slope = output(machine, TIME_SLOPE)[NODES - 1], skipped = track->skipped;
    double time = skipped > 0 ? -slope * skipped / (4 * skipped + 2) : 0, phase = 0;
    if (track->panel_count) {
        const Panel *later = panels[track->panel_count - 1];
        time = later->time_at[0], phase = later->phase_at[0];
    }
    panels[track->panel_count++] = panel;

    double d_omega[NODES], d_time[NODES], d_phase[NODES], phase_slope[NODES];
    EACH_NODE(j) {
        panel->omega_at[j] = output(machine, OMEGA)[j];
        d_omega[j] = output(machine, OMEGA_SLOPE)[j] * width / 2;
        d_time[j] = output(machine, TIME_SLOPE)[j] * width / 2;
        d_phase[j] = d_time[j] * panel->omega_at[j];
    }
    to_series(panel->omega_at, panel->omega);
    to_series(d_omega, panel->omega_slope);
    to_series(d_time, panel->time_slope);
    to_series(d_phase, phase_slope);
    antiderivative(panel->time_slope, time, panel->time);
    antiderivative(phase_slope, phase, panel->phase);
    combine(&SERIES_TO_VALUES, panel->time, panel->time_at);
    combine(&SERIES_TO_VALUES, panel->phase, panel->phase_at);
    panel->time_at[NODES - 1] = time;
    to_series(output(machine, REFERENCE), panel->reference);
    for (int k = 0; k < 2 * track->mode_count; k++)
        to_series(output(machine, FIRST_MODE + k), panel->modes[k / 2][k % 2]);
    finish_panel(panel, track->mode_count);
    return DONE;
}

static inline bool stalls(const Track *track)
{
    const Machine *machine = &track->machine;
    int64_t count = 0;
    for (int k = FIRST_MODE + 2 * track->mode_count; k < machine->program->output_count; k++)
        EACH_NODE(j) count += !(output(machine, k)[j] >= 0);
    return count;
}

/* Lay one more panel before the others, as wide as dt/du allows. The panels depend on neither the
   start of the signal nor its modes, so neither can move the phase. */
static Status lay_panel(Track *track)
{
    const int count = track->panel_count;
    for (int attempt = 0; attempt < 100 && count < MAX_PANELS; attempt++) {
        const double width = track->width;
        double u[NODES], series[NODES];
        EACH_NODE(j) u[j] = track->u * exponential((NODE[j] - 1) * width / 2, 0);
        run_machine(&track->machine, u);
        if (stalls(track)) { /* close in on that place, since the signal may start after it */
            if (width <= LEAST_WIDTH)
                return STALLED;
            track->width = width / 4;
            continue;
        }
        to_series(output(&track->machine, TIME_SLOPE), series);
        double error = (fabs(series[NODES - 2]) + fabs(series[NODES - 1])) / series[0] / TOLERANCE;
        if (!(error >= 0))
            break;
        if (error < 1 || width <= LEAST_WIDTH) {
            TRY(append_panel(track));
            track->u = u[0];
        }
        /* The error goes as width^14, and the next panel is further from any singularity. Steps
           of a quarter octave keep its rounding noise out of the widths, and out of derivatives. */
        double quarters = nearbyint(-4 * log2(error) / (NODES - 2)) - (error < 1 ? 0 : 2);
        if (width < 0.05 && error < 0.02) /* so near an end, the error is only rounding */
            quarters = 3;
        track->width = clamp(width * exp2(clamp(quarters, -8, 4) / 4), LEAST_WIDTH, GREATEST_WIDTH);
        if (track->panel_count > count)
            return DONE;
    }
    return NOT_FINITE;
}

/* Whether a panel reaches the end of the inspiral, where dt/du may vanish. */
static inline bool is_final(const Panel *panel)
{
    return panel->time_at[NODES - 1] == 0;
}

static inline const Panel *earliest_panel(const Track *track)
{
    return track->panels[track->panel_count - 1];
}

/* Lay panels until they start below an orbital frequency. */
static inline Status reach_omega(Track *track, double omega)
{
    while (!track->panel_count || earliest_panel(track)->omega_at[0] >= omega)
        TRY(lay_panel(track));
    return DONE;
}

/* Lay panels until they start before a time. */
static inline Status reach_time(Track *track, double time)
{
    while (!track->panel_count || earliest_panel(track)->time_at[0] >= time)
        TRY(lay_panel(track));
    return DONE;
}

/* The points where a polynomial that keeps its sign has the values `targets`. It has the values `at`
   at the nodes. Newton's method works on their logarithms, which are nearly linear. */
APART void locate(const double *powers, const double *slopes, const double *at,
                  const double *targets, double *restrict x)
{
    const double scale = 2 / logarithm(at[NODES - 1] / at[0]), unit = 1 / at[0];
    EACH_NODE(j) x[j] = clamp(logarithm(targets[j] * unit) * scale - 1, -1, 1);
    for (int64_t step = 0, moving = 1; step < 50 && moving; step++) {
        _Alignas(64) double found[2][NODES];
        const double *value = found[0], *slope = found[1];
        horner_at_nodes(powers, slopes, x, found);
        moving = 0;
        EACH_NODE(j) {
            const double sum = targets[j] + value[j], difference = targets[j] - value[j];
            const double next = clamp(x[j] + 2 * difference * value[j] / (sum * slope[j]), -1, 1);
            moving += fabs(next - x[j]) > 1e-5;
            x[j] = next;
        }
    }
}

static inline void locate_omega(const Panel *panel, const double *targets, double *x)
{
    locate(panel->omega, panel->omega_slope, panel->omega_at, targets, x);
}

/* The times must rise. */
static void locate_time(const Panel *panel, const double *targets, double *restrict x)
{
    const double *at = panel->time_at;
    if (!is_final(panel)) {
        locate(panel->time, panel->time_slope, at, targets, x);
        return;
    }
    double low[NODES], high[NODES], below[NODES], above[NODES];
    for (int j = 0, k = 0; j < NODES; j++) {
        while (k < NODES - 2 && at[k + 1] < targets[j])
            k++;
        low[j] = targets[j] < at[NODES - 1] ? NODE[k] : 1, high[j] = NODE[k + 1];
        below[j] = at[k], above[j] = at[k + 1];
    }
    EACH_NODE(j) { /* sqrt(-t) stays linear even where the inspiral ends on dt/du = 0 */
        double a = sqrt(fabs(below[j])), b = sqrt(fabs(above[j]));
        x[j] = low[j] + (high[j] - low[j]) * (sqrt(fabs(targets[j])) - a) / (b - a);
    }
    for (int64_t step = 0, moving = 1; step < 50 && moving; step++) {
        _Alignas(64) double found[2][NODES];
        const double *value = found[0], *slope = found[1];
        horner_at_nodes(panel->time, panel->time_slope, x, found);
        moving = 0;
        EACH_NODE(j) {
            double change = slope[j] > 0 ? (targets[j] - value[j]) / slope[j] : 0;
            double next = clamp(x[j] + change, low[j], high[j]);
            moving += fabs(next - x[j]) > 1e-7;
            x[j] = next;
        }
    }
}

/* One point of an inspiral. */
typedef struct {
    const Panel *panel;
    double basis[NODES], slopes[NODES]; /* the powers of its x, and their derivatives */
    double omega, time, phase;
    double pace; /* dt/dx, for the panel's x */
} Point;

/* The point at which time, or else frequency, has a value. The track grows to reach it. */
static Status find_point(Track *track, bool by_time, double target, Point *point)
{
    TRY(by_time ? reach_time(track, target) : reach_omega(track, target));
    Panel *const *panel = track->panels;
    while ((by_time ? (*panel)->time_at : (*panel)->omega_at)[0] > target)
        panel++;
    double targets[NODES], x[NODES];
    EACH_NODE(j) targets[j] = target;
    (by_time ? locate_time : locate_omega)(*panel, targets, x);
    point->basis[0] = 1, point->basis[1] = *x, point->slopes[0] = 0;
    EACH(k, NODES - 2) point->basis[k + 2] = point->basis[(k + 2) / 2] * point->basis[(k + 3) / 2];
    EACH(k, NODES - 1) point->slopes[k + 1] = (k + 1) * point->basis[k];
    point->panel = *panel;
    point->omega = dot(point->panel->omega, point->basis);
    point->time = dot(point->panel->time, point->basis);
    point->phase = dot(point->panel->phase, point->basis);
    point->pace = dot(point->panel->time_slope, point->basis);
    return DONE;
}

/* dOmega/dt. */
static inline double chirp_at(const Point *point)
{
    return dot(point->panel->omega_slope, point->basis) / point->pace;
}
