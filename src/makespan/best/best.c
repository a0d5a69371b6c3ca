/* `best` for R || Cmax and R | pmtn | Cmax.
 *
 * Both solve the papers' LPs first, within a budget, and go on with what these have reached. With
 * preemption a finished LP is optimal. Without, `best` keeps the better of the schedules of `round`
 * and `lst`, and then lets a local search, an exhaustive search and the configuration bound take
 * turns of growing length, until schedule and bound meet or the effort is spent. */
#include <math.h>

#include "makespan/algorithms.h"
#include "makespan/best/incumbent.h"
#include "model/instance.h"
#include "verify/makespan/bounds.h"

enum { EFFORT, SEED };
enum { ALWAYS_EXACT_JOBS = 8 };

/* In SbEffort's units. */
static const double LP_UNITS = 2e10;
static const double LP_UNITS_A_PAIR = 500;
static const double UNITS_AT_100_JOBS = 9e8;
static const double UNITS_A_PAIR = 100;
static const double FIRST_TURN_UNITS_A_PAIR = 1000;
static const double UNITS_A_SUBSET_STEP = 1.5;
static const double MOST_UNITS_FOR_PRICES = 3e8;
static const double PRICE_UNITS_A_PAIR = 200;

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
static double lp_budget(SbWork *work, double effort) {
    const SbInstance *instance = work->instance;
    bool has_search = work->problem == SB_MAKESPAN;
    double units = fmax(effort, 1) * (LP_UNITS + LP_UNITS_A_PAIR * (double)sb_pair_count(instance));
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
static bool relax(SbWork *work, double effort, Relaxations *found, SbResult *result) {
    bool has_time_limit = isfinite(work->deadline);
    double budget = lp_budget(work, effort);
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
    Relaxations found;
    if (relax(work, values[EFFORT], &found, result)) {
        sb_schedule_shares(work, &found.ll, result);
        sb_report_bound(found.ll.proved, result);
    }
}

static bool goes_on(const SbIncumbent *best, const SbEffort *effort) {
    return !effort->is_over && !sb_failed(best->work) && !sb_is_proved_optimal(best);
}

/* The papers' LPs give useless prices where one long job or a threshold decides their value. */
static void renew_prices(SbIncumbent *best, SbEffort *effort) {
    double limit = sb_limit_towards(best, best->assignment.makespan, 1);
    double allowed = effort->allowed / 2;
    if (allowed < PRICE_UNITS_A_PAIR * (double)sb_pair_count(best->work->instance)) {
        return;
    }
    double budget = allowed;
    SbRelaxation lp =
        sb_solve_assignment_lp(best->work, (SbAssignmentLp){limit, 1e-9 * limit}, &budget);
    if (lp.is_finished) {
        best->prices = lp.prices;
        sb_offer_bound(best, lp.proved);
    }
    sb_release(best->work, lp.shares);
    sb_spend(best->work, effort, allowed - budget);
}

typedef void Step(SbIncumbent *best, SbEffort *effort);

static void take_turn(SbIncumbent *best, SbEffort *whole, Step *step, double units) {
    if (goes_on(best, whole) && units > 0) {
        SbEffort turn = sb_effort_part(whole, 1);
        turn.allowed = fmin(turn.allowed, units);
        step(best, &turn);
        sb_effort_join(best->work, whole, &turn);
    }
}

static void take_turns(SbIncumbent *best, SbEffort *effort) {
    const SbInstance *instance = best->work->instance;
    double exact_units = UNITS_A_SUBSET_STEP * sb_makespan_subsets_steps(instance);
    double units = FIRST_TURN_UNITS_A_PAIR * (double)sb_pair_count(instance);
    /* On identical machines no pair has any regret, so prices prune nothing. */
    bool has_prices = !sb_has_identical_machines(instance);
    for (bool is_first = true; goes_on(best, effort); is_first = false) {
        if (exact_units < fmin(8 * units, effort->allowed - effort->spent)) {
            sb_try_subsets(best);
            return;
        }
        take_turn(best, effort, sb_search_assignments, units);
        take_turn(best, effort, renew_prices,
                  is_first && has_prices && best->has_solved_lp ? MOST_UNITS_FOR_PRICES : 0);
        take_turn(best, effort, sb_try_branching, has_prices ? 0.4 * units : 0);
        take_turn(best, effort, sb_raise_configuration_bound, (has_prices ? 0.7 : 2) * units);
        units *= 2;
    }
}

static void improve(SbIncumbent *best, double effort_value) {
    SbWork *work = best->work;
    double size = fmin(1, work->instance->job_count / 100.0);
    double units = UNITS_AT_100_JOBS * size * sqrt(size) +
                   UNITS_A_PAIR * (double)sb_pair_count(work->instance);
    SbEffort effort = sb_effort(work, effort_value, units, seconds_to_finish(work));
    if (goes_on(best, &effort) && work->instance->job_count <= ALWAYS_EXACT_JOBS) {
        sb_try_subsets(best);
        return;
    }
    sb_effort_look(work, &effort);
    if (goes_on(best, &effort)) {
        sb_try_longest_first(best, &effort);
    }
    if (goes_on(best, &effort)) {
        sb_try_counting(best, &effort);
    }
    take_turns(best, &effort);
}

void sb_makespan_best(SbWork *work, const double *values, SbResult *result) {
    double deadline = work->deadline;
    Relaxations found;
    if (!relax(work, values[EFFORT], &found, result)) {
        return;
    }
    SbIncumbent best = {.work = work,
                        .assignment = sb_round_shares(work, &found.lst, INFINITY),
                        .prices = found.lst.prices,
                        .has_solved_lp = found.ll.is_finished,
                        .random = sb_random((uint64_t)values[SEED], 0)};
    sb_find_grain(&best);
    if (found.ll.longest > found.ll.value) {
        sb_offer_assignment(&best, sb_round_shares(work, &found.ll, 2 * found.ll.value));
    }
    sb_offer_bound(&best, found.lst.proved);
    if (sb_failed(work)) {
        return;
    }
    if (found.lst.shares != found.ll.shares) {
        sb_release(work, found.lst.shares);
    }
    sb_release(work, found.ll.shares);
    work->deadline = deadline;
    improve(&best, values[EFFORT]);
    if (sb_failed(work) && work->failure.code != SB_OUT_OF_TIME) {
        sb_remark(result, "the search was cut short: %s", work->failure.message);
    }
    sb_recover(work);
    result->pieces = sb_assignment_pieces(work, &best.assignment);
    result->piece_count = (size_t)work->instance->job_count;
    sb_report_bound(best.proved, result);
}
