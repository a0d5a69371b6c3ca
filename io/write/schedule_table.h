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
    CONTENT_DUE,
    CONTENT_DUE_DATE,
    CONTENT_LATENESS, /* the job's completion less its due date; negative if it is early */
    CONTENT_UNIT,
    CONTENT_OTHER /* any number of the input's other columns */
} Content;

typedef struct ScheduleTable {
    const ShownRun *run;
    double *completion;  /* by job; NaN for one that is left out */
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

/* NaN for a job that has no due date or is left out. */
double job_lateness(const ScheduleTable *table, int32_t job);

typedef struct LateJobs {
    int32_t count;
    double most_lateness;
} LateJobs;

LateJobs late_jobs(const ScheduleTable *table);

/* When the last piece ends. */
double schedule_end(const ScheduleTable *table);

#endif
