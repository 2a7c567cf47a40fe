/* Chebyshev series of NODES terms on [-1, 1], sampled at the extrema, in rising order. */
#pragma once

#include "machine.h"

/* T_k at NODES points, or any other matrix that `combine` applies. */
typedef struct {
    _Alignas(64) double row[NODES][NODES];
} Basis;

enum { AMPLITUDE_TERMS = 6, AMPLITUDE_ROOM = 8 }; /* of the low polynomials, and a whole vector */

static double NODE[NODES];
static _Alignas(64) double VALUES_TO_AMPLITUDE[NODES][AMPLITUDE_ROOM]; /* to_powers in one step */
static Basis VALUES_TO_SERIES, SERIES_TO_VALUES, SERIES_TO_POWERS;

static inline void basis_at(const double *x, Basis *t)
{
    EACH_NODE(j) t->row[0][j] = 1, t->row[1][j] = x[j];
    EACH_NODE(j) {
        UNROLL(16)
        for (int k = 2; k < NODES; k++) /* by halves, so that few products wait for others */
            t->row[k][j] = 2 * t->row[k / 2][j] * t->row[k - k / 2][j] - t->row[k % 2][j];
    }
}

/* The sum of the first `count` rows, each times its coefficient. */
INLINE void combine(const Basis *basis, const double *coefficients, int count,
                           double *restrict sum)
{
    EACH_NODE(j) {
        double halves[2] = {0};
        UNROLL(16)
        for (int k = count - 1; k >= 0; k--)
            halves[k % 2] += coefficients[k] * basis->row[k][j];
        sum[j] = halves[0] + halves[1];
    }
}

static inline void to_series(const double *values, double *series)
{
    combine(&VALUES_TO_SERIES, values, NODES, series);
}

/* The near-best polynomial of `count` terms through values at the nodes, in plain powers. */
INLINE void to_powers(const double *values, int count, double *powers)
{
    double series[NODES], all[NODES];
    to_series(values, series);
    combine(&SERIES_TO_POWERS, series, count, all);
    memcpy(powers, all, count * sizeof *all);
}

/* T_k and dT_k/dx at one point, whose products with a series are its value and its slope. */
static inline void basis_and_slopes(double x, double *t, double *slope)
{
    t[0] = 1, t[1] = x, slope[0] = 0, slope[1] = 1;
    for (int k = 2; k < NODES; k++) {
        t[k] = 2 * x * t[k - 1] - t[k - 2];
        slope[k] = 2 * (t[k - 1] + x * slope[k - 1]) - slope[k - 2];
    }
}

static inline double dot(const double *series, const double *t)
{
    double sum = 0;
    for (int k = NODES - 1; k >= 0; k--)
        sum += series[k] * t[k];
    return sum;
}

static inline void derivative(const double *series, double *slope)
{
    slope[NODES - 1] = 0;
    for (int k = NODES - 1; k > 0; k--)
        slope[k - 1] = (k + 1 < NODES ? slope[k + 1] : 0) + 2 * k * series[k];
    slope[0] /= 2;
}

/* The integral of a series that equals `at_end` at x = 1. */
static inline void antiderivative(const double *series, double at_end, double *integral)
{
    double sum = 0;
    for (int k = NODES - 1; k > 0; k--) {
        double below = k == 1 ? 2 * series[0] : series[k - 1];
        integral[k] = (below - (k + 1 < NODES ? series[k + 1] : 0)) / (2 * k);
        sum += integral[k];
    }
    integral[0] = at_end - sum;
}

static void initialise_chebyshev(void)
{
    const int n = NODES - 1;
    for (int j = 0; j <= n; j++) {
        NODE[j] = -cos(PI * j / n);
        for (int k = 0; k <= n; k++) {
            double t = cos(PI * (k * (n - j) % (2 * n)) / n);
            SERIES_TO_VALUES.row[k][j] = t;
            VALUES_TO_SERIES.row[j][k] = t * (j % n ? 2. : 1.) * (k % n ? 1. : .5) / n;
        }
    }
    double(*powers)[NODES] = SERIES_TO_POWERS.row;
    powers[0][0] = powers[1][1] = 1;
    for (int k = 2; k <= n; k++)
        for (int j = 0; j <= k; j++)
            powers[k][j] = (j ? 2 * powers[k - 1][j - 1] : 0) - powers[k - 2][j];
    for (int j = 0; j <= n; j++) {
        double unit[NODES] = {0};
        unit[j] = 1;
        to_powers(unit, AMPLITUDE_TERMS, VALUES_TO_AMPLITUDE[j]);
    }
}
