#include "read/table/survey.h"

#include <stdio.h>
#include <stdlib.h>

#include "read/table/durations.h"
#include "read/table/numbers.h"

typedef struct Sighting {
    Survey *survey;
    const Cursor *cursor;
    const Column *column;
    ColumnSurvey *found;
    Span cell;
} Sighting;

ClockStyle clock_style(const Parse *parse, const Column *column) {
    ClockStyle chosen = parse->options->chosen[CHOICE_CLOCK];
    return chosen != CLOCK_UNSET ? chosen : column->title.clock;
}

static void witness(const Sighting *sighting, Witness *first) {
    if (first->place == NULL) {
        first->place = cursor_place(sighting->cursor, sighting->column);
        snprintf(first->text, sizeof first->text, "%.*s", SHOWN(sighting->cell));
    }
}

/* A bare number comes back as a duration without a unit. */
static bool read_with(const Sighting *sighting, DecimalMark mark, Duration *reading) {
    *reading = (Duration){0};
    if (!field_is_time(sighting->column->field)) {
        return number_read_worth(sighting->cell, mark, &reading->value) ||
               (sighting->column->field == FIELD_QUANTITY &&
                number_read_count(sighting->cell, mark, &reading->value));
    }
    ClockStyle style = clock_style(sighting->cursor->table->parse, sighting->column);
    return number_read(sighting->cell, mark, &reading->value) ||
           duration_read(sighting->cell, mark, style, UNIT_SECOND, reading);
}

/* Beyond ASCII there are the full-width point and comma. */
static bool may_have_mark(Span cell) {
    bool has_one = false;
    for (size_t k = 0; k < cell.size; k++) {
        has_one |=
            cell.text[k] == '.' || cell.text[k] == ',' || (unsigned char)cell.text[k] >= 0x80;
    }
    return has_one;
}

static bool read_and_weigh_marks(const Sighting *sighting, Duration *reading) {
    Survey *survey = sighting->survey;
    if (survey->mark != DECIMAL_UNSET) {
        return read_with(sighting, survey->mark, reading);
    }
    if (!may_have_mark(sighting->cell)) {
        return read_with(sighting, DECIMAL_POINT, reading);
    }
    Duration with_comma;
    bool fits_point = read_with(sighting, DECIMAL_POINT, reading);
    bool fits_comma = read_with(sighting, DECIMAL_COMMA, &with_comma);
    if (fits_point != fits_comma) {
        survey->mark = fits_point ? DECIMAL_POINT : DECIMAL_COMMA;
        *reading = fits_point ? *reading : with_comma;
    } else if (fits_point && reading->value != with_comma.value) {
        bool is_first_comma = span_has(sighting->cell, ',') && !survey->has_doubtful_comma;
        survey->has_doubtful_comma = survey->has_doubtful_comma || is_first_comma;
        survey->either_mark.place = is_first_comma ? NULL : survey->either_mark.place;
        witness(sighting, &survey->either_mark);
    }
    return fits_point || fits_comma;
}

static void see_amount(const Sighting *sighting, const Duration *reading) {
    Survey *survey = sighting->survey;
    if (reading->finest == UNIT_UNSET) {
        sighting->found->has_numbers = sighting->found->has_numbers || reading->value != 0;
        return;
    }
    sighting->found->has_durations = true;
    survey->has_clocks = survey->has_clocks || reading->is_clock;
    survey->named_units |= reading->is_clock ? 0 : 1U << (unsigned)reading->finest;
    if (sighting->column->field == FIELD_P &&
        (survey->finest_of_p == UNIT_UNSET || reading->finest < survey->finest_of_p)) {
        survey->finest_of_p = reading->finest;
    }
    if (reading->needs_style && reading->value != 0) {
        witness(sighting, &survey->either_clock);
    }
}

static bool is_earlier(Moment a, Moment b) {
    return a.seconds < b.seconds || (a.seconds == b.seconds && a.fraction < b.fraction);
}

static void keep_earliest(Earliest *earliest, const Moment *moments) {
    for (DateOrder order = DATES_DMY; order <= DATES_YMD; order++) {
        if (!earliest->is_known || is_earlier(moments[order], earliest->by_order[order])) {
            earliest->by_order[order] = moments[order];
        }
    }
    earliest->is_known = true;
}

