#include "orders/plan/plan.h"

#include <math.h>

#include "orders/plan/dispatch.h"
#include "toolkit/sort.h"

SbOrdersPlan sb_orders_plan_new(SbWork *work, const SbOrderBook *book) {
    int32_t jobs = book->instance->job_count;
    return (SbOrdersPlan){SB_ZEROED(work, int64_t, jobs), SB_NEW(work, int32_t, book->counted_jobs),
                          SB_ZEROED(work, double, jobs), INFINITY};
}

void sb_orders_plan_free(SbWork *work, const SbOrdersPlan *plan) {
    SB_RELEASE_ALL(work, plan->pair, plan->sequence, plan->end);
}

void sb_orders_plan_copy(const SbOrderBook *book, const SbOrdersPlan *from, SbOrdersPlan *to) {
    size_t jobs = (size_t)book->instance->job_count;
    memcpy(to->pair, from->pair, jobs * sizeof *to->pair);
    memcpy(to->sequence, from->sequence, (size_t)book->counted_jobs * sizeof *to->sequence);
    memcpy(to->end, from->end, jobs * sizeof *to->end);
    to->cost = from->cost;
}

/* The piece of a job that comes next on its machine. */
static SbPiece run_next(const SbInstance *instance, int32_t job, int64_t pair,
                        const double *free_at) {
    int32_t machine = instance->pair_machine[pair];
    double time = instance->pair_time[pair];
    double release = instance->pair_release[pair];
    double start = time > 0 && free_at[machine] > release ? free_at[machine] : release;
    return (SbPiece){job, machine, start, start + time};
}

static void occupy(const SbInstance *instance, int64_t pair, SbPiece piece, double *free_at) {
    if (instance->pair_time[pair] > 0) {
        free_at[piece.machine] = piece.end;
    }
}

static bool run_in_sequence(SbWork *work, const SbOrderBook *book, SbOrdersPlan *plan,
                            SbPieceList *list) {
    double *free_at = SB_ZEROED(work, double, book->instance->machine_count);
    for (int32_t k = 0; k < book->counted_jobs && !sb_failed(work); k++) {
        int32_t job = plan->sequence[k];
        SbPiece piece = run_next(book->instance, job, plan->pair[job], free_at);
        occupy(book->instance, plan->pair[job], piece, free_at);
        plan->end[job] = piece.end;
        if (list != NULL) {
            sb_append_piece(work, list, piece);
        }
    }
    sb_release(work, free_at);
    return !sb_failed(work);
}

bool sb_orders_plan_time(SbWork *work, const SbOrderBook *book, SbOrdersPlan *plan,
                         SbPieceList *list) {
    bool is_timed = book->is_preemptive && book->has_release_dates
                        ? sb_orders_plan_dispatch(work, book, plan, list)
                        : run_in_sequence(work, book, plan, list);
    plan->cost = is_timed ? sb_orders_cost(book, plan->end) : INFINITY;
    return is_timed;
}

void sb_orders_plan_offer(SbWork *work, const SbOrderBook *book, SbOrdersPlan *trial,
                          SbOrdersPlan *best) {
    if (!sb_failed(work) && sb_orders_plan_time(work, book, trial, NULL) &&
        trial->cost < best->cost) {
        SbOrdersPlan beaten = *best;
        *best = *trial;
        *trial = beaten;
    }
}

void sb_orders_plan_by_machine(const SbOrderBook *book, const SbOrdersPlan *plan, int32_t *first,
                               int32_t *jobs) {
    const SbInstance *instance = book->instance;
    memset(first, 0, ((size_t)instance->machine_count + 1) * sizeof *first);
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (sb_job_counts(book, job)) {
            first[instance->pair_machine[plan->pair[job]]]++;
        }
    }
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        first[machine + 1] += first[machine];
    }
    for (int32_t k = book->counted_jobs - 1; k >= 0; k--) {
        int32_t job = plan->sequence[k];
        jobs[--first[instance->pair_machine[plan->pair[job]]]] = job;
    }
}

