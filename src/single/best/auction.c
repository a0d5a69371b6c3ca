/* The method of multipliers on the LP in which each job mixes placements and no cell is overfull.
 *
 * A cell asks its price plus a stiffness times its excess load. In turn, each job finds its
 * cheapest placement at those prices and moves shares to it from its dearest ones, as far as that
 * pays (pairwise Frank-Wolfe steps). After each sweep the prices move towards what is asked. Every
 * step is local in time, so the number of sweeps hardly grows with the number of jobs. */
#include "single/best/auction.h"

#include <math.h>
#include <string.h>

enum { SETTLING_SWEEPS = 3, SWEEPS_AN_APPRAISAL = 16, MOVES_A_BID = 2 };

static const double STIFFNESS = 1.5; /* times the mean weight */
static const double PACE = 0.3;      /* at which prices follow what is asked */
/* Prices swing around the best ones, so the bound comes from a moving average. */
static const double LEAST_NEWNESS = 0.02;

static double last_time(const SbMix *mix, const SbPattern *pattern) {
    return mix->mark[pattern->first_mark + pattern->marks - 1].time;
}

/* The cells that the patterns span. */
static SbWindow span_of(const SbMix *mix) {
    SbWindow span = {.first = INT32_MAX, .last = 0, .earlier_price = INFINITY};
    for (const SbPattern *pattern = mix->pattern; pattern < mix->pattern + mix->patterns;
         pattern++) {
        int32_t first = mix->mark[pattern->first_mark].cell;
        int32_t last = mix->mark[pattern->first_mark + pattern->marks - 1].cell;
        span.first = first < span.first ? first : span.first;
        span.last = last > span.last ? last : span.last;
    }
    return span;
}

/* Sets the patterns' costs, and returns the least. */
static double cost_patterns(const SbAuction *auction, const SbMix *mix, const SbWindow *span,
                            double weight, const double *price) {
    const double *edge = auction->grid.edge;
    double *before = auction->running_sum;
    double sum = 0;
    for (int32_t cell = span->first; cell <= span->last; cell++) {
        before[cell] = sum;
        sum += price[cell] * (edge[cell + 1] - edge[cell]);
    }
    double least = INFINITY;
    for (SbPattern *pattern = mix->pattern; pattern < mix->pattern + mix->patterns; pattern++) {
        const SbMark *mark = mix->mark + pattern->first_mark;
        double paid = 0;
        for (int32_t k = 0; k < pattern->marks; k++) {
            int32_t cell = mark[k].cell;
            paid = before[cell] + price[cell] * (mark[k].time - edge[cell]) - paid;
        }
        pattern->cost = paid + weight * last_time(mix, pattern);
        least = sb_earlier(least, pattern->cost);
    }
    return least;
}

static void widen(const SbAuction *auction, SbWindow *window, const SbGroupJob *job, double lead) {
    SbPrices cells = {auction->grid.cells, auction->grid.edge, NULL};
    if (isnan(lead) && window->first > window->last) {
        lead = cells.edge[cells.cells - 1] + job->time; /* the last cell has room for anything */
    }
    if (!isnan(lead)) {
        lead = sb_later(lead, job->release + job->time);
        int32_t first = sb_cell_at(&cells, lead - job->time);
        int32_t last = sb_cell_at(&cells, lead);
        window->first = first < window->first ? first : window->first;
        window->last = last > window->last ? last : window->last;
    }
    if (!auction->group->is_preemptive) {
        window->last = sb_cell_between(cells.edge, window->first, window->last,
                                       cells.edge[window->last] - job->time);
    }
    int32_t first = window->first > auction->margin ? window->first - auction->margin : 0;
    window->last += auction->margin;
    window->last = window->last < cells.cells ? window->last : cells.cells - 1;
    window->first = sb_cell_between(cells.edge, first, window->last, job->release);
    window->scratch = auction->bought;
}

static void load_cells(SbAuction *auction, int32_t changes, double share) {
    for (const SbCellChange *change = auction->change; change < auction->change + changes;
         change++) {
        int32_t cell = change->cell;
        auction->pressure[cell] +=
            share * auction->stiffness * change->amount * auction->per_width[cell];
        auction->asked[cell] = sb_later(auction->pressure[cell], 0);
    }
}