/* A date that fits none of the orders left is passed over here, and refused when it is read. */
static void see_date(const Sighting *sighting) {
    Survey *survey = sighting->survey;
    bool is_chosen = sighting->cursor->table->parse->options->chosen[CHOICE_DATES] != DATES_UNSET;
    Moment moments[DATES_YMD + 1];
    bool needs_no_order = date_moment(sighting->cell, DATES_UNSET, &moments[DATES_UNSET]);
    unsigned possible = survey->orders;
    if (!needs_no_order && !is_chosen && date_is_dotted(sighting->cell)) {
        possible &= 1U << (unsigned)DATES_DMY;
    }
    unsigned fitting = 0;
    const Moment *moment = NULL;
    for (DateOrder order = DATES_DMY; order <= DATES_YMD; order++) {
        moments[order] = needs_no_order ? moments[DATES_UNSET] : (Moment){0};
        if ((possible & 1U << (unsigned)order) == 0 ||
            !(needs_no_order || date_moment(sighting->cell, order, &moments[order]))) {
            continue;
        }
        if (moment != NULL && moment->seconds != moments[order].seconds) {
            witness(sighting, &survey->either_order);
        }
        fitting |= 1U << (unsigned)order;
        moment = &moments[order];
    }
    if (moment == NULL) {
        return;
    }
    survey->orders = fitting;
    sighting->found->has_dates = true;
    witness(sighting, &survey->first_date);
    survey->has_seconds = survey->has_seconds || moment->has_seconds;
    survey->has_odd_seconds = survey->has_odd_seconds || moment->seconds % 60 != 0;
    survey->has_bare_days = survey->has_bare_days || !moment->has_time;
    sighting->found->has_times_of_day |= !date_is_at_midnight(*moment);
    Field field = sighting->column->field;
    if (field == FIELD_R ||
        (field == FIELD_START && sighting->cursor->table->columns.of[FIELD_R] == NULL)) {
        keep_earliest(&survey->earliest, moments);
    } else if (field == FIELD_DUE || field == FIELD_DEADLINE) {
        keep_earliest(&survey->earliest_due, moments);
    }
}

/* Most cells are whole numbers, and say nothing about notation. */
static bool see_digits(Span cell, ColumnSurvey *found) {
    bool is_above_zero = false;
    for (size_t k = 0; k < cell.size; k++) {
        if (!is_digit(cell.text[k])) {
            return false;
        }
        is_above_zero |= cell.text[k] != '0';
    }
    found->has_numbers |= is_above_zero;
    return true;
}

static bool is_like_serial_date(Span cell) {
    return cell.size >= 5 && (cell.text[0] == '4' || cell.text[0] == '5') &&
           see_digits((Span){cell.text, 5}, &(ColumnSurvey){0}) &&
           (cell.size == 5 || !is_digit(cell.text[5]));
}

static void see_row(Survey *survey, const Cursor *cursor) {
    const Columns *columns = &cursor->table->columns;
    for (size_t k = 0; k < columns->count; k++) {
        Field field = columns->items[k].field;
        Sighting sighting = {survey, cursor, &columns->items[k], &survey->columns[k],
                             cursor->cells[k]};
        if (field == FIELD_UNKNOWN) {
            continue;
        }
        if (cell_is_empty(sighting.cell, field)) {
            sighting.found->has_gaps = true;
            continue;
        }
        sighting.found->is_filled = true;
        if (!sighting.found->has_other_than_serials) {
            sighting.found->has_other_than_serials = !is_like_serial_date(sighting.cell);
        }
        if (field_is_id(field) || see_digits(sighting.cell, sighting.found)) {
            continue;
        }
        Duration reading;
        if (!date_is_iso(sighting.cell) && read_and_weigh_marks(&sighting, &reading)) {
            see_amount(&sighting, &reading);
        } else if (field_is_time(field) && !field_is_length(field)) {
            see_date(&sighting);
        }
    }
}

bool survey_table(const Table *table, Survey *survey) {
    const int *chosen = table->parse->options->chosen;
    *survey = (Survey){.columns = calloc(table->columns.count, sizeof *survey->columns),
                       .mark = chosen[CHOICE_DECIMAL],
                       .orders = 1U << DATES_DMY | 1U << DATES_MDY | 1U << DATES_YMD};
    if (survey->columns == NULL) {
        return parse_out_of_memory(table->parse);
    }
    if (chosen[CHOICE_DATES] != DATES_UNSET) {
        survey->orders = 1U << (unsigned)chosen[CHOICE_DATES];
    }
    Cursor cursor = cursor_start(table);
    for (; cursor_next(&cursor); survey->row_count++) {
        see_row(survey, &cursor);
    }
    return cursor_finish(&cursor);
}
