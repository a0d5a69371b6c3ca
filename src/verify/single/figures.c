/* The figures of the one-machine theorems, derived without running the algorithms. */
#include <float.h>

#include "toolkit/sort.h"
#include "verify/single/proofs.h"

/* Candidates for alpha times jobs: under a second, and enough for any 2,000 jobs. */
static const double MOST_WORK_FOR_A_MEAN = 4e6;
/* A mean that rounding may move by a larger share is not called derived. */
static const double LARGEST_BLUR = 1e-7;

static bool is(const SbWork *work, const char *algorithm) {
    return strcmp(work->request->algorithm->name, algorithm) == 0;
}

double sb_alpha_guarantee(SbProblem problem, double alpha) {
    return problem == SB_SINGLE_PMTN ? fmax(1 / alpha, 1 + alpha)
                                     : fmax(1 + 1 / alpha, 1 + 2 * alpha);
}

double sb_single_guarantee(const SbWork *work) {
    double beta = sb_parameter(work, "beta");
    return is(work, "primal-dual") ? sb_alpha_guarantee(SB_SINGLE, sb_parameter(work, "kappa"))
           : is(work, "alpha")     ? sb_alpha_guarantee(work->problem, sb_parameter(work, "alpha"))
           : is(work, "online")    ? 3
           : is(work, "random-alpha")        ? fmax(1 / beta, 2 + (1 - beta) / beta * log1p(-beta))
           : is(work, "random-alpha-j")      ? 1.6853
           : work->problem == SB_SINGLE_PMTN ? 4.0 / 3.0
                                             : 1.7451;
}

/* The instance's jobs by falling w/p, ties in input order. NULL if the run has failed. */
static const SbKeyed *wspt_order(SbWork *work) {
    const SbInstance *instance = work->instance;
    SbKeyed *order = SB_NEW(work, SbKeyed, instance->job_count);
    for (int32_t id = 0; order != NULL && id < instance->job_count; id++) {
        double time = instance->pair_time[id];
        order[id] = (SbKeyed){~sb_key_of(time > 0 ? instance->weight[id] / time : INFINITY), id};
    }
    return sb_sort(work, order, instance->job_count) ? order : NULL;
}

static SbFigure relaxation_without_lp(SbWork *work, double certified) {
    const SbInstance *instance = work->instance;
    const SbKeyed *order = wspt_order(work);
    long double earliest = 0;
    long double wspt = 0;
    long double now = 0;
    for (int32_t k = 0; order != NULL && k < instance->job_count; k++) {
        int64_t id = order[k].index;
        long double time = instance->pair_time[id];
        now += time;
        wspt += instance->weight[id] * now;
        earliest += instance->weight[id] * (instance->pair_release[id] + time);
    }
    /* A dual solution's value is what its derivation gave, but for the allowance for rounding. */
    return is(work, "online")
               ? sb_derived((double)((2 * earliest + wspt) / 3))
               : (SbFigure){SB_DERIVED, certified, certified + 2 * DBL_EPSILON * (double)earliest};
}

/* Schedules afresh for each range of alpha over which the order of the alpha-points stays the same,
 * and weighs the costs by the density of Goemans, Wein and Williamson's Theorem 4. */
static double mean_over_alpha(SbWork *work, const SbGroup *all, const SbDispatch *lp, double beta,
                              int32_t *rank) {
    long double mean = all->instant_cost;
    for (double alpha = 0, below = 0; alpha < beta && !sb_failed(work);) {
        double next = beta;
        for (int32_t k = lp->pieces - 1; k >= 0; k--) {
            double time = all->job[lp->piece[k].job].time;
            double share = (time - lp->piece[k].left) / time;
            if (share > alpha) {
                rank[lp->piece[k].job] = k;
                next = sb_min(next, share);
            }
        }
        double up_to = next < beta ? (1 - beta) * next / (beta * (1 - next)) : 1;
        mean += (up_to - below) * sb_dispatch(work, all, (SbDispatch){.rank = rank}).cost.total;
        alpha = next;
        below = up_to;
    }
    return (double)mean;
}

/* NaN where that takes too long. Jobs of weight zero count, since they can delay the others. */
static SbFigure expected_objective(SbWork *work, double beta) {
    int32_t jobs = work->instance->job_count;
    int32_t *rank = SB_NEW(work, int32_t, jobs);
    int32_t *rank_of_id = SB_NEW(work, int32_t, jobs);
    SbBusyPiece *piece = SB_NEW(work, SbBusyPiece, 2 * (size_t)jobs);
    SbGroup all = sb_whole_group(work, true, rank);
    const SbKeyed *order = wspt_order(work);
    if (order == NULL || sb_failed(work)) {
        return sb_derived(NAN);
    }
    for (int32_t k = 0; k < jobs; k++) {
        rank_of_id[order[k].index] = k;
    }
    for (int32_t k = 0; k < all.count; k++) {
        rank[k] = rank_of_id[rank[k]];
    }
    SbDispatch lp = sb_dispatch(work, &all, (SbDispatch){.rank = rank, .piece = piece});
    double candidates = 1;
    double blur = 0; /* of a share, where times are rounded */
    for (int32_t k = 0; k < lp.pieces; k++) {
        double time = all.job[piece[k].job].time;
        candidates += time - piece[k].left < beta * time;
        blur = sb_max(blur, (all.error - 4 * DBL_EPSILON) * piece[k].end / time);
    }
    blur /= beta * (1 - beta); /* the density is at most 1 over this */
    bool is_in_reach = candidates * all.count <= MOST_WORK_FOR_A_MEAN && blur <= LARGEST_BLUR;
    double mean = is_in_reach ? mean_over_alpha(work, &all, &lp, beta, rank) : NAN;
    return (SbFigure){SB_DERIVED, mean * (1 - blur), mean * (1 + blur)};
}

void sb_single_figures(SbWork *work, double certified, SbFigures *figures) {
    double guarantee = sb_single_guarantee(work);
    /* Where a limit stops `best` before `best-alpha`, it claims what `alpha` guarantees. */
    double of_alpha = sb_alpha_guarantee(
        work->problem, work->problem == SB_SINGLE_PMTN ? SB_GOLDEN_SECTION : SB_HALF_ROOT_2);
    bool stopped_early = is(work, "best") && figures->stored->guarantee == of_alpha;
    figures->guarantee = sb_derived(stopped_early ? of_alpha : guarantee);
    if (is(work, "primal-dual") || is(work, "online")) {
        figures->relaxation = relaxation_without_lp(work, certified);
        return;
    }
    SbGroup all = sb_whole_group(work, false, NULL);
    double lp =
        (double)(all.instant_cost + sb_dispatch(work, &all, (SbDispatch){0}).busy_cost.total);
    figures->relaxation = sb_derived(lp);
    if (is(work, "random-alpha")) {
        /* Release 0.1 broke ties in w/p by the rounding of the given decimals, not in ticks. */
        bool may_differ =
            figures->stored->rules == SB_RULES_TOLERANCE && sb_units_are_decimal(&work->units);
        SbFigure mean = expected_objective(work, sb_parameter(work, "beta"));
        figures->expected_objective =
            isnan(mean.low) || may_differ ? sb_underived(lp, guarantee * lp) : mean;
    }
}
