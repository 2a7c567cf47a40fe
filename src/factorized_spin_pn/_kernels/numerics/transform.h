/* The spectrum of the last cycles and the ringdown, where stationary phase fails. It is the Fourier
   integral of the very modes that the time series holds, so the two domains are one waveform.

   Each harmonic's frequencies are cut into spans on which one polynomial holds its spectrum. The
   integral is taken at the nodes of a span by the trapezoidal rule, which is exact for a signal
   that is sampled fast enough. It needs only the times at which the signal has not yet drifted far
   out of step with the span's lowest frequency, so a smooth window leaves out the earlier ones. */
#pragma once

#include "samples.h"
#include "stationary_phase.h"

static const double WINDOW_DETUNING = 0.1; /* in frequency; more would make it sharp, and alias */
static const double LATEST_WINDOW = -60;   /* the t from which every window is open */
static const double SPAN_TURN = 14;        /* radians by which the spectrum may turn in a span */
static const double SPAN_TO_POLE = 0.7;    /* a span's width over its distance from a resonance */
static const double MERGER_WIDTH = 15;     /* the time about the peak that every frequency feels */

typedef struct Span {
    double powers[4][NODES];
    double low, high; /* angular frequencies */
    struct Span *next;
} Span;

/* The width of the span of harmonic m that starts at `low`. The spectrum turns with frequency at a
   rate that is the stationary time, and has a pole at each quasinormal frequency. */
static inline double span_width(const Samples *samples, const Merger *merger, int m, double low)
{
    const double wait = fmax(-stationary_time(samples, low / m), fabs(samples->ringing));
    double width = SPAN_TURN / (wait + MERGER_WIDTH);
    for (int pole = 0; pole < POLES; pole++) {
        const double offset = low - of_harmonic(merger, m, 1 + 2 * pole);
        const double damping = of_harmonic(merger, m, 2 + 2 * pole);
        /* A span stops short of a sharp resonance, and may be wider once it has passed. */
        const double distance = sqrt(offset * offset + damping * damping);
        width = fmin(width, SPAN_TO_POLE * (distance + damping + fmax(offset, 0)));
    }
    return width;
}

/* Set the window for a span that starts at `low`, before the sample that it returns as `open`.
   Returns the number of samples that it shuts out. */
static inline size_t set_window(const Samples *samples, const Signal *signal, int m, double low,
                                size_t *open)
{
    /* The integral of (1 - x^2)^5, scaled to rise by one from x = -1 to 1. */
    static const double rise[] = {693. / 512, -1155. / 512, 693. / 256,
                                  -495. / 256, 385. / 512,  -63. / 512};
    const double step = samples->times.step, early = 2 * stationary_time(samples, low / m);
    const double time = fmax(samples->handover.time - signal->peak, fmin(early, LATEST_WINDOW));
    const double place = time / step + samples->times.before;
    const double phase = interpolate(samples, samples->phase, place);
    const double own = m * interpolate(samples, samples->omega, place);
    const double omega = fmin(low, own + WINDOW_DETUNING);
    size_t first = *open = (size_t)place + 1;
    do {
        const int count = first < NODES ? (int)first : NODES;
        first -= count;
        const double *phases = samples->phase + first, left = (place - first) * step;
        double window[NODES];
        EACH_NODE(j) {
            const double drift = omega * (left - j * step) - m * (phase - phases[j]);
            const double x = clamp(1 - drift * (2 / WINDOW_DRIFT), -1, 1);
            window[j] = 0.5 + x * horner(rise, COUNT(rise), x * x);
        }
        memcpy(samples->window + first, window, count * sizeof *window);
    } while (first && samples->window[first] > 1e-14);
    while (samples->window[first] <= 1e-14)
        first++;
    return first;
}

/* Half the integral of window x mode k x exp(i omega t), by Clenshaw's recurrence. */
static void integrate_mode(const Samples *samples, int k, int stride, size_t first, size_t open,
                           const double *omega, double *re, double *im)
{
    const double *x = mode_row(samples, k, 0), *y = mode_row(samples, k, 1);
    const double step = stride * samples->times.step;
    double c[NODES], s[NODES], twice[NODES], now[2][NODES] = {0}, then[2][NODES] = {0};
    EACH_NODE(j) {
        cos_sin(omega[j] * step * (0.5 / PI), &c[j], &s[j]);
        twice[j] = 2 * c[j];
    }
    size_t n = samples->times.count - 1 + stride;
    while (n >= first + 2 * stride) { /* `now` and `then` take turns */
        double z[2][2];
        for (int turn = 0; turn < 2; turn++) {
            n -= stride;
            const double window = n < open ? samples->window[n] : 1;
            z[turn][0] = window * x[n], z[turn][1] = window * y[n];
        }
        EACH_NODE(j) {
            for (int part = 0; part < 2; part++) {
                then[part][j] = twice[j] * now[part][j] + (z[0][part] - then[part][j]);
                now[part][j] = twice[j] * then[part][j] + (z[1][part] - now[part][j]);
            }
        }
    }
    const double start = sample_time(&samples->times, n);
    EACH_NODE(j) {
        const double a = now[0][j] - then[0][j] * c[j] - then[1][j] * s[j];
        const double b = now[1][j] - then[1][j] * c[j] + then[0][j] * s[j];
        cos_sin(omega[j] * start * (0.5 / PI), &c[j], &s[j]);
        re[j] = step / 2 * (a * c[j] - b * s[j]), im[j] = step / 2 * (a * s[j] + b * c[j]);
    }
}

/* Fit one span. It starts from the four parts in `edge`, and leaves its last values there: that
   spreads out the small step between two windows, or between stationary phase and the first. */
static inline void fit_span(const Samples *samples, const Signal *signal,
                            const Projection *projection, int m, double *edge, Span *span)
{
    const Recipe *recipe = signal->recipe;
    const int stride = m > 2 ? 1 : samples->fine;
    double omega[NODES], re[NODES], im[NODES], parts[4][NODES] = {0};
    EACH_NODE(j) omega[j] = span->low + (NODE[j] + 1) / 2 * (span->high - span->low);
    size_t open, first = set_window(samples, signal, m, span->low, &open);
    for (int k = 0; k < recipe->mode_count; k++) {
        if (recipe->m[k] == m) {
            integrate_mode(samples, k, stride, first, open, omega, re, im);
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

/* Lay the spans of harmonic m from the handover until they pass `highest` or reach its top.
   They are chained from `link`, and leave their last values in `edge`. */
static Status lay_spans(const Samples *samples, const Signal *signal, const Projection *projection,
                        int m, double highest, double *edge, Span **link)
{
    highest = fmin(highest, signal->top[m]);
    for (double low = m * samples->handover.omega; low < highest;) {
        const double width = span_width(samples, &signal->merger, m, low);
        if (!(width > 1e-5 * low))
            return NOT_FINITE;
        Span *span = *link = allocate(signal->track.arena, sizeof *span);
        if (!span)
            return NO_MEMORY;
        span->low = low, span->high = low = fmin(low + width, signal->top[m]);
        span->next = NULL, link = &span->next;
        fit_span(samples, signal, projection, m, edge, span);
    }
    return DONE;
}

/* The span of a chain that holds an angular frequency, or else the nearest. */
static inline const Span *find_span(const Span *span, double angular)
{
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
