/* A result in terms of flow time, which no shift of the origin flatters. */
#include <math.h>

#include "check/claims.h"
#include "model/problems.h"

SbFlowTime sb_flow_time(const SbInstance *instance, SbProblem problem, const SbResult *result) {
    SbFlowTime none = {NAN, NAN};
    if ((result->status != SB_OPTIMAL && result->status != SB_FEASIBLE) ||
        sb_instance_fits(instance, problem, NULL) != SB_OK ||
        !sb_sums_completions(instance, problem) || instance->first_entry != NULL) {
        return none;
    }
    SbUnits units = sb_units(instance, problem, true);
    SbValue value;
    if (sb_check_pieces(instance, problem, &units, result->pieces, result->piece_count, &value,
                        NULL) != SB_OK ||
        !value.has_every_job) {
        return none;
    }
    long double bound = sb_presolved_cost(&units, result->lower_bound);
    if (result->status == SB_OPTIMAL && result->rules >= SB_RULES_EXACT) {
        bound = value.cost;
    } else if (units.is_whole &&
               sb_given_bound(&units, (double)roundl(bound)) == result->lower_bound) {
        bound = roundl(bound); /* the decimal that the double stands for */
    }
    double flow = sb_given_amount(&units, fmaxl(value.cost - units.fixed_cost, 0));
    return (SbFlowTime){flow,
                        fmin(flow, sb_given_amount(&units, fmaxl(bound - units.fixed_cost, 0)))};
}
