/* A partial schedule, stored as its difference from the LP schedule: the jobs that are overdue, and
 * those done early. Jobs are known by their ranks by w/p. */
#ifndef SB_SINGLE_HEURISTICS_PARTIAL_H
#define SB_SINGLE_HEURISTICS_PARTIAL_H

#include "single/bounds/lp_dual.h"

enum { SB_NO_JOB = -1 };

/* The jobs in order, as a list from the last. Partial schedules share its beginning. */
typedef struct SbLink {
    struct SbLink *before;
    int32_t job;
    int32_t owners;
} SbLink;

/* A partial schedule and one more job, or a wait. */
typedef struct SbSuccessor {
    struct SbPartial *parent;
    double time;
    double loss;       /* the cost and the price of the time so far, less the jobs' LP costs */
    double wait_limit; /* after a wait: when a job that was passed over would have ended */
    int32_t job;
    int32_t next; /* for the owner's lists */
} SbSuccessor;

typedef struct SbPartial {
    SbLink *last;
    double time;
    double loss;
    double wait_limit;
    uint64_t hash; /* of the set of jobs */
    int32_t stretch;
    int32_t done;
    int32_t owners;
    int32_t overdue; /* these come first in `job`, by falling w/p */
    int32_t early;
    int32_t job[];
} SbPartial;

typedef struct SbPartials {
    SbWork *work;
    SbLpDual dual;
    int32_t at;     /* the present stretch, in which the successors below end; it never falls */
    uint64_t *mark; /* by job: equals `serial` if the partial schedule at hand has done it early */
    uint64_t serial;
    double units;
} SbPartials;

void sb_mark_early(SbPartials *partials, const SbPartial *partial);

/* For a job that the LP schedule had not finished before the marked partial schedule's stretch. */
static inline bool sb_is_undone(const SbPartials *partials, int32_t job) {
    return job != SB_NO_JOB && partials->mark[job] != partials->serial;
}

uint64_t sb_successor_hash(const SbSuccessor *successor);

/* The loss plus what the overdue jobs will add. Stops adding at the limit. */
double sb_successor_score(SbPartials *partials, const SbSuccessor *successor, double limit);

/* Has one owner. NULL if the run has failed. */
SbPartial *sb_successor_realise(SbPartials *partials, const SbSuccessor *successor);

/* These take one owner away, and free what has none left. */
void sb_link_drop(SbWork *work, SbLink *link);
void sb_partial_drop(SbWork *work, SbPartial *partial);

#endif
