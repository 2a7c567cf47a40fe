/* Fill a spectrum by stationary phase. Harmonic m, P exp(-i m phi), gives at m Omega
       conj(P) sqrt(pi / (2 m) dt/dOmega) exp(i m (phi - Omega t) + i pi / 4),
   so every harmonic shares the pieces, which are ranges of Omega. */
#pragma once

#include "pieces.h"

static const double OMEGA_RATIO = 1.25; /* of the frequencies at the two ends of a piece */

typedef struct {
    double low, high;
    int panel_index;
    unsigned fitted; /* bit m: the amplitudes of that harmonic; bit 0: the phase */
    Basis basis;
    double factor[NODES];
    Piece piece;
} Band;

/* The pieces in falling order. Each is fitted when a frequency first needs it. */
typedef struct {
    const Track *track;
    int count;
    Band *bands;
    Harmonics *sums; /* for each panel */
} Spectrum;

static inline int bands_in(const Panel *panel)
{
    return piece_count(panel->omega_at[0], panel->omega_at[NODES - 1], OMEGA_RATIO);
}

static inline bool start_spectrum(Spectrum *spectrum, const Track *track, const Projection *projection)
{
    int total = 0;
    for (int index = 0; index < track->panel_count; index++)
        total += bands_in(track->panels[index]);
    *spectrum = (Spectrum){.track = track, .count = total};
    spectrum->bands = aligned_alloc(64, total * sizeof(Band) + track->panel_count * sizeof(Harmonics));
    if (!spectrum->bands)
        return false;
    spectrum->sums = (Harmonics *)(spectrum->bands + total);

    Band *band = spectrum->bands;
    double edge = track->panels[0]->omega_at[NODES - 1];
    for (int index = 0; index < track->panel_count; index++) {
        const Panel *panel = track->panels[index];
        sum_harmonics(track, panel, projection, 1. / 8, &spectrum->sums[index]);
        int count = bands_in(panel);
        double ratio = pow(panel->omega_at[0] / edge, 1. / count);
        for (int k = 0; k < count; k++, band++) {
            band->high = edge, band->low = edge *= ratio;
            band->panel_index = index, band->fitted = 0;
        }
    }
    return true;
}

/* The band with low < omega <= high, or the lowest. */
static inline Band *find_band(const Spectrum *spectrum, double omega)
{
    int first = 0, last = spectrum->count - 1;
    while (first < last) {
        int middle = (first + last) / 2;
        if (spectrum->bands[middle].low < omega)
            last = middle;
        else
            first = middle + 1;
    }
    return &spectrum->bands[first];
}

/* dt/dOmega can vanish at the end, so in the last panel its root is taken sample by sample. */
static inline void fit_band(const Spectrum *spectrum, Band *band, int m)
{
    const Panel *panel = spectrum->track->panels[band->panel_index];
    if (!band->fitted) {
        double omega[NODES], time[NODES], phase[NODES], rate[NODES], slope[NODES];
        span_piece(&band->piece, band->low, band->high, omega);
        locate(panel, false, omega, &band->basis);
        combine(&band->basis, panel->time, NODES, time);
        combine(&band->basis, panel->phase, NODES, phase);
        combine(&band->basis, panel->time_slope, NODES, rate);
        combine(&band->basis, panel->omega_slope, NODES, slope);
        EACH_NODE(j) {
            phase[j] = (phase[j] - omega[j] * time[j]) * (0.5 / PI);
            rate[j] /= slope[j];
            band->factor[j] = band->panel_index ? sqrt(rate[j]) : 1;
        }
        to_powers(phase, PHASE_TERMS, band->piece.phase);
        to_powers(rate, PHASE_TERMS, band->piece.extra);
    }
    double factor[NODES];
    EACH_NODE(j) factor[j] = band->factor[j] * sqrt(PI / (2 * m));
    fit_amplitudes(&band->piece, m, &spectrum->sums[band->panel_index], &band->basis, factor);
    band->fitted |= 1 | 1u << m;
}

