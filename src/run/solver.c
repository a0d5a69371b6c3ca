/* The solver object and its requests. */
#include <math.h>
#include <stdlib.h>

#include "model/instance.h"
#include "run/restarts.h"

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
    solver->problem = solver->work.problem = problem;
    solver->work.pool = &solver->run_pool;
    solver->work.bytes_in_use = sb_instance_bytes(instance);
    solver->job_without_machine = problem == SB_MINCOST ? -1 : sb_job_without_machine(instance);
    return solver;
}

void sb_solver_free(SbSolver *solver) {
    if (solver != NULL) {
        sb_release_last_run(solver);
        sb_drop_shared(&solver->work);
        sb_converted_free(&solver->converted);
        sb_start_free(&solver->start);
        free(solver->listener.trace);
        free(solver);
    }
}

/* Checks the solver's request, and gives its parameters their defaults. */
static SbCode complete_request(SbSolver *solver, SbError *error) {
    SbRequest *request = &solver->request;
    const SbAlgorithm *algorithm = request->algorithm;
    if (algorithm == NULL || algorithm->problem != solver->problem) {
        return sb_error(error, SB_BAD_PARAMETER, "the algorithm is not one of problem '%s'",
                        sb_problem_name(solver->problem));
    }
    if (request->team != NULL && request->team->size > SB_MAX_TEAM_SIZE) {
        return sb_error(error, SB_BAD_PARAMETER, "a team has at most %d members", SB_MAX_TEAM_SIZE);
    }
    if (request->threads < 0) {
        return sb_error(error, SB_BAD_PARAMETER, "the number of threads is negative");
    }
    if (!(request->gap_limit >= 0 && request->gap_limit <= 1)) {
        return sb_error(error, SB_BAD_PARAMETER, "the gap limit must be in [0, 1], not %g",
                        request->gap_limit);
    }
    if (request->start != NULL && !sb_is_best(algorithm)) {
        return sb_error(error, SB_BAD_PARAMETER, "only `best` takes a schedule to start from");
    }
    return sb_parameters_complete(algorithm->parameters, request->values, error);
}

const SbResult *sb_solve(SbSolver *solver, const SbRequest *request) {
    double started = sb_now();
    solver->request = *request;
    SbError error;
    SbCode code = complete_request(solver, &error);
    if (code == SB_OK && request->start != NULL) {
        code = sb_check_start(solver->given, sb_units_for_request(solver), &solver->request,
                              request->start, &solver->start, &error);
    } else {
        sb_start_free(&solver->start);
    }
    if (code == SB_OK) {
        bool is_first = request->team == NULL || request->team->member == 0;
        free(solver->listener.trace);
        solver->listener =
            (SbListener){.given = solver->given,
                         .units = sb_units_for_request(solver),
                         .request = &solver->request,
                         .start = &solver->start,
                         .is_heard = is_first,
                         .is_traced = request->wants_trace && sb_is_best(request->algorithm),
                         .started = started,
                         .last_snapshot = started,
                         .last = {.objective = NAN}};
        sb_attempt_until_it_fits(solver);
        sb_listener_finish(&solver->listener, &solver->result);
    } else {
        solver->result = sb_blank_result(SB_ERROR);
        sb_remark(&solver->result, "%s", error.message);
    }
    solver->result.seconds = sb_now() - started;
    return &solver->result;
}
