/* The one door to every algorithm: limits before it, the checker after it. */
#include <math.h>
#include <stdlib.h>

#include "check/checker.h"
#include "check/claims.h"
#include "model/instance.h"
#include "run/work.h"

struct SbSolver {
    SbWork work;
    SbPool run_pool;
    SbRequest request;
    SbResult result;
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
    solver->work.instance = instance;
    solver->work.problem = problem;
    solver->work.request = &solver->request;
    solver->work.pool = &solver->run_pool;
    solver->work.bytes_in_use = sb_instance_bytes(instance);
    solver->job_without_machine = problem == SB_MINCOST ? -1 : sb_job_without_machine(instance);
    return solver;
}

void sb_solver_free(SbSolver *solver) {
    if (solver != NULL) {
        sb_release_pool(&solver->work, &solver->run_pool);
        sb_drop_shared(&solver->work);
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
                         .covered = NAN};
}

static int compare_pieces(const void *left, const void *right) {
    const SbPiece *a = left;
    const SbPiece *b = right;
    if (a->machine != b->machine) {
        return a->machine < b->machine ? -1 : 1;
    }
    if (a->start != b->start) {
        return a->start < b->start ? -1 : 1;
    }
    if (a->end != b->end) {
        return a->end < b->end ? -1 : 1;
    }
    return (a->job > b->job) - (a->job < b->job);
}

static void sort_pieces(SbPiece *pieces, size_t count) {
    for (size_t k = 1; k < count; k++) {
        if (compare_pieces(&pieces[k - 1], &pieces[k]) > 0) {
            qsort(pieces, count, sizeof *pieces, compare_pieces);
            return;
        }
    }
}

static bool check_result(SbWork *work, SbResult *result) {
    sort_pieces(result->pieces, result->piece_count);
    SbScore score;
    SbError fault;
    if (sb_check_pieces(work->instance, work->problem, result->pieces, result->piece_count, &score,
                        &fault) != SB_OK ||
        sb_check_demand(work->request, score, &fault) != SB_OK) {
        return sb_fail(work, fault.code, "the checker refused the schedule: %s", fault.message);
    }
    if (fabs(result->objective - score.objective) > SB_TOLERANCE * score.objective) {
        return sb_fail(work, SB_FAULT, "the algorithm claims a cost of %.17g, the checker %.17g",
                       result->objective, score.objective);
    }
    if (!(result->lower_bound <= score.objective * (1 + SB_TOLERANCE))) {
        return sb_fail(work, SB_FAULT, "the lower bound %.17g is above a schedule's cost of %.17g",
                       result->lower_bound, score.objective);
    }
    result->objective = score.objective;
    result->covered = score.covered;
    result->lower_bound = fmin(fmax(result->lower_bound, 0), score.objective);
    if (!sb_guarantee_holds(work->request->algorithm, result)) {
        sb_remark(result, "the schedule misses the guarantee of %g, so none is claimed",
                  result->guarantee);
        result->guarantee = NAN;
    }
    bool meets =
        sb_bound_meets(work->instance, work->problem, result->lower_bound, score.objective);
    result->status = meets ? SB_OPTIMAL : SB_FEASIBLE;
    return true;
}

static void start_run(SbSolver *solver, const SbRequest *request, double now) {
    SbWork *work = &solver->work;
    sb_release_pool(work, &solver->run_pool);
    solver->request = *request;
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

static void run_once(SbSolver *solver, const SbRequest *request, double started) {
    SbWork *work = &solver->work;
    SbResult *result = &solver->result;
    start_run(solver, request, started);
    if (!sb_failed(work) && solver->job_without_machine >= 0) {
        result->status = SB_INFEASIBLE;
        sb_remark(result, "job '%s' can run on no machine",
                  SB_JOB_ID(work->instance, solver->job_without_machine));
    } else if (!sb_failed(work)) {
        request->algorithm->solve(work, solver->request.values, result);
    }
    bool counts = sb_team_leave(work);
    if (work->stopped || !counts) {
        clear_result(result, SB_PENDING);
    } else if (sb_failed(work) ||
               (result->status != SB_INFEASIBLE && !check_result(work, result))) {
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
