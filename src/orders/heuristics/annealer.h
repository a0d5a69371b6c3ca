/* What the forms of simulated annealing share: the main loop, and where a job may go. */
#ifndef SB_ORDERS_HEURISTICS_ANNEALER_H
#define SB_ORDERS_HEURISTICS_ANNEALER_H

#include <string.h>

#include "orders/heuristics/heuristics.h"
#include "toolkit/annealing.h"

enum { SB_FAST_PAIRS = 6 };

typedef struct SbOrdersAnnealer {
    SbOrdersRun *run;
    SbEffort *effort;
    SbRandom random;
    double temperature;
    double left; /* the share of the effort */
    const int32_t
        *fast;    /* for each job, SB_FAST_PAIRS placements: fastest first, repeated if too few */
    double units; /* done since the last look at the effort */
    double cost;  /* of the current solution, kept up by the search */
} SbOrdersAnnealer;

/* The first temperature is in units of an order's mean weight times a job's mean time. It is
 * lowered if the effort is less than `ample` units, which would be too few to settle again. Look at
 * sb_failed afterwards. */
SbOrdersAnnealer sb_orders_annealer(SbOrdersRun *run, SbEffort *effort, double temperature,
                                    double ample);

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
    const SbOrdersRun *run = annealer->run;
    return run->best.sequence[sb_draw(annealer, run->model->counted_jobs)];
}

static inline bool sb_accepts(SbOrdersAnnealer *annealer, double rise) {
    return rise < sb_accepted_rise(&annealer->random, annealer->temperature);
}

/* Mostly one of the job's fastest machines, and sometimes any. */
static inline SbPlacement sb_draw_placement(SbOrdersAnnealer *annealer, int32_t job) {
    static const int RANKS[] = {0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 4, 5};
    const SbOrdersModel *model = annealer->run->model;
    int32_t draw = sb_draw(annealer, 16);
    return sb_placement(model, job,
                        draw < 13 && annealer->fast != NULL
                            ? annealer->fast[(int64_t)job * SB_FAST_PAIRS + RANKS[draw]]
                            : sb_draw(annealer, sb_placement_count(model, job)));
}

/* ---- Soft maxima ---- */

/* In units of the softness: an earlier job adds nothing, and a later one needs a new base. */
static const double SB_SOFT_REACH = 12;

/* Piecewise linear, by the layout of a double, and so the same with every C library. */
static inline double sb_power_of_2(double exponent) {
    int64_t bits = (int64_t)((sb_max(exponent, -SB_SOFT_REACH) + 1023) * 0x1p52);
    double power = 0;
    memcpy(&power, &bits, sizeof power);
    return power - 0x1p-12;
}

static inline double sb_log_2(double power) {
    int64_t bits = 0;
    memcpy(&bits, &power, sizeof bits);
    return (double)bits * 0x1p-52 - 1023;
}

#endif
