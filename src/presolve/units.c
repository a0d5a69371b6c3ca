#include "presolve/units.h"

#include <float.h>
#include <math.h>

#include "model/fields.h"
#include "model/instance.h"
#include "model/problems.h"
#include "toolkit/numbers.h"

/* Up to here, different counts of a decimal place are different doubles. */
static const double LARGEST_DECIMAL_COUNT = 0x1p52;
/* With more places a number is a rounded fraction, not a decimal that somebody wrote. */
static const double LARGEST_FACTOR = 1e12;
/* Whole seconds, given in minutes, hours or days, are fractions that no power of ten makes whole.
 */
static const double SECONDS_A_DAY = 86400;
static const SbScale UNSCALED = {1, 1, false};

#define OF(quantity) (1U << (unsigned)(quantity))

typedef struct Values {
    const double *values;
    int64_t count;
    bool are_instants;
} Values;

/* The arrays of some quantities that matter to the problem. */
typedef struct Arrays {
    Values of[SB_FIELD_COUNT];
    int count;
} Arrays;

static Arrays arrays_of(const SbInstance *instance, SbProblem problem, unsigned quantities) {
    Arrays arrays = {.count = 0};
    for (const SbField *field = SB_FIELDS; field < SB_FIELDS + SB_FIELD_COUNT; field++) {
        if ((quantities & OF(field->quantity)) != 0 && sb_field_matters(instance, problem, field)) {
            arrays.of[arrays.count++] =
                (Values){sb_field_values(instance, field), sb_owner_count(instance, field->owner),
                         field->quantity == SB_INSTANT};
        }
    }
    return arrays;
}

long double sb_decimal_count(double factor, double value) {
    long double count = (long double)value * factor;
    double whole = count <= LARGEST_DECIMAL_COUNT ? (double)llrintl(count) : -1;
    return whole / factor == value ? whole : count;
}

static bool has_whole_count(double factor, double value) {
    if (factor == 1) {
        return isnan(value) || value == (double)(int64_t)value;
    }
    long double count = (long double)value * factor;
    return isnan(value) ||
           (count <= LARGEST_DECIMAL_COUNT && (double)llrintl(count) / factor == value);
}

typedef struct Extent {
    double least;
    double most;
} Extent;

static Extent extent_of(const Arrays *arrays) {
    Extent extent = {INFINITY, 0};
    for (const Values *array = arrays->of; array < arrays->of + arrays->count; array++) {
        for (int64_t k = 0; k < array->count; k++) {
            extent.least = sb_min(array->values[k], extent.least);
            extent.most = sb_max(array->values[k], extent.most);
        }
    }
    return extent;
}

/* The first of factor, 10 factor, ... up to `most` that makes all counts whole, or 0. */
static double find_factor(const Arrays *arrays, double factor, double most) {
    for (const Values *array = arrays->of; array < arrays->of + arrays->count; array++) {
        for (int64_t k = 0; k < array->count; k++) {
            while (factor <= most && !has_whole_count(factor, array->values[k])) {
                factor *= 10;
            }
            if (factor > most) {
                return 0;
            }
        }
    }
    return factor;
}

/* `largest` is the most that sums of the values reach. */
static SbScale scale_of(const Arrays *arrays, double origin, double largest) {
    double most = sb_min(LARGEST_FACTOR, LARGEST_DECIMAL_COUNT / largest);
    SbScale scale = {find_factor(arrays, 1, sb_max(most, 1)), 1, true};
    if (scale.factor == 0) {
        scale.factor = find_factor(arrays, SECONDS_A_DAY, sb_min(most, SECONDS_A_DAY));
    }
    if (scale.factor == 0) {
        return UNSCALED;
    }
    int64_t grain = 0;
    double first = (double)sb_presolved(&scale, 0, origin);
    for (const Values *array = arrays->of; array < arrays->of + arrays->count; array++) {
        for (int64_t k = 0; k < array->count && grain != 1; k++) {
            double value = array->values[k];
            if (!isnan(value)) {
                grain = sb_gcd(
                    (int64_t)sb_presolved(&scale, array->are_instants ? first : 0, value), grain);
            }
        }
    }
    scale.grain = grain > 0 ? (double)grain : 1;
    return scale;
}

