#include "verify/orders/chain.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <string.h>

#include "model/instance.h"

static bool open_node(SbChain *chain, SbChainNode *node) {
    if (node->level == NULL) {
        int32_t jobs = chain->model->counted_jobs;
        node->head = SB_NEW(chain->work, double, jobs * chain->machines);
        node->is_allowed = SB_NEW(chain->work, bool, jobs * chain->machines);
        node->level = sb_failed(chain->work) ? NULL : SB_NEW(chain->work, uint8_t, jobs);
    }
    return !sb_failed(chain->work);
}

SbChain sb_chain_new(SbWork *work, const SbOrdersModel *model) {
    int32_t options = model->counted_jobs * model->instance->machine_count;
    SbChain chain = {.work = work,
                     .model = model,
                     .machines = model->instance->machine_count,
                     .job = SB_NEW(work, int32_t, model->counted_jobs),
                     .time = SB_NEW(work, double, options),
                     .release = SB_NEW(work, double, options),
                     .cost = SB_NEW(work, double, options),
                     .row = SB_NEW(work, double, options)};
    open_node(&chain, chain.nodes);
    return chain;
}

void sb_chain_free(SbChain *chain) {
    SB_RELEASE(chain->work, chain->job, chain->time, chain->release, chain->cost, chain->row);
    for (SbChainNode *node = chain->nodes; node <= chain->nodes + SB_TREE_MOST_DEPTH; node++) {
        SB_RELEASE(chain->work, node->head, node->is_allowed, node->level);
    }
}

static void add_job(SbChain *chain, int32_t job, int level) {
    const SbInstance *instance = chain->model->instance;
    SbChainNode *root = chain->nodes;
    int32_t first = chain->jobs * chain->machines;
    for (int32_t option = first; option < first + chain->machines; option++) {
        root->is_allowed[option] = false;
        root->head[option] = chain->release[option] = chain->time[option] = 0;
    }
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        for (int32_t twin = 0; twin < chain->model->class_size; twin++) {
            int32_t option = first + instance->pair_machine[pair] + twin;
            root->is_allowed[option] = true;
            root->head[option] = chain->release[option] = instance->pair_release[pair];
            chain->time[option] = instance->pair_time[pair];
        }
    }
    root->level[chain->jobs] = (uint8_t)level;
    chain->job[chain->jobs++] = job;
}

void sb_chain_start(SbChain *chain, const SbLevels *levels, double target) {
    const SbOrdersModel *model = chain->model;
    chain->levels = *levels;
    chain->target = target;
    chain->jobs = 0;
    chain->is_whole = model->has_whole_times && !model->is_preemptive;
    for (int level = 0; level < levels->count; level++) {
        chain->is_whole &= levels->weight[level] == floor(levels->weight[level]);
        chain->nodes->floor[level] = levels->floor[level];
        chain->nodes->ceiling[level] = INFINITY;
    }
    for (int32_t job = 0; job < model->instance->job_count; job++) {
        SbOrderSet orders = sb_orders_of_job(model, job);
        int level = 0;
        while (level < levels->count && (orders & levels->orders[level]) == 0) {
            level++;
        }
        if (level < levels->count) {
            add_job(chain, job, level);
        }
    }
}

/* Every bound here is a sum of terms that are not negative. Each has an error of a few roundings of
 * a time no later than its level's end. */
static double margin(const SbChain *chain) {
    return 1 - 4 * DBL_EPSILON * (chain->jobs + SB_TREE_MOST_DEPTH + SB_MAX_ROWS);
}

/* Any sum above this reaches the target. */
static double threshold(const SbChain *chain) {
    return (chain->is_whole ? ceil(chain->target) - 1 : chain->target) / margin(chain);
}

/* Each unit of time above its floor costs a level this much of the slack. */
static void lower_ceilings(const SbChain *chain, SbChainNode *node, const double *rate,
                           double slack) {
    assert(chain->levels.count >= 0 && chain->levels.count <= SB_MAX_LEVELS);
    double next = INFINITY;
    for (int level = chain->levels.count - 1; level >= 0; level--) {
        double rise = rate[level] > 0 ? sb_max(slack, 0) / rate[level] : INFINITY;
        next = sb_min((node->floor[level] + rise) / margin(chain), next);
        next = node->ceiling[level] = sb_min(node->ceiling[level], next);
    }
}

