#include "run/conclusion.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check/claims.h"
#include "presolve/presolve.h"

void sb_converted_free(SbConverted *converted) {
    free(converted->pieces);
    free(converted->values);
    *converted = (SbConverted){0};
}

static bool convert_certificate(SbWork *work, SbConverted *converted, SbCertificate *certificate) {
    if (certificate->kind == NULL || certificate->count == 0) {
        return true;
    }
    size_t count = SB_UNIT_VALUES + certificate->count;
    converted->values = malloc(count * sizeof(double));
    if (converted->values == NULL) {
        return sb_fail(work, SB_NO_MEMORY, "out of memory");
    }
    sb_write_units(&work->units, converted->values);
    memcpy(converted->values + SB_UNIT_VALUES, certificate->values,
           certificate->count * sizeof(double));
    snprintf(converted->kind, sizeof converted->kind, SB_TICKS_PREFIX "%s", certificate->kind);
    *certificate = (SbCertificate){converted->kind, converted->values, count};
    return true;
}

static bool convert_pieces(SbWork *work, SbConverted *converted, SbResult *result) {
    const SbPiece *pieces = result->pieces;
    /* Shared data must stay as it is for the next run. */
    if (result->piece_count > 0 && !sb_pool_holds(work->pool, pieces)) {
        result->pieces = converted->pieces = malloc(result->piece_count * sizeof *pieces);
        if (result->pieces == NULL) {
            return sb_fail(work, SB_NO_MEMORY, "out of memory");
        }
    }
    for (size_t k = 0; k < result->piece_count; k++) {
        result->pieces[k] = (SbPiece){pieces[k].job, pieces[k].machine,
                                      sb_given_instant(&work->units, pieces[k].start),
                                      sb_given_instant(&work->units, pieces[k].end)};
    }
    return true;
}

/* Rounded to the user's origin, a schedule may seem optimal that is not. */
static bool is_optimal_before_rounding(const SbWork *work, const SbResult *result, double bound) {
    if (work->units.is_whole || work->units.origin == 0) {
        return true;
    }
    SbUnits as_it_is = sb_units_as_given(&work->units);
    SbValue value;
    return sb_check_pieces(work->instance, work->problem, &as_it_is, result->pieces,
                           result->piece_count, &value, NULL) == SB_OK &&
           value.cost - fmax(bound, work->units.fixed_cost) <=
               sb_cost_tolerance(&work->units, (double)value.cost);
}

static double tolerance(const SbUnits *units, double objective) {
    return SB_TOLERANCE * objective + sb_given_amount(units, 2 * units->noise);
}

static bool check_schedule(SbWork *work, const SbInstance *given, const SbUnits *units,
                           SbResult *result, SbValue *value) {
    sb_sort_pieces(result->pieces, result->piece_count);
    SbError fault;
    if (sb_check_pieces(given, work->request->algorithm->problem, units, result->pieces,
                        result->piece_count, value, &fault) != SB_OK ||
        sb_check_demand(work->request, value, sb_given_cost(units, value->cost), &fault) != SB_OK) {
        return sb_fail(work, fault.code, "the checker refused the schedule: %s", fault.message);
    }
    double objective = sb_given_cost(units, value->cost);
    if (fabs(result->objective - objective) > tolerance(units, objective)) {
        return sb_fail(work, SB_FAULT, "the algorithm claims a cost of %.17g, the checker %.17g",
                       result->objective, objective);
    }
    if (!(result->lower_bound <= objective + tolerance(units, objective))) {
        return sb_fail(work, SB_FAULT, "the lower bound %.17g is above a schedule's cost of %.17g",
                       result->lower_bound, objective);
    }
    result->objective = objective;
    result->covered = value->covered;
    return true;
}

static bool convert(SbWork *work, const SbUnits *units, SbConverted *converted, SbResult *result) {
    if (sb_units_are_given(&work->units)) {
        return true;
    }
    double *costs[] = {&result->objective, &result->lower_bound, &result->relaxation,
                       &result->expected_objective};
    for (size_t k = 0; k < sizeof costs / sizeof costs[0]; k++) {
        *costs[k] = sb_given_cost(units, *costs[k]);
    }
    return convert_certificate(work, converted, &result->certificate) &&
           convert_pieces(work, converted, result);
}

