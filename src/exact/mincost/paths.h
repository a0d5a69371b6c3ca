/* The bound from shortest paths, for every job on one machine in whole ticks.
 *
 * A node is a job that ends at a time, or an idle tick, and a schedule is a path from time 0 to the
 * horizon. A multiplier for each job replaces the rule that a path holds it once, so the shortest
 * path is a bound. Nodes that lie on no path below a cutoff are pruned. Once few are left they are
 * linked by arcs, without those whose two jobs would be better swapped (Tanaka, Fujikuma and Araki
 * 2009). All sums are whole numbers, so there is no rounding error. */
#ifndef SB_EXACT_MINCOST_PATHS_H
#define SB_EXACT_MINCOST_PATHS_H

#include "exact/mincost/solving.h"

#define SB_PATHS_PROOF "mincost-paths"

/* A certificate holds these values, then for each stage one multiplier a job and their bound. */
enum { SB_PATHS_CUTOFF, SB_PATHS_UNLINKED_STAGES, SB_PATHS_SEARCHES, SB_PATHS_HEADER };
enum { SB_PATHS_MOST_STAGES = 32 };

/* Lengths count this many to a cost grain. */
enum { SB_PATH_SCALE = 1024 };
#define SB_NO_PATH (INT64_C(1) << 61)

typedef struct SbPathJob {
    int32_t option;
    int32_t length;
    int32_t release;
    int32_t deadline;
    int32_t first_end; /* of its nodes */
    int64_t due;
    int64_t base;
    int64_t early;
    int64_t late;
    int64_t multiplier;
} SbPathJob;

/* The shortest length, and the shortest with another job than its own. */
typedef struct SbTwoBest {
    int64_t best;
    int64_t second;
    int32_t job;
} SbTwoBest;

typedef struct SbPaths {
    const SbCostModel *model;
    int32_t job_count; /* of positive length; this index stands for an idle tick */
    SbPathJob *jobs;   /* by rank, which breaks ties between equally cheap orders */
    int32_t horizon;
    int64_t fixed_cost; /* of the jobs of length zero */
    int64_t offset;     /* that, plus the multipliers */

    int32_t *first_node; /* by end; time 0 has one idle node, the source */
    uint16_t *job;
    int64_t *cost;
    int64_t *forward;  /* the shortest path from the source, the node included */
    int64_t *backward; /* and from after the node to the horizon */
    SbTwoBest *at_time;

    uint32_t *first_arc; /* by node; NULL until linked */
    uint16_t *arcs;      /* predecessors, counted within their time */
} SbPaths;

/* The number of nodes before pruning; INFINITY if the instance does not suit. */
double sb_paths_size(const SbCostModel *model);

/* Holds an optimal schedule if that costs less than the cutoff. */
bool sb_paths_build(SbWork *work, const SbCostModel *model, double cutoff, SbPaths *paths);
void sb_paths_free(SbWork *work, SbPaths *paths);

static inline int32_t sb_node_count(const SbPaths *paths) {
    return paths->first_node[paths->horizon + 1];
}

static inline int64_t sb_reduced_cost(const SbPaths *paths, int32_t node) {
    return paths->cost[node] - paths->jobs[paths->job[node]].multiplier;
}

static inline int64_t sb_path_job_cost(const SbPathJob *job, int64_t end) {
    int64_t late = job->late * (end - job->due);
    int64_t early = job->early * (job->due - end);
    return job->base + (late > early ? late : early);
}

/* The greatest length of a schedule that costs less than the cutoff. */
int64_t sb_paths_limit(const SbPaths *paths, double cutoff);
/* What a shortest path's length proves. */
double sb_paths_bound(const SbPaths *paths, int64_t length, double cutoff);

/* Takes multipliers by rank, in units of cost. Fills `forward` and returns the shortest length. */
int64_t sb_paths_forward(SbPaths *paths, const double *multipliers);
/* These three use the last forward pass; the last two the backward pass too. */
void sb_paths_backward(SbPaths *paths);
bool sb_paths_prune(SbWork *work, SbPaths *paths, int64_t limit);
bool sb_paths_link(SbWork *work, SbPaths *paths, int64_t limit);

/* The pairs of nodes that linking looks at. It refuses more than SB_PATHS_MOST_PAIRS. */
double sb_paths_pairs(const SbPaths *paths);
#define SB_PATHS_MOST_PAIRS 1e8

/* The node before this one on its shortest path. For node -1, the last of the shortest path. */
int32_t sb_paths_previous(const SbPaths *paths, int32_t node, int32_t *time);

#endif
