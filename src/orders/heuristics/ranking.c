/* A first sequence of the orders: WSPT (Smith 1956) on all machines pooled into one, by the work
 * that each order still needs. */
#include "orders/dispatch.h"
#include "orders/heuristics/heuristics.h"
#include "toolkit/heap.h"
#include "toolkit/sort.h"

/* Takes the order's jobs off the lengths of the orders that are not yet ranked, and queues those
 * again. */
static void finish_jobs(const SbOrdersModel *model, int32_t order, const bool *is_ranked,
                        SbHeap *queue, double *time, double *length) {
    for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
        int32_t job = model->member_job[k];
        for (int64_t link = model->first_link[job];
             time[job] > 0 && link < model->first_link[job + 1]; link++) {
            int32_t other = model->link_order[link];
            if (!is_ranked[other]) {
                length[other] = fmax(0, length[other] - time[job]);
                sb_heap_push(queue, (SbHeapItem){length[other] / model->weight[other], other});
            }
        }
        time[job] = 0;
    }
}

/* Each order that is taken shortens those that share its jobs. */
static void rank_greedily(SbWork *work, const SbOrdersModel *model, double *time, double *length,
                          SbKeyed *ranking) {
    int32_t count = model->order_count;
    SbHeap queue = {SB_NEW(work, SbHeapItem, count + model->member_count - model->counted_jobs), 0};
    bool *is_ranked = SB_ZEROED(work, bool, count);
    for (int32_t order = 0; order < count && !sb_failed(work); order++) {
        sb_heap_push(&queue, (SbHeapItem){length[order] / model->weight[order], order});
    }
    for (int32_t rank = 0; rank < count && !sb_must_stop_at(work, rank);) {
        int32_t order = (int32_t)sb_heap_pop(&queue).index;
        if (!is_ranked[order]) {
            is_ranked[order] = true;
            ranking[rank++].index = order;
            finish_jobs(model, order, is_ranked, &queue, time, length);
        }
    }
    SB_RELEASE(work, queue.items, is_ranked);
}

bool sb_pooled_order_ends(SbWork *work, const SbOrdersModel *model, bool heeds_releases,
                          double *key) {
    int32_t count = model->order_count;
    SbKeyed *ranking = SB_NEW(work, SbKeyed, count);
    SbTask *tasks = SB_NEW(work, SbTask, count);
    double *time = SB_NEW(work, double, model->instance->job_count);
    double *length = key;
    double machines = sb_busy_machines(model);
    for (int32_t job = 0; job < model->instance->job_count && !sb_must_stop_at(work, job); job++) {
        time[job] = sb_shortest_time(model->instance, job) / machines;
    }
    for (int32_t order = 0; order < count && !sb_failed(work); order++) {
        length[order] = 0;
        for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
            length[order] += time[model->member_job[k]];
        }
        ranking[order] = (SbKeyed){sb_key_of(length[order] / model->weight[order]), order};
    }
    if (sb_has_shared_jobs(model)) {
        rank_greedily(work, model, time, length, ranking);
    } else {
        sb_sort(work, ranking, (size_t)count);
    }
    for (int32_t k = 0; k < count && !sb_failed(work); k++) {
        int32_t order = (int32_t)ranking[k].index;
        double release = heeds_releases && model->has_release_dates
                             ? model->order_earliest[order] - length[order]
                             : 0;
        /* A task without length would end at its release, ahead of those that did its jobs. */
        tasks[k] = (SbTask){order, 0, sb_max(release, 0), fmax(length[order], SB_SMALLEST_VALUE)};
    }
    if (!sb_failed(work)) {
        sb_dispatch_tasks(work, tasks, count, 1, true, key, NULL);
    }
    SB_RELEASE(work, ranking, tasks, time);
    return !sb_failed(work);
}
