/* `best` for 1 | r_j | sum w_j C_j and 1 | r_j, pmtn | sum w_j C_j.
 *
 * Starts from the cheapest of the papers' schedules and never gets dearer, so the guarantee of
 * `best-alpha` carries over. A short heuristic search follows; then the schedule is cut into groups
 * that do not meet (plan.h), and each group's gap is narrowed (improve.h) by more of that, by
 * Lagrangian prices on machine time, and by a dynamic program that those prices guide and prune.
 *
 * The start takes O(n log^2 n); the effort or the time limit sets the rest. */
#include <math.h>

#include "single/algorithms.h"
#include "single/best/plan.h"
#include "single/best/start.h"
#include "verify/single/search.h"

static const double UNITS = 1e9;
static const double UNITS_A_JOB = 2e3;
static const double FIRST_SEEKING_A_JOB = 3e3;
enum { LEAST_JOBS_TO_SEEK = 30 };

/* The plan numbers the jobs by release date, and leaves out those of weight zero. Returns the
 * papers' number for each of its jobs. */
static int32_t *open_plan(SbWork *work, const SbStart *start, SbPlan *plan,
                          long double *fixed_cost) {
    const SbJobs *jobs = start->jobs;
    int32_t *number = SB_NEW(work, int32_t, work->instance->job_count);
    int32_t *place = SB_NEW(work, int32_t, work->instance->job_count);
    if (sb_must_stop(work)) {
        return NULL;
    }
    plan->all = sb_whole_group(work, fixed_cost, number);
    plan->order = SB_NEW(work, int32_t, plan->all.count);
    if (sb_must_stop(work)) {
        return NULL;
    }
    for (int32_t job = 0; job < jobs->count; job++) {
        place[jobs->job[job].id] = job;
    }
    for (int32_t k = 0; k < plan->all.count; k++) {
        number[k] = place[number[k]];
    }
    memset(place, -1, jobs->count * sizeof *place);
    for (int32_t k = 0; k < plan->all.count; k++) {
        place[number[k]] = k;
    }
    for (int32_t k = start->timetable.count - 1, position = plan->all.count; k >= 0; k--) {
        int32_t *unseen = &place[start->timetable.piece[k].job];
        if (*unseen >= 0) {
            plan->order[--position] = *unseen;
            *unseen = -1;
        }
    }
    sb_release(work, place);
    return number;
}

/* Jobs of weight zero go last. */
static int32_t *papers_order(SbWork *work, const SbJobs *jobs, const SbPlan *plan,
                             const int32_t *number) {
    int32_t *order = SB_NEW(work, int32_t, jobs->count);
    if (order == NULL) {
        return NULL;
    }
    int32_t count = 0;
    for (; count < plan->all.count; count++) {
        order[count] = number[plan->order[count]];
    }
    for (const SbArrival *arrival = jobs->arrival; count < jobs->count; arrival++) {
        if (jobs->job[arrival->job].weight == 0) {
            order[count++] = arrival->job;
        }
    }
    return order;
}

static double cross_with_remaining_time_rule(SbWork *work, SbPlan *plan, double cost) {
    int32_t *order = SB_NEW(work, int32_t, plan->all.count);
    sb_run_by_remaining_time(work, &plan->all, order);
    cost = sb_must_stop(work) ? cost : sb_cross_orders(work, &plan->all, plan->order, cost, order);
    sb_release(work, order);
    return cost;
}

static void improve_plan(SbWork *work, SbPlan *plan, SbEffort *effort, uint64_t seed) {
    SbRandom random = sb_random(seed, 0);
    double jobs = plan->all.count;
    bool is_preemptive = plan->all.is_preemptive;
    double cost = sb_sequence_value(work, &plan->all, plan->order, NULL).cost;
    cost = is_preemptive ? cross_with_remaining_time_rule(work, plan, cost) : cost;
    if (jobs >= LEAST_JOBS_TO_SEEK && !(is_preemptive && sb_weights_are_equal(&plan->all))) {
        double units = (is_preemptive ? 1 : 4) * FIRST_SEEKING_A_JOB * jobs;
        sb_seek(work, &plan->all, plan->order, cost, effort, fmin(units, sb_units_left(effort) / 2),
                &random);
    }
    if (!sb_must_stop(work) && sb_plan_cut(work, plan)) {
        sb_plan_improve(work, plan, effort, &random);
    }
}

/* Only the exact search can close a gap of rounding error that exceeds a whole unit. */
static bool meets_bound(const SbStart *start, const SbResult *result) {
    double cost = (double)(start->cost + start->jobs->instant_cost);
    double gap = cost - result->lower_bound;
    return gap <= 4 * start->jobs->error * cost &&
           (gap <= 0.5 || start->jobs->count > SB_SEARCH_MOST_JOBS);
}

void sb_solve_single_best(SbWork *work, const double *values, SbResult *result) {
    uint64_t seed = (uint64_t)values[1];
    double deadline = work->deadline;
    double reserve = 0;
    SbStart start;
    if (!sb_team_leave(work) || !sb_best_start(work, seed, &start, &reserve, result)) {
        return;
    }
    if (values[0] > 0 && !meets_bound(&start, result)) {
        work->deadline = deadline - reserve;
        SbEffort effort = sb_effort(work, values[0], UNITS + UNITS_A_JOB * start.jobs->count, 0);
        SbPlan plan = {0};
        long double fixed_cost = 0;
        const int32_t *number = open_plan(work, &start, &plan, &fixed_cost);
        if (number != NULL) {
            improve_plan(work, &plan, &effort, seed);
        }
        work->deadline = INFINITY;
        if (sb_best_goes_on(work, result) && number != NULL) {
            sb_start_offer(work, &start, papers_order(work, start.jobs, &plan, number));
            sb_plan_report_bound(work, &plan, fixed_cost, result);
        }
        sb_best_goes_on(work, result);
        work->deadline = deadline;
    }
    sb_report_timetable(work, start.jobs, start.timetable, result);
}
