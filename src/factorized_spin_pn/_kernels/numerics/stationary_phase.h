/* The spectrum of an inspiral, by stationary phase. Harmonic m, P exp(-i m phi), gives at m Omega
       conj(P) sqrt(pi / (2 m) dt/dOmega) exp(i m (phi - Omega t) + i pi / 4),
   so every harmonic shares the pieces, which are ranges of Omega. */
#pragma once

#include "pieces.h"

static const double OMEGA_RATIO = 1.25; /* of the frequencies at the two ends of a piece */

/* The real and imaginary parts of h+ and hx at a block of frequencies, with room for a surplus. */
typedef double Sums[4][BLOCK + 8];

static inline void clear_sums(Sums sum, int parts, int count)
{
    for (int k = 0; k < parts; k++)
        EACH_SAMPLE(i, count + 8) sum[k][i] = 0;
}

typedef struct {
    double low, high;
    int panel_index;
    bool fitted;
} Band;

/* The bands in falling order. Each is fitted when a frequency first needs it. */
typedef struct {
    const Signal *signal;
    Panel *const *panels; /* from the latest to the earliest */
    unsigned active;
    int parts;
    double lowest, highest; /* angular frequencies outside these are never needed */
    int count;
    Band *bands;
    Piece *pieces;   /* for each band */
    Harmonics *sums; /* for each panel */
} Chirp;

static inline int bands_in(const Panel *panel)
{
    return piece_count(panel->omega_at[0], panel->omega_at[NODES - 1], OMEGA_RATIO);
}

/* The projection, times all that is constant in the formula above. */
static inline void scale_weights(const Recipe *recipe, const Projection *from, Projection *to)
{
    to->active = from->active;
    for (int k = 0; k < recipe->mode_count; k++) {
        const double *w = from->weights[k], size = sqrt(PI / (4 * recipe->m[k]));
        for (int part = 0; part < 4; part += 2) {
            to->weights[k][part] = size * (w[part] + w[part + 1]);
            to->weights[k][part + 1] = size * (w[part + 1] - w[part]);
        }
    }
}

static Status lay_bands(Chirp *chirp, Panel *const *panels, int panel_count,
                        const Projection *projection)
{
    Arena *arena = chirp->signal->track.arena;
    chirp->panels = panels;
    for (int index = 0; index < panel_count; index++)
        chirp->count += bands_in(panels[index]);
    chirp->bands = allocate(arena, chirp->count * sizeof(Band));
    chirp->pieces = allocate(arena, chirp->count * sizeof(Piece));
    chirp->sums = allocate(arena, panel_count * sizeof(Harmonics));
    if (!chirp->bands || !chirp->pieces || !chirp->sums)
        return NO_MEMORY;
    chirp->active = projection->active, chirp->parts = projection->parts;

    Projection scaled;
    scale_weights(chirp->signal->recipe, projection, &scaled);
    Band *band = chirp->bands;
    double edge = panels[0]->omega_at[NODES - 1];
    for (int index = 0; index < panel_count; index++) {
        const Panel *panel = panels[index];
        sum_harmonics(chirp->signal->recipe, panel, &scaled, &chirp->sums[index]);
        const int count = bands_in(panel);
        const double ratio = pow(panel->omega_at[0] / edge, 1. / count);
        for (int k = 0; k < count; k++, edge *= ratio)
            *band++ = (Band){.low = edge * ratio, .high = edge, .panel_index = index};
    }
    return DONE;
}

/* The chirp of the signal's inspiral. */
static inline Status start_chirp(Chirp *chirp, const Projection *projection)
{
    const Track *track = &chirp->signal->track;
    return lay_bands(chirp, track->panels, track->panel_count, projection);
}

