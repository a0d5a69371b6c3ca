/* Moves each order's weight towards the jobs that end it last, by multiplicative steps that shrink.
 * The orders' mean ends approach the solution of Queyranne's LP, and give a good sequence. */
#include <string.h>

#include "orders/bounds/bounds.h"
#include "orders/plan/construct.h"

enum { MOST_STEPS = 1000 };
static const double FIRST_RATE = 3;
static const double LAG_MIX = 0.15;

typedef struct ShareSearch {
    const SbOrderBook *book;
    double *shares;
    double *lag; /* by member: a running mean of how much later the job ends than its order */
    double *job_end;
    double *mean_end;
} ShareSearch;

static void move_shares(ShareSearch *search, int32_t order, double rate, double mix) {
    const SbOrderBook *book = search->book;
    int64_t first = book->first_member[order];
    int64_t last = book->first_member[order + 1];
    double sum = 0;
    double mean = 0;
    for (int64_t k = first; k < last; k++) {
        sum += search->shares[k];
        mean += search->shares[k] * search->job_end[book->member_job[k]];
    }
    mean /= sum;
    double end = sb_order_end(book, order, search->job_end);
    search->mean_end[order] += mix * (mean - search->mean_end[order]);
    for (int64_t k = first; end > 0 && k < last; k++) {
        double lag = (search->job_end[book->member_job[k]] - mean) / end;
        search->lag[k] += LAG_MIX * (lag - search->lag[k]);
        double change = rate * search->lag[k];
        double share = search->shares[k] / sum * (change > 0 ? 1 + change : 1 / (1 - change));
        search->shares[k] = share > 1e-9 ? share : 1e-9;
    }
}

bool sb_search_orders_shares(SbOrdersProgress *progress, SbEffort *effort) {
    SbWork *work = progress->work;
    const SbOrderBook *book = progress->book;
    size_t members = (size_t)book->member_count;
    ShareSearch search = {book, SB_NEW(work, double, members), SB_ZEROED(work, double, members),
                          SB_NEW(work, double, book->instance->job_count),
                          SB_ZEROED(work, double, book->order_count)};
    for (size_t k = 0; k < members && !sb_failed(work); k++) {
        search.shares[k] =
            book->instance->pair_time[book->instance->first_pair[book->member_job[k]]];
        search.shares[k] = fmax(search.shares[k], SB_SMALLEST_VALUE);
    }
    double units = sb_orders_pass_units(book) / 2;
    double most = sb_has_real_orders(book) ? MOST_STEPS : 1;
    int steps = (int)fmax(1, fmin(most, sb_orders_units_left(effort) / units));
    for (int step = 0; step < steps && !sb_orders_are_settled(progress); step++) {
        double bound = sb_orders_shares_bound(work, book, search.shares, search.job_end);
        double *values = sb_orders_raise_bound(progress, bound, SB_ORDERS_SHARES, members);
        if (values != NULL) {
            memcpy(values, search.shares, members * sizeof *values);
        }
        double left = 1 - (double)step / steps;
        double rate = FIRST_RATE * left * left * left;
        for (int32_t order = 0; order < book->order_count && !sb_failed(work); order++) {
            move_shares(&search, order, rate, 4.0 / (step + 4));
        }
        if (!sb_spend(work, effort, units)) {
            break;
        }
    }
    if (!sb_orders_are_settled(progress)) {
        sb_construct_orders_plan(work, book, (SbListRule){.key = search.mean_end, .regard = 0},
                                 &progress->trial, &progress->best);
    }
    SB_RELEASE_ALL(work, search.shares, search.lag, search.job_end, search.mean_end);
    return steps == most;
}
