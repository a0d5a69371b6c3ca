/* What prices say about the rest of a schedule: from a time on, the jobs that are left cost at
 * least their cheapest placements from then on, less the price of the time that is still free. */
#ifndef SB_VERIFY_SINGLE_OUTLOOK_H
#define SB_VERIFY_SINGLE_OUTLOOK_H

#include "verify/single/search.h"

typedef struct SbOutlook {
    SbPrices prices;
    int32_t jobs;
    double *after;     /* by cell: the price of all time from its start on */
    double *dearest;   /* and the highest price from it on */
    double *quote;     /* by row, then job: its cheapest placement in the row's cells or later */
    int row_shift;     /* a row is 2^row_shift cells */
    int32_t *signpost; /* the cells of evenly spaced times */
    int32_t signposts;
    double signposts_a_unit;
    double noise; /* bounds the rounding error of a sum of quotes and prices */
    double bound; /* from the prices alone, as proved */
} SbOutlook;

/* Without prices all is free. False if the search is called off or has failed. Release the outlook
 * either way. */
bool sb_outlook_build(SbWork *work, SbOutlook *outlook, const SbSearch *search);
void sb_outlook_release(SbWork *work, const SbOutlook *outlook);

/* Counts work, and returns whether the search may go on. */
bool sb_search_spends(SbWork *work, const SbSearch *search, double units);

static inline int32_t sb_outlook_cell(const SbOutlook *outlook, double time) {
    double post = (time - outlook->prices.edge[0]) * outlook->signposts_a_unit;
    const int32_t *cell = outlook->signpost + (int32_t)sb_earlier(post, outlook->signposts - 1);
    return sb_cell_between(outlook->prices.edge, cell[0], cell[1], time);
}

static inline double sb_outlook_price_after(const SbOutlook *outlook, double time) {
    int32_t cell = sb_outlook_cell(outlook, time);
    return outlook->after[cell] - outlook->prices.price[cell] * (time - outlook->prices.edge[cell]);
}

static inline const double *sb_outlook_quotes(const SbOutlook *outlook, double time) {
    return outlook->quote +
           (size_t)(sb_outlook_cell(outlook, time) >> outlook->row_shift) * outlook->jobs;
}

#endif
