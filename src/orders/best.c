/* `best` for orders, with and without preemption.
 *
 * List schedules and the earliest-completion bound give an answer at once. Where the LP is small
 * enough, the paper's schedule joins them and brings its guarantee. Then come cycles of growing
 * length, until bound and schedule meet or the effort is spent. In each, one task raises a
 * Lagrangian or semidefinite bound while the others anneal; and if the orders are few, all tasks
 * then work on the bound of their sequence, or on the tree of their ends. */
#include "orders/algorithms.h"

#include <string.h>

#include "exact/orders/exact.h"
#include "orders/bounds/bounds.h"
#include "orders/bounds/end_search.h"
#include "orders/bounds/prefix_search.h"
#include "orders/papers/greedy_lp.h"
#include "orders/rounds.h"
#include "verify/orders/chain.h"

enum { ALWAYS_EXACT_JOBS = 8 };

/* The bounds need about so many steps. */
enum { KNAPSACK_STEPS = 200, POSITION_STEPS = 100 };

/* Fewer are found only in the last cycle. */
enum { FEWEST_PARABOLAS = 4 };

/* With more orders, none is much in its own way. */
enum { FEW_ORDERS = 200 };

enum { PATHS_A_TASK = 3 };

static const double PATH_LEVELLING = 0.03;

/* Shares of the effort that is left. */
static const double LEVEL_SHARE = 0.8;
static const double SIDNEY_SHARE = 0.5;
static const double PARABOLA_SHARE = 0.3; /* while the prices may lead */
static const double PATH_SHARE = 0.17;
static const double LP_SHARE = 0.3;
static const double POSITION_SHARE = 0.8;
static const double FINDING_SHARE = 0.5;
/* The share of a cycle for the prefixes, while theirs is the best bound in cycles that let the
 * other searches settle, and otherwise. */
static const double PREFIX_SHARES[] = {0.8, 0.3};
static const double END_SHARE = 0.6; /* the same for the tree of the ends */
static const double SETTLED_PASSES = 4e4;

/* The prices are given up once they leave so many times the gap of the prefixes, after a trial
 * of so many units. */
static const double PRICE_LAG = 1.5;
static const double PRICE_UNITS = 3e7;

/* The first cycle closes easy instances, and fast growth leaves most of the effort to the last. */
enum { FIRST_CYCLE_PASSES = 100, CYCLE_GROWTH = 5 };

/* Only this task has the state of the Lagrangian searches. */
enum { BOUND_TASK };

