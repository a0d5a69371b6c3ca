#include "run/attempt.h"

#include <math.h>

#include "check/claims.h"
#include "presolve/presolve.h"
#include "presolve/special_cases.h"

void sb_release_last_run(SbSolver *solver) {
    sb_release_pool(&solver->work, &solver->run_pool);
    if (solver->threads != NULL) {
        sb_drop_shared(&solver->work);
        sb_threads_free(solver->threads);
        solver->threads = NULL;
    }
}

const SbUnits *sb_units_for_request(SbSolver *solver) {
    bool is_complete = sb_asks_for_every_job(&solver->request);
    SbUnits *units = &solver->units[is_complete];
    if (units->time.factor == 0) {
        *units = sb_units(solver->given, solver->problem, is_complete);
    }
    return units;
}

static void start_run(SbSolver *solver) {
    sb_release_last_run(solver);
    const SbRequest *request = &solver->request;
    SbWork *work = &solver->work;
    double deadline =
        request->time_limit > 0 ? solver->listener.started + request->time_limit : INFINITY;
    *work = (SbWork){.instance = solver->given,
                     .problem = solver->problem,
                     .request = request,
                     .deadline = deadline,
                     .team = {.size = 1},
                     .bytes_in_use = work->bytes_in_use,
                     .pool = &solver->run_pool,
                     .shared = work->shared,
                     .steering = &solver->steering,
                     .time_limit_ends = deadline};
    solver->steering = (SbSteering){.cost = INFINITY};
    solver->result = sb_blank_result(SB_FEASIBLE);
    if (request->team != NULL && request->team->size > 1) {
        work->team = *request->team;
    }
}

/* Hands `best` to the family that solves an equal problem best. */
static void recast(SbSolver *solver) {
    SbWork *work = &solver->work;
    double shift = sb_recast(work, sb_best_equal_problem(work));
    if (work->problem == solver->problem) {
        return;
    }
    SbRequest *request = &solver->presolved_request;
    *request = solver->request;
    request->algorithm = sb_algorithm_named(work->problem, "best");
    const SbParameter *parameters = request->algorithm->parameters;
    for (int k = 0; k < sb_parameter_count(parameters); k++) {
        request->values[k] = sb_request_value(&solver->request, parameters[k].name);
    }
    sb_parameters_complete(parameters, request->values, NULL);
    work->request = request;
    solver->steering.cost += shift;
    solver->steering.bound += shift;
}

static void presolve_and_solve(SbSolver *solver, int threads) {
    SbWork *work = &solver->work;
    const SbAlgorithm *algorithm = solver->request.algorithm;
    SbForm form = {algorithm->takes_ticks, algorithm->takes_identical_machines};
    if (work->team.size > 1 || threads > 1) {
        /* Members must build the same shared data at the same moments. */
        sb_drop_shared(work);
    }
    if (sb_presolve(work, solver->given, sb_units_for_request(solver), form)) {
        if (work->problem == SB_MINCOST) {
            solver->presolved_request = solver->request;
            sb_presolve_budget(&work->units, &solver->presolved_request);
            work->request = &solver->presolved_request;
        }
        sb_presolve_start(work, &solver->start);
        sb_steering_begin(work, &solver->listener);
        if (sb_is_best(algorithm)) {
            recast(solver);
        }
    }
    if (!sb_failed(work) && threads > 1) {
        solver->threads = sb_solve_with_threads(work, threads, &solver->result);
    } else if (!sb_failed(work)) {
        work->request->algorithm->solve(work, work->request->values, &solver->result);
    }
    work->request = &solver->request;
}

bool sb_conclude_attempt(SbSolver *solver) {
    SbWork *work = &solver->work;
    SbResult *result = &solver->result;
    if (solver->start.is_set &&
        (work->failure.code == SB_OUT_OF_TIME || work->failure.code == SB_NO_MEMORY)) {
        *result = sb_blank_result(SB_TIMEOUT);
        sb_remark(result, "the start is kept as it is: %s",
                  work->failure.code == SB_NO_MEMORY ? work->failure.message
                                                     : "the search found no schedule");
        sb_recover(work);
    }
    return !sb_failed(work) && sb_conclude(work, solver->given, sb_units_for_request(solver),
                                           &solver->start, &solver->converted, result);
}

void sb_attempt(SbSolver *solver, int threads) {
    SbWork *work = &solver->work;
    SbResult *result = &solver->result;
    start_run(solver);
    if (solver->job_without_machine >= 0) {
        result->status = SB_INFEASIBLE;
        sb_remark(result, "job '%s' can run on no machine",
                  SB_JOB_ID(work->instance, solver->job_without_machine));
    } else {
        presolve_and_solve(solver, threads);
    }
    bool counts = sb_team_leave(work);
    if (work->stopped || !counts) {
        *result = sb_blank_result(SB_PENDING);
    } else if (!sb_conclude_attempt(solver)) {
        bool is_late = work->failure.code == SB_OUT_OF_TIME;
        *result = sb_blank_result(!is_late               ? SB_ERROR
                                  : work->is_interrupted ? SB_PENDING
                                                         : SB_TIMEOUT);
        sb_remark(result, "%s", result->status == SB_PENDING ? "" : work->failure.message);
    }
    result->was_stopped = work->is_interrupted;
}
