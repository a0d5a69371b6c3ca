/* What `general` adds to a cost model, for the prices alone. All times are whole.
 *
 * An option's window and its class's prices are in the class's open time, which stands still while
 * its machines are closed. An option's length includes a setup, and its costs are only a guide.
 *
 * An arc is priced like a machine that its tail holds until it ends, and its head from its start
 * on. Rates that vary with time are stronger than a multiplier on the two jobs' distance, which
 * lets a job meet its arcs on average by running half early and half late. */
#ifndef SB_VERIFY_MINCOST_SHOP_RULES_H
#define SB_VERIFY_MINCOST_SHOP_RULES_H

#include "verify/mincost/places.h"

typedef struct SbClosure {
    double at;    /* in open time; INFINITY ends the list */
    double shift; /* real time less open time, until then */
} SbClosure;

typedef struct SbMachineClass {
    const SbClosure *closures;
    int32_t closure_count;
    int32_t size;
    double last_end; /* the horizon, in open time */
} SbMachineClass;

/* In real time. */
typedef struct SbShopJob {
    double ready; /* at most its start, and at least that of each predecessor */
    double due;
    double weight;
    bool must_fit;
    bool has_arcs;
} SbShopJob;

typedef struct SbPrecedence {
    int32_t tail;
    int32_t head;
    double guess; /* of its rate, once the head is late */
} SbPrecedence;

typedef struct SbShopRules {
    SbMachineClass *classes;
    SbShopJob *jobs;
    double *setup; /* by option */
    SbPrecedence *arcs;
    int32_t arc_count;
    bool counts_late; /* a late job pays its weight once, not for each tick */
    double usual_gap; /* between two jobs of which one delays the other */
} SbShopRules;

/* A job's cells begin at the last multiple of a quarter of their span that is before it is ready.
 * An arc has a rate for each of its head's cells, which counts if its tail has that cell too. */
enum { SB_FEWEST_CELLS = 4, SB_MOST_CELLS = 64 };

typedef struct SbArcCell {
    double rate;
    double paid;
} SbArcCell;

typedef struct SbArcPrices {
    int32_t cells; /* 0, or a multiple of SB_FEWEST_CELLS */
    double width;  /* whole */
    double *rates; /* by arc and cell */
    /* By job, for its end and for its start: the cells summed over its arcs, and a free one. */
    SbArcCell *sums;
} SbArcPrices;

enum { SB_AT_END, SB_AT_START };

static inline size_t sb_first_cell(const SbArcPrices *prices, int32_t job, int side) {
    return (2 * (size_t)job + (size_t)side) * (size_t)(prices->cells + 1);
}

static inline double sb_cells_origin(const SbArcPrices *prices, const SbShopJob *job) {
    double step = prices->cells * prices->width / SB_FEWEST_CELLS;
    return step * (double)(int64_t)(job->ready / step);
}

/* The tail's cell that is the head's first, or their count. */
static inline int32_t sb_arc_shift(const SbShopRules *rules, const SbArcPrices *prices,
                                   SbPrecedence arc) {
    double ahead = sb_cells_origin(prices, &rules->jobs[arc.head]) -
                   sb_cells_origin(prices, &rules->jobs[arc.tail]);
    return (int32_t)sb_min(ahead / prices->width, prices->cells);
}

static inline size_t sb_rate_count(const SbCostModel *model, const SbArcPrices *prices) {
    return model->rules != NULL ? (size_t)prices->cells * (size_t)model->rules->arc_count : 0;
}

/* With rates of 0. */
SbArcPrices sb_arc_prices(SbWork *work, const SbCostModel *model, int32_t cells, double width);

/* Fills the sums. Returns the price of all arcs' time. */
double sb_add_up_arcs(const SbCostModel *model, const SbArcPrices *prices);

/* The real time of the option's end or start, for an end in open time. */
double sb_real_time(const SbCostModel *model, int32_t option, double end, int side);

/* sb_find_places for the option's ends from `first` to `last`, which are whole. */
void sb_find_shop_places(const SbCostModel *model, const SbArcPrices *prices, const SbCurve *curve,
                         int32_t option, double first, double last, SbPlaceSearch *places);

#endif
