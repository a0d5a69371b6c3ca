/* An instance's times as dates on the user's clock. As in the input, a day has 24 hours. */
#ifndef IO_BASE_CALENDAR_H
#define IO_BASE_CALENDAR_H

#include <time.h>

#include "base/legend.h"

enum { SECONDS_A_DAY = 86400 };

typedef enum Precision {
    TO_MINUTES,
    TO_SECONDS,
    TO_MILLISECONDS,
    TO_MICROSECONDS,
    TO_NANOSECONDS
} Precision;

typedef struct Date {
    bool exists;     /* there is an origin, and the year is 1 to 9999 */
    int64_t seconds; /* since 1970, on the user's clock */
    int32_t nanoseconds;
} Date;

/* Rounded to the nearest step of the precision. */
Date date_at(const Legend *legend, double time, Precision precision);

/* The instance's time at so many seconds since 1970 on the user's clock. */
double time_at(const Legend *legend, int64_t seconds);

struct tm date_parts(int64_t seconds);

/* The precision, or the next finer one that shows this time exactly. Times such as 1/7 hour are
 * exact in none, so it ends at seconds, or one step below a smaller unit. */
Precision precision_for_time(const Legend *legend, Precision precision, double time);

/* The precision, or the next finer one that tells two times so far apart from each other. */
Precision precision_for_length(const Legend *legend, Precision precision, double length);

typedef enum DateStyle {
    DATE_FOR_PEOPLE, /* 2025-03-14 08:00, without the zone */
    DATE_FOR_TABLES, /* 2025-03-14 08:00:00+01:00, which spreadsheets and pandas read */
    DATE_ISO         /* 2025-03-14T08:00:00+01:00 */
} DateStyle;

typedef struct CalendarText {
    char text[96];
} CalendarText;

/* "" if the time has no date. */
CalendarText date_text_at(const Legend *legend, double time, Precision precision, DateStyle style);

/* The date of time 0, with all its digits. */
CalendarText origin_text(const Legend *legend, DateStyle style);

/* Reads what origin_text gives for DATE_ISO. */
bool origin_from_iso(const char *text, Origin *origin);

/* "hours from 2025-03-14 08:00 UTC+01:00", "hours", or "". */
CalendarText time_scale_text(const Legend *legend);

/* A length of time with its unit, if there is one: "2.5 h". */
CalendarText length_text(const Legend *legend, double length, double apart);

/* A time as its date, or else with its unit. `apart` is as for readable_text. */
CalendarText moment_text(const Legend *legend, double time, Precision precision, double apart);

#endif
