#ifndef IO_READ_TABLE_RECORD_H
#define IO_READ_TABLE_RECORD_H

#include "read/table/machine_lists.h"

/* One row's values, NaN where it has none. */
typedef struct Record {
    const char *place;
    Span ids[FIELD_P];
    double values[FIELD_UNKNOWN];
    double *times, *releases;  /* for each machine of a wide table */
    const MachineLists *lists; /* those that the row allows; NULL without such a column */
    bool is_later_step;        /* an earlier row has a step of the same job */
} Record;

#endif
