/* Collects the parts of an instance in any order, and lays them out by owner. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/error.h"
#include "model/fields.h"

enum { EVERY_MACHINE = INT32_MIN };

typedef struct List {
    char *items;
    size_t count;
    size_t capacity;
} List;

typedef struct IdList {
    List text;
    List offsets; /* empty while every id is its default */
    int32_t count;
} IdList;

/* A pair, an entry or an order's member. */
typedef struct Link {
    int32_t owner;
    int32_t target;
} Link;

struct SbBuilder {
    SbError error;
    char *name;
    SbCostKind cost_kind;
    IdList jobs, machines, orders;
    List values[SB_FIELD_COUNT];
    size_t pairs_everywhere;
    List pairs, entries, members; /* of Link */
};

static bool is_sound(const SbBuilder *builder) {
    return builder != NULL && builder->error.code == SB_OK;
}

static void *checked(SbBuilder *builder, void *memory) {
    if (memory == NULL) {
        sb_error(&builder->error, SB_NO_MEMORY, "out of memory while building the instance");
    }
    return memory;
}

static void append(SbBuilder *builder, List *list, const void *items, size_t count, size_t size) {
    if (list->count + count > list->capacity) {
        size_t capacity = 2 * list->capacity + count + 16;
        char *grown = checked(builder, realloc(list->items, capacity * size));
        if (grown == NULL) {
            return;
        }
        list->items = grown;
        list->capacity = capacity;
    }
    memcpy(list->items + list->count * size, items, count * size);
    list->count += count;
}

/* Hands the items over, without the spare room. */
static void *take(List *list, size_t size) {
    void *exact = list->count > 0 ? realloc(list->items, list->count * size) : NULL;
    void *items = exact != NULL ? exact : list->items;
    *list = (List){0};
    return items;
}

static const char *default_id(int32_t index, SbIdBuffer *buffer) {
    return sb_id(&(SbIds){0}, index, buffer);
}

static void store_id(SbBuilder *builder, IdList *ids, const char *id) {
    append(builder, &ids->text, id, strlen(id) + 1, 1);
    append(builder, &ids->offsets, &(int64_t){(int64_t)ids->text.count}, 1, sizeof(int64_t));
}

static int32_t add_id(SbBuilder *builder, IdList *ids, const char *id, int32_t limit,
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
        append(builder, &ids->offsets, &(int64_t){0}, 1, sizeof(int64_t));
        for (int32_t earlier = 0; earlier < ids->count; earlier++) {
            store_id(builder, ids, default_id(earlier, &buffer));
        }
    }
    if (ids->offsets.count > 0) {
        store_id(builder, ids, id != NULL ? id : default_id(ids->count, &buffer));
    }
    return ids->count++;
}

static bool knows(SbBuilder *builder, const IdList *ids, int32_t index) {
    if (index < 0 || index >= ids->count) {
        sb_error(&builder->error, SB_BAD_INPUT, "job or order %d has not been added", index);
    }
    return is_sound(builder);
}

static void add_value(SbBuilder *builder, int field, double value) {
    append(builder, &builder->values[field], &value, 1, sizeof value);
}

static void add_link(SbBuilder *builder, List *links, Link link) {
    if (links->count >= SB_MAX_PAIRS) {
        sb_error(&builder->error, SB_BAD_INPUT, "more than %d pairs, entries or order members",
                 SB_MAX_PAIRS);
        return;
    }
    append(builder, links, &link, 1, sizeof link);
}

static void add_pair(SbBuilder *builder, Link link, double time, double release) {
    if (is_sound(builder) && knows(builder, &builder->jobs, link.owner)) {
        add_link(builder, &builder->pairs, link);
        add_value(builder, SB_FIELD_TIME, time);
        add_value(builder, SB_FIELD_RELEASE, release);
        builder->pairs_everywhere += link.target == EVERY_MACHINE;
    }
}

static void pad_with_nan(SbBuilder *builder, List *list, int32_t count) {
    while (is_sound(builder) && list->count < (size_t)count) {
        append(builder, list, &(double){NAN}, 1, sizeof(double));
    }
}

SbBuilder *sb_builder_new(void) {
    SbBuilder *builder = calloc(1, sizeof *builder);
    if (builder != NULL) {
        builder->cost_kind = SB_NO_COST;
    }
    return builder;
}

