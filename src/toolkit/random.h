/* SplitMix64 (Steele, Lea and Flood 2014). Ours, because a seed must give the same instance and
 * the same schedule with every C library. */
#ifndef SB_TOOLKIT_RANDOM_H
#define SB_TOOLKIT_RANDOM_H

#include <stdint.h>

typedef struct SbRandom {
    uint64_t state;
} SbRandom;

static inline uint64_t sb_random_bits(SbRandom *random) {
    random->state += 0x9E3779B97F4A7C15ULL;
    uint64_t bits = random->state;
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9ULL;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBULL;
    return bits ^ (bits >> 31U);
}

/* Each pair of seed and stream starts an unrelated sequence. */
static inline SbRandom sb_random(uint64_t seed, uint64_t stream) {
    SbRandom random = {seed};
    random.state = sb_random_bits(&random) ^ stream;
    random.state = sb_random_bits(&random);
    return random;
}

/* Uniform in (0, 1]. */
static inline double sb_random_unit(SbRandom *random) {
    return (double)((sb_random_bits(random) >> 11U) + 1) * 0x1p-53;
}

/* Uniform in 0 .. count - 1. */
static inline int64_t sb_random_below(SbRandom *random, int64_t count) {
    __extension__ typedef unsigned __int128 Wide;
    return (int64_t)(((Wide)sb_random_bits(random) * (uint64_t)count) >> 64U);
}

/* Uniform in low .. high, both included. */
static inline int64_t sb_random_between(SbRandom *random, int64_t low, int64_t high) {
    return low + sb_random_below(random, high - low + 1);
}

#endif
