/* Warns of the columns that no field reads, where they could change the answer. Their cells tell
 * that in any language; a title only makes the warning more exact. */
#ifndef IO_READ_TABLE_UNUSED_H
#define IO_READ_TABLE_UNUSED_H

#include "read/table/table.h"

typedef struct Unused Unused;

/* Sets NULL if there is nothing to watch, or nobody to tell. The other functions take that. */
bool unused_open(Unused **unused, const Table *table);
void unused_free(Unused *unused);

void unused_see_row(Unused *unused, const Cursor *cursor);

/* With the ids that the table's used columns gave. */
void unused_report(const Unused *unused, const IdTable *jobs, const IdTable *machines);

#endif