/* The option is its job's only one. Others on its machine that leave it no time must follow it. */
static void push_others(const SbChain *chain, SbChainNode *node, int32_t job, int32_t option) {
    double end = node->head[option] + chain->time[option];
    double latest_start = node->ceiling[node->level[job]] - chain->time[option];
    for (int32_t k = option - job * chain->machines; k < chain->jobs * chain->machines;
         k += chain->machines) {
        if (node->head[k] < end && node->head[k] + chain->time[k] > latest_start &&
            chain->time[k] > 0 && k != option) {
            node->head[k] = end;
        }
    }
}

static bool has_no_other_option(const SbChain *chain, const SbChainNode *node, int32_t option) {
    int32_t first = option - option % chain->machines;
    for (int32_t k = first; k < first + chain->machines; k++) {
        if (k != option && node->is_allowed[k]) {
            return false;
        }
    }
    return true;
}

/* The rows count work only after release dates. This counts it after a head that was raised. */
static void add_up_after(const SbChain *chain, SbChainNode *node, int32_t job, int32_t option) {
    double work[SB_MAX_LEVELS] = {0};
    for (int32_t other = 0; other < chain->jobs; other++) {
        int32_t k = option + (other - job) * chain->machines;
        if (node->head[k] >= node->head[option] && node->is_allowed[k] &&
            has_no_other_option(chain, node, k)) {
            work[node->level[other]] += chain->time[k];
        }
    }
    double load = 0;
    for (int level = 0; level < chain->levels.count; level++) {
        load += work[level];
        node->floor[level] = sb_max(load > 0 ? node->head[option] + load : 0, node->floor[level]);
    }
}

static void tighten_job(const SbChain *chain, SbChainNode *node, int32_t job, bool pushes) {
    int level = node->level[job];
    double earliest = INFINITY;
    int32_t count = 0;
    int32_t option = 0;
    for (int32_t k = job * chain->machines; k < (job + 1) * chain->machines; k++) {
        double end = node->head[k] + chain->time[k];
        if (node->is_allowed[k] &= end <= node->ceiling[level]) {
            earliest = sb_min(end, earliest);
            option = k;
            count++;
        }
    }
    node->floor[level] = sb_max(earliest, node->floor[level]);
    if (pushes && count == 1 && chain->time[option] > 0) {
        push_others(chain, node, job, option);
    } else if (count == 1 && node->head[option] > chain->release[option]) {
        add_up_after(chain, node, job, option);
    }
}

bool sb_chain_tighten(const SbChain *chain, SbChainNode *node) {
    const SbLevels *levels = &chain->levels;
    /* One level, or one release date, leaves the jobs nothing to wait for each other about. */
    bool has_conflicts = levels->count > 1 && chain->model->has_release_dates;
    for (int pass = has_conflicts ? 1 : 0; pass >= 0 && !chain->model->is_preemptive; pass--) {
        double slack = threshold(chain);
        for (int level = 0; level < levels->count; level++) {
            slack -= levels->weight[level] * node->floor[level];
        }
        lower_ceilings(chain, node, levels->weight, slack);
        for (int32_t job = 0; job < chain->jobs; job++) {
            tighten_job(chain, node, job, pass > 0);
        }
        for (int level = 1; level < levels->count; level++) {
            node->floor[level] = sb_max(node->floor[level - 1], node->floor[level]);
        }
        if (slack < 0 || isinf(node->floor[levels->count - 1])) {
            return false;
        }
    }
    return true;
}

/* By the moment, a job has run no longer than since its release, on one machine at a time. */
static double pool_row(const SbChain *chain, const SbChainNode *node, int level, int32_t anchor,
                       double factor, double *sums) {
    const SbInstance *instance = chain->model->instance;
    double moment = sb_earliest_release(instance, chain->job[anchor]);
    for (int32_t job = 0; job < chain->jobs; job++) {
        double done = sb_max(moment - sb_earliest_release(instance, chain->job[job]), 0);
        if (node->level[job] <= level && done < sb_shortest_time(instance, chain->job[job])) {
            for (int32_t k = job * chain->machines; k < (job + 1) * chain->machines; k++) {
                sums[k] += factor * sb_max(chain->time[k] - done, 0) / chain->machines;
            }
        }
    }
    return moment;
}

