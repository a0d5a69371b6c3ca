/* Makes a plain table of what a sheet shows. */
#ifndef IO_READ_WORKBOOK_TIDY_H
#define IO_READ_WORKBOOK_TIDY_H

#include "read/workbook/book.h"

/* Makes one header of two levels, gives merged cells their value, and removes rows of totals and,
 * under --hidden skip, what is hidden. */
bool sheet_tidy(Book *book, Sheet *sheet);

/* Warns of what in that may change the answer. */
void sheet_report(const Book *book, const Sheet *sheet);

#endif
