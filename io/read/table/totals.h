/* Tells a row of totals from a job. */
#ifndef IO_READ_TABLE_TOTALS_H
#define IO_READ_TABLE_TOTALS_H

#include "read/table/notation.h"

typedef struct Totals {
    const Column *summed; /* the first column of p, or else the costs; NULL if there is neither */
    double sum;           /* over the rows so far */
    int64_t row_count;
} Totals;

Totals totals_start(const Columns *columns);

/* Whether to leave out the cursor's row. It warns where that is in doubt. */
bool totals_are_in_row(const Totals *totals, const Notation *notation, const Cursor *cursor);

#endif
