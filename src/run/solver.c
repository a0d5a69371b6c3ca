/* Runs any algorithm: limits and presolve before it, the checker after it. */
#include <math.h>
#include <stdlib.h>

#include "check/claims.h"
#include "model/instance.h"
#include "presolve/presolve.h"
#include "run/conclusion.h"

struct SbSolver {
    SbWork work;
    SbPool run_pool;
    const SbInstance *given;
    SbUnits units[2]; /* for a share of the jobs, and for all; each found on first use */
    SbRequest request;
    SbRequest presolved_request;
    SbResult result;
    SbConverted converted;
    int32_t job_without_machine;
};

SbRequest sb_request(const SbAlgorithm *algorithm) {
    SbRequest request = {.algorithm = algorithm};
    for (int index = 0; index < SB_MAX_PARAMETERS; index++) {
        request.values[index] = NAN;
    }
    return request;
}

SbCode sb_request_set(SbRequest *request, const char *name, double value, SbError *error) {
    const SbAlgorithm *algorithm = request->algorithm;
    int index = algorithm == NULL ? -1 : sb_parameter_index(algorithm->parameters, name);
    if (index < 0) {
        return sb_error(error, SB_BAD_PARAMETER, "the algorithm has no parameter '%s'", name);
    }
    SbCode code = sb_parameter_accepts(&algorithm->parameters[index], value, error);
    if (code == SB_OK) {
        request->values[index] = value;
    }
    return code;
}

SbSolver *sb_solver_new(const SbInstance *instance, SbProblem problem, SbError *error) {
    if (sb_instance_validate(instance, error) != SB_OK ||
        sb_instance_fits(instance, problem, error) != SB_OK) {
        return NULL;
    }
    SbSolver *solver = calloc(1, sizeof *solver);
    if (solver == NULL) {
        sb_error(error, SB_NO_MEMORY, "out of memory");
        return NULL;
    }
    solver->given = instance;
    solver->work.problem = problem;
    solver->work.pool = &solver->run_pool;
    solver->work.bytes_in_use = sb_instance_bytes(instance);
    solver->job_without_machine = problem == SB_MINCOST ? -1 : sb_job_without_machine(instance);
    return solver;
}

void sb_solver_free(SbSolver *solver) {
    if (solver != NULL) {
        sb_release_pool(&solver->work, &solver->run_pool);
        sb_drop_shared(&solver->work);
        sb_converted_free(&solver->converted);
        free(solver);
    }
}

static void clear_result(SbResult *result, SbStatus status) {
    *result = (SbResult){.status = status,
                         .objective = NAN,
                         .lower_bound = NAN,
                         .relaxation = NAN,
                         .guarantee = NAN,
                         .expected_objective = NAN,
                         .covered = NAN,
                         .rules = SB_RULES_EXACT};
}

static void start_run(SbSolver *solver, const SbRequest *request, double now) {
    SbWork *work = &solver->work;
    sb_release_pool(work, &solver->run_pool);
    solver->request = *request;
    work->request = &solver->request;
    work->instance = solver->given;
    work->deadline = request->time_limit > 0 ? now + request->time_limit : INFINITY;
    work->failure.code = SB_OK;
    work->stopped = false;
    work->team = (SbTeam){.size = 1};
    clear_result(&solver->result, SB_FEASIBLE);

    const SbAlgorithm *algorithm = request->algorithm;
    if (algorithm == NULL || algorithm->problem != work->problem) {
        sb_fail(work, SB_BAD_PARAMETER, "the algorithm is not one of problem '%s'",
                sb_problem_name(work->problem));
    } else if (request->team != NULL && request->team->size > SB_MAX_TEAM_SIZE) {
        sb_fail(work, SB_BAD_PARAMETER, "a team has at most %d members", SB_MAX_TEAM_SIZE);
    } else if (sb_parameters_complete(algorithm->parameters, solver->request.values,
                                      &work->failure) == SB_OK &&
               request->team != NULL && request->team->size > 1) {
        /* Members must build the same shared data at the same moments. */
        sb_drop_shared(work);
        work->team = *request->team;
    }
}

static const SbUnits *units_for_request(SbSolver *solver) {
    bool is_complete = sb_asks_for_every_job(&solver->request);
    SbUnits *units = &solver->units[is_complete];
    if (units->time.factor == 0) {
        *units = sb_units(solver->given, solver->work.problem, is_complete);
    }
    return units;
}

static void presolve_and_solve(SbSolver *solver) {
    SbWork *work = &solver->work;
    const SbAlgorithm *algorithm = solver->request.algorithm;
    SbForm form = {algorithm->takes_ticks, algorithm->takes_identical_machines};
    if (sb_presolve(work, solver->given, units_for_request(solver), form)) {
        if (work->problem == SB_MINCOST) {
            solver->presolved_request = solver->request;
            sb_presolve_budget(&work->units, &solver->presolved_request);
            work->request = &solver->presolved_request;
        }
        algorithm->solve(work, work->request->values, &solver->result);
        work->request = &solver->request;
    }
}

static void run_once(SbSolver *solver, const SbRequest *request, double started) {
    SbWork *work = &solver->work;
    SbResult *result = &solver->result;
    start_run(solver, request, started);
    if (!sb_failed(work) && solver->job_without_machine >= 0) {
        result->status = SB_INFEASIBLE;
        sb_remark(result, "job '%s' can run on no machine",
                  SB_JOB_ID(work->instance, solver->job_without_machine));
    } else if (!sb_failed(work)) {
        presolve_and_solve(solver);
    }
    bool counts = sb_team_leave(work);
    if (work->stopped || !counts) {
        clear_result(result, SB_PENDING);
    } else if (sb_failed(work) || !sb_conclude(work, solver->given, units_for_request(solver),
                                               &solver->converted, result)) {
        clear_result(result, work->failure.code == SB_OUT_OF_TIME ? SB_TIMEOUT : SB_ERROR);
        sb_remark(result, "%s", work->failure.message);
    }
}

const SbResult *sb_solve(SbSolver *solver, const SbRequest *request) {
    double started = sb_now();
    bool had_shared_data = solver->work.shared != NULL && request->team == NULL;
    run_once(solver, request, started);
    /* What earlier runs left must not be why this one fails. */
    if (had_shared_data && solver->work.failure.code == SB_NO_MEMORY) {
        sb_drop_shared(&solver->work);
        run_once(solver, request, started);
    }
    solver->result.seconds = sb_now() - started;
    return &solver->result;
}
