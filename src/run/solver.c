/* Runs any algorithm: limits and presolve before it, the checker after it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "check/claims.h"
#include "model/instance.h"
#include "presolve/presolve.h"
#include "presolve/special_cases.h"
#include "run/conclusion.h"
#include "run/steering.h"
#include "run/threads.h"

/* Most instances this small are solved in less time than threads take to start and meet. */
enum { MOST_JOBS_FOR_A_TRIAL = 20 };
static const double TRIAL_SECONDS = 0.01;

struct SbSolver {
    SbWork work;
    SbPool run_pool;
    const SbInstance *given;
    SbUnits units[2]; /* for a share of the jobs, and for all; each found on first use */
    SbRequest request;
    SbProblem problem; /* the work's may be an equal one */
    SbRequest presolved_request;
    SbResult result;
    SbConverted converted;
    SbCheckedStart start;
    SbSteering steering;
    SbListener listener;
    SbThreads *threads; /* of the last run, whose result may point into what they built */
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
    solver->problem = solver->work.problem = problem;
    solver->work.pool = &solver->run_pool;
    solver->work.bytes_in_use = sb_instance_bytes(instance);
    solver->job_without_machine = problem == SB_MINCOST ? -1 : sb_job_without_machine(instance);
    return solver;
}

static void release_last_run(SbSolver *solver) {
    sb_release_pool(&solver->work, &solver->run_pool);
    if (solver->threads != NULL) {
        sb_drop_shared(&solver->work);
        sb_threads_free(solver->threads);
        solver->threads = NULL;
    }
}

void sb_solver_free(SbSolver *solver) {
    if (solver != NULL) {
        release_last_run(solver);
        sb_drop_shared(&solver->work);
        sb_converted_free(&solver->converted);
        sb_start_free(&solver->start);
        free(solver->listener.trace);
        free(solver);
    }
}

static bool is_best(const SbAlgorithm *algorithm) {
    return algorithm->name != NULL && strcmp(algorithm->name, "best") == 0;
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
    if (request->start != NULL && !is_best(algorithm)) {
        return sb_error(error, SB_BAD_PARAMETER, "only `best` takes a schedule to start from");
    }
    return sb_parameters_complete(algorithm->parameters, request->values, error);
}

static const SbUnits *units_for_request(SbSolver *solver) {
    bool is_complete = sb_asks_for_every_job(&solver->request);
    SbUnits *units = &solver->units[is_complete];
    if (units->time.factor == 0) {
        *units = sb_units(solver->given, solver->problem, is_complete);
    }
    return units;
}

