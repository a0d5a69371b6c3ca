/* A column that lists the machines that each job may use, as in "M1, M2". */
#ifndef IO_READ_TABLE_MACHINE_LISTS_H
#define IO_READ_TABLE_MACHINE_LISTS_H

#include "read/table/profile.h"

/* Without the brackets and quotes with which Python writes a list: ['M1', 'M2']. */
Span list_item_unwrapped(Span item);

/* Takes the first item off a list with commas, semicolons, bars or slashes. Empty at the end. */
Span list_take_item(Span *list);

/* Whether some cells are lists, of codes or of names that recur. */
bool machine_lists_are_shown(const Profile *profile);

/* The same, beyond doubt: "Hall 1, Saw" may be one machine's name. */
bool machine_lists_are_evident(const Profile *profile);

/* Starts as {0}. */
typedef struct MachineLists {
    IdTable names;           /* of the machines, unless the table is wide */
    const IdTable *machines; /* those, or the wide table's */
    const IdTable *roster;   /* the machines that a table beside the jobs lists; may be NULL */
    int32_t *allowed;        /* by the last list that was read */
    int32_t allowed_count;
    bool *is_allowed;
} MachineLists;

/* Goes through the table for the machines' names. Without such a column, they are those of the
 * roster and --machines, and every job may use all. */
bool machine_lists_open(MachineLists *lists, const Table *table);

/* An empty cell allows every machine, and so does "any". */
bool machine_lists_read(MachineLists *lists, const Cursor *cursor);

void machine_lists_free(MachineLists *lists);

#endif
