/* Stationary phase between the join and the peak, for the (2, 2) spectrum of a BNS.

   Its time series fades where the post-merger signal would begin. The Fourier transform of that
   fade reaches down to half of the merger frequency, as a ripple of 1% whose shape depends on what
   we leave out. So the spectrum passes from stationary phase to the transform only near the peak.
   The other modes keep the transform: their ripple is too faint to matter, and their amplitudes can
   change too fast for stationary phase. */
#pragma once

#include "stationary_phase.h"

/* The transform's share starts to grow at this part of the peak's frequency, where the time that is
   left has fallen to about 1 / sqrt(d omega / dt), and stationary phase begins to fail. */
static const double STATIONARY_UNTIL = 0.65;
/* The panel is even in log(1 - t / knee), as the chirp is. The knee is this times TIME_SCALE. */
static const double LATE_KNEE = 25;

typedef struct {
    double share; /* of stationary phase, well below the peak. It is zero for a BBH. */
    double join, peak; /* orbital frequencies */
    Panel *panel;
    Chirp inspiral, merger;
} LateChirp;

/* The merger from the join to the peak, as one more panel of the track. */
static void fill_late_panel(Signal *signal, Panel *panel)
{
    Merger *merger = &signal->merger;
    const double knee = LATE_KNEE * fixed(&merger->machine, TIME_SCALE);
    const double range = log1p(-since_peak(merger, JOIN_TIME) / knee);
    double time[NODES];
    EACH_NODE(j) time[j] = -knee * exponential(range * (1 - NODE[j]) / 2, 1);
    run_merger_at(merger, time);
    EACH_NODE(j) {
        panel->time_at[j] = signal->peak + time[j];
        panel->omega_at[j] = output(&merger->machine, MERGER_OMEGA)[j];
        panel->phase_at[j] = merger->phase + output(&merger->machine, MERGER_PHASE)[j];
    }
    to_series(panel->time_at, panel->time);
    to_series(panel->omega_at, panel->omega);
    to_series(panel->phase_at, panel->phase);
    derivative(panel->time, panel->time_slope);
    derivative(panel->omega, panel->omega_slope);
    for (int k = 0; k < 2 * signal->recipe->mode_count; k++)
        to_series(output(&merger->machine, FIRST_ENVELOPE + k), panel->modes[k / 2][k % 2]);
    fill(panel->reference, 0, NODES); /* which only the inspiral has */
    finish_panel(panel, signal->recipe->mode_count);
}

static Status start_late_chirp(LateChirp *late, Signal *signal, const Projection *projection)
{
    const unsigned active = projection->active & 1u << 2;
    late->share = active ? fixed(&signal->merger.machine, STATIONARY_SHARE) : 0;
    if (!late->share)
        return DONE;
    const size_t modes = signal->recipe->mode_count * sizeof(double[2][NODES]);
    late->panel = allocate(&signal->arena, sizeof(Panel) + modes);
    if (!late->panel)
        return NO_MEMORY;
    fill_late_panel(signal, late->panel);
    late->join = signal->merger.omega, late->peak = late->panel->omega_at[NODES - 1];
    Projection dominant = {.active = active, .parts = projection->parts};
    memcpy(dominant.weights[0], projection->weights[0], sizeof dominant.weights[0]);
    late->inspiral = late->merger = (Chirp){.signal = signal, .highest = INFINITY};
    TRY(start_chirp(&late->inspiral, &dominant));
    return lay_bands(&late->merger, &late->panel, 1, &dominant);
}

/* Stationary phase, at those of NODES rising orbital frequencies that lie below the peak. */
static void add_late_chirp(const LateChirp *late, const double *omega, Sums sum)
{
    for (int first = 0, last; first < NODES && omega[first] < late->peak; first = last) {
        const bool is_early = omega[first] <= late->join;
        const Chirp *chirp = is_early ? &late->inspiral : &late->merger;
        const int band = find_band(chirp, omega[first], 0);
        const double high = fmin(chirp->bands[band].high, is_early ? late->join : late->peak);
        for (last = first + 1; last < NODES && omega[last] <= high;)
            last++;
        add_chirp(chirp, band, 2, omega + first, 1, 0, last - first, sum, first);
    }
}

/* Move the parts of (2, 2), at the angular frequencies `angular`, toward stationary phase. They are
   still the spectrum's complex conjugates. */
static void mix_late_chirp(const LateChirp *late, const double *angular, double (*parts)[NODES])
{
    if (!late->share || angular[0] >= 2 * late->peak)
        return;
    double omega[NODES + 8] = {0}, share[NODES];
    EACH_NODE(j) {
        omega[j] = angular[j] / 2;
        const double x = clamp((1 - omega[j] / late->peak) / (1 - STATIONARY_UNTIL), 0, 1);
        share[j] = late->share * x * x * x * (10 + x * (6 * x - 15));
    }
    _Alignas(64) Sums sum;
    clear_sums(sum, 4, NODES);
    add_late_chirp(late, omega, sum);
    for (int part = 0; part < late->merger.parts; part++) {
        const double sign = part % 2 ? -1 : 1;
        EACH_NODE(j) parts[part][j] += share[j] * (sign * sum[part][j] - parts[part][j]);
    }
}
