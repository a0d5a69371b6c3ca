/* `best` for R || Cmax and R | pmtn | Cmax.
 *
 * Both solve the papers' LPs first, within a budget, and go on with what these have reached. With
 * preemption a finished LP is optimal. Without, `best` keeps the better of the schedules of `round`
 * and `lst`, and then lets a local search, an exhaustive search and the configuration bound take
 * turns of growing length, until schedule and bound meet or the effort is spent. */
#include "makespan/algorithms.h"
#include "makespan/incumbent.h"

enum { ALWAYS_EXACT_JOBS = 8 }; /* their subsets take under a millisecond */
/* Identical machines count as if their pairs were listed, up to this many. */
static const double MOST_IDENTICAL_PAIRS = 2e5;

/* In SbEffort's units. */
static const double LP_UNITS = 2e10;
static const double LP_UNITS_A_PAIR = 500;
static const double UNITS_AT_100_JOBS = 9e8;
static const double UNITS_A_PAIR = 100;
static const double FIRST_TURN_UNITS_A_PAIR = 1000;
static const double UNITS_A_SUBSET_STEP = 1.5;
static const double MOST_UNITS_FOR_PRICES = 3e8;
static const double PRICE_UNITS_A_PAIR = 200;

/* The lengths of turns, against the local search's. The subsets end the run, so they may be long.
 */
static const double BRANCHING_TURN = 0.4;
static const double VOLUME_TURN = 0.7;
static const double COLUMN_GENERATION_TURN = 2;
static const double SUBSETS_TURN = 8;

static const double LP_SHARE_OF_TIME = 0.65;
/* GLPK's work grows as the square of the machines. Where it will hardly finish, it gets little. */
static const double LP_UNITS_A_MACHINE_SQUARED = 300;
static const double SHARE_FOR_A_HOPELESS_LP = 0.1;

typedef struct Relaxations {
    SbRelaxation ll;
    SbRelaxation lst; /* [LL] again, with preemption */
} Relaxations;

/* For making the pieces and checking them. */
static double seconds_to_finish(const SbWork *work) {
    double a_job = work->problem == SB_MAKESPAN ? 2e-7 : 3e-7;
    return a_job * work->instance->job_count + 6e-9 * (double)sb_pair_count(work->instance);
}

/* In units. Under a time limit it also lowers the deadline. */
static double lp_budget(SbWork *work) {
    const SbInstance *instance = work->instance;
    bool has_search = work->problem == SB_MAKESPAN;
    double units = fmax(sb_parameter(work, "effort"), 1) *
                   (LP_UNITS + LP_UNITS_A_PAIR * (double)sb_pair_count(instance));
    if (isfinite(work->deadline)) {
        double now = sb_now();
        double seconds = work->deadline - now - 2 * seconds_to_finish(work);
        seconds *= has_search ? LP_SHARE_OF_TIME : 1;
        work->deadline = now + seconds;
        units = 1e9 * seconds;
    }
    double machines = fmin(instance->machine_count, instance->job_count);
    if (has_search && LP_UNITS_A_MACHINE_SQUARED * machines * machines > units) {
        return SHARE_FOR_A_HOPELESS_LP * units;
    }
    return isfinite(work->deadline) ? INFINITY : units;
}

/* Returns whether there are shares to schedule. The deadline is then lifted, since a schedule that
 * is a little late is better than none. */
static bool relax(SbWork *work, Relaxations *found, SbResult *result) {
    bool has_time_limit = isfinite(work->deadline);
    double budget = lp_budget(work);
    found->ll = found->lst = sb_solve_ll(work, &budget);
    if (found->ll.shares != NULL && work->problem == SB_MAKESPAN) {
        found->lst = sb_solve_lst(work, &found->ll, &budget);
    }
    work->deadline = INFINITY;
    if (found->ll.shares == NULL || work->stopped) {
        return false;
    }
    if (found->lst.is_finished) {
        result->relaxation = found->lst.value;
        result->guarantee = work->problem == SB_MAKESPAN ? 2 : 1;
    } else if (!sb_failed(work) && !has_time_limit) {
        sb_remark(result, "no guarantee: the LP needs more effort");
    } else if (!sb_failed(work) || work->failure.code == SB_OUT_OF_TIME) {
        sb_remark(result, "no guarantee: the LP did not finish in time");
    } else {
        sb_remark(result, "no guarantee: %s", work->failure.message);
    }
    sb_recover(work);
    return true;
}

void sb_makespan_pmtn_best(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    Relaxations found;
    if (relax(work, &found, result)) {
        sb_schedule_shares(work, &found.ll, result);
        sb_report_bound(found.ll.proved, result);
    }
}

