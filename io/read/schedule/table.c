/* A schedule with a row for each piece. */
#include "read/schedule/forms.h"
#include "read/schedule/roles.h"
#include "read/table/durations.h"
#include "read/table/report.h"
#include "read/table/values.h"

typedef struct Reading {
    Listing *listing;
    Table table;
    Roles roles;
    Notation notation;
    Cursor cursor;
    Occurrences undated, untimed;
} Reading;

static Span cell_of(const Reading *reading, Role role) {
    const Column *column = reading->roles.of[role];
    return column != NULL ? cursor_cell(&reading->cursor, column) : span_of("");
}

static bool read_time(const Reading *reading, Role role, double *time) {
    *time = NAN;
    return cell_is_empty(cell_of(reading, role), FIELD_START) ||
           value_read_instant(&reading->notation, &reading->cursor, reading->roles.of[role], time);
}

static bool is_time_of_day(const Reading *reading, Span cell) {
    return reading->notation.has_origin && span_has(cell, ':') &&
           cell_content(cell) == CONTENT_DURATION;
}

/* A date beside a time of day is its day. Beside any other time it must say the same, since a
 * person who edits a plan may change only one of the two. */
static bool read_instant(Reading *reading, Role role, Role dated, double *time) {
    const Notation *notation = &reading->notation;
    const char *place = cursor_place(&reading->cursor, reading->roles.of[role]);
    bool is_clock = is_time_of_day(reading, cell_of(reading, role));
    dated = is_clock && reading->roles.of[dated] == NULL ? ROLE_START_DATE : dated;
    double date = NAN;
    if (!read_time(reading, role, time) || (cell_content(cell_of(reading, dated)) == CONTENT_DATE &&
                                            !read_time(reading, dated, &date))) {
        return false;
    }
    double day =
        unit_converted(1, UNIT_DAY, notation->unit != UNIT_UNSET ? notation->unit : UNIT_DAY);
    if (is_clock) {
        const Moment *origin = &notation->origin;
        double seconds = unit_converted(*time, notation->unit, UNIT_SECOND);
        if (isnan(date)) {
            occurrences_add(&reading->undated, place);
            int64_t past = (origin->seconds + origin->zone_offset) % DAY_SECONDS;
            seconds -= (double)((past + DAY_SECONDS) % DAY_SECONDS) + origin->fraction;
        } else {
            seconds += unit_converted(date, notation->unit, UNIT_SECOND);
        }
        *time = unit_converted(round(seconds * 1e6) / 1e6, UNIT_SECOND, notation->unit);
        return true;
    }
    double slack = span_has(cell_of(reading, dated), ':') ? day / DAY_SECONDS : day;
    *time = isnan(*time) ? date : *time;
    return !(fabs(*time - date) > slack) ||
           parse_fail(reading->listing->parse, place,
                      "'%.*s' and '%.*s' are not the same time: correct one, or pass over it with "
                      "--schedule-columns 'skip=%s'",
                      SHOWN(cell_of(reading, role)), SHOWN(cell_of(reading, dated)),
                      column_reference(&reading->table.columns, reading->roles.of[role]).text);
}

static bool is_total(const Reading *reading, Span job) {
    return span_among(job, "total totals sum makespan") &&
           names_find(&reading->listing->jobs, job) == ID_ABSENT;
}

static bool read_row(Reading *reading) {
    Column *const *of = reading->roles.of;
    Span job = cell_of(reading, ROLE_JOB);
    Span machine = cell_of(reading, ROLE_MACHINE);
    const char *place = cursor_place(&reading->cursor, of[ROLE_JOB]);
    RowTimes times = NO_TIMES;
    const Column *kind = reading->roles.kind;
    if (is_total(reading, job) ||
        (kind != NULL &&
         listing_skips_setup(reading->listing, cursor_cell(&reading->cursor, kind)))) {
        return true;
    }
    if (!read_instant(reading, ROLE_START, ROLE_START_DATE, &times.start) ||
        !read_instant(reading, ROLE_END, ROLE_END_DATE, &times.end) ||
        !read_time(reading, ROLE_LENGTH, &times.length) ||
        (!cell_is_empty(cell_of(reading, ROLE_POSITION), FIELD_W) &&
         !value_read(&reading->notation, &reading->cursor, of[ROLE_POSITION], &times.position))) {
        return false;
    }
    bool should_have_value =
        of[ROLE_START] != NULL || of[ROLE_END] != NULL || of[ROLE_POSITION] != NULL;
    if (should_have_value && isnan(times.start) && isnan(times.end) && isnan(times.position)) {
        if (job.size > 0) {
            occurrences_add(&reading->untimed, place);
        }
        return true;
    }
    return should_have_value ? listing_add(reading->listing, place, job, machine, times)
                             : listing_add_sequence(reading->listing, place, job, machine);
}

static bool read_rows(Reading *reading) {
    const Parse *parse = reading->listing->parse;
    bool is_sound = true;
    reading->cursor = cursor_start(&reading->table);
    while (is_sound && cursor_next(&reading->cursor)) {
        is_sound = read_row(reading);
    }
    is_sound = cursor_finish(&reading->cursor) && is_sound;
    if (is_sound) {
        parse_warn_of(parse, reading->untimed, "row", "without a time", "not scheduled");
        parse_warn_of(parse, reading->undated, "time", "without a date", "on the day of time 0");
    }
    return is_sound;
}

/* Beside dates, 8:30 is a time of day. A column of units holds for starts and ends. */
static void complete_titles(Reading *reading) {
    reading->cursor = cursor_start(&reading->table);
    TimeUnit unit =
        cursor_next(&reading->cursor) ? unit_named(cell_of(reading, ROLE_UNIT)) : UNIT_UNSET;
    cursor_finish(&reading->cursor);
    for (Role role = ROLE_START; role <= ROLE_LENGTH; role++) {
        Title *title = reading->roles.of[role] != NULL ? &reading->roles.of[role]->title : NULL;
        if (title != NULL) {
            title->unit = title->unit != UNIT_UNSET ? title->unit : unit;
            title->unit = reading->notation.unit != UNIT_UNSET ? title->unit : UNIT_UNSET;
            title->clock =
                reading->notation.has_origin && role != ROLE_LENGTH ? CLOCK_H_MM : title->clock;
        }
    }
}

bool schedule_read_table(Listing *listing, const Layout *layout) {
    const Legend *legend = listing->reading->legend;
    Origin origin = legend->origin;
    Reading reading = {listing,
                       .notation = {.unit = legend->unit,
                                    .has_origin = legend->has_origin,
                                    .origin = {origin.seconds, origin.fraction, origin.zone_offset,
                                               .has_zone = origin.has_zone}}};
    bool is_sound = table_open_titles(&reading.table, listing->parse, layout) &&
                    schedule_roles_find(listing, &reading.table, &reading.roles);
    if (is_sound) {
        table_take_units_row(&reading.table);
        complete_titles(&reading);
        is_sound = notation_survey_within(&reading.table, &reading.notation) && read_rows(&reading);
    }
    table_close(&reading.table);
    return is_sound;
}