static SbScale scale_for(const SbInstance *instance, SbProblem problem, SbQuantity quantity) {
    Arrays arrays = arrays_of(instance, problem, OF(quantity));
    return scale_of(&arrays, 0, extent_of(&arrays).most);
}

/* Subtracting a multiple of the latest instant's last place is exact. */
static double exact_origin(Extent instants) {
    double place = nextafter(instants.most, INFINITY) - instants.most;
    return floor(instants.least / place) * place;
}

static void choose_time(const SbInstance *instance, SbProblem problem, bool may_shift,
                        SbUnits *units) {
    Arrays instants = arrays_of(instance, problem, OF(SB_INSTANT));
    Arrays durations = arrays_of(instance, problem, OF(SB_DURATION));
    Extent extent = extent_of(&instants);
    double horizon = extent.most + instance->job_count * extent_of(&durations).most;
    /* Setups count from time 0, so the longest must still fit before the first instant. */
    double lead = problem == SB_GENERAL ? sb_longest_setup(instance) : 0;
    if (problem == SB_GENERAL) {
        horizon += instance->job_count * lead;
        may_shift = extent.least >= lead && extent.most <= SB_EXACT_LIMIT;
    }
    extent.least = may_shift && isfinite(extent.least) ? extent.least : 0;
    double origin = extent.most <= SB_EXACT_LIMIT ? extent.least : exact_origin(extent);

    bool has_pairs = sb_pair_count(instance) > 0;
    Arrays all = arrays_of(instance, problem,
                           OF(SB_INSTANT) | OF(SB_DURATION) | (has_pairs ? OF(SB_UNIT_COST) : 0));
    Arrays costs = arrays_of(instance, problem, has_pairs ? OF(SB_UNIT_COST) : 0);
    units->time = scale_of(&all, origin, sb_max(horizon, extent_of(&costs).most));
    units->unit_cost = has_pairs ? units->time : scale_for(instance, problem, SB_UNIT_COST);
    if (units->time.is_exact) {
        SbScale counts = {units->time.factor, 1, true};
        units->origin = (double)sb_presolved(&counts, 0, origin);
        units->origin -= origin > 0 ? (double)sb_presolved(&counts, 0, lead) : 0;
    } else if (problem != SB_GENERAL) {
        /* Shifting back rounds each time once more, which only a large gain is worth. */
        units->origin = origin > 0 && origin >= horizon - origin ? exact_origin(extent) : 0;
    }
}

static long double earliest_release(const SbInstance *instance, const SbUnits *units, int32_t job) {
    double release = sb_earliest_release(instance, job);
    return isfinite(release) ? sb_presolved_instant(units, release) : 0;
}

/* Sets the costs that follow from the units. */
static void add_up(const SbInstance *instance, SbProblem problem, bool is_complete,
                   SbUnits *units) {
    long double weight = 0;
    long double fixed_cost = 0;
    bool sums_completions = sb_sums_completions(instance, problem);
    bool has_due = sb_field_matters(instance, problem, &SB_FIELDS[SB_FIELD_DUE]);
    for (int32_t job = 0; instance->order_count == 0 && job < instance->job_count; job++) {
        if (instance->first_pair[job] < instance->first_pair[job + 1]) {
            long double own = sb_presolved_weight(units, instance->weight[job]);
            long double release = earliest_release(instance, units, job);
            long double free_until = sums_completions ? 0
                                     : has_due ? sb_presolved_instant(units, instance->due[job])
                                               : release;
            weight += own;
            fixed_cost += release > free_until ? own * (release - free_until) : 0;
        }
    }
    for (int32_t order = 0; order < instance->order_count; order++) {
        long double own = sb_presolved_weight(units, instance->order_weight[order]);
        long double latest = 0;
        for (int64_t k = instance->first_member[order]; k < instance->first_member[order + 1];
             k++) {
            latest = fmaxl(latest, earliest_release(instance, units, instance->member_job[k]));
        }
        weight += own;
        fixed_cost += own * latest;
    }
    units->fixed_cost = is_complete ? (double)fixed_cost : 0;
    units->offset = sums_completions ? weight * units->weight.grain * units->origin : 0;
    if (sb_field_matters(instance, problem, &SB_FIELDS[SB_FIELD_EARLINESS_WEIGHT])) {
        for (int32_t job = 0; job < instance->job_count; job++) {
            weight += sb_presolved_weight(units, sb_max(instance->earliness_weight[job], 0));
        }
    }
    units->noise = (double)(weight * units->origin / units->time.grain * (DBL_EPSILON / 2));
}

