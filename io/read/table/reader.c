/* Reads a table in four steps: its layout, its columns, the notation of its values, and then its
 * rows. This file turns each row into a record. */
#include "read/table/reader.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "read/table/assembly.h"
#include "read/table/layout.h"
#include "read/table/legend.h"
#include "read/table/report.h"
#include "read/table/roles.h"
#include "read/table/shop/columns.h"
#include "read/table/totals.h"
#include "read/table/unused.h"
#include "read/table/values.h"
#include "read/text/decimal.h"

typedef struct Reading {
    const Parse *parse;
    Table table;
    Notation notation;
    Cursor cursor;
    Record record;
    Totals totals;
    MachineLists lists;
    Unused *unused;
    Shop *shop;
    Occurrences skipped, forbidden, never_late, unbound;
} Reading;

static double *slot_of(Record *record, const Column *column) {
    if (column->machine < 0) {
        return &record->values[column->field];
    }
    return &(column->field == FIELD_P ? record->times : record->releases)[column->machine];
}

static bool read_cells(Reading *reading, bool *has_empty) {
    const Columns *columns = &reading->table.columns;
    bool has_spans = columns_have_spans(columns);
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
        } else if (is_empty ||
                   (has_spans && (column->field == FIELD_START || column->field == FIELD_END))) {
            *slot_of(&reading->record, column) = NAN;
        } else if (!value_read(&reading->notation, &reading->cursor, column,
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
    case FIELD_QUANTITY:
        return "1";
    case FIELD_EARLINESS_W:
        return "the job's w";
    case FIELD_ORDER:
        return "an order of the job's own";
    case FIELD_JOB:
        return columns->of[FIELD_MACHINE] || columns_have_entries(columns) ? NULL
                                                                           : "the job's number";
    default:
        return NULL;
    }
}

/* Whether emptiness has a plain meaning here: no due date, or a machine that the job cannot use. */
static bool accept_empty(Reading *reading, const Column *column) {
    const Columns *columns = &reading->table.columns;
    const char *place = cursor_place(&reading->cursor, column);
    bool is_long = columns->of[FIELD_MACHINE] != NULL && columns->of[FIELD_P] != NULL;
    bool is_of_job = column->field != FIELD_P && column->field != FIELD_MACHINE &&
                     column->field != FIELD_MACHINES && column->field != FIELD_QUANTITY &&
                     column->field != FIELD_START && column->field != FIELD_END;
    if (field_in(SHOP_FIELDS, column->field) || (reading->record.is_later_step && is_of_job)) {
        return true;
    }
    if (column->field == FIELD_DUE || column->field == FIELD_DEADLINE) {
        occurrences_add(&reading->never_late, place);
        return true;
    }
    if (column->field == FIELD_MACHINES) {
        occurrences_add(&reading->unbound, place);
        return true;
    }
    if (column->field == FIELD_P && (column->machine >= 0 || is_long)) {
        occurrences_add(&reading->forbidden, place);
        return true;
    }
    return column->field == FIELD_R &&
           (column->machine >= 0 ? isnan(reading->record.times[column->machine])
                                 : is_long && isnan(reading->record.values[FIELD_P]));
}

static bool refuse_empty(const Reading *reading, const Column *column, const char *fallback) {
    Span cell = cursor_cell(&reading->cursor, column);
    ColumnText label = column_label(&reading->table.columns, column);
    char shown[32] = "";
    char choice[80] = "";
    if (cell.size > 0) {
        snprintf(shown, sizeof shown, " ('%.*s')", (int)cell.size, cell.text);
    }
    if (fallback != NULL) {
        snprintf(choice, sizeof choice, ", or take %s with --empty default", fallback);
    }
    return parse_fail(reading->parse, cursor_place(&reading->cursor, column),
                      "the cell in %s%s is empty%s: leave such rows out "
                      "with --empty skip%s",
                      label.text[0] == '\'' ? "the column " : "", label.text, shown, choice);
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
            occurrences_add(&reading->skipped, place);
            *is_skipped = true;
            return true;
        }
        if (rule == EMPTY_UNSET || fallback == NULL) {
            return refuse_empty(reading, column, fallback);
        }
    }
    return true;
}

/* The processing times are those of the cells, from start to end or for one piece. */
static bool derive_times(Reading *reading) {
    const Columns *columns = &reading->table.columns;
    Record *record = &reading->record;
    if (columns_have_spans(columns) &&
        !value_read_span(&reading->notation, &reading->cursor, &record->values[FIELD_P])) {
        return false;
    }
    for (int32_t k = -1; columns->of[FIELD_QUANTITY] != NULL && k < columns->machines.count; k++) {
        double *time = k < 0 ? &record->values[FIELD_P] : &record->times[k];
        *time *= isnan(record->values[FIELD_QUANTITY]) ? 1 : record->values[FIELD_QUANTITY];
        if (!isnan(*time) && decimal_flaw(*time) != NULL) {
            return parse_fail(reading->parse, record->place, "the time for this quantity %s",
                              decimal_flaw(*time));
        }
    }
    return true;
}

