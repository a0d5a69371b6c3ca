/* Preemptive list scheduling: always runs the available job of the highest priority.
 *
 * By w/p (preemptive WSPT) that is the LP schedule, which minimises the sum of w_j M_j over the
 * mean busy times M_j. As C_j >= M_j + p_j / 2, it gives the bound Z_LP (Goemans, Wein and
 * Williamson 2000). By remaining time (SRPT) it is optimal for equal weights (Schrage 1968). */
#include "toolkit/heap.h"
#include "verify/single/group.h"

typedef struct Waiting {
    double key;
    double left;
    int32_t job;
} Waiting;

SB_DEFINE_HEAP(Queue, queue, Waiting)

/* SRPT's key is exactly the remaining time where all weights are equal. */
static double key_of(const SbDispatch *run, const SbGroup *group, int32_t k, double left) {
    return run->rank != NULL ? run->rank[k]
           : run->is_srpt    ? left * (group->job->weight / group->job[k].weight)
                             : -group->job[k].weight / group->job[k].time;
}

/* Runs the first job until it completes or the next is released, and returns that time. */
static double run_piece(SbDispatch *run, const SbGroup *group, Queue *queue, double now,
                        double release) {
    Waiting *first = queue->items;
    const SbGroupJob *job = &group->job[first->job];
    double length = sb_min(first->left, release - now);
    sb_sum_add(&run->busy_cost, sb_busy_cost(job->weight, job->time, now, length));
    first->left -= length;
    double end = first->left > 0 ? release : sb_min(now + length, release);
    if (run->piece != NULL) {
        run->piece[run->pieces++] = (SbBusyPiece){now, end, first->left, first->job};
    }
    if (first->left > 0) {
        first->key = key_of(run, group, first->job, first->left);
        return end;
    }
    sb_sum_add(&run->cost, (long double)job->weight * end);
    queue_pop(queue);
    return end;
}

SbDispatch sb_dispatch(SbWork *work, const SbGroup *group, SbDispatch run) {
    Queue queue = {SB_NEW(work, Waiting, group->count), 0};
    double now = 0;
    for (int32_t k = 0, step = 0; queue.items != NULL && !sb_must_stop_at(work, step); step++) {
        double release = k < group->count ? group->job[k].release : INFINITY;
        if (queue.count > 0 && now < release) {
            now = run_piece(&run, group, &queue, now, release);
        } else if (k < group->count) {
            double time = group->job[k].time;
            run.jobs_meet = run.jobs_meet || queue.count > 0;
            queue_push(&queue, (Waiting){key_of(&run, group, k, time), time, k});
            now = release;
            k++;
        } else {
            break;
        }
    }
    sb_release(work, queue.items);
    return run;
}

bool sb_weights_are_equal(const SbGroup *group) {
    int32_t same = 0;
    while (same < group->count && group->job[same].weight == group->job->weight) {
        same++;
    }
    return same == group->count;
}

double sb_group_plain_bound(SbWork *work, const SbGroup *group) {
    SbDispatch run = sb_dispatch(work, group, (SbDispatch){.is_srpt = sb_weights_are_equal(group)});
    return run.is_srpt || !run.jobs_meet ? sb_group_proved_cost(group, run.cost.total)
                                         : sb_group_proved(group, run.busy_cost.total);
}
