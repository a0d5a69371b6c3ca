/* A shop with windows, as the search of sequences.h reads it. Jobs are numbered by deadline, which
 * puts each after its predecessors. Of a larger shop it keeps the first jobs and no setups, which
 * is a relaxation. Backwards, it has no setups either, all instants are negated and arcs reversed.
 */
#ifndef SB_EXACT_GENERAL_SMALL_SHOP_H
#define SB_EXACT_GENERAL_SMALL_SHOP_H

#include "verify/general/maximum/windows.h"

enum { SB_SMALL_JOBS = 128, SB_SMALL_MACHINES = 32 };

__extension__ typedef unsigned __int128 SbJobSet;

static inline int sb_first_job(SbJobSet set) {
    return (uint64_t)set != 0 ? __builtin_ctzll((uint64_t)set)
                              : 64 + __builtin_ctzll((uint64_t)(set >> 64U));
}

static inline SbJobSet sb_job_set(int job) {
    return (SbJobSet)1 << (unsigned)job;
}

#define SB_EACH_JOB(name, set)                                                                     \
    for (SbJobSet name##s = (set); name##s != 0; name##s &= name##s - 1)                           \
        for (int name = sb_first_job(name##s); name >= 0; name = -1) /* NOLINT */

typedef struct SbSmallOption {
    double time;
    double release;
    double deadline;
    int32_t machine_class;
    /* At the current node. The amount includes the least setup; INFINITY if it no longer fits. */
    double amount;
    double start;
    double end;
} SbSmallOption;

typedef struct SbSmallJob {
    SbJobSet before; /* without the arcs that others imply */
    SbJobSet family;
    SbSmallOption *options;
    SbSmallOption *options_end;
    double deadline;
    double shortest;
    int32_t original;
    int32_t level;       /* of its deadline */
    int32_t first_level; /* the first by which it must have started */
    bool pauses;
} SbSmallJob;

/* The least setups before a family on a class. */
typedef struct SbSmallSetups {
    double after[SB_SMALL_JOBS + 1]; /* by job + 1 */
    double stay;
    uint8_t nearest[SB_SMALL_JOBS]; /* the jobs of other families, by rising setup */
    int32_t count;
} SbSmallSetups;

typedef struct SbSmallShop {
    const SbWindows *windows;
    const SbShop *shop;
    bool is_backward;
    bool has_setups;
    bool keeps_order; /* every machine may as well take its jobs by deadline */
    int32_t job_count;
    int32_t level_count;
    double start;
    SbSmallJob jobs[SB_SMALL_JOBS];
    SbSmallOption options[SB_SMALL_JOBS * SB_SMALL_MACHINES];
    double levels[SB_SMALL_JOBS];                  /* the distinct deadlines */
    double open[SB_SMALL_JOBS][SB_SMALL_MACHINES]; /* by level and class */
    SbSmallSetups *setups;                         /* by a family's first job, and class */
} SbSmallShop;

/* For a shop of at most SB_SMALL_MACHINES machines. `small` is zeroed, or was filled before. */
void sb_small_shop_fill(SbWork *work, const SbWindows *windows, bool is_backward,
                        SbSmallShop *small);

static inline double sb_small_open(const SbSmallShop *small, int32_t machine_class, double moment) {
    return small->is_backward ? -sb_open_time(small->windows, machine_class, -moment)
                              : sb_open_time(small->windows, machine_class, moment);
}

/* Sets the option's earliest start and end, after a setup on a machine that is free from `free`.
 * Returns whether it meets its deadline. */
static inline bool sb_small_place(const SbSmallShop *small, const SbSmallJob *job,
                                  SbSmallOption *option, double ready, double free, double setup) {
    const SbCalendar *calendar = &small->shop->calendar[option->machine_class];
    double time = option->time;
    ready = sb_max(ready, option->release);
    if (time == 0 || !small->shop->has_calendars || isinf(free)) {
        option->start = time == 0 ? ready : sb_max(ready, free + setup);
        option->end = option->start + time;
    } else if (small->is_backward) {
        option->end = -sb_latest_start(calendar, -sb_max(ready, free), time, job->pauses);
        option->start = -sb_after_work(calendar, -option->end, time);
    } else {
        ready = sb_max(ready, sb_after_work(calendar, free, setup));
        option->start = sb_first_fit(calendar, ready, job->pauses ? 0 : time);
        option->end = sb_after_work(calendar, option->start, time);
    }
    return option->end <= option->deadline;
}

#endif
