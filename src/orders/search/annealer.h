/* What the three searches share: the temperature, the test of a move, and where a job may go. */
#ifndef SB_ORDERS_SEARCH_ANNEALER_H
#define SB_ORDERS_SEARCH_ANNEALER_H

#include "orders/progress.h"

enum { SB_FAST_PAIRS = 6 };

typedef struct SbOrdersAnnealer {
    SbOrdersProgress *progress;
    SbEffort *effort;
    SbRandom random;
    double temperature;
    double left;  /* the share of the effort */
    double units; /* done since the last look at the effort */
    double cost;  /* of the current solution, kept up by the search */
} SbOrdersAnnealer;

/* `heat` is the first temperature, for an order's mean weight times a job's mean time. It is
 * lowered if the effort is less than `ample` units, which would be too few to settle again. */
SbOrdersAnnealer sb_orders_annealer(SbOrdersProgress *progress, SbEffort *effort, double heat,
                                    double ample);

/* With a mean of 1. The logarithm is ours, piecewise linear, so that every machine draws the same.
 */
static inline double sb_draw_exponential(SbOrdersAnnealer *annealer) {
    uint64_t bits = sb_random_bits(&annealer->random) | 1U;
    unsigned zeros = (unsigned)__builtin_clzll(bits);
    double mantissa = (double)(int64_t)((bits << zeros) >> 11U) * 0x1p-52;
    return 0.69 * (zeros + 2 - mantissa);
}

/* The largest rise in cost that the next move may bring. */
static inline double sb_tolerated_rise(SbOrdersAnnealer *annealer) {
    return annealer->temperature * sb_draw_exponential(annealer);
}

/* Tries one move, adding to the annealer's cost and units. */
typedef void SbTryMove(void *search);
/* Writes the current solution into the plan's pairs and sequence. */
typedef void SbSaveSolution(const void *search, SbOrdersPlan *plan);

/* Cools over the whole effort, or until the cost meets the bound, and offers the best plan saved.
 */
void sb_run_orders_annealer(SbOrdersAnnealer *annealer, void *search, SbTryMove *try_move,
                            SbSaveSolution *save);

static inline int32_t sb_draw(SbOrdersAnnealer *annealer, int64_t count) {
    return (int32_t)sb_random_below(&annealer->random, count);
}

static inline int32_t sb_draw_job(SbOrdersAnnealer *annealer) {
    const SbOrdersProgress *progress = annealer->progress;
    return progress->best.sequence[sb_draw(annealer, progress->book->counted_jobs)];
}

/* For each job, SB_FAST_PAIRS offsets among its pairs, fastest first and repeated if it has fewer.
 * Shared between runs. NULL if the run has failed. */
const int32_t *sb_orders_fast_pairs(SbWork *work);

/* Mostly one of the job's fastest pairs, and sometimes any. */
static inline int64_t sb_draw_pair(SbOrdersAnnealer *annealer, const int32_t *fast, int32_t job) {
    static const int RANKS[] = {0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 4, 5};
    const int64_t *first = &annealer->progress->book->instance->first_pair[job];
    int32_t draw = sb_draw(annealer, 16);
    return first[0] + (draw < 13 ? fast[(int64_t)job * SB_FAST_PAIRS + RANKS[draw]]
                                 : sb_draw(annealer, first[1] - first[0]));
}

/* The job's pair on the machine, or -1. */
static inline int64_t sb_pair_on(const SbInstance *instance, int32_t job, int32_t machine) {
    int64_t low = instance->first_pair[job];
    int64_t count = instance->first_pair[job + 1] - low;
    if (count == instance->machine_count) {
        return low + machine;
    }
    for (; count > 1; count -= count / 2) {
        low += instance->pair_machine[low + count / 2] <= machine ? count / 2 : 0;
    }
    return instance->pair_machine[low] == machine ? low : -1;
}

#endif
