/* A job of length p pays p times the rate at its middle, exactly so within one segment. A bend b at
 * a distance x < p / 2 from the middle lowers that by b (p / 2 - x)^2 / 2, and a rise in slope only
 * adds. What is left is concave between the points and the due date, so its least is at one of
 * them or at an end of the window. */
#include "verify/mincost/curve.h"

/* Covers the rounding in a sum of bends. */
static const double BEND_MARGIN = 1.0001;

typedef struct Scan {
    const SbOption *option;
    const SbPricePoint *points;
    int32_t count;
    double most_relief; /* that the bends can give */
    double noise;
    double least;
    double units;
} Scan;

static double slope_of(const SbPricePoint *points, int32_t count, int32_t k) {
    return k + 1 < count
               ? (points[k + 1].rate - points[k].rate) / (points[k + 1].time - points[k].time)
               : 0;
}

static double bend_at(const SbPricePoint *points, int32_t count, int32_t k) {
    double before = slope_of(points, count, k - 1);
    double after = slope_of(points, count, k);
    return sb_max(0, before - after) + 8 * DBL_EPSILON * (fabs(before) + fabs(after));
}

SbBends sb_find_bends(const SbPricePoint *points, int32_t count, double noise) {
    SbBends bends = {.shortest_segment = INFINITY, .noise = noise};
    for (int32_t k = 0; k + 1 < count; k++) {
        double bend = bend_at(points, count, k + 1);
        double error = 8 * DBL_EPSILON * (points[k].rate + points[k + 1].rate) +
                       fabs(slope_of(points, count, k)) * bends.noise;
        bends.total += bend;
        bends.sharpest = sb_max(bends.sharpest, bend);
        bends.shortest_segment =
            sb_min(bends.shortest_segment, points[k + 1].time - points[k].time);
        bends.rate_error = sb_max(bends.rate_error, error);
    }
    return bends;
}

/* What the bends take off the price of a job whose middle is in segment k. */
static double relief_at(Scan *scan, int32_t k, double middle) {
    const SbPricePoint *points = scan->points;
    double half = scan->option->length / 2 + scan->noise;
    while (k > 0 && points[k].time > middle - half) {
        k--;
    }
    double relief = 0;
    for (k++; k < scan->count && points[k].time < middle + half; k++) {
        double inside = half - fabs(points[k].time - middle);
        relief += bend_at(points, scan->count, k) * inside * inside / 2;
        scan->units += 10;
    }
    return BEND_MARGIN * relief;
}

static inline double plain_value(const SbOption *option, double middle, double rate) {
    return sb_option_cost(option, middle + option->length / 2) + option->length * rate;
}

static void consider(Scan *scan, int32_t k, double end, double rate) {
    const SbOption *option = scan->option;
    double value = sb_option_cost(option, end) + option->length * rate;
    if (value - scan->most_relief < scan->least) {
        value -= relief_at(scan, k, end - option->length / 2);
        scan->least = sb_min(value, scan->least);
    }
}

/* Returns the segment of the job's middle. */
static int32_t consider_end(Scan *scan, double end) {
    const SbPricePoint *points = scan->points;
    double middle = end - scan->option->length / 2;
    int32_t k = sb_point_before(points, scan->count, middle);
    consider(scan, k, end,
             points[k].rate + slope_of(points, scan->count, k) * (middle - points[k].time));
    return k;
}

double sb_price_on_slopes(const SbOption *option, const SbPricePoint *points, int32_t count,
                          const SbBends *bends, double *units) {
    double first = sb_first_end(option);
    double length = option->length;
    double width = length + 2 * bends->noise;
    double covered = sb_min(2 + floor(width / bends->shortest_segment), count); /* points */
    double bent = sb_min(bends->total, bends->sharpest * covered);
    if (!isfinite(bends->total + bends->rate_error)) {
        return 0;
    }
    double most_relief = 2 * BEND_MARGIN * bent * width * width / 8;
    Scan scan = {option, points, count, most_relief, bends->noise, .least = INFINITY};
    int32_t from = consider_end(&scan, first);
    int32_t to = consider_end(&scan, option->deadline);
    if (option->due > first && option->due < option->deadline) {
        consider_end(&scan, option->due);
    }
    /* The bends are costly to add up, so they are left out wherever a place is beaten anyway. */
    double least = INFINITY;
    for (int32_t k = from + 1; k <= to; k++) {
        least = sb_min(least, plain_value(option, points[k].time, points[k].rate));
    }
    least += scan.most_relief;
    for (int32_t k = from + 1; k <= to; k++) {
        if (plain_value(option, points[k].time, points[k].rate) <= least) {
            consider(&scan, k, points[k].time + length / 2, points[k].rate);
        }
    }
    *units += 90 + 3.0 * (to - from) + scan.units;
    return sb_max(scan.least - length * bends->rate_error, 0);
}
