#include "collect/merge.h"

#include <string.h>

#include "collect/publication.h"
#include "collect/share.h"
#include "plan/key_table.h"
#include "store/output.h"
#include "work/console.h"

/* A study's number goes above this bit of a slot; below is the instance's position. */
enum { STUDY_SHIFT = 40 };
#define WITHOUT_POSITION ((uint64_t)1 << 63U)

typedef struct Merge {
    Sources sources;
    KeyTable studies;   /* value: the runs that it has in all */
    KeyTable outsiders; /* the instances without a position */
    Buffer kept;
    Buffer study_text;
    ResultLabel label;
} Merge;

static uint64_t number_in(const KeyTable *table, const KeyEntry *entry) {
    return (uint64_t)(entry - (const KeyEntry *)table->entries.data);
}

static bool slot_by_content(KeyTable *seen, const StoredInstance *instance, uint64_t *slot,
                            Fault *fault) {
    Digest identity = digest_join(instance->key, (Digest){instance->ordinal, instance->reading});
    const KeyEntry *entry = key_table_add(seen, digest_with_text(identity, instance->source));
    if (entry == NULL) {
        return fault_out_of_memory(fault);
    }
    *slot = WITHOUT_POSITION | number_in(seen, entry);
    return true;
}

static bool slot_for(Merge *merge, ResultFile *file, uint64_t row, uint64_t study, uint64_t *slot,
                     Fault *fault) {
    StoredInstance instance;
    if (!result_file_instance(file, row, WITHOUT_BULK, &instance, fault)) {
        return false;
    }
    *slot = study << STUDY_SHIFT | (uint64_t)instance.position;
    return (instance.position >= 0 && instance.position <= MAX_RUNS) ||
           slot_by_content(&merge->outsiders, &instance, slot, fault);
}

static bool list_runs(Merge *merge, size_t number, Fault *fault) {
    OpenSource *source = sources_open(&merge->sources, number, fault);
    if (source == NULL) {
        return false;
    }
    const ResultLabel *label = result_file_label(source->file);
    KeyEntry *study = key_table_add(&merge->studies, label->study_key);
    if (study == NULL) {
        return fault_out_of_memory(fault);
    }
    study->value = (uint64_t)label->study_runs;
    if (number == 0) {
        merge->label = *label;
        buffer_append_text(&merge->study_text, label->study);
    }
    for (uint64_t row = 0; row < result_file_rows(source->file, TABLE_RUNS); row++) {
        StoredRun run;
        KeptRun kept = {.run = location_in(number, row)};
        if (!result_file_run(source->file, row, WITHOUT_BULK, &run, fault) ||
            !slot_for(merge, source->file, run.instance, number_in(&merge->studies, study),
                      &kept.slot, fault)) {
            return false;
        }
        kept.order = run.position >= 0 ? (uint64_t)run.position : kept.run;
        kept.instance = location_in(number, run.instance);
        if (!buffer_append(&merge->kept, &kept, sizeof kept)) {
            return fault_out_of_memory(fault);
        }
    }
    return true;
}

static uint16_t worth(const StoredRun *run) {
    if (run->result.status == SB_PENDING) {
        return run->stage == STAGE_SAVED ? 3 : 1;
    }
    return status_is_failure(run->result.status) ? 2 : 4;
}

/* Of two copies the more finished one stays, and of two searches one that has got further. */
static bool replaces(Merge *merge, const StoredRun *run, Location holder) {
    StoredRun held;
    Fault ignored; /* it was read a moment ago */
    if (!sources_run(&merge->sources, holder, WITHOUT_BULK, &held, &ignored)) {
        return false;
    }
    if (worth(run) != worth(&held) || !is_best(run->request.algorithm)) {
        return worth(run) > worth(&held);
    }
    return result_dominates(&run->result, &held.result);
}

/* Copies one slot's runs to `out`, each once. Returns how many, or -1. */
static int64_t drop_copies(Merge *merge, const KeptRun *runs, size_t count, KeptRun *out,
                           Fault *fault) {
    KeyTable seen = {0};
    int64_t length = 0;
    for (size_t k = 0; k < count && length >= 0; k++) {
        KeptRun kept = runs[k];
        StoredRun run;
        KeyEntry *entry = NULL;
        if (sources_run(&merge->sources, kept.run, WITHOUT_BULK, &run, fault)) {
            entry = key_table_add(&seen, run_key((Digest){0}, &run.request));
            if (entry == NULL) {
                fault_out_of_memory(fault);
            }
        }
        if (entry == NULL) {
            length = -1;
        } else if (entry->stored == 0) {
            entry->stored = 1;
            entry->value = (uint64_t)length;
            out[length++] = kept;
        } else if (replaces(merge, &run, out[entry->value].run)) {
            out[entry->value] = kept;
        }
    }
    key_table_free(&seen);
    return length;
}

static bool from_one_file(const KeptRun *runs, size_t count) {
    for (size_t k = 1; k < count; k++) {
        if (runs[k].run / FIRST_LOCATION != runs[0].run / FIRST_LOCATION) {
            return false;
        }
    }
    return true;
}

