/* Chebyshev series of NODES terms on [-1, 1], sampled at the extrema, in rising order. */
#pragma once

#include "machine.h"

/* A matrix that `combine` applies. */
typedef struct {
    _Alignas(64) double row[NODES][NODES];
} Basis;

/* The terms of two kinds of low polynomial. Each has the room of a whole vector. */
enum { AMPLITUDE_TERMS = 6, ENVELOPE_TERMS = 8, LOW_ROOM = 8 };

/* `to_powers` in one step, which only a low polynomial survives without loss of digits. */
typedef struct {
    _Alignas(64) double row[NODES][LOW_ROOM];
} LowFit;

static double NODE[NODES];
static LowFit VALUES_TO_AMPLITUDE, VALUES_TO_ENVELOPE;
static Basis VALUES_TO_SERIES, SERIES_TO_VALUES, SERIES_TO_POWERS;

/* The sum of the rows, each times its coefficient. */
INLINE void combine(const Basis *basis, const double *coefficients, double *restrict sum)
{
    EACH_NODE(j) {
        double halves[2] = {0};
        UNROLL(16)
        for (int k = NODES - 1; k >= 0; k--)
            halves[k % 2] += coefficients[k] * basis->row[k][j];
        sum[j] = halves[0] + halves[1];
    }
}

APART void to_series(const double *values, double *restrict series)
{
    combine(&VALUES_TO_SERIES, values, series);
}

/* The first `count` terms of a series, in plain powers. T_k has none above the kth. */
INLINE void series_to_powers(const double *series, int count, double *powers)
{
    Vector sums[NODE_VECTORS] = {0};
    EACH(back, count) {
        const int k = count - 1 - back;
        EACH(v, k / LANES + 1) sums[v] += series[k] * AT(SERIES_TO_POWERS.row[k], v);
    }
    EACH(v, NODE_VECTORS) AT(powers, v) = sums[v];
}

/* The near-best polynomials of `count` terms through two rows of values at the nodes. */
INLINE void to_powers(const double (*values)[NODES], int count, double (*restrict powers)[NODES])
{
    _Alignas(64) double series[2][NODES];
    multiply(values, 2, *VALUES_TO_SERIES.row, NODES, *series);
    EACH(row, 2) series_to_powers(series[row], count, powers[row]);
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
        double low[NODES];
        series_to_powers(VALUES_TO_SERIES.row[j], AMPLITUDE_TERMS, low);
        copy(VALUES_TO_AMPLITUDE.row[j], low, LOW_ROOM);
        series_to_powers(VALUES_TO_SERIES.row[j], ENVELOPE_TERMS, low);
        copy(VALUES_TO_ENVELOPE.row[j], low, LOW_ROOM);
    }
}
