#include "read/table/shop/machines.h"

#include <math.h>
#include <stdio.h>

#include "read/input_limits.h"
#include "read/table/shop/side_table.h"
#include "read/table/values.h"

enum { EVERY_MACHINE = -1 };

typedef struct Facts {
    const Parse *parse; /* of its first row */
    const char *place;
    double speed; /* NaN if none is given */
    size_t week;  /* + 1; 0 without shifts of its own */
} Facts;

typedef struct Closed {
    int32_t machine; /* among the tables' ids, or EVERY_MACHINE */
    double start, end;
} Closed;

typedef struct Reading {
    MachineTables *tables;
    SideTable own;
    Cursor cursor;
    bool is_roster;
    int64_t row_count;
    Occurrences bare_ends;
} Reading;

static Facts *facts_of(const MachineTables *tables, int32_t machine) {
    return (Facts *)tables->facts.data + machine;
}

static bool is_empty(const Reading *reading, SideRole role) {
    return cell_is_empty(side_cell(&reading->own, &reading->cursor, role), FIELD_P);
}

static bool read_name(Reading *reading, int32_t *machine) {
    MachineTables *tables = reading->tables;
    const Parse *parse = reading->own.table.parse;
    Span id = side_cell(&reading->own, &reading->cursor, SIDE_MACHINE);
    const char *place = cursor_place(&reading->cursor, reading->own.of[SIDE_MACHINE]);
    *machine = EVERY_MACHINE;
    if (id.size == 0 && reading->own.of[SIDE_MACHINE] != NULL) {
        return parse_fail(parse, place, "this row names no machine: write its name, or 'all'");
    }
    if (id.size == 0 || span_among(id, "* any all")) {
        return true;
    }
    int32_t next = tables->ids.count;
    *machine = parse_add_id(parse, place, &tables->ids, FIELD_MACHINE, id);
    return *machine >= 0 &&
           (((*machine < next ||
              buffer_append(&tables->facts, &(Facts){parse, place, NAN, 0}, sizeof(Facts))) &&
             (!reading->is_roster || id_table_add(&tables->roster, id) >= 0)) ||
            parse_out_of_memory(parse));
}

static bool read_speed(const Reading *reading, int32_t machine) {
    const Column *column = reading->own.of[SIDE_SPEED];
    double speed = 1;
    if (!value_read(&reading->own.notation, &reading->cursor, column, &speed)) {
        return false;
    }
    double *kept = machine >= 0 ? &facts_of(reading->tables, machine)->speed : NULL;
    if (kept == NULL || speed == 0 || (!isnan(*kept) && *kept != speed)) {
        return parse_fail(reading->own.table.parse, cursor_place(&reading->cursor, column), "%s",
                          kept == NULL ? "a speed needs its machine"
                          : speed == 0 ? "a speed must be above 0"
                                       : "this machine has another speed in an earlier row");
    }
    *kept = speed;
    reading->tables->has_speeds |= speed != 1;
    return true;
}

/* A lone date closes that day. */
static bool read_closed(Reading *reading, int32_t machine) {
    const SideTable *own = &reading->own;
    const Parse *parse = own->table.parse;
    const Cursor *cursor = &reading->cursor;
    const Column *from = own->of[SIDE_CLOSED_FROM];
    const Column *to = own->of[SIDE_CLOSED_TO];
    const char *place = cursor_place(cursor, from);
    bool is_day = is_empty(reading, SIDE_CLOSED_TO) && from->has_only_days;
    if (is_empty(reading, SIDE_CLOSED_FROM) || (is_empty(reading, SIDE_CLOSED_TO) && !is_day)) {
        return parse_fail(parse, place, "a closed period needs both closed_from and closed_to");
    }
    Closed closed = {machine, 0, 0};
    for (int side = 0; side < 2 - is_day; side++) {
        Span cell = cursor_cell(cursor, side == 0 ? from : to);
        if (own->notation.has_origin && span_has(cell, ':') &&
            cell_content(cell) == CONTENT_DURATION) {
            return parse_fail(parse, place,
                              "'%.*s' is a time without a date: add the date, or give a daily "
                              "break with --shifts",
                              SHOWN(cell));
        }
        if (!value_read_instant(&own->notation, cursor, side == 0 ? from : to,
                                side == 0 ? &closed.start : &closed.end)) {
            return false;
        }
    }
    closed.end =
        is_day ? closed.start + unit_converted(1, UNIT_DAY, own->notation.unit) : closed.end;
    if (closed.end < closed.start || (closed.end == closed.start && from->has_only_days)) {
        return parse_fail(
            parse, place, "this closed period %s",
            closed.end < closed.start
                ? "ends before it starts"
                : "ends as its day starts: if it includes that day, use --due-day end");
    }
    Span end = side_cell(own, cursor, SIDE_CLOSED_TO);
    if (!is_day && cell_content(end) == CONTENT_DATE && !span_has(end, ':') &&
        parse->options->chosen[CHOICE_DUE_DAY] == DUE_DAY_UNSET) {
        occurrences_add(&reading->bare_ends, place);
    }
    closed = (Closed){machine, fmax(closed.start, 0), fmax(closed.end, 0)};
    reading->tables->last_end = fmax(reading->tables->last_end, closed.end);
    return buffer_append(&reading->tables->closed, &closed, sizeof closed) ||
           parse_out_of_memory(parse);
}

