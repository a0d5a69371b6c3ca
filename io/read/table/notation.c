#include "read/table/notation.h"

#include <stdlib.h>

#include "read/table/report.h"
#include "read/table/survey.h"

static bool has_several(unsigned bits) {
    return (bits & (bits - 1)) != 0;
}

/* Between commas, 1.234 has a decimal point. Between semicolons it may well be a thousand. */
static bool settle_mark(const Table *table, const Survey *survey, Notation *notation) {
    const Witness *doubt = &survey->either_mark;
    notation->mark = survey->mark != DECIMAL_UNSET ? survey->mark : DECIMAL_POINT;
    if (survey->mark != DECIMAL_UNSET || doubt->place == NULL) {
        return true;
    }
    if (survey->has_doubtful_comma || table->separator == SEPARATOR_SEMICOLON) {
        return parse_fail(table->parse, doubt->place,
                          "'%s' may have decimals or thousands: name the decimal mark with "
                          "--decimal point or --decimal comma",
                          doubt->text);
    }
    if (table->separator != SEPARATOR_COMMA) {
        parse_warn(table->parse, doubt->place,
                   "'%s' is read with a decimal point; if it has thousands, use --decimal comma",
                   doubt->text);
    }
    return true;
}

static void explain_days(const Table *table, const Survey *survey, const Notation *notation) {
    const Parse *parse = table->parse;
    const Columns *columns = &table->columns;
    DueDay stated = parse->options->chosen[CHOICE_DUE_DAY];
    const char *days =
        survey->has_bare_days ? "; a date without a time means the start of that day" : "";
    if (survey->earliest_due.is_known && stated == DUE_DAY_END) {
        days = "; a due date without a time means the end of that day";
    } else if (survey->earliest_due.is_known && survey->has_bare_days && stated == DUE_DAY_UNSET) {
        days = "; a date without a time means the start of that day (for due dates at its end, "
               "use --due-day end)";
    }
    parse_note(parse, "time 0 is %s%s", date_text(notation->origin).text, days);
    if (columns_have_spans(columns) && columns->of[FIELD_END]->has_only_days &&
        stated == DUE_DAY_UNSET) {
        parse_warn(parse, NULL,
                   "a job is taken to end as the day in %s starts: if it includes that day, use "
                   "--due-day end; else --due-day start",
                   column_label(columns, columns->of[FIELD_END]).text);
    }
}

static bool has_one_order(const Parse *parse, const Survey *survey) {
    bool allows_year = (survey->orders & 1U << DATES_YMD) != 0;
    return !has_several(survey->orders) || survey->either_order.place == NULL ||
           parse_fail(parse, survey->either_order.place,
                      "the date '%s' may have the day%s first: say which with --dates dmy%s",
                      survey->either_order.text,
                      allows_year ? ", the month or the year" : " or the month",
                      allows_year ? ", mdy or ymd" : " or --dates mdy");
}

static bool settle_dates(const Table *table, const Survey *survey, Notation *notation) {
    const Parse *parse = table->parse;
    notation->order = (DateOrder)__builtin_ctz(survey->orders);
    notation->has_origin =
        date_moment(span_of(parse->options->time_origin), DATES_UNSET, &notation->origin);
    if (survey->first_date.place == NULL) {
        return true;
    }
    if (!has_one_order(parse, survey)) {
        return false;
    }
    if (!notation->has_origin) {
        if (!survey->earliest.is_known) {
            return parse_fail(parse, survey->first_date.place,
                              "'%s' is a date, but no release date says when the schedule starts: "
                              "give that date with --time-origin",
                              survey->first_date.text);
        }
        notation->origin = survey->earliest.by_order[notation->order];
        notation->has_origin = true;
        const Column *release = table->columns.of[FIELD_R];
        const ColumnSurvey *found =
            release != NULL ? &survey->columns[release - table->columns.items] : NULL;
        if (found != NULL && found->has_dates && !found->has_gaps &&
            survey->earliest_due.is_known) {
            notation->earlier_origin = date_text(survey->earliest_due.by_order[notation->order]);
        }
    }
    explain_days(table, survey, notation);
    return true;
}

/* The columns of times, by what they say about their units. */
typedef struct Units {
    unsigned named;        /* a bit for each unit in a title or a cell */
    TimeUnit of_p;         /* in its title */
    const Column *bare;    /* it has numbers, and no unit */
    bool is_bare_mixed;    /* and also cells with units */
    const Column *foreign; /* it has numbers, in a unit such as shifts */
    const Column *unlike_foreign;
    const Column *serials; /* it is bare, and its numbers look like dates */
} Units;

