/* Column generation with the augmented Lagrangian method (Hestenes 1969, Powell 1969) as its
 * master. A job's augmented profit rises with the share of it that is uncovered. Weight moves
 * between two columns of a machine at a time, towards the more profitable (pairwise Frank-Wolfe
 * steps). Then each machine's knapsack adds a column, and the profits follow the augmented ones.
 *
 * No step solves a system of equations, so a thousand jobs take about as many steps as fifty. */
#include "makespan/bounds/master.h"

#include <string.h>

enum { COLUMNS_A_JOB = 2, SPARE_COLUMNS = 12, PARTNERS_OF_A_NEW_COLUMN = 16 };
enum { FEWEST_SWEEPS = 2, MOST_SWEEPS = 30, MOST_ROOT_STEPS = 500, MOST_NODE_STEPS = 100 };
/* A first look at a knapsack takes twice the items of its last packing, and these. */
enum { SPARE_ITEMS = 24, FIRST_CHANGES = 2000 };
static const double SWEEPS_OVER_PRICING = 0.5;

/* Over the mean profit. The first penalty follows from the first step's shortfall. */
static const double LEAST_PENALTY = 1e-6;
static const double PENALTY_OVER_SHORTFALL = 5;
static const double PENALTY_CHANGE = 0.1;

typedef struct SbColumns {
    uint64_t *sets; /* with the jobs that the decisions have put on the machine */
    double *weight; /* these add up to the class's size */
    int32_t count;
    int32_t capacity;
    int32_t newest;
} Columns;

static int32_t job_count(const SbMaster *master) {
    return master->node->work->instance->job_count;
}

SbMaster sb_master_open(SbNode *node, const double *sizes) {
    SbWork *work = node->work;
    int32_t jobs = work->instance->job_count;
    int32_t machines = work->instance->machine_count;
    return (SbMaster){.node = node,
                      .size = sizes,
                      .classes = SB_ZEROED(work, Columns, machines + 1),
                      .words = (jobs + 63) / 64,
                      .augmented = SB_NEW(work, double, jobs),
                      .scratch = SB_NEW(work, double, 2 * jobs),
                      .leaf = SB_NEW(work, double, 1 + jobs + (int64_t)SB_PROOF_VALUES * machines)};
}

void sb_master_close(SbMaster *master) {
    SbWork *work = master->node->work;
    for (int32_t k = 0; master->classes != NULL && k <= work->instance->machine_count; k++) {
        SB_RELEASE(work, master->classes[k].sets, master->classes[k].weight);
    }
    SB_RELEASE(work, master->classes, master->augmented, master->scratch, master->leaf);
}

static Columns *columns_of(const SbMaster *master, int32_t machine) {
    return &master->classes[machine == master->node->used ? 0 : machine + 1];
}

static uint64_t *set_of(const SbMaster *master, const Columns *columns, int32_t column) {
    return columns->sets + (size_t)column * (size_t)master->words;
}

static void add_job(uint64_t *set, int32_t job, bool adds) {
    set[job / 64] |= (uint64_t)adds << (job % 64);
}

/* A declared name cannot stand in parentheses. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define FOR_EACH_JOB(master, job, bits_of_word)                                                    \
    for (int32_t word = 0; word < (master)->words; word++)                                         \
        for (uint64_t bits = (bits_of_word), job = 0;                                              \
             bits != 0 && (job = 64U * (uint64_t)word + (uint64_t)__builtin_ctzll(bits), true);    \
             bits &= bits - 1)
// NOLINTEND(bugprone-macro-parentheses)

static void cover(SbMaster *master, const uint64_t *set, double weight) {
    FOR_EACH_JOB(master, job, set[word]) {
        master->augmented[job] -= master->penalty * weight * master->size[job];
        master->node->units += 2;
    }
}

static void add_decided_jobs(const SbNode *node, int32_t machine, uint64_t *set) {
    for (const SbDecision *step = node->path; step < node->path + node->depth; step++) {
        add_job(set, step->job, step->runs_there && step->machine == machine);
    }
}

static void list_all_items(SbMaster *master, int32_t machine, double limit) {
    for (int32_t job = 0; job < job_count(master); job++) {
        master->leaf[job] = 1;
    }
    sb_list_items(master->node, machine, limit, master->leaf);
}

/* Takes out of each column the jobs that the node or the limit forbid. */
static void adapt_columns(SbMaster *master, int32_t machine, double limit) {
    SbNode *node = master->node;
    Columns *columns = columns_of(master, machine);
    double size = sb_class_size(node, machine);
    if (columns->capacity == 0) {
        double jobs = size * job_count(master) / node->work->instance->machine_count;
        columns->capacity = (int32_t)(COLUMNS_A_JOB * jobs) + SPARE_COLUMNS;
        columns->sets = SB_ZEROED(node->work, uint64_t, (int64_t)columns->capacity * master->words);
        columns->weight = SB_ZEROED(node->work, double, columns->capacity);
    }
    double *weight_of = master->scratch;
    for (int32_t job = 0; job < job_count(master); job++) {
        weight_of[job] = INFINITY;
    }
    list_all_items(master, machine, limit);
    for (int32_t k = 0; k < node->item_count; k++) {
        weight_of[node->items[k].job] = node->items[k].weight;
    }
    double total = 0;
    for (int32_t k = 0; k < columns->count; k++) {
        total += columns->weight[k];
    }
    for (int32_t k = 0; k < columns->count; k++) {
        uint64_t *set = set_of(master, columns, k);
        double room = (double)node->capacity;
        FOR_EACH_JOB(master, job, set[word]) {
            bool fits = weight_of[job] <= room;
            room -= fits ? weight_of[job] : 0;
            set[word] ^= (uint64_t)!fits << (job % 64);
        }
        add_decided_jobs(node, machine, set);
        cover(master, set, columns->weight[k] *= size / total);
        node->units += 30 + 2.0 * node->depth;
    }
}

