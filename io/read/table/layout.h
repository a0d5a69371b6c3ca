/* Finds where a table starts below its titles and comments, and which way it runs. */
#ifndef IO_READ_TABLE_LAYOUT_H
#define IO_READ_TABLE_LAYOUT_H

#include "read/table/columns.h"
#include "read/table/cuts.h"

typedef enum LayoutKind {
    LAYOUT_NONE,         /* there is no row */
    LAYOUT_HEADER,       /* whose titles make sense */
    LAYOUT_OTHER_HEADER, /* whose titles do not */
    LAYOUT_HEADERLESS,
    LAYOUT_TRANSPOSED
} LayoutKind;

typedef struct Layout {
    LayoutKind kind;
    Separator separator;
    Span text;       /* from the header, or else the first row, to the end */
    bool is_matrix;  /* titles that name no field name machines */
    bool is_guessed; /* it is transposed, but the file does not say so beyond doubt */
    Cuts cuts;       /* for SEPARATOR_ALIGNED */
} Layout;

Layout layout_find(const Parse *parse);

/* For columns that --columns has named by position. Lines without numbers above are skipped. */
Layout layout_find_listed(const Parse *parse, const Columns *columns);

#endif
