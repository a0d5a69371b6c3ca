/* Release dates, deadlines and overlaps are compared exactly. Only a piece's length has a
 * tolerance, since end - start cannot be exact in floating point. */
#include "check/checker.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "model/error.h"

/* An LP's fractions of one job sum to 1 within this. */
static const double SPLIT_TOLERANCE = 1e-9;
enum { LOOK_AHEAD = 12 };

static int64_t pair_of_piece(const SbInstance *instance, const SbPiece *piece) {
    int64_t low = instance->first_pair[piece->job];
    int64_t high = instance->first_pair[piece->job + 1];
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

/* Adds the piece to its job's tally, and returns what is wrong with it or NULL. */
static const char *tally_piece(const SbInstance *instance, const SbPiece *piece, bool preemptive,
                               SbJobTally *tally) {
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
    tally->slack += 2 * DBL_EPSILON * (piece->end / time + 1);
    return NULL;
}

static SbCode tally_pieces(const SbInstance *instance, bool preemptive, const SbPiece *pieces,
                           size_t count, SbJobTally *tallies, SbError *error) {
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
        const char *fault = tally_piece(instance, &pieces[k], preemptive, &tallies[pieces[k].job]);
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
    return code != SB_OK ? code
                         : sb_check_pieces(instance, problem, pieces, piece_count, score, error);
}

SbCode sb_check_pieces(const SbInstance *instance, SbProblem problem, const SbPiece *pieces,
                       size_t piece_count, SbScore *score, SbError *error) {
    SbJobTally *tallies = calloc((size_t)instance->job_count, sizeof *tallies);
    if (tallies == NULL) {
        return sb_error(error, SB_NO_MEMORY, "out of memory while checking the schedule");
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        tallies[job].share = -1;
    }
    bool preemptive = sb_problem_is_preemptive(problem);
    SbCode code = tally_pieces(instance, preemptive, pieces, piece_count, tallies, error);
    if (code == SB_OK) {
        code = check_shares(instance, problem, tallies, error);
    }
    if (code == SB_OK) {
        code = sb_check_overlaps(instance, pieces, piece_count, preemptive, error);
    }
    if (code == SB_OK) {
        *score = sb_score_schedule(instance, problem, pieces, piece_count, tallies);
    }
    free(tallies);
    return code;
}