/* The knapsack's packing replaces the lightest column once the class is full. */
static void add_column(SbMaster *master, int32_t machine) {
    SbNode *node = master->node;
    Columns *columns = columns_of(master, machine);
    int32_t place = columns->count;
    if (place == columns->capacity) {
        place = columns->newest;
        for (int32_t k = 0, other = place; k < columns->count; k++) {
            other = other == 0 ? columns->count - 1 : other - 1;
            place = columns->weight[other] <= columns->weight[place] && other != columns->newest
                        ? other
                        : place;
        }
    } else {
        columns->weight[columns->count++] = place == 0 ? sb_class_size(node, machine) : 0;
    }
    uint64_t *set = set_of(master, columns, columns->newest = place);
    cover(master, set, -columns->weight[place]);
    memset(set, 0, (size_t)master->words * sizeof *set);
    for (int32_t k = 0; k < node->item_count; k++) {
        add_job(set, node->items[k].job, node->items[k].is_packed);
    }
    add_decided_jobs(node, machine, set);
    cover(master, set, columns->weight[place]);
    node->units += 2.0 * (columns->count + node->item_count + node->depth);
}

/* Returns the one that has weight afterwards. */
static int32_t balance(SbMaster *master, Columns *columns, int32_t a, int32_t b) {
    const uint64_t *own = set_of(master, columns, a);
    const uint64_t *other = set_of(master, columns, b);
    double *augmented = master->augmented;
    double gain = 0;
    double curvature = 0;
    int32_t apart = 0;
    FOR_EACH_JOB(master, job, own[word] ^ other[word]) {
        double sign = (double)(int)(own[word] >> (job % 64) & 1U) * 2 - 1;
        gain += sign * sb_max(augmented[job], 0);
        curvature += master->size[job];
        apart++;
    }
    double shift = apart > 0 ? gain / (master->penalty * curvature) : columns->weight[b];
    shift = sb_max(sb_min(shift, columns->weight[b]), -columns->weight[a]);
    if (shift != 0) {
        columns->weight[a] += shift;
        columns->weight[b] -= shift;
        double change = shift * master->penalty;
        FOR_EACH_JOB(master, job, own[word] ^ other[word]) {
            augmented[job] -=
                ((double)(int)(own[word] >> (job % 64) & 1U) * 2 - 1) * change * master->size[job];
        }
    }
    master->node->units += (shift != 0 ? 2 : 1) * (20 + 4.0 * master->words + 2.0 * apart);
    return columns->weight[a] > 0 ? a : b;
}

static void sweep(SbMaster *master, bool is_first) {
    for (int32_t machine = 0; machine < sb_class_count(master->node); machine++) {
        Columns *columns = columns_of(master, machine);
        int32_t last = columns->newest;
        for (int32_t k = 0; k < columns->count; k++) {
            int32_t next = (int32_t)sb_random_below(&master->random, columns->count);
            if (next != last && columns->weight[next] + columns->weight[last] > 0) {
                int32_t kept = balance(master, columns, next, last);
                last = is_first && columns->weight[last] > 0 && k < PARTNERS_OF_A_NEW_COLUMN ? last
                                                                                             : kept;
            } else {
                last = next;
            }
        }
    }
}

/* In the units of the profits. */
typedef struct Step {
    double total;     /* of the augmented profits */
    double unearned;  /* by the knapsacks; a positive value refutes */
    double predicted; /* that, by the columns at their weights */
    double uncovered; /* the size of the shares of jobs that no column has */
    double distance;  /* the square of the change in the profits, over the penalty */
    bool may_refute;
} Step;

