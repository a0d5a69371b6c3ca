/* Release dates, deadlines and overlaps are compared exactly. Only a piece's length has a
 * tolerance, since end - start cannot be exact in floating point, and never one of a whole tick. */
#include "check/checker.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "model/error.h"
#include "model/problems.h"
#include "toolkit/numbers.h"

/* An LP's fractions of one job sum to 1 within this. */
static const double SPLIT_TOLERANCE = 1e-9;
/* The share of a tick by which sums of decimals may have drifted. */
static const double TICK_TOLERANCE = 0x1p-6;
enum { LOOK_AHEAD = 12 }; /* pieces, enough to hide a cache miss */

static int64_t pair_of_piece(const SbInstance *instance, const SbPiece *piece) {
    int64_t low = instance->first_pair[piece->job];
    int64_t high = instance->first_pair[piece->job + 1];
    if (instance->identical_machines) {
        return low;
    }
    if (high - low == instance->machine_count) {
        return low + piece->machine;
    }
    while (low < high) {
        int64_t middle = low + (high - low) / 2;
        if (instance->pair_machine[middle] == piece->machine) {
            return middle;
        }
        if (instance->pair_machine[middle] < piece->machine) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return -1;
}

int64_t sb_entry_of_piece(const SbInstance *instance, const SbPiece *piece) {
    int64_t found = -1;
    if (instance->first_entry == NULL) {
        return found;
    }
    for (int64_t k = instance->first_entry[piece->job]; k < instance->first_entry[piece->job + 1];
         k++) {
        if (instance->entry_machine[k] == piece->machine &&
            instance->entry_start[k] == piece->start && instance->entry_end[k] == piece->end &&
            (found < 0 || instance->entry_cost[k] < instance->entry_cost[found])) {
            found = k;
        }
    }
    return found;
}

static SbCode bad_piece(const SbInstance *instance, const SbPiece *piece, const char *fault,
                        SbError *error) {
    return sb_error(error, SB_FAULT, "job '%s' on machine '%s' from %.17g to %.17g %s",
                    SB_JOB_ID(instance, piece->job), SB_MACHINE_ID(instance, piece->machine),
                    piece->start, piece->end, fault);
}

/* Far from 0, a tolerance in units of the last place would admit whole ticks. */
static double length_tolerance(const SbUnits *units, const SbPiece *piece, double time,
                               bool may_end_between_ticks) {
    double tolerance = 2 * DBL_EPSILON * (piece->end + time);
    double factor = units->time.factor;
    if (!units->time.is_exact || piece->end > SB_EXACT_LIMIT ||
        tolerance * factor <= TICK_TOLERANCE) {
        return tolerance;
    }
    double last_place = nextafter(piece->end, INFINITY) - piece->end;
    bool is_whole = piece->start == floor(piece->start) && piece->end == floor(piece->end);
    if (factor > 1 || (may_end_between_ticks && (!is_whole || last_place > TICK_TOLERANCE))) {
        return sb_min(tolerance, sb_max(1.5 * last_place, TICK_TOLERANCE / factor));
    }
    return TICK_TOLERANCE;
}

/* A piece from one tick to another has an exact length. */
static bool has_its_ticks(const SbUnits *units, const SbPiece *piece, double time) {
    double factor = units->time.factor;
    if (factor == 1 || 4 * DBL_EPSILON * piece->end * factor < 1) {
        return true; /* the tolerance is below a tick */
    }
    long double length =
        sb_decimal_count(factor, piece->end) - sb_decimal_count(factor, piece->start);
    return fabsl(length - sb_decimal_count(factor, time)) < 1;
}

/* Adds the piece to its job's tally, and returns what is wrong with it or NULL. */
static const char *tally_piece(const SbInstance *instance, SbProblem problem, const SbUnits *units,
                               const SbPiece *piece, SbJobTally *tally) {
    bool preemptive = problem == SB_SINGLE_PMTN || sb_splits_freely(problem);
    if (!(piece->start >= 0 && piece->end >= piece->start && isfinite(piece->end))) {
        return "is no interval of time";
    }
    bool is_first = tally->share < 0;
    if (!is_first && !preemptive) {
        return "is a second piece, but the problem allows no preemption";
    }
    if (instance->deadline != NULL && piece->end > instance->deadline[piece->job]) {
        return "ends after its deadline";
    }
    if (is_first) {
        *tally = (SbJobTally){piece->end, 0, preemptive ? SPLIT_TOLERANCE : 0};
    } else if (piece->end > tally->completion) {
        tally->completion = piece->end;
    }
    int64_t pair = pair_of_piece(instance, piece);
    if (pair < 0) {
        tally->share += 1;
        return sb_entry_of_piece(instance, piece) >= 0 ? NULL : "is not allowed there";
    }
    double time = instance->pair_time[pair];
    if (piece->start < instance->pair_release[pair]) {
        return "starts before its release date";
    }
    if (time == 0) {
        tally->share += 1;
        return is_first && piece->end == instance->pair_release[pair]
                   ? NULL
                   : "has length zero, so it must be one piece at its release date";
    }
    tally->share += (piece->end - piece->start) / time;
    tally->slack += length_tolerance(units, piece, time, sb_splits_freely(problem)) / time;
    return preemptive || has_its_ticks(units, piece, time) ? NULL : "is not as long as the job";
}

static SbCode tally_pieces(const SbInstance *instance, SbProblem problem, const SbUnits *units,
                           const SbPiece *pieces, size_t count, SbJobTally *tallies,
                           SbError *error) {
    for (size_t k = 0; k < count; k++) {
        if (pieces[k].job < 0 || pieces[k].job >= instance->job_count || pieces[k].machine < 0 ||
            pieces[k].machine >= instance->machine_count) {
            return sb_error(error, SB_FAULT, "piece %zu names no job or machine of the instance",
                            k);
        }
    }
    bool one_pair_a_job = instance->first_pair[instance->job_count] == instance->job_count;
    for (size_t k = 0; k < count; k++) {
        /* A schedule visits the jobs in no order, so large ones wait on memory without this. */
        if (one_pair_a_job && k + LOOK_AHEAD < count) {
            int32_t ahead = pieces[k + LOOK_AHEAD].job;
            __builtin_prefetch(&tallies[ahead]);
            __builtin_prefetch(&instance->first_pair[ahead]);
            __builtin_prefetch(&instance->pair_time[ahead]);
            __builtin_prefetch(&instance->pair_release[ahead]);
        }
        const char *fault =
            tally_piece(instance, problem, units, &pieces[k], &tallies[pieces[k].job]);
        if (fault != NULL) {
            return bad_piece(instance, &pieces[k], fault, error);
        }
    }
    return SB_OK;
}

static SbCode check_shares(const SbInstance *instance, SbProblem problem, const SbJobTally *tallies,
                           SbError *error) {
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (tallies[job].share < 0) {
            if (problem != SB_MINCOST) {
                return sb_error(error, SB_FAULT, "job '%s' is not scheduled",
                                SB_JOB_ID(instance, job));
            }
        } else if (!(fabs(tallies[job].share - 1) <= tallies[job].slack)) {
            return sb_error(error, SB_FAULT, "job '%s' gets %.17g times its processing time",
                            SB_JOB_ID(instance, job), tallies[job].share);
        }
    }
    return SB_OK;
}

