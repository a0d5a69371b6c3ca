/* Numbers ids in the order of their arrival, and finds them again. */
#ifndef IO_READ_ID_TABLE_H
#define IO_READ_ID_TABLE_H

#include "read/text/span.h"
#include "schedbound.h"

typedef struct IdSlot {
    uint32_t hash;
    int32_t index_plus_one; /* 0 in a free slot */
} IdSlot;

/* Starts as {0}. */
typedef struct IdTable {
    int32_t count;
    char *text;
    size_t text_size, text_capacity;
    size_t *ends; /* past each id's NUL */
    size_t end_capacity;
    IdSlot *slots; /* NULL while the ids have come in rising order */
    size_t slot_count;
} IdTable;

enum { ID_ABSENT = -1, ID_NO_MEMORY = -2 };

int32_t id_table_find(const IdTable *table, Span id);

/* The id's index, which is the former count if it is new; or ID_NO_MEMORY. */
int32_t id_table_add(IdTable *table, Span id);

/* Ends in NUL, and lasts until the next id is added. */
Span id_table_at(const IdTable *table, int32_t index);

typedef struct IdHint {
    char text[SB_MAX_ID_BYTES + 24];
} IdHint;

/* "; did you mean 'ID'?" if the table has an id like this one, and else "". */
IdHint id_table_hint(const IdTable *table, Span id);

void id_table_free(IdTable *table);

#endif
