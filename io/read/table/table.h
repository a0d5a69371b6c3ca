/* A table whose separator, header and columns are known, and a cursor over its rows of data. */
#ifndef IO_READ_TABLE_TABLE_H
#define IO_READ_TABLE_TABLE_H

#include "read/table/columns.h"
#include "read/table/rows.h"

typedef struct Table {
    const Parse *parse;
    Separator separator;
    Rows header; /* owns the titles */
    Span body;
    bool has_only_marked_rows; /* every row starts like a comment, so the mark is part of its id */
    /* A transposed table has a line for each column. Its title is the line's first cell. */
    Rows *strips;
    size_t strip_count, strip_capacity;
    Span *strip_titles;
    Columns columns;
} Table;

/* Call table_close even after a failure. */
bool table_open(Table *table, const Parse *parse);
void table_close(Table *table);

typedef struct Cursor {
    const Table *table;
    Rows rows;
    size_t strip_index;
    Span *cells; /* one for each column */
    bool has_failed;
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

/* Whether a cell has no value: nothing, or for a number "NA" and its like. */
bool cell_is_empty(Span cell, Field field);

#endif
