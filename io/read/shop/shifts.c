#include "read/shop/shifts.h"

#include <math.h>
#include <strings.h>

#include "read/table/pieces.h"

enum { DAY_MINUTES = 24 * 60, EVERY_DAY = 127 };

static void skip_spaces(Span *text) {
    while (take_one_of(text, " \t")) {
    }
}

/* A hyphen, a dash or "to". */
static bool take_dash(Span *text) {
    static const char *const DASHES[] = {"-", "\xE2\x80\x93", "\xE2\x80\x94", "to "};
    skip_spaces(text);
    for (size_t k = 0; k < sizeof DASHES / sizeof DASHES[0]; k++) {
        if (span_starts(*text, DASHES[k])) {
            *text = span_after(*text, strlen(DASHES[k]));
            skip_spaces(text);
            return true;
        }
    }
    return false;
}

/* 0 for Monday; -1 if the word starts no day's name. */
static int day_named(Span word) {
    static const char *const DAYS[] = {"monday", "tuesday",  "wednesday", "thursday",
                                       "friday", "saturday", "sunday"};
    for (int day = 0; day < 7 && word.size >= 2; day++) {
        if (strncasecmp(word.text, DAYS[day], word.size) == 0) {
            return day;
        }
    }
    return -1;
}

/* A bit for each day of "Mon", "Fri-Mon" or "weekdays"; 0 for anything else. */
static unsigned take_days(Span *text) {
    Span word = take_letters(text);
    int first = day_named(word);
    if (first < 0) {
        return span_among(word, "daily")              ? EVERY_DAY
               : span_among(word, "weekdays")         ? 31
               : span_among(word, "weekend weekends") ? 96
                                                      : 0;
    }
    int last = take_dash(text) ? day_named(take_letters(text)) : first;
    unsigned days = 0;
    for (int k = 0; last >= 0 && k <= (last - first + 7) % 7; k++) {
        days |= 1U << (unsigned)((first + k) % 7);
    }
    return days;
}

/* "8", "08:30" or "5:30 pm" in minutes; -1 for anything else. */
static int take_time(Span *text, bool *may_be_afternoon) {
    int hours = 0;
    int minutes = 0;
    int seconds = 0;
    int digits = take_integer(text, &hours);
    if (digits == 0 || (take_one_of(text, ":.") && take_integer(text, &minutes) != 2) ||
        (take_one_of(text, ":") && take_integer(text, &seconds) != 2) || hours > 24 ||
        minutes > 59 || seconds > 0) {
        return -1;
    }
    Span rest = *text;
    skip_spaces(&rest);
    Span word = take_letters(&rest);
    bool has_half = span_among(word, "am pm") && hours >= 1 && hours <= 12;
    if (has_half) {
        *text = rest;
        hours = hours % 12 + (span_among(word, "pm") ? 12 : 0);
    }
    *may_be_afternoon = digits == 1 && hours > 0 && !has_half;
    return 60 * hours + minutes <= DAY_MINUTES ? 60 * hours + minutes : -1;
}

static void open_on(bool *is_open, unsigned days, Shift shift) {
    for (int day = 0; day < 7; day++) {
        for (int minute = shift.start; (days >> (unsigned)day & 1U) != 0 && minute < shift.end;
             minute++) {
            is_open[(day * DAY_MINUTES + minute) % WEEK_MINUTES] = true;
        }
    }
}

static bool refuse(Span rest, Fault *fault) {
    return fault_set(fault,
                     "the shifts cannot be read from '%.*s' on: write them as in 'Mon-Fri "
                     "08:00-12:00,13:00-17:00; Sat 22:00-06:00'",
                     SHOWN(rest));
}

/* One that does not end after its start ends on the next day. */
static bool take_shift(Span *text, Shift *shift, Fault *fault) {
    Span whole = *text;
    bool may_be_afternoon = false;
    shift->start = take_time(text, &may_be_afternoon);
    shift->end = take_dash(text) ? take_time(text, &may_be_afternoon) : -1;
    if (shift->start < 0 || shift->end < 0) {
        return refuse(whole, fault);
    }
    if (shift->end < shift->start && shift->start < 13 * 60 && may_be_afternoon) {
        return fault_set(fault,
                         "the shift '%.*s' may end in the afternoon or the next morning: write "
                         "%d:%02d or %02d:%02d",
                         SHOWN(span_between(whole.text, text->text)), shift->end / 60 + 12,
                         shift->end % 60, shift->end / 60, shift->end % 60);
    }
    shift->end += shift->end <= shift->start ? DAY_MINUTES : 0;
    return true;
}

