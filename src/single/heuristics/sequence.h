/* A group's schedule as the order in which its jobs complete.
 *
 * With preemption that order gives the priorities, and each job takes the holes that the jobs
 * before it leave after its release date, and the rest of its time at their end. The holes form a
 * stack in which nothing is overwritten, so an evaluation can resume at any position. */
#ifndef SB_SINGLE_HEURISTICS_SEQUENCE_H
#define SB_SINGLE_HEURISTICS_SEQUENCE_H

#include "toolkit/effort.h"
#include "toolkit/random.h"
#include "verify/single/group.h"

typedef struct SbHole {
    double start;
    double end;
    int32_t below;
} SbHole;

/* The machine after some jobs. */
typedef struct SbFront {
    double end;
    int32_t top; /* the latest hole; 0 is an empty one before all time */
} SbFront;

static inline void sb_append_whole(SbFront *front, const SbGroupJob *job) {
    front->end = sb_max(front->end, job->release) + job->time;
}

/* A new hole ends at the job's release date, and is written to `spare`. Returns false if the job
 * fits into the holes, so that it is not the last to complete. */
static inline bool sb_append_in_pieces(SbFront *front, const SbGroupJob *job, SbHole *hole,
                                       int32_t spare) {
    if (job->release > front->end) {
        hole[spare] = (SbHole){front->end, job->release, front->top};
        *front = (SbFront){job->release + job->time, spare};
        return true;
    }
    double left = job->time;
    while (hole[front->top].end > job->release) {
        SbHole top = hole[front->top];
        left -= top.end - sb_max(top.start, job->release);
        if (left <= 0) {
            return false;
        }
        front->top = top.below;
        if (top.start < job->release) {
            hole[spare] = (SbHole){top.start, job->release, top.below};
            front->top = spare;
        }
    }
    front->end += left;
    return true;
}

typedef struct SbSequenceValue {
    double cost;
    double end;
} SbSequenceValue;

/* `end_at` may be NULL, or gets each position's completion time. Infinite if the run has failed. */
SbSequenceValue sb_sequence_value(SbWork *work, const SbGroup *group, const int32_t *order,
                                  double *end_at);

/* ---- The primal heuristics. Each improves the order, and returns its cost, which never rises. The
 * last two run for as long as the effort lasts. ---- */

/* Takes over those stretches of the other order that make this one cheaper, and overwrites it. */
double sb_cross_orders(SbWork *work, const SbGroup *group, int32_t *order, double cost,
                       int32_t *other);
double sb_cross_with_srpt(SbWork *work, const SbGroup *group, int32_t *order, double cost);

/* The positions from `first` to before `end`. */
typedef struct SbStretchOfOrder {
    int32_t first;
    int32_t end;
} SbStretchOfOrder;

/* Moves only the jobs in the stretch. */
double sb_anneal(SbWork *work, const SbGroup *group, int32_t *order, SbStretchOfOrder stretch,
                 double cost, SbEffort *effort, SbRandom *random);

/* Without preemption. The effort is about `units`; with fewer of them a job, even a width of 1 may
 * not finish. */
enum { SB_BEAM_LEAST_UNITS_A_JOB = 2500 };
double sb_beam_search(SbWork *work, const SbGroup *group, int32_t *order, double cost,
                      SbEffort *effort, double units, SbRandom *random);

#endif
