/* A hash table by content key, at about 30 bytes an entry: it may hold ten million runs. */
#ifndef JOBS_PLAN_KEY_TABLE_H
#define JOBS_PLAN_KEY_TABLE_H

#include "base/buffer.h"
#include "base/digest.h"

/* 96 bits of the key: among 10^8 entries, two agree with a chance of 10^-13. */
typedef struct KeyEntry {
    uint64_t low;
    uint32_t high;
    uint16_t stored; /* free for the table's user, like the next two; all start at 0 */
    uint16_t claimed;
    uint64_t value;
} KeyEntry;

/* Starts as {0}. */
typedef struct KeyTable {
    Buffer entries;
    uint32_t *slots; /* an entry's number + 1 */
    size_t slot_count;
} KeyTable;

KeyEntry *key_table_find(const KeyTable *table, Digest key);

/* Finds or adds. NULL if out of memory. Earlier pointers to entries go stale. */
KeyEntry *key_table_add(KeyTable *table, Digest key);

void key_table_free(KeyTable *table);

#endif
