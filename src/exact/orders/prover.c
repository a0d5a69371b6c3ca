#include "exact/orders/prover.h"

#include <math.h>
#include <string.h>

#include "check/claims.h"

/* All tableaus of a dive may hold so many entries. */
static const double MOST_ENTRIES = 8e6;

/* Trying several branches pays only where jobs may be in each other's way. */
enum { STRONG_BRANCHES = 4 };
static const double LEAST_GAIN = 0.01;

SbChainProver *sb_prover_new(SbWork *work, const SbOrdersModel *model) {
    SbChainProver *prover = SB_ZEROED(work, SbChainProver, 1);
    if (prover != NULL) {
        prover->chain = sb_chain_new(work, model);
        prover->option = SB_NEW(work, int32_t, model->counted_jobs);
        prover->start = SB_NEW(work, double, model->counted_jobs);
        prover->best_option = SB_NEW(work, int32_t, model->counted_jobs);
        prover->best_start = SB_NEW(work, double, model->counted_jobs);
    }
    if (sb_failed(work)) {
        sb_prover_free(prover);
        return NULL;
    }
    return prover;
}

void sb_prover_free(SbChainProver *prover) {
    if (prover == NULL) {
        return;
    }
    SbWork *work = prover->chain.work;
    sb_chain_free(&prover->chain);
    sb_tableau_free(work, &prover->root);
    for (int depth = 0; depth <= SB_TREE_MOST_DEPTH; depth++) {
        sb_tableau_free(work, &prover->tableaus[depth]);
    }
    SB_RELEASE(work, prover->attempt.values, prover->proof.values, prover->option, prover->start,
               prover->best_option, prover->best_start, prover);
}

/* Room for a node at the end of the attempt, or NULL. */
static double *open_node(SbChainProver *prover) {
    SbChainProof *attempt = &prover->attempt;
    size_t count = attempt->count + SB_NODE_HEAD + SB_MAX_ROWS;
    if (count > attempt->capacity) {
        double *values = sb_resize(prover->chain.work, attempt->values, 2 * count, sizeof *values);
        if (values == NULL) {
            return NULL;
        }
        *attempt = (SbChainProof){values, attempt->count, 2 * count};
    }
    double *node = attempt->values + attempt->count;
    node[0] = node[1] = 0;
    return count <= prover->most_values ? node : NULL;
}

/* What a schedule's cost, or a bound without a tree, lets a tree prove in spite of rounding. */
static double within_reach(const SbChain *chain, double cost) {
    return chain->is_whole ? cost : cost * (1 - SB_TOLERANCE / 4);
}

/* Runs the machine's jobs by Schrage's rule: of those that are released, the lowest level first. */
static void run_machine(SbChainProver *prover, const SbChainNode *node, int32_t machine,
                        double *ends) {
    const SbChain *chain = &prover->chain;
    int32_t waiting[SB_MAX_OPTIONS];
    int32_t count = 0;
    for (int32_t job = 0; job < chain->jobs; job++) {
        waiting[count] = job;
        count += prover->option[job] == job * chain->machines + machine;
    }
    sb_spend(chain->work, prover->effort, 2 * chain->jobs + 3 * count * count);
    for (double now = 0; count > 0;) {
        int32_t next = 0;
        double first = INFINITY;
        for (int32_t k = 0; k < count; k++) {
            int32_t option = prover->option[waiting[k]];
            double start = sb_max(node->head[option], chain->time[option] > 0 ? now : 0);
            if (start < first ||
                (start == first && node->level[waiting[k]] < node->level[waiting[next]])) {
                next = k;
                first = start;
            }
        }
        int32_t job = waiting[next];
        double time = chain->time[prover->option[job]];
        waiting[next] = waiting[--count];
        prover->start[job] = first;
        now = time > 0 ? first + time : now;
        ends[node->level[job]] = sb_max(first + time, ends[node->level[job]]);
    }
}

/* Gives each job its largest option, and lowers the target if that schedule is below it. */
static void try_schedule(SbChainProver *prover, int depth) {
    SbChain *chain = &prover->chain;
    const double *value = prover->tableaus[depth].value;
    const bool *is_allowed = chain->nodes[depth].is_allowed;
    for (int32_t job = 0; job < chain->jobs; job++) {
        int32_t best = -1;
        for (int32_t k = job * chain->machines; k < (job + 1) * chain->machines; k++) {
            best = is_allowed[k] && (best < 0 || value[k] > value[best]) ? k : best;
        }
        prover->option[job] = best;
    }
    double ends[SB_MAX_LEVELS] = {0};
    for (int32_t machine = 0; machine < chain->machines; machine++) {
        run_machine(prover, &chain->nodes[depth], machine, ends);
    }
    double cost = 0;
    double end = 0;
    for (int level = 0; level < chain->levels.count; level++) {
        end = sb_max(ends[level], end);
        cost += chain->levels.weight[level] * end;
    }
    if (cost < prover->cost) {
        prover->cost = cost;
        chain->target = sb_min(within_reach(chain, cost), chain->target);
        memcpy(prover->best_option, prover->option, (size_t)chain->jobs * sizeof(int32_t));
        memcpy(prover->best_start, prover->start, (size_t)chain->jobs * sizeof(double));
    }
}

