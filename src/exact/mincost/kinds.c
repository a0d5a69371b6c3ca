/* The kinds whose bound is found again by the search that found it. */
#include "exact/mincost/labels.h"
#include "exact/mincost/subsets.h"
#include "exact/replays.h"

static int64_t replay(SbWork *work, SbPaths *paths, const double *values, size_t count) {
    size_t size = (size_t)paths->job_count + 1;
    size_t stages = (count - SB_PATHS_HEADER) / size;
    if (SB_PATHS_HEADER + stages * size != count || stages == 0 || stages > SB_PATHS_MOST_STAGES) {
        sb_fail(work, SB_FAULT, "its values do not form stages");
        return 0;
    }
    int64_t limit = sb_paths_limit(paths, values[SB_PATHS_CUTOFF]);
    int64_t length = 0;
    for (size_t stage = 0; stage < stages && length <= limit && !sb_must_stop(work); stage++) {
        const double *multipliers = values + SB_PATHS_HEADER + stage * size;
        length = sb_paths_forward(paths, multipliers);
        if (!(sb_paths_bound(paths, length, INFINITY) >= multipliers[paths->job_count])) {
            sb_fail(work, SB_FAULT, "the multipliers of stage %zu miss their stated bound", stage);
            return 0;
        }
        sb_paths_backward(paths);
        if (sb_paths_prune(work, paths, limit) &&
            (double)stage + 1 == values[SB_PATHS_UNLINKED_STAGES]) {
            sb_paths_link(work, paths, limit);
        }
    }
    if (length > limit || values[SB_PATHS_SEARCHES] == 0 || paths->first_arc == NULL) {
        return length;
    }
    SbLabelSearch search = {.limit = limit,
                            .width = INT32_MAX,
                            .units_left = 4 * SB_LABELS_MOST_UNITS,
                            .most_bytes = 4 * SB_LABELS_MOST_BYTES};
    sb_search_labels(work, paths, &search);
    return search.is_complete ? search.length : length;
}

static double derive_paths(SbWork *work, const double *values, size_t count, double coverage) {
    const SbCostModel *model = sb_cost_model(work);
    if (model == NULL || !sb_demand_to_prove(work, model, coverage).every_job ||
        isinf(sb_paths_size(model)) || count < SB_PATHS_HEADER || !(values[SB_PATHS_CUTOFF] >= 0)) {
        sb_fail(work, SB_FAULT, "it needs a cutoff, and every job on one machine in few ticks");
        return 0;
    }
    SbPaths paths;
    double bound = 0;
    if (sb_paths_build(work, model, values[SB_PATHS_CUTOFF], &paths) && paths.job_count > 0) {
        bound =
            sb_paths_bound(&paths, replay(work, &paths, values, count), values[SB_PATHS_CUTOFF]);
    }
    sb_paths_free(work, &paths);
    return bound;
}

static double derive_subsets(SbWork *work, const double *values, size_t count, double coverage) {
    (void)values;
    const SbCostModel *model = sb_cost_model(work);
    if (model == NULL || count != 0 || !sb_subsets_suit(model)) {
        sb_fail(work, SB_FAULT, "it takes no values, and is for small instances");
        return 0;
    }
    SbSubsets subsets;
    bool is_done = sb_cost_subsets(work, model, &subsets);
    double bound =
        is_done ? sb_subsets_bound(work, &subsets, sb_demand_to_prove(work, model, coverage)) : 0;
    sb_subsets_free(work, &subsets);
    return bound;
}

const SbProofKind SB_MINCOST_REPLAYS[] = {
    {SB_PATHS_PROOF, SB_REPLAYED, derive_paths, .takes_identical_machines = true},
    {SB_SUBSETS_PROOF, SB_REPLAYED, derive_subsets, .proves_infeasibility = true,
     .takes_identical_machines = true},
    {.name = NULL}};
