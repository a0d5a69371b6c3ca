/* Cells of the workbooks that we write, row by row, through libxlsxwriter. */
#ifndef IO_WRITE_SHEET_CELLS_H
#define IO_WRITE_SHEET_CELLS_H

#include <limits.h>
#include <stdio.h>
#include <xlsxwriter.h>

#include "base/calendar.h"
#include "base/fault.h"

enum { SHEET_ROWS = 1048576, SHEET_COLUMNS = 16384 };

typedef struct Book {
    lxw_workbook *workbook;
    char path[PATH_MAX]; /* the library writes only to a file with a name */
    const Legend *legend;
    Precision precision;
    lxw_format *title, *text, *date;
    lxw_format *numbers[2][2]; /* by whether it is whole, and whether it is an alarm */
    Buffer escaped;
    lxw_error error; /* the first */
    /* Where the next cell goes. */
    lxw_worksheet *sheet;
    lxw_row_t row;
    lxw_col_t column;
} Book;

bool book_open(Book *book, const Legend *legend, Precision precision, Fault *fault);

/* Copies the finished workbook to the stream, and reports any failure since it was opened. */
bool book_close(Book *book, FILE *stream, Fault *fault);

/* False if there is no memory or temporary file for it. */
bool book_add_sheet(Book *book, const char *name);

void book_end_row(Book *book);
void book_put_title(Book *book, const char *text);
void book_put_text(Book *book, const char *text);

/* NaN leaves the cell empty. An alarm is red. */
void book_put_number(Book *book, double value, bool is_alarm);
void book_put_date(Book *book, double time);

#endif
