#include "verify/orders/in_process.h"

#include "toolkit/numbers.h"

/* The curve is also tried in smoother forms, since ripples cut the ranges short. These are the most
 * that each bends, over its whole width. */
static const double BENDS[] = {0.4, 1.2};
/* Stands for a flat step, whose points have no range to spread over. */
static const double HIGHEST_DENSITY = 1e6;

typedef struct Sums {
    double size;
    double area; /* of a p / 2 */
} Sums;

typedef struct Range {
    double start;
    double density;
} Range;

/* With the best P. `before` has the sums over the smaller jobs. */
static double least_area(SbJobSizes jobs, const Sums *before, double start, double end) {
    double length = end - start;
    int32_t job = 0;
    for (int32_t span = jobs.count; span > 1; span -= span / 2) {
        int32_t last = job + span / 2 - 1;
        job += before[last + 1].size + jobs.size[last] / jobs.fastest / 2 < length ? span / 2 : 0;
    }
    double rest = length - before[job].size;
    double time = sb_min(jobs.size[job] / jobs.fastest, 2 * rest);
    return before[job].area + time * rest / 2 - (start > 0 ? time * time / 8 : 0);
}

/* The points' density along the work is a sum of constants on ranges, which a stack finds. */
static double mean_finish(SbJobSizes jobs, const Sums *before, const double *curve, int32_t points,
                          Range *open) {
    double mean = 0;
    int32_t depth = 0;
    open[0] = (Range){0, 0};
    for (int32_t point = 1; point <= points; point++) {
        Range next = {curve[point - 1], 0};
        if (point < points) {
            double width = curve[point] - curve[point - 1];
            next.density = 1 / sb_max(points * width, 1 / HIGHEST_DENSITY);
            mean += (curve[point - 1] + width / 2) / points;
        }
        for (; open[depth].density > next.density; depth--) {
            next.start = open[depth].start;
            mean += (open[depth].density - sb_max(open[depth - 1].density, next.density)) *
                    sb_max(least_area(jobs, before, next.start, curve[point - 1]), 0);
        }
        open[++depth] = next;
    }
    return mean;
}

/* The highest curve below that bends no more: the convex hull, after adding a parabola. */
static void smooth(const double *curve, int32_t points, double bend, int32_t *corners,
                   double *smoothed) {
    double factor = bend / points / points;
    int32_t count = 0;
    for (int32_t point = 0; point < points; point++) {
        smoothed[point] = curve[point] + factor * point * point;
        for (; count > 1; count--) {
            int32_t first = corners[count - 2];
            int32_t middle = corners[count - 1];
            if ((smoothed[middle] - smoothed[first]) * (point - first) <
                (smoothed[point] - smoothed[first]) * (middle - first)) {
                break;
            }
        }
        corners[count++] = point;
    }
    for (int32_t k = 1; k < count; k++) {
        int32_t first = corners[k - 1];
        double slope = (smoothed[corners[k]] - smoothed[first]) / (corners[k] - first);
        for (int32_t point = first + 1; point < corners[k]; point++) {
            smoothed[point] = smoothed[first] + slope * (point - first);
        }
    }
    /* The bound rests only on this loop. */
    double next = 1;
    for (int32_t point = points - 1; point >= 0; point--) {
        double own = sb_max(smoothed[point] - factor * point * point, 0);
        next = smoothed[point] = sb_min(sb_min(own, curve[point]), next);
    }
}

double sb_mean_finish_bound(SbWork *work, SbJobSizes jobs, const double *curve, int32_t points) {
    Sums *before = SB_ZEROED(work, Sums, jobs.count + 1);
    Range *open = SB_NEW(work, Range, points + 1);
    int32_t *corners = SB_NEW(work, int32_t, points);
    double *smoothed = SB_NEW(work, double, points);
    for (int32_t job = 0; job < jobs.count && !sb_failed(work); job++) {
        double size = jobs.size[job];
        before[job + 1] =
            (Sums){before[job].size + size, before[job].area + size * size / jobs.fastest / 2};
    }
    double best = 0;
    for (size_t k = 0; k < sizeof BENDS / sizeof *BENDS && !sb_failed(work); k++) {
        smooth(curve, points, BENDS[k], corners, smoothed);
        best = sb_max(mean_finish(jobs, before, smoothed, points, open), best);
    }
    SB_RELEASE(work, before, open, corners, smoothed);
    return best;
}
