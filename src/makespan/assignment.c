#include "makespan/assignment.h"

double sb_makespan_of(SbWork *work, const SbPlacement *jobs) {
    const SbInstance *instance = work->instance;
    double *load = sb_failed(work) ? NULL : SB_ZEROED(work, double, instance->machine_count);
    double makespan = load == NULL ? INFINITY : 0;
    for (int32_t job = 0; load != NULL && job < instance->job_count; job++) {
        makespan = sb_max(load[jobs[job].machine] += jobs[job].time, makespan);
    }
    sb_release(work, load);
    return makespan;
}

/* A job's shortest share is at most C, so it always stays; rounding error must not change that. */
static size_t keep_short_shares(const SbRelaxation *relaxation, double cutoff, SbShare *kept) {
    const SbShare *shares = relaxation->shares;
    size_t count = 0;
    for (size_t first = 0, end = 0; first < relaxation->share_count; first = end) {
        double shortest = INFINITY;
        for (; end < relaxation->share_count && shares[end].job == shares[first].job; end++) {
            shortest = sb_min(shares[end].time, shortest);
        }
        for (size_t k = first; k < end; k++) {
            if (shares[k].time <= cutoff || shares[k].time == shortest) {
                kept[count] = shares[k];
                /* Any costs will do. These prefer the matching that adds least to the loads. */
                kept[count++].cost = (1 - shares[k].fraction) * shares[k].time;
            }
        }
    }
    return count;
}

SbPlacement *sb_round_shares(SbWork *work, const SbRelaxation *relaxation, double cutoff) {
    int32_t job_count = work->instance->job_count;
    SbShare *shares = SB_NEW(work, SbShare, relaxation->share_count);
    int64_t *chosen = SB_NEW(work, int64_t, job_count);
    bool is_rounded = !sb_failed(work) &&
                      sb_shmoys_tardos(work, shares, keep_short_shares(relaxation, cutoff, shares),
                                       job_count, chosen);
    SbPlacement *jobs = is_rounded ? SB_NEW(work, SbPlacement, job_count) : NULL;
    for (int32_t job = 0; jobs != NULL && job < job_count; job++) {
        jobs[job] = (SbPlacement){(int32_t)shares[chosen[job]].machine, shares[chosen[job]].time};
    }
    sb_release(work, shares);
    sb_release(work, chosen);
    return jobs;
}

typedef struct Cursor {
    int64_t piece;
    double time;
} Cursor;

static void lay_out(const SbInstance *instance, const SbPlacement *jobs, Cursor *cursors,
                    SbPiece *pieces) {
    for (int32_t job = 0; job < instance->job_count; job++) {
        cursors[jobs[job].machine + 1].piece++;
    }
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        cursors[machine + 1].piece += cursors[machine].piece;
    }
    /* Jobs of length zero come first, since they must complete at time 0. */
    for (int takes_time = 0; takes_time <= 1; takes_time++) {
        for (int32_t job = 0; job < instance->job_count; job++) {
            if ((jobs[job].time > 0) == takes_time) {
                Cursor *cursor = &cursors[jobs[job].machine];
                double start = cursor->time;
                cursor->time += jobs[job].time;
                pieces[cursor->piece++] = (SbPiece){job, jobs[job].machine, start, cursor->time};
            }
        }
    }
}

SbPiece *sb_assignment_pieces(SbWork *work, const SbPlacement *jobs) {
    SbPiece *pieces = SB_NEW(work, SbPiece, work->instance->job_count);
    Cursor *cursors = SB_ZEROED(work, Cursor, work->instance->machine_count + 1);
    if (sb_failed(work)) {
        return NULL;
    }
    lay_out(work->instance, jobs, cursors, pieces);
    sb_release(work, cursors);
    return pieces;
}
