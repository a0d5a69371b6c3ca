#include "base/calendar.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number_text.h"

#define START_OF_YEAR_1 (-62135596800.0)
#define END_OF_YEAR_9999 253402300799.0

static const struct {
    double seconds;
    int decimals;
    int32_t nanoseconds;
} STEPS[] = {[TO_MINUTES] = {60, 0, 0},
             [TO_SECONDS] = {1, 0, 0},
             [TO_MILLISECONDS] = {1e-3, 3, 1000000},
             [TO_MICROSECONDS] = {1e-6, 6, 1000},
             [TO_NANOSECONDS] = {1e-9, 9, 1}};

static int64_t clock_origin(const Legend *legend) {
    return legend->origin.seconds + legend->origin.zone_offset;
}

/* Counted from the start of the origin's minute, where a double still resolves nanoseconds. */
static double seconds_past_minute(const Legend *legend, double time) {
    return (double)(clock_origin(legend) % 60) + legend->origin.fraction +
           unit_converted(time, legend->unit, UNIT_SECOND);
}

Date date_at(const Legend *legend, double time, Precision precision) {
    if (!legend->has_origin) {
        return (Date){0};
    }
    double seconds = seconds_past_minute(legend, time);
    double step = STEPS[precision].seconds;
    double whole = step >= 1 ? step * round(seconds / step) : floor(seconds);
    double steps = step >= 1 ? 0 : round((seconds - whole) / step);
    if (steps * STEPS[precision].nanoseconds >= 1e9) {
        whole++;
        steps = 0;
    }
    whole += (double)(clock_origin(legend) - clock_origin(legend) % 60);
    if (!(whole >= START_OF_YEAR_1 && whole <= END_OF_YEAR_9999)) {
        return (Date){0};
    }
    return (Date){true, (int64_t)whole, (int32_t)steps * STEPS[precision].nanoseconds};
}

double time_at(const Legend *legend, int64_t seconds) {
    return unit_converted((double)(seconds - clock_origin(legend)) - legend->origin.fraction,
                          UNIT_SECOND, legend->unit);
}

struct tm date_parts(int64_t seconds) {
    struct tm parts = {0};
    gmtime_r(&(time_t){(time_t)seconds}, &parts);
    return parts;
}

static Precision exact_precision(double seconds, Precision precision, Precision finest) {
    /* Sums of many times gather rounding errors. */
    double error = fmin(1e3 * DBL_EPSILON * fabs(seconds), STEPS[finest].seconds / 2);
    while (precision < finest && fabs(remainder(seconds, STEPS[precision].seconds)) > error) {
        precision++;
    }
    return precision;
}

Precision precision_for_time(const Legend *legend, Precision precision, double time) {
    static const Precision FINEST[UNIT_COUNT] = {[UNIT_NANOSECOND] = TO_NANOSECONDS,
                                                 [UNIT_MICROSECOND] = TO_NANOSECONDS,
                                                 [UNIT_MILLISECOND] = TO_MICROSECONDS,
                                                 [UNIT_SECOND] = TO_MILLISECONDS,
                                                 [UNIT_MINUTE] = TO_SECONDS,
                                                 [UNIT_HOUR] = TO_SECONDS,
                                                 [UNIT_DAY] = TO_SECONDS,
                                                 [UNIT_WEEK] = TO_SECONDS};
    return !legend->has_origin ? precision
                               : exact_precision(seconds_past_minute(legend, time), precision,
                                                 FINEST[legend->unit]);
}

Precision precision_for_length(const Legend *legend, Precision precision, double length) {
    double seconds = legend->has_origin ? unit_converted(length, legend->unit, UNIT_SECOND) : 0;
    while (seconds > 0 && precision < TO_NANOSECONDS && seconds < 0.99 * STEPS[precision].seconds) {
        precision++;
    }
    return precision;
}