/* Add harmonic m at `count` frequencies of one band. The sums have room for a surplus. */
static inline void add_run(const Band *band, int m, const double *frequency, double to_omega,
                           int count, double (*sum)[BLOCK + 8], int first)
{
    const Piece *piece = &band->piece;
    _Alignas(64) double z[BLOCK], c[BLOCK], s[BLOCK];
    EACH_SAMPLE(i, count) {
        z[i] = (frequency[i] * to_omega - piece->middle) * piece->scale;
        s[i] = m * horner(piece->phase, PHASE_TERMS, z[i]);
    }
    EACH_SAMPLE(i, count) cos_sin(s[i], &c[i], &s[i]);
    if (band->panel_index == 0) {
        EACH_SAMPLE(i, count) {
            double rate = horner(piece->extra, PHASE_TERMS, z[i]), root = sqrt(rate > 0 ? rate : 0);
            c[i] *= root, s[i] *= root;
        }
    }
    for (int i = count; i % 8; i++)
        z[i] = c[i] = s[i] = 0;
    for (int k = 0; k < 4; k += 2) {
        EACH_SAMPLE(i, count) {
            double re = horner(piece->amplitude[m][k], AMPLITUDE_TERMS, z[i]);
            double im = horner(piece->amplitude[m][k + 1], AMPLITUDE_TERMS, z[i]);
            sum[k][first + i] = sum[k][first + i] + re * c[i] + im * s[i];
            sum[k + 1][first + i] = sum[k + 1][first + i] + re * s[i] - im * c[i];
        }
    }
}

/* Add harmonic m to a block, in runs of frequencies that share a band. */
static inline void add_harmonic(const Spectrum *spectrum, int m, const double *frequency,
                                double to_omega, bool rising, int count, double (*sum)[BLOCK + 8])
{
    for (int first = 0, last; first < count; first = last) {
        double omega = frequency[first] * to_omega;
        last = first + 1;
        if (omega > spectrum->bands[0].high && rising)
            break;
        if (omega > spectrum->bands[0].high || !(omega > 0))
            continue;
        Band *band = find_band(spectrum, omega);
        if (rising && frequency[count - 1] * to_omega <= band->high)
            last = count;
        while (last < count && (omega = frequency[last] * to_omega) > band->low && omega <= band->high)
            last++;
        if (!(band->fitted >> m & 1))
            fit_band(spectrum, band, m);
        add_run(band, m, frequency + first, to_omega, last - first, sum, first);
    }
}

/* `plus` and `cross` hold `count` complex numbers each. */
static inline Status fill_spectrum(const Track *track, const Projection *projection,
                                   const Frequencies *frequencies, size_t count, double *plus,
                                   double *cross)
{
    Spectrum spectrum;
    if (!start_spectrum(&spectrum, track, projection))
        return NO_MEMORY;
    const unsigned active = active_harmonics(track, projection);
    _Alignas(64) double frequency[BLOCK + 8] = {0}, sum[4][BLOCK + 8];
    for (size_t first = 0; first < count; first += BLOCK) {
        int size = count - first < BLOCK ? (int)(count - first) : BLOCK;
        int64_t falls = 0;
        if (frequencies->given) {
            const double *given = frequencies->given + first;
            const double low = frequencies->low, high = frequencies->high;
            for (int i = 0; i < size; i++)
                frequency[i] = given[i] < low || given[i] > high ? 0 : given[i];
            for (int i = 1; i < size; i++)
                falls += frequency[i] < frequency[i - 1];
        } else {
            double start = frequencies->first + (double)first, step = frequencies->step;
            EACH_SAMPLE(i, size) frequency[i] = (start + i) * step;
        }
        for (int k = 0; k < 4; k++)
            EACH_SAMPLE(i, size + 8) sum[k][i] = 0;
        for (int m = 1; m <= MAX_M; m++)
            if (active >> m & 1)
                add_harmonic(&spectrum, m, frequency, frequencies->to_angular / m, !falls, size, sum);
        double *restrict p = plus + 2 * first, *restrict x = cross + 2 * first;
        for (int i = 0; i < size; i++) {
            p[2 * i] = sum[0][i], p[2 * i + 1] = sum[1][i];
            x[2 * i] = sum[2][i], x[2 * i + 1] = sum[3][i];
        }
    }
    free(spectrum.bands);
    return DONE;
}
