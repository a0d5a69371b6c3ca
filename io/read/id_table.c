/* Most files list their ids in rising order (1, 2, ..., 10; job1, job2, ...). Such ids cannot
 * repeat and are found by bisection, so the hash table is built only when that order breaks. */
#include "read/id_table.h"

#include <stdio.h>
#include <xxhash.h>

#include "base/suggest.h"
#include "read/room.h"

Span id_table_at(const IdTable *table, int32_t index) {
    size_t start = index == 0 ? 0 : table->ends[index - 1];
    return (Span){table->text + start, table->ends[index] - start - 1};
}

static int compare_ids(Span a, Span b) {
    if (a.size != b.size) {
        return a.size < b.size ? -1 : 1;
    }
    return memcmp(a.text, b.text, a.size);
}

static int32_t find_by_bisection(const IdTable *table, Span id) {
    int32_t low = 0;
    int32_t high = table->count - 1;
    /* The last comes first: it settles a new id, and a repeat in the next row. */
    for (int32_t probe = high; low <= high; probe = low + (high - low) / 2) {
        int order = compare_ids(id, id_table_at(table, probe));
        if (order == 0) {
            return probe;
        }
        if (order < 0) {
            high = probe - 1;
        } else {
            low = probe + 1;
        }
    }
    return ID_ABSENT;
}

static uint32_t hash_of(Span id) {
    return (uint32_t)XXH3_64bits(id.text, id.size);
}

int32_t id_table_find(const IdTable *table, Span id) {
    if (table->slots == NULL) {
        return find_by_bisection(table, id);
    }
    uint32_t hash = hash_of(id);
    for (size_t k = hash;; k++) {
        IdSlot slot = table->slots[k & (table->slot_count - 1)];
        if (slot.index_plus_one == 0) {
            return ID_ABSENT;
        }
        if (slot.hash == hash && span_equal(id, id_table_at(table, slot.index_plus_one - 1))) {
            return slot.index_plus_one - 1;
        }
    }
}

static void place(IdSlot *slots, size_t slot_count, IdSlot slot) {
    size_t k = slot.hash;
    while (slots[k & (slot_count - 1)].index_plus_one != 0) {
        k++;
    }
    slots[k & (slot_count - 1)] = slot;
}

static bool enlarge_slots(IdTable *table) {
    size_t slot_count = 64;
    while (slot_count < 3 * (size_t)table->count) {
        slot_count *= 2;
    }
    IdSlot *slots = calloc(slot_count, sizeof *slots);
    if (slots == NULL) {
        return false;
    }
    for (int32_t index = 0; table->slots == NULL && index < table->count; index++) {
        place(slots, slot_count, (IdSlot){hash_of(id_table_at(table, index)), index + 1});
    }
    for (size_t k = 0; table->slots != NULL && k < table->slot_count; k++) {
        if (table->slots[k].index_plus_one != 0) {
            place(slots, slot_count, table->slots[k]);
        }
    }
    free(table->slots);
    table->slots = slots;
    table->slot_count = slot_count;
    return true;
}

static bool store(IdTable *table, Span id) {
    char *text = with_room(table->text, &table->text_capacity, table->text_size + id.size + 1, 1);
    if (text == NULL) {
        return false;
    }
    table->text = text;
    size_t *ends =
        with_room(table->ends, &table->end_capacity, (size_t)table->count + 1, sizeof *ends);
    if (ends == NULL) {
        return false;
    }
    table->ends = ends;
    memcpy(text + table->text_size, id.text, id.size);
    table->text_size += id.size + 1;
    text[table->text_size - 1] = '\0';
    ends[table->count++] = table->text_size;
    return true;
}

int32_t id_table_add(IdTable *table, Span id) {
    if (table->slots == NULL &&
        (table->count == 0 || compare_ids(id, id_table_at(table, table->count - 1)) > 0)) {
        return store(table, id) ? table->count - 1 : ID_NO_MEMORY;
    }
    int32_t index = id_table_find(table, id);
    if (index != ID_ABSENT) {
        return index;
    }
    bool is_crowded = table->slots == NULL || 2 * (size_t)table->count >= table->slot_count;
    if ((is_crowded && !enlarge_slots(table)) || !store(table, id)) {
        return ID_NO_MEMORY;
    }
    place(table->slots, table->slot_count, (IdSlot){hash_of(id), table->count});
    return table->count - 1;
}

IdHint id_table_hint(const IdTable *table, Span id) {
    enum { MOST_COMPARED = 10000 };
    char typed[64];
    snprintf(typed, sizeof typed, "%.*s", SHOWN(id));
    Suggestion suggestion = suggestion_for(typed);
    for (int32_t index = 0; index < table->count && index < MOST_COMPARED; index++) {
        suggestion_offer(&suggestion, id_table_at(table, index).text);
    }
    IdHint hint = {""};
    if (suggestion.nearest != NULL && id.size > 2) {
        snprintf(hint.text, sizeof hint.text, "; did you mean '%s'?", suggestion.nearest);
    }
    return hint;
}

void id_table_free(IdTable *table) {
    free(table->text);
    free(table->ends);
    free(table->slots);
    *table = (IdTable){0};
}
