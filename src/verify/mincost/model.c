#include "verify/mincost/model.h"

#include "check/claims.h"
#include "model/instance.h"

static const double LARGEST_DENOMINATOR = 1e9;
static const double LARGEST_COUNT = 0x1p50; /* of ticks, so that a few may be added exactly */

/* The greatest common divisor of decimals: numerator / denominator. */
typedef struct Grain {
    int64_t numerator;  /* 0 while all values were 0 */
    double denominator; /* a power of ten; 0 once a value was no short decimal */
    double largest;
    bool has_fraction;
} Grain;

static void include_in_grain(Grain *grain, double value) {
    grain->largest = sb_max(grain->largest, value);
    grain->has_fraction = grain->has_fraction || value != floor(value);
    while (grain->denominator > 0) {
        double count = nearbyint(value * grain->denominator);
        if (grain->denominator > LARGEST_DENOMINATOR ||
            grain->largest * grain->denominator > LARGEST_COUNT) {
            grain->denominator = 0;
        } else if (count / grain->denominator != value) {
            grain->numerator *= 10;
            grain->denominator *= 10;
        } else {
            grain->numerator = sb_gcd((int64_t)count, grain->numerator);
            return;
        }
    }
}

static double size_of_grain(const Grain *grain) {
    return grain->denominator > 0 ? (double)grain->numerator / grain->denominator : 0;
}

static SbOption window_costs(const SbInstance *instance, int32_t job) {
    SbOption option = {.job = job, .late = instance->weight[job]};
    if (instance->cost_kind == SB_FLOW) {
        option.due = sb_earliest_release(instance, job);
    } else if (instance->cost_kind != SB_COMPLETION) {
        if (instance->due == NULL || isnan(instance->due[job])) {
            return (SbOption){.job = job};
        }
        option.due = instance->due[job];
    }
    if (instance->cost_kind == SB_EARLINESS_TARDINESS) {
        const double *own = instance->earliness_weight;
        option.early = own != NULL && !isnan(own[job]) ? own[job] : option.late;
    }
    return option;
}

static void list_options(const SbInstance *instance, int32_t job, SbCostModel *model) {
    double deadline =
        instance->deadline != NULL ? fmin(instance->deadline[job], INFINITY) : INFINITY;
    SbOption option = window_costs(instance, job);
    for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
        option.machine = instance->pair_machine[k];
        option.release = instance->pair_release[k];
        option.length = instance->pair_time[k];
        option.is_fixed = option.length == 0;
        option.deadline = option.is_fixed ? option.release : deadline;
        if (sb_first_end(&option) <= deadline) {
            model->options[model->option_count++] = option;
        }
    }
    const int64_t *first = instance->first_entry;
    for (int64_t k = first == NULL ? 0 : first[job]; first != NULL && k < first[job + 1]; k++) {
        if (instance->entry_end[k] <= deadline) {
            model->options[model->option_count++] =
                (SbOption){.release = instance->entry_start[k],
                           .deadline = instance->entry_end[k],
                           .length = instance->entry_end[k] - instance->entry_start[k],
                           .base = instance->weight[job] * instance->entry_cost[k],
                           .job = job,
                           .machine = instance->entry_machine[k],
                           .is_fixed = true};
        }
    }
}

/* After the last moment worth waiting for, no machine need stand idle. */
static double find_horizon(const SbCostModel *model) {
    double last_wait = 0;
    double load = 0;
    for (int32_t job = 0; job < model->job_count; job++) {
        double longest = 0;
        for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
            const SbOption *option = &model->options[k];
            double wait = option->early > 0 ? sb_min(option->due, option->deadline) : 0;
            last_wait = sb_max(last_wait, sb_max(wait, option->release));
            if (option->is_fixed) {
                last_wait = sb_max(last_wait, option->deadline);
            } else {
                longest = sb_max(longest, option->length);
            }
        }
        load += longest;
    }
    double rounding = model->in_ticks ? 0 : 4 * DBL_EPSILON * (model->job_count + 1.0);
    return (last_wait + load) * (1 + rounding);
}

static double ticks_of(const SbCostModel *model, double time) {
    return nearbyint(time * model->tick_denominator) / model->tick_numerator;
}

static void count_in_ticks(SbCostModel *model) {
    double horizon = find_horizon(model);
    Grain grain = {.denominator = 1, .largest = horizon};
    for (int32_t k = 0; k < model->option_count; k++) {
        const SbOption *option = &model->options[k];
        include_in_grain(&grain, option->release);
        include_in_grain(&grain, option->is_fixed ? 0 : option->length);
        include_in_grain(&grain, option->deadline <= horizon ? option->deadline : 0);
        include_in_grain(&grain, option->due <= horizon || option->early > 0 ? option->due : 0);
    }
    if (grain.denominator == 0) {
        if (grain.has_fraction || grain.largest >= SB_EXACT_LIMIT) {
            return;
        }
        grain = (Grain){.numerator = 1, .denominator = 1};
    }
    model->in_ticks = true;
    model->tick_numerator = grain.numerator > 0 ? (double)grain.numerator : 1;
    model->tick_denominator = grain.denominator;
    double tick = model->tick_numerator / model->tick_denominator;
    for (int32_t k = 0; k < model->option_count; k++) {
        SbOption *option = &model->options[k];
        option->release = ticks_of(model, option->release);
        option->deadline = floor(ticks_of(model, option->deadline));
        option->length =
            option->is_fixed ? option->deadline - option->release : ticks_of(model, option->length);
        option->due = ceil(ticks_of(model, option->due));
        option->early *= tick;
        option->late *= tick;
    }
}

