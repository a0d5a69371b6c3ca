#include "orders/progress.h"

#include <math.h>

#include "check/claims.h"

double sb_orders_least_cost(const SbOrdersProgress *progress) {
    return fmin(progress->best.cost, progress->pieces_cost);
}

double sb_orders_mean_time(const SbOrdersProgress *progress) {
    const SbOrderBook *book = progress->book;
    double time = 0;
    for (int32_t job = 0; job < book->instance->job_count; job++) {
        if (sb_job_counts(book, job)) {
            time += book->instance->pair_time[progress->best.pair[job]] / book->counted_jobs;
        }
    }
    return time;
}

bool sb_orders_are_settled(const SbOrdersProgress *progress) {
    double cost = sb_orders_least_cost(progress);
    double bound = progress->has_whole_optimum ? ceil(progress->bound) : progress->bound;
    double gap = cost - bound;
    return sb_failed(progress->work) ||
           (gap <= SB_TOLERANCE / 2 * cost && (gap < 1 || !progress->has_whole_optimum));
}

double *sb_orders_raise_bound(SbOrdersProgress *progress, double bound, const char *kind,
                              size_t count) {
    if (!(bound > progress->bound) || sb_failed(progress->work)) {
        return NULL;
    }
    double *values = sb_resize(progress->work, progress->kept_values, count, sizeof *values);
    if (values != NULL) {
        progress->kept_values = values;
        progress->bound = bound;
        progress->certificate = (SbCertificate){kind, values, count};
    }
    return values;
}

void sb_orders_offer_pieces(SbOrdersProgress *progress, SbPieceList list) {
    SbWork *work = progress->work;
    double *end = SB_ZEROED(work, double, work->instance->job_count);
    for (size_t k = 0; k < list.count && !sb_failed(work); k++) {
        end[list.pieces[k].job] = fmax(end[list.pieces[k].job], list.pieces[k].end);
    }
    double cost = sb_failed(work) ? INFINITY : sb_orders_cost(progress->book, end);
    if (cost < progress->pieces_cost) {
        SbPieceList beaten = progress->pieces;
        progress->pieces = list;
        progress->pieces_cost = cost;
        list = beaten;
    }
    sb_release(work, list.pieces);
    sb_release(work, end);
}

double sb_orders_pass_units(const SbOrderBook *book) {
    /* Beyond the caches, each visit to a job waits for memory. */
    double per_job = book->counted_jobs < 50000 ? 100 : 300;
    return 300 + per_job * (0.9 * book->counted_jobs + 0.1 * (double)book->member_count) +
           5 * (double)book->counted_pairs + 5.0 * book->instance->machine_count;
}
