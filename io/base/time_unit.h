#ifndef IO_BASE_TIME_UNIT_H
#define IO_BASE_TIME_UNIT_H

/* Legends are stored with these numbers. */
typedef enum TimeUnit {
    UNIT_UNSET,
    UNIT_NANOSECOND,
    UNIT_MICROSECOND,
    UNIT_MILLISECOND,
    UNIT_SECOND,
    UNIT_MINUTE,
    UNIT_HOUR,
    UNIT_DAY,
    UNIT_WEEK,
    UNIT_COUNT
} TimeUnit;

/* "hours" and so on; "" for UNIT_UNSET. */
const char *unit_plural(TimeUnit unit);

/* "h" and so on; "" for UNIT_UNSET. */
const char *unit_symbol(TimeUnit unit);

double unit_converted(double value, TimeUnit from, TimeUnit to);

#endif
