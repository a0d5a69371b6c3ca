/* Finds the multipliers of the path relaxation by a bundle method, with shortest paths as columns.
 */
#ifndef SB_EXACT_ARCS_ASCENT_H
#define SB_EXACT_ARCS_ASCENT_H

#include "toolkit/bundle.h"
#include "verify/arcs/proof.h"

/* The rows are the jobs, the weight left out, the classes and the cuts. A job's entries carry its
 * SbPlace.
 */
typedef struct SbArcAscent {
    SbArcProof *proof;
    SbBundle bundle;
    double *stage; /* the best multipliers, after a flag */
    double *trial;
    double value; /* the bound of the best */
    double mean_weight;
    int null_steps; /* in a row */
    double units;   /* of effort; the caller takes them away, with the bundle's */
    SbCoefficient *path;
    int32_t *nodes;
    int64_t *cost; /* of the nodes, with the cuts' terms */
    int32_t most_cuts;
    SbArcGraph core; /* of a large graph: the paths that were nearly shortest a few steps ago */
    int core_age;
} SbArcAscent;

SbArcAscent sb_ascent_new(SbArcProof *proof);
void sb_ascent_free(SbArcAscent *ascent);

/* Forgets all columns, and begins at this stage's multipliers. */
void sb_ascent_start(SbArcAscent *ascent, const SbArcGraph *graph, const double *stage);

/* The same for the best stage, whose cuts have changed, with the columns that keep within the
 * graph's windows. */
void sb_ascent_resume(SbArcAscent *ascent, const SbArcGraph *graph);

static inline double *sb_cut_of(const SbArcProblem *problem, double *stage, int32_t cut) {
    return stage + sb_cuts_offset(problem) + 1 + (size_t)cut * SB_CUT_VALUES;
}

static inline int32_t sb_cut_count(const SbArcProblem *problem, const double *stage) {
    return problem->precedence_count > 0 ? (int32_t)stage[sb_cuts_offset(problem)] : 0;
}

/* One step. Returns false once no step promises to close this share of the gap to the cutoff. */
bool sb_ascend(SbArcAscent *ascent, const SbArcGraph *graph, double accuracy);

/* Drops the columns that a stage with the best multipliers takes out of the graph. */
void sb_ascent_follow_stage(SbArcAscent *ascent);

static inline double sb_ascent_gap(const SbArcAscent *ascent) {
    return ascent->proof->cutoff - 1 - ascent->value;
}

static inline SbPlace sb_place_of(const SbCoefficient *entry) {
    return (SbPlace){entry->tags[0], entry->tags[1]};
}

/* The effort of labelling in one direction. */
static inline double sb_pass_units(const SbArcGraph *graph) {
    return graph->node_count > 0 ? 200 + 12.0 * graph->node_count + 1.5 * sb_arc_count(graph) : 0;
}

#endif
