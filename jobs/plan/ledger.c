#include "plan/ledger.h"

#include <stdlib.h>

#include "plan/cursor.h"
#include "plan/earlier.h"
#include "work/stop.h"

typedef struct Matching {
    const Sources *sources;
    bool retries_failures;
    Misread misread;
    KeyTable results;
    KeyTable failures; /* the keys whose only results are failures have value 1 */
    KeyTable blame;
} Matching;

static void count_up(uint16_t *count) {
    *count = *count == UINT16_MAX ? UINT16_MAX : (uint16_t)(*count + 1);
}

/* The latest result counts, but a failure never replaces a success. */
static bool remember(void *context, Location location, const StoredRun *run, Fault *fault) {
    Matching *matching = context;
    Digest key =
        run_key(misread_key(&matching->misread, run->instance, run->instance_key), &run->request);
    KeyEntry *entry = key_table_add(&matching->results, key);
    if (entry == NULL) {
        return fault_out_of_memory(fault);
    }
    if (location < location_in(matching->sources->file_count, 0)) {
        count_up(&entry->stored);
    }
    KeyEntry *failure = key_table_find(&matching->failures, key);
    bool has_success = entry->value != 0 && (failure == NULL || failure->value == 0);
    if (!status_is_failure(run->result.status)) {
        entry->value = location;
        if (failure != NULL) {
            failure->value = 0;
        }
    } else if (!has_success) {
        entry->value = location;
        failure = key_table_add(&matching->failures, key);
        if (failure == NULL) {
            return fault_out_of_memory(fault);
        }
        failure->value = 1;
    }
    return true;
}

static Location claim(Matching *matching, Digest key) {
    KeyEntry *entry = key_table_find(&matching->results, key);
    if (entry != NULL) {
        count_up(&entry->claimed);
        const KeyEntry *failure =
            matching->retries_failures ? key_table_find(&matching->failures, key) : NULL;
        if (failure == NULL || failure->value == 0) {
            return entry->value;
        }
    }
    const KeyEntry *suspect = key_table_find(&matching->blame, key);
    if (suspect == NULL || suspect->value < BLAME_TO_CONDEMN || matching->retries_failures) {
        return TO_SOLVE;
    }
    return suspect->value == BLAME_TO_CONDEMN ? TO_CONDEMN : TO_CONDEMN_UNREAD;
}

static bool match_plan(Ledger *ledger, const Plan *plan, Matching *matching, Fault *fault) {
    Cursor cursor = {.plan = plan};
    uint64_t instance = 0;
    for (; instance < plan->totals.instances && !stop_is_requested(); instance++) {
        Place place = place_of_instance(plan, instance);
        Digest key;
        if (!cursor_move(&cursor, &place, &key, fault)) {
            continue; /* the rank that gets these runs will report why */
        }
        for (uint64_t run = place.first_run; run < place.end_run; run++) {
            if (ledger->runs[run] != IN_OTHER_SHARD) {
                SbRequest request = menu_request(place.menu, run - place.first_run);
                ledger->runs[run] = claim(matching, run_key(key, &request));
                ledger->done += !is_to_do(ledger->runs[run]);
            }
        }
    }
    cursor_close(&cursor);
    return instance == plan->totals.instances ||
           fault_set(fault, "stopped while matching the earlier results");
}

/* Shards take the instances in turn, which evens out a collection that is sorted by size. With
 * fewer instances than shards, each takes a stretch of the runs. */
static void leave_out_other_shards(Ledger *ledger, const Plan *plan, Shard shard) {
    bool by_instance = plan->totals.instances >= shard.count;
    for (uint64_t instance = 0; instance < plan->totals.instances; instance++) {
        Place place = place_of_instance(plan, instance);
        for (uint64_t run = place.first_run; run < place.end_run; run++) {
            uint64_t owner =
                by_instance ? instance % shard.count : run * shard.count / plan->totals.runs;
            if (owner != shard.index) {
                ledger->runs[run] = IN_OTHER_SHARD;
                ledger->total--;
            }
        }
    }
}

static bool has_leftovers(const KeyTable *results) {
    const KeyEntry *entries = results->entries.data;
    for (size_t k = 0; k < BUFFER_COUNT(results->entries, KeyEntry); k++) {
        if (entries[k].claimed == 0 || entries[k].claimed < entries[k].stored) {
            return true;
        }
    }
    return false;
}

bool ledger_open(Ledger *ledger, const Plan *plan, Sources *sources, Shard shard,
                 bool retries_failures, Fault *fault) {
    *ledger = (Ledger){.runs = calloc(plan->totals.runs + 1, sizeof *ledger->runs),
                       .total = plan->totals.runs};
    if (ledger->runs == NULL) {
        return fault_out_of_memory(fault);
    }
    if (shard.count > 1) {
        leave_out_other_shards(ledger, plan, shard);
    }
    if (sources_count(sources) == 0) {
        return true;
    }
    Matching matching = {.sources = sources, .retries_failures = retries_failures};
    bool is_open =
        misread_find(&matching.misread, plan, sources, fault) &&
        visit_earlier_runs(sources, remember, &matching, &matching.blame, fault) &&
        match_plan(ledger, plan, &matching, fault) &&
        (!has_leftovers(&matching.results) ||
         collect_leftovers(ledger, plan, sources, &matching.results, &matching.misread, fault));
    misread_free(&matching.misread);
    key_table_free(&matching.results);
    key_table_free(&matching.failures);
    key_table_free(&matching.blame);
    return is_open;
}

void ledger_free(Ledger *ledger) {
    free(ledger->runs);
    buffer_free(&ledger->kept);
    buffer_free(&ledger->replaced);
    *ledger = (Ledger){0};
}

static int compare_kept(const void *left, const void *right) {
    const KeptRun *a = left;
    const KeptRun *b = right;
    if (a->slot != b->slot) {
        return a->slot < b->slot ? -1 : 1;
    }
    return (a->order > b->order) - (a->order < b->order);
}

void sort_kept_runs(Buffer *kept) {
    if (kept->size > 0) {
        qsort(kept->data, BUFFER_COUNT(*kept, KeptRun), sizeof(KeptRun), compare_kept);
    }
}
