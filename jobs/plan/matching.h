/* Finds the stored run that stands for a planned one, and says what is left to do about it. */
#ifndef JOBS_PLAN_MATCHING_H
#define JOBS_PLAN_MATCHING_H

#include "plan/earlier.h"

/* Starts as {0} but for the first two. */
typedef struct Matching {
    Sources *sources;
    Redo redo;
    Misread misread;
    KeyTable results; /* as collect_leftovers describes it */
    KeyTable flaws;   /* of the results that are no success */
    KeyTable blame;
    KeyTable copies;       /* by key and occurrence in the file: locations of runs that may go on */
    KeyTable other_effort; /* by key without the effort: the location of the cheapest schedule */
    Buffer other_costs;    /* its objective, for each of those entries */
    bool has_stages;
    bool has_claimed_improve_stage;
} Matching;

bool matching_read(Matching *matching, const Plan *plan, Fault *fault);

/* Sets what the ledger holds for the run. Call it for the plan's runs in their order. */
bool matching_claim(Matching *matching, Digest instance_key, const SbRequest *request,
                    Location *task, Fault *fault);

void matching_free(Matching *matching);

#endif
