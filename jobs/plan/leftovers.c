/* Finds a place for each stored run that the study does not ask for, so that none is dropped. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "plan/cursor.h"
#include "plan/earlier.h"

typedef struct Sorting {
    Ledger *ledger;
    const Plan *plan;
    Sources *sources;
    const KeyTable *results;
    const Misread *misread;
    Buffer candidates; /* KeptRun; a slot of 1 marks a copy of a run that the plan has */
    KeyTable inputs;   /* the plan's readable files, with their reading options */
    KeyTable wanted;   /* the candidates' keys and identities; value = planned instance + 1 */
    KeyTable slots;    /* of the instances outside the plan */
    Digest last_source;
    bool last_is_input;
} Sorting;

/* Tells apart the copies of one instance in files with different names. */
static Digest identity(Digest key, const char *name_by_source) {
    return digest_with_text(key, name_by_source);
}

static Digest identity_of(const StoredInstance *instance) {
    return identity(instance->key, instance->has_own_name ? NULL : instance->name);
}

static Digest origin(const char *path, uint64_t reading) {
    char real[PATH_MAX];
    return digest_with_text((Digest){reading, 0}, realpath(path, real) != NULL ? real : path);
}

static bool note_candidate(void *context, Location location, const StoredRun *run, Fault *fault) {
    Sorting *sorting = context;
    Digest instance = misread_key(sorting->misread, run->instance, run->instance_key);
    const KeyEntry *entry = key_table_find(sorting->results, run_key(instance, &run->request));
    if (entry == NULL) {
        return true; /* appended just now by a rank that outlived its mpirun */
    }
    bool is_in_file = location < location_in(sorting->sources->file_count, 0);
    bool is_candidate = is_in_file
                            ? entry->claimed < entry->stored
                            : entry->claimed + entry->stored == 0 && entry->value == location;
    KeptRun kept = {entry->claimed > 0, location, entry->value, run->instance};
    return !is_candidate || buffer_append(&sorting->candidates, &kept, sizeof kept) ||
           fault_out_of_memory(fault);
}

static bool fetch_instance(Sorting *sorting, Location location, StoredInstance *instance,
                           Fault *fault) {
    if (!sources_instance(sorting->sources, location, WITHOUT_BULK, instance, fault)) {
        return false;
    }
    instance->key = misread_key(sorting->misread, location, instance->key);
    return true;
}

static bool note_wanted(Sorting *sorting, Fault *fault) {
    const KeptRun *candidates = sorting->candidates.data;
    for (size_t k = 0; k < BUFFER_COUNT(sorting->candidates, KeptRun); k++) {
        StoredInstance instance;
        if (k > 0 && candidates[k].instance == candidates[k - 1].instance) {
            continue;
        }
        if (!fetch_instance(sorting, candidates[k].instance, &instance, fault)) {
            return false;
        }
        if (key_table_add(&sorting->wanted, instance.key) == NULL ||
            key_table_add(&sorting->wanted, identity_of(&instance)) == NULL) {
            return fault_out_of_memory(fault);
        }
    }
    return true;
}

static bool survey_plan(Sorting *sorting, Fault *fault) {
    const Plan *plan = sorting->plan;
    Cursor cursor = {.plan = plan};
    bool is_sound = true;
    for (uint64_t instance = 0; is_sound && instance < plan->totals.instances; instance++) {
        Place place = place_of_instance(plan, instance);
        Digest key;
        if (!cursor_move(&cursor, &place, &key, fault)) {
            continue;
        }
        if (place.ordinal + 1 == place.file->instance_count) {
            Digest input = origin(place.path, plan_reading(plan, place.file->block));
            is_sound = key_table_add(&sorting->inputs, input) != NULL || fault_out_of_memory(fault);
        }
        InstanceName name;
        place_name(&name, &place);
        Digest names[] = {key, identity(key, NULL), identity(key, name.text)};
        for (int k = 0; k < 3; k++) {
            KeyEntry *entry = key_table_find(&sorting->wanted, names[k]);
            if (entry != NULL && entry->value == 0) {
                entry->value = instance + 1;
            }
        }
    }
    cursor_close(&cursor);
    return is_sound;
}

static bool comes_from_an_input(Sorting *sorting, const StoredInstance *instance) {
    Digest source = digest_with_text((Digest){instance->reading, 0}, instance->source);
    if (!digest_equal(source, sorting->last_source)) {
        sorting->last_source = source;
        sorting->last_is_input =
            key_table_find(&sorting->inputs, origin(instance->source, instance->reading)) != NULL;
    }
    return sorting->last_is_input;
}

static bool place_candidate(Sorting *sorting, KeptRun kept, Fault *fault) {
    StoredInstance instance;
    if (!fetch_instance(sorting, kept.instance, &instance, fault)) {
        return false;
    }
    bool is_copy = kept.slot == 1;
    bool is_from_input = comes_from_an_input(sorting, &instance);
    if (is_copy && is_from_input) {
        return true; /* the plan has this very row */
    }
    uint64_t planned = key_table_find(&sorting->wanted, identity_of(&instance))->value;
    if (planned > 0 && !is_copy) {
        kept.slot = planned - 1;
    } else {
        KeyEntry *slot = key_table_add(&sorting->slots,
                                       digest_with_text(identity_of(&instance), instance.source));
        if (slot == NULL) {
            return fault_out_of_memory(fault);
        }
        kept.slot = sorting->plan->totals.instances +
                    (uint64_t)(slot - (KeyEntry *)sorting->slots.entries.data);
    }
    bool is_replaced = is_from_input && key_table_find(&sorting->wanted, instance.key)->value == 0;
    Buffer *list = is_replaced ? &sorting->ledger->replaced : &sorting->ledger->kept;
    return buffer_append(list, &kept, sizeof kept) || fault_out_of_memory(fault);
}

bool collect_leftovers(Ledger *ledger, const Plan *plan, Sources *sources, const KeyTable *results,
                       const Misread *misread, Fault *fault) {
    Sorting sorting = {
        .ledger = ledger, .plan = plan, .sources = sources, .results = results, .misread = misread};
    bool is_sound = visit_earlier_runs(sources, note_candidate, &sorting, NULL, fault) &&
                    note_wanted(&sorting, fault) && survey_plan(&sorting, fault);
    for (size_t k = 0; is_sound && k < BUFFER_COUNT(sorting.candidates, KeptRun); k++) {
        is_sound = place_candidate(&sorting, ((KeptRun *)sorting.candidates.data)[k], fault);
    }
    sort_kept_runs(&ledger->kept);
    sort_kept_runs(&ledger->replaced);
    buffer_free(&sorting.candidates);
    key_table_free(&sorting.inputs);
    key_table_free(&sorting.wanted);
    key_table_free(&sorting.slots);
    return is_sound;
}
