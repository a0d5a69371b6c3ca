/* Each machine's jobs in sequence, with edits that can be priced and then kept or undone. Without
 * preemption an edit costs time only as far as ends change. With preemption the sequence is the
 * priority, and an edited machine is timed afresh. */
#ifndef SB_ORDERS_SEARCH_LINES_H
#define SB_ORDERS_SEARCH_LINES_H

#include "orders/plan/plan.h"

typedef struct SbStop {
    double release;
    double time;
    double end; /* as of the last commit */
    int32_t job;
    int32_t pair_offset; /* among the job's pairs */
} SbStop;

typedef struct SbLine {
    SbStop *stops;
    int32_t count;
    int32_t capacity;
    /* Since the last commit; first_edit is -1 without an edit. */
    int32_t first_edit;
    int32_t unedited_tail;
} SbLine;

typedef struct SbLineEdit {
    SbStop stop; /* as it was */
    int32_t from_machine;
    int32_t from_place;
    int32_t to_place;
} SbLineEdit;

/* A job or an order with its value at the last commit. */
typedef struct SbOldEnd {
    int32_t index;
    double end;
} SbOldEnd;

typedef struct SbGap {
    double start;
    double end;
} SbGap;

enum { SB_MAX_LINE_EDITS = 512 };

typedef struct SbLines {
    SbWork *work;
    const SbOrderBook *book;
    bool preempts;
    bool has_orders; /* if not, order_end is not kept up */
    SbLine *lines;
    int64_t *pair;      /* by job */
    double *end;        /* by job */
    double *job_weight; /* the orders' weights, split evenly */
    double *order_end;
    double units; /* counts the work done */

    SbLineEdit *edits;
    int32_t edit_count;
    int32_t *edited_machines;
    int32_t edited_count;
    SbOldEnd *old_jobs;
    int32_t old_job_count;
    SbOldEnd *old_orders;
    int32_t old_order_count;
    unsigned char *order_state;
    SbGap *gaps;
} SbLines;

/* What the edits since the last commit add to the objective, and to the jobs' weighted ends. */
typedef struct SbRise {
    double of_orders;
    double of_jobs;
} SbRise;

/* From a timed plan. False if the run has failed. */
bool sb_open_orders_lines(SbWork *work, const SbOrderBook *book, const SbOrdersPlan *plan,
                          SbLines *lines);
void sb_close_orders_lines(SbLines *lines);
void sb_save_orders_lines(const SbLines *lines, SbOrdersPlan *plan);

static inline SbLine *sb_line_of(const SbLines *lines, int64_t pair) {
    return &lines->lines[lines->book->instance->pair_machine[pair]];
}

/* The first place whose job ends after the time, if ends rise along the line. */
int32_t sb_place_after(const SbLine *line, double time);

/* An edit is one sb_lift_job, and then one sb_drop_job, at a place in the line without the job.
 * Lifting returns the job's old place, or -1 if the edit cannot be made. */
int32_t sb_lift_job(SbLines *lines, int32_t job, int64_t to_pair);
void sb_drop_job(SbLines *lines, int64_t pair, int32_t place);

/* Updates the ends. One of the two calls below must follow. */
SbRise sb_price_edits(SbLines *lines);
void sb_commit_edits(SbLines *lines);
void sb_undo_edits(SbLines *lines);

#endif
