/* A partial schedule in the model's terms, and what is asked of it. */
#ifndef SB_MINCOST_SCHEDULE_H
#define SB_MINCOST_SCHEDULE_H

#include "exact/mincost/solving.h"

typedef struct SbSlot {
    double start;
    double end;
    int32_t option;
    int32_t member; /* which machine of the option's class */
} SbSlot;

static inline int32_t sb_slot_machine(const SbCostModel *model, const SbSlot *slot) {
    return model->options[slot->option].machine + slot->member;
}

typedef struct SbSlots {
    SbSlot *slots; /* room for every job, in any order */
    int32_t count;
    double cost;
    double weight;
} SbSlots;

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

/* The first job that fits nowhere and has weight, or any that fits nowhere; else -1. */
int32_t sb_job_without_option(const SbCostModel *model, bool takes_any);

/* 0 if the job needs no time. */
double sb_shortest_length(const SbCostModel *model, int32_t job);

bool sb_has_entries(const SbCostModel *model);

double sb_slots_coverage(const SbCostModel *model, const SbSlots *schedule);
/* Where sums round, close calls on a budget go to the checker, whose sum decides. */
bool sb_meets_goal(SbWork *work, const SbCostModel *model, SbGoal goal, const SbSlots *schedule);

/* In the work's units. */
SbPiece *sb_slots_pieces(SbWork *work, const SbCostModel *model, const SbSlots *schedule);
/* Takes the machines and order of the pieces, but for those on machine -1. The slots come sorted,
 * with the pieces' times, which need not be feasible. */
bool sb_slots_from_pieces(SbWork *work, const SbCostModel *model, const SbPiece *pieces,
                          size_t count, SbSlots *schedule);

static inline double sb_work_time(const SbCostModel *model, double ticks) {
    return ticks * model->tick_numerator / model->tick_denominator;
}

#endif
