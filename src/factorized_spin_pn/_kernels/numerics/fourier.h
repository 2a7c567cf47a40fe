/* Sum a windowed signal times exp(i omega t) over even steps of time, at the NODES frequencies of a
   span. Both lie in mirrored pairs: the frequencies at middle -+ offset, and a group of samples at
   its centre -+ lag. So one product with cos(offset lag) or sin(offset lag) serves four terms. */
#pragma once

#include "chebyshev.h"

enum { GROUP = 32, LAGS = GROUP / 2, OFFSETS = NODES / 2, OFFSET_VECTORS = OFFSETS / LANES };
enum { BATCH = 8 }; /* groups that are folded before any is summed, so that no sum waits */

#define EACH_LAG(k) INDEPENDENT UNROLL(4) for (int k = 0; k < LAGS; k++)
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
    EACH(side, 2) EACH_OFFSET(j) {
        const double omega = side ? middle + offsets[j] : middle - offsets[j];
        cos_sin(omega * (time * (0.5 / PI)), &phasors->re[side][j], &phasors->im[side][j]);
    }
}

/* The lags are 1/2, 3/2, ... steps, so Chebyshev's recurrence gives each from the two before. */
INLINE void set_across(const double *offsets, double step, double (*across)[2][OFFSETS])
{
    EACH_OFFSET(j) cos_sin(offsets[j] * (step * (0.25 / PI)), &across[0][0][j], &across[0][1][j]);
    EACH(v, OFFSET_VECTORS) {
        const Vector c = AT(across[0][0], v), s = AT(across[0][1], v), twice = 2 - 4 * s * s;
        Vector before[] = {c, -s}, now[] = {c, s};
        EACH(k, LAGS - 1) EACH(part, 2) {
            const Vector next = AT(across[k + 1][part], v) = twice * now[part] - before[part];
            before[part] = now[part], now[part] = next;
        }
    }
}

/* Prepare the sums of `count` samples, which fill whole groups, from the time `first` on. */
APART void plan_fourier(Fourier *plan, double low, double high, double first, double step, int count)
{
    const double middle = (low + high) / 2, turns = middle * step * (0.5 / PI);
    double offsets[OFFSETS];
    EACH_OFFSET(j) offsets[j] = -NODE[j] * (high - low) / 2;
    set_across(offsets, step, plan->across);
    EACH_LAG(k) cos_sin(turns * (k + 0.5), &plan->along[0][k], &plan->along[1][k]);
    set_phasors(middle, offsets, GROUP * step, &plan->leap);
    set_phasors(middle, offsets, first + (LAGS - 0.5) * step, &plan->start);
    plan->groups = count / GROUP;
}

INLINE void fold_group(const Fourier *plan, const double *window, const double *x, const double *y,
                       double (*restrict folds)[LAGS])
{
    EACH_LAG(k) {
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
APART void add_group(const Fourier *plan, const double (*folds)[LAGS], Mirrored *restrict total)
{
    Vector sums[FOLDS][OFFSET_VECTORS] = {0};
    EACH_BY_FOURS(k, LAGS) EACH(part, FOLDS) EACH(v, OFFSET_VECTORS)
        sums[part][v] += folds[part][k] * AT(plan->across[k][part / 2], v);
    EACH(side, 2) EACH(v, OFFSET_VECTORS) {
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
    EACH(side, 2) fill(total.re[side], 0, OFFSETS), fill(total.im[side], 0, OFFSETS);
    for (int last = plan->groups; last > 0; last -= BATCH) {
        _Alignas(64) double folds[BATCH][FOLDS][LAGS];
        const int count = last < BATCH ? last : BATCH;
        for (int k = 0, n = (last - 1) * GROUP; k < count; k++, n -= GROUP)
            fold_group(plan, window + n, x + n, y + n, folds[k]);
        for (int k = 0; k < count; k++)
            add_group(plan, folds[k], &total);
    }
    EACH(side, 2) EACH_OFFSET(j) {
        const int node = side ? NODES - 1 - j : j;
        const double a = scale * total.re[side][j], b = scale * total.im[side][j];
        const double c = plan->start.re[side][j], s = plan->start.im[side][j];
        re[node] = a * c - b * s, im[node] = a * s + b * c;
    }
}
