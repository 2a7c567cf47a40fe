/* The spectrum of the last cycles and the ringdown, where stationary phase fails. It is the Fourier
   integral of the very modes that the time series holds, so the two domains are one waveform.

   Each harmonic's frequencies are cut into spans on which one polynomial holds its spectrum. The
   integral is taken at the nodes of a span by the trapezoidal rule, which is exact for a signal
   that is sampled fast enough. It needs only the times at which the signal has not yet drifted far
   out of step with the span's lowest frequency, so a smooth window leaves out the earlier ones. */
#pragma once

#include "stationary_phase.h"
#include "walk.h"

static const double WINDOW_DRIFT = 24;     /* radians out of step, over which the window closes */
static const double WINDOW_DETUNING = 0.1; /* in frequency; more would make it sharp, and alias */
static const double LATEST_WINDOW = -60;   /* the t from which every window is open */
static const double SPAN_TURN = 14;        /* radians by which the spectrum may turn in a span */
static const double SPAN_TO_POLE = 1.2;    /* a span's width over its distance from a resonance */
static const double MERGER_WIDTH = 15;     /* the time about the peak that every frequency feels */
static const double NEARLY = 0.97;

typedef struct Span {
    double powers[4][NODES];
    double low, high; /* angular frequencies */
    struct Span *next;
} Span;

typedef struct {
    Point handover; /* where stationary phase stops */
    double ringing; /* the t from which the frequency is nearly the ringdown's */
    Times times;
    int fine; /* samples in a step of the two lowest harmonics, which need only every second one */
    double *phase, *omega, *window; /* at each sample */
    double *modes;                  /* the real parts of a mode, its imaginary parts, the next mode */
    size_t room;                    /* in each of those rows */
    Span *spans[MERGER_M + 1];      /* the lowest of each harmonic */
} Transform;

static inline double *mode_row(const Transform *transform, int k, int part)
{
    return transform->modes + (2 * k + part) * transform->room;
}

/* A time at which harmonic m has drifted by WINDOW_DRIFT from its frequency at the handover. */
static inline Status window_start(Track *track, const Point *handover, int m, double *time)
{
    for (int index = 0;; index++) {
        if (index == track->panel_count)
            TRY(lay_panel(track));
        const Panel *panel = track->panels[index];
        double phase[NODES];
        combine(&SERIES_TO_VALUES, panel->phase, NODES, phase);
        for (int j = NODES - 1; j >= 0; j--) {
            *time = panel->time_at[j];
            double drift = handover->omega * (handover->time - *time) - (handover->phase - phase[j]);
            if (*time < handover->time && m * drift > 1.02 * WINDOW_DRIFT)
                return DONE;
        }
    }
}

/* A row of samples between two of them. Only every `fine` one is read here and below, so that the
   choice of modes moves nothing. */
static inline double interpolate(const Transform *transform, const double *row, double place)
{
    const size_t early = (size_t)(place / transform->fine) * transform->fine;
    return row[early] + (row[early + transform->fine] - row[early]) * (place - early) / transform->fine;
}

/* The t at which the orbital frequency has a value. */
static inline double stationary_time(const Transform *transform, double wanted)
{
    const double *omega = transform->omega;
    const size_t stride = transform->fine;
    size_t early = 0, late = transform->times.count - 1;
    while (late - early > stride) {
        const size_t middle = (early + late) / (2 * stride) * stride;
        *(omega[middle] <= wanted ? &early : &late) = middle;
    }
    const double fraction = clamp((wanted - omega[early]) / (omega[late] - omega[early]), 0, 1);
    return sample_time(&transform->times, early) + fraction * stride * transform->times.step;
}

static inline void sample_inspiral(Transform *transform, const Recipe *recipe, Walk *walk,
                                   const double *starts)
{
    _Alignas(64) double z[BLOCK], turns[BLOCK], envelope[MAX_MODES][2][AMPLITUDE_ROOM];
    while (next_piece(walk)) {
        const Panel *panel = walk->track->panels[walk->panel_index];
        for (int k = 0; k < recipe->mode_count; k++)
            fit_amplitudes(&walk->basis, panel->modes[k], 2, envelope[k]);
        for (size_t first = walk->first; first < walk->last; first += BLOCK) {
            const int count = block_arguments(walk, first, z);
            double *phase = transform->phase + first, *omega = transform->omega + first;
            EACH_SAMPLE(i, count) {
                turns[i] = horner(walk->piece.phase, PHASE_TERMS, z[i]);
                phase[i] = 2 * PI * turns[i];
                omega[i] = horner(walk->piece.extra, PHASE_TERMS, z[i]);
            }
            for (int k = 0; k < recipe->mode_count; k++) {
                if (time_of(walk, first + count - 1) < starts[recipe->m[k]])
                    continue;
                double *re = mode_row(transform, k, 0) + first, *im = mode_row(transform, k, 1) + first;
                const int m = recipe->m[k];
                EACH_SAMPLE(i, count) {
                    double c, s;
                    cos_sin(m * turns[i], &c, &s);
                    const double x = horner(envelope[k][0], AMPLITUDE_TERMS, z[i]);
                    const double y = horner(envelope[k][1], AMPLITUDE_TERMS, z[i]);
                    re[i] = x * c + y * s, im[i] = y * c - x * s;
                }
            }
        }
    }
}

