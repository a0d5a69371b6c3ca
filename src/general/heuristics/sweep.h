/* Anneals a part of a list, window by window from its first job to its last, again and again. */
#ifndef SB_GENERAL_HEURISTICS_SWEEP_H
#define SB_GENERAL_HEURISTICS_SWEEP_H

#include "general/heuristics/cooling.h"
#include "general/heuristics/priorities.h"

typedef struct SbPart {
    int32_t first;
    int32_t end;
} SbPart;

/* The most jobs of a list that is annealed as one window. */
int32_t sb_window_size(const SbShop *shop);

/* For a cycle from this timed list. */
double sb_first_temperature(SbWork *work, const SbShop *shop, const SbShopScales *scales,
                            const SbJobList *list);

/* Sorts a part of a timed list for a sweep, by time or, where machines are independent, at random
 * by groups of machines. Returns each machine's group, or NULL. */
int32_t *sb_arrange(SbWork *work, const SbShop *shop, SbRandom *random, SbPart part,
                    SbJobList *list);

/* Until the effort is over. `best` gets any better list that it meets. */
void sb_sweep(const SbShop *shop, const SbShopScales *scales, SbPart part, SbCooling *cooling,
              SbJobList *list, SbJobList *best);

#endif
