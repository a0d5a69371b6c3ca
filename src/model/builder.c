/* Collects the parts of an instance in any order, and lays them out by owner. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/builder_shop.h"
#include "model/error.h"

enum { EVERY_MACHINE = INT32_MIN };

static void add_pair(SbBuilder *builder, SbDraftLink link, double time, double release) {
    if (sb_draft_is_sound(builder) && sb_draft_knows(builder, &builder->jobs, link.owner)) {
        sb_draft_add_link(builder, &builder->pairs, link);
        sb_draft_add_value(builder, SB_FIELD_TIME, time);
        sb_draft_add_value(builder, SB_FIELD_RELEASE, release);
        builder->pairs_everywhere += link.target == EVERY_MACHINE;
    }
}

static void pad_with_nan(SbBuilder *builder, SbDraftList *list, int32_t count) {
    while (sb_draft_is_sound(builder) && list->count < (size_t)count) {
        sb_draft_append(builder, list, &(double){NAN}, 1, sizeof(double));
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
    if (!sb_draft_is_sound(builder)) {
        return;
    }
    if (name != NULL && strlen(name) > SB_MAX_ID_BYTES) {
        sb_error(&builder->error, SB_BAD_INPUT, "the name is longer than %d bytes",
                 SB_MAX_ID_BYTES);
        return;
    }
    free(builder->name);
    builder->name =
        name == NULL || name[0] == '\0' ? NULL : sb_draft_checked(builder, strdup(name));
}

void sb_builder_set_cost_kind(SbBuilder *builder, SbCostKind kind) {
    if (sb_draft_is_sound(builder)) {
        builder->cost_kind = kind;
    }
}

int32_t sb_builder_add_machine(SbBuilder *builder, const char *id) {
    return sb_draft_is_sound(builder)
               ? sb_draft_add_id(builder, &builder->machines, id, SB_MAX_MACHINES, "machines")
               : -1;
}

int32_t sb_builder_add_job(SbBuilder *builder, const char *id, double weight) {
    if (!sb_draft_is_sound(builder)) {
        return -1;
    }
    sb_draft_add_value(builder, SB_FIELD_WEIGHT, weight);
    return sb_draft_add_id(builder, &builder->jobs, id, SB_MAX_JOBS, "jobs");
}

int32_t sb_builder_add_order(SbBuilder *builder, const char *id, double weight) {
    if (!sb_draft_is_sound(builder)) {
        return -1;
    }
    sb_draft_add_value(builder, SB_FIELD_ORDER_WEIGHT, weight);
    return sb_draft_add_id(builder, &builder->orders, id, SB_MAX_JOBS, "orders");
}

void sb_builder_allow(SbBuilder *builder, int32_t job, int32_t machine, double time,
                      double release) {
    add_pair(builder, (SbDraftLink){job, machine < 0 ? -1 : machine}, time, release);
}

void sb_builder_allow_everywhere(SbBuilder *builder, int32_t job, double time, double release) {
    add_pair(builder, (SbDraftLink){job, EVERY_MACHINE}, time, release);
}

void sb_builder_add_entry(SbBuilder *builder, int32_t job, int32_t machine, double start,
                          double end, double cost) {
    if (sb_draft_is_sound(builder) && sb_draft_knows(builder, &builder->jobs, job)) {
        sb_draft_add_link(builder, &builder->entries, (SbDraftLink){job, machine});
        sb_draft_add_value(builder, SB_FIELD_ENTRY_START, start);
        sb_draft_add_value(builder, SB_FIELD_ENTRY_END, end);
        sb_draft_add_value(builder, SB_FIELD_ENTRY_COST, cost);
    }
}

void sb_builder_add_member(SbBuilder *builder, int32_t order, int32_t job) {
    if (sb_draft_is_sound(builder) && sb_draft_knows(builder, &builder->orders, order)) {
        sb_draft_add_link(builder, &builder->members, (SbDraftLink){order, job});
    }
}

static void set_at(SbBuilder *builder, SbDraftList *list, int32_t index, double value) {
    pad_with_nan(builder, list, index + 1);
    if (sb_draft_is_sound(builder)) {
        memcpy(list->items + (size_t)index * sizeof value, &value, sizeof value);
    }
}

static const SbDraftIds *owners_of(const SbBuilder *builder, const SbField *field) {
    return field->owner == SB_OF_ORDER ? &builder->orders : &builder->jobs;
}

void sb_builder_set_field(SbBuilder *builder, const SbField *field, int32_t owner, double value) {
    if (!sb_draft_is_sound(builder)) {
        return;
    }
    if (field == NULL || (field->owner != SB_OF_JOB && field->owner != SB_OF_ORDER)) {
        sb_error(&builder->error, SB_BAD_INPUT,
                 "sb_builder_set_field takes a field of a job or an order");
    } else if (!isnan(value) && sb_draft_knows(builder, owners_of(builder, field), owner)) {
        set_at(builder, &builder->values[field - SB_FIELDS], owner, value);
    }
}

void sb_builder_set_order_due(SbBuilder *builder, int32_t order, double due) {
    sb_builder_set_field(builder, &SB_FIELDS[SB_FIELD_ORDER_DUE], order, due);
}

void sb_builder_set_setup(SbBuilder *builder, int32_t job, double time) {
    sb_builder_set_field(builder, &SB_FIELDS[SB_FIELD_SETUP], job, time);
}

void sb_builder_set_pause(SbBuilder *builder, int32_t job, bool pauses) {
    if (sb_draft_is_sound(builder) &&
        (pauses || builder->values[SB_FIELD_PAUSE].count > (size_t)job)) {
        sb_builder_set_field(builder, &SB_FIELDS[SB_FIELD_PAUSE], job, pauses ? 1 : 0);
    }
}

void sb_builder_set_speed(SbBuilder *builder, int32_t machine, double speed) {
    if (!sb_draft_is_sound(builder)) {
        return;
    }
    if (machine < 0 || machine >= (builder->machines.count > 0 ? builder->machines.count : 1)) {
        sb_error(&builder->error, SB_BAD_INPUT, "machine %d has not been added", machine);
    } else if (!(speed >= SB_SMALLEST_VALUE && speed <= SB_LARGEST_VALUE)) {
        SbIds ids = {builder->machines.text.items, (int64_t *)builder->machines.offsets.items};
        sb_error(&builder->error, SB_BAD_INPUT, "machine '%s' has speed = %g: it must be above 0",
                 sb_id(&ids, machine, &(SbIdBuffer){{0}}), speed);
    } else {
        set_at(builder, &builder->speeds, machine, speed);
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

static double speed_of(const SbBuilder *builder, int32_t machine) {
    const SbDraftList *speeds = &builder->speeds;
    double speed = (size_t)machine < speeds->count ? ((double *)speeds->items)[machine] : NAN;
    return isnan(speed) ? 1 : speed;
}

/* Two short decimals are divided as whole numbers, so that 33 at a speed of 1.1 takes 30. */
static double time_at_speed(double time, double speed) {
    const double FACTOR = 1e6;
    double work = nearbyint(time * FACTOR);
    double rate = nearbyint(speed * FACTOR);
    return work / FACTOR == time && rate / FACTOR == speed && speed != 1 ? work / rate
                                                                         : time / speed;
}

