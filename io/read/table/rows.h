/* Splits text into rows and cells. */
#ifndef IO_READ_TABLE_ROWS_H
#define IO_READ_TABLE_ROWS_H

#include "read/parse.h"

/* Set the first three, and leave the rest 0. */
typedef struct Rows {
    const Parse *parse;
    Separator separator;
    Span rest;
    Span line;   /* the current row's text */
    Span *cells; /* trimmed and unquoted; they last until the next row */
    size_t count, capacity;
    bool has_failed;
    struct Unquoter *unquoter;
} Rows;

/* Moves to the next line that has more than separators and rules. False at the end, and after a
 * fault. */
bool rows_next_line(Rows *rows);

/* Splits the current line, and takes in further lines while a quote is open. */
bool rows_split(Rows *rows);

/* The number of cells up to the last that is not empty. */
size_t rows_filled_count(const Rows *rows);

void rows_free(Rows *rows);

/* The separator's byte; a space for the two kinds of white space. */
char separator_letter(Separator separator);

/* Whether a line starts as comments do. */
bool starts_as_comment(Span line, Separator separator);

/* Whether a cell starts as a number, a date or a duration may, and a title hardly does. */
bool starts_as_value(Span cell);

#endif
