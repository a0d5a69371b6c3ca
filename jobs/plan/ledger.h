/* The master's record of every run: where its result lies, or what is still to do about it. */
#ifndef JOBS_PLAN_LEDGER_H
#define JOBS_PLAN_LEDGER_H

#include "plan/plan.h"
#include "store/sources.h"

/* What stands in place of a location. */
enum {
    TO_SOLVE = 0,
    TO_CONDEMN = 1,        /* it keeps killing its rank: record an error */
    TO_CONDEMN_UNREAD = 2, /* and even reading its instance does */
    IN_OTHER_SHARD = 3
};

static inline bool is_to_do(Location location) {
    return location <= TO_CONDEMN_UNREAD;
}

/* A stored run that the study does not ask for. Slots below the plan's number of instances are
 * those instances; higher ones are instances that the study does not have either. */
typedef struct KeptRun {
    uint64_t slot;
    uint64_t order; /* within the slot */
    Location run;
    Location instance;
} KeptRun;

typedef struct Shard {
    uint64_t index;
    uint64_t count; /* 1 for the whole study */
} Shard;

typedef struct Ledger {
    Location *runs;  /* by the plan's numbers */
    uint64_t total;  /* in this shard */
    uint64_t done;   /* of those */
    Buffer kept;     /* KeptRun, by slot: they stay in the file */
    Buffer replaced; /* KeptRun, by slot: their input file, or its meaning, has changed since */
} Ledger;

/* Matches the stored results to the plan by content. Free the ledger either way. */
bool ledger_open(Ledger *ledger, const Plan *plan, Sources *sources, Shard shard,
                 bool retries_failures, Fault *fault);
void ledger_free(Ledger *ledger);

void sort_kept_runs(Buffer *kept);

#endif