typedef struct Best {
    SbOrdersRun run;
    SbResult *result;
    SbEffort effort;
    double units; /* that the run had at its start */
    bool is_last; /* cycle */
    SbPrefixSearch *prefixes;
    bool prefixes_may_help;
    SbEndSearch *ends;
    bool ends_are_tried;
    bool ends_may_help;
    SbPriceSearch prices;
    SbKnapsackSearch knapsacks;
    bool shares_are_done;
    bool surrogate_is_done;
    bool parabolas_are_done;
    bool prices_have_rival; /* among the bounds for shared jobs */
    void *sidney;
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
static void offer_list(SbOrdersRun *run, int rule) {
    static const double PRICE_FACTORS[] = {1, 0.3, 0};
    const SbOrdersModel *model = run->model;
    int rules = model->class_size > 1          ? 1 + model->has_release_dates
                : sb_has_fixed_machines(model) ? 1
                                               : 3;
    double *key = SB_NEW(run->work, double, model->order_count);
    if (rule < rules &&
        sb_pooled_order_ends(run->work, model, rule == 0 || model->class_size == 1, key)) {
        sb_offer_list_schedule(run, (SbListRule){key, NULL, PRICE_FACTORS[rule], 0});
    }
    sb_release(run->work, key);
}

/* A job goes to the machine of its last piece. */
static void offer_start(SbOrdersRun *run) {
    const SbWork *work = run->work;
    SbOrdersPlan *plan = &run->trial;
    sb_orders_plan_copy(run->model, &run->best, plan);
    memset(plan->end, 0, (size_t)run->model->instance->job_count * sizeof *plan->end);
    for (const SbPiece *piece = work->start; piece < work->start + work->start_count; piece++) {
        if (piece->end >= plan->end[piece->job]) {
            plan->end[piece->job] = piece->end;
            plan->on[piece->job] = sb_placement_on(run->model, piece->job, piece->machine);
        }
    }
    if (sb_orders_plan_sort(run->work, run->model, plan, plan->end)) {
        sb_offer_trial(run);
    }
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

static void start_cheaply(Best *best, SbOrdersRun *own, SbEffort *effort) {
    SbWork *work = own->work;
    const SbOrdersModel *model = own->model;
    double pass = sb_orders_pass_units(model);
    if (model->class_size > 1) {
        sb_incumbent_raise(&own->incumbent, sb_derive_orders_busy_time(work, model, NULL, 0),
                           SB_ORDERS_BUSY_TIME, 0);
    }
    sb_search_orders_surrogate(own, 1, effort, NULL);
    for (int rule = 1;
         rule < 3 && best->units > 6 * rule * pass && sb_spend(work, effort, 2 * pass); rule++) {
        offer_list(own, rule);
    }
    int32_t most = model->instance->machine_count == 1 ? SB_MAX_EXACT_JOBS : ALWAYS_EXACT_JOBS;
    if (best->units > 0 && model->counted_jobs <= most && !sb_incumbent_is_final(&own->incumbent)) {
        search_exactly(own, model->is_preemptive ? 1e8 : INFINITY);
    }
}

typedef struct PaperOutcome {
    double relaxation;
    double guarantee;
    SbError failure;
} PaperOutcome;

static void start_task(void *context, SbOrdersRun *own, int task, SbEffort *effort,
                       SbMessage *message) {
    SbWork *work = own->work;
    SbResult paper = {.relaxation = NAN, .guarantee = NAN};
    if (task == 0) {
        start_cheaply(context, own, effort);
    } else {
        double deadline = work->deadline;
        work->deadline = sb_now() + 1.5 * LP_SHARE * (deadline - sb_now());
        sb_offer_greedy_lp(own, &paper);
        work->deadline = deadline;
    }
    PaperOutcome outcome = {paper.relaxation, paper.guarantee, work->failure};
    sb_recover(work);
    sb_message_write(work, message, &outcome, sizeof outcome);
}

static void merge_start(void *context, int task, SbMessage *message) {
    SbResult *result = ((Best *)context)->result;
    const PaperOutcome *outcome = sb_message_read(message, sizeof *outcome);
    if (task == 1 && outcome->failure.code == SB_OK) {
        result->relaxation = outcome->relaxation;
        result->guarantee = outcome->guarantee;
    } else if (task == 1 && outcome->failure.code != SB_OUT_OF_TIME) {
        sb_remark(result, "no guarantee: the paper's LP did not finish: %s",
                  outcome->failure.message);
    }
}

/* This round runs at any effort, and without a time limit the LP may take `units`. */
static void start(Best *best, double units) {
    SbWork *work = best->run.work;
    bool has_limit = isfinite(work->deadline);
    SbEffort once = sb_effort(work, 1, 1e18, 0);
    sb_effort_agree(work, &once);
    double needed = lp_units(best->run.model);
    bool has_lp = needed <= (has_limit ? LP_SHARE * sb_effort_left(&once) : units);
    best->run.incumbent.method = "list schedules and greedy-lp";
    sb_run_orders_round(&best->run, &once,
                        (SbOrdersRound){1 + has_lp, INFINITY, start_task, merge_start, best});
    if (!has_lp) {
        sb_remark(best->result, "no guarantee: the paper's LP is too large for this %s",
                  has_limit ? "time limit" : "effort");
    } else if (isnan(best->result->guarantee) && best->result->message[0] == '\0') {
        sb_remark(best->result, "no guarantee: the paper's LP did not finish");
    }
    best->effort.spent += once.spent + has_lp * fmin(needed, LP_SHARE * best->effort.allowed);
    sb_effort_agree(work, &best->effort);
}

/* The other bounds are better for releases, for fixed machines and for a few single jobs. */
static bool surrogate_may_lead(const SbOrdersModel *model) {
    return model->order_count <= FEW_ORDERS
               ? sb_has_real_orders(model)
               : !model->has_release_dates && !sb_has_fixed_machines(model);
}

static bool prices_may_lead(const SbPriceSearch *prices, const SbIncumbent *incumbent) {
    return prices->units < PRICE_UNITS ||
           incumbent->cost - prices->bound < PRICE_LAG * (incumbent->cost - incumbent->bound);
}

/* Returns whether the prices are not worth more effort. */
static bool raise_shared_bound(Best *best, SbOrdersRun *own, SbEffort *effort) {
    const SbOrdersModel *model = own->model;
    double bound = own->incumbent.bound;
    if (model->instance->machine_count == 1 && !model->has_release_dates) {
        SbEffort part = sb_effort_part(effort, SIDNEY_SHARE);
        sb_search_orders_blocks(own, &best->sidney, &part);
        sb_effort_join(own->work, effort, &part);
    }
    double parabolas = sb_effort_left(effort) / sb_parabola_units(model);
    if (!best->parabolas_are_done &&
        parabolas >= (best->is_last ? 1 / SB_PARABOLA_OVERRUN : FEWEST_PARABOLAS) &&
        !sb_incumbent_is_final(&own->incumbent)) {
        bool is_contested = PARABOLA_SHARE * parabolas >= FEWEST_PARABOLAS &&
                            prices_may_lead(&best->prices, &own->incumbent);
        SbEffort part = sb_effort_part(effort, is_contested ? PARABOLA_SHARE : 1);
        best->parabolas_are_done = sb_search_orders_parabolas(own, &part);
        sb_effort_join(own->work, effort, &part);
    }
    best->prices_have_rival |= own->incumbent.bound > bound;
    return best->prices_have_rival && !prices_may_lead(&best->prices, &own->incumbent);
}

static void raise_bound(Best *best, SbOrdersRun *own, SbEffort *effort) {
    const SbOrdersModel *model = own->model;
    double steps = 2 * sb_effort_left(effort) / sb_orders_pass_units(model);
    if (surrogate_may_lead(model) && !best->surrogate_is_done) {
        sb_search_orders_surrogate(own, (int)fmin(steps / 2, SB_SURROGATE_STEPS), effort, NULL);
        best->surrogate_is_done = steps / 2 >= SB_SURROGATE_STEPS;
    }
    if (sb_has_shared_jobs(model) && raise_shared_bound(best, own, effort)) {
        return;
    }
    if (best->is_last && POSITION_STEPS * sb_position_step_units(model) <= sb_effort_left(effort)) {
        SbEffort part = sb_effort_part(effort, POSITION_SHARE);
        sb_search_orders_positions(own, &part);
        sb_effort_join(own->work, effort, &part);
    }
    if (sb_has_fixed_machines(model) && !model->has_release_dates) {
        best->shares_are_done = best->shares_are_done || sb_search_orders_shares(own, effort);
        /* Prices beat the shares only on a grid that is much finer than the jobs. */
        if (!best->shares_are_done ||
            2e4 * model->counted_jobs * sb_sequence_length(model) > best->units) {
            return;
        }
    } else if (best->knapsacks.is_open ||
               KNAPSACK_STEPS * sb_knapsack_step_units(own) <= best->units) {
        if (!best->knapsacks.is_done) {
            sb_search_orders_knapsacks(own, &best->knapsacks, effort);
        }
        return;
    }
    if (!best->prices.is_done && !effort->is_over && !sb_incumbent_is_final(&own->incumbent)) {
        double spent = effort->spent;
        sb_search_orders_prices(own, &best->prices, effort);
        best->prices.units += effort->spent - spent;
    }
}

/* The best bound is of this kind, with or without a suffix. */
static bool leads(const Best *best, const char *name) {
    const char *kind = best->run.incumbent.certificate.kind;
    return kind != NULL && strstr(kind, name) == kind;
}

/* Tries the sequences of the lowest paths, and with preemption also that of the best plan. */
static void follow_sequences(const Best *best, SbOrdersRun *own, SbEffort *effort) {
    const SbOrdersModel *model = own->model;
    bool migrates = model->is_preemptive && !sb_has_fixed_machines(model);
    double *end = SB_NEW(own->work, double, model->order_count);
    for (int32_t order = 0; order < model->order_count && end != NULL; order++) {
        end[order] = sb_order_end(model, order, own->best.end);
    }
    for (int rank = 0; end != NULL && !effort->is_over && (rank == 0 || migrates); rank++) {
        if (migrates) {
            sb_offer_migrating_schedule(own, end, effort);
        }
        if (best->prefixes == NULL || !sb_prefix_order_ends(best->prefixes, rank, end)) {
            break;
        }
        sb_offer_list_schedules(own, end, effort);
    }
    sb_release(own->work, end);
}

/* Annealing cannot exchange orders that have several jobs on each machine, so it starts afresh from
 * some of the lowest paths, and last, for longer, from the best sequence. The task that has no
 * bound to raise gets the lowest. */
static void anneal_paths(const Best *best, SbOrdersRun *own, int task, SbEffort *effort) {
    const SbOrdersModel *model = own->model;
    if (best->prefixes == NULL || model->order_count > SB_MOST_ANNEALED_LEVELS ||
        !sb_has_large_orders(model) || sb_has_fixed_machines(model) ||
        PATH_SHARE * sb_effort_left(effort) < 3 * sb_level_pass_units(model)) {
        return;
    }
    SbOrdersRun fresh = sb_orders_run(own->work, model);
    double *end = SB_NEW(own->work, double, model->order_count);
    fresh.random = sb_random(sb_random_bits(&own->random), 0);
    for (int k = 0; k <= PATHS_A_TASK && !sb_failed(own->work) && !effort->is_over; k++) {
        bool is_path = k < PATHS_A_TASK &&
                       sb_prefix_order_ends(best->prefixes, (task ^ 1) * PATHS_A_TASK + k, end);
        for (int32_t order = 0; order < model->order_count && !is_path; order++) {
            end[order] = sb_order_end(model, order, own->best.end);
        }
        SbEffort part = sb_effort_part(effort, k < PATHS_A_TASK ? PATH_SHARE : LEVEL_SHARE);
        fresh.best.cost = INFINITY;
        if (!sb_offer_list_schedule(&fresh, (SbListRule){end, NULL, 1, PATH_LEVELLING})) {
            break;
        }
        SbEffort first = sb_effort_part(&part, LEVEL_SHARE);
        sb_anneal_orders_levels(&fresh, end, &first);
        sb_effort_join(own->work, &part, &first);
        sb_anneal_orders(&fresh, &part);
        sb_orders_plan_copy(model, &fresh.best, &own->trial);
        sb_offer_trial(own);
        sb_effort_join(own->work, effort, &part);
    }
    sb_orders_plan_free(own->work, &fresh.best);
    sb_orders_plan_free(own->work, &fresh.trial);
    sb_release(own->work, end);
}

static void cycle_task(void *context, SbOrdersRun *own, int task, SbEffort *effort,
                       SbMessage *message) {
    (void)message;
    Best *best = context;
    if (task == BOUND_TASK) {
        follow_sequences(best, own, effort);
        if (!leads(best, SB_ORDERS_ENDS) &&
            (!leads(best, SB_ORDERS_PREFIXES) || prices_may_lead(&best->prices, &own->incumbent))) {
            raise_bound(best, own, effort);
        }
    }
    anneal_paths(best, own, task, effort);
    sb_anneal_orders(own, effort);
}

/* Tries once cheaply, and once more when annealing has lowered the cutoff. */
static void open_prefixes(Best *best, double cycle, double last_cycle) {
    const SbOrdersModel *model = best->run.model;
    bool is_ripe = cycle >= best->units / 100 && last_cycle < best->units / 100;
    double units = is_ripe ? FINDING_SHARE * sb_effort_left(&best->effort) : cycle;
    double fewest = sb_has_shared_jobs(model) ? 1 : ldexp(1, model->order_count - 3);
    if (best->prefixes == NULL && model->order_count <= SB_MAX_LEVELS &&
        (is_ripe || last_cycle == 0) && fewest * (100 + 3.0 * model->counted_jobs) < units) {
        best->prefixes = sb_open_prefix_search(&best->run, &best->effort, units);
        best->prefixes_may_help = best->prefixes != NULL && sb_suits_chains(model);
        sb_recover(best->run.work);
    }
}

/* The tree of the ends carries on from the prices, where they have passed the prefixes. */
static void open_ends(Best *best, double cycle) {
    if (!best->ends_are_tried && best->prefixes != NULL && leads(best, SB_ORDERS_PRICES) &&
        END_SHARE * cycle >= sb_end_search_units(best->run.model)) {
        best->ends_are_tried = true;
        best->ends = sb_open_end_search(&best->run, &best->effort);
        best->ends_may_help = best->ends != NULL;
        sb_recover(best->run.work);
    }
}

/* About what the LPs of enough paths take to raise the bound. */
static double proof_units(const SbOrdersModel *model) {
    double size = (double)model->counted_jobs * model->order_count;
    return 50 * size * size * model->instance->machine_count;
}

/* Annealing gains little from tasks that are too short to settle. */
static SbOrdersRound cycle_round(Best *best, double units) {
    const SbWork *work = best->run.work;
    const SbOrdersModel *model = best->run.model;
    int count = sb_task_count(work, &best->effort);
    bool is_timed = !isfinite(best->effort.allowed);
    double ample = 1e4 * model->counted_jobs * (20 + sb_sequence_length(model));
    while (!is_timed && count > 2 && units / count < ample) {
        count /= 2;
    }
    int in_turn = is_timed ? count / work->team.size : count;
    return (SbOrdersRound){count, fmin(units / in_turn, SB_LONGEST_TASK), cycle_task, NULL, best};
}

static void run_cycles(Best *best) {
    SbOrdersRun *run = &best->run;
    double last_cycle = 0;
    double pass = sb_orders_pass_units(run->model);
    double cycle = FIRST_CYCLE_PASSES * pass;
    for (bool goes_on = !best->effort.is_over && !sb_incumbent_is_final(&run->incumbent);
         goes_on;) {
        double left = sb_effort_left(&best->effort);
        best->is_last = left < (CYCLE_GROWTH / 2.0 + 1) * cycle;
        cycle = best->is_last ? left : cycle;
        bool is_minor = !leads(best, SB_ORDERS_PREFIXES) || cycle < SETTLED_PASSES * pass;
        double share = best->prefixes_may_help && cycle >= proof_units(run->model)
                           ? PREFIX_SHARES[is_minor]
                           : 0;
        open_ends(best, cycle);
        share = best->ends_may_help ? END_SHARE : share;
        run->incumbent.method = "annealing";
        goes_on = sb_run_orders_round(run, &best->effort, cycle_round(best, (1 - share) * cycle));
        if (goes_on) {
            open_prefixes(best, cycle, last_cycle);
        }
        if (goes_on && share > 0) {
            run->incumbent.method = "branch and bound";
            double units = best->is_last ? INFINITY : share * cycle;
            if (best->ends_may_help) {
                best->ends_may_help = sb_search_order_ends(best->ends, &best->effort, units);
            } else {
                best->prefixes_may_help = sb_search_prefixes(best->prefixes, &best->effort, units);
            }
        }
        goes_on = goes_on && !best->effort.is_over && !sb_incumbent_is_final(&run->incumbent) &&
                  !(best->is_last && sb_effort_left(&best->effort) > 0.7 * left);
        last_cycle = cycle;
        cycle = fmin(CYCLE_GROWTH * cycle, 10 * SB_LONGEST_TASK);
    }
}

static void deliver(void *context, SbResult *result) {
    SbOrdersRun *run = context;
    SbPieceList list = {0};
    if (run->best.cost <= run->incumbent.cost) {
        sb_orders_plan_time(run->work, run->model, &run->best, &list);
    }
    for (size_t k = 0; k < run->pieces.count && run->best.cost > run->incumbent.cost; k++) {
        sb_append_piece(run->work, &list, run->pieces.pieces[k]);
    }
    sb_orders_deliver(run->work, run->model, &list, result);
    sb_incumbent_report(&run->incumbent, result);
    sb_withdraw_loose_relaxation(result, 0);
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
                 .result = result,
                 .effort = sb_effort(work, effort, standard_units(model), reserve)};
    SbOrdersRun *run = &best.run;
    run->random = sb_random((uint64_t)sb_parameter(work, "seed"), 0);
    run->incumbent.method = "list schedule";
    offer_list(run, 0);
    if (!isfinite(run->best.cost)) {
        return;
    }
    /* From here on, a step that lacks time or memory leaves the best schedule and bound as they
     * were. */
    sb_recover(work);
    sb_incumbent_raise(&run->incumbent, sb_derive_orders_earliest(work, model, NULL, 0),
                       SB_ORDERS_EARLIEST, 0);
    if (work->start_count > 0) {
        offer_start(run);
    }
    sb_recover(work);
    /* Announcing an optimum would end the run before the LP has brought its guarantee. */
    if (!sb_incumbent_is_final(&run->incumbent)) {
        sb_incumbent_attach(&run->incumbent, deliver, run);
    }
    sb_effort_agree(work, &best.effort);
    best.units = sb_effort_left(&best.effort);
    start(&best, 1e9 * fmax(1, effort));
    sb_incumbent_attach(&run->incumbent, deliver, run);
    double deadline = work->deadline;
    work->deadline = best.effort.deadline;
    run_cycles(&best);

    sb_recover(work);
    work->deadline = deadline;
    sb_close_price_search(work, &best.prices);
    sb_close_knapsack_search(work, &best.knapsacks);
    sb_deliver(work, result);
}