/* From a cell as --shifts takes it, or from the columns days, from and to. */
static bool read_shifts(const Reading *reading, int32_t machine) {
    MachineTables *tables = reading->tables;
    const SideTable *own = &reading->own;
    const Cursor *cursor = &reading->cursor;
    const Parse *parse = own->table.parse;
    Week *week = &tables->week;
    if (machine >= 0) {
        size_t *index = &facts_of(tables, machine)->week;
        if (*index == 0 && !buffer_append(&tables->weeks, &(Week){.count = 0}, sizeof(Week))) {
            return parse_out_of_memory(parse);
        }
        *index = *index > 0 ? *index : BUFFER_COUNT(tables->weeks, Week);
        week = (Week *)tables->weeks.data + *index - 1;
    }
    bool has_ends = own->of[SIDE_DAYS] != NULL && own->of[SIDE_FROM] != NULL;
    Span hours = side_cell(own, cursor, has_ends ? SIDE_FROM : SIDE_SHIFTS);
    Span days = side_cell(own, cursor, SIDE_DAYS);
    Span end = has_ends ? side_cell(own, cursor, SIDE_TO) : span_of("");
    char text[sizeof parse->options->shifts];
    Fault fault = {"these shifts are too long"};
    /* A day without hours is a day off. */
    bool is_off =
        own->of[SIDE_DAYS] != NULL && cell_is_empty(hours, FIELD_P) && cell_is_empty(end, FIELD_P);
    int size = snprintf(text, sizeof text, "%.*s %.*s%s%.*s", SHOWN(days), (int)hours.size,
                        hours.text, has_ends ? "-" : "", SHOWN(end));
    return is_off || ((size_t)size < sizeof text && week_add(week, span_of(text), &fault)) ||
           parse_fail(parse, cursor_place(cursor, NULL), "%s", fault.text);
}

static bool read_row(Reading *reading) {
    const Parse *parse = reading->own.table.parse;
    bool is_open = parse_ignores(parse, FIELD_CLOSED);
    int32_t machine = EVERY_MACHINE;
    if (span_among(side_cell(&reading->own, &reading->cursor, SIDE_MACHINE), "total totals sum")) {
        parse_warn(parse, cursor_place(&reading->cursor, NULL), "left out this row of totals");
        return true;
    }
    reading->row_count++;
    if (!read_name(reading, &machine)) {
        return false;
    }
    bool has_shifts = !(is_empty(reading, SIDE_SHIFTS) && is_empty(reading, SIDE_DAYS)) &&
                      (machine >= 0 || parse->options->shifts[0] == '\0');
    return (parse_ignores(parse, FIELD_SPEED) || is_empty(reading, SIDE_SPEED) ||
            read_speed(reading, machine)) &&
           (is_open || (is_empty(reading, SIDE_CLOSED_FROM) && is_empty(reading, SIDE_CLOSED_TO)) ||
            read_closed(reading, machine)) &&
           (is_open || !has_shifts || read_shifts(reading, machine));
}

static void give_field(SideTable *own, SideRole role, Field field) {
    Column *column = own->of[role];
    if (column != NULL) {
        column->field = field;
        title_without_unit(column->title.text, &column->title.unit);
        own->table.columns.of[field] = field_is_time(field) ? column : NULL;
    }
}

