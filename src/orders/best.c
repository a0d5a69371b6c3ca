/* `best` for orders, with and without preemption.
 *
 * List schedules and the earliest-completion bound give an answer at once. Where the LP is small
 * enough, the paper's schedule joins them and brings its guarantee. Then rounds of growing length
 * take turns at annealing and at raising a Lagrangian bound, each in the form that suits the
 * instance, until the two meet or the effort is spent. A few jobs are solved exactly. */
#include "orders/algorithms.h"

#include "exact/orders/exact.h"
#include "orders/bounds/bounds.h"
#include "orders/papers/greedy_lp.h"

enum { ALWAYS_EXACT_JOBS = 8 };

/* The bounds need about so many steps. */
enum { KNAPSACK_STEPS = 200, POSITION_STEPS = 100, SURROGATE_STEPS = 100 };

/* With more orders, none is much in its own way. */
enum { FEW_ORDERS = 200 };

enum { LONG_SEQUENCE = 500 };

/* Shares of the effort that is left. Annealing comes last, since it can use any amount. */
static const double LP_SHARE = 0.3;
static const double SURROGATE_SHARE = 0.1;
static const double EXACT_SHARE = 0.5;
static const double POSITION_SHARE = 0.5;
static const double BOUND_SHARE = 0.35;
static const double BOUND_SHARE_ON_LONG_SEQUENCES = 0.8;

/* The first round closes easy instances, and fast growth leaves most of the effort to the last. */
enum { FIRST_ROUND_PASSES = 100, ROUND_GROWTH = 5 };

typedef struct Best {
    SbOrdersRun run;
    SbEffort effort;
    SbPriceSearch prices;
    SbKnapsackSearch knapsacks;
    bool shares_are_done;
} Best;

/* What effort = 1 buys: a second from 100 jobs up, less below, and more for millions. */
static double standard_units(const SbOrdersModel *model) {
    double size = fmin(1, model->counted_jobs / 100.0);
    return fmax(1e9 * size * size * fmin(1, 5 * size), 30 * sb_orders_pass_units(model));
}

/* The simplex method takes a few steps for each row, and a step costs in proportion to the rows. */
static double lp_units(const SbOrdersModel *model) {
    double rows =
        model->counted_jobs + (sb_has_real_orders(model) ? (double)model->member_count : 0);
    double pairs = (double)model->counted_pairs * model->class_size;
    double machines = fmin(model->instance->machine_count, pairs);
    rows += (model->is_preemptive ? 20 : 10) * machines;
    return (model->is_preemptive ? 1000 : 400) * rows * rows + 1000 * pairs;
}

/* Identical machines leave no choice of machine to price, so there the priorities vary instead. */
static void start_from_lists(Best *best, bool has_effort) {
    static const double PRICE_FACTORS[] = {1, 0.3, 0};
    SbOrdersRun *run = &best->run;
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    double *key = SB_NEW(work, double, model->order_count);
    int rules = model->class_size > 1          ? 1 + model->has_release_dates
                : sb_has_fixed_machines(model) ? 1
                                               : 3;
    bool goes_on = true;
    for (int k = 0; k < rules && goes_on; k++) {
        goes_on =
            ((k > 0 && model->class_size == 1) || sb_pooled_order_ends(work, model, k == 0, key)) &&
            sb_offer_list_schedule(run, (SbListRule){key, NULL, PRICE_FACTORS[k]}) && has_effort &&
            rules > 1 && sb_effort_left(&best->effort) > 6 * sb_orders_pass_units(model) &&
            sb_spend(work, &best->effort, 2 * sb_orders_pass_units(model));
    }
    sb_release(work, key);
}

static void start_from_cheap_bounds(Best *best) {
    SbOrdersRun *run = &best->run;
    SbWork *work = run->work;
    sb_incumbent_raise(&run->incumbent, sb_derive_orders_earliest(work, run->model, NULL, 0),
                       SB_ORDERS_EARLIEST, 0);
    if (run->model->class_size > 1 && !sb_time_is_up(work)) {
        sb_incumbent_raise(&run->incumbent, sb_derive_orders_busy_time(work, run->model, NULL, 0),
                           SB_ORDERS_BUSY_TIME, 0);
    }
    if (!sb_time_is_up(work)) {
        sb_search_orders_surrogate(run, 1, &best->effort);
    }
}

