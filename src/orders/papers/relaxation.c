/* A list schedule gives the first basis, pricing finds the optimum, and the duals go to the proof.
 * The value is that of the primal solution once its noise is gone, since the theorems compare the
 * rounded schedule with exactly that. */
#include "orders/papers/relaxation.h"

#include <math.h>

#include "orders/heuristics/heuristics.h"

/* A column's value below this is rounding noise. */
static const double NOISE = 1e-9;

/* Gives each of the machine's jobs, in turn, the first interval that has room for all of it. */
static void fit_machine(const SbOrdersModel *model, const SbIntervals *intervals,
                        const SbOrdersPlan *plan, const int32_t *jobs, int32_t count, double *used,
                        SbJobPart *start) {
    const SbInstance *instance = model->instance;
    int32_t last = intervals->count - 1;
    double load = 0;
    for (int32_t k = 0; k < count; k++) {
        int64_t pair = plan->on[jobs[k]].pair;
        double time = instance->pair_time[pair];
        int32_t interval = sb_first_interval(intervals, instance, pair);
        load += time;
        if (intervals->is_preemptive) {
            while (interval < last && used[interval] + time > intervals->length[interval]) {
                interval++;
            }
        } else if (time > 0 && intervals->end[interval] < load) {
            interval = sb_interval_of(intervals, load);
        }
        interval = interval < last ? interval : last;
        used[interval] += time;
        start[jobs[k]] = (SbJobPart){pair, jobs[k], interval, 1};
    }
    for (int32_t k = 0; k < count; k++) {
        used[start[jobs[k]].interval] = 0;
    }
}

/* A feasible solution with one column for each job. */
static SbJobPart *first_solution(SbWork *work, const SbOrdersModel *model,
                                 const SbIntervals *intervals) {
    const SbInstance *instance = model->instance;
    SbJobPart *start = SB_NEW(work, SbJobPart, instance->job_count);
    double *key = SB_NEW(work, double, model->order_count);
    double *used = SB_ZEROED(work, double, intervals->count);
    int32_t *first = SB_NEW(work, int32_t, instance->machine_count + 1);
    int32_t *jobs = SB_NEW(work, int32_t, model->counted_jobs);
    SbOrdersRun run = sb_orders_run(work, model);
    if (sb_pooled_order_ends(work, model, true, key) &&
        sb_offer_list_schedule(&run, (SbListRule){key, NULL, 1, 0})) {
        sb_orders_plan_by_machine(model, &run.best, first, jobs);
        for (int32_t machine = 0; machine < instance->machine_count; machine++) {
            fit_machine(model, intervals, &run.best, jobs + first[machine],
                        first[machine + 1] - first[machine], used, start);
        }
    }
    sb_orders_plan_free(work, &run.trial);
    sb_orders_plan_free(work, &run.best);
    SB_RELEASE(work, key, used, first, jobs);
    return start;
}

/* Appends the job's parts, and returns the left side of its row (8) or (14). */
static double read_job(const SbOrdersMaster *master, int32_t job, SbOrdersRelaxation *solved) {
    size_t first = solved->part_count;
    double sum = 0;
    for (int32_t k = master->last_column[job]; k >= 0; k = master->columns[k].previous) {
        SbJobPart part = master->columns[k].part;
        double value = sb_lp_value(master->lp, master->columns[k].index);
        if (value > NOISE) {
            part.fraction *= value;
            sum += part.fraction;
            solved->parts[solved->part_count++] = part;
        }
    }
    if (!(fabs(sum - 1) < 1e-4)) {
        sb_fail(master->work, SB_FAULT, "the LP solver assigned %g of job '%s'", sum,
                SB_JOB_ID(master->model->instance, job));
    }
    double charge = 0;
    for (size_t k = first; k < solved->part_count; k++) {
        solved->parts[k].fraction /= sum;
        charge += solved->parts[k].fraction * solved->intervals.charge[solved->parts[k].interval];
    }
    return charge;
}

static void read_solution(const SbOrdersMaster *master, SbOrdersRelaxation *solved) {
    SbWork *work = master->work;
    const SbOrdersModel *model = master->model;
    int32_t jobs = model->instance->job_count;
    /* Only basic columns are positive. */
    solved->parts = SB_NEW(work, SbJobPart, sb_lp_row_count(master->lp));
    solved->due = SB_NEW(work, double, jobs);
    double *charge = SB_NEW(work, double, jobs);
    for (int32_t job = 0; job < jobs && !sb_failed(work); job++) {
        charge[job] = sb_job_counts(model, job) ? read_job(master, job, solved) : 0;
    }
    if (!sb_failed(work)) {
        solved->value = sb_orders_cost(model, charge);
        sb_orders_due_dates(model, charge, solved->due);
    }
    sb_release(work, charge);
}

static void certify(const SbOrdersMaster *master, double growth, SbOrdersRelaxation *solved) {
    const SbOrdersModel *model = master->model;
    int32_t machines = model->instance->machine_count;
    double *values = SB_NEW(master->work, double,
                            1 + model->member_count + machines + master->first_capacity[machines]);
    if (values == NULL) {
        return;
    }
    size_t count = 0;
    values[count++] = growth;
    for (int32_t order = 0; sb_has_real_orders(model) && order < model->order_count; order++) {
        for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
            values[count++] = sb_master_share(master, master->member_row[k], order);
        }
    }
    double *priced = values + count;
    count += (size_t)machines;
    for (int32_t machine = 0; machine < machines; machine++) {
        int32_t first = master->first_capacity[machine];
        int32_t rows = master->first_capacity[machine + 1] - first;
        while (rows > 0 && sb_master_price(master, first + rows - 1, rows - 1) == 0) {
            rows--;
        }
        priced[machine] = rows;
        for (int32_t k = 0; k < rows; k++) {
            values[count++] = sb_master_price(master, first + k, k);
        }
    }
    solved->certificate = (SbCertificate){SB_ORDERS_INTERVALS, values, count};
    solved->bound = sb_derive_orders_intervals(master->work, model, values, count);
}

static void *solve_relaxation(SbWork *work, double growth) {
    const SbOrdersModel *model = sb_orders_model(work);
    SbOrdersRelaxation *solved = SB_ZEROED(work, SbOrdersRelaxation, 1);
    if (sb_failed(work) || !sb_make_intervals(work, growth, &solved->intervals) ||
        model->order_count == 0) {
        return solved;
    }
    SbJobPart *start = first_solution(work, model, &solved->intervals);
    SbOrdersMaster master = {.work = work, .model = model, .intervals = &solved->intervals};
    if (!sb_must_stop(work) && sb_open_orders_master(&master, start) &&
        sb_price_orders_master(&master)) {
        read_solution(&master, solved);
        certify(&master, growth, solved);
    }
    sb_close_orders_master(&master);
    sb_release(work, start);
    return solved;
}

const SbOrdersRelaxation *sb_orders_relaxation(SbWork *work, double growth) {
    return sb_shared(work, solve_relaxation, growth);
}
