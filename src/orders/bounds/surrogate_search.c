/* Finds the multipliers and shares of verify/orders/pooled.c, by multiplicative steps that shrink.
 * A machine's multiplier rises while it has more than its part of the work, and a shared job goes
 * to the order that delays the most weight. */
#include <string.h>

#include "orders/bounds/bounds.h"

static const double FIRST_RATE = 0.5;

/* Multiplies by about 1 + rate for a ratio far above 1, and divides by it for one far below. */
static double nudged(double value, double ratio, double rate) {
    return fmax(SB_SMALLEST_VALUE, sb_scaled_by(value, rate * (ratio - 1) / (ratio + 1)));
}

static void move_values(const SbOrdersModel *model, const double *delayed, double rate,
                        double *load, double *values) {
    const SbInstance *instance = model->instance;
    double *shares = values + model->class_count;
    double speed = 0;
    double weighted_load = 0;
    memset(load, 0, (size_t)model->class_count * sizeof *load);
    for (int32_t job = 0; job < instance->job_count; job++) {
        int64_t first = model->first_link[job];
        int64_t last = model->first_link[job + 1];
        double most = 0;
        for (int64_t k = first; k < last; k++) {
            most = fmax(most, delayed[model->link_order[k]]);
        }
        for (int64_t k = first; last - first > 1 && k < last; k++) {
            double *share = &shares[model->link_member[k]];
            *share = nudged(*share, delayed[model->link_order[k]] / most, 4 * rate);
        }
        int64_t pair = sb_lightest_pair(instance, values, job);
        load[instance->pair_machine[pair]] += most * instance->pair_time[pair];
    }
    for (int32_t machine = 0; machine < model->class_count; machine++) {
        speed += values[machine];
        weighted_load += values[machine] * load[machine];
    }
    for (int32_t machine = 0; weighted_load > 0 && machine < model->class_count; machine++) {
        values[machine] = nudged(values[machine], load[machine] * speed / weighted_load, rate);
    }
}

void sb_search_orders_surrogate(SbOrdersRun *run, int steps, SbEffort *effort, double *kept) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    size_t size = sb_orders_pooled_size(model);
    double *values = SB_NEW(work, double, size);
    double *delayed = SB_NEW(work, double, model->order_count);
    double *load = SB_NEW(work, double, model->class_count);
    for (size_t k = 0; values != NULL && k < size; k++) {
        values[k] = 1;
    }
    double best = -1;
    for (int left = steps; left > 0 && !sb_incumbent_is_final(&run->incumbent); left--) {
        double bound = sb_orders_pooled_bound(work, model, values, delayed);
        sb_incumbent_offer_bound(
            &run->incumbent, bound,
            (SbCertificate){SB_ORDERS_KIND(model, SB_ORDERS_POOLED), values, size});
        if (kept != NULL && bound > best) {
            best = bound;
            memcpy(kept, values, size * sizeof *kept);
        }
        if (!sb_spend(work, effort, sb_orders_pass_units(model) / 2) || sb_failed(work) ||
            left == 1) {
            break;
        }
        double remaining = (double)left / steps;
        move_values(model, delayed, FIRST_RATE * remaining * remaining * remaining, load, values);
    }
    SB_RELEASE(work, values, delayed, load);
}

bool sb_balance_machines(SbWork *work, const SbOrdersModel *model, double *speeds) {
    const SbInstance *instance = model->instance;
    size_t classes = (size_t)model->class_count;
    double *trial = SB_NEW(work, double, 2 * classes);
    double *load = trial + classes;
    for (size_t k = 0; k < classes && trial != NULL; k++) {
        speeds[k] = trial[k] = 1;
    }
    double best = 0;
    int steps = classes > 1 ? (int)fmin(100, 1 + 1e7 / (double)model->counted_pairs) : 0;
    for (int step = 0; step < steps && trial != NULL; step++) {
        memset(load, 0, classes * sizeof *load);
        double mean = 0;
        for (int32_t job = 0; job < instance->job_count; job++) {
            int64_t pair = sb_lightest_pair(instance, trial, job);
            double time = sb_job_counts(model, job) ? instance->pair_time[pair] : 0;
            load[instance->pair_machine[pair]] += time;
            mean += time * trial[instance->pair_machine[pair]];
        }
        mean /= sb_pooled_speed(model, trial);
        if (mean > best) {
            best = mean;
            memcpy(speeds, trial, classes * sizeof *speeds);
        }
        double left = 1 - (double)step / steps;
        for (size_t k = 0; k < classes && mean > 0; k++) {
            trial[k] = nudged(trial[k], load[k] / mean, 0.3 * left * left * left);
        }
    }
    sb_release(work, trial);
    return !sb_failed(work);
}
