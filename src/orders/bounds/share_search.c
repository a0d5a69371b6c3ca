/* Moves each order's weight towards the jobs that end it last, by multiplicative steps that shrink.
 * The orders' mean ends approach the solution of Queyranne's LP, and give a good sequence. */
#include "orders/bounds/bounds.h"

enum { MOST_STEPS = 1000 };
static const double FIRST_RATE = 3;
static const double LAG_BLEND = 0.15;
static const double LEAST_SHARE = 1e-9; /* from which a share can still grow back */

typedef struct ShareSearch {
    const SbOrdersModel *model;
    double *shares;
    double *lag; /* by member: a running mean of how much later the job ends than its order */
    double *job_end;
    double *mean_end;
} ShareSearch;

static void move_shares(ShareSearch *search, int32_t order, double rate, double blend) {
    const SbOrdersModel *model = search->model;
    int64_t first = model->first_member[order];
    int64_t last = model->first_member[order + 1];
    double sum = 0;
    double mean = 0;
    for (int64_t k = first; k < last; k++) {
        sum += search->shares[k];
        mean += search->shares[k] * search->job_end[model->member_job[k]];
    }
    mean /= sum;
    double end = sb_order_end(model, order, search->job_end);
    search->mean_end[order] += blend * (mean - search->mean_end[order]);
    for (int64_t k = first; end > 0 && k < last; k++) {
        double lag = (search->job_end[model->member_job[k]] - mean) / end;
        search->lag[k] += LAG_BLEND * (lag - search->lag[k]);
        search->shares[k] =
            sb_max(sb_scaled_by(search->shares[k] / sum, rate * search->lag[k]), LEAST_SHARE);
    }
}

bool sb_search_orders_shares(SbOrdersRun *run, SbEffort *effort) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    size_t members = (size_t)model->member_count;
    ShareSearch search = {model, SB_NEW(work, double, members), SB_ZEROED(work, double, members),
                          SB_NEW(work, double, model->instance->job_count),
                          SB_ZEROED(work, double, model->order_count)};
    for (size_t k = 0; k < members && !sb_failed(work); k++) {
        search.shares[k] =
            model->instance->pair_time[model->instance->first_pair[model->member_job[k]]];
        search.shares[k] = fmax(search.shares[k], SB_SMALLEST_VALUE);
    }
    double units = sb_orders_pass_units(model) / 2;
    double most = sb_has_real_orders(model) ? MOST_STEPS : 1;
    int steps = (int)fmax(1, fmin(most, sb_effort_left(effort) / units));
    for (int step = 0; step < steps && !sb_incumbent_is_final(&run->incumbent); step++) {
        double bound = sb_orders_shares_bound(work, model, search.shares, search.job_end);
        sb_incumbent_offer_bound(&run->incumbent, bound,
                                 (SbCertificate){SB_ORDERS_SHARES, search.shares, members});
        double left = 1 - (double)step / steps;
        double rate = FIRST_RATE * left * left * left;
        for (int32_t order = 0; order < model->order_count && !sb_failed(work); order++) {
            move_shares(&search, order, rate, 4.0 / (step + 4));
        }
        if (!sb_spend(work, effort, units)) {
            break;
        }
    }
    if (!sb_incumbent_is_final(&run->incumbent)) {
        sb_offer_list_schedule(run, (SbListRule){.key = search.mean_end});
    }
    SB_RELEASE(work, search.shares, search.lag, search.job_end, search.mean_end);
    return steps == most;
}
