/* What earlier attempts left behind: results, and signs of runs that kill their rank. */
#ifndef JOBS_PLAN_EARLIER_H
#define JOBS_PLAN_EARLIER_H

#include "plan/key_table.h"
#include "plan/ledger.h"
#include "plan/misread.h"

/* Hears of each stored run that is worth keeping, oldest first. Returns false on a fault. */
typedef bool RunVisitor(void *context, Location location, const StoredRun *run, Fault *fault);

/* A run's blame at which it is recorded as an error. */
enum { BLAME_FOR_A_DEATH = 2, BLAME_TO_CONDEMN = 2 * BLAME_FOR_A_DEATH };

/* With `blame`, also adds to each run's entry there the blame for the ranks that died on it. */
bool visit_earlier_runs(Sources *sources, RunVisitor *visit, void *context, KeyTable *blame,
                        Fault *fault);

/* Fills the ledger's kept and replaced runs. In `results`, an entry's value is the run's location,
 * `stored` counts its rows in the result file, and `claimed` its runs in the plan. */
bool collect_leftovers(Ledger *ledger, const Plan *plan, Sources *sources, const KeyTable *results,
                       const Misread *misread, Fault *fault);

#endif
