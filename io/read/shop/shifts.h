/* The hours of each week in which a machine is open. */
#ifndef IO_READ_SHOP_SHIFTS_H
#define IO_READ_SHOP_SHIFTS_H

#include "base/fault.h"
#include "base/legend.h"
#include "read/text/span.h"
#include "schedbound.h"

enum { WEEK_MINUTES = 7 * 24 * 60, MAX_SHIFTS = 100 };

/* In minutes from Monday 00:00. The last may end in the next week. */
typedef struct Shift {
    int start, end;
} Shift;

/* Starts as {0}, which is never closed. */
typedef struct Week {
    Shift shifts[MAX_SHIFTS]; /* they rise, and do not touch */
    int count;
    int open_minutes;
} Week;

/* Adds shifts such as "Mon-Fri 08:00-12:00,13:00-17:00; Sat 22:00-06:00". */
bool week_add(Week *week, Span text, Fault *fault);

static inline bool week_has_breaks(const Week *week) {
    return week->count > 0 && week->open_minutes < WEEK_MINUTES;
}

int week_longest_shift(const Week *week);

/* The most open time, as a share of the week's, that can pass from any moment until so many minutes
 * of work are done. Infinite if the work cannot pause and fits no shift. */
double week_share(const Week *week, double minutes, bool pauses);

/* Closes the machine between its shifts for so many weeks. The scale has a unit and an origin. */
void week_close(const Week *week, const Legend *scale, int64_t weeks, SbBuilder *builder,
                int32_t machine);

#endif
