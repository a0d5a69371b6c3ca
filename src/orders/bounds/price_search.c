/* Finds prices for the bound of verify/orders/prices.h. They start on a coarse sloped grid at the
 * weight that still waits on each machine in the best schedule, rise where the orders buy a cell
 * more than once, and move to a grid twice as fine whenever the effort can pay for that. Once the
 * cells are about as short as the jobs, the prices turn flat. */
#include <string.h>

#include "orders/bounds/bounds.h"
#include "orders/plan/construct.h"
#include "orders/plan/priced.h"
#include "support/sort.h"

enum {
    FIRST_CELLS = 32,
    FEWEST_CELLS = 8,
    MOST_SLOPED_CELLS = 512,
    MOST_FLUID_CELLS = 1024,
    MOST_PRICES = 1 << 22
};

/* The steps that the effort must buy to start at all, that each grid gets, and that the effort must
 * buy on the next grid. */
enum { FEWEST_STEPS = 4, STEPS_ON_A_GRID = 15, STEPS_TO_REFINE = 25 };
enum { STEPS_BETWEEN_PLANS = 7 };

static const double SHARE_RATE = 0.05;

/* The grid ends a little after all but a negligible weight is done: a heavy tail would coarsen it.
 */
static double horizon_of(SbOrdersProgress *progress) {
    const SbOrderBook *book = progress->book;
    SbKeyed *by_end = SB_NEW(progress->work, SbKeyed, book->order_count);
    for (int32_t order = 0; by_end != NULL && order < book->order_count; order++) {
        by_end[order] = (SbKeyed){sb_key_of(sb_order_end(book, order, progress->best.end)), order};
    }
    double end = 1;
    double tail = 0;
    for (int32_t k = sb_sort(progress->work, by_end, (size_t)book->order_count) ? book->order_count
                                                                                : 0;
         k > 0 && tail <= 1e-3 * progress->best.cost; k--) {
        int32_t order = (int32_t)by_end[k - 1].index;
        end = sb_order_end(book, order, progress->best.end);
        tail += book->weight[order] * end;
    }
    sb_release(progress->work, by_end);
    return 1.1 * end;
}

static double step_units(const SbOrderBook *book, double cells, bool is_sloped) {
    bool is_fluid = book->is_preemptive && !is_sloped;
    double per_cell = is_fluid ? 60 : 5;
    double per_pair = is_sloped ? 20 + cells / 3 : is_fluid ? 15 + 2 * cells : 50 + cells / 2;
    return (double)book->counted_pairs * per_pair + (double)book->member_count * per_cell * cells +
           20 * cells * book->instance->machine_count;
}

static bool open_grid(SbOrdersProgress *progress, SbPriceSearch *search, SbPriceGrid shape) {
    SbWork *work = progress->work;
    size_t machines = (size_t)work->instance->machine_count;
    search->ascent = sb_orders_ascent_new(work, machines * (size_t)shape.cells);
    search->ascent.row_length = (size_t)shape.cells;
    /* A few jobs on a machine call for jagged prices. */
    search->ascent.cohesion = fmin(1, progress->book->counted_jobs / (30.0 * (double)machines));
    search->ascent.pace /= 1 + 4 * search->ascent.cohesion;
    search->demand.usage = SB_NEW(work, double, machines *((size_t)shape.cells + 1));
    return sb_open_orders_market(work, progress->book, shape, &search->market);
}

/* Each job adds its weight to the price of the time in which it waits for its machine. */
static void set_first_prices(SbOrdersProgress *progress, SbPriceSearch *search) {
    const SbOrderBook *book = progress->book;
    const SbInstance *instance = book->instance;
    const SbOrdersPlan *plan = &progress->best;
    const SbPriceGrid *grid = &search->market.grid;
    double *weight = SB_NEW(progress->work, double, instance->job_count);
    if (weight == NULL) {
        return;
    }
    sb_split_order_weights(book, NULL, weight);
    for (int32_t k = 0; k < book->counted_jobs; k++) {
        int32_t job = plan->sequence[k];
        int64_t pair = plan->pair[job];
        double *row = search->ascent.point + (int64_t)instance->pair_machine[pair] * grid->cells;
        for (int32_t cell = sb_cell_of(grid, instance->pair_release[pair] + grid->width / 2);
             cell < grid->cells && cell * grid->width < plan->end[job]; cell++) {
            row[cell] += weight[job] * grid->width;
        }
    }
    sb_release(progress->work, weight);
}

