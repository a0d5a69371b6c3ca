/* What a delay of each job would do to those after it, from one pass back through a timed list. */
#ifndef SB_GENERAL_HEURISTICS_MARGINS_H
#define SB_GENERAL_HEURISTICS_MARGINS_H

#include "general/heuristics/priorities.h"

typedef struct SbMargin {
    double rate;     /* the cost of each unit of delay, with the jobs that it holds up now */
    double latest;   /* start, for a largest tardiness of 0 */
    double feasible; /* the latest start that keeps the deadlines */
} SbMargin;

/* By job, for those from place `first` on; `next` gets each machine's first of them, or -1. */
void sb_find_margins(SbWork *work, const SbShop *shop, const SbShopScales *scales,
                     const SbJobList *list, int32_t first, SbMargin *margins, int32_t *next);

/* Whether the job is one that takes time at its place in the list. */
static inline bool sb_holds_machine(const SbShop *shop, const SbJobList *list, int32_t job) {
    return list->end[job] > list->start[job] &&
           !(list->defers && sb_may_wait(shop, job) && list->end[job] > shop->due[job]);
}

#endif
