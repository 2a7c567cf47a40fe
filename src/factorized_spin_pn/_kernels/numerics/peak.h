/* Find when a merger with matter peaks and ends. Its cutoff moves both from the formulas' times. */
#pragma once

#include "chebyshev.h"
#include "merger_layout.h"

/* A search narrows its range to this, times the TIME_SCALE. Nothing in a merger is as brief. */
static const double SEARCH_WIDTH = 10;

static inline void run_evenly(Machine *machine, double early, double late, double *time)
{
    EACH_NODE(j) time[j] = early + (late - early) * j / (NODES - 1);
    run_machine(machine, time);
}

static inline bool is_narrow(const Machine *machine, double early, double late)
{
    return !(late - early > SEARCH_WIDTH * fixed(machine, TIME_SCALE));
}

/* When the orbital frequency first reaches a value, or `late` if it has not by then. */
static double time_at_omega(Machine *machine, double omega, double early, double late)
{
    const double *omegas = output(machine, MERGER_OMEGA);
    for (double time[NODES];;) {
        run_evenly(machine, early, late, time);
        int j = 1;
        while (j < NODES && omegas[j] < omega)
            j++;
        if (j == NODES)
            return late;
        early = time[j - 1], late = time[j];
        if (is_narrow(machine, early, late))
            return early + (late - early) * (omega - omegas[j - 1]) / (omegas[j] - omegas[j - 1]);
    }
}

/* That of (2, 2) with its PEAK_WEIGHT, at the times of the last run. */
static inline void squared_amplitude(const Machine *machine, double *square)
{
    const double *x = output(machine, FIRST_ENVELOPE), *y = output(machine, FIRST_ENVELOPE + 1);
    const double *weight = output(machine, PEAK_WEIGHT);
    EACH_NODE(j) square[j] = (x[j] * x[j] + y[j] * y[j]) * weight[j] * weight[j];
}

/* Where a Chebyshev series is greatest, by Newton's method from the middle of its range. */
static inline double greatest_at(const double *series)
{
    double slope[NODES], t[NODES], t_slopes[NODES], x = 0;
    derivative(series, slope);
    for (int step = 0; step < 6; step++) {
        basis_and_slopes(x, t, t_slopes);
        x = clamp(x - dot(slope, t) / dot(slope, t_slopes), -1, 1);
    }
    return x;
}

/* The amplitude has one maximum between these times. */
static double find_peak(Machine *machine, double early, double late)
{
    double time[NODES], square[NODES], series[NODES];
    while (!is_narrow(machine, early, late)) {
        run_evenly(machine, early, late, time);
        squared_amplitude(machine, square);
        int best = 1;
        for (int j = 2; j < NODES - 1; j++)
            best = square[j] > square[best] ? j : best;
        early = time[best - 1], late = time[best + 1];
    }
    const double middle = (early + late) / 2, half = (late - early) / 2;
    EACH_NODE(j) time[j] = middle + half * NODE[j];
    run_machine(machine, time);
    squared_amplitude(machine, square);
    to_series(square, series);
    return middle + half * greatest_at(series);
}
