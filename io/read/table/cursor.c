#include <stdlib.h>

#include "read/table/table.h"

Cursor cursor_start(const Table *table) {
    Cursor cursor = {table, table_rows(table, table->body), .cells = NULL};
    cursor.cells = calloc(table->columns.count, sizeof *cursor.cells);
    cursor.has_failed = cursor.cells == NULL && !parse_out_of_memory(table->parse);
    return cursor;
}

bool cursor_finish(Cursor *cursor) {
    bool is_sound = !cursor->has_failed && !cursor->rows.has_failed;
    rows_free(&cursor->rows);
    free(cursor->cells);
    return is_sound;
}

const char *cursor_place(const Cursor *cursor, const Column *column) {
    const Table *table = cursor->table;
    size_t index = column == NULL ? 0 : (size_t)(column - table->columns.items);
    Span line = table->strip_count == 0 ? cursor->rows.line : table->strips[index].line;
    const char *cell = cursor->cells[index].text;
    /* A cell that had to be unquoted is a copy. */
    bool is_in_line = (uintptr_t)cell - (uintptr_t)line.text <= line.size;
    return column != NULL && is_in_line ? cell : line.text;
}

bool cursor_is_at_last_row(const Cursor *cursor) {
    const Table *table = cursor->table;
    for (size_t k = 0; k < table->strip_count; k++) {
        if (rows_filled_count(&table->strips[k]) > cursor->strip_index + 1) {
            return false;
        }
    }
    Span rest = cursor->rows.rest;
    if (table->strip_count > 0 ||
        (rest.size > 0 && (is_digit(rest.text[0]) || is_letter(rest.text[0])))) {
        return table->strip_count > 0;
    }
    Rows below = table_rows(table, rest);
    return table->has_only_marked_rows ? !rows_next_line(&below)
                                       : !rows_next_plain_line(&below, table->header.line);
}

static bool next_of_strips(Cursor *cursor) {
    const Table *table = cursor->table;
    for (bool is_within = true; is_within;) {
        size_t index = ++cursor->strip_index;
        bool is_filled = false;
        is_within = false;
        for (size_t k = 0; k < table->strip_count; k++) {
            const Rows *strip = &table->strips[k];
            cursor->cells[k] = index < strip->count ? strip->cells[index] : span_of("");
            is_within = is_within || index < strip->count;
            is_filled = is_filled || cursor->cells[k].size > 0;
        }
        if (is_filled) {
            return true;
        }
    }
    return false;
}

static bool has_values(const Cursor *cursor) {
    const Columns *columns = &cursor->table->columns;
    for (size_t k = 1; k < columns->count && k < cursor->rows.count; k++) {
        Field field = columns->items[k].field;
        if (field != FIELD_UNKNOWN && !field_is_id(field) &&
            starts_as_value(cursor->rows.cells[k])) {
            return true;
        }
    }
    return false;
}

/* For a line that starts like a comment. "#12,5,3" may be a job named #12, or a row put aside. */
static bool is_comment(Cursor *cursor) {
    const Table *table = cursor->table;
    Rows *rows = &cursor->rows;
    HashRows rule = table->parse->options->chosen[CHOICE_HASH];
    Field first = table->columns.items[0].field;
    Span rest = rows->line;
    bool is_spaced = span_take_word(&rest).size <= 2 && span_starts(rest, " ");
    if (rule == HASH_COMMENT || (first != FIELD_UNKNOWN && !field_is_id(first)) ||
        (is_spaced && rule == HASH_UNSET && !table->has_only_marked_rows) || !rows_split(rows) ||
        rows_filled_count(rows) > table->columns.count || !has_values(cursor)) {
        return true;
    }
    if (rule == HASH_UNSET && !table->has_only_marked_rows) {
        cursor->has_failed = !parse_fail(table->parse, rows->line.text,
                                         "the row '%.*s' may be a comment or a job: say which with "
                                         "--hash comment or --hash data",
                                         SHOWN(rows->line));
    }
    return cursor->has_failed;
}

static const char *advice_on_width(const Cursor *cursor, size_t count) {
    const Table *table = cursor->table;
    bool is_spaced = separator_letter(table->separator) == ' ';
    if (count > table->columns.count) {
        return columns_are_listed(table->parse->options)
                   ? "name each column, with skip for one to pass over"
               : is_spaced
                   ? "the columns are not aligned, so a cell that holds a space needs quotes"
                   : "a cell that holds the separator needs quotes";
    }
    if (count == 1) {
        return "if it is a remark, start it with #; else the file is truncated, or needs "
               "--separator";
    }
    return is_spaced ? "the file is truncated, or a cell is missing, and the columns are not "
                       "aligned to show which: write - in its place"
                     : "the file is truncated, or its last cells are missing (--empty default "
                       "allows that)";
}

static bool refuse_width(Cursor *cursor, size_t count) {
    const Table *table = cursor->table;
    const char *source = columns_are_listed(table->parse->options) ? "--columns names"
                         : table->columns.numerals != NULL         ? "the first has"
                                                                   : "the header has";
    cursor->has_failed = true;
    return parse_fail(table->parse, cursor->rows.line.text,
                      "this row has %zu cell%s, but %s %zu: %s", count, plural((int64_t)count),
                      source, table->columns.count, advice_on_width(cursor, count));
}

/* A row may lack cells at its end if nothing needs them, unless it ends the file unfinished. */
static bool may_be_short(const Cursor *cursor) {
    const Table *table = cursor->table;
    const Rows *rows = &cursor->rows;
    bool is_cut = span_end(rows->line) == span_end(table->parse->text);
    /* Between spaces, nothing shows which cell is the missing one. */
    bool is_unplaced = separator_letter(table->separator) == ' ';
    if (table->parse->options->chosen[CHOICE_EMPTY] != EMPTY_UNSET) {
        return true;
    }
    for (size_t k = rows->count; k < table->columns.count; k++) {
        const Column *column = &table->columns.items[k];
        if ((column->field != FIELD_UNKNOWN && !field_in(SHOP_FIELDS, column->field)) ||
            ((is_cut || is_unplaced) && column->title.text.size > 0)) {
            return false;
        }
    }
    return true;
}

static bool take_cells(Cursor *cursor) {
    const Rows *rows = &cursor->rows;
    size_t width = cursor->table->columns.count;
    if (rows->count > width && rows_filled_count(rows) > width) {
        return refuse_width(cursor, rows_filled_count(rows));
    }
    if (rows->count < width && !may_be_short(cursor)) {
        return refuse_width(cursor, rows->count);
    }
    if (rows->count < width && cursor->first_padded == NULL &&
        separator_letter(rows->separator) == ' ') {
        cursor->first_padded = rows->line.text;
    }
    for (size_t k = 0; k < width; k++) {
        cursor->cells[k] = k < rows->count ? rows->cells[k] : span_of("");
    }
    return true;
}

bool cursor_next(Cursor *cursor) {
    const Table *table = cursor->table;
    Rows *rows = &cursor->rows;
    if (table->strip_count > 0) {
        return !cursor->has_failed && next_of_strips(cursor);
    }
    while (!cursor->has_failed && rows_next_line(rows)) {
        if (span_equal(rows->line, table->header.line) || rows_is_row_count(rows)) {
            continue;
        }
        if (!starts_as_comment(rows->line, table->separator)) {
            return rows_split(rows) && take_cells(cursor);
        }
        if (!is_comment(cursor)) {
            return take_cells(cursor);
        }
    }
    return false;
}
