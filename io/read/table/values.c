#include "read/table/values.h"

#include <math.h>

#include "read/table/durations.h"
#include "read/table/numbers.h"
#include "read/table/report.h"
#include "read/table/survey.h"
#include "read/table/weight_words.h"
#include "read/text/decimal.h"

static const char *why_unread(const Notation *notation, Field field, Span cell) {
    double value = 0;
    Moment moment;
    if (number_read(cell, notation->mark == DECIMAL_POINT ? DECIMAL_COMMA : DECIMAL_POINT,
                    &value)) {
        return notation->mark == DECIMAL_POINT
                   ? "has a decimal comma, but the table's mark is the point (see --decimal)"
                   : "has a decimal point, but the table's mark is the comma (see --decimal)";
    }
    for (DateOrder order = DATES_DMY; order <= DATES_YMD; order++) {
        if (date_moment(cell, order, &moment)) {
            return field_is_time(field) && !field_is_length(field)
                       ? "has day and month in another order than the table's (see --dates)"
                       : "is a date, where a number belongs";
        }
    }
    if (span_among(cell, "nan -nan inf +inf -inf infinity \xE2\x88\x9E")) {
        return "is not a finite number; for no value, leave the cell empty";
    }
    if (span_starts(cell, "=") || span_starts(cell, "#")) {
        return "is a spreadsheet's formula or error, not a number";
    }
    return field_is_time(field) ? "is not a number, a duration or a valid date" : "is not a number";
}

static bool refuse(const Cursor *cursor, const Column *column, const char *flaw) {
    ColumnText label = column_label(&cursor->table->columns, column);
    return parse_fail(cursor->table->parse, cursor_place(cursor, column), "'%.*s' in %s%s %s",
                      SHOWN(cursor_cell(cursor, column)),
                      label.text[0] == '\'' ? "the column " : "", label.text, flaw);
}

/* A time as a cell gives it. */
typedef struct Time {
    double value; /* in the table's unit; a date before time 0 is negative */
    bool is_date;
    bool is_day; /* a date without a time, in a column where it could mean the end of its day */
    Moment moment;
} Time;

/* Returns NULL, or why the cell is no time. */
static const char *read_time(const Notation *notation, const Cursor *cursor, const Column *column,
                             Time *time) {
    const Table *table = cursor->table;
    Span cell = cursor_cell(cursor, column);
    Duration duration;
    bool is_iso = date_is_iso(cell);
    time->is_date = false;
    if (!is_iso && number_read(cell, notation->mark, &time->value)) {
        TimeUnit unit = column->title.unit;
        time->value =
            unit == UNIT_UNSET ? time->value : unit_converted(time->value, unit, notation->unit);
        return NULL;
    }
    if (!is_iso && notation->unit != UNIT_UNSET &&
        duration_read(cell, notation->mark, clock_style(table->parse, column), notation->unit,
                      &duration)) {
        time->value = duration.value;
        return NULL;
    }
    Moment *moment = &time->moment;
    if (notation->unit == UNIT_UNSET || field_is_length(column->field) ||
        !date_moment(cell, notation->order, moment)) {
        return why_unread(notation, column->field, cell);
    }
    if (moment->has_zone != notation->origin.has_zone) {
        return "cannot be compared with time 0, since only one of them has a time zone";
    }
    time->is_date = true;
    time->is_day = (!moment->has_time || column->has_only_days) &&
                   (column->field == FIELD_DUE || column->field == FIELD_DEADLINE ||
                    (column->field == FIELD_END && columns_have_spans(&table->columns)));
    if (time->is_day && table->parse->options->chosen[CHOICE_DUE_DAY] == DUE_DAY_END) {
        moment->seconds += DAY_SECONDS;
    }
    time->value = unit_converted(date_seconds_between(notation->origin, *moment), UNIT_SECOND,
                                 notation->unit);
    return NULL;
}

