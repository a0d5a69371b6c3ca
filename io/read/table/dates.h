#ifndef IO_READ_TABLE_DATES_H
#define IO_READ_TABLE_DATES_H

#include "read/options.h"

enum { DAY_SECONDS = 86400 };

typedef struct Moment {
    int64_t seconds; /* since 1970; in UTC if it has a zone, else by the clock on the wall */
    double fraction;
    int32_t zone_offset; /* seconds east of UTC */
    bool has_zone;
    bool has_seconds; /* they are written out, even if as :00 */
    bool has_time;
} Moment;

/* Reads a date, perhaps with a time. The order matters only for dates such as 01/02/2025, and
 * without an order those fail. */
bool date_moment(Span text, DateOrder order, Moment *moment);

static inline double date_seconds_between(Moment from, Moment to) {
    return (double)(to.seconds - from.seconds) + (to.fraction - from.fraction);
}

static inline bool date_is_at_midnight(Moment moment) {
    return (moment.seconds + moment.zone_offset) % DAY_SECONDS == 0 && moment.fraction == 0;
}

/* Whether the text starts as 2025-03-31 does, and so is neither a number nor a duration. */
static inline bool date_is_iso(Span text) {
    return text.size >= 10 && text.text[4] == '-' && text.text[7] == '-';
}

/* The dates 1.2.2025 have the day first wherever people write them. */
bool date_is_dotted(Span text);

typedef struct DateText {
    char text[40];
} DateText;

DateText date_text(Moment moment);

#endif
