/* The inputs and outputs of a merger's program. This is their only order: the enums below and the
   names that merger/programs.py reads are both made from these lists. */
#pragma once

/* The inputs that follow the binary's: the orbit at the join, and then each mode's envelope. */
#define JOIN_INPUTS(X) X(JOIN_OMEGA) X(JOIN_OMEGA_DOT) X(JOIN_OMEGA_DDOT)
#define MODE_INPUTS(X) X(MODE_RE) X(MODE_IM) X(MODE_RE_DOT) X(MODE_IM_DOT)

/* The fixed outputs, which merger/resolution.py explains. They are followed by those of each
   harmonic, and then by each mode's detuning: what its ringdown frequency has above m times the
   orbit's. */
#define MERGER_CONSTANTS(X)                                      \
    X(JOIN_TIME) X(LAST_TIME) X(HANDOVER_TIME) X(TRANSFORM_STEP) \
    X(TIME_SCALE) X(FADE_TIME) X(PEAK_BEFORE) X(LAST_OMEGA) X(STATIONARY_SHARE)
#define HARMONIC_CONSTANTS(X) X(TOP) X(LOW_L_OMEGA) X(LOW_L_DAMPING) X(HIGH_L_OMEGA) X(HIGH_L_DAMPING)
/* The outputs at each time. They are followed by the envelopes, of which the first is (2, 2).
   REPORTED_OMEGA is MERGER_OMEGA, with what a deviation adds to half of the (2, 2) frequency.
   PEAK_WEIGHT multiplies the amplitude whose peak is t = 0. */
#define MERGER_FUNCTIONS(X) \
    X(MERGER_PHASE) X(MERGER_OMEGA) X(MERGER_RINGING) X(REPORTED_OMEGA) X(PEAK_WEIGHT)

#define AS_ENUM(name) name,
#define AS_WORD(name) #name " "

enum { MERGER_M = 5 }; /* the highest harmonic */
enum { JOIN_INPUTS(AS_ENUM) FIRST_MODE_INPUT };
enum { MODE_INPUTS(AS_ENUM) MODE_INPUT_SIZE };
enum { MERGER_CONSTANTS(AS_ENUM) FIRST_HARMONIC };
enum { HARMONIC_CONSTANTS(AS_ENUM) HARMONIC_SIZE };
enum { FIRST_DETUNING = FIRST_HARMONIC + MERGER_M * HARMONIC_SIZE };
enum { MERGER_FUNCTIONS(AS_ENUM) FIRST_ENVELOPE };
