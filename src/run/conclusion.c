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

static bool check_schedule(SbWork *work, const SbInstance *given, const SbUnits *units,
                           SbResult *result, SbValue *value) {
    sort_pieces(result->pieces, result->piece_count);
    SbError fault;
    if (sb_check_pieces(given, work->problem, units, result->pieces, result->piece_count, value,
                        &fault) != SB_OK ||
        sb_check_demand(work->request, value, sb_given_cost(units, value->cost), &fault) != SB_OK) {
        return sb_fail(work, fault.code, "the checker refused the schedule: %s", fault.message);
    }
    double objective = sb_given_cost(units, value->cost);
    double tolerance = SB_TOLERANCE * objective + sb_given_amount(units, 2 * units->noise);
    if (fabs(result->objective - objective) > tolerance) {
        return sb_fail(work, SB_FAULT, "the algorithm claims a cost of %.17g, the checker %.17g",
                       result->objective, objective);
    }
    if (!(result->lower_bound <= objective + tolerance)) {
        return sb_fail(work, SB_FAULT, "the lower bound %.17g is above a schedule's cost of %.17g",
                       result->lower_bound, objective);
    }
    result->objective = objective;
    result->covered = value->covered;
    return true;
}

bool sb_conclude(SbWork *work, const SbInstance *given, const SbUnits *units,
                 SbConverted *converted, SbResult *result) {
    sb_converted_free(converted);
    bool has_schedule = result->status != SB_INFEASIBLE;
    double bound = sb_presolved_bound(work, units, result->lower_bound);
    bool may_be_optimal = has_schedule && is_optimal_before_rounding(work, result, bound);
    if (!sb_units_are_given(&work->units)) {
        double *costs[] = {&result->objective, &result->lower_bound, &result->relaxation,
                           &result->expected_objective};
        for (size_t k = 0; k < sizeof costs / sizeof costs[0]; k++) {
            *costs[k] = sb_given_cost(units, *costs[k]);
        }
        if (!convert_certificate(work, converted, &result->certificate) ||
            !convert_pieces(work, converted, result)) {
            return false;
        }
    }
    SbValue value = {0};
    if (!has_schedule || !check_schedule(work, given, units, result, &value)) {
        return !sb_failed(work);
    }
    bound = sb_bound_with_fixed_cost(units, bound, &value);
    bool is_optimal = may_be_optimal && sb_bound_meets(units, bound, &value);
    result->status = is_optimal ? SB_OPTIMAL : SB_FEASIBLE;
    result->lower_bound = bound >= value.cost
                              ? result->objective
                              : fmin(sb_given_bound(units, bound), result->objective);
    if (!sb_guarantee_holds(work->request->algorithm, result)) {
        sb_remark(result, "the schedule misses the guarantee of %g, so none is claimed",
                  result->guarantee);
        result->guarantee = NAN;
    }
    return true;
}
