/* The Lagrangian subproblem: a job's cheapest placement, without a visit to every cell.
 *
 * A placement costs at least p times the mean of price(t) + (w/p) t over its time, plus w p / 2. So
 * one below a cap touches a cell where that expression is low, and a tree of least prices finds the
 * first and the last such cell. */
#include <float.h>

#include "verify/single/prices.h"

bool sb_subproblem_open(SbWork *work, SbSubproblem *pricing, const SbPrices *prices,
                        bool is_preemptive) {
    *pricing = (SbSubproblem){.prices = *prices, .is_preemptive = is_preemptive, .leaves = 1};
    while (pricing->leaves < prices->cells) {
        pricing->leaves *= 2;
    }
    double *least = pricing->least = SB_NEW(work, double, 2 * (size_t)pricing->leaves);
    pricing->scratch = SB_NEW(work, SbUsedTime, prices->cells + 2);
    if (sb_failed(work)) {
        return false;
    }
    for (int32_t cell = 0; cell < pricing->leaves; cell++) {
        least[pricing->leaves + cell] = cell < prices->cells ? prices->price[cell] : INFINITY;
    }
    for (size_t node = (size_t)pricing->leaves - 1; node > 0; node--) {
        least[node] = sb_min(least[2 * node], least[2 * node + 1]);
    }
    SbSum total = {0};
    for (int32_t cell = 0; cell + 1 < prices->cells; cell++) {
        sb_sum_add(&total, prices->price[cell] * (prices->edge[cell + 1] - prices->edge[cell]));
    }
    pricing->total = (double)total.total * (1 + 4 * DBL_EPSILON);
    return true;
}

typedef struct Sought {
    int32_t from; /* the cell of the release date */
    double ratio;
    double level;
    int32_t side; /* 0 for the first cell, 1 for the last */
} Sought;

/* A cell under the node with price + ratio x start at most the level, or -1. */
static int32_t outermost_low_cell(SbSubproblem *pricing, const Sought *sought, int32_t node,
                                  int32_t first, int32_t span) {
    pricing->steps++;
    if (first + span <= sought->from || first >= pricing->prices.cells ||
        pricing->least[node] + sought->ratio * pricing->prices.edge[first] > sought->level) {
        return -1;
    }
    int32_t found = span == 1 ? first : -1;
    for (int32_t turn = 0; turn < 2 && found < 0; turn++) {
        int32_t half = turn ^ sought->side;
        found = outermost_low_cell(pricing, sought, 2 * node + half, first + half * (span / 2),
                                   span / 2);
    }
    return found;
}

static double least_price(const SbSubproblem *pricing, int32_t first, int32_t end) {
    double least = INFINITY;
    for (first += pricing->leaves, end += pricing->leaves; first < end; first /= 2, end /= 2) {
        if (first % 2 == 1) {
            least = sb_min(least, pricing->least[first++]);
        }
        if (end % 2 == 1) {
            least = sb_min(least, pricing->least[--end]);
        }
    }
    return least;
}

/* False if no placement costs less than the cap. */
static bool find_window(SbSubproblem *pricing, const SbGroupJob *job, double cap,
                        SbWindow *window) {
    const SbPrices *prices = &pricing->prices;
    /* A preempted job's cheapest moment t even has price(t) + (w/p) C at most cap / p. */
    double level = cap / job->time * (1 + 8 * DBL_EPSILON);
    Sought sought = {sb_cell_at(prices, job->release), job->weight / job->time,
                     pricing->is_preemptive ? level : level - job->weight / 2, 0};
    window->first = outermost_low_cell(pricing, &sought, 1, 0, pricing->leaves);
    if (window->first < 0) {
        return false;
    }
    sought.side = 1;
    window->last = outermost_low_cell(pricing, &sought, 1, 0, pricing->leaves);
    int32_t end = prices->cells - 1;
    if (pricing->is_preemptive) {
        double latest =
            (level - least_price(pricing, window->first, window->last + 1)) / sought.ratio;
        window->last = sb_cell_between(prices->edge, window->last, end, latest);
        window->earlier_price = least_price(pricing, sought.from, window->first);
    } else {
        window->first = sb_cell_between(prices->edge, sought.from, window->first,
                                        prices->edge[window->first] - job->time);
    }
    return true;
}

/* Each step of a sweep rounds a few numbers, none above its highest rate times its latest time. */
static double sweep_noise(SbSubproblem *pricing, const SbGroupJob *job, const SbWindow *window) {
    const SbPrices *prices = &pricing->prices;
    int32_t after = window->last + 1 < prices->cells ? window->last + 1 : window->last;
    double latest = sb_max(prices->edge[after], job->release) + job->time;
    double highest = isfinite(window->earlier_price) ? window->earlier_price : 0;
    int32_t cell = window->first;
    for (; prices->edge[cell] <= latest; cell++) {
        highest = sb_max(highest, prices->price[cell]);
    }
    pricing->steps += cell - window->first;
    return 16 * DBL_EPSILON * (cell - window->first + 2) * (highest + job->weight) * latest;
}

SbJobValue sb_subproblem_solve(SbSubproblem *pricing, const SbGroupJob *job, double cap,
                               double *cell_cost) {
    SbWindow window = {.earlier_price = INFINITY, .scratch = pricing->scratch};
    window.cell_cost = cell_cost;
    if (!find_window(pricing, job, cap, &window)) {
        return (SbJobValue){cap, NAN, 0};
    }
    SbPlacement best = pricing->is_preemptive
                           ? sb_place_in_pieces(&pricing->prices, job, &window)
                           : sb_place_in_one_piece(&pricing->prices, job, &window);
    double noise = sweep_noise(pricing, job, &window);
    return (SbJobValue){sb_max(sb_min(best.cost, cap) - noise, 0),
                        best.cost < cap ? best.completion : NAN, noise};
}

double sb_lagrangian_bound(const SbSubproblem *pricing, const SbGroup *group, long double values) {
    long double bound = values * (1 - 2 * DBL_EPSILON) - pricing->total;
    return bound > 0 ? sb_group_proved(group, bound) : 0;
}
