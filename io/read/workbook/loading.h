/* What the parts of a workbook share while they are read. */
#ifndef IO_READ_WORKBOOK_LOADING_H
#define IO_READ_WORKBOOK_LOADING_H

#include "read/workbook/archive.h"
#include "read/workbook/book.h"

typedef struct Loading {
    Archive archive;
    Book *book;
    Buffer strings; /* BookText: the shared strings */
    Buffer styles;  /* NumberFormat */
    bool counts_from_1904;
    bool asks_for_calculation; /* its writer has left the formulas to whoever opens it */
} Loading;

/* Adds to the book's text, without the escapes of XML's forbidden characters, and with spaces for
 * tabs and line breaks. */
void loading_add_text(Loading *loading, Span text);

/* What has been added since the text had this size, trimmed. */
BookText loading_text_since(const Loading *loading, size_t start);

bool loading_read_strings(Loading *loading, const char *part);
bool loading_read_styles(Loading *loading, const char *part);
bool loading_read_sheet(Loading *loading, const char *part, Sheet *sheet);

#endif