static double job_row(const SbChain *chain, const SbChainNode *node, int level, int32_t job,
                      double factor, double *sums) {
    bool preempts = chain->model->is_preemptive;
    for (int32_t k = job * chain->machines; k < (job + 1) * chain->machines; k++) {
        double end = sb_max(node->head[k] + chain->time[k], node->floor[level]);
        sums[k] += factor * (preempts ? chain->time[k] : end);
    }
    return preempts ? sb_earliest_release(chain->model->instance, chain->job[job]) : 0;
}

double sb_chain_row(const SbChain *chain, const SbChainNode *node, int32_t number, double factor,
                    double *sums) {
    int32_t machines = chain->machines;
    int32_t anchor = number % chain->jobs;
    int32_t machine = number / chain->jobs % (machines + SB_OTHER_ROWS);
    int level = number / chain->jobs / (machines + SB_OTHER_ROWS);
    if (machine == machines + SB_JOB_ROW) {
        return node->level[anchor] <= level ? job_row(chain, node, level, anchor, factor, sums) : 0;
    }
    /* Where there is no work after the moment, only the floor is sure. */
    if (machine == machines + SB_POOL_ROW) {
        return sb_min(pool_row(chain, node, level, anchor, factor, sums), node->floor[level]);
    }
    double moment = chain->release[anchor * machines + machine];
    for (int32_t job = 0, k = machine; job < chain->jobs; job++, k += machines) {
        double work = sb_work_after(chain, node->head[k], chain->time[k], moment);
        sums[k] += node->level[job] <= level ? factor * work : 0;
    }
    return sb_min(moment, node->floor[level]);
}

/* Sets the options' costs and the levels' weights that are left, and returns the rest of the
 * Lagrangian. */
static double apply_multipliers(SbChain *chain, const SbChainNode *node, SbNodeValues multipliers,
                                double *rate) {
    const SbLevels *levels = &chain->levels;
    int32_t rows_of_level = sb_chain_row_number(chain, 1, 0, 0);
    double used[SB_MAX_LEVELS] = {0};
    double total = 0;
    memset(chain->cost, 0, (size_t)(chain->jobs * chain->machines) * sizeof(double));
    for (size_t k = 0; k < multipliers.count; k++) {
        double value = multipliers.values[k];
        if (value >= 0 && value < levels->count * rows_of_level) {
            int32_t number = (int32_t)value;
            int level = number / rows_of_level;
            double share = sb_min(2 * (value - number), sb_max(1 - used[level], 0));
            double factor = share * levels->weight[level];
            used[level] += share;
            total += factor * sb_chain_row(chain, node, number, factor, chain->cost);
        }
    }
    for (int level = 0; level < levels->count; level++) {
        rate[level] = sb_max(1 - used[level] - 1e-13, 0) * levels->weight[level];
        total += sb_max(1 - used[level], 0) * levels->weight[level] * node->floor[level];
    }
    return total;
}

double sb_chain_bound(SbChain *chain, SbChainNode *node, SbNodeValues multipliers) {
    double rate[SB_MAX_LEVELS];
    double total = apply_multipliers(chain, node, multipliers, rate);
    double *least = chain->row;
    for (int32_t job = 0; job < chain->jobs; job++) {
        least[job] = INFINITY;
        for (int32_t k = job * chain->machines; k < (job + 1) * chain->machines; k++) {
            least[job] = node->is_allowed[k] ? sb_min(chain->cost[k], least[job]) : least[job];
        }
        total += least[job];
    }
    double slack = threshold(chain) - total;
    lower_ceilings(chain, node, rate, slack);
    for (int32_t job = 0; job < chain->jobs && !chain->model->is_preemptive; job++) {
        for (int32_t k = job * chain->machines; k < (job + 1) * chain->machines; k++) {
            node->is_allowed[k] &= chain->cost[k] - least[job] <= sb_max(slack, 0);
        }
    }
    total *= margin(chain);
    return chain->is_whole ? ceil(total) : total;
}