/* Turns each pair for every machine into one for machine 0, and unless all jobs have such a pair
 * and no other, adds those for the other machines. */
static void resolve_every_machine(SbBuilder *builder, SbInstance *instance) {
    size_t count = builder->pairs.count;
    bool is_uniform = builder->pairs_everywhere == count && count == (size_t)instance->job_count &&
                      builder->entries.count == 0;
    for (int32_t machine = 1; is_uniform && machine < instance->machine_count; machine++) {
        is_uniform = speed_of(builder, machine) == speed_of(builder, 0);
    }
    instance->identical_machines = is_uniform && instance->machine_count > 1;
    for (size_t pair = 0; pair < count && builder->pairs_everywhere > 0; pair++) {
        SbDraftLink *link = (SbDraftLink *)builder->pairs.items + pair;
        if (link->target == EVERY_MACHINE && sb_draft_is_sound(builder)) {
            link->target = 0;
            double *own_time = (double *)builder->values[SB_FIELD_TIME].items + pair;
            double time = *own_time;
            *own_time = time_at_speed(time, speed_of(builder, 0));
            double release = ((double *)builder->values[SB_FIELD_RELEASE].items)[pair];
            for (SbDraftLink copy = {link->owner, 1};
                 !is_uniform && copy.target < instance->machine_count && sb_draft_is_sound(builder);
                 copy.target++) {
                add_pair(builder, copy, time_at_speed(time, speed_of(builder, copy.target)),
                         release);
            }
        }
    }
}

