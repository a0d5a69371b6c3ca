#include "model/draft.h"

#include <stdlib.h>
#include <string.h>

#include "model/error.h"

void *sb_draft_checked(SbBuilder *builder, void *memory) {
    if (memory == NULL) {
        sb_error(&builder->error, SB_NO_MEMORY, "out of memory while building the instance");
    }
    return memory;
}

void sb_draft_append(SbBuilder *builder, SbDraftList *list, const void *items, size_t count,
                     size_t size) {
    if (list->count + count > list->capacity) {
        size_t capacity = 2 * list->capacity + count + 16;
        char *grown = sb_draft_checked(builder, realloc(list->items, capacity * size));
        if (grown == NULL) {
            return;
        }
        list->items = grown;
        list->capacity = capacity;
    }
    memcpy(list->items + list->count * size, items, count * size);
    list->count += count;
}

void *sb_draft_take(SbDraftList *list, size_t size) {
    void *exact = list->count > 0 ? realloc(list->items, list->count * size) : NULL;
    void *items = exact != NULL ? exact : list->items;
    *list = (SbDraftList){0};
    return items;
}

static const char *default_id(int32_t index, SbIdBuffer *buffer) {
    return sb_id(&(SbIds){0}, index, buffer);
}

static void store_id(SbBuilder *builder, SbDraftIds *ids, const char *id) {
    sb_draft_append(builder, &ids->text, id, strlen(id) + 1, 1);
    sb_draft_append(builder, &ids->offsets, &(int64_t){(int64_t)ids->text.count}, 1,
                    sizeof(int64_t));
}

int32_t sb_draft_add_id(SbBuilder *builder, SbDraftIds *ids, const char *id, int32_t limit,
                        const char *plural) {
    if (ids->count >= limit) {
        sb_error(&builder->error, SB_BAD_INPUT, "more than %d %s", limit, plural);
        return -1;
    }
    if (id != NULL && strlen(id) > SB_MAX_ID_BYTES) {
        sb_error(&builder->error, SB_BAD_INPUT, "an id is longer than %d bytes", SB_MAX_ID_BYTES);
        return -1;
    }
    SbIdBuffer buffer;
    if (ids->offsets.count == 0 && id != NULL && strcmp(id, default_id(ids->count, &buffer)) != 0) {
        sb_draft_append(builder, &ids->offsets, &(int64_t){0}, 1, sizeof(int64_t));
        for (int32_t earlier = 0; earlier < ids->count; earlier++) {
            store_id(builder, ids, default_id(earlier, &buffer));
        }
    }
    if (ids->offsets.count > 0) {
        store_id(builder, ids, id != NULL ? id : default_id(ids->count, &buffer));
    }
    return ids->count++;
}

bool sb_draft_knows(SbBuilder *builder, const SbDraftIds *ids, int32_t index) {
    if (index < 0 || index >= ids->count) {
        sb_error(&builder->error, SB_BAD_INPUT, "job or order %d has not been added", index);
    }
    return sb_draft_is_sound(builder);
}

void sb_draft_add_value(SbBuilder *builder, int field, double value) {
    sb_draft_append(builder, &builder->values[field], &value, 1, sizeof value);
}

void sb_draft_add_link(SbBuilder *builder, SbDraftList *links, SbDraftLink link) {
    if (links->count >= SB_MAX_PAIRS) {
        sb_error(&builder->error, SB_BAD_INPUT,
                 "more than %d pairs, entries, order members or predecessors", SB_MAX_PAIRS);
        return;
    }
    sb_draft_append(builder, links, &link, 1, sizeof link);
}

typedef struct RankedLink {
    SbDraftLink link;
    size_t arrival;
} RankedLink;

static int compare_links(const SbDraftLink *a, const SbDraftLink *b) {
    if (a->owner != b->owner) {
        return a->owner < b->owner ? -1 : 1;
    }
    return (a->target > b->target) - (a->target < b->target);
}

static int compare_ranked_links(const void *left, const void *right) {
    const RankedLink *a = left;
    const RankedLink *b = right;
    int order = compare_links(&a->link, &b->link);
    return order != 0 ? order : (a->arrival > b->arrival) - (a->arrival < b->arrival);
}

/* Takes the values of the owner's fields along, if there is an owner. */
static void sort_links(SbBuilder *builder, SbDraftList *links, const SbOwner *owner) {
    SbDraftLink *items = (SbDraftLink *)links->items;
    size_t count = links->count;
    size_t in_order = 1;
    while (in_order < count && compare_links(&items[in_order - 1], &items[in_order]) <= 0) {
        in_order++;
    }
    if (in_order >= count) {
        return;
    }
    RankedLink *ranked = sb_draft_checked(builder, malloc(count * sizeof *ranked));
    double *moved = sb_draft_checked(builder, malloc(count * sizeof *moved));
    if (ranked != NULL && moved != NULL) {
        for (size_t k = 0; k < count; k++) {
            ranked[k] = (RankedLink){items[k], k};
        }
        qsort(ranked, count, sizeof *ranked, compare_ranked_links);
        for (size_t k = 0; k < count; k++) {
            items[k] = ranked[k].link;
        }
        for (int field = 0; owner != NULL && field < SB_FIELD_COUNT; field++) {
            if (SB_FIELDS[field].owner != *owner) {
                continue;
            }
            double *values = (double *)builder->values[field].items;
            for (size_t k = 0; k < count; k++) {
                moved[k] = values[ranked[k].arrival];
            }
            memcpy(values, moved, count * sizeof *moved);
        }
    }
    free(ranked);
    free(moved);
}

void sb_draft_lay_out(SbBuilder *builder, SbDraftList *links, const SbOwner *owner, int32_t lists,
                      int64_t **first, int32_t **targets) {
    if (!sb_draft_is_sound(builder)) {
        return;
    }
    sort_links(builder, links, owner);
    const SbDraftLink *items = (const SbDraftLink *)links->items;
    *first = sb_draft_checked(builder, calloc((size_t)lists + 1, sizeof **first));
    *targets = sb_draft_checked(builder, malloc((links->count + 1) * sizeof **targets));
    if (*first == NULL || *targets == NULL) {
        return;
    }
    for (size_t k = 0; k < links->count; k++) {
        (*first)[items[k].owner + 1]++;
        (*targets)[k] = items[k].target;
    }
    for (int32_t list = 0; list < lists; list++) {
        (*first)[list + 1] += (*first)[list];
    }
}

SbIds sb_draft_take_ids(SbDraftIds *ids) {
    return (SbIds){sb_draft_take(&ids->text, 1), sb_draft_take(&ids->offsets, sizeof(int64_t))};
}
