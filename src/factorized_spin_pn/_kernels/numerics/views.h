/* The spectra of a binary's modes, and their sums for any number of observers. */
#pragma once

#include "frequency_domain.h"

/* A Spectrum has two outputs for each harmonic, so one pass gives two of the modes of each m. */
typedef struct Pass {
    Spectrum spectrum;
    Sums *sums[MAX_M + 1];
    struct Pass *next;
} Pass;

typedef struct {
    Pass *passes;
    /* The two parts of each mode at a block of frequencies, or null if it is not needed. */
    double (*values[MAX_MODES])[BLOCK + 8];
} Modes;

/* The first of the outputs that mode k goes into. */
static inline int output_of(const Recipe *recipe, Product product, int k)
{
    return product == MODES ? k : product == HARMONICS ? 2 * (recipe->m[k] - 1) : 0;
}

static Status prepare_modes(Signal *signal, const Views *views, double low, double high,
                            Modes *modes)
{
    const Recipe *recipe = signal->recipe;
    *modes = (Modes){0};
    for (;;) {
        Projection projection = {0};
        Sums *sums[MAX_M + 1] = {0};
        int taken[MAX_M + 1] = {0};
        for (int k = 0; k < recipe->mode_count; k++) {
            const int m = recipe->m[k], part = 2 * taken[m];
            const bool is_needed = views->outputs[output_of(recipe, views->product, k)];
            if (!is_needed || modes->values[k] || part > 2)
                continue;
            if (!taken[m]++ && !(sums[m] = allocate(&signal->arena, sizeof(Sums))))
                return NO_MEMORY;
            modes->values[k] = *sums[m] + part;
            projection.weights[k][part] = 2; /* twice a mode's real part has its conjugate once */
            projection.active |= 1u << m;
        }
        if (!projection.active)
            return DONE;
        Pass *pass = allocate(&signal->arena, sizeof *pass);
        if (!pass)
            return NO_MEMORY;
        TRY(refer_to_track(signal, signal->source.seconds, &projection));
        pass->spectrum.signal = signal, pass->spectrum.projection = projection;
        memcpy(pass->sums, sums, sizeof sums);
        pass->next = modes->passes, modes->passes = pass;
        TRY(prepare(&pass->spectrum, low, high));
    }
}

static inline void compute_modes(const Modes *modes, const Block *block)
{
    for (Pass *pass = modes->passes; pass; pass = pass->next) {
        EACH_HARMONIC(m, pass->spectrum.projection.active) {
            clear_sums(*pass->sums[m], 4, block->count);
            add_harmonic(&pass->spectrum, m, block, *pass->sums[m]);
        }
    }
}

/* An observer's strain over that of the signal's own. */
static inline double loudness(const Signal *signal, const Views *views, size_t view)
{
    return observer_of(views, view)->strain_scale / signal->source.observer.strain_scale;
}

/* The weights of the modes for each observer in turn. One who sees none has an empty row. */
static Status weigh_views(Signal *signal, const Views *views, double (**result)[4])
{
    const int count = signal->recipe->mode_count;
    double(*weights)[4] = allocate(&signal->arena, views->count * count * sizeof *weights);
    if (!(*result = weights))
        return NO_MEMORY;
    Machine machine;
    TRY(make_machine(&signal->arena, signal->recipe->weights, &machine));
    for (size_t view = 0; view < views->count; view++, weights += count) {
        const double scale = loudness(signal, views, view) / 2;
        bool empty = true;
        weigh(&machine, observer_of(views, view), weights);
        for (int k = 0; k < count; k++)
            for (int part = 0; part < 4; part++)
                empty &= (weights[k][part] *= scale) == 0;
        views->empty[views->rows[view]] = empty;
    }
    return DONE;
}

/* Store h+ and hx of the whole or of each harmonic, from the double at `place` on. */
static void store_polarizations(const Recipe *recipe, const Views *views, const Modes *modes,
                                double (*weights)[4], int count, size_t place)
{
    _Alignas(64) Sums sum;
    for (int index = 0; index < 2 * MAX_M; index += 2) {
        double *const *outputs = views->outputs + index;
        if (!outputs[0])
            continue;
        clear_sums(sum, 4, count);
        for (int k = 0; k < recipe->mode_count; k++) {
            if (output_of(recipe, views->product, k) != index)
                continue;
            const double *re = modes->values[k][0], *im = modes->values[k][1];
            const double w[] = {weights[k][0], weights[k][1], weights[k][2], weights[k][3]};
            EACH_SAMPLE(i, count) {
                for (int part = 0; part < 4; part += 2) {
                    sum[part][i] = sum[part][i] + w[part] * re[i] + w[part + 1] * im[i];
                    sum[part + 1][i] = sum[part + 1][i] + w[part] * im[i] - w[part + 1] * re[i];
                }
            }
        }
        store_sums(sum, count, outputs[0] + place, outputs[1] + place);
    }
}

static void store_modes(const Recipe *recipe, const Views *views, const Modes *modes, double scale,
                        int count, size_t place)
{
    for (int k = 0; k < recipe->mode_count; k++) {
        if (!views->outputs[k])
            continue;
        const double *re = modes->values[k][0], *im = modes->values[k][1];
        double *restrict mode = views->outputs[k] + place;
        for (int i = 0; i < count; i++)
            mode[2 * i] = scale * re[i], mode[2 * i + 1] = scale * im[i];
    }
}

/* Any product but TIMES. The outputs stay as they are if there is nothing in band. */
static Status fill_views(Signal *signal, const Frequencies *frequencies, const Views *views,
                         Watch *watch)
{
    const Recipe *recipe = signal->recipe;
    if (views->product == WHOLE && views->count == 1) { /* a harmonic is less work than its modes */
        const size_t place = 2 * frequencies->count * *views->rows;
        return fill_spectrum(signal, frequencies, watch, views->outputs[0] + place,
                             views->outputs[1] + place);
    }
    double high, (*weights)[4] = NULL;
    Modes modes;
    TRY(top_of_band(signal, frequencies, &high));
    TRY(prepare_modes(signal, views, frequencies->low, high, &modes));
    if (views->product != MODES)
        TRY(weigh_views(signal, views, &weights));

    Block block = {0};
    for (size_t first = 0; first < frequencies->count; first += BLOCK) {
        read_block(frequencies, first, high, &block);
        compute_modes(&modes, &block);
        for (size_t view = 0; view < views->count; view++) {
            const size_t place = 2 * (frequencies->count * views->rows[view] + first);
            if (weights)
                store_polarizations(recipe, views, &modes, weights + view * recipe->mode_count,
                                    block.count, place);
            else
                store_modes(recipe, views, &modes, loudness(signal, views, view), block.count,
                            place);
        }
        TRY(keep_watch(watch, (views->count + (block.rising ? 1 : 8)) * BLOCK));
    }
    return DONE;
}
