/* A schedule that somebody has written for a known instance, and how to read it. */
#ifndef IO_READ_SCHEDULE_GIVEN_H
#define IO_READ_SCHEDULE_GIVEN_H

#include "read/input.h"

/* Set the first two. The others may stay 0. */
typedef struct ScheduleReading {
    const SbInstance *instance;
    const Legend *legend;
    const ReadOptions *options; /* the instance's, for what the schedule's own text leaves open */
    const InputListener *listener;
    const char *sheet;
    const char *columns; /* ROLE=TITLE, with commas between */
    bool allows_preemption;
    bool keeps_only_order; /* each piece starts as early as its order allows */
    /* Unless NULL, it stands for the file's content, and the options are the schedule's own. */
    const Span *memory;
} ScheduleReading;

/* A row that names a job or a machine that the instance lacks, and so is no piece. */
typedef struct UnknownId {
    uint64_t line;
    int32_t job; /* -1 if it is the job that is unknown */
    size_t text; /* where the id starts in the schedule's text */
} UnknownId;

/* Starts as {0}. */
typedef struct GivenSchedule {
    const char *path;
    Buffer pieces;   /* SbPiece, in the file's order */
    Buffer lines;    /* a uint64_t for each piece; in a workbook, its row */
    Buffer unknowns; /* UnknownId */
    Buffer text;
    char sheet[128];
    bool is_retimed; /* only the order comes from the file */
    double step;     /* the coarsest rounding that all written times could have; 0 for none */
} GivenSchedule;

#endif