bool sb_orders_plan_dispatch(SbWork *work, const SbOrderBook *book, SbOrdersPlan *plan,
                             SbPieceList *list) {
    const SbInstance *instance = book->instance;
    int32_t *first = SB_NEW(work, int32_t, instance->machine_count + 1);
    int32_t *jobs = SB_NEW(work, int32_t, book->counted_jobs);
    SbTask *tasks = SB_NEW(work, SbTask, book->counted_jobs);
    if (!sb_failed(work)) {
        sb_orders_plan_by_machine(book, plan, first, jobs);
    }
    for (int32_t machine = 0; machine < instance->machine_count && !sb_failed(work); machine++) {
        int32_t count = 0;
        for (int32_t k = first[machine]; k < first[machine + 1]; k++) {
            int64_t pair = plan->pair[jobs[k]];
            tasks[count++] =
                (SbTask){jobs[k], machine, instance->pair_release[pair], instance->pair_time[pair]};
        }
        if (count > 0) {
            sb_dispatch_tasks(work, tasks, count, book->is_preemptive, plan->end, list);
        }
    }
    SB_RELEASE_ALL(work, first, jobs, tasks);
    return !sb_failed(work);
}

void sb_orders_plan_offer_dispatched(SbWork *work, const SbOrderBook *book, SbOrdersPlan *trial,
                                     SbOrdersPlan *best) {
    if (book->has_release_dates && !book->is_preemptive &&
        sb_orders_plan_dispatch(work, book, trial, NULL)) {
        sb_orders_plan_sort(work, book, trial, trial->end);
    }
    sb_orders_plan_offer(work, book, trial, best);
}

bool sb_orders_plan_sort(SbWork *work, const SbOrderBook *book, SbOrdersPlan *plan,
                         const double *key) {
    SbKeyed *items = SB_NEW(work, SbKeyed, book->counted_jobs);
    if (sb_failed(work)) {
        sb_release(work, items);
        return false;
    }
    for (int32_t k = 0; k < book->counted_jobs; k++) {
        items[k] = (SbKeyed){sb_key_of(key[plan->sequence[k]]), plan->sequence[k]};
    }
    bool is_sorted = sb_sort(work, items, (size_t)book->counted_jobs);
    for (int32_t k = 0; is_sorted && k < book->counted_jobs; k++) {
        plan->sequence[k] = (int32_t)items[k].index;
    }
    sb_release(work, items);
    return is_sorted;
}

double sb_orders_cost(const SbOrderBook *book, const double *end) {
    long double cost = 0;
    for (int32_t order = 0; order < book->order_count; order++) {
        cost += (long double)book->weight[order] * sb_order_end(book, order, end);
    }
    return (double)cost;
}

void sb_orders_due_dates(const SbOrderBook *book, const double *end, double *due) {
    for (int32_t job = 0; job < book->instance->job_count; job++) {
        due[job] = INFINITY;
    }
    for (int32_t order = 0; order < book->order_count; order++) {
        double last = sb_order_end(book, order, end);
        for (int64_t k = book->first_member[order]; k < book->first_member[order + 1]; k++) {
            double *job_due = &due[book->member_job[k]];
            *job_due = last < *job_due ? last : *job_due;
        }
    }
}

static void append_free_job(SbWork *work, int32_t job, double *free_at, SbPieceList *list) {
    const SbInstance *instance = work->instance;
    int64_t chosen = instance->first_pair[job];
    SbPiece best = run_next(instance, job, chosen, free_at);
    for (int64_t pair = chosen + 1; pair < instance->first_pair[job + 1]; pair++) {
        SbPiece piece = run_next(instance, job, pair, free_at);
        if (piece.end < best.end) {
            best = piece;
            chosen = pair;
        }
    }
    occupy(instance, chosen, best, free_at);
    sb_append_piece(work, list, best);
}

bool sb_orders_deliver(SbWork *work, const SbOrderBook *book, SbPieceList *list, SbResult *result) {
    const SbInstance *instance = book->instance;
    double *free_at = SB_ZEROED(work, double, instance->machine_count);
    if (sb_failed(work)) {
        return false;
    }
    for (size_t k = 0; book->counted_jobs < instance->job_count && k < list->count; k++) {
        const SbPiece *piece = &list->pieces[k];
        free_at[piece->machine] = fmax(free_at[piece->machine], piece->end);
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (!sb_job_counts(book, job)) {
            append_free_job(work, job, free_at, list);
        }
    }
    sb_release(work, free_at);
    result->pieces = list->pieces;
    result->piece_count = list->count;
    return !sb_failed(work);
}
