/* Reads a table in four steps: its layout, its columns, the notation of its values, and then its
 * rows. This file turns each row into a record. */
#include "read/table/reader.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "read/table/assembly.h"
#include "read/table/layout.h"
#include "read/table/notation.h"

/* Rows or cells of one kind, to report at the end. */
typedef struct Tally {
    int64_t count;
    const char *first;
} Tally;

typedef struct Reading {
    const Parse *parse;
    Table table;
    Notation notation;
    Cursor cursor;
    Record record;
    const Column *summed; /* the first column of p, or else the costs */
    double sum;           /* over that column, to recognise a row of totals */
    int64_t row_count;
    Tally skipped, forbidden, never_late;
} Reading;

static void count(Tally *tally, const char *place) {
    tally->first = tally->count++ == 0 ? place : tally->first;
}

static double *slot_of(Record *record, const Column *column) {
    if (column->machine < 0) {
        return &record->values[column->field];
    }
    return &(column->field == FIELD_P ? record->times : record->releases)[column->machine];
}

static bool read_cells(Reading *reading, bool *has_empty) {
    const Columns *columns = &reading->table.columns;
    for (size_t k = 0; k < columns->count; k++) {
        const Column *column = &columns->items[k];
        Span cell = reading->cursor.cells[k];
        if (column->field == FIELD_UNKNOWN) {
            continue;
        }
        bool is_empty = cell_is_empty(cell, column->field);
        *has_empty |= is_empty;
        if (field_is_id(column->field)) {
            reading->record.ids[column->field] = (Span){cell.text, is_empty ? 0 : cell.size};
        } else if (is_empty) {
            *slot_of(&reading->record, column) = NAN;
        } else if (!notation_read(&reading->notation, &reading->cursor, column,
                                  slot_of(&reading->record, column))) {
            return false;
        }
    }
    return true;
}

/* What --empty default puts in a column's empty cells; NULL if there is no such value. */
static const char *default_of(const Columns *columns, Field field) {
    switch (field) {
    case FIELD_R:
    case FIELD_COST:
        return "0";
    case FIELD_W:
    case FIELD_ORDER_W:
        return "1";
    case FIELD_EARLINESS_W:
        return "the job's w";
    case FIELD_ORDER:
        return "an order of the job's own";
    case FIELD_JOB:
        return columns->of[FIELD_MACHINE] || columns->of[FIELD_START] ? NULL : "the job's number";
    default:
        return NULL;
    }
}

/* Whether emptiness has a plain meaning here: no due date, or a machine that the job cannot use. */
static bool accept_empty(Reading *reading, const Column *column) {
    const Columns *columns = &reading->table.columns;
    const char *place = cursor_place(&reading->cursor, column);
    bool is_long = columns->of[FIELD_MACHINE] != NULL && columns->of[FIELD_P] != NULL;
    if (column->field == FIELD_DUE || column->field == FIELD_DEADLINE) {
        count(&reading->never_late, place);
        return true;
    }
    if (column->field == FIELD_P && (column->machine >= 0 || is_long)) {
        count(&reading->forbidden, place);
        return true;
    }
    return column->field == FIELD_R &&
           (column->machine >= 0 ? isnan(reading->record.times[column->machine])
                                 : is_long && isnan(reading->record.values[FIELD_P]));
}

static bool refuse_empty(const Reading *reading, const Column *column, const char *fallback) {
    Span cell = cursor_cell(&reading->cursor, column);
    char shown[32] = "";
    char choice[80] = "";
    if (cell.size > 0) {
        snprintf(shown, sizeof shown, " ('%.*s')", (int)cell.size, cell.text);
    }
    if (fallback != NULL) {
        snprintf(choice, sizeof choice, ", or take %s with --empty default", fallback);
    }
    return parse_fail(reading->parse, cursor_place(&reading->cursor, column),
                      "the cell in the column '%.*s' is empty%s: leave such rows out "
                      "with --empty skip%s",
                      SHOWN(column->title.text), shown, choice);
}

static bool settle_empty_cells(Reading *reading, bool *is_skipped) {
    const Columns *columns = &reading->table.columns;
    EmptyCells rule = reading->parse->options->chosen[CHOICE_EMPTY];
    for (const Column *column = columns->items; column < columns->items + columns->count;
         column++) {
        if (column->field == FIELD_UNKNOWN ||
            !cell_is_empty(cursor_cell(&reading->cursor, column), column->field) ||
            accept_empty(reading, column)) {
            continue;
        }
        const char *place = cursor_place(&reading->cursor, column);
        const char *fallback = default_of(columns, column->field);
        if (rule == EMPTY_SKIP) {
            count(&reading->skipped, place);
            *is_skipped = true;
            return true;
        }
        if (rule == EMPTY_UNSET || fallback == NULL) {
            return refuse_empty(reading, column, fallback);
        }
    }
    return true;
}

static bool is_labelled_total(const Reading *reading) {
    for (size_t k = 0; k < reading->table.columns.count; k++) {
        Span cell = reading->cursor.cells[k];
        if (cell.size > 0) {
            return span_has(span_of("tsg"), lower_case(cell.text[0])) && cell.size <= 12 &&
                   span_among(span_of(plain_name(cell).text), "total totals sum grandtotal");
        }
    }
    return false;
}

/* A row named "Total" is no job if its time or cost is the sum of those above, or if it has none.
 */
