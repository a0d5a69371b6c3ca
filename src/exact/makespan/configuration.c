/* One leaf of verify/makespan/node.h, but without the machines' values: they are found again. */
#include "exact/makespan/knapsack.h"
#include "exact/makespan/searches.h"

double sb_configuration_bound(SbWork *work, const double *values, size_t count) {
    const SbInstance *instance = work->instance;
    if (count != (size_t)instance->job_count + 1 || !sb_is_usable_limit(values[0])) {
        return sb_fail(work, SB_FAULT, "it needs a positive limit and a profit for each job");
    }
    double unearned = 0; /* exact while it is positive */
    for (int32_t job = 0; job < instance->job_count; job++) {
        unearned += sb_whole_profit(values[job + 1]);
    }
    SbNode root = sb_root_node(work);
    for (int32_t machine = 0; machine < sb_class_count(&root) && unearned > 0 && !sb_failed(work);
         machine++) {
        sb_list_items(&root, machine, values[0], values + 1);
        unearned -=
            sb_class_size(&root, machine) * sb_knapsack_solve(&root, 0, SB_MOST_CHANGES).most;
    }
    sb_node_close(&root);
    return unearned > 0 && !sb_failed(work) ? sb_bound_beyond(instance, values[0]) : 0;
}
