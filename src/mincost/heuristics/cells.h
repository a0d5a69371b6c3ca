/* Cuts a schedule into cells that can be searched apart: groups of machines, in slices of time. */
#ifndef SB_MINCOST_HEURISTICS_CELLS_H
#define SB_MINCOST_HEURISTICS_CELLS_H

#include "mincost/heuristics/moves.h"

typedef struct SbCellShape {
    int32_t width;      /* about this many machines in a group */
    int32_t slice_jobs; /* about this many jobs in a group's slice */
    bool joins_slices;  /* into one cell for each group */
} SbCellShape;

/* The jobs of one machine in one slice. */
typedef struct SbStretch {
    double start;
    SbOption rest; /* the cost of delaying what follows; its `job` is ~(this stretch) */
    int32_t next;  /* on the machine, or -1 */
    int32_t member;
    bool is_first;
} SbStretch;

typedef struct SbCell {
    int32_t first_stretch;
    int32_t stretch_count;
    int32_t width;
    int32_t job_count;
    double covered; /* weight */
    double weight;  /* of the jobs left out too */
    /* job_count + stretch_count values. For each stretch its options, and then ~(the stretch whose
     * rest follows them). Then for each job aside its option, or ~job. */
    int32_t *code;
} SbCell;

typedef struct SbCells {
    SbCell *all;
    int32_t count;
    SbStretch *stretches;
    int32_t stretch_count;
    int32_t *codes;
} SbCells;

/* Takes a feasible schedule, each machine's slots together and in order. */
bool sb_cut_cells(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                  SbCellShape shape, SbRandom *random, SbCells *cells);
void sb_cells_free(SbWork *work, SbCells *cells);

/* The cells' codes as a schedule, in order but not timed. */
void sb_join_cells(SbWork *work, const SbCells *cells, SbSlots *schedule);

/* The caller refreshes its sequences. Free it either way. */
bool sb_open_cell(SbWork *work, const SbCostModel *model, const SbCells *cells, const SbCell *cell,
                  SbSubschedule *part);
void sb_subschedule_free(SbSubschedule *part);
void sb_encode_cell(const SbSubschedule *part, int32_t *code);

#endif
