#include "makespan/bounds/tree.h"

#include "verify/tree.h"

/* Two more kinds of record, each with a count of values. An open node has its first profits. Once
 * it is explored it becomes a link, whose first value says where its subtree stands. */
enum { OPEN = -2, LINK = -3 };
/* With more, the effort buys too few steps, and the columns take too much memory. */
enum { MOST_JOBS = 10000, MOST_JOBS_IF_IDENTICAL = 500, MOST_PAIRS = 1000000 };
enum { LEAST_JOBS_FOR_CUTTING_STOCK = 100 };
/* A tree is given up when it is nearly as large as a certificate may be. */
enum { MOST_VALUES = SB_TREE_MOST_VALUES / 10 * 9 };

/* Shares of the gap, for the limit. A near one is easy, and its profits prepare the next. On
 * identical machines the schedule is often optimal, and a near limit is no easier. */
static const double FIRST_SHARE = 0.125;
static const double NEARLY_ALL = 0.6;
static const double ROOM_TO_BISECT = 0.25;
static const double RETREAT = 3;
static const double PATIENCE_A_PAIR = 2e4;
static const double LEAST_SIZE = 0.1;
/* Gives a size to the jobs of a machine that the LP leaves free of charge. */
static const double EXTRA_PRICE = 1e-3;

static size_t profits_size(const SbLimitTree *tree) {
    return sizeof(SbProfits) + (size_t)tree->node.work->instance->job_count * sizeof(double);
}

static const double *records_of(const SbLimitTree *tree) {
    return (const double *)tree->text.bytes;
}

static void write_record(SbWork *work, SbMessage *text, int32_t kind, const void *values,
                         size_t size) {
    size_t count = size / sizeof(double);
    sb_message_write(work, text, (double[]){kind, (double)count}, SB_RECORD_HEAD * sizeof(double));
    sb_message_write(work, text, values, size);
}

/* ---- A task's share ---- */

typedef struct Explorer {
    SbLimitTree *tree;
    SbMaster *master;
    SbBest *own;
    SbEffort *effort;
    SbMessage *message;
    SbMessage text; /* of the subtree at hand */
    int32_t left_open;
    bool has_stalled;
    int64_t room;  /* for values */
    int32_t skips; /* open nodes until the next of this share */
    int shares;
} Explorer;

/* Before a subtree's records. */
typedef struct Graft {
    size_t at;
    size_t size;
    int32_t left_open;
    int32_t has_stalled;
    double spent;
} Graft;

/* If all jobs have their machines. */
static void offer_schedule(const SbNode *node, SbBest *own) {
    const SbInstance *instance = node->work->instance;
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (node->home[job] == SB_NO_MACHINE) {
            return;
        }
    }
    SbPlacement *jobs = SB_NEW(node->work, SbPlacement, instance->job_count);
    for (int32_t job = 0; jobs != NULL && job < instance->job_count; job++) {
        jobs[job] = (SbPlacement){node->home[job], sb_time_on(instance, job, node->home[job])};
    }
    sb_offer_assignment(own, jobs);
}

static bool goes_on(const Explorer *explorer) {
    return sb_best_goes_on(explorer->own, explorer->effort) &&
           (int64_t)(explorer->text.size / sizeof(double)) < explorer->room;
}

/* Returns whether the node has ended as a leaf. If not, `choice` may get a branching. */
static bool solve_node(Explorer *explorer, SbProfits *profits, SbDecision *choice) {
    SbMaster *master = explorer->master;
    const SbNode *node = master->node;
    SbBest *own = explorer->own;
    double limit = sb_min(explorer->tree->limit, sb_limit_towards(own, own->incumbent.cost, 1));
    const SbInstance *instance = node->work->instance;
    SbMasterOutcome outcome = SB_MASTER_STALLED;
    bool is_identical = instance->identical_machines;
    if (node->depth == 0 && is_identical && instance->job_count > LEAST_JOBS_FOR_CUTTING_STOCK) {
        outcome = sb_cutting_stock_solve(&explorer->tree->stock, master, limit, own->jobs,
                                         explorer->effort);
        explorer->has_stalled |= outcome == SB_MASTER_STALLED;
    }
    if (outcome != SB_MASTER_STALLED ||
        (is_identical && instance->job_count > MOST_JOBS_IF_IDENTICAL)) {
        return outcome == SB_MASTER_REFUTED;
    }
    outcome = sb_master_solve(master, limit, profits, explorer->effort);
    explorer->has_stalled |= outcome == SB_MASTER_STALLED;
    if (outcome == SB_MASTER_STALLED && node->depth < SB_MOST_DECISIONS) {
        *choice = sb_master_branching(master, limit);
        offer_schedule(node, own);
    }
    return outcome == SB_MASTER_REFUTED;
}

