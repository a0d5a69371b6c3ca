/* Chooses the jobs for the bound of verify/makespan/counting.c: all of them, and then the longest
 * q m + 1, of which some machine gets q + 1. */
#include "makespan/incumbent.h"

enum { MOST_PAIRS = 1000000 }; /* two sorts of more take over a tenth of a second */
static const double UNITS_A_PAIR = 60;
/* A count cannot be cut short, so it starts only with three times the time that it should take. */
static const double SECONDS_A_UNIT = 3e-9;

void sb_try_counting(SbBest *best, SbEffort *effort) {
    SbWork *work = best->work;
    const SbInstance *instance = work->instance;
    SbKeyed *order = sb_pair_count(instance) <= MOST_PAIRS ? sb_longest_jobs_first(work) : NULL;
    int64_t last = instance->job_count - 1;
    int64_t machines = instance->machine_count;
    const int64_t ranks[] = {last, last / machines * machines, machines, 2 * machines,
                             3 * machines};
    for (size_t k = 0; order != NULL && k < sizeof ranks / sizeof ranks[0]; k++) {
        double units =
            UNITS_A_PAIR * (double)ranks[k] / instance->job_count * (double)sb_pair_count(instance);
        bool is_new = k == 0 || ranks[k] < ranks[k > 1];
        if (is_new && sb_best_goes_on(best, effort) &&
            sb_now() + SECONDS_A_UNIT * units <= effort->deadline &&
            sb_spend(work, effort, units)) {
            double size = sb_shortest_time(instance, (int32_t)order[ranks[k]].index);
            sb_offer_makespan_bound(best, sb_counting_bound(work, &size, 1),
                                    (SbCertificate){SB_COUNTING_PROOF, &size, 1});
        }
    }
    sb_release(work, order);
}
