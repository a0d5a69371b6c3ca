#include "verify/single/outlook.h"

#include <float.h>
#include <math.h>

enum { MOST_QUOTES = 1 << 21 };

bool sb_search_spends(SbWork *work, const SbSearch *search, double units) {
    return search->goes_on != NULL ? search->goes_on(search->context, units) && !sb_failed(work)
                                   : !sb_must_stop(work);
}

/* Post k names the last cell whose start belongs to an earlier post, by the very formula that
 * looks times up, so that rounding cannot mislead. */
static void plant_signposts(SbOutlook *outlook) {
    const SbPrices *prices = &outlook->prices;
    double span = prices->edge[prices->cells - 1] - prices->edge[0];
    outlook->signposts_a_unit = span > 1e-100 ? outlook->signposts / span : 0;
    for (int32_t post = 0, cell = 0; post < outlook->signposts; post++) {
        while (cell + 1 < prices->cells &&
               (prices->edge[cell + 1] - prices->edge[0]) * outlook->signposts_a_unit < post) {
            cell++;
        }
        outlook->signpost[post] = cell;
    }
    outlook->signpost[outlook->signposts] = prices->cells - 1;
}

static void sum_prices(SbOutlook *outlook) {
    const SbPrices *prices = &outlook->prices;
    SbSum after = {0};
    outlook->after[prices->cells - 1] = 0;
    outlook->dearest[prices->cells - 1] = 0;
    for (int32_t cell = prices->cells - 2; cell >= 0; cell--) {
        outlook->dearest[cell] = sb_later(outlook->dearest[cell + 1], prices->price[cell]);
        sb_sum_add(&after, prices->price[cell] * (prices->edge[cell + 1] - prices->edge[cell]));
        outlook->after[cell] = (double)after.total;
    }
}

/* A placement that exceeds the cheapest by the whole gap cannot matter, so quotes stop there. */
static void quote_by_row(SbOutlook *outlook, SbMarket *market, const SbSearch *search, int32_t job,
                         double cap, double *cell_cost) {
    int32_t cells = outlook->prices.cells;
    for (int32_t cell = 0; cell < cells; cell++) {
        cell_cost[cell] = cap;
    }
    double noise = sb_market_quote(market, &search->group->job[job], cap, cell_cost).noise;
    double least = cap;
    int32_t row_cells = 1 << outlook->row_shift;
    for (int32_t cell = cells - 1; cell >= 0; cell--) {
        least = sb_earlier(least, cell_cost[cell]);
        if ((cell & (row_cells - 1)) == 0) {
            outlook->quote[(size_t)(cell >> outlook->row_shift) * outlook->jobs + job] =
                sb_later(least - noise, 0);
        }
    }
}

static bool quote_jobs(SbWork *work, SbOutlook *outlook, SbMarket *market, const SbSearch *search) {
    const SbGroup *group = search->group;
    double *cheapest = SB_NEW(work, double, group->count);
    double *cell_cost = SB_NEW(work, double, outlook->prices.cells);
    bool goes_on = !sb_failed(work);
    SbSum quotes = {0};
    for (int32_t job = 0; goes_on && job < group->count; job++) {
        market->steps = 0;
        cheapest[job] = sb_market_quote(market, &group->job[job], search->cap[job], NULL).cost;
        sb_sum_add(&quotes, cheapest[job]);
        goes_on = sb_search_spends(work, search, 20 * market->steps);
    }
    outlook->bound = sb_market_bound(market, group, quotes.total);
    double gap = sb_later(search->cutoff - (double)(quotes.total - market->total), 0);
    for (int32_t job = 0; goes_on && job < group->count; job++) {
        market->steps = 0;
        quote_by_row(outlook, market, search, job, cheapest[job] + gap, cell_cost);
        goes_on = sb_search_spends(work, search, 20 * market->steps + 5.0 * outlook->prices.cells);
    }
    double horizon = outlook->prices.edge[outlook->prices.cells - 1];
    outlook->noise = 8 * DBL_EPSILON * (group->count + 4) *
                     ((double)quotes.total + group->count * gap + outlook->dearest[0] * horizon);
    sb_release(work, cheapest);
    sb_release(work, cell_cost);
    return goes_on;
}

bool sb_outlook_build(SbWork *work, SbOutlook *outlook, const SbSearch *search) {
    static const double FREE[] = {0, INFINITY};
    const SbGroup *group = search->group;
    *outlook = (SbOutlook){.prices = {1, FREE, FREE}, .jobs = group->count};
    if (search->prices != NULL) {
        outlook->prices = *search->prices;
    }
    int32_t cells = outlook->prices.cells;
    while ((int64_t)(cells >> outlook->row_shift) * group->count > MOST_QUOTES) {
        outlook->row_shift++;
    }
    outlook->signposts = 2 * cells;
    outlook->signpost = SB_NEW(work, int32_t, outlook->signposts + 1);
    outlook->after = SB_NEW(work, double, cells);
    outlook->dearest = SB_NEW(work, double, cells);
    outlook->quote =
        SB_NEW(work, double, ((((cells - 1) >> outlook->row_shift) + 1) * group->count));
    if (sb_failed(work)) {
        return false;
    }
    plant_signposts(outlook);
    sum_prices(outlook);
    if (search->prices == NULL) {
        for (int32_t k = 0; k < group->count; k++) {
            outlook->quote[k] = group->job[k].weight * (group->job[k].release + group->job[k].time);
        }
        outlook->noise = 4 * DBL_EPSILON * (group->count + 4) * search->cutoff;
        return true;
    }
    SbMarket market;
    bool built = sb_market_open(work, &market, search->prices, group->is_preemptive) &&
                 quote_jobs(work, outlook, &market, search);
    sb_market_release(work, &market);
    return built;
}

void sb_outlook_release(SbWork *work, const SbOutlook *outlook) {
    sb_release(work, outlook->signpost);
    sb_release(work, outlook->after);
    sb_release(work, outlook->dearest);
    sb_release(work, outlook->quote);
}
