/* Fill a search's template: h+ alone, on an even grid, in the caller's own buffer.

   The grid is fine enough for the whole duration of the signal, but the time to the merger falls as
   f^(-8/3), so nearly all of the band is heavily oversampled. In single precision we therefore
   compute the spectrum only at knots that are a stride apart, and interpolate between them. A high
   difference of the knots estimates the error. Where that is too large, as at a kink or at an edge
   of the band, every sample is computed. */
#pragma once

#include <float.h>

#include "frequency_domain.h"

enum {
    STENCIL = 6,         /* knots of the Lagrange polynomial, half of them on each side */
    REACH = STENCIL / 2, /* knots beyond each end of an interval that its error estimate reads */
    MOST_INTERVALS = BLOCK - STENCIL - 1,
    VECTOR = 8,            /* complex samples in the widest vector */
    LEAST_STRIDE = 3,      /* an interval costs as much as two or three computed samples */
    GREATEST_STRIDE = 128, /* a longer one saves little, and a kink costs more */
};

/* The greatest difference of order STENCIL, over the size of the spectrum there. The error is then
   0.005 of that where the spectrum is smooth, and at most 0.1 of it at a kink or a step. */
static const double GREATEST_DIFFERENCE = 1e-5;
/* Radians from knot to knot. Its power STENCIL is the difference, which leaves a margin of two. */
static const double KNOT_PHASE = 0.13;
/* Near the merger and in a tail the amplitude changes as fast as the phase does at this time,
   in units of the total mass, before the merger. */
static const double LEAST_DURATION = 150;

typedef struct {
    Spectrum spectrum;
    const Frequencies *grid;
    double high; /* the highest frequency at which there is a spectrum */
    bool is_single;
    void *buffer;
} Template;

/* For each interval, the complex coefficients of a polynomial in the fraction of its stride. */
typedef union {
    _Alignas(64) float parts[STENCIL][2 * BLOCK];
    uint64_t pairs[STENCIL][BLOCK];
} Polynomials;

/* The stride that suits a sample and all above it. It comes from the phase, since knots that were
   whole cycles apart would look smooth. */
static int stride_from(Template *template, size_t index)
{
    Spectrum *spectrum = &template->spectrum;
    const int m = 31 - __builtin_clz(spectrum->projection.active);
    const double step = template->grid->step * 2 * spectrum->signal->to_omega;
    const double omega = fmin((template->grid->first + index) * step / m, spectrum->handover);
    const int band = spectrum->band[m] = find_band(&spectrum->chirp, omega, spectrum->band[m]);
    const double duration = fmax(-chirp_time(&spectrum->chirp, band, omega), LEAST_DURATION);
    return (int)fmin(KNOT_PHASE / (duration * step), GREATEST_STRIDE);
}

/* h+ at a block of frequencies. */
static inline void compute_block(Template *template, const Block *block, Sums sum)
{
    clear_sums(sum, 2, block->count);
    EACH_HARMONIC(m, template->spectrum.projection.active)
        add_harmonic(&template->spectrum, m, block, sum);
}

/* Compute every sample from `first` to before `last`. */
static void compute_samples(Template *template, size_t first, size_t last)
{
    Frequencies grid = *template->grid;
    _Alignas(64) Sums sum;
    Block block = {0};
    for (grid.count = last; first < last; first += BLOCK) {
        read_block(&grid, first, template->high, &block);
        compute_block(template, &block, sum);
        if (template->is_single) {
            float *restrict out = (float *)template->buffer + 2 * first;
            for (int i = 0; i < block.count; i++)
                out[2 * i] = (float)sum[0][i], out[2 * i + 1] = (float)sum[1][i];
        } else {
            double *restrict out = (double *)template->buffer + 2 * first;
            for (int i = 0; i < block.count; i++)
                out[2 * i] = sum[0][i], out[2 * i + 1] = sum[1][i];
        }
    }
}

/* The knots of some intervals that start at a sample, and REACH more on each side. One outside the
   band is zero, so the intervals beside it count as rough. */
static void compute_knots(Template *template, size_t first, int stride, int intervals, Sums knots)
{
    const double start = template->grid->first + (double)first, step = template->grid->step;
    const double low = template->grid->low, high = template->high;
    Block block = {.count = intervals + 1 + 2 * REACH};
    EACH_SAMPLE(i, block.count) {
        const double f = (start + (i - REACH) * stride) * step;
        block.f[i] = f < low || f > high ? 0 : f;
    }
    block.rising = block.f[block.count - 1] > 0;
    compute_block(template, &block, knots);
}

/* For each of `count` knots from the one at REACH, whether the spectrum is smooth about it. One that
   overflows single precision is not, since interpolation would make NaN of it. */
static void find_smooth(Sums knots, int count, int64_t *is_smooth)
{
    INDEPENDENT for (int i = 0; i < count; i++) {
        double re = 0, im = 0, binomial = 1;
        UNROLL(16)
        for (int n = 0; n <= STENCIL; n++) {
            re += binomial * knots[0][i + n], im += binomial * knots[1][i + n];
            binomial *= (double)(n - STENCIL) / (n + 1);
        }
        const double size = fabs(knots[0][i + REACH]) + fabs(knots[1][i + REACH]);
        is_smooth[i] = (fabs(re) + fabs(im) <= GREATEST_DIFFERENCE * size) & (size < FLT_MAX / 4);
    }
}