/* Returns the number of cells touched. */
static int32_t move_share(SbAuction *auction, const SbMix *mix, double weight, SbPattern *from,
                          SbPattern *to) {
    int32_t changes = sb_mix_difference(mix, from, to, auction->grid.edge, auction->change);
    double gain = weight * (last_time(mix, from) - last_time(mix, to));
    double curvature = 0;
    for (const SbCellChange *change = auction->change; change < auction->change + changes;
         change++) {
        gain -= auction->asked[change->cell] * change->amount;
        curvature += change->amount * change->amount * auction->per_width[change->cell];
    }
    if (gain > 0) {
        curvature *= auction->stiffness;
        double share = gain < curvature * from->share ? sb_earlier(gain / curvature, from->share)
                                                      : from->share;
        load_cells(auction, changes, share);
        from->share -= share;
        to->share += share;
    }
    return changes;
}

static int32_t move_shares(SbAuction *auction, SbMix *mix, double weight) {
    SbPattern *end = mix->pattern + mix->patterns;
    SbPattern *cheapest = mix->pattern;
    for (SbPattern *pattern = mix->pattern; pattern < end; pattern++) {
        cheapest = pattern->cost < cheapest->cost ? pattern : cheapest;
    }
    int32_t touched = 0;
    for (int step = 0; step < MOVES_A_BID; step++) {
        SbPattern *dearest = cheapest;
        for (SbPattern *pattern = mix->pattern; pattern < end; pattern++) {
            dearest = pattern->cost > dearest->cost ? pattern : dearest;
        }
        if (dearest == cheapest) {
            break;
        }
        touched += 8 + move_share(auction, mix, weight, dearest, cheapest);
        dearest->cost = cheapest->cost;
    }
    sb_mix_tidy(mix);
    return touched;
}

/* One job's turn. Returns the work done. */
static double bid(SbWork *work, SbAuction *auction, int32_t index) {
    const SbGroupJob *job = &auction->group->job[index];
    bool is_preemptive = auction->group->is_preemptive;
    SbMix *mix = &auction->mix[index];
    SbPrices asked = {auction->grid.cells, auction->grid.edge, auction->asked};
    SbWindow window = span_of(mix);
    double least = cost_patterns(auction, mix, &window, job->weight, asked.price);
    widen(auction, &window, job, mix->lead);
    mix->lead = NAN;
    SbPlacement best = is_preemptive ? sb_place_in_pieces(&asked, job, &window)
                                     : sb_place_in_one_piece(&asked, job, &window);
    double units =
        200 + 4.0 * mix->marks + (is_preemptive ? 30.0 : 12.0) * (window.last - window.first);
    if (best.cost < least * (1 - 1e-13) &&
        !sb_mix_add(work, mix, &asked, job, &window, &best, is_preemptive)) {
        return units;
    }
    if (mix->patterns == 1 && mix->pattern->share == 0) {
        mix->pattern->share = 1;
        load_cells(
            auction,
            sb_mix_difference(mix, &(SbPattern){0}, mix->pattern, asked.edge, auction->change), 1);
    }
    return mix->patterns > 1 ? units + 6.0 * move_shares(auction, mix, job->weight) : units;
}

/* Keeps a fading price from becoming a slow subnormal number. */
static double unless_negligible(const SbAuction *auction, double price) {
    return price > 1e-12 * auction->stiffness ? price : 0;
}

static void move_prices(SbAuction *auction) {
    double newness = fmax(LEAST_NEWNESS, 4.0 / (double)(auction->sweeps + 4));
    for (int32_t cell = 0; cell < auction->grid.cells; cell++) {
        double step = PACE * (auction->asked[cell] - auction->grid.price[cell]);
        double price = unless_negligible(auction, auction->grid.price[cell] + step);
        double *averaged = &auction->averaged[cell];
        auction->grid.price[cell] = price;
        auction->pressure[cell] += step;
        auction->asked[cell] = sb_later(auction->pressure[cell], 0);
        *averaged = unless_negligible(auction, *averaged + newness * (price - *averaged));
    }
}

/* Before a job has patterns: its least cost in one piece, over a thinning sample of starts. */
static double first_cap(SbMarket *market, const SbGroupJob *job) {
    const SbPrices *prices = &market->prices;
    int32_t first = sb_cell_at(prices, job->release);
    double cap = INFINITY;
    for (int32_t cell = first; cell < prices->cells; cell += 1 + (cell - first) / 16) {
        SbPlacement placement =
            sb_place_in_one_piece(prices, job, &(SbWindow){.first = cell, .last = cell});
        cap = sb_earlier(cap, placement.cost);
        market->steps += 2 + 0.1 * (sb_cell_at(prices, placement.completion) - cell);
    }
    return cap * (1 + 1e-9);
}