static bool is_word(Span text) {
    for (size_t k = 0; k < text.size; k++) {
        if (!is_letter(text.text[k]) && text.text[k] != ' ') {
            return false;
        }
    }
    return text.size > 0;
}

static Units gather_units(const Table *table, const Survey *survey) {
    Units units = {.named = survey->named_units};
    for (size_t k = 0; k < table->columns.count; k++) {
        const Column *column = &table->columns.items[k];
        const Title *title = &column->title;
        const ColumnSurvey *found = &survey->columns[k];
        if (!field_is_time(column->field)) {
            continue;
        }
        if (title->unit != UNIT_UNSET) {
            units.named |= 1U << (unsigned)title->unit;
            units.of_p = column->field == FIELD_P && !units.of_p ? title->unit : units.of_p;
        } else if (found->has_numbers && is_word(title->remark)) {
            units.foreign = units.foreign != NULL ? units.foreign : column;
            if (strcmp(plain_name(units.foreign->title.remark).text,
                       plain_name(title->remark).text) != 0) {
                units.unlike_foreign = column;
            }
        } else if (found->has_numbers && !units.is_bare_mixed) {
            units.bare = column;
            units.is_bare_mixed = found->has_durations;
            units.serials = found->has_other_than_serials || field_is_length(column->field)
                                ? units.serials
                                : column;
        }
    }
    return units;
}

static bool refuse_foreign_unit(const Table *table, const Column *column) {
    return parse_fail(
        table->parse, NULL,
        "the unit of the column '%.*s' is unknown, and other times have another: "
        "state it with --columns '%s%s%.*s(UNIT)=%s', where UNIT is s, min, h, d or week",
        SHOWN(column->title.text), field_name(column->field), column->machine >= 0 ? "_" : "",
        column->machine >= 0 ? (int)column->title.machine.size : 0,
        column->machine >= 0 ? column->title.machine.text : "",
        column_reference(&table->columns, column).text);
}

/* Beside timestamps to the second, as logs have them, bare numbers are seconds. */
static bool is_log(const Survey *survey, const Units *units) {
    return units->named == 0 && !survey->has_clocks &&
           (survey->has_odd_seconds || (survey->has_seconds && units->bare->is_picked));
}

static bool settle_bare_unit(const Table *table, const Survey *survey, const Units *units,
                             Notation *notation) {
    Span title = units->bare->title.text;
    if (is_log(survey, units)) {
        parse_warn(table->parse, NULL,
                   "'%.*s' has no unit, and is read as seconds; --time-unit names another",
                   SHOWN(title));
        return true;
    }
    if (units->named == 0 || has_several(units->named) || survey->has_clocks ||
        units->is_bare_mixed) {
        return parse_fail(table->parse, NULL,
                          "the column '%.*s' has numbers without a unit, while other times have "
                          "units, clocks or dates: name their unit with --time-unit (s, min, h, d)",
                          SHOWN(title));
    }
    if (units->serials != NULL) {
        return parse_fail(table->parse, NULL,
                          "the column '%.*s' may hold a spreadsheet's dates, which count days: "
                          "save them as dates, or name their unit with --time-unit",
                          SHOWN(units->serials->title.text));
    }
    notation->unit = (TimeUnit)__builtin_ctz(units->named);
    parse_warn(
        table->parse, NULL,
        "'%.*s' has no unit, and is read as %s like the other times; --time-unit names another",
        SHOWN(title), unit_plural(notation->unit));
    return true;
}

static bool settle_unit(const Table *table, const Survey *survey, Notation *notation) {
    Units units = gather_units(table, survey);
    TimeUnit chosen = table->parse->options->chosen[CHOICE_TIME_UNIT];
    bool has_units = units.named != 0 || survey->has_clocks || survey->first_date.place != NULL;
    if (units.foreign != NULL && (has_units || units.unlike_foreign != NULL)) {
        return refuse_foreign_unit(table, has_units ? units.foreign : units.unlike_foreign);
    }
    if (!has_units) {
        return true;
    }
    const TimeUnit preferred[] = {chosen, units.of_p, survey->finest_of_p, UNIT_SECOND};
    for (int k = 0; notation->unit == UNIT_UNSET; k++) {
        notation->unit = preferred[k];
    }
    if (units.bare != NULL && chosen == UNIT_UNSET &&
        !settle_bare_unit(table, survey, &units, notation)) {
        return false;
    }
    parse_note(table->parse, "times are in %s", unit_plural(notation->unit));
    return true;
}

