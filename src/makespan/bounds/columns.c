/* The configuration LP of identical machines, by Gilmore and Gomory's column generation: cover all
 * jobs with as few packings as possible. If that takes more packings than there are machines, the
 * duals refute the limit. Jobs of one length share a row. Pricing is at a convex combination of
 * the duals and the best profits so far (Wentges), which damps their swings. The simplex method's
 * duals take few different values, which keeps these knapsacks easier than those of master.c. */
#include "makespan/bounds/columns.h"

enum { COLUMNS_A_ROW = 3, SPARE_COLUMNS = 100, MOST_FIRST_PACKINGS = 200, CHANGES = 1 << 14 };
static const double CENTRE_SHARE = 0.7;
static const double LEAST_SAVING = 1e-7;
static const double UNITS_A_STEP_AND_LINE = 45;
static const double STEPS_TO_START = 6;

/* Adds the packing at hand, if its value at the duals is above this. */
static void offer_packing(SbCuttingStock *stock, double to_beat) {
    SbLpTerm terms[SB_MOST_LENGTHS];
    int32_t count = 0;
    double value = 0;
    for (int32_t index = 0; index < stock->row_count; index++) {
        SbLength *row = &stock->rows[index];
        if (row->usage > 0) {
            terms[count++] = (SbLpTerm){index, row->usage};
            value += row->usage * row->dual;
            row->usage = 0;
        }
    }
    if (value > to_beat) {
        sb_lp_add_column(stock->lp, 1, 0, INFINITY, terms, count);
    }
}

static void group_jobs(SbCuttingStock *stock, SbWork *work) {
    const SbInstance *instance = work->instance;
    stock->job_row = SB_NEW(work, int32_t, instance->job_count);
    double total = 0;
    for (int32_t job = 0; stock->job_row != NULL && job < instance->job_count; job++) {
        int32_t index = 0;
        while (index < stock->row_count && stock->rows[index].time != instance->pair_time[job]) {
            index++;
        }
        if (index == SB_MOST_LENGTHS) {
            stock->row_count = -1;
            return;
        }
        stock->row_count += index == stock->row_count;
        stock->job_row[job] = index;
        total += stock->rows[index].time = instance->pair_time[job];
        stock->rows[index].demand++;
    }
    for (SbLength *row = stock->rows; row < stock->rows + stock->row_count; row++) {
        row->centre = row->time / total;
    }
}

/* The first basis packs each length by itself. The best schedule's machines follow, as far as they
 * fit. */
static void start_lp(SbCuttingStock *stock, SbNode *root, const SbPlacement *jobs) {
    const SbInstance *instance = root->work->instance;
    sb_lp_free(stock->lp);
    stock->lp = sb_lp_new(root->work);
    for (int32_t index = 0; stock->lp != NULL && index < stock->row_count; index++) {
        SbLength *row = &stock->rows[index];
        sb_lp_place_row(stock->lp, sb_lp_add_row(stock->lp, row->demand, INFINITY, NULL, 0),
                        SB_LP_AT_LOW);
        row->usage =
            row->time * row->demand <= stock->limit ? row->demand : floor(stock->limit / row->time);
        offer_packing(stock, -1);
        sb_lp_place_column(stock->lp, index, SB_LP_BASIC);
    }
    for (int32_t machine = 0;
         stock->lp != NULL && machine < instance->machine_count && machine < MOST_FIRST_PACKINGS;
         machine++) {
        double load = 0;
        for (int32_t job = 0; job < instance->job_count; job++) {
            if (jobs[job].machine == machine && load + jobs[job].time <= stock->limit) {
                load += jobs[job].time;
                stock->rows[stock->job_row[job]].usage++;
            }
        }
        offer_packing(stock, -1);
        root->units += instance->job_count;
    }
}

/* Drops the idle ones among the older half of the packings, once they slow every step. */
static void drop_idle_columns(SbCuttingStock *stock, SbWork *work) {
    int32_t columns = sb_lp_column_count(stock->lp);
    if (columns < COLUMNS_A_ROW * stock->row_count + SPARE_COLUMNS) {
        return;
    }
    bool *drops = SB_ZEROED(work, bool, columns);
    for (int32_t column = 0; drops != NULL && column < columns / 2; column++) {
        drops[column] = sb_lp_reduced_cost(stock->lp, column) > LEAST_SAVING;
    }
    sb_lp_drop_columns(stock->lp, drops);
    sb_release(work, drops);
}

