#include "orders/plan.h"

#include <math.h>

#include "orders/dispatch.h"
#include "toolkit/sort.h"

SbOrdersPlan sb_orders_plan_new(SbWork *work, const SbOrdersModel *model) {
    int32_t jobs = model->instance->job_count;
    return (SbOrdersPlan){SB_ZEROED(work, SbPlacement, jobs),
                          SB_NEW(work, int32_t, model->counted_jobs), SB_ZEROED(work, double, jobs),
                          INFINITY};
}

void sb_orders_plan_free(SbWork *work, const SbOrdersPlan *plan) {
    SB_RELEASE(work, plan->on, plan->sequence, plan->end);
}

void sb_orders_plan_copy(const SbOrdersModel *model, const SbOrdersPlan *from, SbOrdersPlan *to) {
    size_t jobs = (size_t)model->instance->job_count;
    memcpy(to->on, from->on, jobs * sizeof *to->on);
    memcpy(to->sequence, from->sequence, (size_t)model->counted_jobs * sizeof *to->sequence);
    memcpy(to->end, from->end, jobs * sizeof *to->end);
    to->cost = from->cost;
}

/* The piece of a job that comes next on its machine. */
static SbPiece run_next(const SbInstance *instance, int32_t job, SbPlacement on,
                        const double *free_at) {
    double time = instance->pair_time[on.pair];
    double start = sb_max(time > 0 ? free_at[on.machine] : 0, instance->pair_release[on.pair]);
    return (SbPiece){job, on.machine, start, start + time};
}

static bool run_in_sequence(SbWork *work, const SbOrdersModel *model, SbOrdersPlan *plan,
                            SbPieceList *list) {
    double *free_at = SB_ZEROED(work, double, model->instance->machine_count);
    for (int32_t k = 0; k < model->counted_jobs && !sb_failed(work); k++) {
        int32_t job = plan->sequence[k];
        SbPiece piece = run_next(model->instance, job, plan->on[job], free_at);
        if (model->instance->pair_time[plan->on[job].pair] > 0) {
            free_at[piece.machine] = piece.end;
        }
        plan->end[job] = piece.end;
        if (list != NULL) {
            sb_append_piece(work, list, piece);
        }
    }
    sb_release(work, free_at);
    return !sb_failed(work);
}

void sb_orders_plan_by_machine(const SbOrdersModel *model, const SbOrdersPlan *plan, int32_t *first,
                               int32_t *jobs) {
    const SbInstance *instance = model->instance;
    memset(first, 0, ((size_t)instance->machine_count + 1) * sizeof *first);
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (sb_job_counts(model, job)) {
            first[plan->on[job].machine]++;
        }
    }
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        first[machine + 1] += first[machine];
    }
    for (int32_t k = model->counted_jobs - 1; k >= 0; k--) {
        int32_t job = plan->sequence[k];
        jobs[--first[plan->on[job].machine]] = job;
    }
}

/* Each machine's jobs are spread over `machines` machines from that one on. */
static bool dispatch(SbWork *work, const SbOrdersModel *model, SbOrdersPlan *plan, int32_t machines,
                     SbPieceList *list) {
    const SbInstance *instance = model->instance;
    int32_t *first = SB_NEW(work, int32_t, instance->machine_count + 1);
    int32_t *jobs = SB_NEW(work, int32_t, model->counted_jobs);
    SbTask *tasks = SB_NEW(work, SbTask, model->counted_jobs);
    if (!sb_failed(work)) {
        sb_orders_plan_by_machine(model, plan, first, jobs);
    }
    for (int32_t machine = 0; machine < instance->machine_count && !sb_failed(work); machine++) {
        int32_t count = 0;
        for (int32_t k = first[machine]; k < first[machine + 1]; k++) {
            int32_t pair = plan->on[jobs[k]].pair;
            tasks[count++] =
                (SbTask){jobs[k], machine, instance->pair_release[pair], instance->pair_time[pair]};
        }
        if (count > 0) {
            sb_dispatch_tasks(work, tasks, count, machines, model->is_preemptive && machines == 1,
                              plan->end, list);
        }
        for (int32_t k = 0; machines > 1 && k < count; k++) {
            plan->on[tasks[k].job].machine = tasks[k].machine;
        }
    }
    SB_RELEASE(work, first, jobs, tasks);
    return !sb_failed(work);
}

