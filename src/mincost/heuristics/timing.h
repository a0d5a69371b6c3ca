/* The cheapest times for options in a given order on one machine. */
#ifndef SB_MINCOST_HEURISTICS_TIMING_H
#define SB_MINCOST_HEURISTICS_TIMING_H

#include "mincost/schedule.h"
#include "toolkit/heap.h"

/* Scratch space, one for each slot. */
typedef struct SbKink {
    double key; /* the negated time, so that the latest comes first */
    double slope;
} SbKink;

/* Sets the slot to its first start at or after `free`. False if that misses the deadline. */
static inline bool sb_start_soonest(const SbOption *option, double free, SbSlot *slot) {
    slot->start = sb_max(free, option->release);
    slot->end = sb_option_end(option, slot->start);
    return slot->end <= option->deadline;
}

/* Times the slots within `from` .. `to`. False if they do not fit. No option has length zero. */
bool sb_time_slots(const SbCostModel *model, SbSlot *slots, int32_t count, double from, double to,
                   SbKink *kinks);

/* The same for a whole schedule, in which each machine's slots stand together and in order. */
bool sb_time_schedule(SbWork *work, const SbCostModel *model, SbSlots *schedule);

/* The same, after dropping the slots that would miss their deadlines. */
void sb_time_what_fits(SbWork *work, const SbCostModel *model, SbSlots *schedule);

#endif
