#include "verify/mincost/shop_rules.h"

#include <string.h>

/* A job of length zero is in real time, and buys none. */
static const SbClosure NEVER = {INFINITY, 0};
static const SbMachineClass ALWAYS_OPEN = {.closures = &NEVER};
static const SbPricePoint FREE_POINT = {0};
static const SbCurve FREE_CURVE = {{&FREE_POINT}, {1}, 1};

SbArcPrices sb_arc_prices(SbWork *work, const SbCostModel *model, int32_t cells, double width) {
    SbArcPrices prices = {.cells = cells, .width = width};
    prices.rates = SB_ZEROED(work, double, sb_rate_count(model, &prices) + 1);
    prices.sums = SB_NEW(work, SbArcCell, sb_first_cell(&prices, model->job_count, 0));
    return prices;
}

double sb_add_up_arcs(const SbCostModel *model, const SbArcPrices *prices) {
    const SbShopRules *rules = model->rules;
    size_t count = sb_first_cell(prices, model->job_count, 0);
    int32_t cells = prices->cells;
    memset(prices->sums, 0, count * sizeof(SbArcCell));
    for (int32_t k = 0; k < rules->arc_count; k++) {
        int32_t shift = sb_arc_shift(rules, prices, rules->arcs[k]);
        const double *rates = prices->rates + (size_t)k * cells;
        SbArcCell *tail = prices->sums + sb_first_cell(prices, rules->arcs[k].tail, SB_AT_END);
        SbArcCell *head = prices->sums + sb_first_cell(prices, rules->arcs[k].head, SB_AT_START);
        for (int32_t cell = 0; cell + shift < cells; cell++) {
            tail[cell + shift].rate += rates[cell];
            head[cell].rate += rates[cell];
        }
    }
    double total = 0;
    for (SbArcCell *sums = prices->sums; sums < prices->sums + count; sums += cells + 1) {
        for (int32_t cell = 0; cell < cells; cell++) {
            sums[cell + 1].paid = sums[cell].paid + sums[cell].rate * prices->width;
        }
        total += sums[cells].paid;
    }
    return total / 2;
}

/* The first closure at or after the time, which is not before `from`. */
static inline const SbClosure *closure_at(const SbMachineClass *machines, const SbClosure *from,
                                          double time) {
    if (from->at >= time) {
        return from;
    }
    for (int64_t size = machines->closures + machines->closure_count - from; size > 1;) {
        int64_t half = size / 2;
        from += from[half].at < time ? half : 0;
        size -= half;
    }
    return from + 1;
}

static const SbMachineClass *class_of(const SbCostModel *model, const SbOption *option) {
    return option->length > 0 ? &model->rules->classes[option->machine] : &ALWAYS_OPEN;
}

double sb_real_time(const SbCostModel *model, int32_t option, double end, int side) {
    const SbMachineClass *machines = class_of(model, &model->options[option]);
    double time =
        side == SB_AT_END ? end : end - model->options[option].length + model->rules->setup[option];
    return time + closure_at(machines, machines->closures, time + side)->shift;
}

typedef struct Walk {
    const SbCurve *curve;
    SbMachineClass machines;
    SbShopJob job;
    double length;
    double time; /* the length without the setup */
    double slope;
    double penalty;
    const SbArcCell *sums[2]; /* NULL without arcs */
    int32_t cells;
    double width;
    double origin;
    SbPlaceSearch *places;
} Walk;

/* What a place pays for its real end, which only rises, or for its real start, which only falls. */
typedef struct Side {
    const SbClosure *next;
    double time;
    double cost;
    double rate; /* of its arcs */
    double past; /* the start of its cell */
} Side;

typedef struct Probe {
    SbPricedPlace place;
    double price;
    Side end;
    Side start;
} Probe;

static inline void move_side(const Walk *walk, int kind, double open_time, Side *side) {
    side->next = closure_at(&walk->machines, side->next, open_time + kind);
    side->time = open_time + side->next->shift;
    double late = kind == SB_AT_END ? side->time - walk->job.due : 0;
    side->cost = late > 0 ? walk->slope * late + walk->penalty : 0;
    const SbArcCell *sums = walk->sums[kind];
    if (sums != NULL) {
        double time = sb_min(side->time - walk->origin, walk->cells * walk->width);
        int32_t cell = (int32_t)(time / walk->width);
        side->past = cell < walk->cells ? time - cell * walk->width : -INFINITY;
        side->rate = sums[cell].rate;
        double paid = sums[cell].paid + side->rate * (time - cell * walk->width);
        side->cost += kind == SB_AT_END ? paid : sums[walk->cells].paid - paid;
    }
}

