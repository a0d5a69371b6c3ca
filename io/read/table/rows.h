/* Splits text into rows and cells. */
#ifndef IO_READ_TABLE_ROWS_H
#define IO_READ_TABLE_ROWS_H

#include "read/parse.h"
#include "read/table/cells.h"
#include "read/table/cuts.h"

/* Set the first four, and leave the rest 0. */
typedef struct Rows {
    const Parse *parse;
    Separator separator;
    Span rest;
    const Cuts *cuts; /* for SEPARATOR_ALIGNED */
    Span line;        /* the current row's text */
    Span *cells;      /* trimmed and unquoted; they last until the next row */
    size_t count, capacity;
    bool has_failed;
    struct Unquoter *unquoter;
} Rows;

/* Moves to the next line that has more than separators and rules. False at the end, and after a
 * fault. */
bool rows_next_line(Rows *rows);

/* The same, and past comments and copies of the header. */
bool rows_next_plain_line(Rows *rows, Span header);

/* Whether the line is the "(12 rows)" that ends a database's listing. */
bool rows_is_row_count(const Rows *rows);

/* Splits the current line, and takes in further lines while a quote is open. */
bool rows_split(Rows *rows);

/* The number of cells up to the last that is not empty. */
size_t rows_filled_count(const Rows *rows);

void rows_free(Rows *rows);

/* The separator's byte; a space for all kinds of white space. */
char separator_letter(Separator separator);

/* Whether a line starts as comments do. */
bool starts_as_comment(Span line, Separator separator);

#endif
