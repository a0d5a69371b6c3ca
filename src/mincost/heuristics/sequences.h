/* Machine sequences under search, with edits that are priced before they are made.
 *
 * A job that would miss its deadline pays a penalty for each tick, and counts as ending on the
 * deadline: the time warp of Nagata, Bräysy and Dullaert (2010). */
#ifndef SB_MINCOST_HEURISTICS_SEQUENCES_H
#define SB_MINCOST_HEURISTICS_SEQUENCES_H

#include "mincost/heuristics/timing.h"

typedef struct SbOperation {
    const SbOption *option;
    double ready; /* its release; with earliness, the best start for it and those after it */
    double end;
    double cost;  /* with the penalty */
    double slope; /* of the cost from here on, in the end of the operation before */
    bool is_warped;
} SbOperation;

/* A stretch of one machine. The jobs stand at 1 .. count. Place 0 ends where the stretch begins,
 * and the last place, of length zero, has the cost of delaying the rest of the machine. */
typedef struct SbSequence {
    SbOperation *operations;
    int32_t count;
    int32_t capacity;
    int32_t machine; /* the first of its class */
} SbSequence;

typedef struct SbSequences {
    SbWork *work;
    const SbCostModel *model;
    SbSequence *all;
    int32_t count;
    SbKink *kinks; /* with earliness: two for each job, and four more */
    double penalty;
    double cost;
    int32_t warped;
    double units; /* work done; the owner takes it away */
} SbSequences;

enum { SB_LONGEST_BLOCK = 3 };

/* Replaces the operations from .. to - 1. */
typedef struct SbEdit {
    SbSequence *sequence;
    int32_t from;
    int32_t to;
    int32_t count;
    const SbOption *options[SB_LONGEST_BLOCK];
    double ready[SB_LONGEST_BLOCK]; /* set when it is priced */
} SbEdit;

/* Room for this many jobs. */
bool sb_sequence_reserve(SbWork *work, SbSequence *sequence, int32_t count);

void sb_sequences_free(SbSequences *sequences);

/* Times and prices everything afresh, from the options. */
void sb_sequences_refresh(SbSequences *sequences);

/* The first place that ends after the time, from 1 to count + 1. */
static inline int32_t sb_place_at(const SbSequence *sequence, double time) {
    int32_t low = 1;
    for (int32_t count = sequence->count + 1; count > 1;) {
        int32_t half = count / 2;
        low += sequence->operations[low + half - 1].end <= time ? half : 0;
        count -= half;
    }
    return low;
}

/* The change in cost from one or two edits, or INFINITY once it is seen to pass the limit. Two
 * edits of one sequence must be in order and not overlap. */
double sb_price_edits(SbSequences *sequences, SbEdit *edits, int count, double limit);
void sb_apply_edits(SbSequences *sequences, const SbEdit *edits, int count);

/* The same for exchanging all that follows, from each edit's `from` on. */
double sb_price_tails(SbSequences *sequences, const SbEdit *edits, double limit);
void sb_apply_tails(SbSequences *sequences, const SbEdit *edits);

#endif
