#include "makespan/incumbent.h"

#include "check/claims.h"

static const double MOST_IDENTICAL_PAIRS = 2e5;

double sb_pairs_to_search(const SbInstance *instance) {
    double pairs = (double)sb_pair_count(instance);
    return instance->identical_machines
               ? fmax(pairs, fmin(pairs * instance->machine_count, MOST_IDENTICAL_PAIRS))
               : pairs;
}

double sb_limit_towards(const SbBest *best, double ceiling, double share) {
    double bound = best->incumbent.bound;
    double rise = share * (ceiling - bound);
    /* Refuting the last limit must be enough for sb_proves_optimal. */
    return sb_loads_are_whole(best) ? bound + (fmax(1, ceil(rise)) - 1)
                                    : fmin(bound + rise, ceiling * (1 - SB_TOLERANCE / 4));
}

bool sb_offer_assignment(SbBest *best, SbPlacement *jobs) {
    bool is_better = sb_incumbent_offer_cost(&best->incumbent, sb_makespan_of(best->work, jobs));
    sb_release(best->work, is_better ? best->jobs : jobs);
    best->jobs = is_better ? jobs : best->jobs;
    return is_better;
}

void sb_offer_makespan_bound(SbBest *best, double bound, SbCertificate certificate) {
    bound = best->work->units.is_whole ? bound : sb_round_makespan_up(best->work, bound);
    sb_incumbent_offer_bound(&best->incumbent, bound, certificate);
}

SbKeyed *sb_longest_jobs_first(SbWork *work) {
    const SbInstance *instance = work->instance;
    SbKeyed *order = SB_NEW(work, SbKeyed, instance->job_count);
    if (order != NULL) {
        for (int32_t job = 0; job < instance->job_count; job++) {
            order[job] = (SbKeyed){~sb_key_of(sb_shortest_time(instance, job)), job};
        }
        sb_sort(work, order, (size_t)instance->job_count);
    }
    return order;
}
