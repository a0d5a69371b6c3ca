/* Priorities for dispatching: for each job, about when it should start. */
#ifndef SB_GENERAL_HEURISTICS_PRIORITIES_H
#define SB_GENERAL_HEURISTICS_PRIORITIES_H

#include "general/timetable.h"

/* What the heuristics know of the jobs' sizes and dates. */
typedef struct SbShopScales {
    double *shortest; /* of each job's times */
    double *due;      /* the earliest of its orders' */
    double time;      /* the mean of the shortest, above 0 */
    double weight;    /* the mean of the orders', above 0 */
} SbShopScales;

SbShopScales sb_shop_scales(SbWork *work, const SbShop *shop);

/* The latest starts that keep each job and its successors to their due dates, or else deadlines. */
void sb_latest_starts(const SbShop *shop, const SbShopScales *scales, const double *latest_end,
                      double *key);

/* The starts by apparent tardiness cost (Vepsalainen and Morton 1987) on one machine as fast as
 * all. `reach` is the slack that divides a priority by e, and `pull` the share of its predecessors'
 * work that an order is charged. */
void sb_apparent_cost_starts(SbWork *work, const SbShop *shop, const SbShopScales *scales,
                             double reach, double pull, double *key);

#endif
