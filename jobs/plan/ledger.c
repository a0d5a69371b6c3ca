#include "plan/ledger.h"

#include <stdlib.h>

#include "plan/cursor.h"
#include "plan/matching.h"
#include "work/stop.h"

static bool match_plan(Ledger *ledger, const Plan *plan, Matching *matching, Fault *fault) {
    Cursor cursor = {.plan = plan};
    bool is_sound = true;
    uint64_t instance = 0;
    for (; is_sound && instance < plan->totals.instances && !stop_is_requested(); instance++) {
        Place place = place_of_instance(plan, instance);
        Digest key;
        if (!cursor_move(&cursor, &place, &key, fault)) {
            continue; /* the rank that gets these runs will report why */
        }
        for (uint64_t run = place.first_run; is_sound && run < place.end_run; run++) {
            Location *task = &ledger->runs[run];
            if (*task != IN_OTHER_SHARD) {
                SbRequest request = menu_request(place.menu, run - place.first_run);
                is_sound = matching_claim(matching, key, &request, task, fault);
                ledger->done += !is_to_do(*task);
                ledger->continued += (*task & TO_CONTINUE) != 0;
            }
        }
    }
    cursor_close(&cursor);
    ledger->has_improve_stages = matching->has_claimed_improve_stage;
    return is_sound && (instance == plan->totals.instances ||
                        fault_set(fault, "stopped while matching the earlier results"));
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

bool ledger_open(Ledger *ledger, const Plan *plan, Sources *sources, Shard shard, Redo redo,
                 Fault *fault) {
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
    Matching matching = {.sources = sources, .redo = redo};
    bool is_open =
        matching_read(&matching, plan, fault) && match_plan(ledger, plan, &matching, fault) &&
        (!has_leftovers(&matching.results) ||
         collect_leftovers(ledger, plan, sources, &matching.results, &matching.misread, fault));
    matching_free(&matching);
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
