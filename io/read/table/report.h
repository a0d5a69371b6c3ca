/* Tells the user what became of each column, and names columns in messages. */
#ifndef IO_READ_TABLE_REPORT_H
#define IO_READ_TABLE_REPORT_H

#include "read/table/columns.h"

/* A list with commas that ends in "and 3 more" once it is full. Starts as {0}. */
typedef struct NameList {
    char text[400];
    size_t size;
    size_t unlisted;
} NameList;

void name_list_add(NameList *list, const char *format, ...) PRINTF_LIKE(2, 3);
void name_list_add_title(NameList *list, const Columns *columns, const Column *column);
const char *name_list_text(NameList *list);

typedef struct ColumnText {
    char text[72];
} ColumnText;

/* Its title in quotes, or "column 4". */
ColumnText column_label(const Columns *columns, const Column *column);

/* What picks it in --columns, between a shell's single quotes: its title, or else its number. */
ColumnText column_reference(const Columns *columns, const Column *column);

/* Tells which columns are used, and which are ignored. */
void columns_report(const Parse *parse, const Columns *columns);

#endif
