/* The processor's own vectors, for the few loops whose sums must stay in its registers. The compiler
   vectorises all the others. */
#pragma once

#include "elementary.h"

#ifndef LANES
#define LANES 2
#endif

typedef double Vector __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

enum { WIDE = 8 }; /* doubles in the widest vector */
enum { NODE_VECTORS = NODES / LANES, WIDE_VECTORS = WIDE / LANES };
enum { SUMS = 8 }; /* vectors that keep the multipliers busy, and leave registers for their terms */

/* Vector v of a row of doubles. */
#define AT(row, v) (((Vector *)(row))[v])
/* A loop of a known length, which every compiler is to write out. */
#define EACH(k, count) PRAGMA(GCC unroll 16) for (int k = 0; k < (count); k++)
/* The same, four passes at a time. In more, GCC would load a factor again for each product. */
#define EACH_BY_FOURS(k, count)                                          \
    PRAGMA(GCC unroll 1) for (int four_ = 0; four_ < (count); four_ += 4) \
        PRAGMA(GCC unroll 4) for (int k = four_; k < four_ + 4; k++)

INLINE Vector spread(double x)
{
    return x - (Vector){0};
}

/* For a known size, memcpy would move half vectors, and memset would be slow to start. */
INLINE void copy(double *to, const double *from, int count)
{
    EACH(v, count / LANES) AT(to, v) = AT(from, v);
}

INLINE void fill(double *row, double value, int count)
{
    EACH(v, count / LANES) AT(row, v) = spread(value);
}

/* The product of `rows` rows of NODES numbers with a matrix of NODES rows and some `columns`. */
INLINE void multiply(const double (*left)[NODES], int rows, const double *matrix, int columns,
                     double *restrict product)
{
    const int vectors = columns / LANES, together = rows * vectors < SUMS ? rows : SUMS / vectors;
    for (int first = 0; first < rows; first += together) {
        Vector sums[SUMS] = {0};
        EACH_BY_FOURS(back, NODES) EACH(r, together) EACH(v, vectors) {
            const int k = NODES - 1 - back; /* the small terms of a series come first */
            sums[r * vectors + v] += left[first + r][k] * AT(matrix + k * columns, v);
        }
        EACH(v, together * vectors) AT(product + first * columns, v) = sums[v];
    }
}

/* WIDE complex numbers. Their vectors share the reading of each coefficient of a polynomial. */
typedef struct {
    Vector re[WIDE_VECTORS], im[WIDE_VECTORS];
} Wide;

/* As `horner`, for an even count of complex coefficients. */
INLINE Wide wide_horner(const double *re, const double *im, int count, const double *arguments)
{
    Wide sums[2];
    Vector x[WIDE_VECTORS];
    EACH(v, WIDE_VECTORS) x[v] = AT(arguments, v);
    EACH(k, 2) EACH(v, WIDE_VECTORS)
        sums[k].re[v] = spread(re[count - 2 + k]), sums[k].im[v] = spread(im[count - 2 + k]);
    EACH(back, count - 2) EACH(v, WIDE_VECTORS) {
        const int k = count - 3 - back;
        sums[k % 2].re[v] = sums[k % 2].re[v] * (x[v] * x[v]) + re[k];
        sums[k % 2].im[v] = sums[k % 2].im[v] * (x[v] * x[v]) + im[k];
    }
    EACH(v, WIDE_VECTORS)
        sums[0].re[v] += sums[1].re[v] * x[v], sums[0].im[v] += sums[1].im[v] * x[v];
    return sums[0];
}
