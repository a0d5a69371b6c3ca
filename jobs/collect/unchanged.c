/* A fault in reading only makes the answer no: the write that follows meets it again. */
#include "collect/unchanged.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Goes through the plan and the file's rows side by side. */
typedef struct Walk {
    const Plan *plan;
    Sources *sources;
    Summary *summary;
    uint64_t next_row;
    const PlanFile *last_file; /* it was found to be the source with the digest below */
    Digest last_source;
    Fault ignored;
} Walk;

static bool is_in_file(Location location) {
    return location >= location_in(0, 0) && location < location_in(1, 0);
}

static bool has_only_stored_runs(const Ledger *ledger, const Sources *sources) {
    const KeptRun *kept = ledger->kept.data;
    for (size_t k = 0; k < BUFFER_COUNT(ledger->kept, KeptRun); k++) {
        if (!is_in_file(kept[k].run)) {
            return false;
        }
    }
    return sources->file_count == 1 && ledger->done == ledger->total &&
           ledger->replaced.size == 0 && !ledger->has_improve_stages;
}

/* Two spellings of one path, such as a.csv and ./a.csv, are no change. */
static bool is_same_source(Walk *walk, const Place *place, const char *source) {
    if (strcmp(place->path, source) == 0) {
        return true;
    }
    Digest digest = digest_of(source, strlen(source));
    if (place->file == walk->last_file && digest_equal(digest, walk->last_source)) {
        return true;
    }
    walk->last_file = place->file;
    walk->last_source = digest;
    Fault printable;
    fault_set(&printable, "%s", place->path);
    char real[2][PATH_MAX];
    return strcmp(printable.text, source) == 0 ||
           (realpath(place->path, real[0]) != NULL && realpath(source, real[1]) != NULL &&
            strcmp(real[0], real[1]) == 0);
}

static bool has_instance(Walk *walk, const Place *place, Location location) {
    StoredInstance instance;
    return sources_instance(walk->sources, location, WITHOUT_BULK, &instance, &walk->ignored) &&
           instance.position == (int64_t)place->instance && instance.ordinal == place->ordinal &&
           instance.reading == plan_reading(walk->plan, place->file->block) &&
           is_same_source(walk, place, instance.source);
}

/* The ledger points elsewhere for a copy of an instance, and for an input that was read again. */
static bool has_same_result(Walk *walk, const StoredRun *row, Location location) {
    StoredRun run;
    return sources_run(walk->sources, location, WITHOUT_BULK, &run, &walk->ignored) &&
           (is_in_file(location) || run.instance_state == INSTANCE_UNREADABLE) &&
           run.instance_state == row->instance_state && run.result.status == row->result.status &&
           strcmp(run.result.message, row->result.message) == 0 &&
           digest_equal(run_key(run.instance_key, &run.request),
                        run_key(row->instance_key, &row->request));
}

static bool next_planned_row(Walk *walk, StoredRun *row) {
    while (sources_run(walk->sources, location_in(0, walk->next_row++), WITHOUT_BULK, row,
                       &walk->ignored)) {
        if (row->position != NO_POSITION) {
            return true;
        }
    }
    return false;
}

static bool has_runs_of(Walk *walk, const Place *place, const Location *runs) {
    Location checked = 0;
    for (uint64_t run = place->first_run; run < place->end_run; run++) {
        StoredRun row;
        if (runs[run] == IN_OTHER_SHARD) {
            continue;
        }
        if (!next_planned_row(walk, &row) || row.position != (int64_t)(run - place->first_run) ||
            (row.instance != checked && !has_instance(walk, place, row.instance)) ||
            (runs[run] != location_in(0, walk->next_row - 1) &&
             !has_same_result(walk, &row, runs[run]))) {
            return false;
        }
        checked = row.instance;
        summary_add(walk->summary, &row);
    }
    return true;
}

/* `merge` recognises a shard by its label. */
static bool has_label(const ResultFile *file, const Plan *plan, Shard shard) {
    const ResultLabel *label = result_file_label(file);
    return label->shard == (int64_t)shard.index && label->shard_count == (int64_t)shard.count &&
           label->study_runs == (int64_t)plan->totals.runs &&
           (shard.count == 1 || digest_equal(label->study_key, plan->totals.key));
}

bool file_is_up_to_date(const Plan *plan, const Ledger *ledger, Shard shard, Sources *sources,
                        Summary *summary) {
    Summary sums = {0};
    Walk walk = {.plan = plan, .sources = sources, .summary = &sums};
    const OpenSource *source =
        has_only_stored_runs(ledger, sources) ? sources_open(sources, 0, &walk.ignored) : NULL;
    if (source == NULL || !has_label(source->file, plan, shard) ||
        result_file_rows(source->file, TABLE_RUNS) !=
            ledger->total + BUFFER_COUNT(ledger->kept, KeptRun)) {
        return false;
    }
    for (uint64_t instance = 0; instance < plan->totals.instances; instance++) {
        Place place = place_of_instance(plan, instance);
        if (!has_runs_of(&walk, &place, ledger->runs)) {
            return false;
        }
    }
    *summary = sums;
    return true;
}

bool file_is_wider(const Plan *plan, const Ledger *ledger, Sources *sources, Summary *summary) {
    if (ledger->kept.size == 0 || !has_only_stored_runs(ledger, sources)) {
        return false;
    }
    Summary sums = {0};
    for (uint64_t number = 0; number < plan->totals.runs; number++) {
        Location location = ledger->runs[number];
        StoredRun run;
        Fault ignored;
        if (location == IN_OTHER_SHARD) {
            continue;
        }
        if (!is_in_file(location) ||
            !sources_run(sources, location, WITHOUT_BULK, &run, &ignored)) {
            return false;
        }
        summary_add(&sums, &run);
    }
    *summary = sums;
    return true;
}