bool sb_orders_plan_dispatch(SbWork *work, const SbOrdersModel *model, SbOrdersPlan *plan) {
    for (int32_t job = 0; model->class_size > 1 && job < model->instance->job_count; job++) {
        plan->on[job].machine = 0;
    }
    return dispatch(work, model, plan, (int32_t)fmin(model->class_size, model->counted_jobs), NULL);
}

bool sb_orders_plan_time(SbWork *work, const SbOrdersModel *model, SbOrdersPlan *plan,
                         SbPieceList *list) {
    bool is_timed = model->is_preemptive && model->has_release_dates
                        ? dispatch(work, model, plan, 1, list)
                        : run_in_sequence(work, model, plan, list);
    plan->cost = is_timed ? sb_orders_cost(model, plan->end) : INFINITY;
    return is_timed;
}

bool sb_orders_plan_sort(SbWork *work, const SbOrdersModel *model, SbOrdersPlan *plan,
                         const double *key) {
    SbKeyed *items = SB_NEW(work, SbKeyed, model->counted_jobs);
    if (sb_failed(work)) {
        sb_release(work, items);
        return false;
    }
    for (int32_t k = 0; k < model->counted_jobs; k++) {
        items[k] = (SbKeyed){sb_key_of(key[plan->sequence[k]]), plan->sequence[k]};
    }
    bool is_sorted = sb_sort(work, items, (size_t)model->counted_jobs);
    for (int32_t k = 0; is_sorted && k < model->counted_jobs; k++) {
        plan->sequence[k] = (int32_t)items[k].index;
    }
    sb_release(work, items);
    return is_sorted;
}

double sb_orders_cost(const SbOrdersModel *model, const double *end) {
    long double cost = 0;
    for (int32_t order = 0; order < model->order_count; order++) {
        cost += (long double)model->weight[order] * sb_order_end(model, order, end);
    }
    return (double)cost;
}

void sb_orders_due_dates(const SbOrdersModel *model, const double *end, double *due) {
    for (int32_t job = 0; job < model->instance->job_count; job++) {
        due[job] = INFINITY;
    }
    for (int32_t order = 0; order < model->order_count; order++) {
        double last = sb_order_end(model, order, end);
        for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
            due[model->member_job[k]] = sb_min(last, due[model->member_job[k]]);
        }
    }
}

/* Where it ends first. Identical machines take turns, which spares a search over them. */
static void append_free_job(SbWork *work, const SbOrdersModel *model, int32_t job, double *free_at,
                            SbPieceList *list) {
    const SbInstance *instance = model->instance;
    SbPlacement chosen = sb_placement(model, job, job % model->class_size);
    SbPiece best = run_next(instance, job, chosen, free_at);
    for (int32_t k = 1; model->class_size == 1 && k < sb_placement_count(model, job); k++) {
        SbPiece piece = run_next(instance, job, sb_placement(model, job, k), free_at);
        if (piece.end < best.end) {
            best = piece;
            chosen = sb_placement(model, job, k);
        }
    }
    if (instance->pair_time[chosen.pair] > 0) {
        free_at[best.machine] = best.end;
    }
    sb_append_piece(work, list, best);
}

bool sb_orders_deliver(SbWork *work, const SbOrdersModel *model, SbPieceList *list,
                       SbResult *result) {
    const SbInstance *instance = model->instance;
    double *free_at = SB_ZEROED(work, double, instance->machine_count);
    if (sb_failed(work)) {
        return false;
    }
    for (size_t k = 0; model->counted_jobs < instance->job_count && k < list->count; k++) {
        const SbPiece *piece = &list->pieces[k];
        free_at[piece->machine] = fmax(free_at[piece->machine], piece->end);
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (!sb_job_counts(model, job)) {
            append_free_job(work, model, job, free_at, list);
        }
    }
    sb_release(work, free_at);
    result->pieces = list->pieces;
    result->piece_count = list->count;
    return !sb_failed(work);
}
