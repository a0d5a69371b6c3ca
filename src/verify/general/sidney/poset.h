/* A shop relaxed to precedence and weighted completion time. The nodes are the jobs, at their
 * shortest times, and then each order of several jobs, as a job of length zero that follows them
 * (Correa, Skutella and Verschae 2009, Lemma 1). Only what is due at time 0 has a weight.
 *
 * A flow on an arc moves weight from a node to its predecessor, which ends sooner by at least the
 * node's time. Without the arcs, WSPT on one machine as fast as all together then gives a bound
 * (van de Velde 1995; Eastman, Even and Isaacs 1964). */
#ifndef SB_VERIFY_GENERAL_SIDNEY_POSET_H
#define SB_VERIFY_GENERAL_SIDNEY_POSET_H

#include "verify/general/shop.h"

#define SB_SIDNEY_PROOF "general-sidney"
#define SB_SIDNEY_GUARANTEE 2

typedef struct SbPoset {
    int32_t count;
    int32_t machines;
    double *time;
    double *weight;
    SbLists predecessors; /* an arc's number is its place here */
    int32_t *topological;
    bool is_whole;
} SbPoset;

/* Of an instance of `general` or of the orders problems. Shared data. */
const SbPoset *sb_poset(SbWork *work);

static inline size_t sb_arc_count(const SbPoset *poset) {
    return (size_t)poset->predecessors.first[poset->count];
}

typedef struct SbNodeWeight {
    long double kept;
    long double passed; /* to its predecessors */
} SbNodeWeight;

/* By node. No node passes on more than it has. NULL if the run has failed. */
SbNodeWeight *sb_move_weights(SbWork *work, const SbPoset *poset, const double *flows);

/* For these nodes alone. No flow may enter or leave them. */
long double sb_flow_bound(SbWork *work, const SbPoset *poset, const SbNodeWeight *weights,
                          const int32_t *nodes, int32_t count);

/* A sum of bounds less a sum of flow bounds, less what rounding can have added. */
double sb_poset_difference(const SbPoset *poset, long double gains, long double losses);

#endif
