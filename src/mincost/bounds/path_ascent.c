/* The volume algorithm on the multipliers of exact/mincost/paths.h.
 * Whenever the gap to the incumbent has shrunk enough, the graph is pruned, and the multipliers
 * that did it are kept as a stage of the certificate. On the linked graph, steps alternate with
 * label searches of growing width: a narrow one finds good schedules, and a complete one ends the
 * run. */
#include "mincost/bounds/bounds.h"

#include <string.h>

#include "exact/mincost/labels.h"
#include "toolkit/volume.h"

enum { STEPS_BETWEEN_STAGES = 8, MOST_UNLINKED_STEPS = 150, FIRST_WIDTH = 8, WIDENING = 4 };
/* Steps that close less than this share of the gap in so many have stalled. The graph is then
 * linked, and the searches get this many times the steps' effort. */
static const double STALL_GAIN = 0.04;
static const double STALLED_SEARCH_SHARE = 3;
enum { STALL_STEPS = 25, STEPS_BEFORE_SEARCH = 60 };
static const double GAP_FOR_A_STAGE = 0.7;
static const double PAIRS_WORTH_LINKING = 3e6;
static const double UNITS_A_NODE = 4;
static const double UNITS_A_LINKED_NODE = 14;
static const double UNITS_AN_ARC = 1.2;
static const double UNITS_A_PAIR = 9;

/* A step that loses half the gap was far too long, and shrinks at once. */
static const SbVolumeRules RULES = {.lowest = -INFINITY,
                                    .first_step = 0.1,
                                    .last_step = 1e-4,
                                    .growth = 1.2,
                                    .overshoot = 0.8,
                                    .least_blend = 0.06,
                                    .most_blend = 0.5,
                                    .patience = 8};

struct SbPathAscent {
    SbPaths paths;
    SbVolume volume;
    double *values; /* the certificate so far */
    int32_t stages;
    double stage_gap;
    int32_t steps; /* since the start, or since linking */
    int32_t stage_step;
    int32_t search_step;
    int32_t *order; /* options; those of length zero stand last */
    int32_t width;
    bool has_converged;
    bool has_stalled;
    int64_t recent_length;
    double search_credit; /* units: the searches get as many as the steps */
    double search_units;  /* what the next search may take */
    int64_t length;       /* the best bound */
};

SbPathAscent *sb_path_ascent_new(SbWork *work, const SbCostIncumbent *incumbent,
                                 const SbJobHint *hints) {
    const SbCostModel *model = incumbent->model;
    SbPathAscent *ascent = SB_ZEROED(work, SbPathAscent, 1);
    if (ascent != NULL && sb_paths_build(work, model, incumbent->schedule.cost, &ascent->paths)) {
        int32_t jobs = ascent->paths.job_count;
        ascent->volume = sb_volume_new(work, (size_t)jobs, RULES);
        ascent->values =
            SB_ZEROED(work, double, SB_PATHS_HEADER + SB_PATHS_MOST_STAGES * (jobs + 1));
        ascent->order = SB_NEW(work, int32_t, model->job_count);
    }
    if (ascent == NULL || sb_failed(work) || ascent->paths.job_count == 0) {
        sb_path_ascent_free(work, ascent);
        sb_recover(work);
        return NULL;
    }
    for (int32_t rank = 0; rank < ascent->paths.job_count; rank++) {
        ascent->volume.trial[rank] = hints[ascent->paths.jobs[rank].option].value;
    }
    for (int32_t k = 0, place = ascent->paths.job_count; k < model->job_count; k++) {
        if (model->options[k].length == 0) {
            ascent->order[place++] = k;
        }
    }
    ascent->stage_gap = INFINITY;
    ascent->width = FIRST_WIDTH;
    return ascent;
}

void sb_path_ascent_free(SbWork *work, SbPathAscent *ascent) {
    if (ascent != NULL) {
        sb_paths_free(work, &ascent->paths);
        sb_volume_free(work, &ascent->volume);
        SB_RELEASE(work, ascent->values, ascent->order, ascent);
    }
}

static double pass_units(const SbPaths *paths) {
    int32_t nodes = sb_node_count(paths);
    double units = 6.0 * paths->horizon + 60.0 * paths->job_count;
    return units + (paths->first_arc == NULL
                        ? UNITS_A_NODE * nodes
                        : UNITS_A_LINKED_NODE * nodes + UNITS_AN_ARC * paths->first_arc[nodes]);
}