/* Without a time limit, the LP may take `units`. */
static void start_from_paper(Best *best, double units, SbResult *result) {
    SbOrdersRun *run = &best->run;
    SbWork *work = run->work;
    double deadline = work->deadline;
    double seconds = LP_SHARE * (deadline - sb_now());
    if (lp_units(run->model) > (isfinite(deadline) ? 1e9 * seconds : units)) {
        sb_remark(result, "no guarantee: the paper's LP is too large for this %s",
                  isfinite(deadline) ? "time limit" : "effort");
        return;
    }
    work->deadline = sb_now() + 1.5 * seconds;
    sb_offer_greedy_lp(run, result);
    work->deadline = deadline;
    if (sb_failed(work)) {
        sb_remark(result, "no guarantee: the paper's LP did not finish%s%s",
                  work->failure.code == SB_OUT_OF_TIME ? " in time" : ": ",
                  work->failure.code == SB_OUT_OF_TIME ? "" : work->failure.message);
        sb_recover(work);
        return;
    }
    best->effort.spent += fmin(lp_units(run->model), LP_SHARE * best->effort.allowed);
}

static bool is_always_searched(const SbOrdersModel *model) {
    return model->counted_jobs <=
           (model->instance->machine_count == 1 ? SB_MAX_EXACT_JOBS : ALWAYS_EXACT_JOBS);
}

/* With preemption this gives a schedule, but no bound. */
static void search_exactly(SbOrdersRun *run, double units) {
    SbExactOutcome outcome = sb_search_orders_exactly(run->work, run->model, run->best.cost,
                                                      fmin(units, SB_MAX_EXACT_STEPS / 2));
    if (outcome.has_schedule) {
        for (int32_t k = 0; k < run->model->counted_jobs; k++) {
            run->trial.sequence[k] = outcome.jobs[k];
            run->trial.on[outcome.jobs[k]] = outcome.placements[k];
        }
        sb_offer_trial(run);
    }
    if (outcome.is_complete && !run->model->is_preemptive) {
        sb_incumbent_offer_bound(&run->incumbent, outcome.bound,
                                 (SbCertificate){SB_ORDERS_EXACT, &run->best.cost, 1});
    }
}

static double sequence_length(const SbOrdersModel *model) {
    return model->counted_jobs / fmax(1, sb_busy_machines(model));
}

/* A move within explicit sequences takes time in proportion to the jobs on a machine. */
static bool is_worth_annealing(const SbOrdersModel *model, double units) {
    bool has_sequences =
        model->has_release_dates || (sb_has_real_orders(model) && !sb_suits_permutation(model));
    return units >= 4 * sb_orders_pass_units(model) &&
           (!has_sequences || units >= 0.3 * model->counted_jobs * sequence_length(model));
}

static void improve_schedule(Best *best, SbEffort *effort) {
    const SbOrdersModel *model = best->run.model;
    if (!is_worth_annealing(model, sb_effort_left(effort))) {
        return;
    }
    if (!model->has_release_dates && !sb_has_real_orders(model)) {
        sb_anneal_orders_assignment(&best->run, effort);
    } else if (sb_suits_permutation(model)) {
        sb_anneal_orders_permutation(&best->run, effort);
    } else {
        sb_anneal_orders_sequences(&best->run, effort);
    }
}

/* Prices beat the shares only on a grid that is much finer than the jobs. */
static bool prices_may_beat_shares(const Best *best) {
    const SbOrdersModel *model = best->run.model;
    double jobs = model->counted_jobs;
    return 2e4 * jobs * jobs / model->instance->machine_count <= sb_effort_left(&best->effort);
}

static void improve_bound(Best *best, SbEffort *effort) {
    SbOrdersRun *run = &best->run;
    const SbOrdersModel *model = run->model;
    if (sb_has_fixed_machines(model) && !model->has_release_dates) {
        best->shares_are_done = best->shares_are_done || sb_search_orders_shares(run, effort);
        if (!best->shares_are_done || !prices_may_beat_shares(best)) {
            return;
        }
    } else if (best->knapsacks.is_open ||
               KNAPSACK_STEPS * sb_knapsack_step_units(run) <= sb_effort_left(&best->effort)) {
        if (!best->knapsacks.is_done) {
            sb_search_orders_knapsacks(run, &best->knapsacks, effort);
        }
        return;
    }
    if (!best->prices.is_done && !effort->is_over && !sb_incumbent_is_final(&run->incumbent)) {
        sb_search_orders_prices(run, &best->prices, effort);
    }
}

/* The other bounds are better for releases, for fixed machines and for a few single jobs. */
static bool surrogate_may_lead(const SbOrdersModel *model) {
    return model->order_count <= FEW_ORDERS
               ? sb_has_real_orders(model)
               : !model->has_release_dates && !sb_has_fixed_machines(model);
}

