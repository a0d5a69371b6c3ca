/* The state of one search, and the branching by which search.c gets from layer to layer. */
#ifndef SB_EXACT_SINGLE_BRANCHING_H
#define SB_EXACT_SINGLE_BRANCHING_H

#include "exact/single/cost_to_go.h"
#include "exact/single/states.h"
#include "toolkit/sort.h"

enum { SB_SEARCH_MOST_WORDS = SB_SEARCH_MOST_JOBS / 64 };

/* A job that may come next. */
typedef struct SbNextJob {
    int32_t job;
    double idle_before; /* the holes before its release date */
    double price_before;
} SbNextJob;

typedef struct SbStep {
    int32_t parent;
    int32_t job;
} SbStep;

typedef struct SbSearcher {
    SbWork *work;
    SbEffort *effort;
    const SbPart *part;
    const SbGroupJob *job;
    int32_t count;
    SbCostToGo to_go;
    SbKeyed *by_ratio;
    uint64_t *dominating; /* for each job, the set that it would gain by changing places with */
    SbNextJob *option;
    double *price_after_release;
    double limit;       /* states with bounds from here on cannot beat the cutoff */
    double layer_limit; /* and those from here on would not fit into the layer */
    double tolerance;   /* times that differ by less than this share may be in either order */
    double units;
    SbLayer layer[2];
    SbStep **trail; /* by layer and state, if the order is wanted */
} SbSearcher;

void sb_find_dominating(SbSearcher *searcher);

/* Replaces the first estimate of the state's bound by the full one. */
void sb_bound_state(SbSearcher *searcher, SbState *state, const uint64_t *set);

/* Offers the next layer every state that follows from this one and could be part of an optimum. */
void sb_expand_state(SbSearcher *searcher, const SbLayer *from, int32_t index, SbLayer *to);

#endif
