/* The processor's own vectors, for the few loops whose sums must stay in its registers. The compiler
   vectorises all the others. */
#pragma once

#include "elementary.h"

#ifndef LANES /* the doubles in a vector */
#define LANES 2
#endif

typedef double Vector __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

enum { WIDE = 8 }; /* the doubles in the widest vector of any instruction set */
enum { NODE_VECTORS = NODES / LANES, WIDE_VECTORS = WIDE / LANES };
enum { BUSY = 8 }; /* sums that keep the multipliers busy, and leave registers for their terms */

/* Vector v of a row of doubles. */
#define AT(row, v) (((Vector *)(row))[v])
/* A loop of a known length, which every compiler is to write out. */
#define EACH(k, count) PRAGMA(GCC unroll 16) for (int k = 0; k < (count); k++)
/* The same, four passes at a time. With more, GCC would load a factor anew for each product. */
#define EACH_BY_FOURS(k, count)                                           \
    PRAGMA(GCC unroll 1) for (int four_ = 0; four_ < (count); four_ += 4) \
        PRAGMA(GCC unroll 4) for (int k = four_; k < four_ + 4; k++)

/* A vector with x in every lane. */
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

/* The product of some `rows` of NODES numbers with a matrix of NODES rows and some `columns`. */
INLINE void multiply(const double (*left)[NODES], int rows, const double *matrix, int columns,
                     double *restrict product)
{
    const int vectors = columns / LANES, together = rows * vectors < BUSY ? rows : BUSY / vectors;
    for (int first = 0; first < rows; first += together) {
        Vector sums[BUSY] = {0};
        EACH_BY_FOURS(k, NODES) EACH(r, together) EACH(v, vectors)
            sums[r * vectors + v] += left[first + r][k] * AT(matrix + k * columns, v);
        EACH(v, together * vectors) AT(product + first * columns, v) = sums[v];
    }
}

/* Two polynomials of NODES terms, at NODES points. */
APART void horner_at_nodes(const double *first, const double *second, const double *x,
                           double (*restrict values)[NODES])
{
    const double *both[] = {first, second};
    Vector sums[2][NODE_VECTORS];
    EACH(which, 2) EACH(v, NODE_VECTORS) sums[which][v] = spread(both[which][NODES - 1]);
    EACH(back, NODES - 1) EACH(which, 2) EACH(v, NODE_VECTORS)
        sums[which][v] = sums[which][v] * AT(x, v) + both[which][NODES - 2 - back];
    EACH(which, 2) EACH(v, NODE_VECTORS) AT(values[which], v) = sums[which][v];
}

/* Two polynomials at WIDE points. The even and odd powers are summed side by side, which halves the
   wait for each product. */
INLINE void horner_wide(const double *first, const double *second, int count, const double *x,
                        Vector (*restrict values)[WIDE_VECTORS])
{
    const double *both[] = {first, second};
    Vector sums[2][2][WIDE_VECTORS], square[WIDE_VECTORS];
    EACH(v, WIDE_VECTORS) square[v] = AT(x, v) * AT(x, v);
    EACH(back, count) EACH(which, 2) EACH(v, WIDE_VECTORS) {
        const int k = count - 1 - back;
        if (back < 2)
            sums[which][k % 2][v] = spread(both[which][k]);
        else
            sums[which][k % 2][v] = sums[which][k % 2][v] * square[v] + both[which][k];
    }
    EACH(which, 2) EACH(v, WIDE_VECTORS)
        values[which][v] = sums[which][1][v] * AT(x, v) + sums[which][0][v];
}
