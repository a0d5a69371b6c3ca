/* Each machine's jobs in sequence, with edits that can be priced and then kept or undone. Without
 * preemption an edit costs time only as far as ends change. With preemption the sequence is the
 * priority, and an edited machine is timed afresh.
 *
 * Most jobs do not end their order, so most edits would leave the objective as it is. An order's
 * end is therefore a soft maximum, which also feels the jobs that end shortly before the last. */
#ifndef SB_ORDERS_HEURISTICS_SEQUENCES_H
#define SB_ORDERS_HEURISTICS_SEQUENCES_H

#include "orders/plan.h"

typedef struct SbOperation {
    double release;
    double time;
    double end; /* as of the last commit */
    int32_t job;
    int32_t pair;
} SbOperation;

typedef struct SbSequence {
    SbOperation *operations;
    int32_t count;
    int32_t capacity;
    /* Since the last commit; first_edit is -1 without an edit. */
    int32_t first_edit;
    int32_t unedited_tail;
} SbSequence;

typedef struct SbSequenceEdit {
    SbOperation operation; /* as it was */
    int32_t from_machine;
    int32_t from_place;
    int32_t to_place;
} SbSequenceEdit;

/* end = base + softness * log2(mass), where the mass sums 2^((job's end - base) / softness). */
typedef struct SbSoftEnd {
    double end;
    double base;
    double mass;
    int32_t order;
    bool is_touched;
    bool is_stale;
} SbSoftEnd;

/* A job with its end at the last commit. */
typedef struct SbOldEnd {
    int32_t index;
    double end;
} SbOldEnd;

typedef struct SbGap {
    double start;
    double end;
} SbGap;

enum { SB_MAX_SEQUENCE_EDITS = 512 };

typedef struct SbSequences {
    SbWork *work;
    const SbOrdersModel *model;
    bool preempts;
    bool has_orders;    /* if not, order_end is not kept up */
    SbSequence *of;     /* by machine */
    SbPlacement *on;    /* by job */
    double *end;        /* by job */
    double *job_weight; /* the orders' weights, split evenly */
    SbSoftEnd *order_end;
    double softness;
    double units; /* counts the work done */

    SbSequenceEdit *edits;
    int32_t edit_count;
    int32_t *edited_machines;
    int32_t edited_count;
    SbOldEnd *old_jobs;
    int32_t old_job_count;
    SbSoftEnd *old_orders;
    int32_t old_order_count;
    SbGap *gaps;
} SbSequences;

/* What the edits since the last commit add to the objective, and to the jobs' weighted ends. */
typedef struct SbRise {
    double of_orders;
    double of_jobs;
} SbRise;

/* From a timed plan. False if the run has failed. */
bool sb_open_orders_sequences(SbWork *work, const SbOrdersModel *model, const SbOrdersPlan *plan,
                              SbSequences *sequences);
/* Must be called before the first edit. Returns the true objective. */
double sb_soften_sequences(SbSequences *sequences, double softness);
void sb_close_orders_sequences(SbSequences *sequences);
void sb_save_orders_sequences(const SbSequences *sequences, SbOrdersPlan *plan);

static inline SbSequence *sb_sequence_of(const SbSequences *sequences, SbPlacement on) {
    return &sequences->of[on.machine];
}

/* The first place whose job ends after the time, if ends rise along the sequence. */
int32_t sb_place_after(const SbSequence *sequence, double time);

/* An edit is one sb_remove_job, and then one sb_insert_job, at a place in the sequence without the
 * job. Lifting returns the job's old place, or -1 if the edit cannot be made. */
int32_t sb_remove_job(SbSequences *sequences, int32_t job, SbPlacement to);
void sb_insert_job(SbSequences *sequences, SbPlacement on, int32_t place);

/* Updates the ends. One of the two calls below must follow. */
SbRise sb_evaluate_edits(SbSequences *sequences);
void sb_commit_edits(SbSequences *sequences);
void sb_undo_edits(SbSequences *sequences);

#endif