/* Days without hours are open throughout, and hours without days hold for every day. */
static bool take_group(Span *text, bool *is_open, Fault *fault) {
    unsigned days = 0;
    bool has_hours = false;
    while (text->size > 0 && !take_one_of(text, ";\n")) {
        Span rest = *text;
        Shift shift = {0};
        if (take_one_of(text, " \t\r,&/") || (days != 0 && take_one_of(text, ":"))) {
            continue;
        }
        if (is_digit(text->text[0])) {
            if (!take_shift(text, &shift, fault)) {
                return false;
            }
            open_on(is_open, days != 0 ? days : EVERY_DAY, shift);
            has_hours = true;
            continue;
        }
        unsigned more = take_days(text);
        if (more == 0 || (has_hours && days == 0)) {
            return more == 0 ? refuse(rest, fault)
                             : fault_set(fault, "write the days '%.*s' before their hours",
                                         SHOWN(span_trimmed(span_between(rest.text, text->text))));
        }
        days = has_hours ? more : days | more;
        has_hours = false;
    }
    open_on(is_open, has_hours ? 0 : days, (Shift){0, DAY_MINUTES});
    return true;
}

bool week_add(Week *week, Span text, Fault *fault) {
    bool is_open[WEEK_MINUTES] = {0};
    for (int k = 0; k < week->count; k++) {
        open_on(is_open, 1, week->shifts[k]);
    }
    for (Span rest = text; rest.size > 0;) {
        if (!take_group(&rest, is_open, fault)) {
            return false;
        }
    }
    *week = (Week){.count = 0};
    for (int start = 0; start < WEEK_MINUTES; start++) {
        week->open_minutes += is_open[start];
        if (!is_open[start] || is_open[(start + WEEK_MINUTES - 1) % WEEK_MINUTES]) {
            continue;
        }
        if (week->count == MAX_SHIFTS) {
            return fault_set(fault, "a week has more shifts than the limit of %d", MAX_SHIFTS);
        }
        Shift *shift = &week->shifts[week->count++];
        for (*shift = (Shift){start, start}; is_open[shift->end % WEEK_MINUTES];) {
            shift->end++;
        }
    }
    if (week->open_minutes == WEEK_MINUTES) {
        week->shifts[week->count++] = (Shift){0, WEEK_MINUTES};
    }
    return week->count > 0 || refuse(text, fault);
}

int week_longest_shift(const Week *week) {
    int longest = 0;
    for (const Shift *shift = week->shifts; shift < week->shifts + week->count; shift++) {
        longest = shift->end - shift->start > longest ? shift->end - shift->start : longest;
    }
    return longest;
}

/* Work that must fit leaves unused the rest of one shift, and the shorter shifts after it. */
double week_share(const Week *week, double minutes, bool pauses) {
    if (!week_has_breaks(week) || pauses) {
        return minutes / (week->count > 0 ? week->open_minutes : WEEK_MINUTES);
    }
    double least = minutes * (1 - 1e-12); /* a conversion of units may have rounded it up */
    int unused = 0;
    int most_unused = 0;
    for (int k = 0; k < 2 * week->count; k++) {
        Shift shift = week->shifts[k % week->count];
        unused = shift.end - shift.start < least ? unused + shift.end - shift.start : 0;
        most_unused = unused > most_unused ? unused : most_unused;
    }
    return most_unused > week->open_minutes ? INFINITY
                                            : (2 * minutes + most_unused) / week->open_minutes;
}

void week_close(const Week *week, const Legend *scale, int64_t weeks, SbBuilder *builder,
                int32_t machine) {
    const int64_t period = 60LL * WEEK_MINUTES;
    /* 1970 began on a Thursday. */
    int64_t since_monday =
        scale->origin.seconds + scale->origin.zone_offset + 3 * 60LL * DAY_MINUTES;
    since_monday = (since_monday % period + period) % period;
    for (int64_t number = -1; week_has_breaks(week) && number <= weeks; number++) {
        for (int k = 0; k < week->count; k++) {
            int minutes[] = {week->shifts[k].end, k + 1 < week->count
                                                      ? week->shifts[k + 1].start
                                                      : week->shifts[0].start + WEEK_MINUTES};
            double times[2];
            for (int side = 0; side < 2; side++) {
                int64_t seconds = number * period + 60LL * minutes[side] - since_monday;
                times[side] = unit_converted(fmax(0, (double)seconds - scale->origin.fraction),
                                             UNIT_SECOND, scale->unit);
            }
            sb_builder_add_closed(builder, machine, times[0], times[1]);
        }
    }
}
