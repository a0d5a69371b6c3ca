/* Runs algorithms by name. Settings are written "alpha=0.5 seed=3". */
#ifndef TESTS_SUPPORT_SOLVING_H
#define TESTS_SUPPORT_SOLVING_H

#include "schedbound.h"

typedef struct Solved {
    SbSolver *solver; /* free it when done with the result */
    const SbResult *result;
} Solved;

/* These three fail the test instead of returning an error. */
SbInstance *finished(SbBuilder *builder);
SbInstance *generated(const char *family, const char *settings, uint64_t index);
SbRequest request_for(SbProblem problem, const char *algorithm, const char *settings);

/* Solves, whatever the status, and asserts that sb_verify accepts the result. */
Solved solve_request(const SbInstance *instance, const SbRequest *request);

/* The same, and asserts that there is a schedule. */
Solved solve_feasibly(const SbInstance *instance, SbProblem problem, const char *algorithm,
                      const char *settings);

/* Member 0's result from a team of threads. */
Solved solve_in_team(const SbInstance *instance, const SbRequest *request, int size);

/* Equal to the last bit, but for the time taken. */
void assert_same_result(const SbResult *a, const SbResult *b);

#endif
