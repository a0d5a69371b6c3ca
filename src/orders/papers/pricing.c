/* Column generation for [DW] and [HSSW]. A round looks at every allowed job, machine and interval
 * that is early enough to gain, and gives each job its few best columns.
 *
 * The master's duals jump about, and leave many machines and jobs without any price, which makes
 * slow machines look good. So among the columns that gain, the choice also counts LEANING times
 * their cost at the mean price and at evenly split weights. */
#include <math.h>

#include "orders/papers/master.h"

static const double TOLERANCE = 1e-9;
static const double LEANING = 4;

typedef struct Candidate {
    double score; /* its cost at prices that lean towards the mean */
    int64_t pair;
} Candidate;

typedef struct Pricer {
    SbOrdersMaster *master;
    double *machine_price; /* by capacity row */
    double *job_price;     /* by interval, for the job in hand; 0 between jobs */
    double *mean_price;    /* by interval, over the machines and the rounds */
    Candidate *candidates; /* the best in each interval */
} Pricer;

static void read_machine_prices(Pricer *pricer) {
    const SbOrdersMaster *master = pricer->master;
    int32_t machines = master->model->instance->machine_count;
    for (int32_t k = 0; k < master->intervals->count; k++) {
        pricer->mean_price[k] /= 2;
    }
    for (int32_t machine = 0; machine < machines; machine++) {
        int32_t first = master->first_capacity[machine];
        for (int32_t row = first; row < master->first_capacity[machine + 1]; row++) {
            pricer->machine_price[row] = sb_master_price(master, row, row - first);
            pricer->mean_price[row - first] += pricer->machine_price[row] / (2 * machines);
        }
    }
}

static void set_job_prices(Pricer *pricer, int32_t job, bool to_duals) {
    const SbOrdersMaster *master = pricer->master;
    for (int32_t k = master->last_column[job]; k >= 0; k = master->columns[k].previous) {
        const SbMasterColumn *column = &master->columns[k];
        if (column->job_row >= 0) {
            pricer->job_price[column->part.interval] =
                to_duals ? sb_master_price(master, column->job_row, column->part.interval) : 0;
        }
    }
}

/* Returns the number of intervals that may hold a candidate. */
static int32_t collect_candidates(Pricer *pricer, int32_t job) {
    const SbOrdersMaster *master = pricer->master;
    const SbOrdersModel *model = master->model;
    const SbInstance *instance = model->instance;
    const SbIntervals *intervals = master->intervals;
    double job_dual = sb_lp_dual(master->lp, master->assignment_row[job]) * master->cost_unit;
    double least = 10 * TOLERANCE * master->cost_unit;
    double weight = 0;
    double even_weight = 0;
    for (int64_t k = model->first_link[job]; k < model->first_link[job + 1]; k++) {
        weight += sb_master_share(master, master->member_row[model->link_member[k]],
                                  model->link_order[k]);
        even_weight += model->weight[model->link_order[k]] /
                       (double)sb_order_size(model, model->link_order[k]);
    }
    int32_t count = 0;
    while (count < intervals->count && job_dual - weight * intervals->charge[count] > least) {
        pricer->candidates[count++] = (Candidate){INFINITY, -1};
    }
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        const int32_t *rows = &master->first_capacity[instance->pair_machine[pair]];
        for (int32_t k = sb_first_interval(intervals, instance, pair); k < count; k++) {
            double price = rows[0] + k < rows[1] ? pricer->machine_price[rows[0] + k] : 0;
            double gain = job_dual - weight * intervals->charge[k] -
                          instance->pair_time[pair] * (price + pricer->job_price[k]);
            double score = LEANING * (even_weight * intervals->charge[k] +
                                      instance->pair_time[pair] * pricer->mean_price[k]) -
                           gain;
            if (gain > least && score < pricer->candidates[k].score &&
                gain * sb_master_column_size(master, (SbJobPart){pair, job, k, 0}) > least) {
                pricer->candidates[k] = (Candidate){score, pair};
            }
        }
    }
    return count;
}

/* Adds the best candidates until they could hold the job, and returns how many. */
static int32_t price_job(Pricer *pricer, int32_t job) {
    set_job_prices(pricer, job, true);
    int32_t count = collect_candidates(pricer, job);
    set_job_prices(pricer, job, false);
    int32_t added = 0;
    for (double held = 0; held < 1;) {
        int32_t best = -1;
        for (int32_t k = 0; k < count; k++) {
            if (pricer->candidates[k].pair >= 0 &&
                (best < 0 || pricer->candidates[k].score < pricer->candidates[best].score)) {
                best = k;
            }
        }
        if (best < 0 || sb_must_stop(pricer->master->work)) {
            break;
        }
        SbJobPart part = {pricer->candidates[best].pair, job, best, 0};
        pricer->candidates[best].pair = -1;
        if (sb_add_master_column(pricer->master, part)) {
            held += sb_master_column_size(pricer->master, part);
            added++;
        }
    }
    return added;
}

bool sb_price_orders_master(SbOrdersMaster *master) {
    SbWork *work = master->work;
    const SbInstance *instance = work->instance;
    Pricer pricer = {master, SB_NEW(work, double, master->first_capacity[instance->machine_count]),
                     SB_ZEROED(work, double, master->intervals->count),
                     SB_ZEROED(work, double, master->intervals->count),
                     SB_NEW(work, Candidate, master->intervals->count)};
    SbLpOptions options = {.tolerance = TOLERANCE};
    for (int64_t added = 1;
         added > 0 && !sb_failed(work) && sb_lp_solve(master->lp, options) == SB_LP_OPTIMAL;) {
        read_machine_prices(&pricer);
        added = 0;
        for (int32_t job = 0; job < instance->job_count && !sb_must_stop(work); job++) {
            added += sb_job_counts(master->model, job) ? price_job(&pricer, job) : 0;
        }
    }
    SB_RELEASE(work, pricer.machine_price, pricer.job_price, pricer.mean_price, pricer.candidates);
    return !sb_failed(work);
}
