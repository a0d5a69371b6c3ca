#include "plan/misread.h"

#include <stdio.h>
#include <stdlib.h>

#include "plan/cursor.h"
#include "plan/earlier.h"
#include "work/stop.h"
#include "write/instance_json.h"

/* A stored instance, and the planned one with the same key. */
typedef struct Suspect {
    uint64_t planned;
    Location stored;
} Suspect;

typedef struct Inquiry {
    KeyTable planned; /* by key; value = the first instance with it + 1 */
    KeyTable seen;    /* the locations among the suspects */
    Buffer suspects;
} Inquiry;

static Digest location_key(Location location) {
    return digest_of(&location, sizeof location);
}

static bool list_planned(Inquiry *inquiry, const Plan *plan, Fault *fault) {
    const Segment *segments = plan->segments.data;
    Cursor cursor = {.plan = plan};
    bool is_sound = true;
    for (size_t k = 0; k < BUFFER_COUNT(plan->segments, Segment) && !stop_is_requested(); k++) {
        for (uint32_t step = 0; is_sound && !segments[k].is_exact && step < segments[k].count;
             step++) {
            Place place = place_of_instance(plan, segments[k].first_instance + step);
            Digest key;
            if (cursor_move(&cursor, &place, &key, fault)) {
                KeyEntry *entry = key_table_add(&inquiry->planned, key);
                is_sound = entry != NULL || fault_out_of_memory(fault);
                if (entry != NULL && entry->value == 0) {
                    entry->value = place.instance + 1;
                }
            }
        }
    }
    cursor_close(&cursor);
    return is_sound;
}

static bool note_suspect(void *context, Location location, const StoredRun *run, Fault *fault) {
    (void)location;
    Inquiry *inquiry = context;
    const KeyEntry *planned = key_table_find(&inquiry->planned, run->instance_key);
    if (planned == NULL || run->instance_state != INSTANCE_STORED ||
        key_table_find(&inquiry->seen, location_key(run->instance)) != NULL) {
        return true;
    }
    Suspect suspect = {planned->value - 1, run->instance};
    return (key_table_add(&inquiry->seen, location_key(run->instance)) != NULL &&
            buffer_append(&inquiry->suspects, &suspect, sizeof suspect)) ||
           fault_out_of_memory(fault);
}

static int compare_suspects(const void *left, const void *right) {
    const Suspect *a = left;
    const Suspect *b = right;
    return (a->planned > b->planned) - (a->planned < b->planned);
}

/* Digests the instance's JSON, which has every field and is the same for all ways to hold one
 * instance in memory. Frees the instance; without one the digest is zero. */
static bool take_meaning(SbInstance *instance, Digest *meaning, Fault *fault) {
    *meaning = (Digest){0};
    if (instance == NULL) {
        return true;
    }
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    bool is_whole = stream != NULL;
    if (is_whole) {
        SbInstance unnamed = *instance;
        unnamed.name = NULL;
        write_instance_json(stream, &unnamed);
        is_whole = ferror(stream) == 0;
        is_whole = fclose(stream) == 0 && is_whole;
    }
    *meaning = is_whole ? digest_of(text, size) : *meaning;
    free(text);
    sb_instance_free(instance);
    return is_whole || fault_out_of_memory(fault);
}

/* A text that is now refused means nothing, and so was misread too. */
static bool read_meaning(Cursor *cursor, uint64_t instance, Digest *meaning, Fault *fault) {
    Place place = place_of_instance(cursor->plan, instance);
    Digest key;
    Fault refusal;
    return cursor_move(cursor, &place, &key, fault) &&
           take_meaning(input_parse(cursor->input, NULL, &refusal), meaning, fault);
}

static bool judge(Misread *misread, const Plan *plan, Sources *sources, Buffer *all, Fault *fault) {
    Suspect *suspects = all->data;
    size_t count = BUFFER_COUNT(*all, Suspect);
    qsort(suspects, count, sizeof *suspects, compare_suspects);
    Cursor cursor = {.plan = plan};
    Digest now = {0};
    bool is_sound = true;
    for (size_t k = 0; is_sound && k < count; k++) {
        StoredInstance stored;
        Digest then;
        is_sound = (!stop_is_requested() ||
                    fault_set(fault, "stopped while matching the earlier results")) &&
                   ((k > 0 && suspects[k].planned == suspects[k - 1].planned) ||
                    read_meaning(&cursor, suspects[k].planned, &now, fault)) &&
                   sources_instance(sources, suspects[k].stored, WITH_BULK, &stored, fault) &&
                   take_meaning(stored.data, &then, fault) &&
                   (digest_equal(now, then) ||
                    key_table_add(&misread->locations, location_key(suspects[k].stored)) != NULL ||
                    fault_out_of_memory(fault));
    }
    cursor_close(&cursor);
    return is_sound;
}

bool misread_find(Misread *misread, const Plan *plan, Sources *sources, Fault *fault) {
    Inquiry inquiry = {0};
    bool is_sound =
        list_planned(&inquiry, plan, fault) &&
        (inquiry.planned.entries.size == 0 ||
         visit_earlier_runs(sources, note_suspect, &inquiry, NULL, fault)) &&
        (inquiry.suspects.size == 0 || judge(misread, plan, sources, &inquiry.suspects, fault));
    key_table_free(&inquiry.planned);
    key_table_free(&inquiry.seen);
    buffer_free(&inquiry.suspects);
    return is_sound;
}

Digest misread_key(const Misread *misread, Location instance, Digest stored_key) {
    bool is_misread = misread->locations.entries.size > 0 &&
                      key_table_find(&misread->locations, location_key(instance)) != NULL;
    return is_misread ? digest_with_text(stored_key, "misread") : stored_key;
}

void misread_free(Misread *misread) {
    key_table_free(&misread->locations);
}
