#include "collect/standing.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "journal/codec.h"
#include "plan/earlier.h"
#include "store/output.h"
#include "store/sources.h"

/* Keeps each unfinished run's latest time, in milliseconds. Without memory it misses some. */
static void note_time(KeyTable *saved, const StoredRun *run) {
    bool is_saved = is_unfinished(run) && run->stage_seconds > 0;
    if (is_saved || saved->entries.size > 0) {
        Digest key = run_key(run->instance_key, &run->request);
        KeyEntry *entry = is_saved ? key_table_add(saved, key) : key_table_find(saved, key);
        if (entry != NULL) {
            entry->value = is_saved ? (uint64_t)ceil(fmin(1000 * run->stage_seconds, 1e15)) : 0;
        }
    }
}

static void note_times_in_file(const char *path, KeyTable *saved) {
    Fault ignored; /* there may be no file yet */
    ResultFile *file = result_file_open(path, &ignored);
    for (uint64_t row = 0; file != NULL && row < result_file_rows(file, TABLE_RUNS); row++) {
        StoredRun run;
        if (result_file_stage(file, row) != STAGE_FINAL &&
            result_file_run(file, row, WITHOUT_BULK, &run, &ignored) && is_unfinished(&run)) {
            note_time(saved, &run);
        }
    }
    result_file_close(file);
}

static bool count_journal(const char *path, const Outset *outset, KeyTable *saved,
                          Standing *standing, Fault *fault) {
    JournalReader journal;
    bool is_open = journal_open(&journal, path, fault);
    Record record;
    for (uint64_t offset = FIRST_RECORD;
         is_open && journal_read(&journal, offset, &record, fault) == RECORD_FOUND;
         offset = record.next) {
        StoredRun run;
        if (record.type != RECORD_RUN || !decode_run(record.payload, record.size, &run, fault)) {
            continue;
        }
        note_time(saved, &run);
        if (!is_unfinished(&run)) {
            summary_add(&standing->summary, &run);
            standing->done += journal.header.attempt == outset->attempt;
        }
    }
    journal_close_reader(&journal);
    return is_open;
}

static bool count_journals(const Output *output, const Outset *outset, KeyTable *saved,
                           Standing *standing, Fault *fault) {
    Buffer paths = {0};
    standing->done = outset->done;
    standing->total = outset->total;
    bool is_counted = output_list_journals(output, &paths, fault);
    for (size_t at = 0; is_counted && at < paths.size; at += strlen((char *)paths.data + at) + 1) {
        is_counted = count_journal((char *)paths.data + at, outset, saved, standing, fault);
    }
    buffer_free(&paths);
    return is_counted;
}

static bool count_file(const char *path, Standing *standing, Fault *fault) {
    ResultFile *file = result_file_open(path, fault);
    if (file == NULL) {
        return false;
    }
    standing->total = result_file_rows(file, TABLE_RUNS);
    StoredRun run;
    uint64_t row = 0;
    for (; row < standing->total && result_file_run(file, row, WITHOUT_BULK, &run, fault); row++) {
        summary_add(&standing->summary, &run);
    }
    standing->done = standing->total - summary_count(&standing->summary, SB_PENDING);
    result_file_close(file);
    return row == standing->total;
}

static bool count_runs(const Output *output, KeyTable *saved, Standing *standing, Fault *fault) {
    bool is_running = lock_find_holder(output->folder, &standing->holder);
    Outset outset;
    standing->state = is_running ? STUDY_RUNNING : STUDY_INTERRUPTED;
    if (output_read_outset(output, &outset)) {
        return count_journals(output, &outset, saved, standing, fault);
    }
    if (access(output->path, F_OK) != 0 && access(output->folder, F_OK) == 0) {
        return true; /* it has not got as far as a plan */
    }
    if (!count_file(output->path, standing, fault)) {
        return false;
    }
    if (!is_running) {
        standing->state = standing->done < standing->total ? STUDY_STOPPED : STUDY_COMPLETE;
    }
    return true;
}

static bool look(const Output *output, Standing *standing, Fault *fault) {
    memset(standing, 0, sizeof *standing);
    KeyTable saved = {0};
    note_times_in_file(output->path, &saved);
    bool is_counted = count_runs(output, &saved, standing, fault);
    const KeyEntry *runs = saved.entries.data;
    for (size_t k = 0; k < BUFFER_COUNT(saved.entries, KeyEntry); k++) {
        standing->saved += runs[k].value > 0;
        standing->saved_seconds += (double)runs[k].value / 1000;
    }
    key_table_free(&saved);
    return is_counted;
}

bool find_standing(const char *path, Standing *standing, Fault *fault) {
    Output output;
    if (!output_locate(&output, path, fault)) {
        return false;
    }
    /* A run that ends meanwhile takes its journals away, and the second look finds its file. */
    Outset outset;
    bool had_journals = output_read_outset(&output, &outset);
    bool is_found = look(&output, standing, fault);
    if (had_journals && !output_read_outset(&output, &outset)) {
        is_found = look(&output, standing, fault);
    }
    standing->failed =
        summary_count(&standing->summary, SB_ERROR) + summary_count(&standing->summary, SB_TIMEOUT);
    return is_found;
}

static bool pass_over(void *context, Location location, const StoredRun *run, Fault *fault) {
    (void)context;
    (void)location;
    (void)run;
    (void)fault;
    return true;
}

bool count_blame(const char *path, uint64_t *total, Fault *fault) {
    Output output;
    Sources journals = {0};
    KeyTable blame = {0};
    bool is_counted = output_locate(&output, path, fault) &&
                      output_list_journals(&output, &journals.paths, fault) &&
                      sources_index(&journals, fault) &&
                      visit_earlier_runs(&journals, pass_over, NULL, &blame, fault);
    const KeyEntry *runs = blame.entries.data;
    *total = 0;
    for (size_t k = 0; k < BUFFER_COUNT(blame.entries, KeyEntry); k++) {
        /* One step past condemning, the run's instance is not even read. More changes nothing. */
        *total += runs[k].value > BLAME_TO_CONDEMN ? BLAME_TO_CONDEMN + 1 : runs[k].value;
    }
    key_table_free(&blame);
    sources_free(&journals);
    return is_counted;
}
