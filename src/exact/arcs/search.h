/* Branch and price over the path relaxation (verify/arcs/graph.h), for any cost of the jobs' ends
 * on one or many machines, up to a few hundred jobs. Periods get finer as the graphs shrink; the
 * tree branches on a job's start or machine, and is the certificate.
 *
 * It runs as tasks of the caller's rounds (toolkit/tasks.h). */
#ifndef SB_EXACT_ARCS_SEARCH_H
#define SB_EXACT_ARCS_SEARCH_H

#include <math.h>

#include "toolkit/incumbent.h"
#include "toolkit/tasks.h"

typedef struct SbArcSearch SbArcSearch;

/* For schedules that cover this share of the weight. NULL if it does not suit the instance, which
 * must be in ticks. */
SbArcSearch *sb_arc_search_new(SbWork *work, double coverage);
void sb_arc_search_free(SbArcSearch *search);

/* The units that the search for schedules should have first, since the tree prunes by its result.
 * With hundreds of jobs, only a long run passes the bound of the time prices. */
static inline double sb_arc_head_start(double jobs) {
    return 2e3 * jobs * jobs * fmax(1, jobs * jobs * jobs / 1e6);
}

/* Before a round: offers its bound, and returns how many tasks it can use. That is 0 once it is
 * finished, and while there is no schedule, unless the problem is `general`. */
int sb_arc_search_prepare(SbArcSearch *search, SbIncumbent *incumbent);

/* Share 0 must have the same task number in every round. */
void sb_arc_search_run(SbArcSearch *search, int share, int shares, SbEffort *effort,
                       SbMessage *message);

/* A piece for each job, whose machine is -1 if it is left out. */
typedef struct SbRounded {
    const SbPiece *pieces; /* NULL if there are none */
    double cost;           /* INFINITY if they are no feasible schedule, but still a good start */
} SbRounded;

/* Returns the task's best rounding of the relaxation, good until the merge returns. */
SbRounded sb_arc_search_merge(SbArcSearch *search, SbMessage *message);

#endif