/* Only completion times and the makespan grow with the origin. */
static void add_up_general(const SbInstance *instance, SbUnits *units) {
    SbObjective objective = sb_objective_of(instance);
    if (objective == SB_MIN_COMPLETION) {
        add_up(instance, SB_GENERAL, true, units);
    } else if (objective == SB_MIN_MAKESPAN) {
        units->offset = units->origin;
        for (int32_t job = 0; job < instance->job_count; job++) {
            units->fixed_cost =
                sb_max(units->fixed_cost, (double)earliest_release(instance, units, job));
        }
    }
}

SbUnits sb_units(const SbInstance *instance, SbProblem problem, bool is_complete) {
    SbUnits units = {.rounding = (64 + 16.0 * instance->job_count) * DBL_EPSILON};
    /* The shift takes a different amount off the completion times of each set of jobs. */
    choose_time(instance, problem, is_complete || !sb_sums_completions(instance, problem), &units);
    if (problem == SB_GENERAL && sb_objective_of(instance) == SB_MIN_LATE_JOBS) {
        units.unit_cost = (SbScale){1, 1, true}; /* its costs are weights alone */
    }
    units.weight = units.unit_cost.is_exact ? scale_for(instance, problem, SB_WEIGHT) : UNSCALED;
    units.is_whole =
        units.unit_cost.is_exact && units.weight.is_exact && !sb_splits_freely(problem);
    if (problem == SB_GENERAL) {
        add_up_general(instance, &units);
    } else if (!sb_is_makespan(problem)) {
        add_up(instance, problem, is_complete, &units);
    }
    return units;
}

SbUnits sb_units_as_given(const SbUnits *units) {
    return (SbUnits){.time = UNSCALED,
                     .weight = UNSCALED,
                     .unit_cost = UNSCALED,
                     .is_whole = units->is_whole && !sb_units_are_decimal(units),
                     .fixed_cost = sb_given_cost(units, units->fixed_cost),
                     .rounding = units->rounding};
}

/* A whole count is divided as a double, so that the result is the decimal's nearest. */
static double quotient(long double count, long double factor) {
    bool is_short = fabsl(count) <= SB_EXACT_LIMIT && count == (long double)(int64_t)count &&
                    factor == (double)factor;
    return factor == 1 ? (double)count
           : is_short  ? (double)count / (double)factor
                       : (double)(count / factor);
}

static double given_time(const SbScale *scale, double origin, double time) {
    long double count = (long double)time * scale->grain + origin;
    double given = quotient(count, scale->factor);
    if (scale->factor == 1 || count == floorl(count)) {
        return given;
    }
    /* A fraction is rounded twice, which must not carry it past a whole count. */
    return sb_min(sb_max(given, quotient(floorl(count), scale->factor)),
                  quotient(ceill(count), scale->factor));
}

double sb_given_instant(const SbUnits *units, double instant) {
    return given_time(&units->time, units->origin, instant);
}

double sb_given_duration(const SbUnits *units, double duration) {
    return given_time(&units->time, 0, duration);
}

static long double cost_grain(const SbUnits *units) {
    return (long double)units->unit_cost.grain * units->weight.grain;
}

static long double cost_factor(const SbUnits *units) {
    return (long double)units->unit_cost.factor * units->weight.factor;
}

double sb_given_cost(const SbUnits *units, long double cost) {
    return quotient(cost * cost_grain(units) + units->offset, cost_factor(units));
}

double sb_given_amount(const SbUnits *units, long double amount) {
    return quotient(amount * cost_grain(units), cost_factor(units));
}

long double sb_presolved_cost(const SbUnits *units, double cost) {
    return (cost * cost_factor(units) - units->offset) / cost_grain(units);
}
