/* A key stands for an input's text, but a correction to a reader may change what that text means.
 * So a stored instance counts for its key only if the text still reads as that instance. */
#ifndef JOBS_PLAN_MISREAD_H
#define JOBS_PLAN_MISREAD_H

#include "plan/key_table.h"
#include "plan/plan.h"
#include "store/sources.h"

/* Starts as {0}. */
typedef struct Misread {
    KeyTable locations; /* of the stored instances that differ from what the plan's files say now */
} Misread;

/* Parses each of the plan's instances that has stored runs, unless its format is exact. */
bool misread_find(Misread *misread, const Plan *plan, Sources *sources, Fault *fault);

/* The stored key; for a misread instance, one that no input has. Its runs are then treated as those
 * of a file that has changed. */
Digest misread_key(const Misread *misread, Location instance, Digest stored_key);

void misread_free(Misread *misread);

#endif
