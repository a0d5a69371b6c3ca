/* The schedule checker's parts. This folder uses the model alone, never the algorithms' code. */
#ifndef SB_CHECK_CHECKER_H
#define SB_CHECK_CHECKER_H

#include "check/findings.h"
#include "presolve/units.h"

/* What a schedule does with one job. */
typedef struct SbJobTally {
    double completion;
    double share; /* of the job that its pieces process; negative before its first piece */
    double slack; /* how far rounding alone can move that share */
} SbJobTally;

/* What a feasible schedule achieves. */
typedef struct SbValue {
    long double cost; /* in presolved units */
    double covered;
    bool has_every_job;
    bool ends_on_ticks; /* so that no rounding of times has touched the cost */
} SbValue;

/* No machine runs two pieces at once, and no job runs on two machines at once. */
bool sb_check_overlaps(SbFindings *findings, bool jobs_may_split); /* false if memory ran out */

/* Precedence, setups, closed periods and pauses. False if memory ran out. */
bool sb_check_shop(SbFindings *findings, const SbUnits *units);

/* The cheapest of the job's entries that equals the piece, or -1. */
int64_t sb_entry_of_piece(const SbInstance *instance, const SbPiece *piece);

/* Sets `covered` and `has_every_job`. */
void sb_find_coverage(const SbInstance *instance, const SbUnits *units, const SbJobTally *tallies,
                      SbValue *value);

/* The cost and coverage of a schedule that has passed the checks. */
SbValue sb_score_schedule(const SbInstance *instance, SbProblem problem, const SbUnits *units,
                          const SbPiece *pieces, size_t count, const SbJobTally *tallies);

/* sb_check_schedule for an instance that is known to fit the problem, which takes a look at every
 * pair to find out. */
SbCode sb_check_pieces(const SbInstance *instance, SbProblem problem, const SbUnits *units,
                       const SbPiece *pieces, size_t piece_count, SbValue *value, SbError *error);

/* The same, for any findings. The cost is NaN if they have any, but the coverage is still right. */
SbCode sb_check_rules(SbFindings *findings, SbProblem problem, const SbUnits *units,
                      bool needs_every_job, SbValue *value);

#endif
