#include "verify/orders/prices.h"

#include <math.h>
#include <string.h>

#include "toolkit/random.h"

static const double STEPS_BETWEEN_LOOKS = 5e5;

bool sb_open_orders_market(SbWork *work, const SbOrderBook *book, SbPriceGrid shape,
                           SbMarket *market) {
    int32_t cells = shape.cells;
    const SbInstance *instance = book->instance;
    int64_t size = (int64_t)instance->machine_count * (cells + 1);
    *market = (SbMarket){.work = work,
                         .book = book,
                         .grid = {shape.width, cells, shape.is_sloped, SB_NEW(work, double, size),
                                  SB_NEW(work, double, size)},
                         .share = SB_NEW(work, double, book->member_count),
                         .costs = {.instance = instance,
                                   .grid = &market->grid,
                                   .cost = SB_NEW(work, double, cells),
                                   .slope = SB_ZEROED(work, double, cells)},
                         .bill = SB_NEW(work, double, cells),
                         .bill_slope = SB_NEW(work, double, cells)};
    if (book->is_preemptive) {
        market->costs.speed_ups = SB_NEW(work, SbSpeedUp, SB_SPEED_UPS_PER_CELL * cells);
        market->costs.lanes = SB_NEW(work, SbLane, instance->machine_count);
    }
    return !sb_failed(work);
}

void sb_close_orders_market(SbMarket *market) {
    SB_RELEASE_ALL(market->work, market->grid.price, market->grid.paid, market->share,
                   market->costs.cost, market->costs.slope, market->costs.speed_ups, market->bill,
                   market->bill_slope, market->costs.lanes);
}

void sb_set_orders_shares(SbMarket *market, const double *shares) {
    const SbOrderBook *book = market->book;
    for (int32_t job = 0; job < book->instance->job_count; job++) {
        double sum = 0;
        for (int64_t k = book->first_link[job]; k < book->first_link[job + 1]; k++) {
            int64_t member = book->link_member[k];
            market->share[member] = shares == NULL ? 1 : sb_multiplier(shares[member]);
            sum += market->share[member];
        }
        for (int64_t k = book->first_link[job]; sum > 0 && k < book->first_link[job + 1]; k++) {
            market->share[book->link_member[k]] /= sum;
        }
    }
}

void sb_set_orders_prices(SbMarket *market, const double *prices) {
    SbPriceGrid *grid = &market->grid;
    for (int32_t machine = 0; machine < market->book->instance->machine_count; machine++) {
        int64_t row = sb_price_row(grid, machine);
        long double paid = 0;
        for (int32_t cell = 0; cell <= grid->cells; cell++) {
            grid->price[row + cell] = cell < grid->cells ? sb_multiplier(*prices++) : 0;
            if (cell > 0) {
                const double *price = &grid->price[row + cell];
                paid += grid->is_sloped ? (price[-1] + price[0]) / 2 : price[-1];
            }
            grid->paid[row + cell] = (double)paid;
        }
    }
    market->costs.steps += 4.0 * market->book->instance->machine_count * grid->cells;
}

/* Looks at the clock now and then, since one order may hold all the jobs. */
static bool cost_member(SbMarket *market, int64_t member, int32_t last, double part,
                        double *usage) {
    SbJobCosts *costs = &market->costs;
    int64_t looks = (int64_t)(costs->steps / STEPS_BETWEEN_LOOKS);
    (market->grid.is_sloped        ? sb_spot_costs
     : market->book->is_preemptive ? sb_fluid_costs
                                   : sb_window_costs)(costs, market->book->member_job[member], last,
                                                      part * market->share[member], usage);
    return (int64_t)(costs->steps / STEPS_BETWEEN_LOOKS) == looks || !sb_must_stop(market->work);
}

static void add_up_bill(SbMarket *market, int32_t order, int32_t first) {
    const SbOrderBook *book = market->book;
    int32_t cells = market->grid.cells;
    memset(market->bill, 0, (size_t)cells * sizeof(double));
    memset(market->bill_slope, 0, (size_t)cells * sizeof(double));
    for (int64_t k = book->first_member[order]; k < book->first_member[order + 1]; k++) {
        double share = market->share[k];
        if (share == 0) {
            continue;
        }
        if (!cost_member(market, k, cells - 1, 0, NULL)) {
            return;
        }
        for (int32_t cell = first; cell < cells; cell++) {
            market->bill[cell] += share * market->costs.cost[cell];
            market->bill_slope[cell] += share * market->costs.slope[cell];
        }
    }
}

typedef struct Choice {
    double outlay;
    double end;
    int32_t
        cell; /* by whose end the jobs are done; `cells` for after the grid, where time is free */
    double blend; /* on a sloped grid: how far the end lies towards the next cell */
} Choice;

/* Within a cell the outlay is at least linear in the end, so one of the cell's ends is least. */
static Choice choose_flat_end(SbMarket *market, int32_t order) {
    const SbOrderBook *book = market->book;
    const SbPriceGrid *grid = &market->grid;
    double weight = book->weight[order];
    double earliest = book->order_earliest[order];
    /* Without preemption, whole times have an optimal schedule with whole ends. */
    double tick = !book->is_preemptive && book->has_whole_times && grid->width >= 1 ? 1 : 0;
    double after = fmax(earliest, grid->cells * grid->width + tick);
    Choice best = {weight * after, after, grid->cells, 0};
    int32_t first = sb_cell_of_end(grid, earliest);
    if (first < grid->cells) {
        add_up_bill(market, order, first);
    }
    for (int32_t cell = first; cell < grid->cells; cell++) {
        double late = (cell + 1) * grid->width;
        double early = cell == first ? earliest : cell * grid->width + tick;
        /* Two sums of positive terms: a difference would lose an early end beside a wide cell. */
        double at_late = weight * late + market->bill[cell];
        double at_early = weight * early + market->bill[cell] +
                          (late - early) / grid->width * market->bill_slope[cell];
        if (at_early < at_late && at_early < best.outlay) {
            best = (Choice){at_early, early, cell - (book->is_preemptive && cell > first), 0};
        } else if (at_late < best.outlay) {
            best = (Choice){at_late, late, cell, 0};
        }
    }
    market->costs.steps += 30 + 2 * grid->cells;
    return best;
}