static double *stage_values(const SbPathAscent *ascent, int32_t stage) {
    return ascent->values + SB_PATHS_HEADER + (size_t)stage * (ascent->paths.job_count + 1);
}

/* The last stage stays open for better multipliers. */
static void set_open_stage(SbPathAscent *ascent, const double *multipliers, int64_t length) {
    double *values = stage_values(ascent, ascent->stages);
    memmove(values, multipliers, (size_t)ascent->paths.job_count * sizeof *values);
    values[ascent->paths.job_count] = sb_paths_bound(&ascent->paths, length, INFINITY);
    ascent->length = length;
}

/* A job's subgradient is one less its visits. Returns whether the path is a schedule. */
static bool walk_path(SbPathAscent *ascent) {
    const SbPaths *paths = &ascent->paths;
    double *gradient = ascent->volume.gradient;
    for (int32_t rank = 0; rank < paths->job_count; rank++) {
        gradient[rank] = 1;
    }
    int32_t place = paths->job_count;
    bool repeats = false;
    int32_t time = 0;
    for (int32_t node = -1; (node = sb_paths_previous(paths, node, &time)) > 0;) {
        int32_t rank = paths->job[node];
        if (rank < paths->job_count) {
            gradient[rank]--;
            repeats = repeats || gradient[rank] < 0;
            if (!repeats) {
                ascent->order[--place] = paths->jobs[rank].option;
            }
        }
    }
    return !repeats && place == 0;
}

static void take_step(SbWork *work, SbPathAscent *ascent, SbCostIncumbent *incumbent) {
    SbPaths *paths = &ascent->paths;
    int64_t length = sb_paths_forward(paths, ascent->volume.trial);
    if (length > ascent->length || ascent->steps == 0) {
        set_open_stage(ascent, ascent->volume.trial, length);
    }
    ascent->steps++;
    if (length != SB_NO_PATH) {
        if (walk_path(ascent)) {
            sb_offer_order(work, incumbent, ascent->order, NULL, paths->model->job_count);
        }
        double value = (double)length / SB_PATH_SCALE * paths->model->cost_grain;
        ascent->has_converged = !sb_volume_step(&ascent->volume, value, incumbent->schedule.cost);
    }
    if (ascent->steps % STALL_STEPS == 0) {
        double gap = (double)(sb_paths_limit(paths, incumbent->schedule.cost) - ascent->length);
        ascent->has_stalled = ascent->steps > STALL_STEPS &&
                              (double)(ascent->length - ascent->recent_length) < STALL_GAIN * gap;
        ascent->recent_length = ascent->length;
    }
}

/* Both passes at the best multipliers, which the open stage holds. */
static void pass_both_ways(SbPathAscent *ascent, SbEffort *effort) {
    ascent->length = sb_paths_forward(&ascent->paths, stage_values(ascent, ascent->stages));
    sb_paths_backward(&ascent->paths);
    effort->spent += 3 * pass_units(&ascent->paths);
}

static void close_stage(SbWork *work, SbPathAscent *ascent, int64_t limit, SbEffort *effort) {
    SbPaths *paths = &ascent->paths;
    pass_both_ways(ascent, effort);
    effort->spent += 2 * pass_units(paths);
    if (!sb_paths_prune(work, paths, limit)) {
        return;
    }
    ascent->stages++;
    set_open_stage(ascent, stage_values(ascent, ascent->stages - 1), ascent->length);
    ascent->stage_gap = (double)(limit - ascent->length);
    ascent->stage_step = ascent->steps;
    if (paths->first_arc != NULL) {
        return;
    }
    double pairs = sb_paths_pairs(paths);
    bool is_due =
        ascent->has_converged || ascent->has_stalled || ascent->steps >= MOST_UNLINKED_STEPS;
    if (pairs <= (is_due ? SB_PATHS_MOST_PAIRS : PAIRS_WORTH_LINKING) &&
        sb_paths_link(work, paths, limit)) {
        effort->spent += UNITS_A_PAIR * pairs;
        ascent->values[SB_PATHS_UNLINKED_STAGES] = ascent->stages;
        ascent->steps = ascent->stage_step = 0;
        ascent->has_converged = ascent->has_stalled = false;
        sb_volume_restart(&ascent->volume);
    }
}

