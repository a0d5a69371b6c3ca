/* The configuration LP at one node and one limit: is there, for each machine, a convex combination
 * of packings (columns) such that together they cover every job? */
#ifndef SB_MAKESPAN_BOUNDS_MASTER_H
#define SB_MAKESPAN_BOUNDS_MASTER_H

#include "exact/makespan/knapsack.h"
#include "exact/makespan/searches.h"
#include "toolkit/effort.h"
#include "toolkit/random.h"

/* The dual solution, from which a solve starts and goes on. It is sent as doubles. */
typedef struct SbProfits {
    double steps; /* at this node */
    double penalty;
    double of_job[];
} SbProfits;

/* The columns outlast a node, since most of them suit the next one too. */
typedef struct SbMaster {
    SbNode *node;
    SbRandom random;
    struct SbColumns *classes; /* the unused machines, then each machine */
    int32_t words;             /* of a set of jobs */
    const double *size;        /* by job, with a mean of about 1: it scales the penalty */
    double penalty;
    double *augmented; /* by job: profit + penalty x (1 - cover) */
    double *scratch;
    double *leaf; /* the values of the last step, as a leaf has them */
} SbMaster;

/* Close it even if the run has failed. */
SbMaster sb_master_open(SbNode *node, const double *sizes);
void sb_master_close(SbMaster *master);

/* Scales the leaf's profits to whole numbers that fill their range, and returns their sum. */
double sb_round_profits(SbMaster *master, double limit);

typedef enum SbMasterOutcome {
    SB_MASTER_UNFINISHED, /* the effort is over */
    SB_MASTER_REFUTED,    /* by the leaf, which has been checked */
    SB_MASTER_STALLED     /* the limit seems to be feasible */
} SbMasterOutcome;

SbMasterOutcome sb_master_solve(SbMaster *master, double limit, SbProfits *profits,
                                SbEffort *effort);

/* After a stall: the job and machine to branch on. The job is negative if there is none. */
SbDecision sb_master_branching(SbMaster *master, double limit);

#endif
