/* Branch and price (exact/arcs/search.h), for the objectives that are sums. */
#include "exact/arcs/search.h"
#include "exact/general/prover.h"

/* Up to this the tree's bound soon passes that of the time prices. */
enum { JOBS_FOR_THE_TREE = 150 };

static void *open_tree(SbWork *work, const SbShop *shop) {
    (void)shop;
    return sb_arc_search_new(work, 1);
}

static SbDemand prepare(void *state, SbIncumbent *incumbent, const SbBestSchedule *best) {
    double jobs = incumbent->work->instance->job_count;
    return (SbDemand){
        best->searched < sb_arc_head_start(jobs) ? 0 : sb_arc_search_prepare(state, incumbent),
        jobs <= JOBS_FOR_THE_TREE ? 4 : 1};
}

static void run(void *state, int share, int shares, SbEffort *effort, SbMessage *message) {
    sb_arc_search_run(state, share, shares, effort, message);
}

static const SbPiece *merge(void *state, SbMessage *message) {
    return sb_arc_search_merge(state, message).pieces;
}

const SbProver SB_ARC_PROVERS[] = {{"rounded paths", open_tree, prepare, run, merge},
                                   {.name = NULL}};
