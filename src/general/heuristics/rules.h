/* Tunes priorities and dispatching on the instance itself, by random changes to the best so far. */
#ifndef SB_GENERAL_HEURISTICS_RULES_H
#define SB_GENERAL_HEURISTICS_RULES_H

#include "general/heuristics/dispatch.h"
#include "toolkit/random.h"

typedef enum SbPrioritySource { SB_BY_COST, SB_BY_DEADLINE, SB_BY_HINT } SbPrioritySource;

typedef struct SbPriorityRule {
    SbPrioritySource source;
    SbDispatchRule dispatch;
    double reach; /* see sb_apparent_cost_starts; in mean times */
    double pull;
    double noise; /* on the priorities, in mean times */
} SbPriorityRule;

SbPriorityRule sb_first_rule(const SbShop *shop);
/* Under overload, weights should count long before the due dates. */
SbPriorityRule sb_far_rule(const SbShop *shop);
SbPriorityRule sb_first_hinted_rule(const SbShop *shop);
SbPriorityRule sb_varied_rule(const SbShop *shop, SbPriorityRule rule, SbRandom *random);
/* Goes on in the direction of a change that paid. */
SbPriorityRule sb_extended_rule(const SbShop *shop, SbPriorityRule old, SbPriorityRule rule);

/* Returns the units of effort that it took. */
double sb_follow_rule(SbWork *work, const SbShop *shop, const SbShopScales *scales,
                      const SbPriorityRule *rule, const double *hints, SbRandom *random,
                      SbJobList *list);

#endif