SbCode sb_check_schedule(const SbInstance *instance, SbProblem problem, const SbPiece *pieces,
                         size_t piece_count, SbScore *score, SbError *error) {
    SbCode code = sb_instance_fits(instance, problem, error);
    if (code != SB_OK) {
        return code;
    }
    SbUnits units = sb_units(instance, problem, problem != SB_MINCOST);
    SbValue value = {0};
    code = sb_check_pieces(instance, problem, &units, pieces, piece_count, &value, error);
    if (code == SB_OK) {
        *score = (SbScore){sb_given_cost(&units, value.cost), value.covered};
    }
    return code;
}

SbCode sb_check_pieces(const SbInstance *instance, SbProblem problem, const SbUnits *units,
                       const SbPiece *pieces, size_t piece_count, SbValue *value, SbError *error) {
    SbJobTally *tallies = calloc((size_t)instance->job_count, sizeof *tallies);
    if (tallies == NULL) {
        return sb_error(error, SB_NO_MEMORY, "out of memory while checking the schedule");
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        tallies[job].share = -1;
    }
    bool preemptive = sb_problem_is_preemptive(problem);
    SbCode code = tally_pieces(instance, problem, units, pieces, piece_count, tallies, error);
    if (code == SB_OK) {
        code = check_shares(instance, problem, tallies, error);
    }
    if (code == SB_OK) {
        code = sb_check_overlaps(instance, pieces, piece_count, preemptive, error);
    }
    if (code == SB_OK) {
        *value = sb_score_schedule(instance, problem, units, pieces, piece_count, tallies);
    }
    free(tallies);
    return code;
}