/* An earlier time 0 is right only where release dates keep the jobs from starting then. */
static bool refuse_past(const Notation *notation, const Cursor *cursor, const Column *column,
                        const Time *time) {
    DateText origin = date_text(notation->origin);
    Fault flaw;
    if (time->is_day && cursor->table->parse->options->chosen[CHOICE_DUE_DAY] == DUE_DAY_UNSET &&
        date_seconds_between(notation->origin, time->moment) > -DAY_SECONDS) {
        fault_set(&flaw,
                  "is read as the start of that day, which is before time 0 (%s): if it means the "
                  "end of the day, use --due-day end",
                  origin.text);
    } else if (notation->earlier_origin.text[0] != '\0') {
        fault_set(&flaw,
                  "lies before time 0, the earliest release date (%s): for jobs that are late "
                  "already, use --time-origin '%s'",
                  origin.text, notation->earlier_origin.text);
    } else {
        fault_set(&flaw, "lies before time 0 (%s): count such dates as time 0 with --past now",
                  origin.text);
    }
    return refuse(cursor, column, flaw.text);
}

static bool read_own_time(const Notation *notation, const Cursor *cursor, const Column *column,
                          double *value) {
    Time time = {0};
    const char *flaw = read_time(notation, cursor, column, &time);
    if (flaw != NULL) {
        return refuse(cursor, column, flaw);
    }
    bool is_past = time.is_date && time.value < 0;
    if (is_past && (column->field == FIELD_START || column->field == FIELD_END)) {
        return refuse(cursor, column, "lies before time 0: give an earlier --time-origin");
    }
    *value = is_past ? 0 : time.value;
    return !is_past || cursor->table->parse->options->chosen[CHOICE_PAST] == PAST_NOW ||
           refuse_past(notation, cursor, column, &time);
}

static bool read_worth(const Notation *notation, const Cursor *cursor, const Column *column,
                       double *value) {
    const ReadOptions *options = cursor->table->parse->options;
    Span cell = cursor_cell(cursor, column);
    bool is_weight = column->field == FIELD_W || column->field == FIELD_ORDER_W;
    if ((is_weight && options->weights[0] != '\0' && weight_of_word(options, cell, value)) ||
        number_read_worth(cell, notation->mark, value) ||
        (column->field == FIELD_QUANTITY && number_read_count(cell, notation->mark, value))) {
        return true;
    }
    Fault flaw;
    fault_set(&flaw, "%s", why_unread(notation, column->field, cell));
    WeightAdvice advice = is_weight && strcmp(flaw.text, "is not a number") == 0
                              ? weight_words_advice(cursor->table, column)
                              : (WeightAdvice){{0}};
    if (advice.text[0] != '\0') {
        fault_set(&flaw, "is not a number: give each word a weight%s, as in --weights '%s'",
                  strstr(advice.text, "=N") != NULL ? " N" : "", advice.text);
    }
    return refuse(cursor, column, flaw.text);
}

bool value_read(const Notation *notation, const Cursor *cursor, const Column *column,
                double *value) {
    if (field_is_time(column->field) ? !read_own_time(notation, cursor, column, value)
                                     : !read_worth(notation, cursor, column, value)) {
        return false;
    }
    const char *flaw = decimal_flaw(*value);
    return flaw == NULL || refuse(cursor, column, flaw);
}

bool value_read_instant(const Notation *notation, const Cursor *cursor, const Column *column,
                        double *value) {
    Time time = {0};
    const char *flaw = read_time(notation, cursor, column, &time);
    flaw = flaw != NULL || time.value == 0 ? flaw : decimal_flaw(fabs(time.value));
    *value = time.value;
    return flaw == NULL || refuse(cursor, column, flaw);
}

bool value_read_span(const Notation *notation, const Cursor *cursor, double *value) {
    const Column *columns[] = {cursor->table->columns.of[FIELD_START],
                               cursor->table->columns.of[FIELD_END]};
    Time times[2] = {{0}};
    for (int k = 0; k < 2; k++) {
        const char *flaw = read_time(notation, cursor, columns[k], &times[k]);
        flaw = flaw != NULL || times[k].is_date ? flaw : decimal_flaw(times[k].value);
        if (flaw != NULL) {
            return refuse(cursor, columns[k], flaw);
        }
    }
    if (times[0].is_date != times[1].is_date) {
        return refuse(cursor, columns[1], "and the job's start must both be dates, or neither");
    }
    *value = times[0].is_date
                 ? unit_converted(date_seconds_between(times[0].moment, times[1].moment),
                                  UNIT_SECOND, notation->unit)
                 : times[1].value - times[0].value;
    return *value >= 0 || refuse(cursor, columns[1], "lies before the job's start");
}
