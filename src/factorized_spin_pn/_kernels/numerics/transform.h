/* The spectrum of the last cycles and the ringdown, where stationary phase fails. It is the Fourier
   integral of the very modes that the time series holds, so the two domains are one waveform.

   Each harmonic's frequencies are cut into spans on which one polynomial holds its spectrum. The
   integral is taken at the nodes of a span by the trapezoidal rule, which is exact for a signal
   that is sampled fast enough, under the window of the span's lowest frequency. */
#pragma once

#include "late_chirp.h"
#include "window.h"

/* These times and frequencies are a BBH's. An ending at a lower frequency has a TIME_SCALE. */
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
    const double ending = greater(fabs(samples->ringing), fixed(&merger->machine, FADE_TIME));
    const double wait = greater(-stationary, ending);
    double width = SPAN_TURN / (wait + MERGER_WIDTH * fixed(&merger->machine, TIME_SCALE));
    for (int high_l = 0; high_l < 2; high_l++) {
        const double offset = low - of_harmonic(merger, m, high_l ? HIGH_L_OMEGA : LOW_L_OMEGA);
        const double damping = of_harmonic(merger, m, high_l ? HIGH_L_DAMPING : LOW_L_DAMPING);
        /* A span stops short of a sharp resonance, and may be wider once it has passed. */
        const double distance = sqrt(offset * offset + damping * damping);
        width = lesser(width, SPAN_TO_POLE * (distance + damping + greater(offset, 0)));
    }
    return width;
}

/* Fit one span, whose window starts at sample `first`. It starts from the four parts in `edge`, and
   leaves its last values there: that spreads out the small step between two windows, or between
   stationary phase and the first. */
APART void fit_span(const Samples *samples, const Signal *signal, const Projection *projection,
                    const LateChirp *late, int m, int first, double *edge, Span *span)
{
    const Recipe *recipe = signal->recipe;
    _Alignas(64) double omega[NODES], re[NODES], im[NODES], parts[4][NODES];
    EACH(part, 4) fill(parts[part], 0, NODES);
    EACH_NODE(j) omega[j] = span->low + (NODE[j] + 1) / 2 * (span->high - span->low);
    const Times *times = &grid_of(samples, m)->times;
    const double start = (first - (double)times->before) * times->step;
    Fourier plan;
    plan_fourier(&plan, span->low, span->high, start, times->step, (int)times->count - first);
    for (int k = 0; k < recipe->mode_count; k++) {
        if (recipe->m[k] != m)
            continue;
        const double *x = samples->modes[k][0] + first, *y = samples->modes[k][1] + first;
        sum_fourier(&plan, samples->window + first, x, y, times->step / 2, re, im);
        add_weighted(projection->weights[k], re, im, parts);
        if (k == 0) /* (2, 2) is the only mode so far */
            mix_late_chirp(late, omega, parts);
    }
    for (int part = 0; part < projection->parts; part++) {
        const double sign = part % 2 ? -1 : 1; /* the spectrum is the conjugate of those sums */
        const double gap = edge[part] - sign * parts[part][0];
        EACH_NODE(j) {
            const double fall = (1 - NODE[j]) * (1 - NODE[j]) / 4;
            parts[part][j] = sign * parts[part][j] + gap * (fall * fall);
        }
        edge[part] = parts[part][NODES - 1];
    }
    for (int part = 0; part < projection->parts; part += 2)
        to_powers(parts + part, NODES, span->powers + part);
}

/* Lay the spans of harmonic m from the handover until they pass `highest` or reach its top.
   They are chained from `link`, and leave their last values in `edge`. */
static Status lay_spans(const Samples *samples, const Signal *signal, const Projection *projection,
                        const LateChirp *late, int m, double highest, double *edge, Span **link)
{
    Window window = {0};
    highest = lesser(highest, signal->top[m]);
    for (double low = m * samples->handover.omega; low < highest;) {
        const double stationary = stationary_time(samples, low / m);
        const double width = span_width(samples, &signal->merger, m, low, stationary);
        if (!(width > 1e-5 * low))
            return NOT_FINITE;
        Span *span = *link = allocate(signal->track.arena, sizeof *span);
        if (!span)
            return NO_MEMORY;
        span->low = low, span->high = low = lesser(low + width, signal->top[m]);
        span->next = NULL, link = &span->next;
        move_window(&window, samples, signal, m, span->low, stationary);
        fit_span(samples, signal, projection, late, m, window.first, edge, span);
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
APART void add_span(const Span *span, int parts, const double *f, double to_angular, int count,
                    Sums sum, int first)
{
    const double middle = (span->low + span->high) / 2, scale = 2 / (span->high - span->low);
    EACH_WIDE(i, count) {
        const double *keep = without_surplus(count) + i;
        double z[WIDE];
        EACH(v, WIDE_VECTORS) AT(z, v) = (AT(f + i, v) * to_angular - middle) * scale * AT(keep, v);
        for (int k = 0; k < parts; k += 2) {
            Vector values[2][WIDE_VECTORS];
            horner_wide(span->powers[k], span->powers[k + 1], NODES, z, values);
            EACH(part, 2) EACH(v, WIDE_VECTORS)
                AT(sum[k + part] + first + i, v) += values[part][v] * AT(keep, v);
        }
    }
}