static double pairs_to_search(const SbInstance *instance) {
    double pairs = (double)sb_pair_count(instance);
    return instance->identical_machines
               ? fmax(pairs, fmin(pairs * instance->machine_count, MOST_IDENTICAL_PAIRS))
               : pairs;
}

/* The papers' LPs give useless prices where one long job or a threshold decides their value. */
static void renew_prices(SbBest *best, SbEffort *effort) {
    double limit = sb_limit_towards(best, best->incumbent.cost, 1);
    double allowed = effort->allowed / 2;
    if (allowed < PRICE_UNITS_A_PAIR * (double)sb_pair_count(best->work->instance)) {
        return;
    }
    double budget = allowed;
    SbRelaxation lp =
        sb_solve_assignment_lp(best->work, (SbAssignmentLp){limit, 1e-9 * limit}, &budget);
    if (lp.is_finished) {
        best->prices = lp.prices;
        sb_offer_makespan_bound(best, lp.proved.value, lp.proved.certificate);
    }
    sb_release(best->work, lp.shares);
    sb_spend(best->work, effort, allowed - budget);
}

typedef void Step(SbBest *best, SbEffort *effort);

static void take_turn(SbBest *best, SbEffort *whole, Step *step, double units) {
    if (sb_best_goes_on(best, whole) && units > 0) {
        SbEffort turn = sb_effort_part(whole, 1);
        turn.allowed = fmin(turn.allowed, units);
        step(best, &turn);
        sb_effort_join(best->work, whole, &turn);
    }
}

static void take_turns(SbBest *best, SbEffort *effort, bool has_solved_lp) {
    const SbInstance *instance = best->work->instance;
    double exact_units = UNITS_A_SUBSET_STEP * sb_makespan_subsets_steps(instance);
    double units = FIRST_TURN_UNITS_A_PAIR * pairs_to_search(instance);
    /* On identical machines all reduced costs are 0, so prices prune nothing. */
    bool has_prices = !sb_has_identical_machines(instance);
    for (bool is_first = true; sb_best_goes_on(best, effort); is_first = false) {
        if (instance->job_count <= ALWAYS_EXACT_JOBS ||
            exact_units < fmin(SUBSETS_TURN * units, sb_effort_left(effort))) {
            sb_try_subsets(best);
            return;
        }
        take_turn(best, effort, sb_search_assignments, units);
        take_turn(best, effort, renew_prices,
                  is_first && has_prices && has_solved_lp ? MOST_UNITS_FOR_PRICES : 0);
        take_turn(best, effort, sb_try_branching, has_prices ? BRANCHING_TURN * units : 0);
        take_turn(best, effort, sb_raise_configuration_bound,
                  (has_prices ? VOLUME_TURN : COLUMN_GENERATION_TURN) * units);
        units *= 2;
    }
}

static void improve(SbBest *best, bool has_solved_lp) {
    SbWork *work = best->work;
    double size = fmin(1, work->instance->job_count / 100.0);
    double units =
        UNITS_AT_100_JOBS * size * sqrt(size) + UNITS_A_PAIR * pairs_to_search(work->instance);
    SbEffort effort = sb_effort(work, sb_parameter(work, "effort"), units, seconds_to_finish(work));
    if (work->instance->job_count > ALWAYS_EXACT_JOBS) {
        sb_effort_look(work, &effort);
        take_turn(best, &effort, sb_try_lpt, INFINITY);
        take_turn(best, &effort, sb_try_counting, INFINITY);
    }
    take_turns(best, &effort, has_solved_lp);
}

void sb_makespan_best(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    double deadline = work->deadline;
    Relaxations found;
    if (!relax(work, &found, result)) {
        return;
    }
    SbBest best = {.work = work,
                   .incumbent = sb_incumbent(work),
                   .prices = found.lst.prices,
                   .random = sb_random((uint64_t)sb_parameter(work, "seed"), 0)};
    sb_offer_assignment(&best, sb_round_shares(work, &found.lst, INFINITY));
    if (found.ll.longest > found.ll.value) {
        sb_offer_assignment(&best, sb_round_shares(work, &found.ll, 2 * found.ll.value));
    }
    sb_offer_makespan_bound(&best, found.lst.proved.value, found.lst.proved.certificate);
    if (sb_failed(work)) {
        return;
    }
    if (found.lst.shares != found.ll.shares) {
        sb_release(work, found.lst.shares);
    }
    sb_release(work, found.ll.shares);
    work->deadline = deadline;
    improve(&best, found.ll.is_finished);
    if (sb_failed(work) && work->failure.code != SB_OUT_OF_TIME) {
        sb_remark(result, "the search was cut short: %s", work->failure.message);
    }
    sb_recover(work);
    result->pieces = sb_assignment_pieces(work, best.jobs);
    result->piece_count = (size_t)work->instance->job_count;
    sb_incumbent_report(&best.incumbent, result);
}
