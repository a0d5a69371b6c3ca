/* The configuration LP of identical machines, by Gilmore and Gomory's column generation: cover all
 * jobs with as few packings as possible. If that takes more packings than there are machines, the
 * duals refute the limit. Jobs of one length share a row. Pricing is at a convex combination of
 * the duals and the best profits so far (Wentges), which damps their swings. */
#include "lp/lp.h"
#include "makespan/bounds/subproblem.h"

/* More rows, or more columns than these, slow each simplex step more than they help. */
enum { MOST_ROWS = 400, COLUMNS_A_ROW = 3, SPARE_COLUMNS = 100, MOST_FIRST_PACKINGS = 200 };
static const double CENTRE_SHARE = 0.7;
static const double LEAST_SAVING = 1e-7;
static const double UNITS_A_STEP_AND_LINE = 45;
static const double STEPS_TO_START = 6;

typedef struct Row {
    double time;
    double demand;
    double dual;
    double usage; /* in the packing at hand */
} Row;

typedef struct Master {
    SbKnapsacks *knapsacks;
    SbLp *lp;
    int32_t *job_row;
    Row rows[MOST_ROWS];
    int32_t row_count;
} Master;

/* Adds the packing at hand, if its value at the duals is above this. */
static void offer_packing(Master *master, double to_beat) {
    SbLpTerm terms[MOST_ROWS];
    int32_t count = 0;
    double value = 0;
    for (int32_t index = 0; index < master->row_count; index++) {
        Row *row = &master->rows[index];
        if (row->usage > 0) {
            terms[count++] = (SbLpTerm){index, row->usage};
            value += row->usage * row->dual;
            row->usage = 0;
        }
    }
    if (value > to_beat) {
        sb_lp_add_column(master->lp, 1, 0, INFINITY, terms, count);
    }
}

static void offer_knapsack(void *context, int32_t machine) {
    (void)machine;
    Master *master = context;
    const SbKnapsack *knapsack = &master->knapsacks->packer.knapsack;
    for (int32_t k = 0; k < knapsack->count; k++) {
        master->rows[master->job_row[knapsack->items[k].job]].usage += knapsack->items[k].is_packed;
    }
    offer_packing(master, 1 + LEAST_SAVING);
}

/* False if there are too many lengths. */
static bool group_jobs(Master *master) {
    const SbPlacement *jobs = master->knapsacks->best->jobs;
    for (int32_t job = 0; job < master->knapsacks->job_count; job++) {
        int32_t index = 0;
        while (index < master->row_count && master->rows[index].time != jobs[job].time) {
            index++;
        }
        if (index == MOST_ROWS) {
            return false;
        }
        master->row_count += index == master->row_count;
        master->job_row[job] = index;
        master->rows[index].time = jobs[job].time;
        master->rows[index].demand++;
    }
    return true;
}

/* The first basis packs each length by itself. The best schedule's machines follow, as far as they
 * fit. */
static void start_master(Master *master) {
    const SbKnapsacks *knapsacks = master->knapsacks;
    for (int32_t index = 0; index < master->row_count; index++) {
        Row *row = &master->rows[index];
        sb_lp_place_row(master->lp, sb_lp_add_row(master->lp, row->demand, INFINITY, NULL, 0),
                        SB_LP_AT_LOW);
        row->usage = row->time * row->demand <= knapsacks->limit
                         ? row->demand
                         : floor(knapsacks->limit / row->time);
        offer_packing(master, -1);
        sb_lp_place_column(master->lp, index, SB_LP_BASIC);
    }
    const SbPlacement *jobs = knapsacks->best->jobs;
    for (int32_t machine = 0;
         machine < knapsacks->packer.copies[0] && machine < MOST_FIRST_PACKINGS; machine++) {
        double load = 0;
        for (int32_t job = 0; job < knapsacks->job_count; job++) {
            if (jobs[job].machine == machine && load + jobs[job].time <= knapsacks->limit) {
                load += jobs[job].time;
                master->rows[master->job_row[job]].usage++;
            }
        }
        offer_packing(master, -1);
        sb_spend(knapsacks->best->work, knapsacks->effort, knapsacks->job_count);
    }
}

