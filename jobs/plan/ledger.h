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

/* Added to the location of a stored run. */
#define TO_CONTINUE END_OF_LOCATIONS    /* solve on from it */
#define TO_CLOSE (2 * END_OF_LOCATIONS) /* it keeps killing its rank: make it the result */

static inline bool is_to_do(Location location) {
    return location <= TO_CONDEMN_UNREAD || location >= END_OF_LOCATIONS;
}

static inline bool is_to_solve(Location location) {
    return location == TO_SOLVE || (location & TO_CONTINUE) != 0;
}

/* The location without what is to be done about it; 0 if nothing is stored. */
static inline Location stored_part(Location location) {
    return location < FIRST_LOCATION ? 0 : location % END_OF_LOCATIONS;
}

/* Which finished runs are done again. */
typedef struct Redo {
    bool failures;
    bool improvable;
} Redo;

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
    Location *runs;          /* by the plan's numbers */
    uint64_t total;          /* in this shard */
    uint64_t done;           /* of those */
    uint64_t continued;      /* of the others, at the outset: they go on from a stored run */
    bool has_improve_stages; /* a run is marked by an unfinished --improve */
    Buffer kept;             /* KeptRun, by slot: they stay in the file */
    Buffer replaced; /* KeptRun, by slot: their input file, or its meaning, has changed since */
} Ledger;

/* Matches the stored results to the plan by content. Free the ledger either way. */
bool ledger_open(Ledger *ledger, const Plan *plan, Sources *sources, Shard shard, Redo redo,
                 Fault *fault);
void ledger_free(Ledger *ledger);

void sort_kept_runs(Buffer *kept);

#endif
