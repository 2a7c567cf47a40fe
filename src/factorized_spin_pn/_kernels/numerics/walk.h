/* Walk forward in time through the pieces of an inspiral that hold samples. */
#pragma once

#include "pieces.h"

static const double TIME_RATIO = 1.4; /* of the times left at the two ends of a piece */

typedef struct {
    const Track *track;
    size_t count;            /* of the samples that lie in the inspiral */
    double step, last_time;  /* the track's time at the last of them */
    double time_ratio;       /* the greatest that a piece may have */
    int panel_index, pieces_left;
    double edge, ratio; /* the start of the next piece, and what shortens the time left in each */
    size_t first, last; /* the current piece holds the samples in [first, last) */
    Piece piece;
    _Alignas(64) double x[NODES]; /* the nodes of the current piece, in its panel */
} Walk;

/* The t of a sample. */
static inline double sample_time(const Times *times, size_t sample)
{
    return ((double)sample - (double)times->before) * times->step;
}

/* The track's time at a sample. */
static inline double time_of(const Walk *walk, size_t sample)
{
    return walk->last_time - (double)(walk->count - 1 - sample) * walk->step;
}

static inline Status start_walk(Walk *walk, Signal *signal, const Times *times)
{
    const double join = signal->merger.time; /* which is the end, without a merger */
    const double count = times->before + floor((join - signal->peak) / times->step) + 1;
    walk->count = (size_t)clamp(count, 0, times->count);
    walk->track = &signal->track, walk->step = times->step, walk->time_ratio = TIME_RATIO;
    walk->pieces_left = 0, walk->last = 0;
    if (walk->count) {
        walk->last_time = fmin(sample_time(times, walk->count - 1) + signal->peak, join);
        TRY(reach_time(&signal->track, time_of(walk, 0)));
    }
    walk->panel_index = signal->track.panel_count;
    return DONE;
}

/* Move the edge across one piece. In the final panel the pieces shrink without end, toward what
   may be a square root. */
static inline void advance(Walk *walk)
{
    if (walk->pieces_left == 0 && walk->panel_index > 0) {
        const Panel *panel = walk->track->panels[--walk->panel_index];
        const double first = panel->time_at[0], last = panel->time_at[NODES - 1];
        walk->edge = first;
        walk->ratio = 1 / walk->time_ratio;
        if (!is_final(panel)) {
            walk->pieces_left = piece_count(first, last, walk->time_ratio);
            walk->ratio = pow(last / first, 1. / walk->pieces_left);
        }
    }
    walk->edge *= walk->ratio;
    walk->pieces_left -= walk->pieces_left > 0;
}

/* Fit phase and frequency on the next piece that holds a sample. */
static bool next_piece(Walk *walk)
{
    if (walk->last == walk->count)
        return false;
    walk->first = walk->last;
    if (time_of(walk, walk->first) == 0) { /* the end is a piece of its own */
        walk->panel_index = 0, walk->edge = 0, walk->ratio = 1, walk->last = walk->count;
    } else {
        do
            advance(walk);
        while (walk->edge <= time_of(walk, walk->first));
        const double later = fmax(floor((walk->last_time - walk->edge) / walk->step) + 1, 0);
        walk->last = (size_t)fmax(walk->count - later, walk->first + 1);
    }

    const Panel *panel = walk->track->panels[walk->panel_index];
    _Alignas(64) double wanted[NODES], values[2][NODES];
    double *phase = values[0], *omega = values[1];
    span_piece(&walk->piece, walk->edge / walk->ratio, walk->edge, wanted);
    locate_time(panel, wanted, walk->x);
    horner_at_nodes(panel->phase, panel->omega, walk->x, values);
    EACH_NODE(j) {
        const double time = horner(panel->time, NODES, walk->x[j]);
        phase[j] = (phase[j] + omega[j] * (wanted[j] - time)) * (0.5 / PI);
    }
    to_powers(values, PHASE_TERMS, walk->piece.both);
    return true;
}

/* The argument of the piece's polynomials at a block of its samples, which are `stride` apart.
   Returns their number. */
static inline int spaced_arguments(const Walk *walk, size_t first, int stride, double *z)
{
    const size_t left = (walk->last - first + stride - 1) / stride;
    const int count = left < BLOCK ? (int)left : BLOCK;
    const double start = (time_of(walk, first) - walk->piece.middle) * walk->piece.scale;
    const double step = stride * walk->step * walk->piece.scale;
    EACH_SAMPLE(i, count) z[i] = start + i * step;
    return count;
}

static inline int block_arguments(const Walk *walk, size_t first, double *z)
{
    return spaced_arguments(walk, first, 1, z);
}

/* Evaluate the merger at the samples from `first`, and return how many of them there are. */
static inline int merger_block(Merger *merger, const Times *times, size_t first)
{
    const int count = times->count - first < NODES ? (int)(times->count - first) : NODES;
    run_merger(merger, sample_time(times, first), times->step, count);
    return count;
}
