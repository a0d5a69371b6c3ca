#include "plan/earlier.h"

#include "journal/codec.h"
#include "work/stop.h"

/* How one rank of one attempt ended. */
typedef struct Fate {
    JournalHeader header;
    bool was_working;
    Digest run;
} Fate;

typedef struct Walk {
    RunVisitor *visit;
    void *context;
    KeyTable *blame; /* an entry's `stored` is the last attempt that saved a part of its run */
} Walk;

static bool offer(const Walk *walk, Location location, const StoredRun *run, Fault *fault) {
    if (stop_is_requested()) {
        return fault_set(fault, "stopped while reading the earlier results");
    }
    return (run->result.status == SB_PENDING && run->stage != STAGE_SAVED) ||
           run->instance_state == INSTANCE_UNREADABLE ||
           walk->visit(walk->context, location, run, fault);
}

/* A run that got further is cleared, since it will end however often it is killed. */
static bool note_progress(const Walk *walk, const StoredRun *run, uint64_t attempt, Fault *fault) {
    if (walk->blame == NULL || !is_unfinished(run)) {
        return true;
    }
    KeyEntry *entry = key_table_add(walk->blame, run_key(run->instance_key, &run->request));
    if (entry == NULL) {
        return fault_out_of_memory(fault);
    }
    entry->stored = (uint16_t)attempt;
    return true;
}

static bool walk_file(const Walk *walk, size_t number, ResultFile *file, Fault *fault) {
    for (uint64_t row = 0; row < result_file_rows(file, TABLE_RUNS); row++) {
        StoredRun run;
        if (!result_file_run(file, row, WITHOUT_BULK, &run, fault)) {
            return false;
        }
        run.instance = location_in(number, run.instance);
        if (!offer(walk, location_in(number, row), &run, fault)) {
            return false;
        }
    }
    return true;
}

static bool walk_journal(const Walk *walk, size_t number, JournalReader *journal, Fate *fate,
                         Fault *fault) {
    Record record;
    RecordStep step = RECORD_FOUND;
    uint64_t last_start = 0;
    for (uint64_t offset = FIRST_RECORD;
         (step = journal_read(journal, offset, &record, fault)) == RECORD_FOUND;
         offset = record.next) {
        last_start = record.type == RECORD_START ? offset : 0;
        if (record.type != RECORD_RUN) {
            continue;
        }
        StoredRun run;
        if (!decode_run(record.payload, record.size, &run, fault)) {
            return fault_set(fault, "%s: %s", journal->path, fault->text);
        }
        run.instance = location_in(number, run.instance % FIRST_LOCATION);
        if (!offer(walk, location_in(number, offset), &run, fault) ||
            !note_progress(walk, &run, journal->header.attempt, fault)) {
            return false;
        }
    }
    Digest instance = {0};
    SbRequest request;
    *fate = (Fate){.header = journal->header};
    if (last_start != 0 && journal_read(journal, last_start, &record, fault) == RECORD_FOUND &&
        decode_task(record.payload, record.size, &instance, &request, fault)) {
        fate->was_working = true;
        fate->run = run_key(instance, &request);
    }
    return step != RECORD_UNREADABLE;
}

/* A rank that crashed is to blame, and clears the others. So is one that vanished while it ran
 * alone, or while the others were told to stop: that is how the out-of-memory killer looks. When
 * all vanish together the cause is most likely outside, so each gets half the blame. */
static bool assign_blame(const Fate *fates, size_t count, KeyTable *blame) {
    bool any_crashed = false;
    bool any_stopped = false;
    for (size_t k = 0; k < count; k++) {
        any_crashed = any_crashed || fates[k].header.ending == ENDING_CRASHED;
        any_stopped = any_stopped || fates[k].header.ending == ENDING_STOPPED;
    }
    for (const Fate *fate = fates; fate < fates + count; fate++) {
        if (fate->was_working &&
            fate->header.ending == (any_crashed ? ENDING_CRASHED : ENDING_UNKNOWN)) {
            KeyEntry *entry = key_table_add(blame, fate->run);
            if (entry == NULL) {
                return false;
            }
            /* The members of a team die on one run together, which counts once. */
            if (entry->claimed != (uint16_t)fate->header.attempt &&
                entry->stored < fate->header.attempt) {
                entry->claimed = (uint16_t)fate->header.attempt;
                bool is_clear = any_crashed || any_stopped || fate->header.ranks == 1;
                entry->value += is_clear ? BLAME_FOR_A_DEATH : BLAME_FOR_A_DEATH / 2;
            }
        }
    }
    return true;
}

static bool judge_attempts(const Buffer *all, KeyTable *blame, Fault *fault) {
    const Fate *fates = all->data;
    size_t count = BUFFER_COUNT(*all, Fate);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && fates[end].header.attempt == fates[first].header.attempt) {
            end++;
        }
        if (!assign_blame(fates + first, end - first, blame)) {
            return fault_out_of_memory(fault);
        }
    }
    return true;
}

bool visit_earlier_runs(Sources *sources, RunVisitor *visit, void *context, KeyTable *blame,
                        Fault *fault) {
    Walk walk = {visit, context, blame};
    Buffer fates = {0};
    bool is_sound = true;
    for (size_t number = 0; is_sound && number < sources_count(sources); number++) {
        OpenSource *source = sources_open(sources, number, fault);
        Fate fate = {0};
        is_sound =
            source != NULL &&
            (source->file != NULL ? walk_file(&walk, number, source->file, fault)
                                  : walk_journal(&walk, number, &source->journal, &fate, fault));
        if (fate.header.ranks > 0 && !buffer_append(&fates, &fate, sizeof fate)) {
            is_sound = fault_out_of_memory(fault);
        }
    }
    is_sound = is_sound && (blame == NULL || judge_attempts(&fates, blame, fault));
    buffer_free(&fates);
    return is_sound;
}