void sb_builder_set_name(SbBuilder *builder, const char *name) {
    if (!is_sound(builder)) {
        return;
    }
    if (name != NULL && strlen(name) > SB_MAX_ID_BYTES) {
        sb_error(&builder->error, SB_BAD_INPUT, "the name is longer than %d bytes",
                 SB_MAX_ID_BYTES);
        return;
    }
    free(builder->name);
    builder->name = name == NULL || name[0] == '\0' ? NULL : checked(builder, strdup(name));
}

void sb_builder_set_cost_kind(SbBuilder *builder, SbCostKind kind) {
    if (is_sound(builder)) {
        builder->cost_kind = kind;
    }
}

int32_t sb_builder_add_machine(SbBuilder *builder, const char *id) {
    return is_sound(builder) ? add_id(builder, &builder->machines, id, SB_MAX_MACHINES, "machines")
                             : -1;
}

int32_t sb_builder_add_job(SbBuilder *builder, const char *id, double weight) {
    if (!is_sound(builder)) {
        return -1;
    }
    add_value(builder, SB_FIELD_WEIGHT, weight);
    return add_id(builder, &builder->jobs, id, SB_MAX_JOBS, "jobs");
}

int32_t sb_builder_add_order(SbBuilder *builder, const char *id, double weight) {
    if (!is_sound(builder)) {
        return -1;
    }
    add_value(builder, SB_FIELD_ORDER_WEIGHT, weight);
    return add_id(builder, &builder->orders, id, SB_MAX_JOBS, "orders");
}

void sb_builder_allow(SbBuilder *builder, int32_t job, int32_t machine, double time,
                      double release) {
    add_pair(builder, (Link){job, machine < 0 ? -1 : machine}, time, release);
}

void sb_builder_allow_everywhere(SbBuilder *builder, int32_t job, double time, double release) {
    add_pair(builder, (Link){job, EVERY_MACHINE}, time, release);
}

void sb_builder_add_entry(SbBuilder *builder, int32_t job, int32_t machine, double start,
                          double end, double cost) {
    if (is_sound(builder) && knows(builder, &builder->jobs, job)) {
        add_link(builder, &builder->entries, (Link){job, machine});
        add_value(builder, SB_FIELD_ENTRY_START, start);
        add_value(builder, SB_FIELD_ENTRY_END, end);
        add_value(builder, SB_FIELD_ENTRY_COST, cost);
    }
}

void sb_builder_add_member(SbBuilder *builder, int32_t order, int32_t job) {
    if (is_sound(builder) && knows(builder, &builder->orders, order)) {
        add_link(builder, &builder->members, (Link){order, job});
    }
}

void sb_builder_set_field(SbBuilder *builder, const SbField *field, int32_t job, double value) {
    if (is_sound(builder) && (field == NULL || field->owner != SB_OF_JOB)) {
        sb_error(&builder->error, SB_BAD_INPUT, "sb_builder_set_field takes a field of a job");
    }
    if (is_sound(builder) && !isnan(value) && knows(builder, &builder->jobs, job)) {
        List *list = &builder->values[field - SB_FIELDS];
        pad_with_nan(builder, list, job + 1);
        if (is_sound(builder)) {
            memcpy(list->items + (size_t)job * sizeof value, &value, sizeof value);
        }
    }
}

void sb_builder_set_due(SbBuilder *builder, int32_t job, double due) {
    sb_builder_set_field(builder, &SB_FIELDS[SB_FIELD_DUE], job, due);
}

void sb_builder_set_deadline(SbBuilder *builder, int32_t job, double deadline) {
    sb_builder_set_field(builder, &SB_FIELDS[SB_FIELD_DEADLINE], job, deadline);
}

void sb_builder_set_earliness_weight(SbBuilder *builder, int32_t job, double weight) {
    sb_builder_set_field(builder, &SB_FIELDS[SB_FIELD_EARLINESS_WEIGHT], job, weight);
}

/* Turns each pair for every machine into one for machine 0, and unless all jobs have such a pair
 * and no other, adds those for the other machines. */
static void resolve_every_machine(SbBuilder *builder, SbInstance *instance) {
    size_t count = builder->pairs.count;
    bool is_uniform = builder->pairs_everywhere == count && count == (size_t)instance->job_count &&
                      builder->entries.count == 0;
    instance->identical_machines = is_uniform && instance->machine_count > 1;
    for (size_t pair = 0; pair < count && builder->pairs_everywhere > 0; pair++) {
        Link *link = (Link *)builder->pairs.items + pair;
        if (link->target == EVERY_MACHINE && is_sound(builder)) {
            link->target = 0;
            double time = ((double *)builder->values[SB_FIELD_TIME].items)[pair];
            double release = ((double *)builder->values[SB_FIELD_RELEASE].items)[pair];
            for (Link copy = {link->owner, 1};
                 !is_uniform && copy.target < instance->machine_count && is_sound(builder);
                 copy.target++) {
                add_pair(builder, copy, time, release);
            }
        }
    }
}