/* A checked schedule and a bound, in presolved units. */
typedef struct Standing {
    SbValue value;
    double bound;
    bool may_be_optimal;
} Standing;

static void take_from_start(const SbCheckedStart *start, bool has_budget, Standing *own,
                            SbResult *result) {
    const SbResult *kept = &start->result;
    bool is_better = result->status == SB_TIMEOUT || start->value.cost < own->value.cost;
    bool is_unlike = has_budget && result->status != SB_TIMEOUT && kept->covered != result->covered;
    if (is_unlike) {
        is_better = kept->covered > result->covered;
    }
    if (is_better) {
        result->pieces = kept->pieces;
        result->piece_count = kept->piece_count;
        result->objective = kept->objective;
        result->covered = kept->covered;
        own->value = start->value;
        own->may_be_optimal = true;
    }
    /* Under a budget, a bound is for its own schedule's coverage. */
    if (is_unlike ? is_better : start->bound > own->bound) {
        own->bound = start->bound;
        result->certificate = kept->certificate;
        /* The theorem's figures are checked against the certificate. */
        result->relaxation = kept->relaxation;
        result->guarantee = kept->guarantee;
    }
}

/* Another family's theorem says nothing for this algorithm. Returns the bound. */
static double take_from_equal_problem(const SbWork *work, const SbUnits *units, SbResult *result) {
    double shift = work->units.fixed_cost - units->fixed_cost;
    result->objective -= shift;
    result->lower_bound = fmax(sb_round_bound_up(work, result->lower_bound) - shift, 0);
    result->relaxation = result->guarantee = result->expected_objective = NAN;
    if (strstr(result->message, "no guarantee") == result->message) {
        result->message[0] = '\0';
    }
    return result->lower_bound;
}

bool sb_conclude(SbWork *work, const SbInstance *given, const SbUnits *units,
                 const SbCheckedStart *start, SbConverted *converted, SbResult *result) {
    sb_converted_free(converted);
    Standing own = {0};
    if (result->status != SB_TIMEOUT) {
        bool has_schedule = result->status != SB_INFEASIBLE;
        own.bound = sb_presolved_bound(work, units, result->lower_bound);
        own.may_be_optimal = has_schedule && is_optimal_before_rounding(work, result, own.bound);
        if (work->problem != work->request->algorithm->problem) {
            own.bound = take_from_equal_problem(work, units, result);
        }
        if (!convert(work, units, converted, result)) {
            return false;
        }
        if (!has_schedule) {
            return !start->is_set ||
                   sb_fail(work, SB_FAULT, "the algorithm finds no schedule, but the start is one");
        }
        if (!check_schedule(work, given, units, result, &own.value)) {
            return false;
        }
    }
    if (start->is_set) {
        take_from_start(start, !isnan(sb_parameter(work, "budget")), &own, result);
        if (sb_given_cost(units, own.bound) >
            result->objective + tolerance(units, result->objective)) {
            return sb_fail(work, SB_FAULT, "a lower bound is above a schedule's cost of %.17g",
                           result->objective);
        }
    }
    double bound = sb_bound_with_fixed_cost(units, own.bound, &own.value);
    bool is_optimal =
        bound >= own.value.cost || (own.may_be_optimal && sb_bound_meets(units, bound, &own.value));
    result->status = is_optimal ? SB_OPTIMAL : SB_FEASIBLE;
    double proved = sb_given_bound(units, bound);
    if (start->is_set && bound == start->bound) {
        proved = fmax(proved, start->result.lower_bound);
    }
    result->lower_bound =
        bound >= own.value.cost ? result->objective : fmin(proved, result->objective);
    sb_set_flow_time(given, work->request, units, &own.value, result);
    if (!sb_guarantee_holds(work->request->algorithm, result)) {
        sb_remark(result, "the schedule misses the guarantee of %g, so none is claimed",
                  result->guarantee);
        result->guarantee = NAN;
    }
    return true;
}
