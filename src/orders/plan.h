/* A schedule without migration, as decisions: where each job that counts runs, and in what order.
 * Without preemption a machine takes its jobs in the order of the sequence, each as early as it
 * can. With preemption the sequence is their priority. */
#ifndef SB_ORDERS_PLAN_H
#define SB_ORDERS_PLAN_H

#include <math.h>

#include "exact/orders/placement.h"
#include "rounding/timetable.h"

typedef struct SbOrdersPlan {
    SbPlacement *on;   /* by job */
    int32_t *sequence; /* the jobs that count */
    double *end;       /* by job; follows from the above, as does the cost */
    double cost;       /* INFINITY while the plan is empty */
} SbOrdersPlan;

/* Look at sb_failed afterwards. */
SbOrdersPlan sb_orders_plan_new(SbWork *work, const SbOrdersModel *model);
void sb_orders_plan_free(SbWork *work, const SbOrdersPlan *plan);
void sb_orders_plan_copy(const SbOrdersModel *model, const SbOrdersPlan *from, SbOrdersPlan *to);

/* Sets the ends and the cost, and appends the pieces if there is a list. */
bool sb_orders_plan_time(SbWork *work, const SbOrdersModel *model, SbOrdersPlan *plan,
                         SbPieceList *list);

/* Sets the ends of machines that never wait while a job is released, with the sequence as the
 * priority. Identical machines take whichever job comes next, which changes the placements. */
bool sb_orders_plan_dispatch(SbWork *work, const SbOrdersModel *model, SbOrdersPlan *plan);

/* Sorts the sequence by rising key[job]. Equal keys keep their order. */
bool sb_orders_plan_sort(SbWork *work, const SbOrdersModel *model, SbOrdersPlan *plan,
                         const double *key);

/* Lists the jobs by machine, in the order of the sequence. `first` has a value more than there are
 * machines. */
void sb_orders_plan_by_machine(const SbOrdersModel *model, const SbOrdersPlan *plan, int32_t *first,
                               int32_t *jobs);

/* When the order is complete, and the objective, if the jobs end at these times. */
static inline double sb_order_end(const SbOrdersModel *model, int32_t order, const double *end) {
    double last = 0;
    for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
        last = sb_max(end[model->member_job[k]], last);
    }
    return last;
}

double sb_orders_cost(const SbOrdersModel *model, const double *end);

/* Sets due[job] to when the first of the job's orders is complete. The arrays must differ. */
void sb_orders_due_dates(const SbOrdersModel *model, const double *end, double *due);

/* Adds the jobs that do not count after the list's pieces, and makes it the result's schedule. */
bool sb_orders_deliver(SbWork *work, const SbOrdersModel *model, SbPieceList *list,
                       SbResult *result);

/* Its pair is -1 if the job may not use the machine. */
static inline SbPlacement sb_placement_on(const SbOrdersModel *model, int32_t job,
                                          int32_t machine) {
    const SbInstance *instance = model->instance;
    int32_t count = sb_placement_count(model, job);
    if (count == instance->machine_count) {
        return sb_placement(model, job, machine);
    }
    int32_t low = (int32_t)instance->first_pair[job];
    for (; count > 1; count -= count / 2) {
        low += instance->pair_machine[low + count / 2] <= machine ? count / 2 : 0;
    }
    return (SbPlacement){instance->pair_machine[low] == machine ? low : -1, machine};
}

static inline double sb_busy_machines(const SbOrdersModel *model) {
    return fmin(model->instance->machine_count, model->counted_jobs);
}

static inline double sb_sequence_length(const SbOrdersModel *model) {
    return model->counted_jobs / fmax(1, sb_busy_machines(model));
}

#endif
