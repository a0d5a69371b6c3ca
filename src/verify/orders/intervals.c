/* Weak duality for [DW] and [HSSW]. The shares take the place of rows (8) and (14) and the prices
 * that of rows (6) and (13). What is left is one small problem for each job, solved here. Beyond
 * the last interval time is free, so the bound does not depend on the horizon being long enough. */
#include "verify/orders/intervals.h"

#include <float.h>
#include <math.h>

#include "model/instance.h"

/* Enough for all digits of a value in a range of 1e20. */
enum { BISECTIONS = 50 };

/* The smallest positive time or release date, and the paper's T. */
static bool measure_time(SbWork *work, double *unit, double *horizon) {
    const SbInstance *instance = work->instance;
    double *load = SB_ZEROED(work, double, instance->machine_count);
    if (load == NULL) {
        return false;
    }
    *unit = INFINITY;
    *horizon = 0;
    for (int64_t pair = 0; pair < sb_pair_count(instance); pair++) {
        double time = instance->pair_time[pair];
        double release = instance->pair_release[pair];
        load[instance->pair_machine[pair]] += time;
        *unit = time > 0 && time < *unit ? time : *unit;
        *unit = release > 0 && release < *unit ? release : *unit;
    }
    for (int64_t pair = 0; pair < sb_pair_count(instance); pair++) {
        double end = instance->pair_release[pair] + load[instance->pair_machine[pair]];
        *horizon = sb_max(end, *horizon);
    }
    *unit = isinf(*unit) ? 1 : *unit;
    sb_release(work, load);
    return true;
}

bool sb_make_intervals(SbWork *work, double growth, SbIntervals *intervals) {
    double unit = 0;
    double horizon = 0;
    if (!measure_time(work, &unit, &horizon)) {
        return false;
    }
    bool is_preemptive = work->problem == SB_ORDERS_PMTN;
    /* [DW] goes on until one interval alone can hold everything, which gives it a first basis. */
    double last = is_preemptive ? horizon * growth / (growth - 1) : horizon;
    int32_t count = 1;
    double end = unit;
    for (; end <= last && count <= SB_MAX_INTERVALS; count++) {
        end *= growth;
    }
    if (count > SB_MAX_INTERVALS) {
        return sb_fail(work, SB_BAD_PARAMETER,
                       "intervals that grow by a factor of %.12g are too fine: times from %g to %g "
                       "would need more than %d of them, so choose a larger %s",
                       growth, unit, horizon, SB_MAX_INTERVALS,
                       is_preemptive ? "epsilon" : "alpha");
    }
    *intervals = (SbIntervals){is_preemptive, count, SB_NEW(work, double, count),
                               SB_NEW(work, double, count), SB_NEW(work, double, count)};
    if (sb_failed(work)) {
        return false;
    }
    intervals->end[0] = intervals->length[0] = intervals->charge[0] = unit;
    for (int32_t k = 1; k < count; k++) {
        intervals->charge[k] = intervals->end[k - 1];
        intervals->end[k] = intervals->end[k - 1] * growth;
        intervals->length[k] = intervals->end[k] - intervals->end[k - 1];
    }
    return true;
}