static inline void sample_merger(Transform *transform, Signal *signal, size_t first)
{
    Merger *merger = &signal->merger;
    for (; first < transform->times.count; first += NODES) {
        merger_block(merger, &transform->times, first);
        const double *phase = output(&merger->machine, MERGER_PHASE);
        EACH_NODE(j) transform->phase[first + j] = merger->phase + phase[j];
        memcpy(transform->omega + first, output(&merger->machine, MERGER_OMEGA), sizeof NODE);
        for (int k = 0; k < signal->recipe->mode_count; k++)
            merger_mode(merger, k, signal->recipe->m[k], mode_row(transform, k, 0) + first,
                        mode_row(transform, k, 1) + first);
    }
}

/* Sample the modes, from where the widest window opens to the end of the ringdown. */
static Status sample_modes(Transform *transform, Signal *signal, unsigned active)
{
    const Recipe *recipe = signal->recipe;
    double starts[MERGER_M + 1] = {0};
    EACH_HARMONIC(m, active)
        TRY(window_start(&signal->track, &transform->handover, m, &starts[m]));
    const double start = starts[__builtin_ctz(active)];
    const double coarse = 2 * fixed(&signal->merger.machine, TRANSFORM_STEP);
    const int fine = transform->fine = recipe->highest > 2 ? 2 : 1;
    const double before = ceil((signal->peak - start) / coarse), after = ceil(signal->last / coarse);
    if (!(before > 0 && after > 0 && before + after < 1e6))
        return NOT_FINITE;
    transform->times = (Times){fine * (before + after) + 1, fine * before, coarse / fine, 0};

    const size_t room = transform->room = (transform->times.count / NODES + 2) * NODES;
    transform->phase = allocate(&signal->arena, (3 + 2 * recipe->mode_count) * room * sizeof(double));
    if (!transform->phase)
        return NO_MEMORY;
    transform->omega = transform->phase + room, transform->window = transform->omega + room;
    transform->modes = transform->window + room;
    Walk walk;
    TRY(start_walk(&walk, signal, &transform->times));
    sample_inspiral(transform, recipe, &walk, starts);
    sample_merger(transform, signal, walk.count);
    const double final = transform->omega[transform->times.count - 1];
    transform->ringing = stationary_time(transform, NEARLY * final);
    return DONE;
}

/* The width of the span of harmonic m that starts at `low`. The spectrum turns with frequency at a
   rate that is the stationary time, and has a pole at each quasinormal frequency. */
static inline double span_width(const Transform *transform, const Merger *merger, int m, double low)
{
    const double wait = fmax(-stationary_time(transform, low / m), fabs(transform->ringing));
    double width = SPAN_TURN / (wait + MERGER_WIDTH);
    for (int pole = 0; pole < POLES; pole++) {
        const double offset = low - of_harmonic(merger, m, 1 + 2 * pole);
        const double damping = of_harmonic(merger, m, 2 + 2 * pole);
        width = fmin(width, SPAN_TO_POLE * sqrt(offset * offset + damping * damping));
    }
    return width;
}

/* Set the window for a span that starts at `low`, before the sample that it returns as `open`.
   Returns the number of samples that it shuts out. */
static inline size_t set_window(const Transform *transform, const Signal *signal, int m, double low,
                                size_t *open)
{
    /* The integral of (1 - x^2)^5, scaled to rise by one from x = -1 to 1. */
    static const double rise[] = {693. / 512, -1155. / 512, 693. / 256,
                                  -495. / 256, 385. / 512,  -63. / 512};
    const double step = transform->times.step, early = 2 * stationary_time(transform, low / m);
    const double time = fmax(transform->handover.time - signal->peak, fmin(early, LATEST_WINDOW));
    const double place = time / step + transform->times.before;
    const double phase = interpolate(transform, transform->phase, place);
    const double omega = fmin(low, m * interpolate(transform, transform->omega, place) + WINDOW_DETUNING);
    size_t first = *open = (size_t)place + 1;
    do {
        const int count = first < NODES ? (int)first : NODES;
        first -= count;
        const double *phases = transform->phase + first, left = (place - first) * step;
        double window[NODES];
        EACH_NODE(j) {
            const double drift = omega * (left - j * step) - m * (phase - phases[j]);
            const double x = clamp(1 - drift * (2 / WINDOW_DRIFT), -1, 1);
            window[j] = 0.5 + x * horner(rise, COUNT(rise), x * x);
        }
        memcpy(transform->window + first, window, count * sizeof *window);
    } while (first && transform->window[first] > 1e-14);
    while (transform->window[first] <= 1e-14)
        first++;
    return first;
}

