/* Graham's LPT rule (1969), which is hard to beat on identical machines: by falling length, each
 * job goes where it ends first. O(pairs), or O(n log m) on identical machines. */
#include "makespan/incumbent.h"
#include "toolkit/heap.h"

static const double UNITS_A_JOB = 50;
static const double UNITS_A_PAIR = 3;

/* Returns when the job ends. The loads are by machine, or a heap if the machines are identical. */
static double place(const SbInstance *instance, int64_t job, SbHeap *loads, SbPlacement *choice) {
    if (instance->identical_machines) {
        SbHeapItem least = sb_heap_pop(loads);
        *choice = (SbPlacement){(int32_t)least.index, instance->pair_time[job]};
        sb_heap_push(loads, (SbHeapItem){least.key + choice->time, least.index});
        return least.key + choice->time;
    }
    double end = INFINITY;
    for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
        SbPlacement other = {instance->pair_machine[k], instance->pair_time[k]};
        if (loads->items[other.machine].key + other.time < end) {
            end = loads->items[other.machine].key + other.time;
            *choice = other;
        }
    }
    return loads->items[choice->machine].key = end;
}

void sb_try_lpt(SbBest *best, SbEffort *effort) {
    SbWork *work = best->work;
    const SbInstance *instance = work->instance;
    SbKeyed *order = sb_longest_jobs_first(work);
    SbHeap loads = {SB_NEW(work, SbHeapItem, instance->machine_count), 0};
    SbPlacement *jobs = SB_NEW(work, SbPlacement, instance->job_count);
    bool goes_on = !sb_failed(work);
    for (; goes_on && loads.count < (size_t)instance->machine_count; loads.count++) {
        loads.items[loads.count] = (SbHeapItem){0, (int64_t)loads.count};
    }
    int32_t placed = 0;
    for (; goes_on && placed < instance->job_count; placed++) {
        int64_t job = order[placed].index;
        double pairs = (double)(instance->first_pair[job + 1] - instance->first_pair[job]);
        double end = place(instance, job, &loads, &jobs[job]);
        goes_on = sb_spend(work, effort, UNITS_A_JOB + UNITS_A_PAIR * pairs) &&
                  end < best->incumbent.cost;
    }
    if (placed == instance->job_count) {
        sb_offer_assignment(best, jobs);
    } else {
        sb_release(work, jobs);
    }
    sb_release(work, order);
    sb_release(work, loads.items);
}
