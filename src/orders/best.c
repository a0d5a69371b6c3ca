/* `best` for orders, with and without preemption.
 *
 * List schedules and the earliest-completion bound give an answer at once. Where the LP is small
 * enough, the paper's schedule joins them and brings its guarantee. Then rounds of growing length
 * take turns at annealing and at raising a Lagrangian bound, each in the form that suits the
 * instance, until the two meet or the effort is spent. A few jobs are solved exactly. */
#include "orders/best.h"

#include "model/instance.h"
#include "orders/bounds/bounds.h"
#include "orders/papers/greedy_lp.h"
#include "orders/plan/construct.h"
#include "orders/plan/ranking.h"
#include "orders/search/search.h"
#include "verify/orders/exact.h"

enum { ALWAYS_EXACT_JOBS = 8 };

/* The bounds need about so many steps. */
enum { REWARD_STEPS = 200, POSITION_STEPS = 100, WORTH_STEPS = 100 };

/* With more orders, none is much in its own way. */
enum { FEW_ORDERS = 200 };

enum { LONG_LINE = 500 };

/* The share of the effort for the paper's LP. */
static const double LP_SHARE = 0.3;

typedef struct Best {
    SbOrdersProgress progress;
    SbEffort effort;
    SbPriceSearch prices;
    SbRewardSearch rewards;
    bool shares_are_done;
} Best;

/* What effort = 1 buys: a second from 100 jobs up, less below, and more for millions. */
static double standard_units(const SbOrderBook *book) {
    double size = fmin(1, book->counted_jobs / 100.0);
    return fmax(1e9 * size * size * fmin(1, 5 * size), 30 * sb_orders_pass_units(book));
}

/* The simplex method takes a few steps for each row, and a step costs in proportion to the rows. */
static double lp_units(const SbOrderBook *book) {
    double rows = book->counted_jobs + (sb_has_real_orders(book) ? (double)book->member_count : 0);
    double machines = fmin(book->instance->machine_count, (double)book->counted_pairs);
    rows += (book->is_preemptive ? 20 : 10) * machines;
    return (book->is_preemptive ? 1000 : 400) * rows * rows + 1000 * (double)book->counted_pairs;
}

static void start_from_lists(Best *best, bool has_effort) {
    static const double REGARDS[] = {1, 0.3, 0};
    SbOrdersProgress *progress = &best->progress;
    const SbOrderBook *book = progress->book;
    double *key = SB_NEW(progress->work, double, book->order_count);
    bool goes_on = sb_pooled_order_ends(progress->work, book, key);
    for (int k = 0; k < 3 && goes_on; k++) {
        goes_on = sb_construct_orders_plan(progress->work, book,
                                           (SbListRule){.key = key, .regard = REGARDS[k]},
                                           &progress->trial, &progress->best) &&
                  has_effort && !sb_has_fixed_machines(book) &&
                  sb_orders_units_left(&best->effort) > 6 * sb_orders_pass_units(book) &&
                  sb_spend(progress->work, &best->effort, 2 * sb_orders_pass_units(book));
    }
    sb_release(progress->work, key);
    if (isfinite(progress->best.cost)) {
        sb_recover(progress->work);
    }
    sb_orders_raise_bound(progress, sb_orders_earliest_bound(book), SB_ORDERS_EARLIEST, 0);
    if (!sb_time_is_up(progress->work)) {
        sb_search_orders_worths(progress, 1, &best->effort);
    }
    if (isfinite(progress->best.cost)) {
        sb_recover(progress->work);
    }
}

static void run_paper(SbOrdersProgress *progress, SbResult *paper) {
    SbWork *work = progress->work;
    SbPieceList list = {0};
    if (!progress->book->is_preemptive) {
        if (sb_greedy_lp_plan(work, SB_DEFAULT_ALPHA, SB_DEFAULT_BETA, &progress->trial, paper)) {
            sb_orders_plan_offer(work, progress->book, &progress->trial, &progress->best);
        }
    } else if (sb_greedy_preemptive_lp_pieces(work, SB_DEFAULT_EPSILON, SB_DEFAULT_PREEMPTIVE_BETA,
                                              &list, paper)) {
        sb_orders_offer_pieces(progress, list);
    }
}

