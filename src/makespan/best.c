/* `best` for R || Cmax and R | pmtn | Cmax.
 *
 * Both solve the papers' LPs first, within a budget, and go on with what these have reached. With
 * preemption a finished LP is optimal. Without, `best` keeps the better of the schedules of `round`
 * and `lst`, and then improves schedule and bound in rounds of tasks: see rounds.c. */
#include "makespan/algorithms.h"
#include "makespan/rounds.h"

enum { ALWAYS_EXACT_JOBS = 8 }; /* their subsets take under a millisecond */

/* In SbEffort's units. */
static const double LP_UNITS = 2e10;
static const double LP_UNITS_A_PAIR = 500;
static const double UNITS_AT_100_JOBS = 9e8;
static const double UNITS_A_PAIR = 100;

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

/* What the first member finds alone, and the others learn. */
typedef struct Start {
    SbBest *best;
    SbResult *result;
    uint64_t has_solved_lp;
} Start;

static SbEffort search_effort(const SbWork *work) {
    double size = fmin(1, work->instance->job_count / 100.0);
    double units =
        UNITS_AT_100_JOBS * size * sqrt(size) + UNITS_A_PAIR * sb_pairs_to_search(work->instance);
    return sb_effort(work, sb_parameter(work, "effort"), units, seconds_to_finish(work));
}

static void offer_given_schedule(SbBest *own) {
    const SbWork *work = own->work;
    SbPlacement *jobs = SB_NEW(own->work, SbPlacement, work->instance->job_count);
    for (size_t k = 0; jobs != NULL && k < work->start_count; k++) {
        const SbPiece *piece = &work->start[k];
        jobs[piece->job] =
            (SbPlacement){piece->machine, sb_time_on(work->instance, piece->job, piece->machine)};
    }
    sb_offer_assignment(own, jobs);
}

static void try_rules(SbBest *own) {
    SbWork *work = own->work;
    SbEffort effort = search_effort(work);
    if (work->start_count == (size_t)work->instance->job_count) {
        offer_given_schedule(own);
    }
    if (work->instance->job_count <= ALWAYS_EXACT_JOBS && sb_best_goes_on(own, &effort)) {
        sb_try_subsets(own, &effort);
        return;
    }
    sb_effort_look(work, &effort);
    if (sb_best_goes_on(own, &effort)) {
        sb_try_lpt(own, &effort);
    }
    if (sb_best_goes_on(own, &effort)) {
        sb_try_counting(own, &effort);
    }
}

/* Forgives a step after the first schedule. */
static void recover(SbWork *work, SbResult *result) {
    if (sb_failed(work) && work->failure.code != SB_OUT_OF_TIME) {
        sb_remark(result, "the search was cut short: %s", work->failure.message);
    }
    sb_recover(work);
}

static void find_start(void *context, int task, SbEffort *effort, SbMessage *message) {
    (void)task;
    (void)effort;
    Start *start = context;
    SbWork *work = start->best->work;
    SbBest own = *start->best;
    Relaxations found;
    double deadline = work->deadline;
    if (relax(work, &found, start->result)) {
        own.prices = found.lst.prices;
        sb_offer_assignment(&own, sb_round_shares(work, &found.lst, INFINITY));
        if (found.ll.longest > found.ll.value) {
            sb_offer_assignment(&own, sb_round_shares(work, &found.ll, 2 * found.ll.value));
        }
        sb_offer_makespan_bound(&own, found.lst.proved.value, found.lst.proved.certificate);
        SB_RELEASE(work, found.lst.shares != found.ll.shares ? found.lst.shares : NULL,
                   found.ll.shares);
    }
    if (own.jobs != NULL && !sb_failed(work)) {
        work->deadline = deadline;
        try_rules(&own);
        recover(work, start->result);
        sb_message_write(work, message, &(uint64_t){found.ll.is_finished}, sizeof(uint64_t));
        sb_send_gains(&own, start->best, message);
    }
    SB_RELEASE(work, own.jobs, own.incumbent.values);
}

static void merge_start(void *context, int task, SbMessage *message) {
    (void)task;
    Start *start = context;
    start->has_solved_lp = *(const uint64_t *)sb_message_read(message, sizeof(uint64_t));
    sb_merge_gains(start->best, message);
}

static void deliver(void *context, SbResult *result) {
    const SbBest *best = context;
    result->pieces = sb_assignment_pieces(best->work, best->jobs);
    result->piece_count = (size_t)best->work->instance->job_count;
    sb_incumbent_report(&best->incumbent, result);
}

void sb_makespan_best(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    SbBest best = {.work = work, .incumbent = sb_incumbent(work)};
    Start start = {&best, result, false};
    double deadline = work->deadline;
    if (!sb_run_opening(work,
                        &(SbRound){.run = find_start, .merge = merge_start, .context = &start}) ||
        sb_failed(work)) {
        return;
    }
    best.incumbent.method = "LP rounding or LPT";
    sb_incumbent_attach(&best.incumbent, deliver, &best);
    work->deadline = deadline;
    SbEffort effort = search_effort(work);
    sb_effort_agree(work, &effort);
    if (work->instance->job_count > ALWAYS_EXACT_JOBS) {
        sb_improve_in_rounds(&best, &effort, start.has_solved_lp);
    }
    recover(work, result);
    sb_deliver(work, result);
}
