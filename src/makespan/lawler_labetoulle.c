/* R | pmtn | Cmax, exactly: Lawler and Labetoulle (1978), section 2 of Correa, Skutella and
 * Verschae. [LL] says how long each job runs on each machine, and the timetable says when. One LP,
 * then O(n log n) on its sparse solution. */
#include <math.h>

#include "makespan/algorithms.h"
#include "makespan/assignment.h"
#include "rounding/timetable.h"

void sb_schedule_shares(SbWork *work, const SbRelaxation *relaxation, SbResult *result) {
    if (relaxation->share_count == (size_t)work->instance->job_count) { /* no job is split */
        SbAssignment assignment = sb_round_shares(work, relaxation, INFINITY);
        result->pieces = sb_assignment_pieces(work, &assignment);
        result->piece_count = relaxation->share_count;
        return;
    }
    SbAmount *amounts = SB_NEW(work, SbAmount, relaxation->share_count);
    SbPieceList list = {0};
    for (size_t k = 0; k < relaxation->share_count && !sb_failed(work); k++) {
        const SbShare *share = &relaxation->shares[k];
        amounts[k] = (SbAmount){share->job, (int32_t)share->machine, share->fraction * share->time};
        if (share->time == 0) {
            sb_append_piece(work, &list, (SbPiece){share->job, amounts[k].machine, 0, 0});
        }
    }
    if (!sb_failed(work)) {
        sb_timetable(work, amounts, relaxation->share_count, 0, &list);
    }
    sb_release(work, amounts);
    result->pieces = list.pieces;
    result->piece_count = list.count;
}

void sb_makespan_lawler_labetoulle(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbRelaxation *ll = sb_shared_ll(work);
    if (ll != NULL) {
        sb_schedule_shares(work, ll, result);
        sb_report_bound(ll->proved, result);
        result->relaxation = ll->value;
        result->guarantee = 1;
    }
}
