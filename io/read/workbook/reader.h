/* Workbooks (.xlsx). Their sheets are loaded and tidied, those that belong together become one
 * grid, and the table reader reads that grid as text. */
#ifndef IO_READ_WORKBOOK_READER_H
#define IO_READ_WORKBOOK_READER_H

#include "read/parse.h"

/* The parse's text is the bytes of the file. */
bool workbook_read(Parse *parse);
FieldSet workbook_scan_fields(Parse *parse);

#endif