/* Within a cell the outlay is concave in the end, so it is least at the earliest end or on the
 * grid.
 */
static Choice choose_sloped_end(SbMarket *market, int32_t order) {
    const SbPriceGrid *grid = &market->grid;
    double weight = market->book->weight[order];
    double earliest = market->book->order_earliest[order];
    double after = fmax(earliest, grid->cells * grid->width);
    Choice best = {weight * after, after, grid->cells, 0};
    int32_t first = sb_cell_of(grid, earliest);
    if (first < grid->cells) {
        add_up_bill(market, order, first);
    }
    for (int32_t cell = first; cell < grid->cells; cell++) {
        double end = cell == first ? earliest : cell * grid->width;
        double blend = end / grid->width - cell;
        double next_bill = cell + 1 < grid->cells ? market->bill[cell + 1] : 0;
        double outlay = weight * end + (1 - blend) * market->bill[cell] + blend * next_bill;
        best = outlay < best.outlay ? (Choice){outlay, end, cell, blend} : best;
    }
    market->costs.steps += 30 + 2 * grid->cells;
    return best;
}

static void record_demand(SbMarket *market, int32_t order, Choice choice, const SbDemand *demand) {
    const SbOrderBook *book = market->book;
    demand->order_end[order] = choice.end;
    for (int64_t k = book->first_member[order]; k < book->first_member[order + 1]; k++) {
        demand->job_bill[k] = 0;
        for (int32_t cell = choice.cell; cell <= choice.cell + 1; cell++) {
            double part = cell == choice.cell ? 1 - choice.blend : choice.blend;
            if (part == 0 || cell >= market->grid.cells) {
                continue;
            }
            if (!cost_member(market, k, cell, part, demand->usage)) {
                return;
            }
            double bill = market->costs.cost[cell];
            demand->job_bill[k] += isfinite(bill) ? part * bill : 0;
        }
    }
}

/* Of one order in each run of `stride`, at an irregular place, since inputs may be periodic. */
static long double outlay_of_orders(SbMarket *market, int32_t stride, const SbDemand *demand) {
    const SbOrderBook *book = market->book;
    const SbPriceGrid *grid = &market->grid;
    if (demand != NULL) {
        memset(demand->usage, 0,
               (size_t)sb_price_row(grid, book->instance->machine_count) * sizeof(double));
    }
    SbRandom random = sb_random(0, 0);
    long double outlay = 0;
    for (int32_t run = 0; run < book->order_count / stride && !sb_failed(market->work); run++) {
        int32_t order = run * stride + (int32_t)sb_random_below(&random, stride);
        Choice choice = (grid->is_sloped ? choose_sloped_end : choose_flat_end)(market, order);
        outlay += choice.outlay;
        if (demand != NULL) {
            record_demand(market, order, choice, demand);
        }
    }
    return outlay;
}

static long double price_of_all_time(const SbMarket *market) {
    long double total = 0;
    for (int32_t machine = 0; machine < market->book->instance->machine_count; machine++) {
        total += market->grid.paid[sb_price_row(&market->grid, machine) + market->grid.cells];
    }
    return total;
}

double sb_orders_market_estimate(SbMarket *market, int32_t stride, const SbDemand *demand) {
    return (double)(stride * outlay_of_orders(market, stride, demand) - price_of_all_time(market));
}

double sb_orders_market_bound(SbMarket *market, const SbDemand *demand) {
    const SbOrderBook *book = market->book;
    long double outlay = outlay_of_orders(market, 1, demand);
    /* A job's cost comes from a few differences for each cell, of numbers no larger than the price
     * of all time. */
    double terms = 8.0 * market->grid.cells * (book->is_preemptive ? SB_SPEED_UPS_PER_CELL : 1);
    return sb_failed(market->work) ? 0
                                   : sb_orders_safe_difference(outlay, price_of_all_time(market),
                                                               terms * (double)book->member_count);
}

double sb_derive_orders_prices(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    const SbOrderBook *book = sb_order_book(work);
    if (book == NULL) {
        return 0;
    }
    if (count < 3 || !sb_is_grid_width(values[0]) ||
        !(values[1] >= 1 && values[1] <= SB_MAX_CELLS)) {
        return sb_fail(work, SB_FAULT, "it describes no grid");
    }
    size_t prices = (size_t)work->instance->machine_count * (size_t)values[1];
    size_t shares = sb_has_shared_jobs(book) ? (size_t)book->member_count : 0;
    if (count != 3 + prices + shares) {
        return sb_fail(work, SB_FAULT, "it has the wrong number of prices and shares");
    }
    SbMarket market;
    double bound = 0;
    SbPriceGrid shape = {
        .width = values[0], .cells = (int32_t)values[1], .is_sloped = values[2] != 0};
    if (sb_open_orders_market(work, book, shape, &market)) {
        sb_set_orders_prices(&market, values + 3);
        sb_set_orders_shares(&market, shares > 0 ? values + 3 + prices : NULL);
        bound = sb_orders_market_bound(&market, NULL);
    }
    sb_close_orders_market(&market);
    return bound;
}