/* A shared job's bill starts mostly with the order that needs it first. */
static void set_first_shares(SbOrdersProgress *progress, SbPriceSearch *search) {
    const SbOrderBook *book = progress->book;
    double *due = progress->trial.end;
    sb_orders_due_dates(book, progress->best.end, due);
    for (int32_t order = 0; order < book->order_count; order++) {
        double end = sb_order_end(book, order, progress->best.end);
        for (int64_t k = book->first_member[order]; k < book->first_member[order + 1]; k++) {
            search->shares[k] = due[book->member_job[k]] == end ? 1 : 0.05;
        }
    }
}

static bool has_whole_ends(const SbOrderBook *book) {
    return book->has_whole_times && !book->is_preemptive;
}

static bool open_search(SbOrdersProgress *progress, SbPriceSearch *search, double units) {
    SbWork *work = progress->work;
    const SbOrderBook *book = progress->book;
    double cells = FIRST_CELLS;
    while (cells >= FEWEST_CELLS && (step_units(book, cells, true) > units ||
                                     cells * work->instance->machine_count > MOST_PRICES)) {
        cells /= 2;
    }
    if (cells < FEWEST_CELLS) {
        return false;
    }
    double horizon = horizon_of(progress);
    double width = sb_grid_width(horizon, cells);
    width = has_whole_ends(book) ? fmax(1, width) : width;
    SbPriceGrid shape = {
        .width = width, .cells = (int32_t)ceil(horizon / width), .is_sloped = true};
    search->job_time = sb_orders_mean_time(progress);
    search->shares = SB_NEW(work, double, book->member_count);
    search->mean_end = SB_ZEROED(work, double, book->order_count);
    search->demand.order_end = SB_NEW(work, double, book->order_count);
    search->demand.job_bill = SB_NEW(work, double, book->member_count);
    if (open_grid(progress, search, shape)) {
        set_first_prices(progress, search);
        set_first_shares(progress, search);
    }
    search->is_open = !sb_failed(work);
    return search->is_open;
}

/* The grid that follows this one, with no cells if there is none. */
static SbPriceGrid next_shape(const SbOrderBook *book, const SbPriceSearch *search) {
    const SbPriceGrid *grid = &search->market.grid;
    bool can_halve = !(has_whole_ends(book) && grid->width <= 1);
    SbPriceGrid shape = {.width = can_halve ? grid->width / 2 : grid->width,
                         .cells = can_halve ? 2 * grid->cells : grid->cells};
    shape.is_sloped = grid->is_sloped && can_halve && shape.width > 2 * search->job_time;
    int32_t most = shape.is_sloped       ? MOST_SLOPED_CELLS
                   : book->is_preemptive ? MOST_FLUID_CELLS
                                         : SB_MAX_CELLS;
    if ((!can_halve && !grid->is_sloped) || shape.cells > most ||
        (double)shape.cells * book->instance->machine_count > MOST_PRICES) {
        shape.cells = 0;
    }
    return shape;
}

/* The price at a place, counted in cells, on the line through the grid's prices. */
static double price_at(const double *row, const SbPriceGrid *grid, double place) {
    place = fmax(0, grid->is_sloped ? place : place - 0.5);
    int32_t cell = (int32_t)place;
    double next = cell + 1 < grid->cells ? row[cell + 1] : 0;
    return row[cell] + (place - cell) * (next - row[cell]);
}

/* Carries the prices over, but for the cells that a better schedule has put beyond the horizon. */
static void refine(SbOrdersProgress *progress, SbPriceSearch *search, SbPriceGrid shape) {
    SbOrdersAscent coarse = search->ascent;
    SbPriceGrid grid = search->market.grid;
    shape.cells = (int32_t)fmin(shape.cells, ceil(horizon_of(progress) / shape.width));
    sb_close_orders_market(&search->market);
    sb_release(progress->work, search->demand.usage);
    search->is_open = open_grid(progress, search, shape);
    double scale = shape.width / grid.width;
    for (size_t k = 0; search->is_open && k < search->ascent.size; k++) {
        const double *row = coarse.centre + k / (size_t)shape.cells * (size_t)grid.cells;
        double place = (double)(k % (size_t)shape.cells) + (shape.is_sloped ? 0 : 0.5);
        search->ascent.point[k] = scale * price_at(row, &grid, scale * place);
    }
    sb_orders_ascent_free(progress->work, &coarse);
}

/* Moves each shared job's bill towards the order for which it is highest. */
static void move_shares(const SbOrderBook *book, SbPriceSearch *search) {
    const double *bill = search->demand.job_bill;
    for (int32_t job = 0; job < book->instance->job_count; job++) {
        double highest = 0;
        for (int64_t k = book->first_link[job]; k < book->first_link[job + 1]; k++) {
            highest = bill[book->link_member[k]] > highest ? bill[book->link_member[k]] : highest;
        }
        for (int64_t k = book->first_link[job]; highest > 0 && k < book->first_link[job + 1]; k++) {
            int64_t member = book->link_member[k];
            search->shares[member] =
                1e-6 + search->market.share[member] * (1 + SHARE_RATE * bill[member] / highest);
        }
    }
}

