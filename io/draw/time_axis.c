#include "draw/time_axis.h"

#include <math.h>
#include <string.h>

#include "base/calendar.h"

enum { MINUTE = 60, HOUR = 3600, DAY = SECONDS_A_DAY, WEEK = 7 * DAY, MONTH = 30 * DAY };
enum { FIRST_MONDAY = 4 * DAY /* of 1970 */ };

/* In pixels. */
static const double NUMBER_SPACING = 90;
static const double DATE_SPACING = 64;
static const double PERIOD_WIDTH = 104;

/* The first step that is at least so long, or 0. A list ends with 0. */
static int step_from(const int *steps, double least) {
    while (*steps != 0 && *steps < least) {
        steps++;
    }
    return *steps;
}

static void add_date(TimeTicks *axis, const Legend *legend, int64_t seconds, int64_t step) {
    struct tm parts = date_parts(seconds);
    char *text = axis->ticks.texts[axis->ticks.count];
    char *period = axis->periods[axis->ticks.count];
    size_t size = sizeof axis->periods[0];
    axis->ticks.values[axis->ticks.count++] = time_at(legend, seconds);
    if (step < DAY) {
        strftime(text, size, step < MINUTE ? "%H:%M:%S" : "%H:%M", &parts);
        strftime(period, size, "%a %Y-%m-%d", &parts);
    } else if (step < 12L * MONTH) {
        strftime(text, size, step < MONTH ? "%a %d %b" : "%b", &parts);
        strftime(period, size, "%Y", &parts);
    } else {
        strftime(text, size, "%Y", &parts);
    }
}

static void add_months(TimeTicks *axis, const Legend *legend, int64_t first, int64_t last,
                       double rough) {
    static const int STEPS[] = {1,   2,   3,    6,    12,   24,    60,    120,
                                240, 600, 1200, 2400, 6000, 12000, 24000, 0};
    int step = step_from(STEPS, rough / MONTH);
    struct tm start = date_parts(first);
    for (int month = (12 * (start.tm_year + 1900) + start.tm_mon) / step * step;
         axis->ticks.count < MOST_TICKS; month += step) {
        int64_t seconds =
            timegm(&(struct tm){.tm_year = month / 12 - 1900, .tm_mon = month % 12, .tm_mday = 1});
        if (seconds > last) {
            return;
        }
        if (seconds >= first) {
            add_date(axis, legend, seconds, (int64_t)step * MONTH);
        }
    }
}

static void add_dates(TimeTicks *axis, const Legend *legend, int64_t first, int64_t last,
                      double rough) {
    static const int STEPS[] = {
        1,          2,           5,           10,          15,       30,       MINUTE,   2 * MINUTE,
        5 * MINUTE, 10 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR,     2 * HOUR, 3 * HOUR, 6 * HOUR,
        12 * HOUR,  DAY,         2 * DAY,     WEEK,        2 * WEEK, 0};
    int64_t step = step_from(STEPS, rough);
    if (step == 0) {
        add_months(axis, legend, first, last, rough);
        return;
    }
    int64_t ahead = ((FIRST_MONDAY - first) % step + step) % step;
    for (int64_t at = first + ahead; at <= last && axis->ticks.count < MOST_TICKS; at += step) {
        add_date(axis, legend, at, step);
    }
}

/* Names each period once. The first gives way if the second follows too closely. */
static void thin_periods(TimeTicks *axis, const Scale *scale) {
    const double *values = axis->ticks.values;
    for (int k = 1, named = 0; k < axis->ticks.count; k++) {
        if (strcmp(axis->periods[k], axis->periods[named]) == 0) {
            axis->periods[k][0] = '\0';
            continue;
        }
        if (strlen(axis->periods[k]) > strlen("2025") &&
            scale_pixel(scale, values[k]) - scale_pixel(scale, values[named]) < PERIOD_WIDTH) {
            axis->periods[named][0] = '\0';
        }
        named = k;
    }
}

TimeTicks time_ticks(const Scale *scale, const Legend *legend) {
    TimeTicks axis = {0};
    Date low = date_at(legend, scale->low, TO_MILLISECONDS);
    Date high = date_at(legend, scale->high, TO_MILLISECONDS);
    if (low.exists && high.exists && high.seconds - low.seconds > 2) {
        add_dates(&axis, legend, low.seconds + (low.nanoseconds > 0), high.seconds,
                  (double)(high.seconds - low.seconds) * DATE_SPACING / (scale->to - scale->from));
        thin_periods(&axis, scale);
        return axis;
    }
    char unit[8] = "";
    if (legend->unit != UNIT_UNSET) {
        snprintf(unit, sizeof unit, " %s", unit_symbol(legend->unit));
    }
    axis.ticks = scale_ticks(scale, NUMBER_SPACING, unit);
    return axis;
}