int32_t sb_interval_of(const SbIntervals *intervals, double time) {
    int32_t low = 0;
    for (int32_t high = intervals->count; low < high;) {
        int32_t middle = low + (high - low) / 2;
        if (intervals->end[middle] < time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

int32_t sb_first_interval(const SbIntervals *intervals, const SbInstance *instance, int64_t pair) {
    double release = instance->pair_release[pair];
    double time = instance->pair_time[pair];
    if (!intervals->is_preemptive || time == 0) {
        return sb_interval_of(intervals, release + time);
    }
    int32_t first = sb_interval_of(intervals, release);
    return first + (first < intervals->count && intervals->end[first] == release);
}

/* Running a job on one machine in one interval. */
typedef struct Option {
    double cost;  /* of the whole job */
    double reach; /* how many times the job fits */
    int32_t interval;
} Option;

typedef struct Proof {
    SbWork *work;
    SbIntervals intervals;
    int64_t *first_price;
    double *price;
    Option *options;
    size_t option_count;
    size_t option_capacity;
    double *gain; /* by interval, and 0 between uses */
    double *reach;
} Proof;

static void add_option(Proof *proof, Option option) {
    if (proof->option_count == proof->option_capacity) {
        size_t capacity = 2 * proof->option_capacity + 64;
        Option *grown = sb_resize(proof->work, proof->options, capacity, sizeof *grown);
        if (grown == NULL) {
            return;
        }
        proof->options = grown;
        proof->option_capacity = capacity;
    }
    proof->options[proof->option_count++] = option;
}

/* Returns a dual value for the job that is at most the cost of every option without a row (7), and
 * lists the options with one that cost less. */
static double list_options(Proof *proof, int32_t job, double weight) {
    const SbInstance *instance = proof->work->instance;
    const SbIntervals *intervals = &proof->intervals;
    double ceiling = weight * intervals->end[intervals->count - 1];
    proof->option_count = 0;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        double time = instance->pair_time[pair];
        const int64_t *first = &proof->first_price[instance->pair_machine[pair]];
        for (int32_t k = sb_first_interval(intervals, instance, pair);
             k < intervals->count && weight * intervals->charge[k] < ceiling; k++) {
            double price = k < first[1] - first[0] ? proof->price[first[0] + k] : 0;
            /* Rounded down, since a cost is later subtracted from a number close to it. */
            double cost = (weight * intervals->charge[k] + time * price) * (1 - 4 * DBL_EPSILON);
            if (cost < ceiling && (!intervals->is_preemptive || time == 0)) {
                ceiling = cost;
            } else if (cost < ceiling) {
                double reach = intervals->length[k] / time;
                add_option(proof, (Option){cost, reach, k});
                /* From there on, this option alone gains more than the dual value. */
                ceiling = reach > 1 ? fmin(ceiling, cost * reach / (reach - 1)) : ceiling;
            }
        }
    }
    return ceiling;
}

/* For this dual value of the job's row (5), each interval goes to its most gainful option. Returns
 * the gain, and sets the fraction of the job that is done. */
static double gain_at(Proof *proof, double dual, double *done) {
    for (size_t k = 0; k < proof->option_count; k++) {
        const Option *option = &proof->options[k];
        double gain = (dual - option->cost) * option->reach;
        if (gain > proof->gain[option->interval]) {
            proof->gain[option->interval] = gain;
            proof->reach[option->interval] = option->reach;
        }
    }
    double total = 0;
    *done = 0;
    for (size_t k = 0; k < proof->option_count; k++) {
        int32_t interval = proof->options[k].interval;
        total += proof->gain[interval];
        *done += proof->reach[interval];
        proof->gain[interval] = proof->reach[interval] = 0;
    }
    return total;
}

/* Any dual value up to that ceiling, less its gain, is at most the job's least cost. The
 * best is the one at which the job just gets done. */
static void add_job(Proof *proof, int32_t job, double weight, long double *gains,
                    long double *losses) {
    double high = list_options(proof, job, weight);
    double low = high;
    for (size_t k = 0; k < proof->option_count; k++) {
        low = fmin(low, proof->options[k].cost);
    }
    low = fmax(low, 1e-20 * high); /* the bisection is geometric, so it cannot start from 0 */
    double done = 0;
    for (int step = 0; step < BISECTIONS && low < high; step++) {
        double middle = step == 0 ? high : fmin(high, sqrt(low) * sqrt(high));
        gain_at(proof, middle, &done);
        *(done < 1 ? &low : &high) = middle;
    }
    *gains += low;
    *losses += gain_at(proof, low, &done);
}

/* Returns what all the machines' time costs. */
static long double read_prices(Proof *proof, int32_t machines, const double *values, size_t count) {
    SbWork *work = proof->work;

    proof->first_price[0] = 0;
    for (int32_t machine = 0; machine < machines; machine++) {
        double priced = values[machine];
        if (!(priced >= 0 && priced <= proof->intervals.count && priced == floor(priced))) {
            return sb_fail(work, SB_FAULT, "a machine has prices for %g intervals", priced);
        }
        proof->first_price[machine + 1] = proof->first_price[machine] + (int64_t)priced;
    }
    if ((size_t)proof->first_price[machines] != count - (size_t)machines) {
        return sb_fail(work, SB_FAULT, "it has the wrong number of prices");
    }
    long double total = 0;
    for (int32_t machine = 0; machine < machines; machine++) {
        int64_t first = proof->first_price[machine];
        double later = 0;
        for (int64_t k = proof->first_price[machine + 1] - 1; k >= first; k--) {
            double price = sb_multiplier(values[machines + k]);
            /* Row (13) lets a job use earlier time, which therefore cannot be cheaper. */
            later = proof->intervals.is_preemptive ? price : fmax(price, later);
            proof->price[k] = later;
            total += later * proof->intervals.length[k - first];
        }
    }
    return total;
}

double sb_derive_orders_intervals(SbWork *work, const SbOrdersModel *model, const double *values,
                                  size_t count) {
    const SbInstance *instance = work->instance;
    size_t head = 1 + (sb_has_real_orders(model) ? (size_t)model->member_count : 0);
    if (count < head + (size_t)model->class_count || !(values[0] > 1 && values[0] < 1e30)) {
        return sb_fail(work, SB_FAULT, "it lacks the growth, the shares or the machines");
    }
    Proof proof = {.work = work};
    if (!sb_make_intervals(work, values[0], &proof.intervals)) {
        return 0;
    }
    proof.first_price = SB_NEW(work, int64_t, model->class_count + 1);
    proof.price = SB_NEW(work, double, count - head);
    proof.gain = SB_ZEROED(work, double, proof.intervals.count);
    proof.reach = SB_ZEROED(work, double, proof.intervals.count);
    double *weight = SB_NEW(work, double, instance->job_count);
    if (sb_failed(work)) {
        return 0;
    }
    sb_split_order_weights(model, head > 1 ? values + 1 : NULL, weight);
    long double gains = 0;
    long double losses =
        model->class_size * read_prices(&proof, model->class_count, values + head, count - head);
    for (int32_t job = 0; job < instance->job_count && !sb_must_stop(work); job++) {
        add_job(&proof, job, weight[job], &gains, &losses);
    }
    SB_RELEASE(work, proof.first_price, proof.price, proof.gain, proof.reach, proof.options,
               proof.intervals.end, proof.intervals.length, weight, proof.intervals.charge);
    return sb_orders_safe_difference(gains, losses,
                                     (double)model->member_count + proof.intervals.count);
}