static inline void move_probe(const Walk *walk, const SbPricePoint *points, Probe *at) {
    double end = at->place.end;
    move_side(walk, SB_AT_END, end, &at->end);
    move_side(walk, SB_AT_START, end - walk->time, &at->start);
    at->price = sb_paid_until(&points[at->place.last], end) -
                sb_paid_until(&points[at->place.first], end - walk->length);
    at->place.value = at->end.cost + at->start.cost + at->price;
}

static inline bool fits(const Walk *walk, const Probe *at) {
    return !walk->job.must_fit || at->end.next <= at->start.next;
}

/* The next end at which the costs bend or jump. A jump never hides a cheaper place beside it. */
static inline double next_bend(const Walk *walk, const Probe *at) {
    if (at->place.first == at->place.last && fits(walk, at) &&
        (walk->cells == 0 || at->start.past < 0)) {
        return INFINITY; /* within this segment, later places cost no less */
    }
    double room = walk->width - sb_max(at->end.past, at->start.past);
    room = at->end.time < walk->job.due ? sb_min(room, walk->job.due - at->end.time) : room;
    return sb_min(sb_min(at->place.end + room, at->start.next->at + walk->time),
                  sb_max(at->end.next->at, at->place.end + 1));
}

/* The costs lie above a concave function: each side keeps its slope to its cell's edge. */
static inline double least_between(const Walk *walk, const Probe *from, const Probe *to) {
    double span = to->place.end - from->place.end;
    double rise = from->end.rate * sb_min(span, walk->width - from->end.past) +
                  (from->end.time >= walk->job.due ? walk->slope * span : 0);
    double fall = to->start.rate * sb_min(span, sb_max(to->start.past, 0));
    return from->end.cost + to->start.cost + sb_min(from->price + fall, to->price + rise);
}

static inline void meet(const Walk *walk, const Probe *at) {
    if (fits(walk, at)) {
        sb_meet_place(walk->places, at->place);
    }
}

/* Meets the places after `at` and up to the end `stop`. */
/* NOLINTNEXTLINE(misc-no-recursion): once for each level */
static void walk_on(const Walk *walk, int level, Probe at, double stop) {
    const SbPricePoint *points = walk->curve->points[level];
    int32_t top = walk->curve->count[level] - 1;
    sb_catch_up(points, top, walk->length, &at.place);
    move_probe(walk, points, &at);
    int32_t steps = 2;
    for (; at.place.end < stop && at.end.cost < walk->places->limit; steps++) {
        Probe from = at;
        sb_step_on(points, top, walk->length, level > 0 ? stop : sb_min(stop, next_bend(walk, &at)),
                   &at.place);
        move_probe(walk, points, &at);
        if (level == 0) {
            meet(walk, &at);
        } else if (least_between(walk, &from, &at) - sb_sag(points, &from.place, at.place.end) <
                   walk->places->limit) {
            from.place.first *= SB_COARSENING;
            from.place.last *= SB_COARSENING;
            walk_on(walk, level - 1, from, at.place.end);
        }
    }
    walk->places->units += 24 * steps;
}

void sb_find_shop_places(const SbCostModel *model, const SbArcPrices *prices, const SbCurve *curve,
                         int32_t option, double first, double last, SbPlaceSearch *places) {
    const SbShopRules *rules = model->rules;
    const SbOption *own = &model->options[option];
    const SbShopJob *job = &rules->jobs[own->job];
    double weight = places->cost_scale * job->weight;
    Walk walk = {own->length > 0 && curve->count[0] > 0 ? curve : &FREE_CURVE,
                 *class_of(model, own),
                 *job,
                 own->length,
                 own->length - rules->setup[option],
                 rules->counts_late ? 0 : weight,
                 rules->counts_late ? weight : 0,
                 .width = INFINITY,
                 .places = places};
    if (prices->cells > 0 && job->has_arcs) {
        walk.sums[SB_AT_END] = prices->sums + sb_first_cell(prices, own->job, SB_AT_END);
        walk.sums[SB_AT_START] = prices->sums + sb_first_cell(prices, own->job, SB_AT_START);
        walk.cells = prices->cells;
        walk.width = prices->width;
        walk.origin = sb_cells_origin(prices, job);
    }
    const SbPricePoint *points = walk.curve->points[0];
    int32_t count = walk.curve->count[0];
    Probe at = {{0, first, option, sb_point_before(points, count, first - own->length),
                 sb_point_before(points, count, first)},
                .end.next = walk.machines.closures,
                .start.next = walk.machines.closures};
    move_probe(&walk, points, &at);
    meet(&walk, &at);
    places->units += 80;
    at.place.first = at.place.last = 0;
    if (first < last) {
        walk_on(&walk, walk.curve->levels - 1, at, last);
    }
}
