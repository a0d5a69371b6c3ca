/* Branch and price (exact/arcs/search.h), for the objectives that are sums. */
#include "exact/arcs/search.h"
#include "general/bounds/provers.h"

/* The tree's weight is this over the jobs: the fewer, the likelier a proof. */
static const double WEIGHTED_JOBS = 150;
static const double MOST_WEIGHT = 8;

typedef struct Prover {
    SbArcSearch *search; /* NULL if it does not suit the shop */
    bool has_begun;
} Prover;

static void *open_tree(SbWork *work, const SbShop *shop) {
    return shop->form != SB_LARGEST_TARDINESS ? SB_ZEROED(work, Prover, 1) : NULL;
}

static SbDemand prepare(void *state, SbIncumbent *incumbent, const SbBestSchedule *best) {
    Prover *prover = state;
    double jobs = incumbent->work->instance->job_count;
    if (!prover->has_begun && best->searched >= sb_arc_head_start(jobs)) {
        *prover = (Prover){sb_arc_search_new(incumbent->work, 1), true};
    }
    return (SbDemand){prover->search != NULL ? sb_arc_search_prepare(prover->search, incumbent) : 0,
                      sb_min(WEIGHTED_JOBS / jobs, MOST_WEIGHT)};
}

static void run(void *state, int share, int shares, SbEffort *effort, SbMessage *message) {
    sb_arc_search_run(((Prover *)state)->search, share, shares, effort, message);
}

static const SbPiece *merge(void *state, SbMessage *message) {
    return sb_arc_search_merge(((Prover *)state)->search, message).pieces;
}

const SbProver SB_ARC_PROVER = {"rounded paths", open_tree, prepare, run, merge};
