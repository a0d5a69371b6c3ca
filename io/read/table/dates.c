/* ISO 8601, 31/03/2025 and its kin, and English month names; each with or without a time. */
#include "read/table/dates.h"

#include <time.h>

#include "read/table/pieces.h"

enum { CENTURY_PIVOT = 69 /* as in POSIX */ };

typedef struct DatePart {
    int value;
    int digits; /* 0 for a month's name */
} DatePart;

static int month_named(Span word) {
    static const char *const MONTHS[] = {"jan january", "feb february", "mar march",
                                         "apr april",   "may",          "jun june",
                                         "jul july",    "aug august",   "sep sept september",
                                         "oct october", "nov november", "dec december"};
    for (int month = 0; word.size >= 3 && month < 12; month++) {
        if (span_among(word, MONTHS[month])) {
            return month + 1;
        }
    }
    return 0;
}

static void skip_weekday(Span *text) {
    Span rest = *text;
    Span word = take_letters(&rest);
    if (word.size >= 3 && span_among(word, "mon tue wed thu fri sat sun monday tuesday wednesday "
                                           "thursday friday saturday sunday")) {
        take_one_of(&rest, ",.");
        *text = span_trimmed(rest);
    }
}

/* Three numbers need one of - / . between them; a month's name allows spaces and commas too. */
static bool take_parts(Span *text, DatePart parts[3]) {
    bool is_loose = false;
    bool has_name = false;
    for (int k = 0; k < 3; k++) {
        if (k > 0) {
            const char *gap = text->text;
            is_loose = !take_one_of(text, "-/.") || is_loose;
            take_one_of(text, ",");
            take_one_of(text, " ");
            if (text->text == gap) {
                return false;
            }
        }
        parts[k].digits = take_integer(text, &parts[k].value);
        Span rest = *text;
        Span word = take_letters(&rest);
        if (parts[k].digits == 0) {
            parts[k].value = month_named(word);
            if (has_name || k == 2 || parts[k].value == 0) {
                return false;
            }
            has_name = true;
        }
        *text = parts[k].digits == 0 || span_among(word, "st nd rd th") ? rest : *text;
    }
    return has_name || !is_loose;
}

static int days_in_month(int year, int month) {
    static const int DAYS[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return DAYS[month - 1] + (month == 2 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

static bool count_days(const DatePart parts[3], DateOrder order, int64_t *days) {
    if (parts[0].digits == 4) {
        order = DATES_YMD;
    } else if (parts[0].digits == 0 || parts[1].digits == 0) {
        order = parts[0].digits == 0 ? DATES_MDY : DATES_DMY;
    }
    DatePart year = parts[order == DATES_YMD ? 0 : 2];
    int month = parts[order == DATES_MDY ? 0 : 1].value;
    int day = parts[order == DATES_DMY ? 0 : order == DATES_MDY ? 1 : 2].value;
    if (year.digits == 2) {
        year.value += year.value < CENTURY_PIVOT ? 2000 : 1900;
    }
    if (order == DATES_UNSET || (year.digits != 2 && year.digits != 4) || year.value == 0 ||
        month < 1 || month > 12 || day < 1 || day > days_in_month(year.value, month)) {
        return false;
    }
    int64_t past = year.value - 1;
    *days = 365 * past + past / 4 - past / 100 + past / 400 - 719162 + day - 1;
    for (int earlier = 1; earlier < month; earlier++) {
        *days += days_in_month(year.value, earlier);
    }
    return true;
}

static bool take_zone(Span *text, Moment *moment) {
    *text = span_trimmed(*text);
    Span name = take_letters(text);
    bool is_east = span_starts(*text, "+");
    moment->has_zone = name.size > 0;
    if (take_one_of(text, "+-")) {
        int hours = 0;
        int minutes = 0;
        int digits = take_integer(text, &hours);
        if (digits == 4) {
            minutes = hours % 100;
            hours /= 100;
        } else if (digits != 2 || (take_one_of(text, ":") && take_integer(text, &minutes) != 2)) {
            return false;
        }
        moment->zone_offset = (is_east ? 60 : -60) * (60 * hours + minutes);
        moment->seconds -= moment->zone_offset;
        moment->has_zone = true;
    }
    return name.size == 0 || span_among(name, "z utc gmt");
}

bool date_moment(Span text, DateOrder order, Moment *moment) {
    DatePart parts[3];
    int64_t days = 0;
    skip_weekday(&text);
    if (!take_parts(&text, parts) || !count_days(parts, order, &days)) {
        return false;
    }
    *moment = (Moment){.seconds = days * DAY_SECONDS, .has_time = text.size > 0};
    if (!moment->has_time) {
        return true;
    }
    Clock clock;
    take_one_of(&text, "Tt,");
    text = span_trimmed(text);
    if (!take_clock(&text, &clock) || clock.parts[0] > 24 ||
        (clock.part_count == 2 && clock.fraction > 0)) {
        return false;
    }
    moment->seconds += 3600 * clock.parts[0] + 60 * clock.parts[1] + clock.parts[2];
    moment->fraction = clock.fraction;
    moment->has_seconds = clock.part_count == 3;
    return take_zone(&text, moment) && text.size == 0;
}

bool date_is_dotted(Span text) {
    int unused = 0;
    return take_integer(&text, &unused) > 0 && span_starts(text, ".");
}

DateText date_text(Moment moment) {
    DateText date = {{0}};
    time_t seconds = (time_t)moment.seconds;
    struct tm parts;
    if (gmtime_r(&seconds, &parts) != NULL) {
        strftime(date.text, sizeof date.text,
                 moment.has_zone ? "%Y-%m-%d %H:%M:%S UTC" : "%Y-%m-%d %H:%M:%S", &parts);
    }
    return date;
}
