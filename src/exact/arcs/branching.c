#include "exact/arcs/branching.h"

#include <math.h>
#include <stdlib.h>

#include "exact/arcs/solution.h"

/* A smaller share of a job is the bundle's inaccuracy. */
static const double LEAST_SHARE = 0.01;
/* Among jobs whose cost does not vary, time alone decides. */
static const double LEAST_COST = 0.01;
/* The trials see only the bundle's columns, so they take a short step and few pivots. The three
 * numbers are shares of the gap. */
static const double TRIAL_STEP = 0.1;
static const double TRIAL_ACCURACY = 0.002;
static const double LEAST_GAIN = 0.001;
enum { CANDIDATES = 8, TRIAL_PIVOTS = 8 };

typedef struct Candidate {
    SbBranch branch;
    double score;
} Candidate;

/* A branch matters by the cost that it decides, and by how much work it moves how far. */
static Candidate candidate(SbBranch branch, double movement, double cost) {
    return (Candidate){branch, sqrt(movement) * (LEAST_COST + cost)};
}

static int insert(Candidate *list, int count, Candidate new_one) {
    int place = count;
    for (; place > 0 && list[place - 1].score < new_one.score; place--) {
        list[place] = list[place - 1];
    }
    list[place] = new_one;
    return count + (count < CANDIDATES);
}

static int list_candidates(const SbArcGraph *graph, const SbSpread *spreads, Candidate *list) {
    const SbArcProblem *problem = graph->problem;
    double horizon = problem->horizon / graph->period;
    int count = 0;
    for (int32_t job = 0; job < problem->job_count; job++) {
        const SbSpread *spread = &spreads[job];
        if (spread->window < 0) {
            continue;
        }
        const SbWindow *window = &problem->windows[spread->window];
        double length = window->time / graph->period + 1;
        double slope = window->late * graph->period + window->penalty / length;
        if (sb_min(spread->early_mass, spread->mass - spread->early_mass) > LEAST_SHARE) {
            SbBranch branch = {job, false, (int32_t)spread->mean_start};
            count = insert(list, count,
                           candidate(branch, length * spread->deviation, spread->cost_deviation));
        }
        double share = sb_min(spread->mass, spread->left_out);
        if (share > LEAST_SHARE) {
            SbBranch branch = {job, false, (int32_t)horizon};
            count = insert(list, count,
                           candidate(branch, length * horizon * share,
                                     (spread->mean_cost + slope * length) * share));
        }
        share = sb_min(spread->mass - spread->window_mass, spread->window_mass);
        if (share > LEAST_SHARE) {
            SbBranch branch = {job, true, spread->window};
            count = insert(list, count,
                           candidate(branch, length * length * share,
                                     spread->cost_deviation + slope * length * share / 2));
        }
    }
    return count;
}

/* The master's value without the columns that this side forbids. */
static double estimate(SbArcAscent *ascent, const SbBasis *basis, SbBranch branch, int side,
                       int32_t *barred) {
    SbBundle *bundle = &ascent->bundle;
    int32_t count = 0;
    for (int32_t k = 0; k < bundle->column_count; k++) {
        const SbColumn *column = &bundle->columns[k];
        for (int32_t e = 0; e < column->count && !column->is_barred; e++) {
            if (column->entries[e].row == branch.job &&
                sb_side_of(branch, sb_place_of(&column->entries[e])) != side) {
                sb_bundle_bar(bundle, k);
                barred[count++] = k;
            }
        }
        bundle->units += column->count;
    }
    double value = sb_bundle_solve(bundle, TRIAL_ACCURACY * sb_ascent_gap(ascent), TRIAL_PIVOTS);
    while (count > 0) {
        bundle->columns[barred[--count]].is_barred = false;
    }
    sb_bundle_restore(bundle, basis);
    return value;
}

static SbBranch strongest(SbArcAscent *ascent, const Candidate *list, int count) {
    SbWork *work = ascent->proof->work;
    SbBundle *bundle = &ascent->bundle;
    SbBasis basis = sb_bundle_save(bundle);
    int32_t *barred = SB_NEW(work, int32_t, bundle->column_count);
    double gap = sb_ascent_gap(ascent);
    double step = bundle->step;
    bundle->step = TRIAL_STEP * sb_max(gap, 1);
    Candidate best = {list[0].branch, 0};
    for (int k = 0; count > 1 && k < count && !sb_failed(work); k++) {
        double score = list[k].score;
        for (int side = 0; side < 2; side++) {
            score *= sb_max(estimate(ascent, &basis, list[k].branch, side, barred) - ascent->value,
                            LEAST_GAIN * gap);
        }
        best = score > best.score ? (Candidate){list[k].branch, score} : best;
    }
    bundle->step = step;
    sb_release(work, barred);
    sb_basis_free(work, &basis);
    return best.branch;
}

/* For a solution that is whole, but whose bound is not yet its cost. */
static bool any_branch(SbWork *work, const SbArcGraph *graph, SbBranch *branch) {
    const SbArcProblem *problem = graph->problem;
    int32_t *first = SB_ZEROED(work, int32_t, problem->job_count);
    int64_t widest = 0;
    for (int32_t node = 0; first != NULL && node < graph->node_count; node++) {
        int32_t job = graph->row[node] % problem->job_count;
        if (graph->row[node] == 2 * problem->job_count) {
            continue;
        }
        first[job] = first[job] > 0 ? first[job] : node;
        SbPlace a = graph->place[first[job]];
        SbPlace b = graph->place[node];
        int64_t width = 2 * llabs((int64_t)a.start - b.start);
        if (width > widest) {
            widest = width;
            *branch = (SbBranch){
                job, false,
                (int32_t)sb_min(((double)a.start + b.start) / 2, problem->horizon / graph->period)};
        } else if (widest == 0 && a.window != b.window) {
            widest = 1;
            *branch = (SbBranch){job, true, a.window > b.window ? a.window : b.window};
        }
    }
    sb_release(work, first);
    return widest > 0;
}

bool sb_choose_branch(SbArcAscent *ascent, const SbArcGraph *graph, SbBranch *branch) {
    Candidate list[CANDIDATES + 1];
    SbSpread *spreads = sb_find_spreads(ascent, graph->period);
    int count = spreads == NULL ? 0 : list_candidates(graph, spreads, list);
    sb_release(ascent->proof->work, spreads);
    if (count > 0) {
        *branch = strongest(ascent, list, count);
    }
    return count > 0 || any_branch(ascent->proof->work, graph, branch);
}
