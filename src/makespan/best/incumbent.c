/* The incumbent, and its cheap improvements. */
#include "makespan/best/incumbent.h"

#include <math.h>

#include "model/instance.h"
#include "toolkit/sort.h"
#include "verify/makespan/bounds.h"

enum { MOST_PAIRS_TO_COUNT = 1000000 };
static const double UNITS_A_COUNTED_PAIR = 60;

/* Loads of decimal times are off by rounding error, which must stay far below a grain. */
static const double DECIMAL_SLACK = 1e-10;
static const double MOST_DECIMAL_GRAINS = 1e9;

void sb_find_grain(SbIncumbent *best) {
    double makespan = best->assignment.makespan;
    double grain = sb_makespan_grain(best->work->instance);
    best->is_exact = grain > 0 && grain == floor(grain) && makespan < 0x1p52;
    best->grain = best->is_exact || makespan < MOST_DECIMAL_GRAINS * grain ? grain : 0;
}

double sb_limit_at(const SbIncumbent *best, double load) {
    return rint(load / best->grain) * best->grain * (best->is_exact ? 1 : 1 + DECIMAL_SLACK);
}

double sb_limit_towards(const SbIncumbent *best, double ceiling, double share) {
    double gap = ceiling - best->proved.value;
    if (best->grain == 0) {
        return fmin(best->proved.value + share * gap, ceiling * (1 - SB_CLOSED_GAP / 2));
    }
    double grains = fmax(1, ceil(share * rint(gap / best->grain)));
    return sb_limit_at(best, best->proved.value + (grains - 1) * best->grain);
}

void sb_offer_assignment(SbIncumbent *best, SbAssignment assignment) {
    if (assignment.jobs != NULL && assignment.makespan < best->assignment.makespan) {
        sb_release(best->work, best->assignment.jobs);
        best->assignment = assignment;
    } else {
        sb_release(best->work, assignment.jobs);
    }
}

void sb_offer_machines(SbIncumbent *best, const int32_t *machines) {
    const SbInstance *instance = best->work->instance;
    SbAssignment assignment = {SB_NEW(best->work, SbPlacement, instance->job_count), INFINITY};
    if (assignment.jobs != NULL) {
        for (int32_t job = 0; job < instance->job_count; job++) {
            assignment.jobs[job] =
                (SbPlacement){machines[job], sb_time_on(instance, job, machines[job])};
        }
        sb_measure_assignment(best->work, &assignment);
        sb_offer_assignment(best, assignment);
    }
}

void sb_offer_bound(SbIncumbent *best, SbProvedBound proved) {
    proved.value = sb_round_up_to_grain(proved.value, best->grain);
    if (best->proved.certificate.kind != NULL && proved.value <= best->proved.value) {
        return;
    }
    double *copy = SB_NEW(best->work, double, proved.certificate.count);
    if (copy != NULL) {
        for (size_t k = 0; k < proved.certificate.count; k++) {
            copy[k] = proved.certificate.values[k];
        }
        sb_release(best->work, best->proved.certificate.values);
        best->proved = proved;
        best->proved.certificate.values = copy;
    }
}

/* By falling shortest time. NULL if the run has failed. */
static SbKeyed *jobs_by_size(SbWork *work) {
    const SbInstance *instance = work->instance;
    SbKeyed *order = SB_NEW(work, SbKeyed, instance->job_count);
    for (int32_t job = 0; order != NULL && job < instance->job_count; job++) {
        order[job] = (SbKeyed){~sb_key_of(sb_shortest_time(instance, job)), job};
    }
    if (!sb_sort(work, order, (size_t)instance->job_count)) {
        sb_release(work, order);
        return NULL;
    }
    return order;
}

/* Graham's rule, which is hard to beat on identical machines: each job goes where it ends first. */
void sb_try_longest_first(SbIncumbent *best, SbEffort *effort) {
    SbWork *work = best->work;
    const SbInstance *instance = work->instance;
    SbKeyed *order = jobs_by_size(work);
    double *load = SB_ZEROED(work, double, instance->machine_count);
    SbAssignment assignment = {SB_NEW(work, SbPlacement, instance->job_count), INFINITY};
    int32_t placed = 0;
    for (bool goes_on = !sb_failed(work); goes_on && placed < instance->job_count; placed++) {
        int64_t job = order[placed].index;
        SbPlacement choice = {0, INFINITY};
        for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
            SbPlacement other = {instance->pair_machine[k], instance->pair_time[k]};
            if (load[other.machine] + other.time < load[choice.machine] + choice.time) {
                choice = other;
            }
        }
        assignment.jobs[job] = choice;
        load[choice.machine] += choice.time;
        double pairs = (double)(instance->first_pair[job + 1] - instance->first_pair[job]);
        goes_on = sb_spend(work, effort, 50 + 3 * pairs) &&
                  load[choice.machine] < best->assignment.makespan;
    }
    if (placed == instance->job_count) {
        sb_measure_assignment(work, &assignment);
    }
    sb_offer_assignment(best, assignment);
    sb_release(work, order);
    sb_release(work, load);
}

/* Counts all jobs, and then the largest q m + 1, of which some machine gets q + 1. */
void sb_try_counting(SbIncumbent *best, SbEffort *effort) {
    SbWork *work = best->work;
    const SbInstance *instance = work->instance;
    SbKeyed *order = sb_pair_count(instance) <= MOST_PAIRS_TO_COUNT ? jobs_by_size(work) : NULL;
    int64_t last = instance->job_count - 1;
    int64_t machines = instance->machine_count;
    const int64_t ranks[] = {last, last / machines * machines, machines, 2 * machines,
                             3 * machines};
    for (size_t k = 0; order != NULL && k < sizeof ranks / sizeof ranks[0]; k++) {
        double units = UNITS_A_COUNTED_PAIR * (double)ranks[k] / instance->job_count *
                       (double)sb_pair_count(instance);
        /* A count cannot be cut short, so it starts only with time to spare. */
        if ((k > 0 && ranks[k] >= ranks[k > 1]) || sb_is_proved_optimal(best) ||
            sb_now() + 3e-9 * units > effort->deadline || !sb_spend(work, effort, units)) {
            continue;
        }
        double size = sb_shortest_time(instance, (int32_t)order[ranks[k]].index);
        sb_offer_bound(best, (SbProvedBound){sb_counting_bound(work, &size, 1),
                                             {SB_COUNTING_PROOF, &size, 1}});
    }
    sb_release(work, order);
}

void sb_try_subsets(SbIncumbent *best) {
    int32_t machines[SB_MOST_SUBSET_JOBS];
    double optimum = sb_makespan_subsets_bound(best->work, machines);
    if (!sb_failed(best->work)) {
        sb_offer_machines(best, machines);
        sb_offer_bound(best, (SbProvedBound){optimum, {.kind = SB_SUBSETS_PROOF}});
    }
}
