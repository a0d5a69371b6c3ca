/* The sheets that hold setups or describe machines. */
#ifndef IO_READ_WORKBOOK_SIDE_SHEETS_H
#define IO_READ_WORKBOOK_SIDE_SHEETS_H

#include "read/shop/sides.h"
#include "read/workbook/book.h"

/* By its name and its titles. The sheet must be tidy. */
SideKind sheet_side(const Book *book, const Sheet *sheet);

/* In a workbook that an option names, marks the sheets of this kind, or else its only one. */
bool side_sheets_choose(Book *book, SideKind kind);

/* Starts as {0}. */
typedef struct SideSheets {
    struct SideSheet *items;
    size_t count;
} SideSheets;

/* Puts the marked sheets in front of the list. Call side_sheets_free even after a failure. */
bool side_sheets_open(SideSheets *sheets, Book *book, Side **list);
void side_sheets_free(SideSheets *sheets);

#endif
