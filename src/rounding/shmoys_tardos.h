/* Shmoys and Tardos's rounding of a fractional assignment (Theorem 1 of Correa, Skutella and
 * Verschae). */
#ifndef SB_ROUNDING_SHMOYS_TARDOS_H
#define SB_ROUNDING_SHMOYS_TARDOS_H

#include "run/work.h"

/* A machine is any number from 0, so it can stand for a machine in one interval of time. */
typedef struct SbShare {
    int32_t job;
    int64_t machine;
    double fraction;
    double time; /* of the whole job there */
    double cost; /* of the whole job there */
} SbShare;

/* Sets chosen[j] to the index of one of job j's shares with a positive fraction, or to -1 if it
 * has none. Shares come in any order, and each job's fractions are scaled to sum to 1. The total
 * cost is at most the fractional cost, and each machine's load at most its fractional load plus its
 * longest job with a positive fraction. False if the run has failed. */
bool sb_shmoys_tardos(SbWork *work, const SbShare *shares, size_t count, int32_t job_count,
                      int64_t *chosen);

#endif