static SbCostKind default_cost_kind(const SbInstance *instance) {
    if (instance->due == NULL && instance->order_due == NULL) {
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
    instance->job_ids = sb_draft_take_ids(&builder->jobs);
    instance->machine_ids = sb_draft_take_ids(&builder->machines);
    instance->order_ids = sb_draft_take_ids(&builder->orders);
    resolve_every_machine(builder, instance);
    sb_draft_lay_out(builder, &builder->pairs, &(SbOwner){SB_OF_PAIR}, instance->job_count,
                     &instance->first_pair, &instance->pair_machine);
    if (builder->entries.count > 0) {
        sb_draft_lay_out(builder, &builder->entries, &(SbOwner){SB_OF_ENTRY}, instance->job_count,
                         &instance->first_entry, &instance->entry_machine);
    }
    if (instance->order_count > 0) {
        sb_draft_lay_out(builder, &builder->members, NULL, instance->order_count,
                         &instance->first_member, &instance->member_job);
    }
    sb_lay_out_shop(builder, instance);
    for (int field = 0; field < SB_FIELD_COUNT; field++) {
        SbDraftList *list = &builder->values[field];
        if (SB_FIELDS[field].is_optional && list->count > 0) {
            pad_with_nan(builder, list, owners_of(builder, &SB_FIELDS[field])->count);
        }
        *sb_field_pointer(instance, &SB_FIELDS[field]) = sb_draft_take(list, sizeof(double));
    }
    instance->cost_kind =
        builder->cost_kind != SB_NO_COST ? builder->cost_kind : default_cost_kind(instance);
}

SbInstance *sb_builder_finish(SbBuilder *builder, SbError *error) {
    if (builder == NULL) {
        sb_error(error, SB_NO_MEMORY, "out of memory while building the instance");
        return NULL;
    }
    SbInstance *instance =
        sb_draft_is_sound(builder) ? sb_draft_checked(builder, calloc(1, sizeof *instance)) : NULL;
    if (instance != NULL) {
        fill_instance(builder, instance);
    }
    if (!sb_draft_is_sound(builder) || sb_instance_validate(instance, &builder->error) != SB_OK) {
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
    SbDraftIds *ids[] = {&builder->jobs, &builder->machines, &builder->orders, &builder->families};
    for (size_t k = 0; k < sizeof ids / sizeof ids[0]; k++) {
        free(ids[k]->text.items);
        free(ids[k]->offsets.items);
    }
    void *lists[] = {builder->pairs.items,        builder->entries.items, builder->members.items,
                     builder->predecessors.items, builder->speeds.items,  builder->family.items,
                     builder->setups.items,       builder->closed.items};
    for (size_t k = 0; k < sizeof lists / sizeof lists[0]; k++) {
        free(lists[k]);
    }
    for (int field = 0; field < SB_FIELD_COUNT; field++) {
        free(builder->values[field].items);
    }
    free(builder->name);
    free(builder);
}