static bool assign_columns(Reading *reading) {
    SideTable *own = &reading->own;
    Column **of = own->of;
    const Parse *parse = own->table.parse;
    const char *header = own->table.header.line.text;
    bool says_closed = name_says_closed(span_of(own->side->sheet));
    of[SIDE_DAYS] = says_closed || of[SIDE_CLOSED_FROM] != NULL ? NULL : of[SIDE_DAYS];
    if (of[SIDE_DAYS] != NULL) {
        of[SIDE_SHIFTS] =
            of[SIDE_SHIFTS] != NULL || of[SIDE_FROM] != NULL ? of[SIDE_SHIFTS] : of[SIDE_TIME];
        give_field(own, SIDE_FROM, FIELD_FAMILY);
        give_field(own, SIDE_TO, FIELD_FAMILY);
    } else if (of[SIDE_CLOSED_FROM] == NULL && of[SIDE_FROM] != NULL) {
        if (!says_closed) {
            return parse_fail(parse, header,
                              "'%.*s' may start an open or a closed period: for closed ones, write "
                              "the titles closed_from and closed_to",
                              SHOWN(of[SIDE_FROM]->title.text));
        }
        of[SIDE_CLOSED_FROM] = of[SIDE_FROM];
    }
    if (of[SIDE_CLOSED_FROM] != NULL && of[SIDE_CLOSED_TO] == NULL) {
        of[SIDE_CLOSED_TO] = of[SIDE_TO];
    }
    give_field(own, SIDE_MACHINE, FIELD_MACHINE);
    give_field(own, SIDE_SHIFTS, FIELD_FAMILY);
    give_field(own, SIDE_DAYS, FIELD_FAMILY);
    give_field(own, SIDE_SPEED, FIELD_COST);
    give_field(own, SIDE_CLOSED_FROM, FIELD_START);
    give_field(own, SIDE_CLOSED_TO, FIELD_END);
    bool has_breaks = of[SIDE_CLOSED_FROM] != NULL || of[SIDE_DAYS] != NULL;
    reading->is_roster = of[SIDE_SPEED] != NULL || !has_breaks;
    bool is_whole = (of[SIDE_CLOSED_FROM] != NULL || of[SIDE_CLOSED_TO] == NULL) &&
                    (of[SIDE_DAYS] == NULL || of[SIDE_SHIFTS] != NULL || of[SIDE_FROM] != NULL);
    return (is_whole && (of[SIDE_MACHINE] != NULL || has_breaks || of[SIDE_SHIFTS] != NULL)) ||
           parse_fail(parse, header,
                      "a table of machines needs the title machine, with speed, shifts, or "
                      "closed_from and closed_to");
}

static void warn_of_gaps(const Reading *reading) {
    const Parse *parse = reading->own.table.parse;
    Occurrences unstated = {0};
    for (int32_t machine = 0; machine < reading->tables->ids.count; machine++) {
        const Facts *facts = facts_of(reading->tables, machine);
        if (reading->own.of[SIDE_SPEED] != NULL && facts->parse == parse && isnan(facts->speed)) {
            occurrences_add(&unstated, facts->place);
        }
    }
    if (parse->options->chosen[CHOICE_EMPTY] == EMPTY_UNSET && reading->tables->has_speeds) {
        parse_warn_of(parse, unstated, "machine", "without a speed",
                      "it is 1 (--empty default confirms that)");
    }
    if (reading->row_count == 0) {
        parse_warn(parse, reading->own.table.header.line.text,
                   "there are no rows below the header");
    }
}

static bool read_table(MachineTables *tables, const Side *side, const Legend *scale) {
    Reading reading = {tables, .is_roster = false};
    bool is_sound = side_table_open(&reading.own, side) && assign_columns(&reading) &&
                    side_table_survey(&reading.own, scale);
    if (is_sound) {
        reading.cursor = cursor_start(&reading.own.table);
        while (is_sound && cursor_next(&reading.cursor)) {
            is_sound = read_row(&reading);
        }
        is_sound = cursor_finish(&reading.cursor) && is_sound;
    }
    if (is_sound) {
        warn_of_gaps(&reading);
        parse_warn_of(side->parse, reading.bare_ends, "closed period",
                      "up to a date without a time",
                      "the machine opens as that day starts. If it is closed on that day too, use "
                      "--due-day end; else --due-day start");
    }
    if (is_sound && side->sheet[0] != '\0') {
        parse_note(side->parse, "the sheet '%s' describes the machines", side->sheet);
    }
    table_close(&reading.own.table);
    return is_sound;
}

bool machine_tables_read(MachineTables *tables, const Parse *parse) {
    const char *shifts = parse->options->shifts;
    bool is_sound = shifts[0] == '\0' || parse_ignores(parse, FIELD_CLOSED) ||
                    week_add(&tables->week, span_of(shifts), parse->fault);
    for (const Side *side = parse->sides; is_sound && side != NULL; side = side->next) {
        is_sound = side->kind != SIDE_MACHINES || read_table(tables, side, &parse->scale);
    }
    return is_sound && (!machine_tables_have_shifts(tables) || parse->scale.has_origin ||
                        parse_fail(parse, NULL,
                                   "shifts need dates, and the jobs have none: give the date of "
                                   "time 0 with --time-origin%s",
                                   parse->scale.unit == UNIT_UNSET
                                       ? ", and the unit of their times with --time-unit"
                                       : ""));
}

void machine_tables_free(MachineTables *tables) {
    id_table_free(&tables->ids);
    id_table_free(&tables->roster);
    buffer_free(&tables->facts);
    buffer_free(&tables->closed);
    buffer_free(&tables->weeks);
}

