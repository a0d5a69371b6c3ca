/* A chain is a rising sequence of sets of orders, its levels. Its cost is the sum over the levels
 * of a weight times the moment when all of the level's jobs are done. A tree proves that this cost
 * reaches a target.
 *
 * The nodes stand in preorder, each as: its branch, a count, and that many multipliers. A node
 * bounds the cost by weak duality, drops the options that would lift that bound to the target, and
 * splits the schedules that are left. */
#ifndef SB_VERIFY_ORDERS_CHAIN_H
#define SB_VERIFY_ORDERS_CHAIN_H

#include "verify/orders/model.h"
#include "verify/tree.h"

typedef uint32_t SbOrderSet;
enum { SB_MAX_LEVELS = 32, SB_MAX_OPTIONS = 4096, SB_MAX_ROWS = 256 /* at a node */ };

typedef struct SbLevels {
    int count;
    SbOrderSet orders[SB_MAX_LEVELS];
    double weight[SB_MAX_LEVELS];
    double floor[SB_MAX_LEVELS];  /* a known bound on the level's end */
    int32_t place[SB_MAX_LEVELS]; /* among the prefixes */
} SbLevels;

/* An option is a job on a machine, and is numbered job * machines + machine. */
typedef struct SbChainNode {
    double floor[SB_MAX_LEVELS];
    double ceiling[SB_MAX_LEVELS]; /* a later end would reach the target */
    double *head;                  /* by option: the earliest start */
    bool *is_allowed;
    uint8_t *level; /* by job: the first that waits for it */
} SbChainNode;

/* Holds the jobs of the last level, in the instance's order. */
typedef struct SbChain {
    SbWork *work;
    const SbOrdersModel *model;
    SbLevels levels;
    int32_t jobs;
    int32_t machines;
    int32_t *job; /* the instance's numbers */
    double *time; /* by option, as are the next three */
    double *release;
    double *cost;
    double *row;
    bool is_whole;
    double target;
    SbChainNode nodes[SB_TREE_MOST_DEPTH + 1]; /* by depth */
} SbChain;

/* A row says that a level ends no earlier than a constant plus the coefficients of the options
 * taken. With a machine, it counts that machine's work after the job's release. The two values
 * after the last machine mean the job's own end, and the work of all machines after the job's
 * release. A multiplier is a row's number plus half of the row's share in the level's weight. */
enum { SB_JOB_ROW, SB_POOL_ROW, SB_OTHER_ROWS };

static inline int32_t sb_chain_row_number(const SbChain *chain, int level, int32_t machine,
                                          int32_t job) {
    return (level * (chain->machines + SB_OTHER_ROWS) + machine) * chain->jobs + job;
}

/* A branch is 0 at a leaf. 1 + option says that the option is taken, or else not. For two jobs that
 * have only one machine left, -1 - (option * jobs + other job) says that the option's job runs
 * before the other, or else after it. */
static inline int32_t sb_sequence_branch(const SbChain *chain, int32_t option, int32_t other) {
    return -1 - (option * chain->jobs + other);
}

static inline bool sb_suits_chains(const SbOrdersModel *model) {
    return (double)model->counted_jobs * model->instance->machine_count <= SB_MAX_OPTIONS;
}

static inline SbOrderSet sb_orders_of_job(const SbOrdersModel *model, int32_t job) {
    SbOrderSet orders = 0;
    for (int64_t k = model->first_link[job]; k < model->first_link[job + 1]; k++) {
        orders |= 1U << (unsigned)model->link_order[k];
    }
    return orders;
}

/* The part of an option's time that must come after a moment. */
static inline double sb_work_after(const SbChain *chain, double head, double time, double moment) {
    return head >= moment                ? time
           : chain->model->is_preemptive ? 0
                                         : sb_max(time - (moment - head), 0);
}

/* The instance must suit. Look at sb_failed afterwards. */
SbChain sb_chain_new(SbWork *work, const SbOrdersModel *model);
void sb_chain_free(SbChain *chain);

/* Makes the root of these levels the node of depth 0. */
void sb_chain_start(SbChain *chain, const SbLevels *levels, double target);

/* Drops the options that end too late, and raises heads and floors. False if no schedule is left.
 */
bool sb_chain_tighten(const SbChain *chain, SbChainNode *node);

/* Adds the row's coefficients times the factor to `sums`, and returns its constant. */
double sb_chain_row(const SbChain *chain, const SbChainNode *node, int32_t number, double factor,
                    double *sums);

/* The bound of a tightened node, rounded up where costs are whole. Drops options and
 * lowers ceilings by their reduced costs. */
double sb_chain_bound(SbChain *chain, SbChainNode *node, SbNodeValues multipliers);

/* Sets the node of depth + 1. False if the branch does not split this node, or the run has failed.
 */
bool sb_chain_branch(SbChain *chain, int depth, int32_t branch, int side);

/* Takes a target and a tree off the values. Returns the target if the tree proves it, or else 0. */
double sb_check_chain(SbChain *chain, const SbLevels *levels, SbNodeValues *values);

#endif
