/* The schedule and its proof, cut where the machine catches up with the release dates.
 *
 * A group is a run of jobs in release order that the schedule completes before the next release, so
 * it holds the same run of positions in the order. Groups are improved and bounded one by one. One
 * whose best schedule runs into the next absorbs it; the parts of the certificate that it had stay
 * valid until it has a better one as a whole. */
#ifndef SB_SINGLE_BEST_PLAN_H
#define SB_SINGLE_BEST_PLAN_H

#include "single/best/improve.h"

typedef struct SbPart {
    int32_t first; /* job */
    int32_t count; /* 0 once a part for its whole group has replaced it */
    double bound;
    SbPartProof proof;

    /* For the first part of a group: where the next group starts, and the group's totals. */
    int32_t next_group; /* 0 in other parts */
    double group_cost;
    double group_bound;
} SbPart;

typedef struct SbPlan {
    SbGroup all;
    int32_t *order;
    SbPart *part; /* and one more, whose first job is past the last */
    int32_t parts;
} SbPlan;

/* Cuts the order into groups, each with its plain bound. False if the run has failed. */
bool sb_plan_cut(SbWork *work, SbPlan *plan);

/* Improves the groups until all gaps are closed or the effort is spent. */
void sb_plan_improve(SbWork *work, SbPlan *plan, SbEffort *effort, SbRandom *random);

/* Sets the result's bound and certificate, if the plan proves more than they do. */
void sb_plan_report_bound(SbWork *work, const SbPlan *plan, long double fixed_cost,
                          SbResult *result);

#endif