/* dt/dOmega can vanish at the end, so in the final panel its root is taken sample by sample. */
static void fit_band(const Chirp *chirp, int index)
{
    Band *band = &chirp->bands[index];
    Piece *piece = &chirp->pieces[index];
    const Panel *panel = chirp->panels[band->panel_index];
    const double peak = chirp->signal->peak;
    _Alignas(64) double omega[NODES], x[NODES], found[2][NODES], slopes[2][NODES], values[2][NODES];
    double *phase = values[0], *rate = values[1], root[NODES];
    span_piece(piece, band->low, band->high, omega);
    locate_omega(panel, omega, x);
    horner_at_nodes(panel->phase, panel->time, x, found);
    horner_at_nodes(panel->time_slope, panel->omega_slope, x, slopes);
    EACH_NODE(j) {
        phase[j] = (found[0][j] - omega[j] * (found[1][j] - peak)) * (0.5 / PI);
        rate[j] = slopes[0][j] / slopes[1][j], root[j] = sqrt(rate[j]);
    }
    to_powers(values, PHASE_TERMS, piece->both);
    const double *factors = is_final(panel) ? NULL : root;
    const Harmonics *sums = &chirp->sums[band->panel_index];
    EACH_HARMONIC(m, chirp->active) {
        const bool unused = m * band->high * 1.001 < chirp->lowest
                         || m * band->low * 0.999 > chirp->highest;
        if (!unused || index == 0)
            fit_low(&VALUES_TO_AMPLITUDE, sums->series[m], chirp->parts, x, factors,
                    piece->amplitude[m]);
    }
    band->fitted = true;
}

/* The band with low < omega <= high, or else the nearest, searched for from another. */
static inline int find_band(const Chirp *chirp, double omega, int index)
{
    while (index > 0 && omega > chirp->bands[index].high)
        index--;
    while (index + 1 < chirp->count && omega <= chirp->bands[index].low)
        index++;
    if (!chirp->bands[index].fitted)
        fit_band(chirp, index);
    return index;
}

/* The t at an orbital frequency of a fitted band: minus the slope of the phase, phi - Omega t. */
static inline double chirp_time(const Chirp *chirp, int index, double omega)
{
    const Piece *piece = &chirp->pieces[index];
    const double z = (omega - piece->middle) * piece->scale;
    double slope = 0;
    for (int k = PHASE_TERMS - 1; k > 0; k--)
        slope = slope * z + k * piece->phase[k];
    return -2 * PI * piece->scale * slope;
}

/* Add harmonic m at `count` frequencies of one band, to the sums from `first`. dt/dOmega is taken
   to be `least_rate` at least. */
static void add_chirp(const Chirp *chirp, int index, int m, const double *f, double to_omega,
                      double least_rate, int count, Sums sum, int first)
{
    const Piece *piece = &chirp->pieces[index];
    const double *keep = without_surplus(count);
    _Alignas(64) double z[BLOCK], c[BLOCK], s[BLOCK];
    EACH_SAMPLE(i, count) {
        z[i] = (f[i] * to_omega - piece->middle) * piece->scale * keep[i];
        s[i] = m * horner(piece->phase, PHASE_TERMS, z[i]);
    }
    EACH_SAMPLE(i, count) {
        double cosine, sine;
        cos_sin(s[i], &cosine, &sine);
        c[i] = cosine * keep[i], s[i] = sine * keep[i];
    }
    if (is_final(chirp->panels[chirp->bands[index].panel_index])) {
        EACH_SAMPLE(i, count) {
            const double rate = horner(piece->extra, PHASE_TERMS, z[i]);
            const double root = sqrt(rate > least_rate ? rate : least_rate);
            c[i] *= root, s[i] *= root;
        }
    }
    for (int k = 0; k < chirp->parts; k += 2) {
        EACH_SAMPLE(i, count) {
            const double re = horner(piece->amplitude[m][k], AMPLITUDE_TERMS, z[i]);
            const double im = horner(piece->amplitude[m][k + 1], AMPLITUDE_TERMS, z[i]);
            sum[k][first + i] = sum[k][first + i] + re * c[i] + im * s[i];
            sum[k + 1][first + i] = sum[k + 1][first + i] + re * s[i] - im * c[i];
        }
    }
}

/* The four parts of harmonic m at one orbital frequency. */
static inline void chirp_value(const Chirp *chirp, int m, double omega, double least_rate,
                               double *parts)
{
    const double omegas[8] = {omega};
    _Alignas(64) Sums sum;
    for (int k = 0; k < 4; k++)
        EACH_SAMPLE(i, 1) sum[k][i] = 0;
    add_chirp(chirp, find_band(chirp, omega, 0), m, omegas, 1, least_rate, 1, sum, 0);
    for (int k = 0; k < 4; k++)
        parts[k] = sum[k][0];
}
