/* A table whose separator, header and columns are known, and a cursor over its rows of data. */
#ifndef IO_READ_TABLE_TABLE_H
#define IO_READ_TABLE_TABLE_H

#include "read/table/layout.h"
#include "read/table/rows.h"

typedef struct Table {
    const Parse *parse;
    Separator separator;
    Cuts cuts;
    Rows header; /* owns the titles */
    Span body;
    bool has_only_marked_rows; /* every row starts like a comment, so the mark is part of its id */
    /* A transposed table has a line for each column. Its title is the line's first cell. */
    Rows *strips;
    size_t strip_count, strip_capacity;
    Span *strip_titles;
    Columns columns;
} Table;

/* Splits the text as the table's rows are split. */
static inline Rows table_rows(const Table *table, Span text) {
    return (Rows){table->parse, table->separator, text, .cuts = &table->cuts};
}

/* Call table_close even after a failure. */
bool table_open(Table *table, const Parse *parse);
void table_close(Table *table);

/* Only so far that the columns have titles, for a caller who gives them their fields. */
bool table_open_titles(Table *table, const Parse *parse, const Layout *layout);

/* Takes a second header row, with units and no values, once the columns have their fields. */
void table_take_units_row(Table *table);

typedef struct Cursor {
    const Table *table;
    Rows rows;
    size_t strip_index;
    Span *cells; /* one for each column */
    bool has_failed;
    const char *first_padded; /* the first row that lacked cells, at a place that was a guess */
} Cursor;

Cursor cursor_start(const Table *table);

/* Passes over comments and repeated headers. False at the end, and after a fault. */
bool cursor_next(Cursor *cursor);

/* Returns whether there was no fault. */
bool cursor_finish(Cursor *cursor);

static inline Span cursor_cell(const Cursor *cursor, const Column *column) {
    return cursor->cells[column - cursor->table->columns.items];
}

/* Where a cell of the current row stands. Without a column: where the row does. */
const char *cursor_place(const Cursor *cursor, const Column *column);

bool cursor_is_at_last_row(const Cursor *cursor);

#endif
