/* The growing intervals of [DW] and [HSSW] (Correa, Skutella and Verschae, sections 3 and 4), and
 * the bound that prices on them prove. Intervals count from 0 here, and from 1 in the paper. */
#ifndef SB_VERIFY_ORDERS_INTERVALS_H
#define SB_VERIFY_ORDERS_INTERVALS_H

#include "verify/orders/book.h"

enum { SB_MAX_INTERVALS = 20000 };

typedef struct SbIntervals {
    bool is_preemptive;
    int32_t count;
    double *end;    /* tau; end[0] is the unit of time */
    double *length; /* the first interval starts at 0 */
    double *charge; /* the coefficient in (8) and (14): no job in the interval ends earlier */
} SbIntervals;

/* Fails the run, as a bad parameter, if that takes more than SB_MAX_INTERVALS. */
bool sb_make_intervals(SbWork *work, double growth, SbIntervals *intervals);

/* The first interval that ends at or after the time; `count` if there is none. */
int32_t sb_interval_of(const SbIntervals *intervals, double time);

/* The first interval that (9) or (15) allows the pair. */
int32_t sb_first_interval(const SbIntervals *intervals, const SbInstance *instance, int64_t pair);

/* The proof of the kind "orders-intervals". The values are: the growth; if some order has several
 * jobs, a share for each member; for each machine, how many of the first intervals have a price;
 * and those prices, each for a unit of the machine's time. */
#define SB_ORDERS_INTERVALS "orders-intervals"
double sb_derive_orders_intervals(SbWork *work, const double *values, size_t count,
                                  double coverage);

#endif
