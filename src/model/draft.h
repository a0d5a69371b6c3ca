/* A builder's lists of ids, values and links, which grow in any order and are then laid out by
 * owner. Each function records a failure in the builder. */
#ifndef SB_MODEL_DRAFT_H
#define SB_MODEL_DRAFT_H

#include "model/fields.h"

typedef struct SbDraftList {
    char *items;
    size_t count;
    size_t capacity;
} SbDraftList;

typedef struct SbDraftIds {
    SbDraftList text;
    SbDraftList offsets; /* empty while every id is its default */
    int32_t count;
} SbDraftIds;

/* A pair, an entry, an order's member or a predecessor. */
typedef struct SbDraftLink {
    int32_t owner;
    int32_t target;
} SbDraftLink;

struct SbBuilder {
    SbError error;
    char *name;
    SbCostKind cost_kind;
    SbObjective objective;
    SbDraftIds jobs, machines, orders, families;
    SbDraftList values[SB_FIELD_COUNT];
    size_t pairs_everywhere;
    SbDraftList pairs, entries, members, predecessors; /* of SbDraftLink */
    SbDraftList speeds;                                /* of double, by machine */
    SbDraftList family;                                /* of int32_t, by job */
    SbDraftList setups, closed;                        /* private to builder_shop.c */
};

static inline bool sb_draft_is_sound(const SbBuilder *builder) {
    return builder != NULL && builder->error.code == SB_OK;
}

/* Returns the memory, and fails the builder if that is NULL. */
void *sb_draft_checked(SbBuilder *builder, void *memory);
void sb_draft_append(SbBuilder *builder, SbDraftList *list, const void *items, size_t count,
                     size_t size);
/* Hands the items over, without the spare room. */
void *sb_draft_take(SbDraftList *list, size_t size);

int32_t sb_draft_add_id(SbBuilder *builder, SbDraftIds *ids, const char *id, int32_t limit,
                        const char *plural);
/* Fails unless the index has been added. */
bool sb_draft_knows(SbBuilder *builder, const SbDraftIds *ids, int32_t index);
SbIds sb_draft_take_ids(SbDraftIds *ids);

void sb_draft_add_value(SbBuilder *builder, int field, double value);
void sb_draft_add_link(SbBuilder *builder, SbDraftList *links, SbDraftLink link);
/* Sorts the links into lists, with the values of the owner's fields if there is an owner. */
void sb_draft_lay_out(SbBuilder *builder, SbDraftList *links, const SbOwner *owner, int32_t lists,
                      int64_t **first, int32_t **targets);

#endif
