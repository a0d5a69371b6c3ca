/* What the two halves of the exact search share: search.c walks the layers, and moves.c knows the
 * scheduling problem. */
#ifndef SB_VERIFY_SINGLE_SEARCHER_H
#define SB_VERIFY_SINGLE_SEARCHER_H

#include "toolkit/sort.h"
#include "verify/single/outlook.h"
#include "verify/single/states.h"

enum { SB_SEARCH_MOST_WORDS = SB_SEARCH_MOST_JOBS / 64 };

/* A job that may come next. */
typedef struct SbOption {
    int32_t job;
    double idle_before; /* the holes before its release date */
    double price_before;
} SbOption;

typedef struct SbStep {
    int32_t parent;
    int32_t job;
} SbStep;

typedef struct SbSearcher {
    SbWork *work;
    const SbSearch *search;
    const SbGroupJob *job;
    int32_t count;
    SbOutlook outlook;
    SbKeyed *by_ratio;
    uint64_t *rivals; /* for each job, the set that it would gain by changing places with */
    SbOption *option;
    double *price_after_release;
    double limit;       /* states with bounds from here on cannot beat the cutoff */
    double layer_limit; /* and those from here on would not fit into the layer */
    double lenience;    /* times that differ by less than this share may be in either order */
    double units;
    SbLayer layer[2];
    SbStep **trail; /* by layer and state, if the order is wanted */
} SbSearcher;

void sb_find_rivals(SbSearcher *searcher);

/* Replaces the first estimate of the state's bound by the full one. */
void sb_bound_state(SbSearcher *searcher, SbState *state, const uint64_t *set);

/* Offers the next layer every state that follows from this one and could be part of an optimum. */
void sb_expand_state(SbSearcher *searcher, const SbLayer *from, int32_t index, SbLayer *to);

#endif
