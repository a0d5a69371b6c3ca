/* The best schedule and the best bound of one run, which all its parts improve. */
#ifndef SB_ORDERS_RUN_H
#define SB_ORDERS_RUN_H

#include "orders/plan.h"
#include "toolkit/effort.h"
#include "toolkit/incumbent.h"
#include "toolkit/random.h"

typedef struct SbOrdersRun {
    SbWork *work;
    const SbOrdersModel *model;
    SbRandom random;
    SbIncumbent incumbent;
    SbOrdersPlan best;
    SbOrdersPlan trial; /* scratch, for whoever has a plan to offer */
    SbPieceList pieces; /* a schedule with migration, if the incumbent is cheaper than `best` */
} SbOrdersRun;

/* Look at sb_failed afterwards. */
SbOrdersRun sb_orders_run(SbWork *work, const SbOrdersModel *model);

/* Times the trial, and exchanges the two plans if it is the cheaper. */
void sb_offer_trial(SbOrdersRun *run);

/* The same with the trial's sequence read as a priority, even without preemption. */
void sb_offer_dispatched_trial(SbOrdersRun *run);

/* Takes over a schedule with migration, and keeps it if it is the cheapest. */
void sb_offer_pieces(SbOrdersRun *run, SbPieceList list);

/* Of the jobs that count, in the best plan. */
double sb_orders_mean_time(const SbOrdersRun *run);

/* The work of one pass that sorts the jobs and visits the pairs, in units of effort. */
double sb_orders_pass_units(const SbOrdersModel *model);

#endif