static bool check_columns(Table *table, const Survey *survey) {
    for (size_t k = 0; k < table->columns.count; k++) {
        Column *column = &table->columns.items[k];
        const ColumnSurvey *found = &survey->columns[k];
        if (found->has_dates && (found->has_numbers || found->has_durations)) {
            return parse_fail(table->parse, survey->first_date.place,
                              "the column '%.*s' mixes dates with other times: write all one way",
                              SHOWN(column->title.text));
        }
        column->has_numbers = found->has_numbers;
        column->has_only_days = found->has_dates && !found->has_times_of_day;
        bool is_needed = column->field == FIELD_P || column->field == FIELD_START ||
                         column->field == FIELD_END || column->field == FIELD_COST;
        if (!found->is_filled && !is_needed && column->field != FIELD_UNKNOWN) {
            columns_drop(&table->columns, column);
        }
    }
    return true;
}

static bool has_one_clock(const Parse *parse, const Survey *survey) {
    return survey->either_clock.place == NULL ||
           parse_fail(parse, survey->either_clock.place,
                      "'%s' may be hours and minutes, or minutes and seconds: say which with "
                      "--clock h:mm or --clock m:ss",
                      survey->either_clock.text);
}

static bool settle(Table *table, const Survey *survey, Notation *notation) {
    const Parse *parse = table->parse;
    if (survey->row_count == 0) {
        return parse_fail(parse, table->header.line.text, "there are no jobs below the header");
    }
    bool is_long =
        table->columns.of[FIELD_MACHINE] != NULL || columns_have_entries(&table->columns);
    int most = is_long ? SB_MAX_PAIRS : SB_MAX_JOBS;
    if (survey->row_count > most) {
        return parse_fail(parse, NULL, "the table has more rows than the limit of %d", most);
    }
    if (!has_one_clock(parse, survey) || !check_columns(table, survey)) {
        return false;
    }
    columns_report(parse, &table->columns);
    return settle_mark(table, survey, notation) && settle_dates(table, survey, notation) &&
           settle_unit(table, survey, notation);
}

bool notation_survey(Table *table, Notation *notation) {
    Survey survey;
    *notation = (Notation){0};
    bool is_sound = survey_table(table, &survey) && settle(table, &survey, notation);
    free(survey.columns);
    return is_sound;
}

static bool settle_within(Table *table, const Survey *survey, Notation *notation) {
    const Parse *parse = table->parse;
    const Witness *date = &survey->first_date;
    notation->order = (DateOrder)__builtin_ctz(survey->orders);
    if (notation->unit == UNIT_UNSET &&
        (date->place != NULL || survey->has_clocks || survey->named_units != 0)) {
        return parse_fail(parse, date->place,
                          "this file has dates, clocks or units, but the jobs' times have no "
                          "unit: name it with --time-unit (s, min, h, d)");
    }
    if (date->place != NULL && !notation->has_origin) {
        return parse_fail(parse, date->place,
                          "'%s' is a date, but the jobs have none: give the date of time 0 with "
                          "--time-origin",
                          date->text);
    }
    for (size_t k = 0; k < table->columns.count; k++) {
        const ColumnSurvey *found = &survey->columns[k];
        table->columns.items[k].has_numbers = found->has_numbers;
        table->columns.items[k].has_only_days = found->has_dates && !found->has_times_of_day;
    }
    const Column *serials = gather_units(table, survey).serials;
    if (serials != NULL && notation->has_origin && notation->unit > UNIT_SECOND) {
        return parse_fail(parse, NULL,
                          "the column '%.*s' may hold a spreadsheet's dates, which count days: "
                          "save them as dates, or name their unit in its title, as in 'start (%s)'",
                          SHOWN(serials->title.text), unit_symbol(notation->unit));
    }
    Moment first;
    if (date->place != NULL && date_moment(span_of(date->text), notation->order, &first) &&
        !first.has_zone) {
        notation->origin.seconds += notation->origin.zone_offset;
        notation->origin.zone_offset = 0;
        notation->origin.has_zone = false;
    }
    return has_one_order(parse, survey) && has_one_clock(parse, survey) &&
           settle_mark(table, survey, notation);
}

bool notation_survey_within(Table *table, Notation *notation) {
    Survey survey;
    bool is_sound = survey_table(table, &survey) && settle_within(table, &survey, notation);
    free(survey.columns);
    return is_sound;
}
