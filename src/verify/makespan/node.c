#include "verify/makespan/node.h"

SbNode sb_root_node(SbWork *work) {
    const SbInstance *instance = work->instance;
    int32_t jobs = instance->job_count;
    SbNode node = {.work = work,
                   .first = SB_ZEROED(work, int64_t, instance->machine_count + 2),
                   .job = SB_NEW(work, int32_t, sb_pair_count(instance)),
                   .time = SB_NEW(work, double, sb_pair_count(instance)),
                   .home = SB_NEW(work, int32_t, jobs),
                   .is_barred = SB_ZEROED(work, bool, jobs),
                   .path = SB_NEW(work, SbDecision, SB_MOST_DECISIONS),
                   .used = instance->identical_machines ? 0 : instance->machine_count,
                   .items = SB_NEW(work, SbItem, jobs),
                   .tables = SB_NEW(work, SbPacking, 2 * SB_MOST_PACKINGS),
                   .by_loss = SB_NEW(work, SbHeapItem, jobs),
                   .changes = SB_NEW(work, SbChange, SB_MOST_CHANGES)};
    if (sb_failed(work)) {
        return node;
    }
    for (int64_t pair = 0; pair < sb_pair_count(instance); pair++) {
        node.first[instance->pair_machine[pair] + 2]++;
    }
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        node.first[machine + 2] += node.first[machine + 1];
    }
    for (int32_t job = 0; job < jobs; job++) {
        node.home[job] = SB_NO_MACHINE;
        for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
            int64_t place = node.first[instance->pair_machine[k] + 1]++;
            node.job[place] = job;
            node.time[place] = instance->pair_time[k];
        }
    }
    return node;
}

void sb_node_close(SbNode *node) {
    SB_RELEASE(node->work, node->first, node->job, node->time, node->home, node->is_barred,
               node->path, node->items, node->tables, node->by_loss, node->changes);
}

void sb_decide(SbNode *node, int32_t job, int32_t machine, bool runs_there) {
    bool is_on_unused = machine == node->used;
    node->path[node->depth++] = (SbDecision){job, machine, runs_there, is_on_unused};
    node->home[job] = runs_there ? machine : SB_NO_MACHINE;
    node->used += runs_there && is_on_unused;
}

void sb_undo_decision(SbNode *node) {
    SbDecision last = node->path[--node->depth];
    node->home[last.job] = SB_NO_MACHINE;
    node->used -= last.runs_there && last.is_on_unused;
}

void sb_list_items(SbNode *node, int32_t machine, double limit, const double *profits) {
    for (const SbDecision *step = node->path; step < node->path + node->depth; step++) {
        node->is_barred[step->job] |= step->runs_there || step->machine == machine ||
                                      (step->is_on_unused && step->machine < machine);
    }
    double scale = ldexp(1, SB_WEIGHT_BITS - 1 - ilogb(limit));
    int64_t capacity = (int64_t)(limit * scale);
    const int64_t *first = node->first + (node->work->instance->identical_machines ? 0 : machine);
    int32_t count = 0;
    for (int64_t k = first[0]; k < first[1]; k++) {
        int32_t job = node->job[k];
        int32_t weight = node->time[k] <= limit ? (int32_t)(node->time[k] * scale) : INT32_MAX;
        capacity -= node->home[job] == machine ? weight : 0;
        node->items[count] = (SbItem){weight, sb_whole_profit(profits[job]), job, false, 0};
        count += node->items[count].profit > 0 && !node->is_barred[job];
    }
    node->capacity = capacity;
    node->best.profit = 0;
    node->item_count = 0;
    for (int32_t k = 0; k < count; k++) {
        node->items[node->item_count] = node->items[k];
        node->item_count += node->items[k].weight <= capacity;
    }
    for (int32_t k = 0; k < node->depth; k++) {
        node->is_barred[node->path[k].job] = false;
    }
    node->units += 60 + 7.0 * (double)(first[1] - first[0]) + 3.0 * node->depth;
}
