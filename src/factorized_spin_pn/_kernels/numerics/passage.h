/* When each harmonic first passes a frequency. One that it never reaches has the last time: the end
   of an inspiral, or one damping time after a merger's peak, the mean time of its ringdown. */
#pragma once

#include "stationary_phase.h"

static const double PASSAGE_STEP = 0.003; /* in log(last - t + PASSAGE_KNEE), for errors of 3e-6 */
static const double PASSAGE_KNEE = 5;

typedef struct {
    Chirp chirp;
    int band;
    double last_omega, last_time; /* of the inspiral, which a merger cuts short */
    int count;
    double *time, *omega; /* a merger's, at `count` times. The second is its greatest so far */
} Passage;

static Status tabulate_merger(Passage *passage, Signal *signal)
{
    Merger *merger = &signal->merger;
    const double ringing = 1 / of_harmonic(merger, 2, LOW_L_DAMPING) - merger->origin;
    const double last = fmin(ringing, signal->last);
    const double range = log1p((last - passage->last_time) / PASSAGE_KNEE);
    if (!(range > 0 && range < 100))
        return NOT_FINITE;
    const int count = passage->count = NODES * (int)ceil(range / (PASSAGE_STEP * NODES));
    double *time = passage->time = allocate(&signal->arena, 2 * count * sizeof *time);
    if (!time)
        return NO_MEMORY;
    double *omega = passage->omega = time + count;
    for (int k = 0; k < count; k++)
        time[k] = last - PASSAGE_KNEE * exponential(range * (count - 1 - k) / (count - 1), 1);
    for (int k = 0; k < count; k += NODES) {
        run_merger_at(merger, time + k);
        memcpy(omega + k, output(&merger->machine, MERGER_OMEGA), sizeof NODE);
    }
    time[0] = passage->last_time, omega[0] = passage->last_omega;
    for (int k = 1; k < count; k++)
        omega[k] = fmax(omega[k], omega[k - 1]);
    return DONE;
}

static inline double time_in_merger(const Passage *passage, double wanted)
{
    const double *time = passage->time, *omega = passage->omega;
    int early = 0, late = passage->count - 1;
    if (wanted > omega[late])
        return time[late];
    while (late - early > 1) {
        const int middle = (early + late) / 2;
        *(omega[middle] < wanted ? &early : &late) = middle;
    }
    const double fraction = (wanted - omega[early]) / (omega[late] - omega[early]);
    return time[early] + fraction * (time[late] - time[early]);
}

static inline double time_in_inspiral(Passage *passage, double omega)
{
    passage->band = find_band(&passage->chirp, omega, passage->band);
    return fmin(chirp_time(&passage->chirp, passage->band, omega), passage->last_time);
}

/* The t at an orbital frequency. */
static inline double time_of_passage(Passage *passage, double omega)
{
    if (omega <= passage->last_omega)
        return time_in_inspiral(passage, omega);
    return passage->count ? time_in_merger(passage, omega) : passage->last_time;
}

/* The TIMES, at given frequencies. One below the band has the time of the band's start. */
static Status fill_times(Signal *signal, const Frequencies *frequencies, const Views *views,
                         Watch *watch)
{
    const bool merges = signal->recipe->merger;
    const size_t count = frequencies->count;
    Passage passage = {.chirp.signal = signal, .last_time = signal->merger.time - signal->peak,
                       .last_omega = merges ? signal->merger.omega : signal->omega_end};
    int greatest_m = MAX_M;
    while (greatest_m > 1 && !views->outputs[greatest_m - 1])
        greatest_m--;
    const double to_angular = 2 * signal->to_omega;
    const double lowest = frequencies->low * to_angular / greatest_m;
    TRY(reach_omega(&signal->track, fmin(lowest, passage.last_omega)));
    TRY(start_chirp(&passage.chirp, &(Projection){0}));
    if (merges)
        TRY(tabulate_merger(&passage, signal));

    for (int m = 1; m <= greatest_m; m++) {
        double *output = views->outputs[m - 1];
        if (!output)
            continue;
        double *times = output + count * *views->rows;
        for (size_t i = 0; i < count; i++) {
            const double f = fmax(frequencies->given[i], frequencies->low);
            times[i] = time_of_passage(&passage, f * to_angular / m) * signal->source.seconds;
            TRY(keep_watch(watch, 2));
        }
        for (size_t view = 1; view < views->count; view++) {
            memcpy(output + count * views->rows[view], times, count * sizeof *times);
            TRY(keep_watch(watch, count));
        }
    }
    return DONE;
}
