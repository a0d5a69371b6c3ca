/* The preemptive schedule's cost for every alpha, in O(n log n) however deep preemptions nest.
 *
 * Call the time between two pieces of a job in the LP schedule a gap; gaps nest. Job j completes at
 *
 *     its alpha-point + (1 - alpha) p_j + D(the innermost gap around j),
 *
 * where the delay D is 0 outside all gaps. In a gap of job k, it is the delay around k plus what
 * is left of k if k has reached its alpha-point, and else that delay less what is done of k, but
 * not below 0. As a function of alpha, D falls in steps. Entering the gap adds a step of height p_k
 * at k's share, and cuts what is done of k off the steps at the highest shares.
 *
 * Each job credits the steps of its gap with its weight times their heights. A step's credit is
 * then what passing its share saves. */
#include <assert.h>

#include "single/papers/alpha_order.h"
#include "single/papers/steps.h"

static int32_t deepest_nesting(const SbCandidates *candidates) {
    int32_t deepest = 0;
    for (int32_t piece = 0, depth = 0; piece < candidates->lp->turns.count; piece++) {
        depth += (candidates->next[piece] >= 0) - (candidates->previous[piece] >= 0);
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest;
}

/* What passing each piece's preemption saves in delays. That depends on the gap's outermost job
 * alone, so a slice starts and ends with the outermost jobs that overlap it. */
void sb_fill_savings(SbWork *work, const SbCandidates *candidates, int32_t first, int32_t end,
                     long double *saving) {
    const SbTurns *turns = &candidates->lp->turns;
    SbSteps steps = sb_steps(work, deepest_nesting(candidates));
    if (sb_failed(work)) {
        return;
    }
    int32_t piece = 0;
    for (int32_t k = 0; k < first; k = candidates->next[k] >= 0 ? candidates->next[k] : k + 1) {
        piece = candidates->previous[k] < 0 ? k : piece;
    }
    for (; (piece < end || steps.changes > 0) && !sb_must_stop_at(work, piece); piece++) {
        const SbJob *job = sb_listed_job(candidates->lp->jobs, turns->job, piece, turns->count);
        int32_t previous = candidates->previous[piece];
        if (previous < 0) {
            sb_steps_credit(&steps, job->weight);
        } else {
            long double credit = sb_steps_undo(&steps);
            if (previous >= first && previous < end) {
                saving[previous - first] = credit;
            }
        }
        if (candidates->next[piece] >= 0) {
            sb_steps_change(&steps, candidates->rank[piece], job->time,
                            job->time - turns->left[piece]);
        }
    }
    assert(steps.changes == 0 || sb_failed(work)); /* every gap has closed */
    sb_release(work, steps.node);
}

/* Goes down from alpha = 1, the LP schedule itself, in which nothing is delayed. */
long double *sb_preemptive_costs(SbWork *work, const SbCandidates *candidates,
                                 long double *saving) {
    const SbJobs *jobs = candidates->lp->jobs;
    long double *cost = SB_NEW(work, long double, candidates->count);
    SbTimetable timetable = sb_schedule_by_priority(work, jobs, NULL);
    if (sb_failed(work)) {
        return NULL;
    }
    long double total = jobs->instant_cost;
    for (int32_t k = 0; k < timetable.count; k++) {
        const SbPiece *piece = &timetable.piece[k];
        long double weight = jobs->job[piece->job].weight;
        if (candidates->next[k] < 0) {
            total += weight * piece->end;
        } else {
            saving[k] -= weight * (timetable.piece[candidates->next[k]].start - piece->end);
        }
    }
    sb_release(work, timetable.piece);
    int32_t passed = candidates->preemption_count;
    for (int32_t candidate = candidates->count - 1; candidate >= 0; candidate--) {
        while (passed > candidates->passed[candidate]) {
            total += saving[candidates->preemption[--passed]];
        }
        cost[candidate] = total;
    }
    sb_release(work, saving);
    return cost;
}
