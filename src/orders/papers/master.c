#include "orders/papers/master.h"

#include <math.h>

enum { MAX_CAPACITY_ROWS = 5000000 };

/* No coefficient of a row (8) or (14) is larger. */
static const double LARGEST_COEFFICIENT = 1e3;

/* What a row of time in this interval is divided by. */
static double time_unit(const SbIntervals *intervals, int32_t interval) {
    return intervals->is_preemptive ? intervals->length[interval] : intervals->end[interval];
}

static bool count_capacity_rows(SbOrdersMaster *master) {
    SbWork *work = master->work;
    const SbInstance *instance = work->instance;
    const SbIntervals *intervals = master->intervals;
    double *load = SB_ZEROED(work, double, instance->machine_count);
    if (load == NULL) {
        return false;
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        for (int64_t pair = instance->first_pair[job];
             sb_job_counts(master->model, job) && pair < instance->first_pair[job + 1]; pair++) {
            load[instance->pair_machine[pair]] += instance->pair_time[pair];
        }
    }
    int32_t rows = 0;
    for (int32_t machine = 0; machine < instance->machine_count && rows <= MAX_CAPACITY_ROWS;
         machine++) {
        int32_t count = load[machine] > 0;
        while (count > 0 && count < intervals->count &&
               time_unit(intervals, count) < load[machine]) {
            count++;
        }
        rows += count;
        master->first_capacity[machine + 1] = rows;
    }
    sb_release(work, load);
    return rows <= MAX_CAPACITY_ROWS ||
           sb_fail(work, SB_BAD_PARAMETER,
                   "the intervals are too fine: %d of them on %d machines would need more than %d "
                   "rows, so choose a larger %s",
                   intervals->count, instance->machine_count, MAX_CAPACITY_ROWS,
                   intervals->is_preemptive ? "epsilon" : "alpha");
}

static void add_capacity_rows(SbOrdersMaster *master, int32_t machine) {
    const SbIntervals *intervals = master->intervals;
    int32_t count = master->first_capacity[machine + 1] - master->first_capacity[machine];
    for (int32_t k = 0; k < count; k++) {
        double unit = time_unit(intervals, k);
        bool carries = !intervals->is_preemptive && k + 1 < count;
        int32_t row = sb_lp_add_row(master->lp, -INFINITY, intervals->length[k] / unit, NULL, 0);
        if (k > 0 && !intervals->is_preemptive) {
            SbLpTerm terms[] = {{row - 1, 1}, {row, -time_unit(intervals, k - 1) / unit}};
            int32_t carry = sb_lp_add_column(master->lp, 0, 0, INFINITY, terms, 2);
            sb_lp_place_column(master->lp, carry, SB_LP_BASIC);
        }
        if (carries) {
            sb_lp_place_row(master->lp, row, SB_LP_AT_HIGH);
        }
    }
}

/* Adds C_L and its rows. The row of the job that starts out last is the tight one. */
static void add_order(SbOrdersMaster *master, int32_t order, const SbJobPart *start) {
    const SbOrdersModel *model = master->model;
    double size = master->order_size[order];
    int32_t count = 0;
    bool has_tight_row = false;
    for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
        int32_t job = model->member_job[k];
        int32_t row = -1;
        if (sb_order_size(model, order) == 1) {
            master->own_weight[job] += model->weight[order];
        } else {
            row = sb_lp_add_row(master->lp, -INFINITY, 0, NULL, 0);
            master->terms[count++] = (SbLpTerm){row, -1};
            if (!has_tight_row && master->intervals->charge[start[job].interval] == size) {
                sb_lp_place_row(master->lp, row, SB_LP_AT_HIGH);
                has_tight_row = true;
            }
        }
        master->member_row[k] = row;
    }
    if (count > 0) {
        int32_t column =
            sb_lp_add_column(master->lp, model->weight[order] * size / master->cost_unit, 0,
                             INFINITY, master->terms, count);
        sb_lp_place_column(master->lp, column, SB_LP_BASIC);
    }
}

static void measure_orders(SbOrdersMaster *master, const SbJobPart *start) {
    const SbOrdersModel *model = master->model;
    double cost = 0;
    for (int32_t order = 0; order < model->order_count; order++) {
        double size = 0;
        for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
            size = fmax(size, master->intervals->charge[start[model->member_job[k]].interval]);
        }
        master->order_size[order] = size;
        cost += model->weight[order] * size;
    }
    master->cost_unit = cost / model->counted_jobs;
}

bool sb_open_orders_master(SbOrdersMaster *master, const SbJobPart *start) {
    SbWork *work = master->work;
    const SbOrdersModel *model = master->model;
    const SbInstance *instance = work->instance;
    int32_t jobs = instance->job_count;
    master->assignment_row = SB_NEW(work, int32_t, jobs);
    master->own_weight = SB_ZEROED(work, double, jobs);
    master->order_size = SB_NEW(work, double, model->order_count);
    master->member_row = SB_NEW(work, int32_t, model->member_count);
    master->first_capacity = SB_ZEROED(work, int32_t, instance->machine_count + 1);
    master->last_column = SB_NEW(work, int32_t, jobs);
    master->terms = SB_NEW(work, SbLpTerm, model->member_count + instance->machine_count + 3);
    if (sb_failed(work) || !count_capacity_rows(master)) {
        return false;
    }
    measure_orders(master, start);
    master->lp = sb_lp_new(work);
    for (int32_t machine = 0; machine < instance->machine_count && !sb_must_stop(work); machine++) {
        add_capacity_rows(master, machine);
    }
    for (int32_t order = 0; order < model->order_count && !sb_must_stop(work); order++) {
        add_order(master, order, start);
    }
    for (int32_t job = 0; job < jobs && !sb_must_stop(work); job++) {
        master->last_column[job] = -1;
        if (sb_job_counts(model, job)) {
            master->assignment_row[job] = sb_lp_add_row(master->lp, 1, 1, NULL, 0);
            sb_lp_place_row(master->lp, master->assignment_row[job], SB_LP_AT_LOW);
            if (sb_add_master_column(master, start[job])) {
                sb_lp_place_column(master->lp, sb_lp_column_count(master->lp) - 1, SB_LP_BASIC);
            }
        }
    }
    return !sb_failed(work);
}