double sb_round_profits(SbMaster *master, double limit) {
    double *profits = master->leaf + 1;
    double largest = 1e-200;
    for (int32_t job = 0; job < job_count(master); job++) {
        largest = sb_max(profits[job], largest);
    }
    double total = 0;
    for (int32_t job = 0; job < job_count(master); job++) {
        total += profits[job] = sb_whole_profit(profits[job] / largest * (1 << SB_PROFIT_BITS));
    }
    master->leaf[0] = limit;
    master->node->units += 10.0 * job_count(master);
    return total;
}

/* A good packing, soon. Returns whether the proof is one. */
static bool pack_quickly(SbMaster *master, int32_t machine, SbKnapsackProof *proof) {
    SbNode *node = master->node;
    const Columns *columns = columns_of(master, machine);
    int32_t items = SPARE_ITEMS;
    for (int32_t word = 0; word < master->words; word++) {
        items += 2 * __builtin_popcountll(set_of(master, columns, columns->newest)[word]);
    }
    bool drops_items = !node->work->instance->identical_machines && columns->count > 0 &&
                       node->item_count > items * 3 / 2;
    if (drops_items) {
        sb_keep_best_items(node, items);
    }
    *proof = sb_knapsack_solve(node, 0, FIRST_CHANGES);
    bool is_proved = !drops_items && proof->most == (double)node->best.profit;
    proof->most = (double)node->best.profit;
    add_column(master, machine);
    return is_proved;
}

/* Returns what the machines earn: by quick packings, or with a slack of 0 or more as proved, to
 * within that of the last ones. */
static double pack_machines(SbMaster *master, double slack, bool *is_proved) {
    SbNode *node = master->node;
    SbKnapsackProof *proof = (SbKnapsackProof *)(master->leaf + 1 + job_count(master));
    double earned = 0;
    for (int32_t machine = 0; machine < sb_class_count(node); machine++, proof++) {
        sb_list_items(node, machine, master->leaf[0], master->leaf + 1);
        if (slack < 0) {
            *is_proved = pack_quickly(master, machine, proof) && *is_proved;
        } else {
            double found = proof->most;
            *proof = sb_knapsack_solve(node, found + slack, SB_MOST_CHANGES);
            if ((double)node->best.profit > found) {
                add_column(master, machine);
            }
        }
        earned += node->capacity < 0 ? -INFINITY : sb_class_size(node, machine) * proof->most;
    }
    return earned;
}

/* A class of many machines gets one column a step, so the profits must move more slowly. */
static double pace_of(const SbNode *node) {
    return sb_min(1, 2.0 * sb_class_count(node) / node->work->instance->machine_count);
}

/* Packs all machines at the augmented profits, and lets the profits follow those. */
static Step price(SbMaster *master, double limit, SbProfits *profits) {
    SbNode *node = master->node;
    double *trial = master->leaf + 1;
    double pace = pace_of(node);
    Step step = {0};
    for (int32_t job = 0; job < job_count(master); job++) {
        trial[job] = node->home[job] == SB_NO_MACHINE ? sb_max(master->augmented[job], 0) : 0;
        double penalty = master->penalty * master->size[job];
        double missing = (master->augmented[job] - profits->of_job[job]) / penalty;
        double change = trial[job] - profits->of_job[job];
        step.total += trial[job];
        step.predicted += trial[job] * missing;
        step.uncovered += master->size[job] * sb_max(missing, 0);
        step.distance += change * change / penalty;
        profits->of_job[job] += pace * change;
        master->augmented[job] += pace * change;
    }
    node->units += 15.0 * job_count(master);
    double total = sb_round_profits(master, limit);
    bool is_proved = true;
    double unearned = total - pack_machines(master, -1, &is_proved);
    if (!is_proved && unearned > 0 && isfinite(unearned) && step.predicted > 0) {
        double slack = floor(unearned / node->work->instance->machine_count / 2);
        unearned = total - pack_machines(master, slack, &is_proved);
    }
    step.unearned =
        isinf(unearned) ? unearned : sb_min(unearned * step.total / (total + 1), step.predicted);
    step.may_refute = unearned > 0 && (is_proved || step.predicted > 0 || isinf(unearned));
    return step;
}

/* The columns nearly cover all jobs, or the profits have settled short of a refutation. A mistake
 * costs only a branching, which is dearest at the root. */
static bool has_stalled(Step step, double steps, bool is_root) {
    double shortfall = -step.unearned;
    return steps >= (is_root ? MOST_ROOT_STEPS : MOST_NODE_STEPS) ||
           step.uncovered <= (is_root ? 0.3 : 1) * sb_min(shortfall, 0.1) ||
           (step.predicted - step.unearned < 0.1 * shortfall &&
            step.distance < (is_root ? 0.003 : 0.01) * shortfall);
}

