#include "read/schedule/bounding.h"

#include <math.h>
#include <stdlib.h>

#include "store/stored.h"

/* A sum of costs in floating point may fall short of an exact bound by this share. */
static const double BOUND_TOLERANCE = 1e-9;

/* Under a budget a bound holds only for the coverage that is reached, so ask for the schedule's. */
static void replace_budget(SbRequest *request, double covered) {
    int budget = sb_parameter_index(request->algorithm->parameters, "budget");
    if (budget >= 0 && !isnan(request->values[budget])) {
        request->values[budget] = NAN;
        sb_request_set(request, "phi", covered, NULL);
    }
}

/* The solver works by itself, so that its objective is what `solve` would give. It gets the
 * schedule only if it finds none. */
static const SbResult *find_bound(SbRequest request, Bounder bounder, SbResult *given,
                                  Fault *fault) {
    const SbResult *best = bounder.solve(bounder.context, request);
    if (best->status == SB_TIMEOUT && is_best(request.algorithm)) {
        request.start = given;
        best = bounder.solve(bounder.context, request);
    }
    bool has_bound = status_has_schedule(best->status);
    if (best->status == SB_INFEASIBLE ||
        (has_bound && best->lower_bound > given->objective * (1 + BOUND_TOLERANCE))) {
        fault_set(fault, "the solver's bound excludes this feasible schedule: please report that");
    } else if (has_bound) {
        given->lower_bound = fmin(best->lower_bound, given->objective);
        bool is_optimal = given->lower_bound == given->objective ||
                          (best->status == SB_OPTIMAL && given->objective <= best->objective);
        given->status = is_optimal ? SB_OPTIMAL : SB_FEASIBLE;
    } else if (status_is_failure(best->status)) {
        fault_set(fault, "the schedule is feasible, but there is no bound: %s", best->message);
    }
    return best;
}

static int by_machine_and_start(const void *left, const void *right) {
    const SbPiece *a = left;
    const SbPiece *b = right;
    return a->machine != b->machine ? (a->machine < b->machine ? -1 : 1)
                                    : (a->start > b->start) - (a->start < b->start);
}

const SbResult *bound_schedule(GivenSchedule *schedule, SbScore score, SbRequest *request,
                               Bounder bounder, SbResult *given, Fault *fault) {
    *given = result_without_schedule(SB_FEASIBLE, "");
    given->objective = score.objective;
    given->covered = score.covered;
    given->seconds = 0;
    given->pieces = schedule->pieces.data;
    given->piece_count = BUFFER_COUNT(schedule->pieces, SbPiece);
    given->rules = SB_RULES_EXACT;
    if (given->piece_count > 0) {
        qsort(given->pieces, given->piece_count, sizeof(SbPiece), by_machine_and_start);
    }
    replace_budget(request, given->covered);
    return find_bound(*request, bounder, given, fault);
}
