/* The interval-indexed LPs of Correa, Skutella and Verschae, solved: [DW] under `orders-pmtn` and
 * [HSSW] under `orders`. */
#ifndef SB_ORDERS_PAPERS_RELAXATION_H
#define SB_ORDERS_PAPERS_RELAXATION_H

#include "orders/papers/master.h"

typedef struct SbOrdersRelaxation {
    SbIntervals intervals;
    SbJobPart *parts; /* by job; each job's fractions sum to 1 */
    size_t part_count;
    double *due; /* by job: the least C_L of its orders */
    double value;
    double bound;
    SbCertificate certificate;
} SbOrdersRelaxation;

/* Solved once for each growth, and shared between runs. NULL if the run has failed. */
const SbOrdersRelaxation *sb_orders_relaxation(SbWork *work, double growth);

#endif
