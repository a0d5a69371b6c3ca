/* The columns that list a job's predecessors or its successors. */
#ifndef IO_READ_TABLE_SHOP_LINKS_H
#define IO_READ_TABLE_SHOP_LINKS_H

#include "read/table/shop/steps.h"

/* Goes through the table again, once its jobs are known. `row_jobs` has each row's job, or -1. */
bool links_read(const Table *table, const int32_t *row_jobs, const IdTable *jobs,
                const Steps *steps, Precedence *precedence);

#endif