static void append_zone(CalendarText *date, const Legend *legend) {
    size_t length = strlen(date->text);
    int minutes = abs(legend->origin.zone_offset) / 60;
    snprintf(date->text + length, sizeof date->text - length, "%c%02d:%02d",
             legend->origin.zone_offset < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

CalendarText date_text_at(const Legend *legend, double time, Precision precision, DateStyle style) {
    CalendarText text = {""};
    Date date = date_at(legend, time, precision);
    if (!date.exists) {
        return text;
    }
    struct tm parts = date_parts(date.seconds);
    int length = snprintf(text.text, sizeof text.text, "%04d-%02d-%02d%c%02d:%02d",
                          parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday,
                          style == DATE_ISO ? 'T' : ' ', parts.tm_hour, parts.tm_min);
    if (precision > TO_MINUTES || style != DATE_FOR_PEOPLE) {
        length +=
            snprintf(text.text + length, sizeof text.text - (size_t)length, ":%02d", parts.tm_sec);
    }
    if (precision > TO_SECONDS) {
        snprintf(text.text + length, sizeof text.text - (size_t)length, ".%0*d",
                 STEPS[precision].decimals, date.nanoseconds / STEPS[precision].nanoseconds);
    }
    if (legend->origin.has_zone && style != DATE_FOR_PEOPLE) {
        append_zone(&text, legend);
    }
    return text;
}

CalendarText origin_text(const Legend *legend, DateStyle style) {
    if (!legend->has_origin) {
        return (CalendarText){""};
    }
    Date date = date_at(legend, 0, TO_NANOSECONDS);
    Precision precision = date.seconds % 60 == 0 ? TO_MINUTES : TO_SECONDS;
    if (date.nanoseconds != 0) {
        precision = TO_MILLISECONDS;
        while (date.nanoseconds % STEPS[precision].nanoseconds != 0) {
            precision++;
        }
    }
    return date_text_at(legend, 0, precision, style);
}

/* Takes digits, and then the separator unless it is NUL. -1 if either is missing. */
static int take_part(const char **text, char separator) {
    size_t digits = strspn(*text, "0123456789");
    if (digits == 0 || digits > 9 || (separator != '\0' && (*text)[digits] != separator)) {
        return -1;
    }
    int value = (int)strtol(*text, NULL, 10);
    *text += digits + (separator != '\0');
    return value;
}

bool origin_from_iso(const char *text, Origin *origin) {
    const char *rest = text;
    struct tm parts = {0};
    parts.tm_year = take_part(&rest, '-') - 1900;
    parts.tm_mon = take_part(&rest, '-') - 1;
    parts.tm_mday = take_part(&rest, 'T');
    parts.tm_hour = take_part(&rest, ':');
    parts.tm_min = take_part(&rest, ':');
    parts.tm_sec = take_part(&rest, '\0');
    *origin = (Origin){0};
    if (*rest == '.') {
        const char *first = ++rest;
        int digits = take_part(&rest, '\0');
        origin->fraction = digits / pow(10, (double)(rest - first));
    }
    if (*rest == '+' || *rest == '-') {
        int sign = *rest++ == '+' ? 1 : -1;
        int hours = take_part(&rest, ':') % 200;
        origin->zone_offset = sign * 60 * (60 * hours + take_part(&rest, '\0') % 60);
        origin->has_zone = true;
    }
    origin->seconds = timegm(&parts) - origin->zone_offset;
    /* Whatever was malformed or out of range does not come back the same. */
    Legend legend = {.unit = UNIT_SECOND, .has_origin = true, .origin = *origin};
    return strcmp(origin_text(&legend, DATE_ISO).text, text) == 0;
}

CalendarText time_scale_text(const Legend *legend) {
    CalendarText scale;
    snprintf(scale.text, sizeof scale.text, "%s%s%.32s%s", unit_plural(legend->unit),
             legend->has_origin ? " from " : "", origin_text(legend, DATE_FOR_PEOPLE).text,
             legend->origin.has_zone ? " UTC" : "");
    if (legend->origin.zone_offset != 0) {
        append_zone(&scale, legend);
    }
    return scale;
}

CalendarText length_text(const Legend *legend, double length, double apart) {
    CalendarText text;
    snprintf(text.text, sizeof text.text, "%s%s%s", readable_text(length, apart).text,
             legend->unit != UNIT_UNSET ? " " : "", unit_symbol(legend->unit));
    return text;
}

CalendarText moment_text(const Legend *legend, double time, Precision precision, double apart) {
    CalendarText date = date_text_at(legend, time, precision, DATE_FOR_PEOPLE);
    return date.text[0] != '\0' ? date : length_text(legend, time, apart);
}