static bool stage_is_due(const SbPathAscent *ascent, int64_t limit) {
    if (ascent->stages + 1 == SB_PATHS_MOST_STAGES || ascent->steps == 0) {
        return false;
    }
    int32_t steps = ascent->steps - ascent->stage_step;
    if (ascent->paths.first_arc == NULL && steps > 0 &&
        (ascent->has_converged || ascent->steps % MOST_UNLINKED_STEPS == 0 ||
         (ascent->has_stalled && ascent->stage_step <= STALL_STEPS))) {
        return true;
    }
    return (steps >= STEPS_BETWEEN_STAGES || ascent->has_converged) &&
           (double)(limit - ascent->length) < GAP_FOR_A_STAGE * ascent->stage_gap;
}

static bool search_is_due(const SbPathAscent *ascent) {
    bool has_credit = ascent->has_stalled
                          ? STALLED_SEARCH_SHARE * ascent->search_credit >= ascent->search_units
                          : ascent->steps >= ascent->search_step + STEPS_BEFORE_SEARCH &&
                                ascent->search_credit >= ascent->search_units;
    return ascent->paths.first_arc != NULL && ascent->search_units <= SB_LABELS_MOST_UNITS &&
           (ascent->has_converged || has_credit);
}

static void search(SbWork *work, SbPathAscent *ascent, SbCostIncumbent *incumbent, SbEffort *effort,
                   double units) {
    double deadline = work->deadline;
    SbPaths *paths = &ascent->paths;
    pass_both_ways(ascent, effort);
    SbLabelSearch labels = {.limit = sb_paths_limit(paths, incumbent->schedule.cost),
                            .width = ascent->width,
                            .units_left = units,
                            .most_bytes =
                                sb_min(SB_LABELS_MOST_BYTES, (double)sb_memory_left(work) / 4),
                            .order = ascent->order};
    work->deadline = sb_min(deadline, effort->deadline);
    sb_search_labels(work, paths, &labels);
    work->deadline = deadline;
    units -= labels.units_left;
    effort->spent += units;
    if (labels.length != SB_NO_PATH) {
        sb_offer_order(work, incumbent, ascent->order, NULL, paths->model->job_count);
    }
    if (labels.is_complete) {
        ascent->length = labels.length;
        ascent->values[SB_PATHS_SEARCHES] = 1;
    }
    ascent->search_step = ascent->steps;
    ascent->search_credit = 0;
    ascent->search_units = ascent->width < INT32_MAX / WIDENING ? WIDENING / 2.0 * units : INFINITY;
    ascent->width *= isfinite(ascent->search_units) ? WIDENING : 1;
}

static void certify(SbPathAscent *ascent, SbCostIncumbent *incumbent) {
    double cutoff = ascent->values[SB_PATHS_CUTOFF] = incumbent->schedule.cost;
    size_t count = (size_t)(stage_values(ascent, ascent->stages + 1) - ascent->values);
    sb_incumbent_offer_bound(&incumbent->bounds,
                             sb_paths_bound(&ascent->paths, ascent->length, cutoff),
                             (SbCertificate){SB_PATHS_PROOF, ascent->values, count});
}

bool sb_ascend_paths(SbWork *work, SbPathAscent *ascent, SbCostIncumbent *incumbent,
                     SbEffort *effort, double most_units) {
    bool can_gain = true;
    while (can_gain && sb_spend(work, effort, 0)) {
        int64_t limit = sb_paths_limit(&ascent->paths, incumbent->schedule.cost);
        /* A pass cannot be interrupted, and closing a stage takes several. */
        if (ascent->length > limit ||
            sb_now() + 6e-9 * pass_units(&ascent->paths) > effort->deadline) {
            can_gain = false;
            break;
        }
        if (stage_is_due(ascent, limit)) {
            close_stage(work, ascent, limit, effort);
        } else if (search_is_due(ascent)) {
            search(work, ascent, incumbent, effort,
                   sb_min(most_units - effort->spent, SB_LABELS_MOST_UNITS));
        } else if (!ascent->has_converged) {
            take_step(work, ascent, incumbent);
            effort->spent += pass_units(&ascent->paths);
            ascent->search_credit += pass_units(&ascent->paths);
        } else {
            can_gain = false;
        }
    }
    can_gain = can_gain && !sb_failed(work);
    sb_recover(work);
    certify(ascent, incumbent);
    return can_gain;
}
