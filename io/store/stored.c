#include "store/stored.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

#include "base/utf8.h"

static const SbAlgorithm *numbered[MAX_ALGORITHMS + 1];
static pthread_once_t numbering = PTHREAD_ONCE_INIT;

static void number_algorithms(void) {
    int count = 0;
    for (SbProblem problem = 0; problem < SB_PROBLEM_COUNT; problem++) {
        for (int k = 0; count < MAX_ALGORITHMS && sb_algorithm_at(problem, k) != NULL; k++) {
            numbered[count++] = sb_algorithm_at(problem, k);
        }
    }
}

const SbAlgorithm *algorithm_numbered(int number) {
    pthread_once(&numbering, number_algorithms);
    return number >= 0 && number < MAX_ALGORITHMS ? numbered[number] : NULL;
}

int algorithm_number(const SbAlgorithm *algorithm) {
    pthread_once(&numbering, number_algorithms);
    int number = 0;
    while (number < MAX_ALGORITHMS - 1 && numbered[number] != algorithm) {
        number++;
    }
    return number;
}

/* Algorithm numbers may change between releases. That is harmless, because a run's key is computed
 * from its stored names and values each time. */
Digest run_key(Digest instance_key, const SbRequest *request) {
    struct {
        Digest instance;
        int64_t algorithm;
        double values[SB_MAX_PARAMETERS];
    } content = {instance_key, algorithm_number(request->algorithm), {0}};
    for (int k = 0; request->algorithm->parameters[k].name != NULL; k++) {
        content.values[k] = isnan(request->values[k]) ? INFINITY : request->values[k] + 0.0;
    }
    return digest_of(&content, sizeof content);
}

bool is_best(const SbAlgorithm *algorithm) {
    return strcmp(algorithm->name, "best") == 0;
}

bool is_same_request(const SbRequest *a, const SbRequest *b) {
    return digest_equal(run_key((Digest){0}, a), run_key((Digest){0}, b));
}

bool stage_is_sound(const StoredRun *run) {
    if (run->stage == STAGE_FINAL) {
        return true;
    }
    SbStatus status = run->result.status;
    return run->stage < STAGE_COUNT && run->stage_seconds >= 0 && is_best(run->request.algorithm) &&
           (run->stage == STAGE_SAVED) == (status == SB_PENDING);
}

SbResult claimed_result(const StoredRun *run) {
    SbResult result = run->result;
    result.status = run->stage == STAGE_SAVED ? SB_FEASIBLE : result.status;
    return result;
}

bool result_dominates(const SbResult *a, const SbResult *b) {
    return a->covered >= b->covered && a->objective <= b->objective &&
           a->lower_bound >= b->lower_bound &&
           (a->objective < b->objective || a->lower_bound > b->lower_bound);
}

SbResult result_without_schedule(SbStatus status, const char *message) {
    SbResult result = {.status = status,
                       .objective = NAN,
                       .lower_bound = NAN,
                       .relaxation = NAN,
                       .guarantee = NAN,
                       .expected_objective = NAN,
                       .covered = NAN,
                       .seconds = NAN,
                       .flow_time = NAN,
                       .flow_lower_bound = NAN};
    size_t length = strlen(message);
    if (length < sizeof result.message) {
        memcpy(result.message, message, length);
        return result;
    }
    /* A long message starts with a long path: its end has the line and the cause. */
    memset(result.message, '.', 3);
    size_t kept = sizeof result.message - 4;
    memcpy(result.message + 3, message + length - kept, kept);
    utf8_make_printable(result.message);
    return result;
}

static double gap_between(SbStatus status, double objective, double bound) {
    if (!status_has_schedule(status) || isnan(objective)) {
        return NAN;
    }
    return status == SB_OPTIMAL || objective <= 0 ? 0 : (objective - bound) / objective;
}

double result_gap(const SbResult *result) {
    return gap_between(result->status, result->objective, result->lower_bound);
}

/* Under a budget the gap says nothing about the coverage. */
bool meets_gap_limit(const SbRequest *request, const SbResult *result) {
    int budget = sb_parameter_index(request->algorithm->parameters, "budget");
    return request->gap_limit > 0 && result_gap(result) <= request->gap_limit &&
           (budget < 0 || isnan(request->values[budget]));
}

double flow_gap(const SbResult *result, SbFlowTime flow) {
    return gap_between(result->status, flow.objective, flow.lower_bound);
}

const char *minimised_name(SbProblem problem, const char *cost, const char *objective,
                           bool has_entries) {
    if (problem == SB_MINCOST || problem == SB_GENERAL) {
        return has_entries ? "" : problem == SB_GENERAL && objective[0] != '\0' ? objective : cost;
    }
    bool is_makespan = problem == SB_MAKESPAN || problem == SB_MAKESPAN_PMTN;
    return sb_objective_name(is_makespan ? SB_MIN_MAKESPAN : SB_MIN_COMPLETION);
}

bool request_from_names(SbRequest *request, const char *problem, const char *algorithm,
                        Fault *fault) {
    *request = sb_request(sb_algorithm_named(sb_problem_named(problem), algorithm));
    return request->algorithm != NULL ||
           fault_set(fault, "this version of schedbound has no algorithm '%s' for problem '%s'",
                     algorithm, problem);
}
