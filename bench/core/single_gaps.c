/* The gaps that `best` proves on generated one-machine instances, beside those of Z_LP.
 *
 * usage: single_gaps JOBS INSTANCES [TIME_LIMIT [P_MAX]]
 * INSTANCES are solved for each release spread; a time limit of 0 means the default effort. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "schedbound.h"

static const double SPREADS[] = {0.2, 0.6, 0.8, 1, 1.5};
enum { SPREAD_COUNT = sizeof SPREADS / sizeof SPREADS[0] };

typedef struct Tally {
    int runs;
    int optimal;
    double gaps;
    double worst_gap;
    double lp_gaps;
    double seconds;
    double longest;
} Tally;

static bool add_run(Tally *tally, const SbInstance *instance, SbProblem problem, double limit,
                    SbError *error) {
    SbRequest request = sb_request(sb_algorithm_named(problem, "best"));
    request.time_limit = limit;
    SbSolver *solver = sb_solver_new(instance, problem, error);
    if (solver == NULL) {
        return false;
    }
    const SbResult *result = sb_solve(solver, &request);
    double gap = 100 * (1 - result->lower_bound / result->objective);
    tally->runs++;
    tally->optimal += result->status == SB_OPTIMAL;
    tally->gaps += gap;
    tally->worst_gap = fmax(tally->worst_gap, gap);
    tally->lp_gaps += 100 * (1 - result->relaxation / result->objective);
    tally->seconds += result->seconds;
    tally->longest = fmax(tally->longest, result->seconds);
    snprintf(error->message, sizeof error->message, "%s", result->message);
    SbVerdict verdict;
    bool holds = !isnan(gap) && sb_verify(instance, &request, result, &verdict, error) == SB_OK;
    sb_solver_free(solver);
    return holds;
}

int main(int argc, char **argv) {
    long count = argc > 2 ? strtol(argv[2], NULL, 10) : 0;
    if (count < 1) {
        fputs("usage: single_gaps JOBS INSTANCES [TIME_LIMIT [P_MAX]]\n", stderr);
        return 2;
    }
    double limit = argc > 3 ? strtod(argv[3], NULL) : 0;
    double values[] = {strtod(argv[1], NULL), NAN, argc > 4 ? strtod(argv[4], NULL) : NAN, NAN,
                       NAN};
    for (SbProblem problem = SB_SINGLE; problem <= SB_SINGLE_PMTN; problem++) {
        Tally tally = {0};
        for (long index = 0; index < count * SPREAD_COUNT; index++) {
            values[1] = SPREADS[index % SPREAD_COUNT];
            SbError error;
            SbInstance *instance = sb_generate(sb_generator_named("single"), values, index, &error);
            bool holds = instance != NULL && add_run(&tally, instance, problem, limit, &error);
            sb_instance_free(instance);
            if (!holds) {
                fprintf(stderr, "instance %ld: %s\n", index, error.message);
                return 1;
            }
        }
        printf("%-11s %7.0f jobs: %d of %d optimal, gap %.4f%% (worst %.4f%%, Z_LP %.4f%%), %.3g s "
               "(longest %.3g s)\n",
               sb_problem_name(problem), values[0], tally.optimal, tally.runs,
               tally.gaps / tally.runs, tally.worst_gap, tally.lp_gaps / tally.runs,
               tally.seconds / tally.runs, tally.longest);
    }
    return 0;
}
