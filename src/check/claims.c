#include "check/claims.h"

#include <float.h>
#include <math.h>

#include "model/error.h"
#include "toolkit/numbers.h"

bool sb_asks_for_every_job(const SbRequest *request) {
    return request->algorithm->problem != SB_MINCOST || sb_request_value(request, "phi") == 1;
}

static void check_demand(SbFindings *findings, const SbRequest *request, double covered,
                         double objective) {
    double phi = sb_request_value(request, "phi");
    double budget = sb_request_value(request, "budget");
    if (covered < phi - SB_COVERAGE_TOLERANCE) {
        sb_find(findings, (SbViolation){SB_RULE_COVERAGE, -1, -1, -1, covered, phi});
    }
    if (objective > budget) {
        sb_find(findings, (SbViolation){SB_RULE_BUDGET, -1, -1, -1, objective, budget});
    }
}

SbCode sb_check_demand(const SbRequest *request, const SbValue *value, double objective,
                       SbError *error) {
    if (request->algorithm->problem != SB_MINCOST) {
        return SB_OK;
    }
    SbFindings findings = {.error = error};
    check_demand(&findings, request, value->covered, objective);
    if (findings.count == 0 && sb_asks_for_every_job(request) && !value->has_every_job) {
        return sb_error(error, SB_FAULT, "the schedule leaves a job out, but phi = 1 asks for all");
    }
    return findings.count == 0 ? SB_OK : SB_FAULT;
}

SbCode sb_list_violations(const SbInstance *instance, const SbRequest *request,
                          const SbPiece *pieces, size_t piece_count,
                          void (*report)(void *context, const SbViolation *violation),
                          void *context, SbScore *score, SbError *error) {
    if (request->algorithm == NULL) {
        return sb_error(error, SB_BAD_PARAMETER, "the request has no algorithm");
    }
    SbRequest asked = *request;
    SbProblem problem = asked.algorithm->problem;
    SbCode code = sb_parameters_complete(asked.algorithm->parameters, asked.values, error);
    code = code == SB_OK ? sb_instance_fits(instance, problem, error) : code;
    if (code != SB_OK) {
        return code;
    }
    bool needs_every_job = sb_asks_for_every_job(&asked);
    SbUnits units = sb_units(instance, problem, needs_every_job);
    SbFindings findings = {instance, pieces, piece_count, report, context, .error = error};
    SbValue value;
    code = sb_check_rules(&findings, problem, &units, needs_every_job, &value);
    if (code == SB_NO_MEMORY) {
        return code;
    }
    *score = (SbScore){code == SB_OK ? sb_given_cost(&units, value.cost) : NAN, value.covered};
    if (!needs_every_job) {
        check_demand(&findings, &asked, score->covered, score->objective);
    }
    return findings.count == 0 ? SB_OK : SB_FAULT;
}

double sb_cost_tolerance(const SbUnits *units, double cost) {
    return SB_TOLERANCE * sb_max(cost - units->fixed_cost, 0) +
           sb_min(units->rounding, SB_TOLERANCE) * cost;
}

/* A gap of one tick is real however large the cost, except that decimals give no exact costs beyond
 * 2^53 ticks. */
static bool is_judged_exactly(const SbUnits *units, double cost) {
    return units->is_whole && (cost < SB_EXACT_LIMIT || !sb_units_are_decimal(units));
}

bool sb_bound_meets(const SbUnits *units, double bound, const SbValue *value) {
    double cost = (double)value->cost;
    long double gap = value->cost - bound;
    double noise = value->ends_on_ticks ? 0 : units->noise;
    if (is_judged_exactly(units, cost)) {
        /* An algorithm that takes decimals as given adds an error with each job. */
        return gap < 0.5 &&
               gap <= sb_cost_tolerance(units, cost) + noise * units->rounding / DBL_EPSILON;
    }
    return gap <= sb_cost_tolerance(units, cost) + noise;
}

bool sb_proves_optimal(const SbWork *work, double bound, double cost) {
    double gap = cost - sb_round_bound_up(work, bound);
    /* Half, since the checker sums the cost in another order. */
    return isfinite(cost) && gap <= sb_cost_tolerance(&work->units, cost) / 2 &&
           (gap < 0.5 || !is_judged_exactly(&work->units, cost));
}

double sb_round_bound_up(const SbWork *work, double bound) {
    return work->units.is_whole ? ceil(bound) : bound;
}

static double rounded_down(long double value) {
    double near = (double)value;
    return near > value ? nextafter(near, -INFINITY) : near;
}

double sb_presolved_bound(const SbWork *work, const SbUnits *units, double bound) {
    if (sb_units_are_given(&work->units) && !sb_units_are_given(units) && isfinite(bound)) {
        /* The bound was for the doubles nearest to the decimals. */
        double margin = sb_units_are_decimal(units) ? 4 * DBL_EPSILON : 0;
        bound = rounded_down(sb_presolved_cost(units, bound * (1 - margin)));
    }
    return bound < 0 ? 0 : units->is_whole ? ceil(bound) : bound;
}

double sb_bound_with_fixed_cost(const SbUnits *units, double bound, const SbValue *value) {
    bool is_exact = units->is_whole && units->fixed_cost < SB_EXACT_LIMIT;
    double fixed_cost = units->fixed_cost * (is_exact ? 1 : 1 - 4 * DBL_EPSILON);
    return fixed_cost > bound && sb_bound_meets(units, fixed_cost, value) ? fixed_cost : bound;
}

double sb_given_bound(const SbUnits *units, double bound) {
    double given = sb_given_cost(units, bound);
    /* Where a cost's nearest double tells it from the next, that double stands for the cost. */
    bool is_a_cost = units->is_whole && given < sb_given_cost(units, bound + 1.0L) &&
                     given > sb_given_cost(units, bound - 1.0L) && given < SB_EXACT_LIMIT;
    return is_a_cost || sb_presolved_cost(units, given) <= bound ? given : nextafter(given, 0);
}

bool sb_guarantee_holds(const SbAlgorithm *algorithm, const SbResult *result) {
    double cost = algorithm->in_expectation ? result->expected_objective : result->objective;
    return !(cost > result->guarantee * result->relaxation * (1 + SB_TOLERANCE));
}
