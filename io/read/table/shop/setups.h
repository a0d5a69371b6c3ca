/* A table of setups: a matrix from each row's family to each column's, rows "from,to,time" with
 * perhaps a machine, or rows "family,time". */
#ifndef IO_READ_TABLE_SHOP_SETUPS_H
#define IO_READ_TABLE_SHOP_SETUPS_H

#include "read/shop/families.h"
#include "read/shop/sides.h"

/* Adds each cell that is no value, from all the tables of setups, to the names. */
bool setups_gather_names(const Parse *parse, IdTable *names);

/* Reads them all, and leaves the longest time. The parse is that of the jobs. */
bool setups_read(const Parse *parse, Families *families, const IdTable *jobs,
                 const IdTable *machines, bool has_own_setups, double *longest);

#endif
