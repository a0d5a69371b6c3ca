/* The local search's neighbourhood: random moves of blocks of jobs within and between machines, and
 * on and off them. */
#ifndef SB_MINCOST_HEURISTICS_MOVES_H
#define SB_MINCOST_HEURISTICS_MOVES_H

#include "mincost/heuristics/sequences.h"
#include "toolkit/random.h"

#define SB_UNITS_A_MOVE 85

/* A job that is on no machine. */
typedef struct SbAside {
    const SbOption *option; /* of length zero; NULL if the job is left out */
    int32_t job;
} SbAside;

/* Some jobs, and the stretches of machines that they may use. */
typedef struct SbSubschedule {
    SbSequences sequences; /* slice by slice in time, each with the same machines */
    int32_t width;         /* machines */
    bool has_all_classes;  /* then they stand in their order */
    SbAside *aside;        /* room for every job */
    int32_t aside_count;
    int32_t job_count;
    bool has_entries;
    bool may_leave_out;
    double covered; /* weight; or jobs, where none may be left out */
} SbSubschedule;

typedef struct SbPlace {
    int32_t sequence;
    int32_t place;
    int32_t reach; /* of a move near it, in places */
} SbPlace;

typedef struct SbMove {
    SbEdit edits[2];
    int edit_count;
    bool swaps_tails;
    int32_t taken; /* from the jobs aside, or -1 */
    SbAside put[SB_LONGEST_BLOCK + 1];
    int put_count;
} SbMove;

/* A move of the job near the place, if there is one; else of any job. False if the draw gave none.
 */
bool sb_draw_move(const SbSubschedule *part, SbRandom *random, const SbPlace *near, SbMove *move);

/* Draws a place for the job aside, from which it displaces none. */
bool sb_draw_insertion(const SbSubschedule *part, SbRandom *random, int32_t taken, SbMove *move);

/* These leave the jobs aside to the caller. */
static inline double sb_price_move(SbSequences *sequences, SbMove *move, double limit) {
    return move->swaps_tails ? sb_price_tails(sequences, move->edits, limit)
                             : sb_price_edits(sequences, move->edits, move->edit_count, limit);
}

static inline void sb_apply_move(SbSequences *sequences, const SbMove *move) {
    sequences->units += SB_UNITS_A_MOVE;
    if (move->swaps_tails) {
        sb_apply_tails(sequences, move->edits);
    } else {
        sb_apply_edits(sequences, move->edits, move->edit_count);
    }
}

/* The stretch of the cell's machine that holds the time. */
static inline SbSequence *sb_sequence_at(const SbSubschedule *part, int32_t machine, double time) {
    SbSequence *sequence = &part->sequences.all[machine];
    for (int32_t count = part->sequences.count > part->width ? part->sequences.count / part->width
                                                             : 1;
         count > 1;) {
        ptrdiff_t step = (ptrdiff_t)(count / 2) * part->width;
        sequence += sequence[step].operations[0].end <= time ? step : 0;
        count -= count / 2;
    }
    return sequence;
}

static inline double sb_coverage_of(const SbSubschedule *part, int32_t job) {
    return part->may_leave_out ? part->sequences.model->weight[job] : 1;
}

#endif
