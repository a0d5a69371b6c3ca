/* A whole assignment with nearly even loads, and machine prices close to the LP's duals. */
#ifndef SB_MAKESPAN_BOUNDS_BALANCE_H
#define SB_MAKESPAN_BOUNDS_BALANCE_H

#include "run/work.h"

typedef struct SbBalance {
    int64_t *home; /* each job's pair */
    double *price; /* positive, with sum 1 */
    double spent;  /* in SbEffort's units */
} SbBalance;

/* Uses only pairs no longer than the limit, which every job must have. Unless memory runs out it
 * assigns all jobs, even if the time is up; else `home` is NULL. */
SbBalance sb_balance(SbWork *work, double limit);

#endif
