/* Z_LP, computed afresh. In every schedule C_j >= M_j + p_j / 2, where M_j is the mean busy time,
 * and always running the available job with the largest w/p minimises the sum of w_j M_j. */
#include <math.h>

#include "verify/single/group.h"
#include "verify/single/waiting.h"

double sb_group_lp_bound(SbWork *work, const SbGroup *group, SbBusyPiece *pieces,
                         int32_t *piece_count) {
    SbWaiting *heap = SB_NEW(work, SbWaiting, group->count);
    SbSum cost = {0};
    double now = 0;
    size_t waiting = 0;
    for (int32_t k = 0; heap != NULL && k <= group->count; k++) {
        double release = k < group->count ? group->job[k].release : INFINITY;
        while (waiting > 0 && now < release) {
            const SbGroupJob *job = &group->job[heap->job];
            double length = sb_earlier(heap->left, release - now);
            sb_sum_add(&cost, sb_busy_cost(job->weight, job->time, now, length));
            heap->left -= length;
            double end = heap->left > 0 ? release : now + length;
            if (pieces != NULL) {
                pieces[(*piece_count)++] = (SbBusyPiece){now, end, heap->priority, heap->job};
            }
            now = end;
            if (heap->left == 0) {
                sb_waiting_pop(heap, --waiting);
            }
        }
        if (k < group->count) {
            const SbGroupJob *job = &group->job[k];
            sb_waiting_push(heap, waiting++, (SbWaiting){job->weight / job->time, job->time, k});
            now = release;
        }
        if (k % 16384 == 16383 && sb_must_stop(work)) {
            break;
        }
    }
    sb_release(work, heap);
    return sb_group_proved(group, cost.total);
}

double sb_derive_single_lp(SbWork *work, const double *values, size_t count, double coverage) {
    (void)values;
    (void)coverage;
    if (!sb_single_proof_fits(work, count, 0)) {
        return 0;
    }
    long double fixed_cost = 0;
    SbGroup all = sb_whole_group(work, &fixed_cost, NULL);
    return sb_group_proved(&all, fixed_cost) + sb_group_lp_bound(work, &all, NULL, NULL);
}