/* Different studies may share instances and runs, which only their content shows. */
static bool join_studies(Merge *merge, Fault *fault) {
    KeptRun *runs = merge->kept.data;
    key_table_free(&merge->outsiders);
    for (size_t k = 0; k < BUFFER_COUNT(merge->kept, KeptRun); k++) {
        StoredInstance instance;
        runs[k].order = k;
        if (!sources_instance(&merge->sources, runs[k].instance, WITHOUT_BULK, &instance, fault) ||
            !slot_by_content(&merge->outsiders, &instance, &runs[k].slot, fault)) {
            return false;
        }
    }
    sort_kept_runs(&merge->kept);
    return true;
}

/* Counts the different places in a study that the sorted runs fill. */
static uint64_t count_positioned(const Buffer *kept) {
    const KeptRun *runs = kept->data;
    uint64_t count = 0;
    for (size_t k = 0; k < BUFFER_COUNT(*kept, KeptRun); k++) {
        count += runs[k].slot < WITHOUT_POSITION && runs[k].order < FIRST_LOCATION &&
                 (k == 0 || runs[k].slot != runs[k - 1].slot || runs[k].order != runs[k - 1].order);
    }
    return count;
}

/* Numbers the slots from 0 without gaps, and drops the copies. */
static bool renumber_slots(Merge *merge, Fault *fault) {
    KeptRun *runs = merge->kept.data;
    size_t count = BUFFER_COUNT(merge->kept, KeptRun);
    size_t length = 0;
    for (size_t first = 0, end = 0, slot = 0; first < count; first = end, slot++) {
        uint64_t old_slot = runs[first].slot;
        while (end < count && runs[end].slot == old_slot) {
            end++;
        }
        int64_t added = (int64_t)(end - first);
        if (from_one_file(runs + first, end - first)) {
            memmove(runs + length, runs + first, (end - first) * sizeof *runs);
        } else {
            added = drop_copies(merge, runs + first, end - first, runs + length, fault);
        }
        if (added < 0) {
            return false;
        }
        while (added-- > 0) {
            runs[length++].slot = slot;
        }
    }
    merge->kept.size = length * sizeof *runs;
    return true;
}

static bool name_sources(Merge *merge, char *const *paths, int count, const Output *output,
                         Fault *fault) {
    for (int k = 0; k < count; k++) {
        Output shard;
        Outset outset;
        if (output_locate(&shard, paths[k], fault) && output_read_outset(&shard, &outset)) {
            say("warning: %s has a journal with results that are not in it: finish its run first",
                paths[k]);
        }
        buffer_append_text(&merge->sources.paths, paths[k]);
    }
    if (output->exists) {
        buffer_append_text(&merge->sources.paths, output->path);
    }
    merge->sources.file_count = (uint64_t)count + output->exists;
    return sources_index(&merge->sources, fault);
}

static bool write_merged(Merge *merge, Output *output, const char *command, Summary *summary,
                         uint64_t *missing, Fault *fault) {
    sort_kept_runs(&merge->kept);
    uint64_t positioned = count_positioned(&merge->kept);
    const KeyEntry *studies = merge->studies.entries.data;
    size_t study_count = BUFFER_COUNT(merge->studies.entries, KeyEntry);
    uint64_t expected = 0;
    for (size_t k = 0; k < study_count; k++) {
        expected += studies[k].value;
    }
    *missing = expected > positioned ? expected - positioned : 0;
    bool is_one_study = study_count == 1 && !merge->study_text.failed;
    if (!(study_count == 1 || join_studies(merge, fault)) || !renumber_slots(merge, fault)) {
        return false;
    }
    ResultLabel label = {.command = command,
                         .study = is_one_study ? merge->study_text.data : "",
                         .ranks = 1,
                         .shard_count = 1,
                         .study_runs = is_one_study ? merge->label.study_runs : 0,
                         .study_key = is_one_study ? merge->label.study_key : (Digest){0}};
    Path draft = output_draft(output);
    return write_kept_runs(&merge->kept, is_one_study, &merge->sources, draft.text, &label, summary,
                           fault) &&
           publish_draft(output, &merge->sources, fault);
}

bool merge_result_files(char *const *paths, int count, const char *output_path, const char *command,
                        Summary *summary, uint64_t *missing, Fault *fault) {
    Merge merge = {0};
    Output output;
    bool is_merged = output_locate(&output, output_path, fault) && output_claim(&output, fault) &&
                     name_sources(&merge, paths, count, &output, fault);
    for (size_t number = 0; is_merged && number < sources_count(&merge.sources); number++) {
        is_merged = list_runs(&merge, number, fault);
    }
    is_merged = is_merged && write_merged(&merge, &output, command, summary, missing, fault);
    output_release(&output);
    sources_free(&merge.sources);
    key_table_free(&merge.studies);
    key_table_free(&merge.outsiders);
    buffer_free(&merge.kept);
    buffer_free(&merge.study_text);
    return is_merged;
}
