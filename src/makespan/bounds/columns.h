/* The configuration LP at the root, for many jobs on identical machines. */
#ifndef SB_MAKESPAN_BOUNDS_COLUMNS_H
#define SB_MAKESPAN_BOUNDS_COLUMNS_H

#include "lp/lp.h"
#include "makespan/bounds/master.h"

/* More rows slow each simplex step more than they help. */
enum { SB_MOST_LENGTHS = 400 };

typedef struct SbLength {
    double time;
    double demand;
    double dual;
    double centre; /* the best profit so far; those of all jobs add up to 1 */
    double usage;  /* in the packing at hand */
} SbLength;

/* Starts as zeros. Free `lp` at the end. */
typedef struct SbCuttingStock {
    SbLp *lp;
    int32_t *job_row;
    SbLength rows[SB_MOST_LENGTHS];
    int32_t row_count; /* negative if there are too many lengths */
    double limit;      /* of the LP's packings */
    double value;      /* the share of the centre that no machine earns */
    double feasible;   /* a limit that the LP cannot refute, or 0 */
} SbCuttingStock;

/* Goes on from its last call. `jobs` is the best schedule. */
SbMasterOutcome sb_cutting_stock_solve(SbCuttingStock *stock, SbMaster *master, double limit,
                                       const SbPlacement *jobs, SbEffort *effort);

#endif