/* Without a time limit, the LP may take `units`. */
static void start_from_paper(Best *best, double units, SbResult *result) {
    SbOrdersProgress *progress = &best->progress;
    SbWork *work = progress->work;
    double deadline = work->deadline;
    double seconds = LP_SHARE * (deadline - sb_now());
    if (lp_units(progress->book) > (isfinite(deadline) ? 1e9 * seconds : units)) {
        sb_remark(result, "no guarantee: the paper's LP is too large for this %s",
                  isfinite(deadline) ? "time limit" : "effort");
        return;
    }
    work->deadline = sb_now() + 1.5 * seconds;
    SbResult paper = {0};
    run_paper(progress, &paper);
    work->deadline = deadline;
    if (sb_failed(work)) {
        sb_remark(result, "no guarantee: the paper's LP did not finish%s%s",
                  work->failure.code == SB_OUT_OF_TIME ? " in time" : ": ",
                  work->failure.code == SB_OUT_OF_TIME ? "" : work->failure.message);
        sb_recover(work);
        return;
    }
    result->relaxation = paper.relaxation;
    result->guarantee = paper.guarantee;
    if (paper.lower_bound > progress->bound) {
        progress->bound = paper.lower_bound;
        progress->certificate = paper.certificate;
    }
    best->effort.spent += fmin(lp_units(progress->book), LP_SHARE * best->effort.allowed);
}

static bool is_always_searched(const SbOrderBook *book) {
    return book->counted_jobs <=
           (book->instance->machine_count == 1 ? SB_MAX_EXACT_JOBS : ALWAYS_EXACT_JOBS);
}

/* With preemption this gives a schedule, but no bound. */
static void search_exactly(SbOrdersProgress *progress, double units) {
    SbExactOutcome outcome = sb_search_orders_exactly(
        progress->work, progress->book, progress->best.cost, fmin(units, SB_MAX_EXACT_STEPS / 2));
    if (outcome.has_schedule) {
        for (int32_t k = 0; k < progress->book->counted_jobs; k++) {
            progress->trial.sequence[k] = outcome.jobs[k];
            progress->trial.pair[outcome.jobs[k]] = outcome.pairs[k];
        }
        sb_orders_plan_offer(progress->work, progress->book, &progress->trial, &progress->best);
    }
    double *cutoff = outcome.is_complete && !progress->book->is_preemptive
                         ? sb_orders_raise_bound(progress, outcome.bound, SB_ORDERS_EXACT, 1)
                         : NULL;
    if (cutoff != NULL) {
        *cutoff = progress->best.cost;
    }
}

static double line_length(const SbOrderBook *book) {
    return book->counted_jobs / fmax(1, sb_busy_machines(book));
}

/* A move within explicit sequences takes time in proportion to the jobs on a machine. */
static bool is_worth_annealing(const SbOrderBook *book, double units) {
    bool has_sequences =
        book->has_release_dates || (sb_has_real_orders(book) && !sb_suits_permutation(book));
    return units >= 4 * sb_orders_pass_units(book) &&
           (!has_sequences || units >= 0.3 * book->counted_jobs * line_length(book));
}

static void improve_schedule(Best *best, SbEffort *effort) {
    const SbOrderBook *book = best->progress.book;
    if (!is_worth_annealing(book, sb_orders_units_left(effort))) {
        return;
    }
    if (!book->has_release_dates && !sb_has_real_orders(book)) {
        sb_anneal_orders_assignment(&best->progress, effort);
    } else if (sb_suits_permutation(book)) {
        sb_anneal_orders_permutation(&best->progress, effort);
    } else {
        sb_anneal_orders_sequences(&best->progress, effort);
    }
}

/* Prices beat the shares only on a grid that is much finer than the jobs. */
static bool prices_may_beat_shares(const Best *best) {
    const SbOrderBook *book = best->progress.book;
    double jobs = book->counted_jobs;
    return 2e4 * jobs * jobs / book->instance->machine_count <= sb_orders_units_left(&best->effort);
}

static void improve_bound(Best *best, SbEffort *effort) {
    SbOrdersProgress *progress = &best->progress;
    const SbOrderBook *book = progress->book;
    if (sb_has_fixed_machines(book) && !book->has_release_dates) {
        best->shares_are_done = best->shares_are_done || sb_search_orders_shares(progress, effort);
        if (!best->shares_are_done || !prices_may_beat_shares(best)) {
            return;
        }
    } else if (best->rewards.is_open || REWARD_STEPS * sb_reward_step_units(progress) <=
                                            sb_orders_units_left(&best->effort)) {
        if (!best->rewards.is_done) {
            sb_search_orders_rewards(progress, &best->rewards, effort);
        }
        return;
    }
    if (!best->prices.is_done && !effort->is_over && !sb_orders_are_settled(progress)) {
        sb_search_orders_prices(progress, &best->prices, effort);
    }
}

/* The other bounds are better for releases, for fixed machines and for a few single jobs. */
static bool worths_may_lead(const SbOrderBook *book) {
    return book->order_count <= FEW_ORDERS
               ? sb_has_real_orders(book)
               : !book->has_release_dates && !sb_has_fixed_machines(book);
}

