/* The primal heuristics. Each builds its plans in the run's trial, and offers them. */
#ifndef SB_ORDERS_HEURISTICS_HEURISTICS_H
#define SB_ORDERS_HEURISTICS_HEURISTICS_H

#include "orders/run.h"
#include "orders/time_prices.h"

/* ---- Constructions, in O(pairs + members log members). False if the run has failed. ---- */

/* Sets key[order] to the order's end under preemptive WSPT on all machines pooled into one. */
bool sb_pooled_order_ends(SbWork *work, const SbOrdersModel *model, bool heeds_releases,
                          double *key);

/* A job pays for its own end, and for the machine time that it takes from the jobs after it. */
typedef struct SbListRule {
    const double *key;         /* orders are taken by rising key */
    const SbPriceGrid *prices; /* of machine time; NULL for the weight that still waits */
    double price_factor;
    /* If positive, a job pays only for its time, and this share of the machine's load. The keys
     * must then be about the orders' ends. */
    double levelling;
} SbListRule;

bool sb_offer_list_schedule(SbOrdersRun *run, SbListRule rule);
/* Tries a few rules, for keys that are about the orders' ends. */
void sb_offer_list_schedules(SbOrdersRun *run, const double *order_end, SbEffort *effort);
bool sb_offer_priced_schedule(SbOrdersRun *run, const SbPriceGrid *prices, const double *order_end);

/* With preemption: the best schedule, by LP, whose orders end in the sequence of these times. It
 * may move jobs between machines. Does nothing if the effort is too small. */
void sb_offer_migrating_schedule(SbOrdersRun *run, const double *order_end, SbEffort *effort);

/* ---- Beam search, near the sequence of the orders' keys ---- */

bool sb_suits_beam(const SbOrdersModel *model, double units);
void sb_search_orders_beam(SbOrdersRun *run, const double *key, SbEffort *effort);

/* ---- Simulated annealing from the best plan, which cools over the effort that it is given ---- */

/* Takes the one of the forms below that suits, if the effort is worth it. */
void sb_anneal_orders(SbOrdersRun *own, SbEffort *effort);

/* Shared jobs without release dates: the sequence of the orders on one pooled machine. Sets their
 * ends there. */
void sb_anneal_orders_ranking(SbOrdersRun *run, SbEffort *effort, double *order_end);

/* Orders with several jobs for each machine. No small move changes their sequence. */
static inline bool sb_has_large_orders(const SbOrdersModel *model) {
    return (double)model->member_count >= 2 * sb_busy_machines(model) * model->order_count;
}

/* What sequencing the machines takes in the next form, whatever the effort. */
static inline double sb_level_pass_units(const SbOrdersModel *model) {
    return (6.0 + 2 * model->order_count) * model->counted_jobs * sb_sequence_length(model);
}

/* A few large orders that end in the sequence of these times: only the assignment. */
enum { SB_MOST_ANNEALED_LEVELS = 16 };
void sb_anneal_orders_levels(SbOrdersRun *run, const double *order_end, SbEffort *effort);

/* Any instance: moves jobs and whole orders within explicit sequences. A polish starts cold. */
void sb_anneal_orders_sequences(SbOrdersRun *run, bool is_polish, SbEffort *effort);

/* Single jobs without release dates: only the assignment is open, as WSPT gives the rest. */
void sb_anneal_orders_assignment(SbOrdersRun *run, SbEffort *effort);

/* Fixed machines without release dates or shared jobs: one permutation of the orders serves all
 * machines. */
bool sb_suits_permutation(const SbOrdersModel *model);
void sb_anneal_orders_permutation(SbOrdersRun *run, SbEffort *effort);

#endif