static bool solve_lp(SbCuttingStock *stock, SbNode *root, SbEffort *effort) {
    SbLp *lp = stock->lp;
    double step_cost = UNITS_A_STEP_AND_LINE * (sb_lp_row_count(lp) + sb_lp_column_count(lp));
    double steps_left = fmin(sb_effort_left(effort) / step_cost, 1e9);
    int64_t before = sb_lp_steps(lp);
    SbLpOutcome outcome = sb_lp_solve(lp, (SbLpOptions){.step_budget = 1 + (int64_t)steps_left});
    for (int32_t index = 0; index < stock->row_count; index++) {
        stock->rows[index].dual = fmax(0, sb_lp_dual(lp, index));
    }
    double steps = (double)(sb_lp_steps(lp) - before) + STEPS_TO_START;
    sb_spend(root->work, effort, step_cost * steps + root->units);
    root->units = 0;
    return !effort->is_over && outcome == SB_LP_OPTIMAL;
}

/* Leaves a leaf in the master, and returns the share of its profits that no machine earns. */
static double price(SbCuttingStock *stock, SbMaster *master, double centre_share) {
    SbNode *root = master->node;
    int32_t jobs = root->work->instance->job_count;
    double *trial = master->leaf + 1;
    double total_dual = sb_max(sb_lp_objective(stock->lp), 1);
    for (int32_t job = 0; job < jobs; job++) {
        const SbLength *row = &stock->rows[stock->job_row[job]];
        trial[job] = centre_share * total_dual * row->centre + (1 - centre_share) * row->dual;
    }
    double total = sb_round_profits(master, stock->limit);
    sb_list_items(root, 0, stock->limit, trial);
    SbKnapsackProof *proof = (SbKnapsackProof *)(trial + jobs);
    *proof = sb_knapsack_solve(root, 0, CHANGES);
    for (const SbItem *item = root->items; item < root->items + root->item_count; item++) {
        stock->rows[stock->job_row[item->job]].usage += item->is_packed;
    }
    offer_packing(stock, 1 + LEAST_SAVING);
    double value = 1 - sb_class_size(root, 0) * proof->most / total;
    for (int32_t job = 0; value > stock->value && job < jobs; job++) {
        stock->rows[stock->job_row[job]].centre = trial[job] / total;
    }
    stock->value = sb_max(value, stock->value);
    return value;
}

static SbMasterOutcome generate_packings(SbCuttingStock *stock, SbMaster *master,
                                         SbEffort *effort) {
    SbNode *root = master->node;
    for (double share = 1; !sb_failed(root->work);) {
        int32_t columns = sb_lp_column_count(stock->lp);
        if (price(stock, master, share) > 0 && sb_leaf_holds(root, master->leaf)) {
            return SB_MASTER_REFUTED;
        }
        if (share < 1 && sb_lp_column_count(stock->lp) == columns) {
            if (share == 0) {
                return SB_MASTER_STALLED;
            }
            share = 0;
            continue;
        }
        drop_idle_columns(stock, root->work);
        if (!solve_lp(stock, root, effort)) {
            break;
        }
        if (sb_lp_objective(stock->lp) <= sb_class_size(root, 0) * (1 + LEAST_SAVING)) {
            return SB_MASTER_STALLED;
        }
        share = CENTRE_SHARE;
    }
    return SB_MASTER_UNFINISHED;
}

SbMasterOutcome sb_cutting_stock_solve(SbCuttingStock *stock, SbMaster *master, double limit,
                                       const SbPlacement *jobs, SbEffort *effort) {
    SbWork *work = master->node->work;
    if (stock->job_row == NULL) {
        group_jobs(stock, work);
    }
    if (stock->row_count <= 0 || (stock->feasible > 0 && limit >= stock->feasible)) {
        return SB_MASTER_STALLED;
    }
    bool keeps_packings = stock->lp != NULL && limit >= stock->limit;
    stock->value = limit == stock->limit ? stock->value : -INFINITY;
    stock->limit = limit;
    if (!keeps_packings) {
        start_lp(stock, master->node, jobs);
    }
    SbMasterOutcome outcome = generate_packings(stock, master, effort);
    stock->feasible = outcome == SB_MASTER_STALLED ? limit : stock->feasible;
    if (sb_failed(work)) {
        sb_lp_free(stock->lp);
        stock->lp = NULL;
    }
    return outcome;
}
