/* A schedule of `general` as a list of the jobs and a machine for each. The list has each job after
 * its predecessors and after those before it on its machine, and each job starts as soon as it can.
 * Some such schedule is optimal, since no cost falls with time. */
#ifndef SB_GENERAL_TIMETABLE_H
#define SB_GENERAL_TIMETABLE_H

#include "toolkit/tasks.h"
#include "verify/general/shop.h"

typedef struct SbJobList {
    int32_t *job;
    int32_t *machine; /* by job, like the times */
    double *start;
    double *end;
    double cost;
    double excess; /* the time by which deadlines are missed; INFINITY for an empty list */
    bool defers;   /* a job that would be late, and may wait, runs after all others instead */
} SbJobList;

/* What a machine has done so far. */
typedef struct SbMachineState {
    double free;
    int32_t last; /* job, or -1 */
} SbMachineState;

SbJobList sb_list_new(SbWork *work, const SbShop *shop);
void sb_list_free(SbWork *work, SbJobList *list);
void sb_list_copy(const SbShop *shop, SbJobList *to, const SbJobList *from);

static inline bool sb_list_beats(const SbJobList *list, const SbJobList *other) {
    return list->excess != other->excess ? list->excess < other->excess : list->cost < other->cost;
}

/* Once this job is late, it costs the same wherever it runs. */
static inline bool sb_may_wait(const SbShop *shop, int32_t job) {
    return shop->form == SB_LATE_WEIGHT && !shop->has_orders && isinf(shop->deadline[job]) &&
           sb_list_size(&shop->successors, job) == 0;
}

/* Its time is INFINITY if the job may not use the machine. */
static inline SbShopOption sb_option_on(const SbShop *shop, int32_t job, int32_t machine) {
    const SbInstance *instance = shop->instance;
    int64_t pair = sb_pair_of(instance, job, machine);
    return pair < 0 ? (SbShopOption){INFINITY, 0, shop->class_of[machine]}
                    : (SbShopOption){instance->pair_time[pair], instance->pair_release[pair],
                                     shop->class_of[machine]};
}

static inline double sb_predecessors_end(const SbShop *shop, int32_t job, const double *end) {
    double ready = 0;
    SB_EACH(before, shop->predecessors, job) {
        ready = sb_max(ready, end[*before]);
    }
    return ready;
}

/* The job's start if it is the machine's next. */
static inline double sb_next_start(const SbShop *shop, int32_t job, SbShopOption option,
                                   SbMachineState machine, double ready) {
    if (option.time > 0) {
        SbShopOption setup = {sb_shop_setup(shop, option.machine_class, machine.last, job), 0,
                              option.machine_class};
        ready = sb_max(ready, sb_shop_end(shop, setup, machine.free));
    }
    return sb_shop_start(shop, job, option, ready);
}

/* Sets the times, the cost and the excess from the jobs and machines. */
void sb_list_time(SbWork *work, const SbShop *shop, SbJobList *list);

/* Lists the jobs by rising key, but each after its predecessors. */
void sb_list_sort(SbWork *work, const SbShop *shop, const double *key, int32_t *jobs);

void sb_list_write(SbWork *work, const SbShop *shop, const SbJobList *list, SbMessage *message);
/* The list's arrays are the message's. */
SbJobList sb_list_read(const SbShop *shop, SbMessage *message);

/* Sets the result's pieces: one for each open period in which a job runs. */
void sb_list_deliver(SbWork *work, const SbShop *shop, const SbJobList *list, SbResult *result);

#endif
