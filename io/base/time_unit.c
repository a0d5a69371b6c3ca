#include "base/time_unit.h"

static const struct {
    const char *symbol;
    const char *plural;
    double nanoseconds;
} UNITS[UNIT_COUNT] = {
    [UNIT_UNSET] = {"", "", 0},
    [UNIT_NANOSECOND] = {"ns", "nanoseconds", 1},
    [UNIT_MICROSECOND] = {"us", "microseconds", 1e3},
    [UNIT_MILLISECOND] = {"ms", "milliseconds", 1e6},
    [UNIT_SECOND] = {"s", "seconds", 1e9},
    [UNIT_MINUTE] = {"min", "minutes", 60e9},
    [UNIT_HOUR] = {"h", "hours", 3600e9},
    [UNIT_DAY] = {"d", "days", 86400e9},
    [UNIT_WEEK] = {"week", "weeks", 604800e9},
};

const char *unit_plural(TimeUnit unit) {
    return UNITS[unit].plural;
}

const char *unit_symbol(TimeUnit unit) {
    return UNITS[unit].symbol;
}

/* The ratio of any two units is a whole number, so there is one rounding at most. */
double unit_converted(double value, TimeUnit from, TimeUnit to) {
    double source = UNITS[from].nanoseconds;
    double target = UNITS[to].nanoseconds;
    return from >= to ? value * (source / target) : value / (target / source);
}