static void find_grains(const SbInstance *instance, SbCostModel *model) {
    Grain grain = {.denominator = 1};
    for (int32_t job = 0; job < model->job_count; job++) {
        include_in_grain(&grain, instance->weight[job]);
    }
    model->weight_grain = size_of_grain(&grain);
    for (int32_t job = 0; instance->earliness_weight != NULL && job < model->job_count; job++) {
        include_in_grain(&grain, fmax(instance->earliness_weight[job], 0));
    }
    if (model->in_ticks && sb_entry_count(instance) == 0) {
        model->cost_grain = size_of_grain(&grain) * model->tick_numerator / model->tick_denominator;
    } else if (sb_optimum_is_whole(instance, SB_MINCOST)) {
        model->cost_grain = 1;
    }
}

static void summarise(SbCostModel *model) {
    long double total_weight = 0;
    for (int32_t job = 0; job < model->job_count; job++) {
        double slope = 0;
        double dearest = 0;
        for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
            SbOption *option = &model->options[k];
            option->deadline = sb_min(option->deadline, model->horizon);
            slope = sb_max(option->early, option->late);
            dearest = sb_max(dearest, sb_max(sb_option_cost(option, sb_first_end(option)),
                                             sb_option_cost(option, option->deadline)));
            double starts =
                model->in_ticks ? option->deadline - sb_first_end(option) + 1 : INFINITY;
            model->starts += option->is_fixed ? 0 : model->class_size * starts;
            model->has_windows = model->has_windows || !option->is_fixed;
            model->has_earliness = model->has_earliness || option->early > 0;
        }
        model->total_slope += slope;
        model->dearest += dearest;
        total_weight += model->weight[job];
    }
    model->total_weight = (double)total_weight;
}

static void *build_model(SbWork *work, double key) {
    (void)key;
    const SbInstance *instance = work->instance;
    SbCostModel *model = SB_NEW(work, SbCostModel, 1);
    int32_t *first = SB_NEW(work, int32_t, instance->job_count + 1);
    SbOption *options = SB_NEW(work, SbOption, sb_pair_count(instance) + sb_entry_count(instance));
    if (sb_failed(work)) {
        return NULL;
    }
    int32_t class_count = instance->identical_machines ? 1 : instance->machine_count;
    int32_t class_size = (int32_t)sb_min(instance->identical_machines ? instance->machine_count : 1,
                                         instance->job_count);
    *model = (SbCostModel){.job_count = instance->job_count,
                           .machine_count = class_count * class_size,
                           .class_count = class_count,
                           .class_size = class_size,
                           .weight = instance->weight,
                           .first_option = first,
                           .options = options,
                           .tick_numerator = 1,
                           .tick_denominator = 1};
    for (int32_t job = 0; job < instance->job_count; job++) {
        first[job] = model->option_count;
        list_options(instance, job, model);
    }
    first[instance->job_count] = model->option_count;
    count_in_ticks(model);
    model->horizon = find_horizon(model);
    summarise(model);
    find_grains(instance, model);
    return model;
}

const SbCostModel *sb_cost_model(SbWork *work) {
    if (work->problem != SB_MINCOST) {
        sb_fail(work, SB_FAULT, "it is for problem 'mincost'");
    }
    return sb_shared(work, build_model, 0);
}

SbCoverage sb_demand_to_prove(const SbWork *work, const SbCostModel *model, double coverage) {
    double weight = (coverage - 2 * SB_COVERAGE_TOLERANCE) * model->total_weight;
    if (model->weight_grain > 0) {
        double whole = ceil(weight / model->weight_grain) * model->weight_grain;
        weight = sb_max(weight, whole * (1 - 16 * DBL_EPSILON));
    }
    return (SbCoverage){weight, sb_asks_for_every_job(work->request)};
}

double sb_next_possible_cost(const SbCostModel *model, double bound) {
    double grain = model->cost_grain;
    if (grain == 0 || !(bound > 0) || isinf(bound)) {
        return bound;
    }
    return sb_max(bound, ceil(bound / grain * (1 - 8 * DBL_EPSILON)) * grain);
}

double sb_weight_for(const SbCostModel *model, double phi) {
    return (phi - SB_COVERAGE_TOLERANCE / 2) * model->total_weight;
}

int32_t sb_heaviest_job(const SbCostModel *model, int32_t except) {
    int32_t heaviest = -1;
    for (int32_t job = 0; job < model->job_count; job++) {
        if (job != except && (heaviest < 0 || model->weight[job] > model->weight[heaviest])) {
            heaviest = job;
        }
    }
    return heaviest;
}
