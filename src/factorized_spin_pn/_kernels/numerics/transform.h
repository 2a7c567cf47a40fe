/* The spectrum of the last cycles and the ringdown, where stationary phase fails. It is the Fourier
   integral of the very modes that the time series holds, so the two domains are one waveform.

   Each harmonic's frequencies are cut into spans on which one polynomial holds its spectrum. The
   integral is taken at the nodes of a span by the trapezoidal rule, which is exact for a signal
   that is sampled fast enough. It needs only the times at which the signal has not yet drifted far
   out of step with the span's lowest frequency, so a smooth window leaves out the earlier ones. */
#pragma once

#include "late_chirp.h"
#include "samples.h"

/* These times and frequencies are a BBH's. An ending at a lower frequency has a TIME_SCALE. */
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
static inline double span_width(const Samples *samples, const Merger *merger, int m, double low,
                                double stationary)
{
    const double ending = fmax(fabs(samples->ringing), fixed(&merger->machine, FADE_TIME));
    const double wait = fmax(-stationary, ending);
    double width = SPAN_TURN / (wait + MERGER_WIDTH * fixed(&merger->machine, TIME_SCALE));
    for (int high_l = 0; high_l < 2; high_l++) {
        const double offset = low - of_harmonic(merger, m, high_l ? HIGH_L_OMEGA : LOW_L_OMEGA);
        const double damping = of_harmonic(merger, m, high_l ? HIGH_L_DAMPING : LOW_L_DAMPING);
        /* A span stops short of a sharp resonance, and may be wider once it has passed. */
        const double distance = sqrt(offset * offset + damping * damping);
        width = fmin(width, SPAN_TO_POLE * (distance + damping + fmax(offset, 0)));
    }
    return width;
}

/* Set the window of a span that starts at `low`, which is passed at the time `stationary`. It holds
   for the samples that are left after those that it shuts out, whose number it returns. */
static inline int set_window(const Samples *samples, const Signal *signal, int m, double low,
                             double stationary)
{
    /* The integral of (1 - x^2)^5, scaled to rise by one from x = -1 to 1. */
    static const double rise[] = {693. / 512, -1155. / 512, 693. / 256,
                                  -495. / 256, 385. / 512,  -63. / 512};
    const Grid *grid = grid_of(samples, m);
    const double handover = samples->handover.time - signal->peak;
    const double scale = fixed(&signal->merger.machine, TIME_SCALE);
    const double time = fmax(handover, fmin(2 * stationary, LATEST_WINDOW * scale));
    const double step = grid->times.step, place = time / step + grid->times.before;
    const double phase = interpolate(samples, samples->coarse.phase, time);
    const double own = m * interpolate(samples, samples->omega, time);
    const double turn = fmin(low, own + WINDOW_DETUNING / scale) * step;
#define DRIFT(n) (turn * (place - (n)) - m * (phase - grid->phase[n]))
    const int open = (int)place + 1;
    const int sampled = (int)((samples->starts[m] - signal->peak) / step + grid->times.before) + 1;
    int first = open - 1;
    for (int leap = 32; leap; leap /= 2)
        while (first - leap >= sampled && DRIFT(first - leap) < WINDOW_DRIFT)
            first -= leap;
    double *window = samples->window;
    EACH_SAMPLE(i, open - first) {
        const double x = clamp(1 - DRIFT(first + i) * (2 / WINDOW_DRIFT), -1, 1);
        window[i] = 0.5 + x * horner(rise, COUNT(rise), x * x);
    }
#undef DRIFT
    EACH_SAMPLE(i, (int)grid->times.count - open) window[open - first + i] = 1;
    return first;
}

