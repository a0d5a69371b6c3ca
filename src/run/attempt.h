/* One attempt at a run: limits and presolve before the algorithm, and the checker after it. */
#ifndef SB_RUN_ATTEMPT_H
#define SB_RUN_ATTEMPT_H

#include <string.h>

#include "run/conclusion.h"
#include "run/steering.h"
#include "run/threads.h"

struct SbSolver {
    SbWork work;
    SbPool run_pool;
    const SbInstance *given;
    SbUnits units[2]; /* for a share of the jobs, and for all; each found on first use */
    SbRequest request;
    SbProblem problem; /* the work's may be an equal one */
    SbRequest presolved_request;
    SbResult result;
    SbConverted converted;
    SbCheckedStart start;
    SbSteering steering;
    SbListener listener;
    SbThreads *threads; /* of the last run, whose result may point into what they built */
    int32_t job_without_machine;
};

static inline bool sb_is_best(const SbAlgorithm *algorithm) {
    return algorithm->name != NULL && strcmp(algorithm->name, "best") == 0;
}

const SbUnits *sb_units_for_request(SbSolver *solver);
void sb_release_last_run(SbSolver *solver);

/* Sets the solver's result. */
void sb_attempt(SbSolver *solver, int threads);

/* Its last step, which also takes what is better in the start. Returns whether the result is
 * checked. */
bool sb_conclude_attempt(SbSolver *solver);

#endif