/* The Lagrange polynomials of `count` intervals. */
static void fit_intervals(Sums knots, int count, Polynomials *restrict polynomials)
{
    /* The coefficient of each power from the first, times 120, in the knots at -2, -1, 1, 2 and 3
       less the one at 0. These small differences keep the rounding small. */
    static const float lagrange[STENCIL - 1][STENCIL - 1] = {
        {6, -60, 120, -30, 4}, {-5, 80, 80, -5, 0}, {-5, -5, -70, 35, -5},
        {5, -20, -20, 5, 0},   {-1, 5, 10, -5, 1},
    };
    _Alignas(64) float single[2 * (BLOCK + 16)];
    EACH_SAMPLE(i, count + STENCIL)
        single[2 * i] = (float)knots[0][i], single[2 * i + 1] = (float)knots[1][i];
    INDEPENDENT for (int i = 0; i < 2 * count; i++) {
        const float *knot = single + 2 * REACH + i, own = polynomials->parts[0][i] = knot[0];
        const float rises[] = {knot[-4] - own, knot[-2] - own, knot[2] - own, knot[4] - own,
                               knot[6] - own};
        UNROLL(8)
        for (int power = 1; power < STENCIL; power++) {
            float sum = 0;
            UNROLL(8)
            for (int n = 0; n < STENCIL - 1; n++)
                sum += lagrange[power - 1][n] / 120 * rises[n];
            polynomials->parts[power][i] = sum;
        }
    }
}

/* Evaluate one interval's polynomial at `fractions`, which lists each of them twice. It writes whole
   vectors, so the samples that follow must be filled afterwards. */
INLINE void interpolate_interval(const Polynomials *polynomials, int interval,
                                 const float *fractions, int stride, float *restrict out)
{
    _Alignas(64) float tiled[STENCIL][2 * VECTOR]; /* each becomes a register */
    UNROLL(8)
    for (int power = 0; power < STENCIL; power++) {
        uint64_t pairs[VECTOR];
        for (int j = 0; j < VECTOR; j++)
            pairs[j] = polynomials->pairs[power][interval];
        memcpy(tiled[power], pairs, sizeof pairs);
    }
    for (int i = 0; i < 2 * stride; i += 2 * VECTOR) {
        INDEPENDENT UNROLL(1) for (int j = 0; j < 2 * VECTOR; j++) {
            float sum = tiled[STENCIL - 1][j];
            UNROLL(8)
            for (int power = STENCIL - 2; power >= 0; power--)
                sum = sum * fractions[i + j] + tiled[power][j];
            out[i + j] = sum;
        }
    }
}

/* Fill some intervals that start at sample `first`. */
static void fill_intervals(Template *template, size_t first, int stride, int intervals)
{
    _Alignas(64) Sums knots;
    _Alignas(64) int64_t is_smooth[BLOCK];
    _Alignas(64) float fractions[2 * GREATEST_STRIDE];
    Polynomials polynomials;
    compute_knots(template, first, stride, intervals, knots);
    find_smooth(knots, intervals + 1, is_smooth);
    fit_intervals(knots, intervals, &polynomials);
    EACH_SAMPLE(i, stride) fractions[2 * i] = fractions[2 * i + 1] = (float)i / stride;

    float *out = (float *)template->buffer + 2 * first;
    for (int i = 0; i < intervals;) {
        for (; i < intervals && is_smooth[i] && is_smooth[i + 1]; i++)
            interpolate_interval(&polynomials, i, fractions, stride, out + 2 * i * stride);
        const int rough = i;
        while (i < intervals && !(is_smooth[i] && is_smooth[i + 1]))
            i++;
        if (i > rough)
            compute_samples(template, first + rough * stride, first + i * stride);
    }
}

/* The buffer holds complex floats if it `is_single`, or else complex doubles. It stays as it is if
   there is nothing in band. */
static Status fill_template(Signal *signal, const Frequencies *grid, Watch *watch, bool is_single,
                            void *buffer)
{
    Template template = {.spectrum.signal = signal, .grid = grid, .is_single = is_single,
                         .buffer = buffer};
    Projection *projection = &template.spectrum.projection;
    TRY(top_of_band(signal, grid, &template.high));
    TRY(project(signal, POLARIZATIONS, signal->source.seconds, projection));
    if (!projection->active)
        return NOTHING_IN_BAND;
    projection->parts = 2;
    TRY(prepare(&template.spectrum, grid->low, template.high));

    for (size_t first = 0, count; first < grid->count; first += count) {
        const size_t left = grid->count - first;
        const int stride = is_single ? stride_from(&template, first) : 0;
        if (stride >= LEAST_STRIDE && left >= (size_t)stride + VECTOR) {
            const size_t room = (left - VECTOR) / stride;
            const int intervals = room < MOST_INTERVALS ? (int)room : MOST_INTERVALS;
            fill_intervals(&template, first, stride, intervals);
            count = intervals * stride;
        } else {
            count = left < 4 * BLOCK ? left : 4 * BLOCK;
            compute_samples(&template, first, first + count);
        }
        TRY(keep_watch(watch, count));
    }
    return DONE;
}
