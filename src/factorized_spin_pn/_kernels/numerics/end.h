/* Find where an inspiral ends. The program gives the orbital frequency, then margins that are
   positive while the inspiral goes on. */
#pragma once

#include "chebyshev.h"

/* The least margin. One that is not a number counts as negative. */
static inline double margin_at(const Machine *machine, int node)
{
    double least = INFINITY;
    for (int k = 1; k < machine->program->output_count; k++) {
        double margin = output(machine, k)[node];
        least = isnan(margin) ? -1 : margin < least ? margin : least;
    }
    return least;
}

/* Whether an output's Chebyshev series has converged, as far as the place of a root goes. */
static inline bool is_resolved(const Machine *machine, int index, double *series)
{
    to_series(output(machine, index), series);
    return fabs(series[NODES - 2]) + fabs(series[NODES - 1]) < 1e-12 * fabs(series[1]);
}

/* The first root of any margin between node j and the one before, and the frequency there, if
   their series can tell. */
static inline bool read_root(const Machine *machine, int j, double *root, double *omega)
{
    double series[NODES], t[NODES], slopes[NODES];
    *root = INFINITY;
    for (int k = 1; k < machine->program->output_count; k++) {
        const double before = output(machine, k)[j - 1], after = output(machine, k)[j];
        if (after > 0)
            continue;
        if (!is_resolved(machine, k, series))
            return false;
        double x = NODE[j - 1] + (NODE[j] - NODE[j - 1]) * before / (before - after), change = 1;
        for (int step = 0; step < 6 && fabs(change) > 1e-8; step++) {
            basis_and_slopes(x, t, slopes);
            x -= change = dot(series, t) / dot(series, slopes);
        }
        if (!(fabs(change) <= 1e-8))
            return false;
        *root = fmin(*root, x);
    }
    if (!is_resolved(machine, 0, series))
        return false;
    basis_and_slopes(*root, t, slopes);
    *omega = dot(series, t);
    return true;
}

/* Return in `end` the first u in the bracket at which a margin reaches zero, and the frequency
   there. Each round lays its points across the step of the last one that holds that zero. */
static Status find_end(Arena *arena, const Program *program, const double *inputs,
                       const double *bracket, double *end)
{
    Machine machine;
    TRY(start_machine(arena, program, inputs, &machine));
    double u[NODES], ratio = pow(bracket[1] / bracket[0], 1. / (NODES - 1)), root;
    for (int j = 0; j < NODES; j++)
        u[j] = j ? u[j - 1] * ratio : bracket[0];

    end[1] = NAN;
    for (int round = 0; round < 64; round++) {
        run_machine(&machine, u);
        int j = 0;
        while (j < NODES && margin_at(&machine, j) > 0)
            j++;
        if (j == 0 || j == NODES)
            break;
        if (round > 0 && read_root(&machine, j, &root, &end[1])) {
            end[0] = u[0] + (u[NODES - 1] - u[0]) * (root + 1) / 2;
            break;
        }
        const double low = u[j - 1], high = u[j];
        if (high - low < 1e-7 * low) { /* so the secant is good to rounding */
            const double before = margin_at(&machine, j - 1), *omega = output(&machine, 0);
            const double fraction = before / (before - margin_at(&machine, j));
            end[0] = low + (high - low) * fraction;
            end[1] = omega[j - 1] + (omega[j] - omega[j - 1]) * fraction;
            break;
        }
        EACH_NODE(k) u[k] = low + (high - low) * (NODE[k] + 1) / 2;
        u[NODES - 1] = high;
    }
    return isfinite(end[1]) ? DONE : NOT_FINITE;
}