/* Half the integral of window x mode k x exp(i omega t), by Clenshaw's recurrence. */
static void integrate_mode(const Samples *samples, int k, const Times *times, int first,
                           const double *omega, double *re, double *im)
{
    const int count = (int)times->count - first;
    const double *window = samples->window;
    double *x = samples->windowed, *y = x + samples->room;
    for (int part = 0; part < 2; part++) {
        const double *mode = mode_row(samples, k, part) + first;
        EACH_SAMPLE(i, count) (part ? y : x)[i] = window[i] * mode[i];
    }
    x[count] = y[count] = 0;

    const double step = times->step, start = sample_time(times, first);
    double c[NODES], s[NODES], twice[NODES], now[2][NODES] = {0}, then[2][NODES] = {0};
    EACH_NODE(j) {
        cos_sin(omega[j] * step * (0.5 / PI), &c[j], &s[j]);
        twice[j] = 2 * c[j];
    }
    for (int n = (count - 1) & ~1; n >= 0; n -= 2) { /* `now` and `then` take turns */
        const double z[2][2] = {{x[n + 1], y[n + 1]}, {x[n], y[n]}};
        EACH_NODE(j) {
            for (int part = 0; part < 2; part++) {
                then[part][j] = twice[j] * now[part][j] - (then[part][j] - z[0][part]);
                now[part][j] = twice[j] * then[part][j] - (now[part][j] - z[1][part]);
            }
        }
    }
    EACH_NODE(j) {
        const double a = now[0][j] - then[0][j] * c[j] - then[1][j] * s[j];
        const double b = now[1][j] - then[1][j] * c[j] + then[0][j] * s[j];
        cos_sin(omega[j] * start * (0.5 / PI), &c[j], &s[j]);
        re[j] = step / 2 * (a * c[j] - b * s[j]), im[j] = step / 2 * (a * s[j] + b * c[j]);
    }
}

/* Fit one span, whose window starts at sample `first`. It starts from the four parts in `edge`, and
   leaves its last values there: that spreads out the small step between two windows, or between
   stationary phase and the first. */
static inline void fit_span(const Samples *samples, const Signal *signal,
                            const Projection *projection, const LateChirp *late, int m, int first,
                            double *edge, Span *span)
{
    const Recipe *recipe = signal->recipe;
    double omega[NODES], re[NODES], im[NODES], parts[4][NODES] = {0};
    EACH_NODE(j) omega[j] = span->low + (NODE[j] + 1) / 2 * (span->high - span->low);
    for (int k = 0; k < recipe->mode_count; k++) {
        if (recipe->m[k] == m) {
            integrate_mode(samples, k, &grid_of(samples, m)->times, first, omega, re, im);
            add_weighted(projection->weights[k], re, im, parts);
        }
    }
    for (int part = 1; part < projection->parts; part += 2)
        EACH_NODE(j) parts[part][j] = -parts[part][j];
    mix_late_chirp(late, m, omega, parts);
    for (int part = 0; part < projection->parts; part++) {
        const double gap = edge[part] - parts[part][0];
        EACH_NODE(j) {
            const double fall = (1 - NODE[j]) * (1 - NODE[j]) / 4;
            parts[part][j] += gap * fall * fall;
        }
        edge[part] = parts[part][NODES - 1];
        to_powers(parts[part], NODES, span->powers[part]);
    }
}

/* Lay the spans of harmonic m from the handover until they pass `highest` or reach its top.
   They are chained from `link`, and leave their last values in `edge`. */
static Status lay_spans(const Samples *samples, const Signal *signal, const Projection *projection,
                        const LateChirp *late, int m, double highest, double *edge, Span **link)
{
    highest = fmin(highest, signal->top[m]);
    for (double low = m * samples->handover.omega; low < highest;) {
        const double stationary = stationary_time(samples, low / m);
        const double width = span_width(samples, &signal->merger, m, low, stationary);
        if (!(width > 1e-5 * low))
            return NOT_FINITE;
        Span *span = *link = allocate(signal->track.arena, sizeof *span);
        if (!span)
            return NO_MEMORY;
        span->low = low, span->high = low = fmin(low + width, signal->top[m]);
        span->next = NULL, link = &span->next;
        const int first = set_window(samples, signal, m, span->low, stationary);
        fit_span(samples, signal, projection, late, m, first, edge, span);
        if (!isfinite(span->powers[0][0]))
            return NOT_FINITE;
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

/* Add some `parts` of a span at `count` frequencies, to the sums from `first`. */
static void add_span(const Span *span, int parts, const double *f, double to_angular, int count,
                     Sums sum, int first)
{
    const double middle = (span->low + span->high) / 2, scale = 2 / (span->high - span->low);
    const double *keep = without_surplus(count);
    for (int k = 0; k < parts; k += 2) {
        EACH_SAMPLE(i, count) {
            const double z = (f[i] * to_angular - middle) * scale * keep[i];
            sum[k][first + i] += horner(span->powers[k], NODES, z) * keep[i];
            sum[k + 1][first + i] += horner(span->powers[k + 1], NODES, z) * keep[i];
        }
    }
}
