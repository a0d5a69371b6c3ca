/* One machine, by dynamic programming over the set of jobs that run first. A set keeps each pair of
 * end and cost so far that no other beats in both. Jobs of length zero end at their release dates
 * whatever the machine does, so they only put a floor under their orders' ends. */
#include <math.h>

#include "exact/orders/exact.h"

typedef struct Label {
    double end;
    double cost; /* of the orders that the set completes */
    int32_t parent;
    int32_t job; /* the last */
} Label;

typedef struct Table {
    SbWork *work;
    const SbOrdersModel *model;
    double cutoff;
    int count; /* of the jobs that take time */
    int32_t job[SB_MAX_EXACT_JOBS];
    unsigned *needs; /* by order: its jobs that take time */
    double *floor;
    int32_t *first; /* by set: its labels */
    Label *labels;
    int32_t label_count;
    int32_t capacity;
    SbExactOutcome outcome;
} Table;

enum { MOST_LABELS = 1 << 24 };

/* Lists the jobs of length zero in the outcome, and returns the cost of orders with no others. */
static double read_orders(Table *table) {
    const SbOrdersModel *model = table->model;
    const SbInstance *instance = model->instance;
    int empty = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        int64_t pair = instance->first_pair[job];
        bool takes_time = instance->pair_time[pair] > 0;
        for (int64_t k = model->first_link[job]; k < model->first_link[job + 1]; k++) {
            int32_t order = model->link_order[k];
            if (takes_time) {
                table->needs[order] |= 1U << (unsigned)table->count;
            } else {
                table->floor[order] = fmax(table->floor[order], instance->pair_release[pair]);
            }
        }
        if (sb_job_counts(model, job)) {
            *(takes_time ? &table->job[table->count++] : &table->outcome.jobs[empty++]) = job;
        }
    }
    double cost = 0;
    for (int32_t order = 0; order < model->order_count; order++) {
        cost += table->needs[order] == 0 ? model->weight[order] * table->floor[order] : 0;
    }
    return cost;
}

/* Adds the label to the last set, whose labels start at `first`, unless one of them beats it. */
static void add_label(Table *table, int32_t first, Label label) {
    if (table->label_count == table->capacity) {
        int32_t capacity = 2 * table->capacity + 64;
        Label *grown = capacity > MOST_LABELS
                           ? NULL
                           : sb_resize(table->work, table->labels, (size_t)capacity, sizeof *grown);
        if (grown == NULL) {
            table->outcome.is_complete = false;
            return;
        }
        table->labels = grown;
        table->capacity = capacity;
    }
    Label *labels = table->labels;
    table->outcome.steps += 2 * (table->label_count - first);
    for (int32_t k = first; k < table->label_count; k++) {
        if (labels[k].end <= label.end && labels[k].cost <= label.cost) {
            return;
        }
    }
    int32_t kept = first;
    for (int32_t k = first; k < table->label_count; k++) {
        if (labels[k].end < label.end || labels[k].cost < label.cost) {
            labels[kept++] = labels[k];
        }
    }
    labels[kept] = label;
    table->label_count = kept + 1;
}

/* Runs the job after each label of the rest of the set. `waiting` weighs the orders left open. */
static void end_set_with(Table *table, unsigned set, int last, double waiting) {
    const SbOrdersModel *model = table->model;
    int32_t job = table->job[last];
    int64_t pair = model->instance->first_pair[job];
    unsigned rest = set ^ (1U << (unsigned)last);
    for (int32_t parent = table->first[rest]; parent < table->first[rest + 1]; parent++) {
        Label label = {fmax(table->labels[parent].end, model->instance->pair_release[pair]) +
                           model->instance->pair_time[pair],
                       table->labels[parent].cost, parent, job};
        for (int64_t k = model->first_link[job]; k < model->first_link[job + 1]; k++) {
            int32_t order = model->link_order[k];
            if ((table->needs[order] & ~set) == 0) {
                label.cost += model->weight[order] * fmax(label.end, table->floor[order]);
            }
        }
        table->outcome.steps +=
            15 + 5 * (double)(model->first_link[job + 1] - model->first_link[job]);
        if (label.cost + waiting * label.end < table->cutoff) {
            add_label(table, table->first[set], label);
        }
    }
}

static void fill_set(Table *table, unsigned set) {
    double waiting = 0;
    for (int32_t order = 0; order < table->model->order_count; order++) {
        waiting += (table->needs[order] & ~set) != 0 ? table->model->weight[order] : 0;
    }
    table->outcome.steps += 30 + 2.0 * table->model->order_count;
    for (unsigned jobs = set; jobs != 0; jobs &= jobs - 1) {
        end_set_with(table, set, __builtin_ctz(jobs), waiting);
    }
}

static void read_schedule(Table *table, int32_t first) {
    SbExactOutcome *outcome = &table->outcome;
    int32_t best = -1;
    for (int32_t k = first; k < table->label_count; k++) {
        if (table->labels[k].cost < outcome->bound) {
            outcome->bound = table->labels[k].cost;
            best = k;
        }
    }
    outcome->has_schedule = best >= 0;
    for (int32_t place = table->model->counted_jobs; best > 0; best = table->labels[best].parent) {
        outcome->jobs[--place] = table->labels[best].job;
    }
    for (int32_t k = 0; k < table->model->counted_jobs; k++) {
        outcome->placements[k] = sb_placement(table->model, outcome->jobs[k], 0);
    }
}

SbExactOutcome sb_search_orders_subsets(SbWork *work, const SbOrdersModel *model, double cutoff,
                                        double steps) {
    Table table = {.work = work,
                   .model = model,
                   .cutoff = cutoff,
                   .needs = SB_ZEROED(work, unsigned, model->order_count),
                   .floor = SB_ZEROED(work, double, model->order_count),
                   .first = SB_ZEROED(work, int32_t, (1U << (unsigned)model->counted_jobs) + 1),
                   .outcome = {.bound = cutoff}};
    SbExactOutcome *outcome = &table.outcome;
    outcome->is_complete = !sb_failed(work);
    if (outcome->is_complete) {
        add_label(&table, 0, (Label){0, read_orders(&table), -1, -1});
    }
    unsigned all = (1U << (unsigned)table.count) - 1;
    double next_look = 1e6;
    for (unsigned set = 1; set <= all && outcome->is_complete; set++) {
        table.first[set] = table.label_count;
        fill_set(&table, set);
        if (outcome->steps >= next_look) {
            next_look = outcome->steps + 1e6;
            outcome->is_complete &= outcome->steps <= steps && !sb_time_is_up(work);
        }
    }
    if (outcome->is_complete) {
        read_schedule(&table, table.first[all]);
    }
    SB_RELEASE(work, table.needs, table.floor, table.first, table.labels);
    return table.outcome;
}
