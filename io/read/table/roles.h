/* Gives a field to columns whose titles do not settle it, by what their cells hold. */
#ifndef IO_READ_TABLE_ROLES_H
#define IO_READ_TABLE_ROLES_H

#include "read/table/table.h"

/* Finds the processing times if no title names them, or refuses the table. */
bool roles_find_times(Table *table, const char *header);

/* Finds the column that lists each job's machines. */
bool roles_find_machine_lists(Table *table);

/* Without a column of ids, one of distinct names gives them. It goes through the whole table. */
bool roles_find_names(Table *table);

#endif
