/* Puts a table's rows together into jobs, machines and orders. A job has several rows where the
 * table has a column of machines or of orders, or holds entries. */
#ifndef IO_READ_TABLE_ASSEMBLY_H
#define IO_READ_TABLE_ASSEMBLY_H

#include "read/table/shop/shop.h"

typedef struct Assembly Assembly;

/* NULL after a fault. The lists and the shop may be NULL. */
Assembly *assembly_new(const Table *table, const MachineLists *lists, Shop *shop);
void assembly_free(Assembly *assembly);

bool assembly_add(Assembly *assembly, const Record *record);
bool assembly_finish(Assembly *assembly);

int32_t assembly_job_count(const Assembly *assembly);
const IdTable *assembly_job_ids(const Assembly *assembly);
const IdTable *assembly_machine_ids(const Assembly *assembly);

#endif