typedef struct RankedLink {
    Link link;
    size_t arrival;
} RankedLink;

static int compare_links(const Link *a, const Link *b) {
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
static void sort_links(SbBuilder *builder, List *links, const SbOwner *owner) {
    Link *items = (Link *)links->items;
    size_t count = links->count;
    size_t in_order = 1;
    while (in_order < count && compare_links(&items[in_order - 1], &items[in_order]) <= 0) {
        in_order++;
    }
    if (in_order >= count) {
        return;
    }
    RankedLink *ranked = checked(builder, malloc(count * sizeof *ranked));
    double *moved = checked(builder, malloc(count * sizeof *moved));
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

static void lay_out(SbBuilder *builder, List *links, const SbOwner *owner, int32_t lists,
                    int64_t **first, int32_t **targets) {
    if (!is_sound(builder)) {
        return;
    }
    sort_links(builder, links, owner);
    const Link *items = (const Link *)links->items;
    *first = checked(builder, calloc((size_t)lists + 1, sizeof **first));
    *targets = checked(builder, malloc((links->count + 1) * sizeof **targets));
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

static SbIds take_ids(IdList *ids) {
    return (SbIds){take(&ids->text, 1), take(&ids->offsets, sizeof(int64_t))};
}

static SbCostKind default_cost_kind(const SbInstance *instance) {
    if (instance->due == NULL) {
        return SB_COMPLETION;
    }
    return instance->earliness_weight != NULL ? SB_EARLINESS_TARDINESS : SB_TARDINESS;
}

static void fill_instance(SbBuilder *builder, SbInstance *instance) {
    instance->name = builder->name;
    builder->name = NULL;
    instance->job_count = builder->jobs.count;
    instance->machine_count = builder->machines.count > 0 ? builder->machines.count : 1;
    instance->order_count = builder->orders.count;
    instance->job_ids = take_ids(&builder->jobs);
    instance->machine_ids = take_ids(&builder->machines);
    instance->order_ids = take_ids(&builder->orders);
    resolve_every_machine(builder, instance);
    lay_out(builder, &builder->pairs, &(SbOwner){SB_OF_PAIR}, instance->job_count,
            &instance->first_pair, &instance->pair_machine);
    if (builder->entries.count > 0) {
        lay_out(builder, &builder->entries, &(SbOwner){SB_OF_ENTRY}, instance->job_count,
                &instance->first_entry, &instance->entry_machine);
    }
    if (instance->order_count > 0) {
        lay_out(builder, &builder->members, NULL, instance->order_count, &instance->first_member,
                &instance->member_job);
    }
    for (int field = 0; field < SB_FIELD_COUNT; field++) {
        List *list = &builder->values[field];
        if (SB_FIELDS[field].is_optional && list->count > 0) {
            pad_with_nan(builder, list, builder->jobs.count);
        }
        *sb_field_pointer(instance, &SB_FIELDS[field]) = take(list, sizeof(double));
    }
    instance->cost_kind =
        builder->cost_kind != SB_NO_COST ? builder->cost_kind : default_cost_kind(instance);
}

SbInstance *sb_builder_finish(SbBuilder *builder, SbError *error) {
    if (builder == NULL) {
        sb_error(error, SB_NO_MEMORY, "out of memory while building the instance");
        return NULL;
    }
    SbInstance *instance = is_sound(builder) ? checked(builder, calloc(1, sizeof *instance)) : NULL;
    if (instance != NULL) {
        fill_instance(builder, instance);
    }
    if (!is_sound(builder) || sb_instance_validate(instance, &builder->error) != SB_OK) {
        sb_error(error, builder->error.code, "%s", builder->error.message);
        sb_instance_free(instance);
        instance = NULL;
    }
    sb_builder_discard(builder);
    return instance;
}

void sb_builder_discard(SbBuilder *builder) {
    if (builder == NULL) {
        return;
    }
    IdList *ids[] = {&builder->jobs, &builder->machines, &builder->orders};
    List *links[] = {&builder->pairs, &builder->entries, &builder->members};
    for (int k = 0; k < 3; k++) {
        free(ids[k]->text.items);
        free(ids[k]->offsets.items);
        free(links[k]->items);
    }
    for (int field = 0; field < SB_FIELD_COUNT; field++) {
        free(builder->values[field].items);
    }
    free(builder->name);
    free(builder);
}
