/* The certificates of `best`: the jobs are cut into groups by release date, and each group's part
 * proves its bound by a priority rule, by prices, or by the exact search. */
#include <math.h>
#include <string.h>

#include "verify/single/search.h"

/* Keeps every product of two values finite. */
static const double LARGEST_VALUE = 1e100;

static bool is_count(double value, double low, double high) {
    return value >= low && value <= high && value == floor(value);
}

static bool prices_are_sound(const SbPrices *prices, const SbGroup *group) {
    for (int32_t cell = 0; cell < prices->cells; cell++) {
        if (!(prices->edge[cell] < prices->edge[cell + 1])) {
            return false;
        }
    }
    return prices->edge[0] <= group->job->release && prices->price[prices->cells - 1] == 0;
}

static double priced_bound(SbWork *work, const SbSearch *part) {
    const SbGroup *group = part->group;
    SbMarket market;
    SbSum quotes = {0};
    sb_market_open(work, &market, part->prices, group->is_preemptive);
    for (int32_t job = 0; job < group->count && !sb_must_stop(work); job++) {
        sb_sum_add(&quotes, sb_market_quote(&market, &group->job[job], part->cap[job], NULL).cost);
    }
    sb_market_release(work, &market);
    return sb_market_bound(&market, group, quotes.total);
}

static double part_bound(SbWork *work, const SbGroup *group, const double *head) {
    SbSearch part = {
        .group = group, .cutoff = head[SB_PART_CUTOFF], .width = (int32_t)head[SB_PART_WIDTH]};
    size_t cells = (size_t)head[SB_PART_CELLS];
    if (cells == 0) {
        return part.width > 0 ? sb_search(work, &part).bound : sb_group_plain_bound(work, group);
    }
    double *edge = SB_NEW(work, double, cells + 1);
    if (edge == NULL) {
        return 0;
    }
    memcpy(edge, head + SB_PART_HEAD, cells * sizeof *edge);
    edge[cells] = INFINITY;
    SbPrices prices = {(int32_t)cells, edge, head + SB_PART_HEAD + cells};
    part.prices = &prices;
    part.cap = prices.price + cells;
    double bound = 0;
    if (prices_are_sound(&prices, group)) {
        bound = part.width > 0 ? sb_search(work, &part).bound : priced_bound(work, &part);
    } else {
        sb_fail(work, SB_FAULT, "its cells must rise from the first release date to a free one");
    }
    sb_release(work, edge);
    return bound;
}

/* The number of values in the part, or 0 if its head is unsound. */
static size_t part_size(const double *head, size_t values_left, int32_t jobs_left, int most_width) {
    if (values_left < SB_PART_HEAD || !is_count(head[SB_PART_JOBS], 1, jobs_left) ||
        !is_count(head[SB_PART_CELLS], 0, 1 << 28) ||
        !is_count(head[SB_PART_WIDTH], 0,
                  head[SB_PART_JOBS] <= SB_SEARCH_MOST_JOBS ? most_width : 0)) {
        return 0;
    }
    size_t cells = (size_t)head[SB_PART_CELLS];
    size_t size = SB_PART_HEAD + (cells > 0 ? 2 * cells + (size_t)head[SB_PART_JOBS] : 0);
    return size <= values_left ? size : 0;
}

static double derive_parts(SbWork *work, const double *values, size_t count, int most_width) {
    if (!sb_single_proof_fits(work, count, count)) {
        return 0;
    }
    for (size_t k = 0; k < count; k++) {
        if (!(values[k] >= 0 && values[k] <= LARGEST_VALUE)) {
            sb_fail(work, SB_FAULT, "value %zu is %g, outside 0 .. %g", k, values[k],
                    LARGEST_VALUE);
            return 0;
        }
    }
    long double fixed_cost = 0;
    SbGroup all = sb_whole_group(work, &fixed_cost, NULL);
    SbSum bound = {sb_group_proved(&all, fixed_cost), 0};
    int32_t first = 0;
    for (size_t at = 0, size = 0; at < count && !sb_failed(work); at += size) {
        size = part_size(values + at, count - at, all.count - first, most_width);
        if (size == 0) {
            sb_fail(work, SB_FAULT, "the part at value %zu has impossible counts", at);
            return 0;
        }
        SbGroup group = sb_subgroup(&all, first, (int32_t)values[at + SB_PART_JOBS]);
        sb_sum_add(&bound, part_bound(work, &group, values + at));
        first += group.count;
    }
    return sb_sum_rounded_down(&bound);
}

double sb_derive_single_prices(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    return derive_parts(work, values, count, 0);
}

double sb_derive_single_search(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    return derive_parts(work, values, count, SB_SEARCH_MOST_WIDTH);
}
