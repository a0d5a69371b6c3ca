#include "plan/key_table.h"

#include <stdlib.h>

static uint32_t *slot_of(const KeyTable *table, uint64_t low, uint32_t high) {
    const KeyEntry *entries = table->entries.data;
    for (size_t at = low;; at++) {
        uint32_t *slot = &table->slots[at & (table->slot_count - 1)];
        if (*slot == 0 || (entries[*slot - 1].low == low && entries[*slot - 1].high == high)) {
            return slot;
        }
    }
}

KeyEntry *key_table_find(const KeyTable *table, Digest key) {
    uint32_t number = table->slots == NULL ? 0 : *slot_of(table, key.low, (uint32_t)key.high);
    return number == 0 ? NULL : (KeyEntry *)table->entries.data + number - 1;
}

static bool widen(KeyTable *table) {
    free(table->slots);
    table->slot_count = table->slot_count == 0 ? 64 : 2 * table->slot_count;
    table->slots = calloc(table->slot_count, sizeof *table->slots);
    const KeyEntry *entries = table->entries.data;
    size_t mask = table->slot_count - 1;
    for (size_t k = 0; table->slots != NULL && k < BUFFER_COUNT(table->entries, KeyEntry); k++) {
        size_t at = entries[k].low & mask;
        while (table->slots[at] != 0) {
            at = (at + 1) & mask;
        }
        table->slots[at] = (uint32_t)k + 1;
    }
    return table->slots != NULL;
}

KeyEntry *key_table_add(KeyTable *table, Digest key) {
    size_t count = BUFFER_COUNT(table->entries, KeyEntry);
    if ((table->slots == NULL || 3 * count >= 2 * table->slot_count) && !widen(table)) {
        return NULL;
    }
    uint32_t *slot = slot_of(table, key.low, (uint32_t)key.high);
    if (*slot == 0) {
        KeyEntry entry = {.low = key.low, .high = (uint32_t)key.high};
        if (!buffer_append(&table->entries, &entry, sizeof entry)) {
            return NULL;
        }
        *slot = (uint32_t)count + 1;
    }
    return (KeyEntry *)table->entries.data + *slot - 1;
}

void key_table_free(KeyTable *table) {
    buffer_free(&table->entries);
    free(table->slots);
    *table = (KeyTable){0};
}