static void improve_surrogate(Best *best, SbEffort *effort) {
    double steps = 2 * sb_effort_left(effort) / sb_orders_pass_units(best->run.model);
    sb_search_orders_surrogate(&best->run, (int)fmin(steps, SURROGATE_STEPS), effort);
}

static void improve_positions(Best *best, SbEffort *effort) {
    if (POSITION_STEPS * sb_position_step_units(best->run.model) <= sb_effort_left(effort)) {
        sb_search_orders_positions(&best->run, effort);
    }
}

static void try_exact_search(Best *best, SbEffort *effort) {
    double units = sb_effort_left(effort);
    search_exactly(&best->run, units);
    sb_spend(best->run.work, effort, units);
}

/* Runs a phase on so many units, or in the last round on a share of all that is left. */
static void run_phase(Best *best, void (*phase)(Best *, SbEffort *), double units, double share) {
    if (best->effort.is_over || sb_incumbent_is_final(&best->run.incumbent)) {
        return;
    }
    SbEffort part = sb_effort_part(&best->effort, share);
    part.allowed = fmin(part.allowed, units);
    phase(best, &part);
    sb_effort_join(best->run.work, &best->effort, &part);
}

/* On long sequences annealing gains little, while the prices still improve both bound and schedule.
 */
static double bound_share(const Best *best) {
    const SbOrdersModel *model = best->run.model;
    if (!is_worth_annealing(model, 0.2 * sb_effort_left(&best->effort))) {
        return 1;
    }
    return sequence_length(model) > LONG_SEQUENCE ? BOUND_SHARE_ON_LONG_SEQUENCES : BOUND_SHARE;
}

static void run_rounds(Best *best) {
    const SbOrdersModel *model = best->run.model;
    bool may_be_exact = !model->is_preemptive && sb_suits_exact_search(model);
    double units = FIRST_ROUND_PASSES * sb_orders_pass_units(model);
    if (surrogate_may_lead(model)) {
        run_phase(best, improve_surrogate, INFINITY, SURROGATE_SHARE);
    }
    while ((ROUND_GROWTH + 1) * units < sb_effort_left(&best->effort) &&
           !sb_incumbent_is_final(&best->run.incumbent)) {
        run_phase(best, improve_schedule, units / 2, 1);
        if (may_be_exact) {
            run_phase(best, try_exact_search, units, 1);
        }
        run_phase(best, improve_bound, units / 2, 1);
        units *= ROUND_GROWTH;
    }
    if (may_be_exact) {
        run_phase(best, try_exact_search, INFINITY, EXACT_SHARE);
    }
    run_phase(best, improve_positions, INFINITY, POSITION_SHARE);
    run_phase(best, improve_bound, INFINITY, bound_share(best));
    run_phase(best, improve_schedule, INFINITY, 1);
}

static void deliver(SbOrdersRun *run, SbResult *result) {
    SbPieceList list = run->pieces;
    if (run->best.cost <= run->incumbent.cost) {
        list.count = 0;
        sb_orders_plan_time(run->work, run->model, &run->best, &list);
    }
    sb_orders_deliver(run->work, run->model, &list, result);
    sb_incumbent_report(&run->incumbent, result);
}

void sb_solve_best_orders(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbOrdersModel *model = sb_orders_model(work);
    if (model == NULL) {
        return;
    }
    double effort = sb_parameter(work, "effort");
    double reserve = 1e-9 * 5 * sb_orders_pass_units(model) + 2e-3;
    Best best = {.run = sb_orders_run(work, model),
                 .effort = sb_effort(work, effort, standard_units(model), reserve)};
    best.run.random = sb_random((uint64_t)sb_parameter(work, "seed"), 0);
    start_from_lists(&best, effort > 0);
    if (!isfinite(best.run.best.cost)) {
        return;
    }
    /* From here on, a step that lacks time or memory leaves the best schedule and bound as they
     * were. */
    sb_recover(work);
    start_from_cheap_bounds(&best);
    sb_recover(work);
    start_from_paper(&best, 1e9 * fmax(1, effort), result);
    double deadline = work->deadline;
    work->deadline = best.effort.deadline;
    if (effort > 0 && is_always_searched(model) && !sb_incumbent_is_final(&best.run.incumbent)) {
        search_exactly(&best.run, model->is_preemptive ? 1e8 : INFINITY);
    }
    run_rounds(&best);

    sb_recover(work);
    work->deadline = deadline;
    sb_close_price_search(work, &best.prices);
    sb_close_knapsack_search(work, &best.knapsacks);
    sb_orders_plan_free(work, &best.run.trial);
    deliver(&best.run, result);
}
