/* Finds the columns that only the problem `general` reads. They are looked for last, and only
 * where they count, so that they never change what the other titles mean. */
#ifndef IO_READ_TABLE_SHOP_COLUMNS_H
#define IO_READ_TABLE_SHOP_COLUMNS_H

#include "read/table/table.h"

bool shop_columns_find(Table *table);

/* The fields of SHOP_FIELDS that the table and its sides may have. */
FieldSet shop_columns_fields(const Table *table);

#endif
