/* Fill a spectrum. Each harmonic is the inspiral's up to a handover, then the merger's if there is
   one, up to its top. Beyond that it has a tail, until the highest harmonic ends. */
#pragma once

#include "transform.h"

/* Relative binning interpolates the ratio of two spectra, which explodes where a strong harmonic
   stops dead and a weak one goes on. So each goes on at its last value, times
   sech((f / top - 1) / TAIL_WIDTH). Any cut would be such a step again. */
static const double TAIL_WIDTH = 0.05;
/* A signal that stops spreads over about sqrt(dOmega/dt), which is that width at this mass ratio.
   A slower inspiral's tail narrows as the root of the mass ratio, and then falls as 1 / (f - top),
   like the transform of its time series, until the sech takes over. */
static const double WIDE_TAIL_RATIO = 100;
/* At a last stable orbit dt/dOmega can vanish. A tail starts from this part, at least, of its value
   one width earlier. */
static const double TAIL_FLOOR = 0.25;

typedef struct {
    Signal *signal;
    Projection projection;
    double handover; /* an orbital frequency */
    Chirp chirp;
    int band[MAX_M + 1];       /* the one in which each harmonic looks first */
    Span *spans[MERGER_M + 1]; /* the lowest of each harmonic */
    double tail[MAX_M + 1][4];
    double narrowing; /* the square of how many times narrower than TAIL_WIDTH a tail is */
} Spectrum;

static inline Status prepare_inspiral(Spectrum *spectrum, double lowest, double highest)
{
    Signal *signal = spectrum->signal;
    const unsigned active = spectrum->projection.active;
    const bool tails = highest > signal->top[__builtin_ctz(active)];
    spectrum->handover = signal->omega_end;
    const double ratio = signal->source.bodies[0] / signal->source.bodies[1];
    spectrum->narrowing = fmax(fmax(ratio, 1 / ratio) / WIDE_TAIL_RATIO, 1);
    const double width = TAIL_WIDTH / sqrt(spectrum->narrowing);
    Point earlier;
    if (tails)
        TRY(find_point(&signal->track, false, (1 - width) * signal->omega_end, &earlier));
    spectrum->chirp = (Chirp){.signal = signal, .lowest = lowest, .highest = highest};
    TRY(start_chirp(&spectrum->chirp, &spectrum->projection));
    EACH_HARMONIC(m, active) {
        if (highest > signal->top[m])
            chirp_value(&spectrum->chirp, m, signal->omega_end, TAIL_FLOOR / chirp_at(&earlier),
                        spectrum->tail[m]);
    }
    return DONE;
}

static inline Status prepare_merger(Spectrum *spectrum, double lowest, double highest)
{
    Signal *signal = spectrum->signal;
    const Projection *projection = &spectrum->projection;
    const unsigned active = projection->active;
    spectrum->narrowing = 1; /* these tails start far above the ringdown, and hold no energy */
    Samples samples;
    LateChirp late;
    const double time = signal->peak + since_peak(&signal->merger, HANDOVER_TIME);
    TRY(find_point(&signal->track, true, time, &samples.handover));
    const double handover = spectrum->handover = samples.handover.omega;
    lowest = fmin(lowest, handover);
    spectrum->chirp = (Chirp){.signal = signal, .lowest = lowest, .highest = highest};
    TRY(start_chirp(&spectrum->chirp, projection));
    if (highest > __builtin_ctz(active) * handover) {
        TRY(sample_modes(&samples, signal, active));
        TRY(start_late_chirp(&late, signal, projection));
    }
    EACH_HARMONIC(m, active) {
        if (highest <= m * handover)
            break;
        double *edge = spectrum->tail[m];
        chirp_value(&spectrum->chirp, m, handover, 0, edge);
        TRY(lay_spans(&samples, signal, projection, &late, m, highest, edge, &spectrum->spans[m]));
    }
    return DONE;
}