void sb_close_orders_master(SbOrdersMaster *master) {
    sb_lp_free(master->lp);
    SB_RELEASE(master->work, master->assignment_row, master->own_weight, master->order_size,
               master->member_row, master->first_capacity, master->columns, master->last_column,
               master->terms);
}

double sb_master_column_size(const SbOrdersMaster *master, SbJobPart part) {
    const SbOrdersModel *model = master->model;
    double time = model->instance->pair_time[part.pair];
    double room = time_unit(master->intervals, part.interval);
    double size = time > room ? room / time : 1;
    for (int64_t k = model->first_link[part.job]; k < model->first_link[part.job + 1]; k++) {
        size = fmin(size, LARGEST_COEFFICIENT * master->order_size[model->link_order[k]] /
                              master->intervals->charge[part.interval]);
    }
    return size;
}

/* The share of the interval that a value of 1 in the column takes. */
static double time_taken(const SbOrdersMaster *master, SbJobPart part) {
    return part.fraction * master->model->instance->pair_time[part.pair] /
           time_unit(master->intervals, part.interval);
}

/* Row (7) follows from (5) while all the job's columns in the interval fit in it whole, and from
 * (6) while there is one. So it comes in satisfied, with the first column that ends this. Returns
 * the row, -1 if it is not needed yet, or -2 if the master has the column. */
static int32_t job_row_for(SbOrdersMaster *master, SbJobPart part) {
    const double *time = master->model->instance->pair_time;
    double longest = time[part.pair];
    int32_t row = -1;
    int32_t count = 0;
    for (int32_t k = master->last_column[part.job]; k >= 0; k = master->columns[k].previous) {
        const SbMasterColumn *other = &master->columns[k];
        if (other->part.interval == part.interval) {
            if (other->part.pair == part.pair) {
                return -2;
            }
            row = other->job_row;
            longest = fmax(longest, time[other->part.pair]);
            master->terms[count++] = (SbLpTerm){other->index, time_taken(master, other->part)};
        }
    }
    if (row >= 0 || count == 0 || !master->intervals->is_preemptive ||
        longest <= master->intervals->length[part.interval]) {
        return row;
    }
    row = sb_lp_add_row(master->lp, -INFINITY, 1, master->terms, count);
    for (int32_t k = master->last_column[part.job]; k >= 0; k = master->columns[k].previous) {
        if (master->columns[k].part.interval == part.interval) {
            master->columns[k].job_row = row;
        }
    }
    return row;
}

static bool make_room(SbOrdersMaster *master) {
    if (master->column_count == master->column_capacity) {
        int32_t capacity = master->column_capacity + master->column_capacity / 2 + 64;
        SbMasterColumn *grown =
            sb_resize(master->work, master->columns, (size_t)capacity, sizeof *grown);
        if (grown == NULL) {
            return false;
        }
        master->columns = grown;
        master->column_capacity = capacity;
    }
    return true;
}

bool sb_add_master_column(SbOrdersMaster *master, SbJobPart part) {
    const SbOrdersModel *model = master->model;
    int32_t job_row = job_row_for(master, part);
    if (job_row == -2 || !make_room(master)) {
        return false;
    }
    part.fraction = sb_master_column_size(master, part);
    double charge = part.fraction * master->intervals->charge[part.interval];
    const int32_t *rows = &master->first_capacity[model->instance->pair_machine[part.pair]];
    int32_t count = 0;
    master->terms[count++] = (SbLpTerm){master->assignment_row[part.job], part.fraction};
    if (rows[0] + part.interval < rows[1]) {
        master->terms[count++] = (SbLpTerm){rows[0] + part.interval, time_taken(master, part)};
    }
    if (job_row >= 0) {
        master->terms[count++] = (SbLpTerm){job_row, time_taken(master, part)};
    }
    for (int64_t k = model->first_link[part.job]; k < model->first_link[part.job + 1]; k++) {
        if (master->member_row[model->link_member[k]] >= 0) {
            master->terms[count++] = (SbLpTerm){master->member_row[model->link_member[k]],
                                                charge / master->order_size[model->link_order[k]]};
        }
    }
    double cost = master->own_weight[part.job] * charge / master->cost_unit;
    int32_t index = sb_lp_add_column(master->lp, cost, 0, INFINITY, master->terms, count);
    master->columns[master->column_count] =
        (SbMasterColumn){part, index, job_row, master->last_column[part.job]};
    master->last_column[part.job] = master->column_count++;
    return !sb_failed(master->work);
}

double sb_master_price(const SbOrdersMaster *master, int32_t row, int32_t interval) {
    double dual = fmax(0, -sb_lp_dual(master->lp, row));
    return dual * master->cost_unit / time_unit(master->intervals, interval);
}

double sb_master_share(const SbOrdersMaster *master, int32_t row, int32_t order) {
    if (row < 0) {
        return master->model->weight[order];
    }
    return fmax(0, -sb_lp_dual(master->lp, row)) * master->cost_unit / master->order_size[order];
}
