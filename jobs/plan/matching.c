#include "plan/matching.h"

#include <math.h>

typedef enum Flaw { FLAW_NONE, FLAW_UNFINISHED, FLAW_FAILED } Flaw;

static void count_up(uint16_t *count) {
    *count = *count == UINT16_MAX ? UINT16_MAX : (uint16_t)(*count + 1);
}

static uint64_t value_at(const KeyTable *table, Digest key) {
    const KeyEntry *entry = key_table_find(table, key);
    return entry == NULL ? 0 : entry->value;
}

static bool set_value(KeyTable *table, Digest key, uint64_t value) {
    KeyEntry *entry = key_table_add(table, key);
    if (entry != NULL) {
        entry->value = value;
    }
    return entry != NULL;
}

static bool is_in_file(const Matching *matching, Location location) {
    return location < location_in(matching->sources->file_count, 0);
}

/* Copies of one instance share a key, but under a time limit not their results. */
static Digest copy_key(Digest key, uint16_t occurrence) {
    return digest_join(key, (Digest){occurrence, 0});
}

static Digest key_without_effort(Digest instance_key, SbRequest request) {
    int index = sb_parameter_index(request.algorithm->parameters, "effort");
    if (index >= 0) {
        request.values[index] = NAN;
    }
    return run_key(instance_key, &request);
}

static bool offer_to_other_efforts(Matching *matching, Digest instance_key, Location location,
                                   const StoredRun *run) {
    KeyTable *table = &matching->other_effort;
    KeyEntry *entry = key_table_add(table, key_without_effort(instance_key, run->request));
    if (entry == NULL ||
        (entry->value == 0 &&
         !buffer_append(&matching->other_costs, &(double){INFINITY}, sizeof(double)))) {
        return false;
    }
    double *cost = (double *)matching->other_costs.data + (entry - (KeyEntry *)table->entries.data);
    if (!(run->result.objective > *cost)) {
        *cost = run->result.objective;
        entry->value = location;
    }
    return true;
}

static bool remember_search(Matching *matching, Digest instance_key, const KeyEntry *entry,
                            Location location, const StoredRun *run) {
    matching->has_stages = matching->has_stages || run->stage != STAGE_FINAL;
    Digest key = copy_key(run_key(instance_key, &run->request), entry->stored);
    bool is_a_start = matching->redo.improvable && status_has_schedule(run->result.status) &&
                      run->stage != STAGE_IMPROVED;
    return (!is_in_file(matching, location) || status_is_failure(run->result.status) ||
            set_value(&matching->copies, key, location)) &&
           (!is_a_start || offer_to_other_efforts(matching, instance_key, location, run));
}

/* The latest result counts, unless it has the greater flaw. */
static bool remember(void *context, Location location, const StoredRun *run, Fault *fault) {
    Matching *matching = context;
    Digest instance_key = misread_key(&matching->misread, run->instance, run->instance_key);
    Digest key = run_key(instance_key, &run->request);
    KeyEntry *entry = key_table_add(&matching->results, key);
    bool may_go_on =
        run->stage != STAGE_FINAL || (matching->redo.improvable && is_best(run->request.algorithm));
    if (entry == NULL ||
        (may_go_on && !remember_search(matching, instance_key, entry, location, run))) {
        return fault_out_of_memory(fault);
    }
    if (is_in_file(matching, location)) {
        count_up(&entry->stored);
    }
    Flaw flaw = status_is_failure(run->result.status) ? FLAW_FAILED
                : run->stage == STAGE_SAVED           ? FLAW_UNFINISHED
                                                      : FLAW_NONE;
    Flaw before = (Flaw)value_at(&matching->flaws, key);
    if (entry->value != 0 && flaw > before) {
        return true;
    }
    entry->value = location;
    return flaw == before || set_value(&matching->flaws, key, flaw) || fault_out_of_memory(fault);
}

bool matching_read(Matching *matching, const Plan *plan, Fault *fault) {
    return misread_find(&matching->misread, plan, matching->sources, fault) &&
           visit_earlier_runs(matching->sources, remember, matching, &matching->blame, fault);
}

/* 0 if the run is to be done afresh. */
static Location claim_result(Matching *matching, Digest key) {
    KeyEntry *entry = key_table_find(&matching->results, key);
    if (entry == NULL) {
        return 0;
    }
    Location own = entry->stored > 1 && is_in_file(matching, entry->value)
                       ? value_at(&matching->copies, copy_key(key, entry->claimed))
                       : 0;
    count_up(&entry->claimed);
    bool is_retried = matching->redo.failures && value_at(&matching->flaws, key) == FLAW_FAILED;
    return is_retried ? 0 : own != 0 ? own : entry->value;
}

static bool goes_on(const Matching *matching, const SbRequest *request, const StoredRun *run) {
    bool has_had_its_time =
        run->stage == STAGE_IMPROVED && run->stage_seconds >= request->time_limit;
    return run->stage == STAGE_SAVED ||
           (matching->redo.improvable && is_improvable(request, &run->result) &&
            !meets_gap_limit(request, &run->result) && !has_had_its_time);
}

bool matching_claim(Matching *matching, Digest instance_key, const SbRequest *request,
                    Location *task, Fault *fault) {
    Digest key = run_key(instance_key, request);
    Location start = *task = claim_result(matching, key);
    bool may_go_on =
        (matching->has_stages || matching->redo.improvable) && is_best(request->algorithm);
    if (start != 0) {
        StoredRun run;
        if (!may_go_on) {
            return true;
        }
        if (!sources_run(matching->sources, start, WITHOUT_BULK, &run, fault)) {
            return false;
        }
        matching->has_claimed_improve_stage |= run.stage >= STAGE_TO_IMPROVE;
        if (!goes_on(matching, request, &run)) {
            return true;
        }
    } else if (may_go_on) {
        start = value_at(&matching->other_effort, key_without_effort(instance_key, *request));
    }
    uint64_t blame = matching->redo.failures ? 0 : value_at(&matching->blame, key);
    if (start != 0) {
        *task = start | (blame < BLAME_TO_CONDEMN ? TO_CONTINUE : TO_CLOSE);
    } else if (blame >= BLAME_TO_CONDEMN) {
        *task = blame == BLAME_TO_CONDEMN ? TO_CONDEMN : TO_CONDEMN_UNREAD;
    }
    return true;
}

void matching_free(Matching *matching) {
    misread_free(&matching->misread);
    key_table_free(&matching->results);
    key_table_free(&matching->flaws);
    key_table_free(&matching->blame);
    key_table_free(&matching->copies);
    key_table_free(&matching->other_effort);
    buffer_free(&matching->other_costs);
}
