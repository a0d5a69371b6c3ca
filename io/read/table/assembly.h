/* Puts a table's rows together into jobs, machines and orders. A job has several rows where the
 * table has a column of machines or of orders, or holds entries. */
#ifndef IO_READ_TABLE_ASSEMBLY_H
#define IO_READ_TABLE_ASSEMBLY_H

#include "read/table/machine_lists.h"

/* One row's values, NaN where it has none. */
typedef struct Record {
    const char *place;
    Span ids[FIELD_ORDER + 1];
    double values[FIELD_UNKNOWN];
    double *times, *releases;  /* for each machine of a wide table */
    const MachineLists *lists; /* those that the row allows; NULL without such a column */
} Record;

typedef struct Assembly Assembly;

/* NULL after a fault. */
Assembly *assembly_new(const Table *table, const MachineLists *lists);
void assembly_free(Assembly *assembly);

bool assembly_add(Assembly *assembly, const Record *record);
void assembly_finish(Assembly *assembly);

int32_t assembly_job_count(const Assembly *assembly);
const IdTable *assembly_job_ids(const Assembly *assembly);
const IdTable *assembly_machine_ids(const Assembly *assembly);

#endif
