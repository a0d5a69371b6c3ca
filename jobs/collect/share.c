#include "collect/share.h"

#include "base/clock.h"

typedef struct Pouring {
    const Share *share;
    Sources *sources;
    ResultWriter *writer;
    Summary *summary;
    Digest key;   /* of the instance that was added last */
    Fault source; /* the text of its path, made printable */
    const char *last_path;
} Pouring;

static uint64_t first_run_of(const Plan *plan, uint64_t slot) {
    if (plan == NULL) {
        return 0;
    }
    return slot < plan->totals.instances ? place_of_instance(plan, slot).first_run
                                         : plan->totals.runs;
}

static uint64_t first_kept_of(const Buffer *kept, uint64_t slot) {
    size_t low = 0;
    for (size_t high = BUFFER_COUNT(*kept, KeptRun); low < high;) {
        size_t middle = low + (high - low) / 2;
        if (((const KeptRun *)kept->data)[middle].slot < slot) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

ShareBounds share_bounds(const Plan *plan, const Buffer *kept, int index, int count) {
    uint64_t slots = plan == NULL ? 0 : plan->totals.instances;
    if (kept->size > 0) {
        uint64_t last = ((const KeptRun *)kept->data)[BUFFER_COUNT(*kept, KeptRun) - 1].slot;
        slots = last >= slots ? last + 1 : slots;
    }
    ShareBounds bounds = {.first_slot = slots * (uint64_t)index / (uint64_t)count,
                          .end_slot = slots * ((uint64_t)index + 1) / (uint64_t)count};
    bounds.first_run = first_run_of(plan, bounds.first_slot);
    bounds.run_count = first_run_of(plan, bounds.end_slot) - bounds.first_run;
    bounds.first_kept = first_kept_of(kept, bounds.first_slot);
    bounds.kept_count = first_kept_of(kept, bounds.end_slot) - bounds.first_kept;
    return bounds;
}

/* The rows of one instance: the plan's, then the kept ones. */
typedef struct Slot {
    const Place *place; /* NULL outside the plan */
    const Location *runs;
    uint64_t run_count;
    const KeptRun *kept;
    uint64_t kept_count;
} Slot;

enum { FULL_WORTH = 3 };

/* Any run leads to the instance, but a run that failed early may have seen none of its data, and
 * one from format version 1 had no legend. */
static int worth_as_source(const StoredRun *run) {
    if (run->instance_state != INSTANCE_STORED) {
        return 1;
    }
    return run->result.rules == SB_RULES_TOLERANCE ? 2 : FULL_WORTH;
}

static bool find_instance(Pouring *pouring, const Slot *slot, Location *found, Fault *fault) {
    *found = 0;
    int worth = 0;
    for (uint64_t k = 0; worth < FULL_WORTH && k < slot->run_count + slot->kept_count; k++) {
        const KeptRun *kept = k < slot->run_count ? NULL : &slot->kept[k - slot->run_count];
        Location location = kept == NULL ? stored_part(slot->runs[k]) : kept->run;
        StoredRun run;
        if (location == 0) {
            continue;
        }
        if (!sources_run(pouring->sources, location, WITHOUT_BULK, &run, fault)) {
            return false;
        }
        if (worth_as_source(&run) > worth) {
            worth = worth_as_source(&run);
            *found = kept == NULL ? run.instance : kept->instance;
        }
    }
    return true;
}

static bool pour_instance(Pouring *pouring, const Slot *slot, Fault *fault) {
    StoredInstance instance = {.state = INSTANCE_UNREAD};
    Location location = 0;
    if (!find_instance(pouring, slot, &location, fault) ||
        (location != 0 &&
         !sources_instance(pouring->sources, location, WITH_BULK, &instance, fault))) {
        return false;
    }
    InstanceName name;
    const Place *place = slot->place;
    if (place != NULL) {
        /* A stored result may have come from another file or line with the same content. */
        if (!instance.has_own_name) {
            place_name(&name, place);
            instance.name = name.text;
        }
        instance.source = place->path;
        instance.ordinal = place->ordinal;
        instance.position = (int64_t)place->instance;
        instance.reading = plan_reading(pouring->share->plan, place->file->block);
    } else if (!pouring->share->keeps_positions) {
        instance.position = NO_POSITION;
    }
    if (instance.source != pouring->last_path || place == NULL) {
        fault_set(&pouring->source, "%s", instance.source);
        pouring->last_path = instance.source;
    }
    instance.source = pouring->source.text;
    pouring->key = instance.key;
    result_writer_add_instance(pouring->writer, &instance);
    sb_instance_free(instance.data);
    return true;
}

/* The stages of --improve last only while it is unfinished. */
static void settle_stage(const Share *share, bool is_done, StoredRun *run) {
    if (run->stage == STAGE_SAVED) {
        return;
    }
    if (!share->is_improving) {
        run->stage = STAGE_FINAL;
    } else if (!is_done) {
        run->stage = STAGE_TO_IMPROVE;
    } else if (run->stage == STAGE_TO_IMPROVE) {
        run->stage = STAGE_IMPROVED;
    }
}

/* If the input changed between two ranks' readings, one row cannot hold both versions. A run that
 * is to start from one of another effort has nothing of its own yet. */
static bool fits_row(const Pouring *pouring, const Slot *slot, uint64_t index,
                     const StoredRun *run) {
    if (run->instance_state == INSTANCE_STORED && !digest_equal(run->instance_key, pouring->key)) {
        return false;
    }
    if (!is_to_do(slot->runs[index])) {
        return true;
    }
    SbRequest request = menu_request(slot->place->menu, index);
    return is_same_request(&request, &run->request);
}

static bool pour_run(Pouring *pouring, const Slot *slot, uint64_t index, Fault *fault) {
    bool is_planned = index < slot->run_count;
    Location location = is_planned ? slot->runs[index] : slot->kept[index - slot->run_count].run;
    StoredRun run;
    if (location == IN_OTHER_SHARD) {
        return true;
    }
    Location stored = stored_part(location);
    if (stored != 0 && !sources_run(pouring->sources, stored, WITH_BULK, &run, fault)) {
        return false;
    }
    if (is_planned && (stored == 0 || !fits_row(pouring, slot, index, &run))) {
        run = (StoredRun){.request = menu_request(slot->place->menu, index),
                          .result = result_without_schedule(SB_PENDING, ""),
                          .rank = -1};
    } else if (is_planned) {
        settle_stage(pouring->share, !is_to_do(location), &run);
    }
    if (!pouring->share->keeps_positions) {
        run.position = is_planned ? (int32_t)index : NO_POSITION;
    }
    result_writer_add_run(pouring->writer, &run);
    if (pouring->summary != NULL && (is_planned || pouring->share->plan == NULL)) {
        summary_add(pouring->summary, &run);
    }
    return true;
}

static bool pour_slot(Pouring *pouring, const Slot *slot, Fault *fault) {
    bool has_rows = slot->kept_count > 0;
    for (uint64_t k = 0; !has_rows && k < slot->run_count; k++) {
        has_rows = slot->runs[k] != IN_OTHER_SHARD;
    }
    bool is_sound = !has_rows || pour_instance(pouring, slot, fault);
    double deadline = pouring->share->deadline;
    for (uint64_t k = 0; is_sound && k < slot->run_count + slot->kept_count; k++) {
        is_sound = deadline > 0 && clock_seconds() > deadline
                       ? fault_set(fault, "no time was left to write the result file")
                       : pour_run(pouring, slot, k, fault);
    }
    return is_sound;
}

bool share_pour(const Share *share, Sources *sources, ResultWriter *writer, Summary *summary,
                Fault *fault) {
    Pouring pouring = {.share = share, .sources = sources, .writer = writer, .summary = summary};
    uint64_t next_kept = 0;
    for (uint64_t number = share->bounds.first_slot; number < share->bounds.end_slot; number++) {
        Slot slot = {0};
        Place place;
        if (share->plan != NULL && number < share->plan->totals.instances) {
            place = place_of_instance(share->plan, number);
            slot.place = &place;
            slot.runs = share->runs + (place.first_run - share->bounds.first_run);
            slot.run_count = place.menu->run_count;
        }
        while (next_kept < share->bounds.kept_count && share->kept[next_kept].slot == number) {
            slot.kept = slot.kept_count++ == 0 ? &share->kept[next_kept] : slot.kept;
            next_kept++;
        }
        if (!pour_slot(&pouring, &slot, fault)) {
            return false;
        }
    }
    return true;
}

bool write_kept_runs(const Buffer *kept, bool keeps_positions, Sources *sources, const char *path,
                     const ResultLabel *label, Summary *summary, Fault *fault) {
    Share share = {.bounds = share_bounds(NULL, kept, 0, 1),
                   .kept = kept->data,
                   .keeps_positions = keeps_positions};
    ResultWriter *writer = result_writer_new();
    if (writer == NULL) {
        return fault_out_of_memory(fault);
    }
    bool is_written = share_pour(&share, sources, writer, summary, fault);
    ResultShape shape = result_writer_measured(writer);
    is_written = is_written && result_file_lay_out(path, &shape, label, fault);
    if (is_written) {
        is_written =
            result_writer_open(writer, path, NULL, &shape, (uint64_t[TABLE_COUNT]){0}, fault) &&
            share_pour(&share, sources, writer, NULL, fault);
        Fault closing;
        if (!result_writer_close(writer, &closing) && is_written) {
            is_written = fault_set(fault, "%s", closing.text);
        }
    }
    result_writer_free(writer);
    return is_written;
}
