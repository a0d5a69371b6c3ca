/* A job of length p pays p times the rate at its middle, exactly so within one segment. Each bend
 * under the job lowers that by at most p^2 / 8 times the bend, and a rise in slope only adds. */
#include "verify/mincost/sloped.h"

static double slope_of(const SbPricePoint *points, int32_t count, int32_t k) {
    return k + 1 < count
               ? (points[k + 1].rate - points[k].rate) / (points[k + 1].time - points[k].time)
               : 0;
}

SbBends sb_find_bends(const SbCostModel *model, const SbPricePoint *points, int32_t count) {
    SbBends bends = {.shortest_segment = INFINITY};
    for (int32_t k = 0; k + 1 < count; k++) {
        double before = slope_of(points, count, k);
        double after = slope_of(points, count, k + 1);
        double bend =
            sb_greater(0, before - after) + 8 * DBL_EPSILON * (fabs(before) + fabs(after));
        double error = 8 * DBL_EPSILON * (points[k].rate + points[k + 1].rate) +
                       fabs(before) * sb_time_noise(model);
        bends.total += bend;
        bends.sharpest = sb_greater(bends.sharpest, bend);
        bends.shortest_segment =
            sb_lesser(bends.shortest_segment, points[k + 1].time - points[k].time);
        bends.rate_error = sb_greater(bends.rate_error, error);
    }
    return bends;
}

static inline void consider(SbPricedJob *best, const SbOption *option, double end, double rate) {
    double value = sb_option_cost(option, end) + option->length * rate;
    best->end = value < best->value ? end : best->end;
    best->value = sb_lesser(value, best->value);
}

/* Returns the segment of the job's middle. */
static int32_t consider_end(SbPricedJob *best, const SbOption *option, const SbPricePoint *points,
                            int32_t count, double end) {
    double middle = end - option->length / 2;
    int32_t k = sb_point_before(points, count, middle);
    consider(best, option, end,
             points[k].rate + slope_of(points, count, k) * (middle - points[k].time));
    return k;
}

SbPricedJob sb_price_on_slopes(const SbOption *option, const SbPricePoint *points, int32_t count,
                               const SbBends *bends, double *units) {
    SbPricedJob best = {.value = INFINITY};
    double first = sb_first_end(option);
    double length = option->length;
    int32_t from = consider_end(&best, option, points, count, first);
    int32_t to = consider_end(&best, option, points, count, option->deadline);
    if (option->due > first && option->due < option->deadline) {
        consider_end(&best, option, points, count, option->due);
    }
    for (int32_t k = from + 1; k <= to; k++) {
        consider(&best, option, points[k].time + length / 2, points[k].rate);
    }
    double bent =
        sb_lesser(bends->total, bends->sharpest * (1 + floor(length / bends->shortest_segment)));
    best.value =
        sb_greater(0, best.value - length * (1.001 * bent * length / 8 + bends->rate_error));
    *units += 90 + 3.0 * (to - from);
    return best;
}