static bool is_row_of_totals(Reading *reading) {
    const Column *column = reading->summed;
    if (reading->row_count == 0 || column == NULL || !is_labelled_total(reading)) {
        return false;
    }
    double value = 0;
    bool is_total = cell_is_empty(cursor_cell(&reading->cursor, column), FIELD_P) ||
                    (notation_read(&reading->notation, &reading->cursor, column, &value) &&
                     fabs(value - reading->sum) <= 0.005 * reading->sum);
    parse_warn(reading->parse, reading->record.place, "%s",
               is_total ? "left out this row of totals"
                        : "this row is read as a job, since it does not hold the sum of those "
                          "above; if it is none, start it with #");
    return is_total;
}

static bool read_row(Reading *reading, Assembly *assembly) {
    Record *record = &reading->record;
    record->place = cursor_place(&reading->cursor, NULL);
    if (is_row_of_totals(reading)) {
        return true;
    }
    bool has_empty = false;
    bool is_skipped = false;
    if (!read_cells(reading, &has_empty) ||
        (has_empty && !settle_empty_cells(reading, &is_skipped))) {
        return false;
    }
    double value = reading->summed != NULL ? *slot_of(record, reading->summed) : 0;
    reading->sum += isnan(value) ? 0 : value;
    reading->row_count++;
    return is_skipped || assembly_add(assembly, record);
}

static void report_empty_cells(const Reading *reading) {
    const Parse *parse = reading->parse;
    const struct {
        const Tally *tally;
        const char *thing;
        const char *meaning;
    } kinds[] = {{&reading->skipped, "row", "with an empty cell, first here: left out"},
                 {&reading->forbidden, "empty time", "first here: the job cannot use that machine"},
                 {&reading->never_late, "empty cell",
                  "first here: the job has no due date or deadline there"}};
    for (size_t k = 0; k < sizeof kinds / sizeof kinds[0]; k++) {
        int64_t total = kinds[k].tally->count;
        bool is_confirmed = k > 0 && parse->options->chosen[CHOICE_EMPTY] != EMPTY_UNSET;
        if (total > 0 && !is_confirmed) {
            parse_warn(parse, kinds[k].tally->first, "%lld %s%s%s %s%s", (long long)total,
                       kinds[k].thing, plural(total), k > 0 ? "," : "", kinds[k].meaning,
                       k > 0 ? " (--empty default confirms that)" : "");
        }
    }
}

static bool prepare_record(Reading *reading) {
    const Columns *columns = &reading->table.columns;
    Record *record = &reading->record;
    size_t machines = (size_t)columns->machines.count;
    record->times = malloc((2 * machines + 1) * sizeof *record->times);
    if (record->times == NULL) {
        return parse_out_of_memory(reading->parse);
    }
    record->releases = record->times + machines;
    for (size_t k = 0; k < 2 * machines; k++) {
        record->times[k] = NAN;
    }
    for (Field field = 0; field < FIELD_UNKNOWN; field++) {
        record->values[field] = NAN;
    }
    reading->summed = columns->of[FIELD_COST];
    for (size_t k = columns->count; k > 0; k--) {
        const Column *column = &columns->items[k - 1];
        reading->summed = column->field == FIELD_P ? column : reading->summed;
    }
    return true;
}

static bool read_rows(Reading *reading) {
    Assembly *assembly = assembly_new(&reading->table);
    bool is_sound = assembly != NULL && prepare_record(reading);
    reading->cursor = cursor_start(&reading->table);
    while (is_sound && cursor_next(&reading->cursor)) {
        is_sound = read_row(reading, assembly);
    }
    is_sound = cursor_finish(&reading->cursor) && is_sound;
    if (is_sound) {
        report_empty_cells(reading);
        assembly_finish(assembly);
    }
    assembly_free(assembly);
    free(reading->record.times);
    return is_sound;
}

bool table_read_instance(Parse *parse) {
    Reading reading = {.parse = parse};
    bool is_sound = table_open(&reading.table, parse) &&
                    notation_survey(&reading.table, &reading.notation) && read_rows(&reading);
    table_close(&reading.table);
    return is_sound;
}

/* Reads only until each deciding column has shown a value, and the machines a second one. */
static FieldSet scan_rows(const Table *table) {
    static const Field DECIDING[] = {FIELD_DUE, FIELD_DEADLINE, FIELD_ORDER, FIELD_MACHINE};
    FieldSet found = 0;
    IdTable machines = {0};
    Cursor cursor = cursor_start(table);
    for (bool is_open = true; is_open && cursor_next(&cursor);) {
        is_open = false;
        for (size_t k = 0; k < sizeof DECIDING / sizeof DECIDING[0]; k++) {
            Field field = DECIDING[k];
            const Column *column = table->columns.of[field];
            if (column == NULL || field_in(found, field)) {
                continue;
            }
            Span cell = cursor_cell(&cursor, column);
            bool is_shown = !cell_is_empty(cell, field) &&
                            (field != FIELD_MACHINE || id_table_add(&machines, cell) > 0);
            found |= is_shown ? FIELD_BIT(field) : 0;
            is_open = is_open || !is_shown;
        }
    }
    cursor_finish(&cursor);
    id_table_free(&machines);
    return found;
}

FieldSet table_scan_fields(Parse *parse) {
    Table table = {0};
    FieldSet fields = 0;
    if (parse_decode(parse) && table_open(&table, parse)) {
        fields = scan_rows(&table);
        fields |= table.columns.of[FIELD_START] != NULL ? FIELD_BIT(FIELD_START) : 0;
        fields |= table.columns.machines.count > 1 ? FIELD_BIT(FIELD_MACHINE) : 0;
    }
    table_close(&table);
    return fields;
}

bool table_has_header(const Parse *parse) {
    return layout_find(parse).kind == LAYOUT_HEADER;
}
