/* A schedule under search: each machine's slots in order, with edits that can be priced first and
 * taken back. An edit retimes only as many neighbours as it must. */
#ifndef SB_MINCOST_HEURISTICS_PLAN_H
#define SB_MINCOST_HEURISTICS_PLAN_H

#include "mincost/heuristics/occupancy.h"
#include "mincost/heuristics/timing.h"

typedef struct SbSequence {
    SbSlot *slots;
    int32_t count;
    int32_t capacity;
} SbSequence;

/* Replaces a machine's slots from .. to - 1 by the first `count` of the plan's draft. */
typedef struct SbEdit {
    int32_t machine;
    int32_t from;
    int32_t to;
    int32_t count;
} SbEdit;

typedef struct SbPlan {
    SbWork *work;
    const SbCostModel *model;
    SbSequence *sequences;
    SbOccupancy occupancy; /* without windows; the sequences then stay empty */
    SbSlot *place;         /* by job; the option is -1 for a job left out */
    double cost;
    int32_t reach; /* with earliness, how many slots on each side of an edit may move */
    double units;  /* work done; the owner takes it away */
    SbSlot *draft;
    SbKink *kinks;

    /* What takes back the changes since the last sb_plan_settle. */
    struct SbUndo *undo;
    int32_t undo_count;
    SbSequence old_slots;
    double settled_cost;
} SbPlan;

/* The most removals and insertions between two calls of sb_plan_settle. */
enum { SB_MOST_CHANGES = 24 };

/* Takes a sorted schedule. */
SbPlan sb_plan_new(SbWork *work, const SbCostModel *model, const SbSlots *schedule);
void sb_plan_free(SbPlan *plan);
void sb_plan_export(SbPlan *plan, SbSlots *schedule);

/* The number of the machine's slots that end by the time. */
int32_t sb_plan_ended_by(const SbPlan *plan, int32_t machine, double time);

/* Times the draft, whose options the caller has set, and widens the edit to the slots that move.
 * Returns the change in cost, or INFINITY if it does not fit. */
double sb_plan_price(SbPlan *plan, SbEdit *edit);
/* Makes the edit that was priced last. */
void sb_plan_apply(SbPlan *plan, SbEdit edit, double change);

/* An option on one machine of its class, before that machine's slot `position`. */
typedef struct SbInsertion {
    int32_t option;
    int32_t machine;
    int32_t position;
} SbInsertion;

/* What the insertion would add to the cost. */
double sb_plan_price_insertion(SbPlan *plan, SbInsertion insertion);
/* The job that is in its way, or -1. */
int32_t sb_plan_job_in_the_way(const SbPlan *plan, SbInsertion insertion);
/* These return false, and change nothing, if the result does not fit. */
bool sb_plan_insert(SbPlan *plan, SbInsertion insertion);
bool sb_plan_remove(SbPlan *plan, int32_t job);

void sb_plan_settle(SbPlan *plan);
void sb_plan_take_back(SbPlan *plan);

#endif