static bool is_fixed(const SbChain *chain, const SbChainNode *node, int32_t job) {
    int count = 0;
    for (int32_t k = job * chain->machines; k < (job + 1) * chain->machines; k++) {
        count += node->is_allowed[k];
    }
    return count == 1;
}

/* The job that ends just as this one starts on its machine, or -1. */
static int32_t job_before(const SbChainProver *prover, int32_t job) {
    const SbChain *chain = &prover->chain;
    for (int32_t other = 0; other < chain->jobs && chain->time[prover->option[job]] > 0; other++) {
        int32_t option = prover->option[other];
        if (option % chain->machines == prover->option[job] % chain->machines &&
            prover->start[other] < prover->start[job] &&
            prover->start[other] + chain->time[option] == prover->start[job]) {
            return other;
        }
    }
    return -1;
}

/* No job is divided, but one ends later than the LP has it. The last job of a higher level that
 * holds it up should perhaps wait (Carlier 1982). Returns 0 if there is nothing to branch on. */
static int32_t branch_on_conflict(const SbChainProver *prover, int depth) {
    const SbChain *chain = &prover->chain;
    const SbChainNode *node = &chain->nodes[depth];
    int32_t late = 0;
    double most = -INFINITY;
    for (int32_t job = 0; job < chain->jobs; job++) {
        double delay = prover->start[job] + chain->time[prover->option[job]] -
                       sb_tableau_end(&prover->tableaus[depth], chain, node->level[job]);
        delay *= chain->levels.weight[node->level[job]];
        late = delay > most ? job : late;
        most = sb_max(delay, most);
    }
    int32_t free_job = -1;
    for (int32_t job = late, before = 0; job >= 0; job = before) {
        before = job_before(prover, job);
        free_job = is_fixed(chain, node, job) ? free_job : job;
        if (before >= 0 && node->level[before] > node->level[late]) {
            return !is_fixed(chain, node, before) ? 1 + prover->option[before]
                   : free_job == job              ? 1 + prover->option[job]
                                     : sb_sequence_branch(chain, prover->option[before], job);
        }
    }
    for (int32_t job = 0; job < chain->jobs && free_job < 0; job++) {
        free_job = is_fixed(chain, node, job) ? -1 : job;
    }
    return free_job < 0 ? 0 : 1 + prover->option[free_job];
}

/* Returns the node's bound. Its multipliers go into `own`, after the head of a node. */
static double solve_node(SbChainProver *prover, int depth, double *own) {
    SbChain *chain = &prover->chain;
    SbChainNode *node = &chain->nodes[depth];
    SbTableau *tableau = &prover->tableaus[depth];
    own[1] = 0;
    sb_spend(chain->work, prover->effort, 200 + 10 * chain->jobs * chain->machines);
    if (!sb_chain_tighten(chain, node)) {
        return INFINITY;
    }
    sb_tableau_copy(tableau, depth > 0 ? tableau - 1 : &prover->root, chain, node);
    size_t count = sb_tableau_solve(tableau, chain, node, prover->effort, own + SB_NODE_HEAD);
    own[1] = (double)count;
    return sb_chain_bound(chain, node, (SbNodeValues){own + SB_NODE_HEAD, count});
}

/* Strong branching: the branch with the highest product of its children's shares of the gap. */
static int32_t choose_branch(SbChainProver *prover, int depth, const int32_t *branches, int count) {
    SbChain *chain = &prover->chain;
    double own[SB_NODE_HEAD + SB_MAX_ROWS];
    const SbTableau *tableau = &prover->tableaus[depth];
    double gap = sb_max(chain->target - sb_tableau_value(tableau, chain), 1e-9 * chain->target);
    int32_t best = count > 0 ? branches[0] : 0;
    double highest = 0;
    for (int k = 0; k < count && count > 1 && !prover->effort->is_over; k++) {
        double score = 1;
        for (int side = 0; side < 2 && score > highest; side++) {
            if (!sb_chain_branch(chain, depth, branches[k], side)) {
                return best;
            }
            bool closes = solve_node(prover, depth + 1, own) >= chain->target;
            double gain =
                closes ? 1 : 1 - (chain->target - sb_tableau_value(tableau + 1, chain)) / gap;
            score *= sb_min(sb_max(gain, 0) + LEAST_GAIN, 1);
        }
        best = score > highest ? branches[k] : best;
        highest = sb_max(score, highest);
    }
    return best;
}

