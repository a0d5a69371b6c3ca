/* Release dates, deadlines and overlaps are compared exactly. Only a piece's length has a
 * tolerance, since end - start cannot be exact in floating point, and never one of a whole tick. */
#include "check/checker.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "model/error.h"
#include "model/instance.h"
#include "model/problems.h"
#include "toolkit/numbers.h"

/* An LP's fractions of one job sum to 1 within this. */
static const double SPLIT_TOLERANCE = 1e-9;
/* The share of a tick by which sums of decimals may have drifted. */
static const double TICK_TOLERANCE = 0x1p-6;
enum { LOOK_AHEAD = 12 }; /* pieces, enough to hide a cache miss */

/* Far from 0, a tolerance in units of the last place would admit whole ticks. */
static double length_tolerance(const SbUnits *units, const SbPiece *piece, double time,
                               bool may_end_between_ticks) {
    double tolerance = 2 * DBL_EPSILON * (fabs(piece->end) + time);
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

static bool may_pause(const SbInstance *instance, SbProblem problem, int32_t job) {
    return problem == SB_GENERAL && sb_pauses(instance, job);
}

/* For a piece on a machine that its job may use. */
static void tally_length(SbFindings *findings, SbProblem problem, const SbUnits *units, size_t k,
                         int64_t pair, bool is_first, SbJobTally *tally) {
    const SbPiece *piece = &findings->pieces[k];
    double time = findings->instance->pair_time[pair];
    double release = findings->instance->pair_release[pair];
    if (time == 0) {
        tally->share += 1;
        /* Under `general`, sb_check_shop knows when it is ready. */
        if (!is_first || (piece->end != release && problem != SB_GENERAL)) {
            sb_find_in_piece(findings, SB_RULE_ZERO_LENGTH, k, piece->end, release);
            tally->slack = INFINITY;
        }
        return;
    }
    tally->share += (piece->end - piece->start) / time;
    tally->slack += length_tolerance(units, piece, time, sb_splits_freely(problem)) / time;
    if (is_first && !has_its_ticks(units, piece, time) && !sb_problem_is_preemptive(problem) &&
        !may_pause(findings->instance, problem, piece->job)) {
        tally->slack = -1;
    }
}

/* A job whose length cannot be judged after another violation gets an infinite slack. */
static void tally_piece(SbFindings *findings, SbProblem problem, const SbUnits *units, size_t k,
                        SbJobTally *tally) {
    const SbInstance *instance = findings->instance;
    const SbPiece *piece = &findings->pieces[k];
    bool preemptive = problem == SB_SINGLE_PMTN || sb_splits_freely(problem);
    bool is_first = tally->share < 0;
    if (is_first) {
        *tally = (SbJobTally){piece->end, 0, preemptive ? SPLIT_TOLERANCE : 0};
    } else if (!preemptive && !may_pause(instance, problem, piece->job)) {
        sb_find_in_piece(findings, SB_RULE_PREEMPTION, k, NAN, NAN);
        tally->slack = INFINITY;
    }
    if (!sb_is_interval(piece)) {
        sb_find_in_piece(findings, SB_RULE_INTERVAL, k, piece->end, piece->start);
        tally->slack = INFINITY;
        return;
    }
    tally->completion = sb_max(tally->completion, piece->end);
    if (instance->deadline != NULL && piece->end > instance->deadline[piece->job]) {
        sb_find_in_piece(findings, SB_RULE_DEADLINE, k, piece->end, instance->deadline[piece->job]);
    }
    int64_t pair = sb_pair_of(instance, piece->job, piece->machine);
    if (pair >= 0) {
        if (piece->start < instance->pair_release[pair]) {
            sb_find_in_piece(findings, SB_RULE_RELEASE, k, piece->start,
                             instance->pair_release[pair]);
        }
        tally_length(findings, problem, units, k, pair, is_first, tally);
        return;
    }
    tally->share += 1;
    if (sb_entry_of_piece(instance, piece) < 0) {
        const int64_t *first = instance->first_entry;
        bool has_entries = first != NULL && first[piece->job] < first[piece->job + 1];
        sb_find_in_piece(findings, has_entries ? SB_RULE_ENTRY : SB_RULE_MACHINE, k, NAN, NAN);
        tally->slack = INFINITY;
    }
}

static bool has_known_indices(SbFindings *findings) {
    const SbInstance *instance = findings->instance;
    for (size_t k = 0; k < findings->piece_count; k++) {
        const SbPiece *piece = &findings->pieces[k];
        if (piece->job < 0 || piece->job >= instance->job_count || piece->machine < 0 ||
            piece->machine >= instance->machine_count) {
            sb_find(findings, (SbViolation){SB_RULE_INDICES, -1, (int64_t)k, -1, NAN, NAN});
        }
    }
    return findings->count == 0;
}

static void tally_pieces(SbFindings *findings, SbProblem problem, const SbUnits *units,
                         SbJobTally *tallies) {
    const SbInstance *instance = findings->instance;
    const SbPiece *pieces = findings->pieces;
    bool one_pair_a_job = instance->first_pair[instance->job_count] == instance->job_count;
    for (size_t k = 0; k < findings->piece_count; k++) {
        /* A schedule visits the jobs in no order, so large ones wait on memory without this. */
        if (one_pair_a_job && k + LOOK_AHEAD < findings->piece_count) {
            int32_t ahead = pieces[k + LOOK_AHEAD].job;
            __builtin_prefetch(&tallies[ahead]);
            __builtin_prefetch(&instance->first_pair[ahead]);
            __builtin_prefetch(&instance->pair_time[ahead]);
            __builtin_prefetch(&instance->pair_release[ahead]);
        }
        tally_piece(findings, problem, units, k, &tallies[pieces[k].job]);
    }
}

static bool has_wrong_length(const SbJobTally *tally) {
    return tally->slack != INFINITY && !(fabs(tally->share - 1) <= tally->slack);
}

static void check_shares(SbFindings *findings, bool needs_every_job, SbJobTally *tallies) {
    const SbInstance *instance = findings->instance;
    bool has_any = false;
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (tallies[job].share >= 0) {
            has_any = has_any || has_wrong_length(&tallies[job]);
        } else if (needs_every_job) {
            sb_find(findings, (SbViolation){SB_RULE_EVERY_JOB, job, -1, -1, NAN, NAN});
        }
    }
    for (size_t k = 0; has_any && k < findings->piece_count; k++) {
        SbJobTally *tally = &tallies[findings->pieces[k].job];
        if (has_wrong_length(tally)) {
            int64_t pair =
                sb_pair_of(instance, findings->pieces[k].job, findings->pieces[k].machine);
            sb_find_in_piece(findings, SB_RULE_LENGTH, k, tally->share, instance->pair_time[pair]);
            tally->slack = INFINITY;
        }
    }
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
    SbFindings findings = {instance, pieces, piece_count, .error = error};
    return sb_check_rules(&findings, problem, units, problem != SB_MINCOST, value);
}