/* A job of no time may run inside another. */
static bool put_in_sequence(const SbChain *chain, SbChainNode *node, int32_t first, int32_t next) {
    uint8_t *level = &node->level[first / chain->machines];
    uint8_t next_level = node->level[next / chain->machines];
    *level = next_level < *level ? next_level : *level;
    node->head[next] = sb_max(node->head[first] + chain->time[first], node->head[next]);
    return first != next && chain->time[first] > 0 && chain->time[next] > 0 &&
           has_no_other_option(chain, node, first) && has_no_other_option(chain, node, next);
}

bool sb_chain_branch(SbChain *chain, int depth, int32_t branch, int side) {
    int32_t machines = chain->machines;
    int32_t options = chain->jobs * machines;
    if (depth == SB_TREE_MOST_DEPTH || chain->model->is_preemptive || branch == 0 ||
        branch > options || branch < -options * chain->jobs ||
        !open_node(chain, &chain->nodes[depth + 1])) {
        return false;
    }
    const SbChainNode *parent = &chain->nodes[depth];
    SbChainNode *node = &chain->nodes[depth + 1];
    memcpy(node->floor, parent->floor, (size_t)chain->levels.count * sizeof(double));
    memcpy(node->ceiling, parent->ceiling, (size_t)chain->levels.count * sizeof(double));
    memcpy(node->head, parent->head, (size_t)options * sizeof(double));
    memcpy(node->is_allowed, parent->is_allowed, (size_t)options * sizeof(bool));
    memcpy(node->level, parent->level, (size_t)chain->jobs);
    int32_t option = branch > 0 ? branch - 1 : (-1 - branch) / chain->jobs;
    int32_t machine = option % machines;
    if (branch < 0) {
        int32_t other = (-1 - branch) % chain->jobs * machines + machine;
        return put_in_sequence(chain, node, side == 0 ? option : other, side == 0 ? other : option);
    }
    for (int32_t k = 0; k < machines; k++) {
        node->is_allowed[option - machine + k] &= (k == machine) == (side == 0);
    }
    return true;
}

/* Takes a subtree off the values. Below a node that is closed, it only reads on. */
static bool check_node(SbChain *chain, int depth, bool is_closed, SbNodeValues *values) {
    const double *head = values->values;
    if (depth > SB_TREE_MOST_DEPTH || values->count < SB_NODE_HEAD ||
        !sb_is_whole_in(head[0], -INT32_MAX, INT32_MAX) ||
        !sb_is_whole_in(head[1], 0, sb_min((double)values->count - SB_NODE_HEAD, SB_MAX_ROWS))) {
        return sb_fail(chain->work, SB_FAULT, "its values are no tree");
    }
    SbNodeValues multipliers = {head + SB_NODE_HEAD, (size_t)head[1]};
    values->values += SB_NODE_HEAD + multipliers.count;
    values->count -= SB_NODE_HEAD + multipliers.count;
    SbChainNode *node = &chain->nodes[depth];
    is_closed = is_closed || !sb_chain_tighten(chain, node) ||
                sb_chain_bound(chain, node, multipliers) >= chain->target;
    bool is_proved = is_closed || head[0] != 0;
    for (int side = 0; side < 2 && head[0] != 0 && !sb_failed(chain->work); side++) {
        is_proved =
            is_proved && (is_closed || sb_chain_branch(chain, depth, (int32_t)head[0], side));
        is_proved &= check_node(chain, depth + 1, is_closed || !is_proved, values);
    }
    return is_proved;
}

double sb_check_chain(SbChain *chain, const SbLevels *levels, SbNodeValues *values) {
    if (values->count == 0) {
        return 0;
    }
    sb_chain_start(chain, levels, sb_multiplier(*values->values++));
    values->count--;
    return check_node(chain, 0, false, values) && !sb_failed(chain->work) ? chain->target : 0;
}
