/* What a result may claim about its schedule. Solving and verifying apply the same rules. */
#ifndef SB_CHECK_CLAIMS_H
#define SB_CHECK_CLAIMS_H

#include "schedbound.h"

/* Two computations of one cost or bound agree within this share. */
#define SB_TOLERANCE 1e-9

/* A schedule meets phi when it covers at least phi - SB_COVERAGE_TOLERANCE. */
#define SB_COVERAGE_TOLERANCE 1e-12

/* A parameter's value; NaN if the algorithm lacks it or it is off. */
double sb_request_value(const SbRequest *request, const char *name);

/* The schedule covers the request's phi, or keeps to its budget. */
SbCode sb_check_demand(const SbRequest *request, SbScore score, SbError *error);

/* Whether the bound proves the objective optimal. */
bool sb_bound_meets(const SbInstance *instance, SbProblem problem, double bound, double objective);

/* False only where a deterministic algorithm's objective exceeds guarantee x relaxation. */
bool sb_guarantee_holds(const SbAlgorithm *algorithm, const SbResult *result);

#endif