static bool read_row(Reading *reading, Assembly *assembly) {
    Record *record = &reading->record;
    Totals *totals = &reading->totals;
    record->place = cursor_place(&reading->cursor, NULL);
    if (totals_are_in_row(totals, &reading->notation, &reading->cursor)) {
        return reading->shop == NULL || shop_add_row(reading->shop, record, -1);
    }
    bool has_empty = false;
    bool is_skipped = false;
    if (!read_cells(reading, &has_empty) ||
        (reading->table.columns.of[FIELD_STEP] != NULL &&
         !steps_complete(&reading->shop->steps, &reading->table, record)) ||
        (has_empty && !settle_empty_cells(reading, &is_skipped))) {
        return false;
    }
    double value = totals->summed != NULL ? *slot_of(record, totals->summed) : 0;
    totals->sum += isnan(value) ? 0 : value;
    totals->row_count++;
    if (is_skipped) {
        return reading->shop == NULL || shop_add_row(reading->shop, record, -1);
    }
    unused_see_row(reading->unused, &reading->cursor);
    int32_t next = assembly_job_count(assembly);
    return derive_times(reading) &&
           (record->lists == NULL || machine_lists_read(&reading->lists, &reading->cursor)) &&
           assembly_add(assembly, record) &&
           (assembly_job_count(assembly) == next || table_legend_add_job(&reading->cursor));
}

static void report_empty_cells(const Reading *reading) {
    const Parse *parse = reading->parse;
    const struct {
        const Occurrences *tally;
        const char *thing;
        const char *meaning;
    } kinds[] = {{&reading->skipped, "row", "with an empty cell, first here: left out"},
                 {&reading->forbidden, "empty time", "first here: the job cannot use that machine"},
                 {&reading->never_late, "empty cell",
                  "first here: the job has no due date or deadline there"},
                 {&reading->unbound, "empty list", "first here: the job may use any machine"}};
    for (size_t k = 0; k < sizeof kinds / sizeof kinds[0]; k++) {
        int64_t total = kinds[k].tally->count;
        bool is_confirmed = k > 0 && parse->options->chosen[CHOICE_EMPTY] != EMPTY_UNSET;
        if (total > 0 && !is_confirmed) {
            parse_warn(parse, kinds[k].tally->first, "%lld %s%s%s %s%s", (long long)total,
                       kinds[k].thing, plural(total), k > 0 ? "," : "", kinds[k].meaning,
                       k > 0 ? " (--empty default confirms that)" : "");
        }
    }
    if (reading->cursor.first_padded != NULL) {
        parse_warn(parse, reading->cursor.first_padded,
                   "this row lacks cells, which are taken to be its last, since the columns are "
                   "not aligned: to be sure, write - in each one's place");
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
    bool has_no_machines =
        columns->of[FIELD_MACHINES] == NULL && columns->of[FIELD_MACHINE] == NULL && machines == 0;
    if (shop_needs_machines(reading->shop)) {
        reading->lists.roster =
            machine_tables_roster(&reading->shop->machines, reading->parse, has_no_machines);
        record->lists = has_no_machines ? &reading->lists : NULL;
    }
    record->lists = columns->of[FIELD_MACHINES] != NULL ? &reading->lists : record->lists;
    return record->lists == NULL || machine_lists_open(&reading->lists, &reading->table);
}

static bool read_rows(Reading *reading, Parse *parse) {
    const Table *table = &reading->table;
    parse->scale = table_scale(table, &reading->notation);
    parse->has_steps = table->columns.of[FIELD_STEP] != NULL;
    bool is_sound = shop_open(&reading->shop, table) && prepare_record(reading) &&
                    unused_open(&reading->unused, table) && table_legend_start(table);
    Assembly *assembly =
        is_sound ? assembly_new(table, reading->record.lists, reading->shop) : NULL;
    is_sound = assembly != NULL;
    reading->totals = totals_start(&table->columns);
    reading->cursor = cursor_start(table);
    while (is_sound && cursor_next(&reading->cursor)) {
        is_sound = read_row(reading, assembly);
    }
    is_sound = cursor_finish(&reading->cursor) && is_sound;
    if (is_sound) {
        unused_report(reading->unused, assembly_job_ids(assembly), assembly_machine_ids(assembly));
        report_empty_cells(reading);
        is_sound = assembly_finish(assembly);
    }
    if (reading->shop != NULL && machine_tables_have_shifts(&reading->shop->machines)) {
        parse->pause = PAUSE_YES;
    }
    shop_free(reading->shop);
    assembly_free(assembly);
    unused_free(reading->unused);
    machine_lists_free(&reading->lists);
    free(reading->record.times);
    return is_sound;
}

bool table_read_instance(Parse *parse) {
    Reading reading = {.parse = parse};
    bool is_sound = table_open(&reading.table, parse) && roles_find_names(&reading.table) &&
                    notation_survey(&reading.table, &reading.notation) &&
                    read_rows(&reading, parse);
    table_close(&reading.table);
    return is_sound;
}

/* Whether the lists of allowed machines name more than one. */
static bool lists_several_machines(const Table *table) {
    MachineLists lists = {0};
    bool has_several = table->columns.of[FIELD_MACHINES] != NULL &&
                       machine_lists_open(&lists, table) && lists.machines->count > 1;
    machine_lists_free(&lists);
    return has_several;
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
        fields = scan_rows(&table) | shop_columns_fields(&table);
        for (size_t k = 0; k < table.columns.count; k++) {
            fields |= table.columns.items[k].field == FIELD_R ? FIELD_BIT(FIELD_R) : 0;
        }
        fields |= columns_have_entries(&table.columns) ? FIELD_BIT(FIELD_START) : 0;
        fields |= table.columns.machines.count > 1 || lists_several_machines(&table)
                      ? FIELD_BIT(FIELD_MACHINE)
                      : 0;
    }
    table_close(&table);
    return fields;
}

bool table_has_header(const Parse *parse) {
    return layout_find(parse).kind == LAYOUT_HEADER;
}
