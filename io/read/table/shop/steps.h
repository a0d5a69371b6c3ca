/* Jobs of several steps. Each step is a job of the instance, named JOB.STEP, and only the last has
 * its job's weight and due date. */
#ifndef IO_READ_TABLE_SHOP_STEPS_H
#define IO_READ_TABLE_SHOP_STEPS_H

#include "base/buffer.h"
#include "read/shop/precedence.h"
#include "read/table/record.h"

/* Starts as {0}. */
typedef struct Steps {
    IdTable jobs;
    Buffer routes; /* for each of them */
    Buffer steps;  /* for each job of the instance */
    IdTable orders;
    int32_t current; /* the job of the last row */
    char id[2 * SB_MAX_ID_BYTES + 2];
} Steps;

/* Names the record's step, and fills its empty cells from its job's first row. */
bool steps_complete(Steps *steps, const Table *table, Record *record);

/* For the record that was completed last, which became this job of the instance. */
bool steps_add(Steps *steps, const Parse *parse, const Record *record, int32_t step);

/* Chains them: by their numbers if they have such, and else as they are listed. */
bool steps_finish(Steps *steps, const Table *table, Precedence *precedence);

/* Once they are chained: the first or the last step of the job with this id, or ID_ABSENT. */
int32_t steps_find_end(const Steps *steps, Span job, bool is_last);

/* The id of the job that a step belongs to. */
Span steps_job_of(const Steps *steps, int32_t step);

void steps_free(Steps *steps);

#endif
