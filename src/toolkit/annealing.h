/* Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983): the cooling schedule and Metropolis's
 * test. Each search brings its own moves and first temperature. */
#ifndef SB_TOOLKIT_ANNEALING_H
#define SB_TOOLKIT_ANNEALING_H

#include "toolkit/effort.h"
#include "toolkit/random.h"

/* The temperature as a share of the first. It falls with the square of the effort that is left,
 * since the last improvements come at low temperatures. */
static inline double sb_cooling(const SbEffort *effort) {
    double left = 1 - sb_effort_progress(effort);
    return left * left;
}

/* An exponential variate of mean 1, from 64 random bits. The logarithm is piecewise linear, since
 * C libraries differ in the last bit of theirs. */
static inline double sb_exponential(uint64_t bits) {
    const double LN_2 = 0.69;
    unsigned zeros = (unsigned)__builtin_clzll(bits | 1U);
    double mantissa = (double)(int64_t)(((bits | 1U) << zeros) >> 11U) * 0x1p-52;
    return LN_2 * (zeros + 2 - mantissa);
}

/* The largest rise in cost that the next move may bring. Drawing it first lets the evaluation of a
 * move stop early. */
static inline double sb_accepted_rise(SbRandom *random, double temperature) {
    return temperature * sb_exponential(sb_random_bits(random));
}

#endif
