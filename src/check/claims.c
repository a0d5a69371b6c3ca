#include "check/claims.h"

#include <math.h>

#include "model/error.h"
#include "model/instance.h"

double sb_request_value(const SbRequest *request, const char *name) {
    int index = sb_parameter_index(request->algorithm->parameters, name);
    return index < 0 ? NAN : request->values[index];
}

SbCode sb_check_demand(const SbRequest *request, SbScore score, SbError *error) {
    if (request->algorithm->problem != SB_MINCOST) {
        return SB_OK;
    }
    double phi = sb_request_value(request, "phi");
    if (score.covered < phi - SB_COVERAGE_TOLERANCE) {
        return sb_error(error, SB_FAULT, "the schedule covers %.15g, less than phi = %.15g",
                        score.covered, phi);
    }
    double budget = sb_request_value(request, "budget");
    if (score.objective > budget) {
        return sb_error(error, SB_FAULT, "the schedule costs %.17g, more than the budget of %.17g",
                        score.objective, budget);
    }
    return SB_OK;
}

bool sb_bound_meets(const SbInstance *instance, SbProblem problem, double bound, double objective) {
    double gap = objective - bound;
    /* With whole data a gap of 1 is real, however large the objective. */
    return gap <= SB_TOLERANCE * objective && (gap < 1 || !sb_optimum_is_whole(instance, problem));
}

bool sb_guarantee_holds(const SbAlgorithm *algorithm, const SbResult *result) {
    return algorithm->in_expectation ||
           !(result->objective > result->guarantee * result->relaxation * (1 + SB_TOLERANCE));
}
