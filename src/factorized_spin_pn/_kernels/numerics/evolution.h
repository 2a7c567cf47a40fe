/* What both domains need of a signal: where it ends, and how its modes reach the observer. */
#pragma once

#include "end.h"
#include "merger.h"

/* The two outputs are the real parts of the sum of weight x mode x exp(-i m phi). */
typedef struct {
    double weights[MAX_MODES][4]; /* for each mode: two complex numbers */
    unsigned active;              /* bit m is set where harmonic m has any weight */
    int parts;                    /* of the outputs: 4, or 2 if a spectrum needs only the first */
} Projection;

static inline void swap(double *pair)
{
    const double first = pair[0];
    pair[0] = pair[1], pair[1] = first;
}

/* Find the end of a signal that holds a recipe and a source, and is otherwise zero. */
static Status begin(Signal *signal)
{
    const Recipe *recipe = signal->recipe;
    double *bodies = signal->source.bodies, end[2];
    signal->merger.exchanged = recipe->merger && bodies[0] < bodies[1];
    for (int k = 0; signal->merger.exchanged && k < recipe->paired; k += 2)
        swap(bodies + k);

    TRY(find_end(&signal->arena, recipe->end, bodies, recipe->bracket, end));
    signal->to_omega = PI * signal->source.seconds;
    signal->omega_end = end[1];
    for (int m = 1; m <= MAX_M; m++)
        signal->top[m] = m * signal->omega_end;
    signal->track.arena = &signal->arena, signal->track.mode_count = recipe->mode_count;
    signal->track.u = end[0], signal->track.width = FIRST_WIDTH;
    TRY(start_machine(&signal->arena, recipe->nodes, bodies, &signal->track.machine));
    return recipe->merger ? join_merger(signal) : DONE;
}

/* The t at which the inspiral passes a frequency, or its last t if it never does. */
static Status time_at(Signal *signal, double f, double *time)
{
    const double last = signal->recipe->merger ? signal->merger.omega : signal->omega_end;
    Point point;
    TRY(find_point(&signal->track, false, fmin(f * signal->to_omega, last), &point));
    *time = fmin(point.time, 0) - signal->peak;
    return DONE;
}

/* What to add to the track's phase for the (2, 2) mode to be Newtonian at f_ref. */
static inline Status phase_offset(Signal *signal, double *offset)
{
    const double omega = signal->source.f_ref * signal->to_omega;
    double phase, reference;
    if (signal->recipe->merger && omega > signal->merger.omega) {
        merger_reference(&signal->merger, omega, &phase, &reference);
    } else {
        Point point;
        TRY(find_point(&signal->track, false, omega, &point));
        phase = point.phase, reference = dot(point.panel->reference, point.basis);
    }
    *offset = remainder(reference / 2 - phase, 2 * PI) + (signal->merger.exchanged ? PI : 0);
    return DONE;
}

/* The weights of the modes in an observer's polarizations, from the recipe's program for them. */
static inline void weigh(Machine *machine, const Observer *observer, double (*weights)[4])
{
    const double angles[] = {observer->inclination, remainder(observer->long_asc_nodes, 2 * PI),
                             remainder(observer->coa_phase, 2 * PI)};
    set_inputs(machine, angles);
    for (int k = 0; k < machine->program->fixed_count; k++)
        weights[k / 4][k % 4] = fixed(machine, k);
}

/* Let some weights apply to the track's modes, with the strain's size and sign, times `scale`. */
static Status refer_to_track(Signal *signal, double scale, Projection *projection)
{
    const Recipe *recipe = signal->recipe;
    double(*weights)[4] = projection->weights, offset, cosine[NODES], sine[NODES];
    TRY(phase_offset(signal, &offset));
    EACH_NODE(m) cos_sin(m * offset * (0.5 / PI), &cosine[m], &sine[m]);
    scale *= -signal->source.observer.strain_scale;
    projection->active = 0, projection->parts = 4;
    for (int k = 0; k < recipe->mode_count; k++) {
        const int m = recipe->m[k];
        for (double *w = weights[k]; w < weights[k] + 4; w += 2) {
            const double re = w[0] * scale, im = w[1] * scale;
            w[0] = re * cosine[m] + im * sine[m], w[1] = im * cosine[m] - re * sine[m];
            projection->active |= (unsigned)(re != 0 || im != 0) << m;
        }
    }
    return DONE;
}

/* The weights of the POLARIZATIONS, or of the two parts of one mode. */
static Status project(Signal *signal, int mode, double scale, Projection *projection)
{
    if (mode == POLARIZATIONS) {
        Machine machine;
        TRY(make_machine(&signal->arena, signal->recipe->weights, &machine));
        weigh(&machine, &signal->source.observer, projection->weights);
    } else {
        *projection = (Projection){0};
        projection->weights[mode][0] = 1, projection->weights[mode][3] = -1;
    }
    return refer_to_track(signal, scale, projection);
}