/* Drops the idle ones among the older half of the packings, once they slow every step. */
static void drop_idle_columns(Master *master) {
    int32_t columns = sb_lp_column_count(master->lp);
    if (columns < COLUMNS_A_ROW * master->row_count + SPARE_COLUMNS) {
        return;
    }
    SbWork *work = master->knapsacks->best->work;
    bool *drops = SB_ZEROED(work, bool, columns);
    for (int32_t column = 0; drops != NULL && column < columns / 2; column++) {
        drops[column] = sb_lp_reduced_cost(master->lp, column) > LEAST_SAVING;
    }
    sb_lp_drop_columns(master->lp, drops);
    sb_release(work, drops);
}

static bool solve_master(Master *master) {
    SbEffort *effort = master->knapsacks->effort;
    SbLp *lp = master->lp;
    double step_cost = UNITS_A_STEP_AND_LINE * (sb_lp_row_count(lp) + sb_lp_column_count(lp));
    double steps_left = fmin(sb_effort_left(effort) / step_cost, 1e9);
    int64_t before = sb_lp_steps(lp);
    SbLpOutcome outcome = sb_lp_solve(lp, (SbLpOptions){.step_budget = 1 + (int64_t)steps_left});
    for (int32_t index = 0; index < master->row_count; index++) {
        master->rows[index].dual = fmax(0, sb_lp_dual(lp, index));
    }
    double steps = (double)(sb_lp_steps(lp) - before) + STEPS_TO_START;
    return sb_spend(master->knapsacks->best->work, effort, step_cost * steps) &&
           outcome == SB_LP_OPTIMAL;
}

/* Returns whether a packing was added. */
static bool price(Master *master, double centre_share) {
    SbKnapsacks *knapsacks = master->knapsacks;
    double total_dual = sb_lp_objective(master->lp);
    for (int32_t job = 0; job < knapsacks->job_count; job++) {
        knapsacks->trial[job] = centre_share * total_dual * knapsacks->best->profits[job] +
                                (1 - centre_share) * master->rows[master->job_row[job]].dual;
    }
    int32_t before = sb_lp_column_count(master->lp);
    sb_try_profits(knapsacks, offer_knapsack, master);
    return sb_lp_column_count(master->lp) > before;
}

static bool generate_packings(Master *master) {
    SbKnapsacks *knapsacks = master->knapsacks;
    start_master(master);
    memcpy(knapsacks->trial, knapsacks->best->profits,
           (size_t)knapsacks->job_count * sizeof *knapsacks->trial);
    sb_try_profits(knapsacks, offer_knapsack, master);
    while (sb_limit_is_open(knapsacks) && solve_master(master)) {
        if (sb_lp_objective(master->lp) <= knapsacks->packer.copies[0] * (1 + LEAST_SAVING)) {
            return true;
        }
        if (!price(master, CENTRE_SHARE) && !(sb_limit_is_open(knapsacks) && price(master, 0))) {
            return sb_limit_is_open(knapsacks);
        }
        drop_idle_columns(master);
    }
    return false;
}

bool sb_generate_configurations(SbKnapsacks *knapsacks) {
    SbWork *work = knapsacks->best->work;
    Master master = {.knapsacks = knapsacks,
                     .job_row = SB_NEW(work, int32_t, knapsacks->job_count)};
    master.lp = !sb_failed(work) && group_jobs(&master) ? sb_lp_new(work) : NULL;
    bool is_out_of_reach = master.lp != NULL && generate_packings(&master);
    sb_lp_free(master.lp);
    sb_release(work, master.job_row);
    return is_out_of_reach;
}
