#include "verify/mincost/places.h"

enum { COARSEST_POINTS = 8 };

static double rate_at(const SbPricePoint *point, double time) {
    return point->rate + point->slope * (time - point->time);
}

/* A line below the rates of the next few segments: level, or parallel to their chord. A smooth
 * curve is then missed by the square of the width, and few stretches need a closer look. */
static SbPricePoint line_below(const SbPricePoint *points) {
    const SbPricePoint *last = points + SB_COARSENING - 1;
    double from = (points[0].time + points[1].time) / 2;
    double to = (last[0].time + last[1].time) / 2;
    double slope = (rate_at(last, to) - rate_at(points, from)) / (to - from);
    double level = INFINITY;
    double left = INFINITY;
    for (const SbPricePoint *at = points; at <= last; at++) {
        for (int side = 0; side < 2; side++) {
            double rate = rate_at(at, at[side].time);
            level = sb_min(level, rate);
            left = sb_min(left, rate - slope * (at[side].time - points->time));
        }
    }
    double right = left + slope * (last[1].time - points->time);
    double error = 8 * DBL_EPSILON * (left + right);
    return left >= error && right >= error && left + right > 2 * level
               ? (SbPricePoint){.time = points->time, .rate = left - error, .slope = slope}
               : (SbPricePoint){.time = points->time, .rate = sb_max(level, 0)};
}

SbCurve sb_curve(const SbPricePoint *points, int32_t count, SbPricePoint *room) {
    SbCurve curve = {{points}, {count}, 1};
    while (count > COARSEST_POINTS) {
        int32_t coarser = (count - 1) / SB_COARSENING + 1;
        long double paid = 0;
        for (int32_t k = 0; k + 1 < coarser; k++, points += SB_COARSENING) {
            room[k] = line_below(points);
            room[k].paid = (double)paid;
            double width = points[SB_COARSENING].time - points->time;
            paid += width * (room[k].rate + room[k].slope / 2 * width);
        }
        room[coarser - 1] = (SbPricePoint){.time = points->time, .paid = (double)paid};
        points = curve.points[curve.levels] = room;
        count = curve.count[curve.levels++] = coarser;
        room += coarser;
    }
    return curve;
}

static inline double price_of(const SbPricePoint *points, const SbPricedPlace *place,
                              double start) {
    return sb_paid_until(&points[place->last], place->end) -
           sb_paid_until(&points[place->first], start);
}

SbPricedPlace sb_place_at(const SbCurve *curve, const SbOption *option, double cost_scale,
                          double end) {
    const SbPricePoint *points = curve->points[0];
    double start = sb_option_start(option, end);
    SbPricedPlace place = {0, end, -1, sb_point_before(points, curve->count[0], start),
                           sb_point_before(points, curve->count[0], end)};
    place.value = cost_scale * sb_option_cost(option, end) + price_of(points, &place, start);
    return place;
}

/* Meets the places after `at` and up to the end `stop`, between which the cost is linear. The
 * segments of `at` may be too early. */
/* NOLINTNEXTLINE(misc-no-recursion): once for each level */
static void walk(const SbCurve *curve, const SbOption *option, int level, SbPricedPlace at,
                 double stop, SbPlaceSearch *places) {
    const SbPricePoint *points = curve->points[level];
    int32_t top = curve->count[level] - 1;
    const SbOption own = *option; /* a copy stays in registers */
    double scale = places->cost_scale;
    sb_catch_up(points, top, own.length, &at);
    at.value = scale * sb_option_cost(&own, at.end) + price_of(points, &at, at.end - own.length);
    int32_t steps = 0;
    for (bool goes_on = true; goes_on; steps++) {
        SbPricedPlace from = at;
        sb_step_on(points, top, own.length, stop, &at);
        double cost = scale * sb_option_cost(&own, at.end);
        at.value = cost + price_of(points, &at, at.end - own.length);
        if (level == 0) {
            sb_meet_place(places, at);
        } else if (sb_min(from.value, at.value) - sb_sag(points, &from, at.end) < places->limit) {
            from.first *= SB_COARSENING;
            from.last *= SB_COARSENING;
            walk(curve, option, level - 1, from, at.end, places);
        }
        goes_on = at.end < stop && (stop <= own.due || cost < places->limit);
    }
    places->units += 60 + 17 * steps;
}

void sb_find_places(const SbCurve *curve, const SbOption *option, int32_t index,
                    SbPlaceSearch *places) {
    double first = sb_first_end(option);
    double last = option->deadline;
    double cheapest = sb_cheapest_end(option, first, last);
    places->units += 5;
    if (places->cost_scale * sb_option_cost(option, cheapest) >= places->limit) {
        return;
    }
    SbPricedPlace place = sb_place_at(curve, option, places->cost_scale, first);
    place.option = index;
    sb_meet_place(places, place);
    places->units += 80;
    double ends[] = {first, sb_max(first, sb_min(option->due, last)), last};
    for (int k = 0; k < 2; k++) {
        if (ends[k] < ends[k + 1]) {
            walk(curve, option, curve->levels - 1, (SbPricedPlace){.end = ends[k], .option = index},
                 ends[k + 1], places);
        }
    }
}
