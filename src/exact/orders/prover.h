/* Finds the trees of verify/orders/chain.h by depth-first branch and bound, for rising targets. */
#ifndef SB_EXACT_ORDERS_PROVER_H
#define SB_EXACT_ORDERS_PROVER_H

#include "exact/orders/tableau.h"

/* A target and its tree, as the certificate has them. */
typedef struct SbChainProof {
    double *values;
    size_t count;
    size_t capacity;
} SbChainProof;

typedef struct SbChainProver {
    SbChain chain;
    SbEffort *effort;
    SbTableau root;
    SbTableau tableaus[SB_TREE_MOST_DEPTH + 1];
    SbChainProof attempt;
    int32_t *option; /* by job, of the schedule in hand */
    double *start;
    size_t most_values; /* of a proof; the caller's to set */

    /* What the last call found. */
    SbChainProof proof; /* empty if it proved nothing new */
    bool is_final;      /* more effort would prove no more */
    double cost;        /* of the best schedule met, or INFINITY */
    int32_t *best_option;
    double *best_start;
} SbChainProver;

/* The instance must suit chains. NULL if the run has failed, which sb_prover_free takes. */
SbChainProver *sb_prover_new(SbWork *work, const SbOrdersModel *model);
void sb_prover_free(SbChainProver *prover);

/* Proves as much as the effort buys, above what is known and up to the goal. The first target is a
 * step above what is known. Returns the step for the next call. */
double sb_prove_chain(SbChainProver *prover, const SbLevels *levels, double known, double step,
                      double goal, SbEffort *effort);

#endif
