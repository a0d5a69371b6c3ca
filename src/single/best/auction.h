/* Finds prices on machine time that give a high Lagrangian bound (see verify/single/prices.h). */
#ifndef SB_SINGLE_BEST_AUCTION_H
#define SB_SINGLE_BEST_AUCTION_H

#include "single/best/grid.h"
#include "single/best/mix.h"
#include "toolkit/effort.h"

typedef struct SbAuction {
    const SbGroup *group;
    SbGrid grid;      /* with the prices as they stand */
    double *pressure; /* price + stiffness x (load - 1) */
    double *asked;    /* the pressure, but at least 0: what the jobs pay */
    double *averaged; /* the prices of the recent sweeps */
    double *running_sum;
    double *per_width;
    SbBought *bought;
    SbCellChange *change;
    SbMix *mix;
    double stiffness;
    int32_t margin; /* how many cells beyond its patterns a job looks */
    int64_t sweeps;
    double *cap;

    /* The best so far. */
    double bound;
    double *best_price;
    double *best_cap;
} SbAuction;

/* False if the run has failed. Release the auction either way. */
bool sb_auction_open(SbWork *work, SbAuction *auction, const SbGroup *group, double cells_a_job);
void sb_auction_release(SbWork *work, const SbAuction *auction);

/* Raises the bound until the effort is spent or the bound reaches `enough`. */
void sb_auction_run(SbWork *work, SbAuction *auction, SbEffort *effort, double enough);

static inline SbPrices sb_auction_best(const SbAuction *auction) {
    return (SbPrices){auction->grid.cells, auction->grid.edge, auction->best_price};
}

#endif
