/* Elementary functions without branches or calls, so that a loop over them vectorises. */
#pragma once

#include "kernels.h"

#define LOG_2 0.69314718055994530942
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Hints for the loop that follows. INDEPENDENT promises that no pass reads what another writes. */
#ifdef __clang__ /* which vectorises less if it is told to unroll */
#define INDEPENDENT PRAGMA(clang loop vectorize(assume_safety))
#define UNROLL(count)
#else
#define INDEPENDENT PRAGMA(GCC ivdep)
#define UNROLL(count) PRAGMA(GCC unroll count)
#endif
/* A call would keep its loop from vectorising. */
#define INLINE static inline __attribute__((always_inline))
/* A hot loop needs all of the processor's registers, and in a long caller would get only some. */
#define APART static __attribute__((noinline))

INLINE double horner(const double *coefficients, int count, double x)
{
    double sum = coefficients[count - 1];
    UNROLL(16)
    for (int k = count - 2; k >= 0; k--)
        sum = sum * x + coefficients[k];
    return sum;
}

/* Unlike fmin and fmax, these are no calls. They return b if either is not a number. */
INLINE double lesser(double a, double b)
{
    return a < b ? a : b;
}

INLINE double greater(double a, double b)
{
    return a > b ? a : b;
}

INLINE double clamp(double x, double low, double high)
{
    return greater(low, lesser(high, x));
}

INLINE uint64_t bits_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

INLINE double from_bits(uint64_t bits)
{
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* The cosine and sine of 2 pi turns, to 1e-14, from those of half the angle. Counting in turns makes
   the reduction exact, however long the inspiral. */
INLINE void cos_sin(double turns, double *cosine, double *sine)
{
    /* sqrt(2) sin(pi x) / x and sqrt(2) cos(pi x), in x^2, through 8 Chebyshev nodes on [0, 1/4]. */
    static const double odd[] = {4.442882938158366,     -7.308249499995179,   3.606476571448815,
                                 -0.8474880241137543,   0.11617181591508294,  -0.010423269190210157,
                                 6.590051576402603e-04, -2.988746242341231e-05};
    static const double even[] = {1.4142135623730923,     -6.978864199637474,  5.739885734828689,
                                  -1.888346713266065,     0.33280770963373674, -0.03649594751816322,
                                  2.7264199750186334e-03, -1.4201032558623875e-04};
    const double x = turns - nearbyint(turns);
    const double s = x * horner(odd, COUNT(odd), x * x), c = horner(even, COUNT(even), x * x);
    *sine = s * c;
    *cosine = 1 - s * s;
}

/* 1, 1/3, 1/5, ...: the series of both atanh and arctan. */
static const double ODD_RECIPROCALS[] = {1,       1. / 3,  1. / 5,  1. / 7,  1. / 9,  1. / 11,
                                         1. / 13, 1. / 15, 1. / 17, 1. / 19, 1. / 21};

/* Split off the exponent, leaving a mantissa within sqrt(2) of 1, and sum 2 atanh. */
INLINE double logarithm(double x)
{
    const uint64_t root_half = bits_of(0.70710678118654752440), one = bits_of(1);
    uint64_t shifted = bits_of(x) + (one - root_half);
    double exponent = from_bits(shifted >> 52 | bits_of(0x1p52)) - (0x1p52 + 1023);
    double mantissa = from_bits((shifted & 0xFFFFFFFFFFFFF) + root_half);
    double z = (mantissa - 1) / (mantissa + 1);
    double series = horner(ODD_RECIPROCALS, COUNT(ODD_RECIPROCALS), z * z);
    return x > 0 ? exponent * LOG_2 + 2 * z * series : NAN;
}

/* exp(x) - minus, where minus is 0 or 1, without cancellation. */
INLINE double exponential(double x, double minus)
{
    static const double series[] = {1,           1. / 2,       1. / 6,        1. / 24,
                                    1. / 120,    1. / 720,     1. / 5040,     1. / 40320,
                                    1. / 362880, 1. / 3628800, 1. / 39916800, 1. / 479001600,
                                    1. / 6227020800};
    x = clamp(x, -700, 700);
    double exponent = nearbyint(x * (1 / LOG_2)), r = x - exponent * LOG_2;
    double scale = from_bits(bits_of(exponent + (0x1p52 + 1023)) << 52);
    return scale * r * horner(series, COUNT(series), r) + (scale - minus);
}

/* Turn by a multiple of pi / 8 to within pi / 16 of zero, then sum the series. */
INLINE double arctangent(double x)
{
    static const double edges[] = {0.19891236737965800691, 0.66817863791929891999,
                                   1.49660576266548901760, 5.02733949212584810451};
    static const double tangents[] = {0.41421356237309504880, 1, 2.41421356237309504880, 0x1p60};
    const double size = fabs(x);
    double angle = 0, tangent = 0;
    UNROLL(4)
    for (int k = 0; k < COUNT(edges); k++) {
        angle = size > edges[k] ? (k + 1) * (PI / 8) : angle;
        tangent = size > edges[k] ? tangents[k] : tangent;
    }
    const double z = (size - tangent) / (1 + size * tangent);
    return copysign(angle + z * horner(ODD_RECIPROCALS, COUNT(ODD_RECIPROCALS), -z * z), x);
}