static void explore(Explorer *explorer, const SbProfits *start) {
    SbLimitTree *tree = explorer->tree;
    SbNode *node = &tree->node;
    SbWork *work = node->work;
    SbProfits *profits = sb_allocate(work, 1, profits_size(tree));
    if (profits == NULL) {
        return;
    }
    bool is_new_root = node->depth == 0 && start->steps == 0;
    memcpy(profits, is_new_root ? tree->root : start, profits_size(tree));
    SbDecision choice = {.job = -1};
    if (goes_on(explorer) && solve_node(explorer, profits, &choice)) {
        write_record(work, &explorer->text, SB_LEAF, explorer->master->leaf,
                     sb_leaf_size(node) * sizeof(double));
        profits->steps = 0;
        if (node->depth == 0) {
            memcpy(tree->root, profits, profits_size(tree));
        }
    } else if (choice.job < 0) {
        write_record(work, &explorer->text, OPEN, profits, profits_size(tree));
        explorer->left_open++;
    } else {
        const double head[SB_RECORD_HEAD] = {choice.job, choice.machine};
        sb_message_write(work, &explorer->text, head, sizeof head);
        profits->steps = 0;
        for (int side = 0; side < 2; side++) {
            sb_decide(node, choice.job, choice.machine, side == 0);
            explore(explorer, profits);
            sb_undo_decision(node);
        }
    }
    sb_release(work, profits);
}

static void take_open_node(Explorer *explorer, const double *record) {
    SbWork *work = explorer->own->work;
    double before = explorer->effort->spent;
    explorer->left_open = 0;
    explore(explorer, (const SbProfits *)(record + SB_RECORD_HEAD));
    Graft graft = {(size_t)(record - records_of(explorer->tree)), explorer->text.size,
                   explorer->left_open, explorer->has_stalled, explorer->effort->spent - before};
    sb_message_write(work, explorer->message, &graft, sizeof graft);
    sb_message_write(work, explorer->message, explorer->text.bytes, graft.size);
    explorer->room -= (int64_t)(graft.size / sizeof(double));
    explorer->text.size = 0;
}

/* Returns the end of the subtree's records. */
static const double *find_open_nodes(Explorer *explorer, const double *record) {
    const double *next = record + SB_RECORD_HEAD;
    if (record[0] == LINK) {
        find_open_nodes(explorer, records_of(explorer->tree) + (size_t)*next);
    } else if (record[0] == OPEN && explorer->skips-- == 0 && goes_on(explorer)) {
        explorer->skips = explorer->shares - 1;
        take_open_node(explorer, record);
    }
    for (int side = 0; side < 2 && record[0] >= 0; side++) {
        sb_decide(&explorer->tree->node, (int32_t)record[0], (int32_t)record[1], side == 0);
        next = find_open_nodes(explorer, next);
        sb_undo_decision(&explorer->tree->node);
    }
    return record[0] >= 0 ? next : next + (size_t)record[1];
}

void sb_limit_tree_grow(SbLimitTree *tree, int share, int shares, SbBest *own, SbEffort *effort,
                        SbMessage *message) {
    if (share >= tree->open_count) {
        return;
    }
    SbMaster passing = share > 0 ? sb_master_open(&tree->node, tree->master.size) : (SbMaster){0};
    Explorer explorer = {
        .tree = tree,
        .master = share > 0 ? &passing : &tree->master,
        .own = own,
        .effort = effort,
        .message = message,
        .room =
            ((int64_t)SB_TREE_MOST_VALUES - (int64_t)(tree->text.size / sizeof(double))) / shares,
        .skips = share,
        .shares = shares};
    tree->node.units = 0;
    find_open_nodes(&explorer, records_of(tree));
    sb_release(own->work, explorer.text.bytes);
    if (share > 0) {
        sb_master_close(&passing);
    }
}

/* ---- Between rounds ---- */

void sb_limit_tree_merge(SbLimitTree *tree, SbMessage *message) {
    SbWork *work = tree->node.work;
    for (const Graft *graft; (graft = sb_message_read(message, sizeof *graft)) != NULL;) {
        size_t end = tree->text.size / sizeof(double);
        sb_message_write(work, &tree->text, sb_message_read(message, graft->size), graft->size);
        if (sb_failed(work)) {
            return;
        }
        double *record = (double *)tree->text.bytes + graft->at;
        record[0] = LINK;
        record[SB_RECORD_HEAD] = (double)end;
        tree->open_count += graft->left_open - 1;
        tree->has_stalled |= graft->has_stalled != 0;
        tree->spent += graft->spent;
    }
}

/* Copies a subtree without its links, and finds the least limit of its leaves. */
static const double *copy_subtree(SbLimitTree *tree, const double *record, SbMessage *copy,
                                  double *limit) {
    const double *next = record + SB_RECORD_HEAD;
    const double *end = record[0] >= 0 ? next : next + (size_t)record[1];
    if (record[0] == LINK) {
        copy_subtree(tree, records_of(tree) + (size_t)*next, copy, limit);
        return end;
    }
    *limit = record[0] == SB_LEAF ? sb_min(*next, *limit) : *limit;
    sb_message_write(tree->node.work, copy, record, (size_t)(end - record) * sizeof *record);
    for (int side = 0; side < 2 && record[0] >= 0; side++) {
        end = copy_subtree(tree, end, copy, limit);
    }
    return end;
}

