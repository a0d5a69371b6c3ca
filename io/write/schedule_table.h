/* A schedule as a table with a row for each piece. The printed schedule, CSV, JSON and workbooks
 * all take their columns from here. */
#ifndef IO_WRITE_SCHEDULE_TABLE_H
#define IO_WRITE_SCHEDULE_TABLE_H

#include "base/calendar.h"
#include "write/shown_run.h"

/* In the order of the columns. The first four are always there, and the others if they apply. */
typedef enum Content {
    CONTENT_JOB,
    CONTENT_MACHINE,
    CONTENT_START,
    CONTENT_END,
    CONTENT_START_DATE,
    CONTENT_END_DATE,
    CONTENT_PIECE, /* of a job that pauses, from 1 */
    CONTENT_ORDER,
    CONTENT_DUE,
    CONTENT_DUE_DATE,
    CONTENT_LATENESS, /* the completion less the due date; negative if it is early */
    CONTENT_FAMILY,
    CONTENT_SETUP,
    CONTENT_SETUP_START,
    CONTENT_SETUP_END,
    CONTENT_SETUP_START_DATE,
    CONTENT_SETUP_END_DATE,
    CONTENT_UNIT,
    CONTENT_OTHER /* any number of the input's other columns */
} Content;

/* What a piece of a `general` schedule has beside its times. */
typedef struct ShopRow {
    double setup;                  /* 0 if it needs none */
    double setup_start, setup_end; /* in the last open time before the piece; else NaN */
    int32_t piece;                 /* from 1 if its job has several; else 0 */
} ShopRow;

typedef struct ScheduleTable {
    const ShownRun *run;
    double *completion; /* by job; NaN for one that is left out */
    ShopRow *shop;      /* by piece; NULL without setups and closed periods */
    /* NULL unless the problem is `general` and has orders, or these have due dates. */
    double *order_completion;
    int32_t *order_of; /* by job: its latest order, or -1 */
    bool has_pauses;
    double shortest;     /* of the pieces that have a length, or 0 */
    Precision precision; /* that the dates need */
    int32_t column_count;
    int32_t first_other;
    Content contents[CONTENT_OTHER];
    Buffer titles;       /* of the other columns, each with its NUL */
    Buffer title_starts; /* size_t */
} ScheduleTable;

/* Close the table whether or not this succeeds. */
bool schedule_table_open(ScheduleTable *table, const ShownRun *run, Fault *fault);
void schedule_table_close(ScheduleTable *table);

Content schedule_content(const ScheduleTable *table, int32_t column);

/* No two are alike: an input column named like one before it gets " (input)". */
const char *schedule_title(const ScheduleTable *table, int32_t column);

typedef struct ScheduleCell {
    const char *text; /* NULL for a number or a date */
    double time;      /* NaN for none */
    bool is_date;
} ScheduleCell;

/* A default id is written into the buffer. */
ScheduleCell schedule_cell(const ScheduleTable *table, size_t row, int32_t column,
                           SbIdBuffer *buffer);

/* Whether some family has another name than its job, and so is worth showing. */
bool has_named_families(const SbInstance *instance);

/* Where orders have due dates, these count, and a job shows those of its latest order. */
static inline bool is_due_by_order(const ScheduleTable *table) {
    return table->run->instance->order_due != NULL && table->order_of != NULL;
}

static inline bool has_due_dates(const ScheduleTable *table) {
    return is_due_by_order(table) || table->run->instance->due != NULL;
}

/* All are NaN without a due date, and the lateness also for a job that is left out. */
double job_due(const ScheduleTable *table, int32_t job);
double job_lateness(const ScheduleTable *table, int32_t job);
double order_due(const ScheduleTable *table, int32_t order);
double order_lateness(const ScheduleTable *table, int32_t order);

/* Jobs, or else orders. */
typedef struct LateJobs {
    int32_t count;
    double most_lateness;
} LateJobs;

LateJobs late_jobs(const ScheduleTable *table);

typedef struct Setups {
    int32_t count;
    double time;
} Setups;

Setups setups_in(const ScheduleTable *table);

/* When the last piece ends. */
double schedule_end(const ScheduleTable *table);

#endif