/* Prepare a spectrum that has its signal and an active projection, for a band in hertz. */
static Status prepare(Spectrum *spectrum, double low, double high)
{
    Signal *signal = spectrum->signal;
    /* A little wider than the band, so that no rounding takes a frequency outside it. */
    const double lowest = 2 * signal->to_omega * low * (1 - 1e-12);
    const double highest = 2 * signal->to_omega * high * (1 + 1e-12);
    const int greatest_m = 31 - __builtin_clz(spectrum->projection.active);
    TRY(reach_omega(&signal->track, lowest / greatest_m));
    memset(spectrum->band, 0, sizeof spectrum->band);
    return (signal->recipe->merger ? prepare_merger : prepare_inspiral)(spectrum, lowest, highest);
}

/* Add the tail of harmonic m at `count` frequencies, which `to_top` turns into multiples of its
   start. */
static void add_tail(const Spectrum *spectrum, int m, const double *f, double to_top, int count,
                     Sums sum, int first)
{
    const double *keep = without_surplus(count), *value = spectrum->tail[m];
    const double excess = spectrum->narrowing - 1;
    _Alignas(64) double sech[BLOCK];
    EACH_SAMPLE(i, count) {
        const double fall = exponential((1 - f[i] * to_top) * (1 / TAIL_WIDTH), 0);
        sech[i] = keep[i] * 2 * fall / (1 + fall * fall);
    }
    if (excess > 0) {
        EACH_SAMPLE(i, count) {
            const double widths = (f[i] * to_top - 1) * (1 / TAIL_WIDTH);
            sech[i] /= sqrt(1 + excess * widths * widths);
        }
    }
    for (int k = 0; k < spectrum->projection.parts; k += 2) {
        const double re = value[k], im = value[k + 1];
        EACH_SAMPLE(i, count)
            sum[k][first + i] += re * sech[i], sum[k + 1][first + i] += im * sech[i];
    }
}

/* A block of frequencies. One that is not wanted is zero. */
typedef struct {
    _Alignas(64) double f[BLOCK + 8];
    int count;
    bool rising;
} Block;

/* How many frequencies in a row, from `first` and counting that one, have low < f scale <= high. */
static inline int run_length(const Block *block, int first, double scale, double low, double high)
{
    const double *f = block->f;
    int last = first + 1;
    if (block->rising) {
        if (f[block->count - 1] * scale <= high)
            return block->count - first;
        while (last + 8 < block->count && f[last + 7] * scale <= high)
            last += 8;
    }
    while (last < block->count && f[last] * scale > low && f[last] * scale <= high)
        last++;
    return last - first;
}

/* Add harmonic m to a block, in runs of frequencies that share a polynomial. */
static void add_harmonic(Spectrum *spectrum, int m, const Block *block, Sums sum)
{
    const Signal *signal = spectrum->signal;
    const double to_angular = 2 * signal->to_omega, to_omega = to_angular / m;
    const double handover = spectrum->handover, top = signal->top[m] / m;
    int *band = &spectrum->band[m];
    for (int first = 0, count; first < block->count; first += count) {
        const double *f = block->f + first, omega = *f * to_omega;
        if (*f == 0) {
            count = run_length(block, first, 1, -1, 0);
        } else if (omega <= handover) {
            *band = find_band(&spectrum->chirp, omega, *band);
            const Band *range = &spectrum->chirp.bands[*band];
            count = run_length(block, first, to_omega, range->low, fmin(range->high, handover));
            add_chirp(&spectrum->chirp, *band, m, f, to_omega, 0, count, sum, first);
        } else if (omega <= top && signal->recipe->merger) {
            const Span *span = find_span(spectrum->spans[m], *f * to_angular);
            count = run_length(block, first, to_omega, span->low / m, fmin(span->high / m, top));
            add_span(span, spectrum->projection.parts, f, to_angular, count, sum, first);
        } else {
            count = run_length(block, first, to_omega, top, INFINITY);
            add_tail(spectrum, m, f, to_omega / top, count, sum, first);
        }
    }
}