/* Then bisection at the root raises the bound more cheaply than branching. */
static bool root_lp_has_room(const SbLimitTree *tree, const SbBest *best) {
    double room = tree->feasible - best->incumbent.bound;
    return tree->feasible < best->incumbent.cost &&
           room > ROOM_TO_BISECT * (best->incumbent.cost - best->incumbent.bound);
}

/* A limit gets as much effort as all before it, so little is lost to those that are too high. */
static void plant(SbLimitTree *tree, const SbBest *best) {
    if (root_lp_has_room(tree, best)) {
        tree->rise = (tree->feasible - best->incumbent.bound) / 2;
    }
    double share = tree->rise / (best->incumbent.cost - best->incumbent.bound);
    tree->limit = sb_limit_towards(best, best->incumbent.cost, share > NEARLY_ALL ? 1 : share);
    tree->earlier += tree->spent;
    tree->spent = 0;
    tree->has_stalled = false;
    tree->text.size = 0;
    write_record(best->work, &tree->text, OPEN, tree->root, profits_size(tree));
    tree->open_count = !sb_failed(best->work);
}

static void offer_tree(SbLimitTree *tree, SbBest *best) {
    SbMessage copy = {0};
    double limit = INFINITY;
    copy_subtree(tree, records_of(tree), &copy, &limit);
    SbCertificate certificate = {SB_MAKESPAN_TREE_PROOF, (const double *)copy.bytes,
                                 copy.size / sizeof(double)};
    if (!sb_failed(best->work) && certificate.count <= SB_TREE_MOST_VALUES) {
        sb_offer_makespan_bound(best, sb_bound_beyond(best->work->instance, limit), certificate);
    }
    sb_release(best->work, copy.bytes);
}

bool sb_limit_tree_review(SbLimitTree *tree, SbBest *best) {
    if (tree->text.size == 0) {
        return false;
    }
    tree->feasible = tree->has_stalled ? sb_min(tree->limit, tree->feasible) : tree->feasible;
    /* Leaves hold for lower limits too, so a tree outlasts a better schedule. */
    tree->limit = sb_min(tree->limit, sb_limit_towards(best, best->incumbent.cost, 1));
    double patience = tree->earlier + PATIENCE_A_PAIR * (double)sb_pair_count(best->work->instance);
    bool can_retreat = tree->has_stalled && tree->limit > best->incumbent.bound;
    if (tree->open_count == 0) {
        offer_tree(tree, best);
        tree->rise *= tree->spent <= tree->earlier / 2 ? 2 : 1;
    } else if (tree->text.size / sizeof(double) >= MOST_VALUES ||
               (can_retreat && (tree->spent > patience || root_lp_has_room(tree, best)))) {
        tree->rise = (tree->limit - best->incumbent.bound) / RETREAT;
    } else if (tree->limit >= best->incumbent.bound) {
        return false;
    }
    plant(tree, best);
    return true;
}

void sb_limit_tree_open(SbLimitTree *tree, const SbBest *best) {
    SbWork *work = best->work;
    const SbInstance *instance = work->instance;
    if ((instance->job_count > MOST_JOBS && !instance->identical_machines) ||
        sb_pair_count(instance) > MOST_PAIRS) {
        return;
    }
    tree->node = sb_root_node(work);
    double *sizes = SB_NEW(work, double, instance->job_count);
    double mean = 1e-200;
    tree->master = sb_master_open(&tree->node, sizes);
    tree->root = sb_allocate_zeroed(work, 1, profits_size(tree));
    /* The first profits are the jobs' least costs at the LP's prices. */
    for (int32_t job = 0; !sb_failed(work) && job < instance->job_count; job++) {
        double least = INFINITY;
        for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
            double time = instance->pair_time[k];
            double price =
                best->prices[instance->pair_machine[k]] + EXTRA_PRICE / instance->machine_count;
            least = time <= best->incumbent.cost ? sb_min(time * price, least) : least;
        }
        tree->root->of_job[job] = least;
        mean += least / instance->job_count;
    }
    for (int32_t job = 0; !sb_failed(work) && job < instance->job_count; job++) {
        sizes[job] = LEAST_SIZE + (1 - LEAST_SIZE) * tree->root->of_job[job] / mean;
        tree->root->penalty = 1e-9 * mean; /* as good as none: the first step sets it */
    }
    if (!sb_failed(work)) {
        tree->feasible = INFINITY;
        tree->rise = (best->incumbent.cost - best->incumbent.bound) *
                     (instance->identical_machines ? 1 : FIRST_SHARE);
        plant(tree, best);
    }
}