static void improve_worths(Best *best, SbEffort *effort) {
    double steps = 2 * sb_orders_units_left(effort) / sb_orders_pass_units(best->progress.book);
    sb_search_orders_worths(&best->progress, (int)fmin(steps, WORTH_STEPS), effort);
}

static void improve_positions(Best *best, SbEffort *effort) {
    if (POSITION_STEPS * sb_position_step_units(best->progress.book) <=
        sb_orders_units_left(effort)) {
        sb_search_orders_positions(&best->progress, effort);
    }
}

static void try_exact_search(Best *best, SbEffort *effort) {
    double units = sb_orders_units_left(effort);
    search_exactly(&best->progress, units);
    sb_spend(best->progress.work, effort, units);
}

/* Runs a phase on so many units, or in the last round on a share of all that is left. */
static void run_phase(Best *best, void (*phase)(Best *, SbEffort *), double units, double share) {
    if (best->effort.is_over || sb_orders_are_settled(&best->progress)) {
        return;
    }
    SbEffort part = sb_effort_part(&best->effort, share);
    part.allowed = fmin(part.allowed, units);
    phase(best, &part);
    sb_effort_join(best->progress.work, &best->effort, &part);
}

/* On long lines annealing gains little, while the prices still improve both bound and schedule. */
static double bound_share(const Best *best) {
    const SbOrderBook *book = best->progress.book;
    if (!is_worth_annealing(book, 0.2 * sb_orders_units_left(&best->effort))) {
        return 1;
    }
    return line_length(book) > LONG_LINE ? 0.8 : 0.35;
}

static void run_rounds(Best *best) {
    const SbOrderBook *book = best->progress.book;
    bool may_be_exact = !book->is_preemptive && sb_suits_exact_search(book);
    double units = 100 * sb_orders_pass_units(book);
    if (worths_may_lead(book)) {
        run_phase(best, improve_worths, INFINITY, 0.1);
    }
    while (6 * units < sb_orders_units_left(&best->effort) &&
           !sb_orders_are_settled(&best->progress)) {
        run_phase(best, improve_schedule, units / 2, 1);
        if (may_be_exact) {
            run_phase(best, try_exact_search, units, 1);
        }
        run_phase(best, improve_bound, units / 2, 1);
        units *= 5;
    }
    if (may_be_exact) {
        run_phase(best, try_exact_search, INFINITY, 0.5);
    }
    run_phase(best, improve_positions, INFINITY, 0.5);
    run_phase(best, improve_bound, INFINITY, bound_share(best));
    run_phase(best, improve_schedule, INFINITY, 1);
}

static void deliver(SbOrdersProgress *progress, SbResult *result) {
    SbPieceList list = progress->pieces;
    if (progress->best.cost <= progress->pieces_cost) {
        list.count = 0;
        sb_orders_plan_time(progress->work, progress->book, &progress->best, &list);
    }
    sb_orders_deliver(progress->work, progress->book, &list, result);
    result->lower_bound = progress->has_whole_optimum ? ceil(progress->bound) : progress->bound;
    result->certificate = progress->certificate;
}

void sb_solve_best_orders(SbWork *work, const double *values, SbResult *result) {
    const SbOrderBook *book = sb_order_book(work);
    if (book == NULL) {
        return;
    }
    double effort = values[0];
    double reserve = 1e-9 * 5 * sb_orders_pass_units(book) + 2e-3;
    Best best = {
        .progress = {.work = work,
                     .book = book,
                     .random = sb_random((uint64_t)values[1], 0),
                     .has_whole_optimum = sb_optimum_is_whole(work->instance, work->problem),
                     .best = sb_orders_plan_new(work, book),
                     .trial = sb_orders_plan_new(work, book),
                     .pieces_cost = INFINITY},
        .effort = sb_effort(work, effort, standard_units(book), reserve)};
    start_from_lists(&best, effort > 0);
    if (sb_failed(work)) {
        return;
    }
    start_from_paper(&best, 1e9 * fmax(1, effort), result);
    double deadline = work->deadline;
    work->deadline = best.effort.deadline;
    if (effort > 0 && is_always_searched(book) && !sb_orders_are_settled(&best.progress)) {
        search_exactly(&best.progress, book->is_preemptive ? 1e8 : INFINITY);
    }
    run_rounds(&best);
    /* A phase that lacks time or memory leaves the best schedule and bound as they were. */
    sb_recover(work);
    work->deadline = deadline;
    sb_close_price_search(work, &best.prices);
    sb_close_reward_search(work, &best.rewards);
    sb_orders_plan_free(work, &best.progress.trial);
    deliver(&best.progress, result);
}