/* It falls while the knapsacks beat the columns by far more than the step could gain. */
static double next_penalty(const SbMaster *master, Step step) {
    double mean = step.total / job_count(master);
    double error = step.predicted - step.unearned;
    double change = 1 + PENALTY_CHANGE * sqrt(pace_of(master->node));
    bool falls = error > 10 * step.distance + 0.2 * fabs(step.unearned);
    double penalty = master->penalty < LEAST_PENALTY / 10
                         ? PENALTY_OVER_SHORTFALL * fabs(step.unearned) / job_count(master)
                         : master->penalty * (falls ? 1 / change : change);
    return sb_max(sb_min(penalty, mean), LEAST_PENALTY * sb_max(mean, 1));
}

static void set_penalty(SbMaster *master, SbProfits *profits, double penalty) {
    for (int32_t job = 0; job < job_count(master); job++) {
        double own = profits->of_job[job];
        master->augmented[job] = own + (master->augmented[job] - own) * (penalty / master->penalty);
    }
    profits->penalty = master->penalty = penalty;
}

/* Only the ratios of the profits matter, so they are brought back to a mean of 1. */
static void enter_node(SbMaster *master, double limit, SbProfits *profits) {
    SbNode *node = master->node;
    double mean = 1e-100;
    for (int32_t job = 0; job < job_count(master); job++) {
        profits->of_job[job] *= node->home[job] == SB_NO_MACHINE;
        mean += profits->of_job[job] / job_count(master);
    }
    master->penalty = profits->penalty = sb_min(profits->penalty / mean, 1);
    for (int32_t job = 0; job < job_count(master); job++) {
        master->augmented[job] =
            (profits->of_job[job] /= mean) + master->penalty * master->size[job];
    }
    for (int32_t k = 0; k < sb_class_count(node) && !sb_failed(node->work); k++) {
        adapt_columns(master, k, limit);
    }
}

SbMasterOutcome sb_master_solve(SbMaster *master, double limit, SbProfits *profits,
                                SbEffort *effort) {
    SbNode *node = master->node;
    enter_node(master, limit, profits);
    SbMasterOutcome outcome = SB_MASTER_UNFINISHED;
    double pricing = 1e3 * job_count(master); /* a first guess at its units */
    bool goes_on = !sb_failed(node->work) && !effort->is_over;
    while (goes_on && outcome == SB_MASTER_UNFINISHED) {
        for (int k = 0;
             k < FEWEST_SWEEPS || (k < MOST_SWEEPS && node->units < SWEEPS_OVER_PRICING * pricing);
             k++) {
            sweep(master, k == 0);
        }
        double before = node->units;
        Step step = price(master, limit, profits);
        pricing = node->units - before;
        if (step.may_refute && sb_leaf_holds(node, master->leaf)) {
            outcome = SB_MASTER_REFUTED;
        } else if (has_stalled(step, ++profits->steps, node->depth == 0)) {
            outcome = SB_MASTER_STALLED;
        }
        set_penalty(master, profits, next_penalty(master, step));
        goes_on = sb_spend(node->work, effort, node->units) && !sb_failed(node->work);
        node->units = 0;
    }
    return outcome;
}

/* A long job that the machine has by about half. An unused machine is opened only for one whose
 * columns differ, or when little else is in doubt. */
SbDecision sb_master_branching(SbMaster *master, double limit) {
    SbNode *node = master->node;
    int32_t jobs = job_count(master);
    double *share = master->scratch;
    double *heaviest = share + jobs;
    SbDecision choice = {.job = -1};
    double best_score = -1;
    for (int32_t machine = 0; machine < sb_class_count(node); machine++) {
        const Columns *columns = columns_of(master, machine);
        memset(share, 0, 2 * (size_t)jobs * sizeof *share);
        for (int32_t k = 0; k < columns->count; k++) {
            FOR_EACH_JOB(master, job, set_of(master, columns, k)[word]) {
                share[job] += columns->weight[k];
                heaviest[job] = sb_max(heaviest[job], columns->weight[k]);
            }
        }
        list_all_items(master, machine, limit);
        for (const SbItem *item = node->items; item < node->items + node->item_count; item++) {
            int32_t job = item->job;
            double x = sb_min(share[job], 1);
            double doubt = machine == node->used ? 0.15 * x * (1 - sb_min(heaviest[job], 1))
                                                 : sb_min(x, 1 - x);
            double score = sqrt(master->size[job]) * (doubt + 1e-3 * x);
            if (score > best_score) {
                best_score = score;
                choice = (SbDecision){.job = job, .machine = machine};
            }
        }
        node->units += 5.0 * jobs;
    }
    return choice;
}
