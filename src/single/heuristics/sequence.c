#include "single/heuristics/sequence.h"

SbSequenceValue sb_sequence_value(SbWork *work, const SbGroup *group, const int32_t *order,
                                  double *end_at) {
    SbHole *hole = SB_NEW(work, SbHole, group->is_preemptive ? group->count + 1 : 1);
    if (sb_failed(work)) {
        sb_release(work, hole);
        return (SbSequenceValue){INFINITY, INFINITY};
    }
    hole[0] = (SbHole){-1, -1, 0};
    SbFront front = {0, 0};
    long double cost = 0;
    for (int32_t k = 0; k < group->count; k++) {
        const SbGroupJob *job = &group->job[order[k]];
        if (group->is_preemptive) {
            sb_append_in_pieces(&front, job, hole, k + 1);
        } else {
            sb_append_whole(&front, job);
        }
        cost += (long double)job->weight * front.end;
        if (end_at != NULL) {
            end_at[k] = front.end;
        }
    }
    sb_release(work, hole);
    return (SbSequenceValue){(double)cost, front.end};
}
