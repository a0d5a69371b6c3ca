/* The units in which an instance is solved and judged: time from its first instant, in ticks, and
 * weights in multiples of their greatest common divisor. Instances that differ only in origin and
 * units become equal, and decimals become whole numbers, whose sums are exact.
 *
 * Stored certificates depend on these rules, so they never change. */
#ifndef SB_PRESOLVE_UNITS_H
#define SB_PRESOLVE_UNITS_H

#include "schedbound.h"

/* A given value times `factor` is a count, and a count over `grain` is the presolved value. */
typedef struct SbScale {
    double factor; /* a power of ten, or the seconds in a day */
    double grain;  /* whole */
    bool is_exact; /* all counts are whole multiples of the grain; else both numbers are 1 */
} SbScale;

typedef struct SbUnits {
    SbScale time;
    SbScale weight;
    SbScale unit_cost;  /* the time's scale, unless all jobs have entries */
    double origin;      /* a count */
    long double offset; /* the count of cost that the shift takes off every schedule */

    /* These describe presolved costs. */
    bool is_whole;     /* so is the optimum, and a bound may be rounded up */
    double fixed_cost; /* of ending each job at its release date, which no schedule can change */
    double rounding;   /* the relative margin that bounds leave for sums over the jobs */
    double noise;      /* the error from writing fractional times far from 0 */
} SbUnits;

/* `is_complete`: only schedules of all jobs will be compared. */
SbUnits sb_units(const SbInstance *instance, SbProblem problem, bool is_complete);

/* The units of an instance that is taken as given, from its presolved units. */
SbUnits sb_units_as_given(const SbUnits *units);

static inline bool sb_scale_is_one(const SbScale *scale) {
    return scale->factor == 1 && scale->grain == 1;
}

static inline bool sb_units_are_given(const SbUnits *units) {
    return units->origin == 0 && sb_scale_is_one(&units->time) && sb_scale_is_one(&units->weight) &&
           sb_scale_is_one(&units->unit_cost);
}

static inline bool sb_units_are_decimal(const SbUnits *units) {
    return units->time.factor * units->weight.factor * units->unit_cost.factor > 1;
}

/* Whole if the value is the double nearest to such a decimal. */
long double sb_decimal_count(double factor, double value);

static inline long double sb_presolved(const SbScale *scale, double origin, double value) {
    long double count = scale->factor == 1 ? value : sb_decimal_count(scale->factor, value);
    return scale->grain == 1 ? count - origin : (count - origin) / scale->grain;
}

static inline long double sb_presolved_instant(const SbUnits *units, double instant) {
    return sb_presolved(&units->time, units->origin, instant);
}

static inline long double sb_presolved_weight(const SbUnits *units, double weight) {
    return sb_presolved(&units->weight, 0, weight);
}

long double sb_presolved_cost(const SbUnits *units, double cost);

/* Back to the user's units. They keep the order of values, and give a decimal's nearest double. */
double sb_given_instant(const SbUnits *units, double instant);
double sb_given_duration(const SbUnits *units, double duration);
double sb_given_cost(const SbUnits *units, long double cost);
/* For a difference of costs, which has no offset. */
double sb_given_amount(const SbUnits *units, long double amount);

#endif
