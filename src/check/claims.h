/* What a result may claim about its schedule. Solving and verifying apply the same rules. */
#ifndef SB_CHECK_CLAIMS_H
#define SB_CHECK_CLAIMS_H

#include "check/checker.h"
#include "run/work.h"

/* Where costs are not whole, two of them agree within this share of the part that a schedule can
 * change. */
#define SB_TOLERANCE 1e-9

/* A schedule meets a phi below 1 when it covers at least phi - SB_COVERAGE_TOLERANCE. */
#define SB_COVERAGE_TOLERANCE 1e-12

/* Whether the request is for a schedule of all jobs. */
bool sb_asks_for_every_job(const SbRequest *request);

/* The schedule covers the request's phi, or its objective keeps to the budget. */
SbCode sb_check_demand(const SbRequest *request, const SbValue *value, double objective,
                       SbError *error);

/* How far two computations of this presolved cost may differ. */
double sb_cost_tolerance(const SbUnits *units, double cost);

/* Whether the presolved bound, already rounded up, proves a checked schedule optimal. */
bool sb_bound_meets(const SbUnits *units, double bound, const SbValue *value);

/* For searches, in the work's units: the bound will prove a schedule of this cost optimal. */
bool sb_proves_optimal(const SbWork *work, double bound, double cost);

/* The next whole number where the data forces a whole optimum, else the bound itself. */
double sb_round_bound_up(const SbWork *work, double bound);

/* A bound in the work's units, as a presolved one that is rounded up and at least 0. */
double sb_presolved_bound(const SbWork *work, const SbUnits *units, double bound);

/* A schedule that has only the fixed cost needs no certificate: returns that or the bound. */
double sb_bound_with_fixed_cost(const SbUnits *units, double bound, const SbValue *value);

/* A presolved bound as it is reported. */
double sb_given_bound(const SbUnits *units, double bound);

/* False only where the objective, or its expectation, exceeds guarantee x relaxation. */
bool sb_guarantee_holds(const SbAlgorithm *algorithm, const SbResult *result);

#endif
