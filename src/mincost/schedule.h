/* A partial schedule in the model's terms, what is asked of it, and its way into a result. */
#ifndef SB_MINCOST_SCHEDULE_H
#define SB_MINCOST_SCHEDULE_H

#include "verify/mincost/model.h"

typedef struct SbSlot {
    double start;
    double end;
    int32_t option;
} SbSlot;

typedef struct SbSlots {
    SbSlot *slots; /* room for every job, in any order */
    int32_t count;
    double cost;
    double weight;
} SbSlots;

/* A lower bound on the cheapest schedule that meets the goal; INFINITY if none does. */
typedef struct SbCostBound {
    double value;
    SbCertificate certificate;
} SbCostBound;

/* Keeps the higher of the two, and releases the other's values. */
void sb_raise_bound(SbWork *work, SbCostBound *bound, SbCostBound other);

/* Exactly one of the two is a number. */
typedef struct SbGoal {
    double phi;
    double budget;
} SbGoal;

SbSlots sb_slots_new(SbWork *work, const SbCostModel *model);
void sb_slots_copy(SbSlots *to, const SbSlots *from);
/* Sets cost and weight. */
void sb_slots_add_up(const SbCostModel *model, SbSlots *schedule);
/* By machine, then by end. */
bool sb_slots_sort(SbWork *work, const SbCostModel *model, SbSlots *schedule);

/* Removes the slot of greatest unit cost until the schedule is cheap enough, or too little weight
 * would remain. */
void sb_remove_dearest(SbWork *work, const SbCostModel *model, double least_weight,
                       double cheap_enough, SbSlots *schedule);

double sb_slots_coverage(const SbCostModel *model, const SbSlots *schedule);
/* The least weight that counts as covering phi. */
double sb_weight_for(const SbCostModel *model, double phi);
/* Close calls on a budget go to the checker, whose sum decides. */
bool sb_meets_goal(SbWork *work, const SbCostModel *model, SbGoal goal, const SbSlots *schedule);

/* Fills the result's pieces, lower bound and certificate. */
void sb_report_slots(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                     SbCostBound bound, SbResult *result);

#endif