/* Appends the node's subtree. The tableaus above it hold so many entries. */
static bool prove_node(SbChainProver *prover, int depth, double entries) {
    SbChain *chain = &prover->chain;
    const SbTableau *tableau = &prover->tableaus[depth];
    double *own = open_node(prover);
    if (own == NULL || entries > MOST_ENTRIES) {
        prover->is_final = true;
        return false;
    }
    double bound = solve_node(prover, depth, own);
    prover->attempt.count += SB_NODE_HEAD + (size_t)own[1];
    if (bound >= chain->target || prover->effort->is_over || sb_failed(chain->work)) {
        return bound >= chain->target;
    }
    int32_t branches[STRONG_BRANCHES + 1];
    bool has_conflicts = chain->levels.count > 1 && chain->model->has_release_dates;
    int count = sb_tableau_branches(tableau, chain, has_conflicts ? STRONG_BRANCHES : 1, branches);
    if (count == 0 || has_conflicts) {
        try_schedule(prover, depth);
        if (bound >= chain->target) {
            return true;
        }
        branches[count] = branch_on_conflict(prover, depth);
        count += branches[count] != 0;
    }
    int32_t branch = choose_branch(prover, depth, branches, count);
    own[0] = branch;
    for (int side = 0; side < 2; side++) {
        if (!sb_chain_branch(chain, depth, branch, side)) {
            prover->is_final = true;
            return false;
        }
        if (!prove_node(prover, depth + 1, entries + (double)tableau->rows * tableau->columns)) {
            return false;
        }
    }
    return true;
}

static void keep_attempt(SbChainProver *prover, double target) {
    SbChainProof old = prover->proof;
    prover->attempt.values[0] = target;
    prover->proof = prover->attempt;
    prover->attempt = old;
}

/* Returns the bound of the LP alone, and keeps that proof if it is news. */
static double prove_root(SbChainProver *prover, double known) {
    SbChain *chain = &prover->chain;
    prover->attempt.count = 1;
    double *own = open_node(prover);
    if (own == NULL) {
        prover->is_final = true;
        return known;
    }
    double bound = chain->target;
    if (sb_chain_tighten(chain, chain->nodes)) {
        sb_tableau_start(&prover->root, chain, chain->nodes);
        size_t count = sb_tableau_solve(&prover->root, chain, chain->nodes, prover->effort,
                                        own + SB_NODE_HEAD);
        own[1] = (double)count;
        bound = sb_chain_bound(chain, chain->nodes, (SbNodeValues){own + SB_NODE_HEAD, count});
        bound = bound < chain->target ? within_reach(chain, bound) : chain->target;
    }
    prover->attempt.count += SB_NODE_HEAD + (size_t)own[1];
    if (bound > known) {
        keep_attempt(prover, bound);
    }
    return sb_max(bound, known);
}

double sb_prove_chain(SbChainProver *prover, const SbLevels *levels, double known, double step,
                      double goal, SbEffort *effort) {
    SbChain *chain = &prover->chain;
    prover->effort = effort;
    prover->proof.count = 0;
    prover->is_final = false;
    prover->cost = INFINITY;
    sb_chain_start(chain, levels, goal);
    known = prove_root(prover, known);
    prover->is_final |= chain->model->is_preemptive && !effort->is_over;
    for (double last_units = INFINITY; known < goal && !prover->is_final && !effort->is_over;) {
        double target = sb_min(chain->is_whole ? ceil(known + step) : known + step, goal);
        double spent = effort->spent;
        sb_chain_start(chain, levels, target);
        prover->attempt.count = 1;
        if (!prove_node(prover, 0, 0)) {
            return prover->proof.count > 0 ? step : step / 2;
        }
        keep_attempt(prover, known = chain->target);
        goal = sb_min(within_reach(chain, prover->cost), goal);
        /* Each tree should be a few times as large as the last. */
        double units = effort->spent - spent;
        step *= units < 2 * last_units ? 2 : units > 5 * last_units ? 0.6 : 1;
        last_units = units;
    }
    prover->is_final |= known >= goal;
    return step;
}
