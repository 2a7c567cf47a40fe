/* Find where an inspiral ends. */
#pragma once

#include "machine.h"

/* The least of the outputs after the first. One that is not a number counts as negative. */
static inline double margin_at(const Machine *machine, int node)
{
    double least = INFINITY;
    for (int k = 1; k < machine->program->output_count; k++) {
        double margin = output(machine, k)[node];
        least = isnan(margin) ? -1 : margin < least ? margin : least;
    }
    return least;
}

/* The program gives the orbital frequency, then margins that are positive while the inspiral goes
   on. Return in `end` the first u in the bracket at which one reaches zero, and the frequency there.
   Each round crowds its points about the secant's estimate, and keeps the first bracket. */
static inline Status find_end(const Program *program, const double *inputs, const double *bracket,
                              double *end)
{
    static const double toward[NODES / 2] = {1, .5, .1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8};
    Machine machine;
    TRY(start_machine(&machine, program, inputs));
    double low = bracket[0], high = bracket[1];
    double u[NODES], ratio = pow(high / low, 1. / (NODES - 1));
    for (int j = 0; j < NODES; j++)
        u[j] = j ? u[j - 1] * ratio : low;

    Status status = NOT_FINITE;
    for (int round = 0; round < 64; round++) {
        run_machine(&machine, u);
        int j = 0;
        while (j < NODES && margin_at(&machine, j) > 0)
            j++;
        if (j == 0 || j == NODES)
            break;
        low = u[j - 1], high = u[j];
        double before = margin_at(&machine, j - 1), after = margin_at(&machine, j);
        double fraction = before / (before - after), estimate = low + (high - low) * fraction;
        if (high - low < 1e-7 * low) { /* so the secant is good to rounding */
            const double *omega = output(&machine, 0);
            end[0] = estimate;
            end[1] = omega[j - 1] + (omega[j] - omega[j - 1]) * fraction;
            status = isfinite(end[1]) ? DONE : NOT_FINITE;
            break;
        }
        for (j = 0; j < NODES / 2; j++) {
            u[j] = low + (estimate - low) * (1 - toward[j]);
            u[NODES - 1 - j] = high - (high - estimate) * (1 - toward[j]);
        }
    }
    stop_machine(&machine);
    return status;
}