/* Proves the bound of the averaged prices, and tells each job where else to look. */
static void appraise(SbWork *work, SbAuction *auction, SbEffort *effort) {
    const SbGroup *group = auction->group;
    SbPrices prices = {auction->grid.cells, auction->grid.edge, auction->averaged};
    SbMarket market;
    SbSum quotes = {0};
    bool goes_on = sb_market_open(work, &market, &prices, group->is_preemptive);
    int32_t index = 0;
    for (; goes_on && index < group->count; index++) {
        const SbGroupJob *job = &group->job[index];
        SbMix *mix = &auction->mix[index];
        SbWindow span = span_of(mix);
        market.steps = 0;
        double cap = mix->patterns > 0
                         ? cost_patterns(auction, mix, &span, job->weight, prices.price)
                         : first_cap(&market, job);
        auction->cap[index] = sb_later(cap, 0); /* cancellation can leave it below */
        SbQuote quote = sb_market_quote(&market, job, auction->cap[index], NULL);
        mix->lead = quote.completion;
        sb_sum_add(&quotes, quote.cost);
        goes_on = sb_spend(work, effort, 300 + (group->is_preemptive ? 20 : 10) * market.steps);
    }
    double bound = index == group->count ? sb_market_bound(&market, group, quotes.total) : 0;
    if (bound > auction->bound) {
        auction->bound = bound;
        memcpy(auction->best_price, prices.price, prices.cells * sizeof(double));
        memcpy(auction->best_cap, auction->cap, group->count * sizeof(double));
    }
    sb_market_release(work, &market);
}

void sb_auction_run(SbWork *work, SbAuction *auction, SbEffort *effort, double enough) {
    int32_t count = auction->group->count;
    if (auction->sweeps == 0) {
        appraise(work, auction, effort);
    }
    while (auction->bound < enough && sb_spend(work, effort, 3.0 * auction->grid.cells)) {
        for (int32_t k = 0; k < count; k++) {
            if (!sb_spend(work, effort, bid(work, auction, k))) {
                return;
            }
        }
        if (++auction->sweeps > SETTLING_SWEEPS) {
            move_prices(auction);
        }
        if (auction->sweeps % SWEEPS_AN_APPRAISAL == 0) {
            appraise(work, auction, effort);
        }
    }
}

bool sb_auction_open(SbWork *work, SbAuction *auction, const SbGroup *group, double cells_a_job) {
    SbGrid grid = sb_grid(work, group, cells_a_job);
    *auction = (SbAuction){.group = group,
                           .grid = grid,
                           .pressure = SB_NEW(work, double, grid.cells),
                           .asked = SB_NEW(work, double, grid.cells),
                           .averaged = SB_NEW(work, double, grid.cells),
                           .running_sum = SB_NEW(work, double, grid.cells),
                           .per_width = SB_NEW(work, double, grid.cells),
                           .bought = SB_NEW(work, SbBought, grid.cells + 2),
                           .change = SB_NEW(work, SbCellChange, grid.cells),
                           .mix = SB_ZEROED(work, SbMix, group->count),
                           .margin = 1 + grid.cells / group->count,
                           .cap = SB_NEW(work, double, group->count),
                           .best_price = SB_NEW(work, double, grid.cells),
                           .best_cap = SB_NEW(work, double, group->count)};
    if (sb_failed(work)) {
        return false;
    }
    for (int32_t k = 0; k < group->count; k++) {
        auction->stiffness += STIFFNESS * group->job[k].weight / group->count;
        auction->mix[k].lead = NAN;
    }
    for (int32_t cell = 0; cell < grid.cells; cell++) {
        auction->pressure[cell] = grid.price[cell] - auction->stiffness;
        auction->asked[cell] = sb_later(auction->pressure[cell], 0);
        auction->averaged[cell] = grid.price[cell];
        auction->per_width[cell] = 1 / (grid.edge[cell + 1] - grid.edge[cell]);
    }
    return true;
}

void sb_auction_release(SbWork *work, const SbAuction *auction) {
    for (int32_t k = 0; auction->mix != NULL && k < auction->group->count; k++) {
        sb_release(work, auction->mix[k].pattern);
        sb_release(work, auction->mix[k].mark);
    }
    const void *arrays[] = {auction->grid.edge, auction->grid.price, auction->pressure,
                            auction->asked,     auction->averaged,   auction->running_sum,
                            auction->per_width, auction->bought,     auction->change,
                            auction->mix,       auction->cap,        auction->best_price,
                            auction->best_cap};
    for (size_t k = 0; k < sizeof arrays / sizeof arrays[0]; k++) {
        sb_release(work, arrays[k]);
    }
}