static void keep_bound(SbOrdersProgress *progress, const SbPriceSearch *search, double bound) {
    const SbOrderBook *book = progress->book;
    size_t prices = search->ascent.size;
    size_t shares = sb_has_shared_jobs(book) ? (size_t)book->member_count : 0;
    double *values = sb_orders_raise_bound(progress, bound, SB_ORDERS_PRICES, 3 + prices + shares);
    if (values != NULL) {
        values[0] = search->market.grid.width;
        values[1] = search->market.grid.cells;
        values[2] = search->market.grid.is_sloped;
        memcpy(values + 3, search->ascent.point, prices * sizeof *values);
        memcpy(values + 3 + prices, search->shares, shares * sizeof *values);
    }
}

static void take_step(SbOrdersProgress *progress, SbPriceSearch *search) {
    const SbOrderBook *book = progress->book;
    SbMarket *market = &search->market;
    SbOrdersAscent *ascent = &search->ascent;
    int32_t cells = market->grid.cells;
    market->costs.steps = 15.0 * (double)ascent->size;
    sb_set_orders_market(market, ascent->point, search->shares);
    double bound = sb_orders_market_bound(market, &search->demand);
    if (sb_failed(progress->work)) {
        return;
    }
    keep_bound(progress, search, bound);
    for (int32_t machine = 0; machine < book->instance->machine_count; machine++) {
        const double *usage = search->demand.usage + sb_price_row(&market->grid, machine);
        for (int32_t cell = 0; cell < cells; cell++) {
            ascent->gradient[(int64_t)machine * cells + cell] =
                usage[cell] - (cell == 0 && market->grid.is_sloped ? 0.5 : 1);
        }
    }
    sb_orders_ascend(ascent, bound, sb_orders_least_cost(progress));
    for (int32_t order = 0; order < book->order_count; order++) {
        search->mean_end[order] +=
            ascent->mix * (search->demand.order_end[order] - search->mean_end[order]);
    }
    if (sb_has_shared_jobs(book)) {
        move_shares(book, search);
    }
}

static void offer_priced_plan(SbOrdersProgress *progress, SbPriceSearch *search) {
    sb_set_orders_market(&search->market, search->ascent.centre, search->shares);
    sb_construct_priced_plan(progress->work, progress->book, &search->market.grid, search->mean_end,
                             &progress->trial, &progress->best);
    search->market.costs.steps += 2 * sb_orders_pass_units(progress->book);
}

/* Without release dates, a list schedule keeps the machines more level. */
static void offer_plans(SbOrdersProgress *progress, SbPriceSearch *search, SbEffort *effort) {
    offer_priced_plan(progress, search);
    if (!progress->book->has_release_dates) {
        SbListRule rule = {search->mean_end, &search->market.grid, 0.5};
        sb_construct_orders_plan(progress->work, progress->book, rule, &progress->trial,
                                 &progress->best);
    }
    sb_spend(progress->work, effort, 3 * sb_orders_pass_units(progress->book));
}

void sb_search_orders_prices(SbOrdersProgress *progress, SbPriceSearch *search, SbEffort *effort) {
    if (!search->is_open &&
        !open_search(progress, search, sb_orders_units_left(effort) / FEWEST_STEPS)) {
        return;
    }
    do {
        bool has_converged = sb_orders_ascent_has_converged(&search->ascent);
        SbPriceGrid shape = next_shape(progress->book, search);
        bool is_ripe =
            search->ascent.steps >= STEPS_ON_A_GRID &&
            sb_orders_units_left(effort) >=
                STEPS_TO_REFINE * step_units(progress->book, shape.cells, shape.is_sloped);
        if ((has_converged || is_ripe) && shape.cells > 0) {
            refine(progress, search, shape);
        } else if (has_converged) {
            search->is_done = true;
            break;
        }
        if (search->is_open) {
            take_step(progress, search);
        }
        if (!sb_failed(progress->work) && search->ascent.steps % STEPS_BETWEEN_PLANS == 0) {
            offer_priced_plan(progress, search);
        }
    } while (sb_spend(progress->work, effort, search->market.costs.steps) &&
             !sb_orders_are_settled(progress));
    if (!sb_orders_are_settled(progress)) {
        offer_plans(progress, search, effort);
    }
}

void sb_close_price_search(SbWork *work, SbPriceSearch *search) {
    sb_close_orders_market(&search->market);
    sb_orders_ascent_free(work, &search->ascent);
    SB_RELEASE_ALL(work, search->shares, search->mean_end, search->demand.usage,
                   search->demand.order_end, search->demand.job_bill);
}
