/* A result in terms of flow time, which no shift of the origin flatters. */
#include <math.h>

#include "check/claims.h"
#include "model/problems.h"
#include "run/result.h"

static const SbFlowTime NONE = {NAN, NAN};

static bool has_flow_time(const SbInstance *instance, SbProblem problem) {
    return sb_sums_completions(instance, problem) && instance->first_entry == NULL;
}

static SbFlowTime flow_time_of(const SbUnits *units, const SbValue *value, const SbResult *result) {
    long double bound = sb_presolved_cost(units, result->lower_bound);
    if (result->status == SB_OPTIMAL && result->rules >= SB_RULES_EXACT) {
        bound = value->cost;
    } else if (units->is_whole &&
               sb_given_bound(units, (double)roundl(bound)) == result->lower_bound) {
        bound = roundl(bound); /* the decimal that the double stands for */
    }
    double flow = sb_given_amount(units, fmaxl(value->cost - units->fixed_cost, 0));
    return (SbFlowTime){flow,
                        fmin(flow, sb_given_amount(units, fmaxl(bound - units->fixed_cost, 0)))};
}

SbFlowTime sb_flow_time(const SbInstance *instance, SbProblem problem, const SbResult *result) {
    if ((result->status != SB_OPTIMAL && result->status != SB_FEASIBLE) ||
        sb_instance_fits(instance, problem, NULL) != SB_OK || !has_flow_time(instance, problem)) {
        return NONE;
    }
    SbUnits units = sb_units(instance, problem, true);
    SbValue value;
    bool is_checked = sb_check_pieces(instance, problem, &units, result->pieces,
                                      result->piece_count, &value, NULL) == SB_OK;
    return is_checked && value.has_every_job ? flow_time_of(&units, &value, result) : NONE;
}

void sb_set_flow_time(const SbInstance *instance, const SbRequest *request, const SbUnits *units,
                      const SbValue *value, SbResult *result) {
    SbProblem problem = request->algorithm->problem;
    SbFlowTime flow = NONE;
    if (value->has_every_job && has_flow_time(instance, problem)) {
        flow = sb_asks_for_every_job(request) ? flow_time_of(units, value, result)
                                              : sb_flow_time(instance, problem, result);
    }
    result->flow_time = flow.objective;
    result->flow_lower_bound = flow.lower_bound;
}
