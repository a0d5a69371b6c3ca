/* One layer of the exact search, with a hash table that brings states of one set together. */
#ifndef SB_EXACT_SINGLE_STATES_H
#define SB_EXACT_SINGLE_STATES_H

#include "verify/single/group.h"

/* These limit what a replay can cost. The last counts the states that all layers keep. */
enum {
    SB_SEARCH_MOST_JOBS = 2048,
    SB_SEARCH_MOST_WIDTH = 1 << 18,
    SB_SEARCH_MOST_STATES = 1 << 24
};

static inline double sb_widest_search(int32_t jobs) {
    double width = sb_min(SB_SEARCH_MOST_WIDTH, (double)SB_SEARCH_MOST_STATES / jobs);
    return jobs <= SB_SEARCH_MOST_JOBS ? width : 0;
}

typedef struct SbState {
    double cost;  /* of the jobs that are done; INFINITY once dominated */
    double time;  /* before which no other job completes or, without preemption, starts */
    double bound; /* on every schedule through this state */
    uint64_t hash;
    int32_t parent; /* in the layer before */
    int32_t job;    /* the last one done */
    int32_t chain;
} SbState;

typedef struct SbLayer {
    SbState *state;
    uint64_t *sets;  /* `words` for each state */
    int32_t *bucket; /* twice the capacity */
    int32_t words;
    int32_t count;
    int32_t capacity;
    uint32_t mask; /* of the buckets in use */
} SbLayer;

static inline uint64_t *sb_layer_set(const SbLayer *layer, int32_t state) {
    return layer->sets + (size_t)state * layer->words;
}

static inline bool sb_set_has(const uint64_t *set, int32_t job) {
    return (set[(uint32_t)job / 64] >> ((uint32_t)job % 64) & 1U) != 0;
}

/* Empties the layer, which is expected to get about this many states. */
void sb_layer_clear(SbWork *work, SbLayer *layer, int32_t expected);

/* Adds the state unless one with the same set dominates it. A state that ends later than another
 * delays the rest by no more than the difference, at a cost of `weight_left` for a unit of time. */
void sb_layer_offer(SbWork *work, SbLayer *layer, const SbState *state, const uint64_t *set,
                    double weight_left);

/* Keeps about the best `count` of more states, and all with bounds below `least_limit`. Returns the
 * limit that those kept are below. */
double sb_layer_thin(SbWork *work, SbLayer *layer, double least_limit, int32_t count);

/* Keeps at most `width` states with bounds below the limit, and ends the offers. Returns the least
 * bound among those that only the width removed, or INFINITY. */
double sb_layer_trim(SbWork *work, SbLayer *layer, double limit, int32_t width);

#endif
