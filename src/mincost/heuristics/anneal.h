/* One cooling of simulated annealing on a cell. */
#ifndef SB_MINCOST_HEURISTICS_ANNEAL_H
#define SB_MINCOST_HEURISTICS_ANNEAL_H

#include "mincost/heuristics/cells.h"
#include "toolkit/effort.h"

typedef struct SbCooling {
    bool wants_every_job;
    double wanted; /* else this weight */
    double
        spare_cost; /* or, unless this is NaN, all the weight that costs at most this much more */
    double enough_gain; /* it ends there */
    double temperature; /* the first, in typical costs of a move */
} SbCooling;

/* Against the cell as it was. */
typedef struct SbCellGain {
    double coverage; /* of what the goal asks for */
    double cost;     /* saved */
} SbCellGain;

static inline bool sb_gains_more(SbCellGain one, SbCellGain other) {
    return one.coverage != other.coverage ? one.coverage > other.coverage : one.cost > other.cost;
}

/* Writes the best state that it has met into `code`, which must hold the first. */
SbCellGain sb_anneal_cell(SbSubschedule *part, SbCooling cooling, SbRandom *random,
                          SbEffort *effort, int32_t *code);

#endif
