/* The exact search: a dynamic program over the set of jobs that complete first.
 *
 * Layer k holds the states with k jobs done. A state is dropped if another with the same set is at
 * least as good, or if its bound reaches the cutoff. A layer that is still wider than `width` loses
 * its worst states, and the least of their bounds then limits what is proved. So any cutoff, width
 * and prices give a valid bound, and the same arguments give the same one. */
#ifndef SB_VERIFY_SINGLE_SEARCH_H
#define SB_VERIFY_SINGLE_SEARCH_H

#include "verify/single/prices.h"

enum { SB_SEARCH_MOST_JOBS = 2048, SB_SEARCH_MOST_WIDTH = 1 << 18 };

typedef struct SbSearch {
    const SbGroup *group;
    const SbPrices *prices; /* may be NULL; then a layer that is too wide ends the search */
    const double *cap;      /* with prices: each job's cheapest placement, or more */
    double cutoff;          /* only schedules that cost less are sought */
    int32_t width;
    int32_t *order; /* NULL, or gets the jobs by completion if a schedule is found */
    /* NULL, or hears of the work done, in about nanoseconds, and may call the search off. */
    bool (*goes_on)(void *context, double units);
    void *context;
} SbSearch;

typedef struct SbSearchOutcome {
    double bound; /* as proved; 0 if the search was called off or failed */
    bool found;
} SbSearchOutcome;

SbSearchOutcome sb_search(SbWork *work, const SbSearch *search);

#endif