static void start_run(SbSolver *solver) {
    release_last_run(solver);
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
    if (sb_presolve(work, solver->given, units_for_request(solver), form)) {
        if (work->problem == SB_MINCOST) {
            solver->presolved_request = solver->request;
            sb_presolve_budget(&work->units, &solver->presolved_request);
            work->request = &solver->presolved_request;
        }
        sb_presolve_start(work, &solver->start);
        sb_steering_begin(work, &solver->listener);
        if (is_best(algorithm)) {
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

/* Returns whether the result is checked. */
static bool conclude(SbSolver *solver) {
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
    return !sb_failed(work) && sb_conclude(work, solver->given, units_for_request(solver),
                                           &solver->start, &solver->converted, result);
}

static void run_once(SbSolver *solver, int threads) {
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
    } else if (!conclude(solver)) {
        bool is_late = work->failure.code == SB_OUT_OF_TIME;
        *result = sb_blank_result(!is_late               ? SB_ERROR
                                  : work->is_interrupted ? SB_PENDING
                                                         : SB_TIMEOUT);
        sb_remark(result, "%s", result->status == SB_PENDING ? "" : work->failure.message);
    }
    result->was_stopped = work->is_interrupted;
}

/* Before a run starts again. At a fixed effort it must repeat exactly, so it keeps nothing; nor
 * does a member of a team, since the others could not follow. */
static void keep_as_start(SbSolver *solver) {
    const SbRequest *request = &solver->request;
    SbStatus status = solver->result.status;
    if (request->time_limit > 0 && request->team == NULL && is_best(request->algorithm) &&
        (status == SB_FEASIBLE || status == SB_OPTIMAL)) {
        sb_check_start(solver->given, units_for_request(solver), request, &solver->result,
                       &solver->start, NULL);
    }
}

/* Members also part when the time limit meets them between two rounds, which loses nothing. */
static bool has_parted_early(const SbSolver *solver) {
    SbStatus status = solver->result.status;
    return solver->steering.has_disbanded && !solver->work.is_interrupted &&
           (status == SB_FEASIBLE || status == SB_TIMEOUT) &&
           sb_now() < solver->work.time_limit_ends - solver->request.time_limit / 10;
}

typedef struct Trial {
    SbRequest asked;
    double ends;
    bool is_stopped; /* by the caller */
} Trial;

static bool trial_is_over(void *context) {
    Trial *trial = context;
    const SbRequest *asked = &trial->asked;
    trial->is_stopped = asked->should_stop != NULL && asked->should_stop(asked->stop_context);
    return trial->is_stopped || sb_now() >= trial->ends;
}

/* Gives a tiny instance a moment on one thread. Returns whether that ended the run. */
static bool ends_in_a_trial(SbSolver *solver, SbCheckedStart *found) {
    SbRequest *request = &solver->request;
    if (solver->given->job_count > MOST_JOBS_FOR_A_TRIAL || request->team != NULL ||
        !is_best(request->algorithm)) {
        return false;
    }
    Trial trial = {*request, sb_now() + TRIAL_SECONDS, false};
    request->should_stop = trial_is_over;
    request->stop_context = &trial;
    request->keeps_best = true;
    run_once(solver, 1);
    *request = trial.asked;
    if (trial.is_stopped && !request->keeps_best) {
        solver->result = sb_blank_result(SB_PENDING);
        solver->result.was_stopped = true;
    }
    if (trial.is_stopped || !solver->result.was_stopped) {
        return true;
    }
    if (request->keeps_best && solver->result.status == SB_FEASIBLE) {
        sb_check_start(solver->given, units_for_request(solver), request, &solver->result, found,
                       NULL);
    }
    keep_as_start(solver);
    return false;
}

/* A run that is stopped before it has caught up with its trial gives the trial's schedule. */
static void fall_back_on_trial(SbSolver *solver, SbCheckedStart *found) {
    SbResult *result = &solver->result;
    if (!found->is_set || !result->was_stopped || result->objective <= found->result.objective) {
        sb_start_free(found);
        return;
    }
    sb_start_free(&solver->start);
    solver->start = *found;
    sb_recover(&solver->work);
    *result = sb_blank_result(SB_TIMEOUT);
    if (!conclude(solver)) {
        *result = sb_blank_result(SB_PENDING);
    }
    result->was_stopped = true;
}

/* Threads that lack memory together give way to fewer, and a team that falls apart to its first. */
static void run_until_it_fits(SbSolver *solver) {
    SbRequest *request = &solver->request;
    int threads = sb_threads_to_use(request);
    bool had_shared_data = solver->work.shared != NULL && request->team == NULL && threads == 1;
    SbCheckedStart in_trial = {0};
    if (threads > 1) {
        sb_drop_shared(&solver->work); /* so that a trial has all the memory */
        if (ends_in_a_trial(solver, &in_trial)) {
            return;
        }
    }
    run_once(solver, threads);
    while (threads > 1 && sb_threads_were_crowded(solver->threads, request->team)) {
        keep_as_start(solver);
        threads = (threads + 3) / 4;
        run_once(solver, threads);
    }
    if (has_parted_early(solver)) {
        request->team = NULL;
        keep_as_start(solver);
        run_once(solver, 1);
        if (solver->result.message[0] == '\0') {
            sb_remark(&solver->result,
                      "the threads or ranks fell out of step, so one went on alone");
        }
    }
    /* What earlier runs left must not be why this one fails. */
    if (had_shared_data && solver->work.failure.code == SB_NO_MEMORY) {
        sb_drop_shared(&solver->work);
        run_once(solver, 1);
    }
    fall_back_on_trial(solver, &in_trial);
}

const SbResult *sb_solve(SbSolver *solver, const SbRequest *request) {
    double started = sb_now();
    solver->request = *request;
    SbError error;
    SbCode code = complete_request(solver, &error);
    if (code == SB_OK && request->start != NULL) {
        code = sb_check_start(solver->given, units_for_request(solver), &solver->request,
                              request->start, &solver->start, &error);
    } else {
        sb_start_free(&solver->start);
    }
    if (code == SB_OK) {
        bool is_first = request->team == NULL || request->team->member == 0;
        free(solver->listener.trace);
        solver->listener =
            (SbListener){.given = solver->given,
                         .units = units_for_request(solver),
                         .request = &solver->request,
                         .start = &solver->start,
                         .is_heard = is_first,
                         .is_traced = request->wants_trace && is_best(request->algorithm),
                         .started = started,
                         .last_snapshot = started,
                         .last = {.objective = NAN}};
        run_until_it_fits(solver);
        sb_listener_finish(&solver->listener, &solver->result);
    } else {
        solver->result = sb_blank_result(SB_ERROR);
        sb_remark(&solver->result, "%s", error.message);
    }
    solver->result.seconds = sb_now() - started;
    return &solver->result;
}