const IdTable *machine_tables_roster(const MachineTables *tables, const Parse *parse,
                                     bool are_unnamed) {
    if (tables->roster.count > 0 || tables->ids.count == 0 || !are_unnamed) {
        return tables->roster.count > 0 ? &tables->roster : NULL;
    }
    bool are_numbered = cell_content(id_table_at(&tables->ids, 0)) == CONTENT_NUMBER;
    return are_numbered && parse->options->machines > 0 ? NULL : &tables->ids;
}

const Week *machine_week(const MachineTables *tables, Span id) {
    int32_t machine = id_table_find(&tables->ids, id);
    size_t week = machine != ID_ABSENT ? facts_of(tables, machine)->week : 0;
    return week > 0 ? (const Week *)tables->weeks.data + week - 1 : &tables->week;
}

bool machine_tables_set_speeds(const MachineTables *tables, const Parse *parse,
                               const IdTable *machines, Speeds *speeds) {
    bool is_sound = true;
    for (int32_t own = 0; is_sound && tables->has_speeds && own < tables->ids.count; own++) {
        int32_t machine = id_table_find(machines, id_table_at(&tables->ids, own));
        double speed = facts_of(tables, own)->speed;
        is_sound =
            machine == ID_ABSENT || isnan(speed) || speeds_set(parse, speeds, machine, speed);
    }
    return is_sound;
}

/* A roster may have machines that are idle today, as long as it has all that are not. */
static bool check_names(const MachineTables *tables, const Parse *parse, const IdTable *machines) {
    Span unlisted = {0};
    for (int32_t machine = 0; tables->roster.count > 0 && machine < machines->count; machine++) {
        Span id = id_table_at(machines, machine);
        unlisted =
            unlisted.size == 0 && id_table_find(&tables->roster, id) == ID_ABSENT ? id : unlisted;
    }
    for (int32_t own = 0; own < tables->ids.count; own++) {
        Span id = id_table_at(&tables->ids, own);
        const Facts *facts = facts_of(tables, own);
        if (facts->week > 0 && machine_week(tables, id)->count == 0) {
            return parse_fail(facts->parse, facts->place,
                              "the machine '%s' has no shift on any day", id.text);
        }
        if (id_table_find(machines, id) == ID_ABSENT && !parse_ignores(parse, FIELD_UNKNOWN) &&
            (unlisted.size > 0 || id_table_find(&tables->roster, id) == ID_ABSENT)) {
            return parse_fail(facts->parse, facts->place,
                              "this row names the unknown machine '%s', which no job uses%s "
                              "(--ignore unknown passes over such rows)",
                              id.text, id_table_hint(machines, id).text);
        }
    }
    if (unlisted.size > 0 && parse->options->machines == 0 &&
        !parse_ignores(parse, FIELD_UNKNOWN)) {
        parse_warn(parse, NULL, "the machine '%s' is not in the table of machines%s", unlisted.text,
                   id_table_hint(&tables->roster, unlisted).text);
    }
    return true;
}

bool machine_tables_finish(const MachineTables *tables, const Parse *parse, const IdTable *machines,
                           double weeks) {
    const Closed *listed = tables->closed.data;
    size_t listed_count = BUFFER_COUNT(tables->closed, Closed);
    double count = 0;
    for (size_t k = 0; k < listed_count; k++) {
        count += listed[k].machine == EVERY_MACHINE ? machines->count : 1;
    }
    for (int32_t machine = 0; machine < machines->count; machine++) {
        const Week *week = machine_week(tables, id_table_at(machines, machine));
        count += week_has_breaks(week) ? week->count * (weeks + 2) : 0;
    }
    if (count > MAX_IMPLIED_CLOSED) {
        return parse_fail(parse, NULL,
                          "the machines would have %.3g closed periods, more than the limit of %d: "
                          "check the unit of the times, and the dates",
                          count, MAX_IMPLIED_CLOSED);
    }
    for (size_t k = 0; k < listed_count; k++) {
        bool is_every = listed[k].machine == EVERY_MACHINE;
        int32_t first =
            is_every ? 0 : id_table_find(machines, id_table_at(&tables->ids, listed[k].machine));
        for (int32_t machine = first;
             machine >= 0 && machine < (is_every ? machines->count : first + 1); machine++) {
            sb_builder_add_closed(parse->builder, machine, listed[k].start, listed[k].end);
        }
    }
    for (int32_t machine = 0; machine < machines->count; machine++) {
        const Week *week = machine_week(tables, id_table_at(machines, machine));
        if (week_has_breaks(week)) {
            week_close(week, &parse->scale, (int64_t)ceil(weeks), parse->builder, machine);
        }
    }
    return check_names(tables, parse, machines);
}