SbCode sb_check_rules(SbFindings *findings, SbProblem problem, const SbUnits *units,
                      bool needs_every_job, SbValue *value) {
    const SbInstance *instance = findings->instance;
    *value = (SbValue){.cost = NAN, .covered = NAN};
    if (!has_known_indices(findings)) {
        return SB_FAULT;
    }
    SbJobTally *tallies = calloc((size_t)instance->job_count, sizeof *tallies);
    for (int32_t job = 0; tallies != NULL && job < instance->job_count; job++) {
        tallies[job].share = -1;
    }
    if (tallies != NULL) {
        tally_pieces(findings, problem, units, tallies);
        check_shares(findings, needs_every_job, tallies);
    }
    if (tallies == NULL || !sb_check_overlaps(findings, sb_problem_is_preemptive(problem)) ||
        (problem == SB_GENERAL && !sb_check_shop(findings, units))) {
        free(tallies);
        return sb_error(findings->error, SB_NO_MEMORY, "out of memory while checking the schedule");
    }
    if (findings->count == 0) {
        *value = sb_score_schedule(instance, problem, units, findings->pieces,
                                   findings->piece_count, tallies);
    } else {
        sb_find_coverage(instance, units, tallies, value);
    }
    free(tallies);
    return findings->count == 0 ? SB_OK : SB_FAULT;
}
