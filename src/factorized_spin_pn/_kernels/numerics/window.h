/* The window of a Fourier integral. A frequency needs only the times at which the signal has not yet
   drifted far out of step with it, so a smooth window leaves out the earlier ones. */
#pragma once

#include "samples.h"

/* These are a BBH's. An ending at a lower frequency has a TIME_SCALE. */
static const double WINDOW_DETUNING = 0.1; /* in frequency; more would make it sharp, and alias */
static const double LATEST_WINDOW = -60;   /* the t from which every window is open */

/* Its values are in the samples' row for it. */
typedef struct {
    double time;  /* the t from which it is open */
    double omega; /* the angular frequency from which the signal drifts before that */
    int first;    /* a sample at which it is shut, and whole groups before the end */
} Window;

/* Move the window of harmonic m to a frequency, which is passed at the time `stationary`. */
APART void move_window(Window *window, const Samples *samples, const Signal *signal, int m,
                       double frequency, double stationary)
{
    /* The integral of (1 - x^2)^5, scaled to rise by one from x = -1 to 1. */
    static const double rise[] = {693. / 512, -1155. / 512, 693. / 256,
                                  -495. / 256, 385. / 512,  -63. / 512};
    const double handover = samples->handover.time - signal->peak;
    const double scale = fixed(&signal->merger.machine, TIME_SCALE);
    const double time = greater(handover, lesser(2 * stationary, LATEST_WINDOW * scale));
    const double own = m * interpolate(samples, samples->omega, time);
    const double omega = lesser(frequency, own + WINDOW_DETUNING / scale);
    if (time == window->time && omega == window->omega) /* as it is all through the ringdown */
        return;

    /* At sample n, x = 1 - 2 drift / WINDOW_DRIFT = start + by_sample n + by_phase phase[n]. */
    const Grid *grid = grid_of(samples, m);
    const double place = time / grid->times.step + grid->times.before;
    const double by_sample = omega * grid->times.step * (2 / WINDOW_DRIFT);
    const double by_phase = -m * (2 / WINDOW_DRIFT);
    const double phase = interpolate(samples, samples->coarse.phase, time);
    const double start = 1 - by_sample * place - by_phase * phase;
    const int count = (int)grid->times.count, open = (int)place + 1;
    int first = count - (count - open) / GROUP * GROUP;
    do {
        first -= GROUP;
        const double *phases = grid->phase + first, at_first = start + by_sample * first;
        double *values = samples->window + first;
        INDEPENDENT UNROLL(8) for (int i = 0; i < GROUP; i++) {
            const double x = clamp(at_first + by_sample * i + by_phase * phases[i], -1, 1);
            values[i] = 0.5 + x * horner(rise, COUNT(rise), x * x);
        }
    } while (first > 0 && start + by_sample * first + by_phase * grid->phase[first] > -1);
    for (int n = open; n < count; n += NODES)
        fill(samples->window + n, 1, NODES);
    *window = (Window){time, omega, first};
}