static void read_block(const Frequencies *frequencies, size_t first, double high, Block *block)
{
    const size_t left = frequencies->count - first;
    const int count = block->count = left < BLOCK ? (int)left : BLOCK;
    double *restrict f = block->f;
    if (frequencies->given) {
        const double *given = frequencies->given + first, low = frequencies->low;
        for (int i = 0; i < count; i++)
            f[i] = given[i] < low || given[i] > high ? 0 : given[i];
        int64_t falls = 0;
        for (int i = 1; i < count; i++)
            falls += f[i] < f[i - 1];
        block->rising = !falls;
    } else {
        const double start = frequencies->first + (double)first, step = frequencies->step;
        EACH_SAMPLE(i, count) f[i] = (start + i) * step > high ? 0 : (start + i) * step;
        block->rising = f[count - 1] > 0;
    }
}

static inline void store_sums(Sums sum, int count, double *restrict plus, double *restrict cross)
{
    for (int i = 0; i < count; i++) {
        plus[2 * i] = sum[0][i], plus[2 * i + 1] = sum[1][i];
        cross[2 * i] = sum[2][i], cross[2 * i + 1] = sum[3][i];
    }
}

/* The same from the first two parts alone, times the conjugates of two weights. */
static inline void store_weighted(Sums sum, const double *w, int count, double *restrict plus,
                                  double *restrict cross)
{
    INDEPENDENT for (int i = 0; i < count; i++) {
        const double re = sum[0][i], im = sum[1][i];
        plus[2 * i] = w[0] * re + w[1] * im, plus[2 * i + 1] = w[0] * im - w[1] * re;
        cross[2 * i] = w[2] * re + w[3] * im, cross[2 * i + 1] = w[2] * im - w[3] * re;
    }
}

/* The highest wanted frequency at which a signal has a spectrum. */
static inline Status top_of_band(const Signal *signal, const Frequencies *frequencies, double *high)
{
    const bool has_phase = signal->recipe->merger
                        || signal->source.f_ref <= signal->omega_end / signal->to_omega;
    *high = fmin(frequencies->high, f_top(signal, signal->recipe->highest));
    return has_phase && frequencies->low <= *high ? DONE : NOTHING_IN_BAND;
}

/* `plus` and `cross` hold complex numbers, which stay as they are if there is nothing in band. */
static Status fill_spectrum(Signal *signal, const Frequencies *frequencies, Watch *watch,
                            double *plus, double *cross)
{
    double high;
    Spectrum spectrum;
    spectrum.signal = signal;
    TRY(top_of_band(signal, frequencies, &high));
    TRY(project(signal, POLARIZATIONS, signal->source.seconds, &spectrum.projection));
    if (!spectrum.projection.active)
        return NOTHING_IN_BAND;
    /* A single mode is computed once, and not for each polarization. */
    const bool has_one_mode = signal->recipe->mode_count == 1;
    double weights[4], *own = spectrum.projection.weights[0];
    for (int part = 0; has_one_mode && part < 4; part++)
        weights[part] = own[part], own[part] = part == 0;
    spectrum.projection.parts = has_one_mode ? 2 : 4;
    TRY(prepare(&spectrum, frequencies->low, high));

    _Alignas(64) Sums sum;
    Block block = {0};
    for (size_t first = 0; first < frequencies->count; first += BLOCK) {
        read_block(frequencies, first, high, &block);
        double *p = plus + 2 * first, *x = cross + 2 * first;
        for (int i = 0; i < 2 * block.count; i += 8) /* while the block is computed */
            __builtin_prefetch(p + i, 1, 2), __builtin_prefetch(x + i, 1, 2);
        clear_sums(sum, spectrum.projection.parts, block.count);
        EACH_HARMONIC(m, spectrum.projection.active)
            add_harmonic(&spectrum, m, &block, sum);
        if (has_one_mode)
            store_weighted(sum, weights, block.count, p, x);
        else
            store_sums(sum, block.count, p, x);
        TRY(keep_watch(watch, block.rising ? BLOCK : 8 * BLOCK));
    }
    return DONE;
}