/* Half the integral of window x mode k x exp(i omega t), by Clenshaw's recurrence. */
static void integrate_mode(const Transform *transform, int k, int stride, size_t first, size_t open,
                           const double *omega, double *re, double *im)
{
    const double *x = mode_row(transform, k, 0), *y = mode_row(transform, k, 1);
    const double step = stride * transform->times.step;
    double c[NODES], s[NODES], twice[NODES], now[2][NODES] = {0}, then[2][NODES] = {0};
    EACH_NODE(j) {
        cos_sin(omega[j] * step * (0.5 / PI), &c[j], &s[j]);
        twice[j] = 2 * c[j];
    }
    size_t n = transform->times.count - 1 + stride;
    while (n >= first + 2 * stride) { /* `now` and `then` take turns */
        double z[2][2];
        for (int turn = 0; turn < 2; turn++) {
            n -= stride;
            const double window = n < open ? transform->window[n] : 1;
            z[turn][0] = window * x[n], z[turn][1] = window * y[n];
        }
        EACH_NODE(j) {
            for (int part = 0; part < 2; part++) {
                then[part][j] = twice[j] * now[part][j] + (z[0][part] - then[part][j]);
                now[part][j] = twice[j] * then[part][j] + (z[1][part] - now[part][j]);
            }
        }
    }
    const double start = sample_time(&transform->times, n);
    EACH_NODE(j) {
        const double a = now[0][j] - then[0][j] * c[j] - then[1][j] * s[j];
        const double b = now[1][j] - then[1][j] * c[j] + then[0][j] * s[j];
        cos_sin(omega[j] * start * (0.5 / PI), &c[j], &s[j]);
        re[j] = step / 2 * (a * c[j] - b * s[j]), im[j] = step / 2 * (a * s[j] + b * c[j]);
    }
}

/* Fit one span. It starts from the four parts in `edge`, and leaves its last values there: that
   spreads out the small step between two windows, or between stationary phase and the first. */
static inline void fit_span(const Transform *transform, const Signal *signal,
                            const Projection *projection, int m, double *edge, Span *span)
{
    const Recipe *recipe = signal->recipe;
    const int stride = m > 2 ? 1 : transform->fine;
    double omega[NODES], re[NODES], im[NODES], parts[4][NODES] = {0};
    EACH_NODE(j) omega[j] = span->low + (NODE[j] + 1) / 2 * (span->high - span->low);
    size_t open, first = set_window(transform, signal, m, span->low, &open);
    for (int k = 0; k < recipe->mode_count; k++) {
        if (recipe->m[k] == m) {
            integrate_mode(transform, k, stride, first, open, omega, re, im);
            add_weighted(projection->weights[k], re, im, parts);
        }
    }
    for (int part = 0; part < 4; part++) {
        const double sign = part % 2 ? -1 : 1, gap = edge[part] - sign * parts[part][0];
        EACH_NODE(j) {
            const double fall = (1 - NODE[j]) * (1 - NODE[j]) / 4;
            parts[part][j] = sign * parts[part][j] + gap * fall * fall;
        }
        edge[part] = parts[part][NODES - 1];
        to_powers(parts[part], NODES, span->powers[part]);
    }
}

/* Lay the spans of harmonic m from the handover until they pass `highest`, which is at most
   its top. They leave their last values in `edge`. */
static Status lay_spans(Transform *transform, const Signal *signal, const Projection *projection,
                        int m, double *edge, double highest)
{
    Span **link = &transform->spans[m];
    for (double low = m * transform->handover.omega; low < highest;) {
        const double width = span_width(transform, &signal->merger, m, low);
        if (!(width > 1e-5 * low))
            return NOT_FINITE;
        Span *span = *link = allocate(signal->track.arena, sizeof *span);
        if (!span)
            return NO_MEMORY;
        span->low = low, span->high = low = fmin(low + width, signal->top[m]);
        span->next = NULL, link = &span->next;
        fit_span(transform, signal, projection, m, edge, span);
    }
    return DONE;
}

/* The span of harmonic m that holds an angular frequency, or else the nearest. */
static inline const Span *find_span(const Transform *transform, int m, double angular)
{
    const Span *span = transform->spans[m];
    while (span->next && angular > span->high)
        span = span->next;
    return span;
}

/* Add a span at `count` frequencies, to the sums from `first`. */
static void add_span(const Span *span, const double *f, double to_angular, int count, Sums sum,
                     int first)
{
    const double middle = (span->low + span->high) / 2, scale = 2 / (span->high - span->low);
    const double *keep = without_surplus(count);
    EACH_SAMPLE(i, count) {
        const double z = (f[i] * to_angular - middle) * scale * keep[i];
        UNROLL(4)
        for (int k = 0; k < 4; k++)
            sum[k][first + i] += horner(span->powers[k], NODES, z) * keep[i];
    }
}
