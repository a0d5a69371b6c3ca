/* The LP of a chain's node: jobs may be divided among their options, and rows are added while one
 * is violated. It is solved by the dual simplex method on a dense tableau of the nonbasic columns.
 * A child copies its parent's without the options that were dropped, so that deep nodes are cheap.
 * Nothing rests on its accuracy, since verify/orders/chain.h evaluates the multipliers. */
#ifndef SB_EXACT_ORDERS_TABLEAU_H
#define SB_EXACT_ORDERS_TABLEAU_H

#include "toolkit/effort.h"
#include "verify/orders/chain.h"

/* Start with zeros. Row 0 is the objective, and column 0 the constants. */
typedef struct SbTableau {
    double *entries;
    size_t capacity;
    int32_t rows;
    int32_t columns;
    int32_t *basic;    /* the variable of each row */
    int32_t *nonbasic; /* and of each column */
    double *value;     /* of each option, and then of each level's end */
    double unit;       /* of time */
} SbTableau;

void sb_tableau_free(SbWork *work, SbTableau *tableau);

/* For a tightened node. These two fail the run if memory is short. */
void sb_tableau_start(SbTableau *tableau, const SbChain *chain, const SbChainNode *node);

/* For a descendant of the other tableau's node. */
void sb_tableau_copy(SbTableau *tableau, const SbTableau *from, const SbChain *chain,
                     const SbChainNode *node);

/* Stops early at the chain's target, or when the effort is over. Returns the number of
 * multipliers, which is at most SB_MAX_ROWS. */
size_t sb_tableau_solve(SbTableau *tableau, SbChain *chain, const SbChainNode *node,
                        SbEffort *effort, double *multipliers);

static inline double sb_tableau_end(const SbTableau *tableau, const SbChain *chain, int level) {
    return tableau->value[chain->jobs * chain->machines + level] * tableau->unit;
}

double sb_tableau_value(const SbTableau *tableau, const SbChain *chain);

enum { SB_MOST_BRANCHES = 16 };

/* Lists the most promising branches on divided options, and returns their count. There must be room
 * for one more than `most`. */
int sb_tableau_branches(const SbTableau *tableau, const SbChain *chain, int most,
                        int32_t *branches);

#endif
