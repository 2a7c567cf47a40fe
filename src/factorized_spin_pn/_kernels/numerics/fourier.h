/* Sum a windowed signal times exp(i omega t) over even steps of time, at the NODES frequencies of a
   span. Both lie in mirrored pairs: the frequencies at middle -+ offset, and a group of samples at
   its centre -+ lag. So one product with cos(offset lag) or sin(offset lag) serves four terms. */
#pragma once

#include "chebyshev.h"

enum { GROUP = 32, LAGS = GROUP / 2, OFFSETS = NODES / 2 };
enum { BATCH = 8 }; /* groups that are folded together, so that no sum waits for its own */

#define EACH_OFFSET(j) INDEPENDENT UNROLL(4) for (int j = 0; j < OFFSETS; j++)

/* Complex numbers at the frequencies below the middle, and at their mirror images above it. */
typedef struct {
    double re[2][OFFSETS], im[2][OFFSETS];
} Mirrored;

/* What the sums of all signals share, for one span and one range of samples. */
typedef struct {
    _Alignas(64) double across[LAGS][2][OFFSETS]; /* the cosine and sine of offset x lag */
    double along[2][LAGS];                        /* those of middle x lag */
    Mirrored leap;                                /* exp(i omega t) over the length of a group */
    Mirrored start;                               /* and at the centre of the first */
    int groups;
} Fourier;

/* The even and odd parts of a group, once it is turned by exp(i middle lag). */
enum { EVEN_RE, EVEN_IM, ODD_RE, ODD_IM, FOLDS };

INLINE void set_phasors(double middle, const double *offsets, double time, Mirrored *phasors)
{
    const double turns = time * (0.5 / PI);
    UNROLL(2)
    for (int side = 0; side < 2; side++)
        EACH_OFFSET(j)
            cos_sin((side ? middle + offsets[j] : middle - offsets[j]) * turns,
                    &phasors->re[side][j], &phasors->im[side][j]);
}

/* Prepare the sums of `count` samples, which fill whole groups, from the time `first` on. */
APART void plan_fourier(Fourier *plan, double low, double high, double first, double step, int count)
{
    const double middle = (low + high) / 2, turns = step * (0.5 / PI);
    double offsets[OFFSETS];
    EACH_OFFSET(j) {
        double c, s;
        offsets[j] = -NODE[j] * (high - low) / 2;
        cos_sin(offsets[j] * turns / 2, &c, &s);
        const double twice = 2 - 4 * s * s; /* the cosine of a whole step, doubled */
        plan->across[0][0][j] = c, plan->across[1][0][j] = twice * c - c;
        plan->across[0][1][j] = s, plan->across[1][1][j] = twice * s + s;
        UNROLL(16)
        for (int k = 2; k < LAGS; k++)
            for (int part = 0; part < 2; part++)
                plan->across[k][part][j] =
                    twice * plan->across[k - 1][part][j] - plan->across[k - 2][part][j];
    }
    INDEPENDENT UNROLL(4) for (int k = 0; k < LAGS; k++)
        cos_sin(middle * turns * (k + 0.5), &plan->along[0][k], &plan->along[1][k]);
    set_phasors(middle, offsets, GROUP * step, &plan->leap);
    set_phasors(middle, offsets, first + (LAGS - 0.5) * step, &plan->start);
    plan->groups = count / GROUP;
}

INLINE void fold_group(const Fourier *plan, const double *window, const double *x, const double *y,
                       double (*restrict folds)[LAGS])
{
    INDEPENDENT UNROLL(4) for (int k = 0; k < LAGS; k++) {
        const int late = LAGS + k, early = LAGS - 1 - k;
        const double c = plan->along[0][k], s = plan->along[1][k];
        const double x0 = window[early] * x[early], y0 = window[early] * y[early];
        const double x1 = window[late] * x[late], y1 = window[late] * y[late];
        const double x_sum = x1 + x0, x_rise = x1 - x0, y_sum = y1 + y0, y_rise = y1 - y0;
        folds[EVEN_RE][k] = x_sum * c - y_rise * s, folds[EVEN_IM][k] = y_sum * c + x_rise * s;
        folds[ODD_RE][k] = x_rise * c - y_sum * s, folds[ODD_IM][k] = y_rise * c + x_sum * s;
    }
}

/* One step of Horner's rule: the later groups leap, and this one is added. */
INLINE void add_group(const Fourier *plan, const double (*folds)[LAGS], Mirrored *restrict total)
{
    Vector sums[FOLDS][OFFSETS / LANES] = {0};
    EACH_BY_FOURS(k, LAGS) EACH(part, FOLDS) EACH(v, OFFSETS / LANES)
        sums[part][v] += folds[part][k] * AT(plan->across[k][part / 2], v);
    EACH(side, 2) EACH(v, OFFSETS / LANES) {
        const double sign = side ? 1 : -1;
        const Vector re = AT(total->re[side], v), im = AT(total->im[side], v);
        const Vector c = AT(plan->leap.re[side], v), s = AT(plan->leap.im[side], v);
        AT(total->re[side], v) = sums[EVEN_RE][v] - sign * sums[ODD_IM][v] + re * c - im * s;
        AT(total->im[side], v) = sums[EVEN_IM][v] + sign * sums[ODD_RE][v] + re * s + im * c;
    }
}

/* The sum for the signal x + i y, times `scale`. */
APART void sum_fourier(const Fourier *plan, const double *window, const double *x, const double *y,
                       double scale, double *re, double *im)
{
    _Alignas(64) Mirrored total;
    fill(*total.re, 0, NODES), fill(*total.im, 0, NODES);
    for (int last = plan->groups; last > 0; last -= BATCH) {
        _Alignas(64) double folds[BATCH][FOLDS][LAGS];
        const int count = last < BATCH ? last : BATCH;
        for (int k = 0, n = (last - 1) * GROUP; k < count; k++, n -= GROUP)
            fold_group(plan, window + n, x + n, y + n, folds[k]);
        for (int k = 0; k < count; k++)
            add_group(plan, folds[k], &total);
    }
    UNROLL(2)
    for (int side = 0; side < 2; side++) {
        EACH_OFFSET(j) {
            const int node = side ? NODES - 1 - j : j;
            const double a = scale * total.re[side][j], b = scale * total.im[side][j];
            const double c = plan->start.re[side][j], s = plan->start.im[side][j];
            re[node] = a * c - b * s, im[node] = a * s + b * c;
        }
    }
}
