/* Always running the job with the least remaining time for its weight. With equal weights that is
 * optimal under preemption (Schrage 1968), and so a bound without it too, never below Z_LP. */
#include "verify/single/group.h"
#include "verify/single/waiting.h"

/* Exactly the remaining time, negated, where all weights are equal. */
static double priority_of(const SbGroup *group, int32_t job, double left) {
    return -left * (group->job->weight / group->job[job].weight);
}

long double sb_run_by_remaining_time(SbWork *work, const SbGroup *group, int32_t *order) {
    SbWaiting *heap = SB_NEW(work, SbWaiting, group->count);
    SbSum cost = {0};
    double now = 0;
    size_t waiting = 0;
    for (int32_t k = 0; heap != NULL && k <= group->count; k++) {
        double release = k < group->count ? group->job[k].release : INFINITY;
        for (; waiting > 0 && heap->left <= release - now; sb_waiting_pop(heap, --waiting)) {
            now = sb_earlier(now + heap->left, release);
            sb_sum_add(&cost, (long double)group->job[heap->job].weight * now);
            if (order != NULL) {
                *order++ = heap->job;
            }
            if (waiting % 16384 == 0 && k == group->count && sb_must_stop(work)) {
                break;
            }
        }
        if (k == group->count || (k % 16384 == 16383 && sb_must_stop(work))) {
            break;
        }
        if (waiting > 0) {
            heap->left -= release - now;
            heap->priority = priority_of(group, heap->job, heap->left);
        }
        double time = group->job[k].time;
        sb_waiting_push(heap, waiting++, (SbWaiting){priority_of(group, k, time), time, k});
        now = release;
    }
    sb_release(work, heap);
    return cost.total;
}

bool sb_weights_are_equal(const SbGroup *group) {
    int32_t same = 0;
    while (same < group->count && group->job[same].weight == group->job->weight) {
        same++;
    }
    return same == group->count;
}

double sb_group_plain_bound(SbWork *work, const SbGroup *group) {
    return sb_weights_are_equal(group)
               ? sb_group_proved(group, sb_run_by_remaining_time(work, group, NULL))
               : sb_group_lp_bound(work, group, NULL, NULL);
}
