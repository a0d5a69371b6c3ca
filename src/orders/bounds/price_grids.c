#include "orders/bounds/price_grids.h"

#include "toolkit/sort.h"

enum {
    FIRST_CELLS = 32,
    FEWEST_CELLS = 8,
    MOST_SLOPED_CELLS = 512,
    MOST_FLUID_CELLS = 1024,
    MOST_PRICES = 1 << 22
};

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

double sb_price_step_units(const SbOrderBook *book, double cells, bool is_sloped) {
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

void sb_share_bills_by_schedule(SbOrdersProgress *progress, SbPriceSearch *search) {
    const SbOrderBook *book = progress->book;
    double *due = progress->trial.end;
    sb_orders_due_dates(book, progress->best.end, due);
    for (int32_t order = 0; order < book->order_count; order++) {
        double end = sb_order_end(book, order, progress->best.end);
        for (int64_t k = book->first_member[order]; k < book->first_member[order + 1]; k++) {
            search->shares[k] = due[book->member_job[k]] == end ? 1 : 0.05;
        }
    }
    sb_set_orders_shares(&search->market, search->shares);
}

static bool has_whole_ends(const SbOrderBook *book) {
    return book->has_whole_times && !book->is_preemptive;
}

bool sb_open_price_search(SbOrdersProgress *progress, SbPriceSearch *search, double units) {
    SbWork *work = progress->work;
    const SbOrderBook *book = progress->book;
    double cells = FIRST_CELLS;
    while (cells >= FEWEST_CELLS && (sb_price_step_units(book, cells, true) > units ||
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
        sb_share_bills_by_schedule(progress, search);
    }
    search->is_open = !sb_failed(work);
    return search->is_open;
}

SbPriceGrid sb_next_price_grid(const SbOrderBook *book, const SbPriceSearch *search) {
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

void sb_refine_price_grid(SbOrdersProgress *progress, SbPriceSearch *search, SbPriceGrid shape) {
    SbOrdersAscent coarse = search->ascent;
    SbPriceGrid grid = search->market.grid;
    if (search->stride == 1) {
        shape.cells = (int32_t)fmin(shape.cells, ceil(horizon_of(progress) / shape.width));
    }
    sb_close_orders_market(&search->market);
    sb_release(progress->work, search->demand.usage);
    search->is_open = open_grid(progress, search, shape);
    if (search->is_open) {
        sb_set_orders_shares(&search->market, search->shares);
    }
    double scale = shape.width / grid.width;
    for (size_t k = 0; search->is_open && k < search->ascent.size; k++) {
        const double *row = coarse.centre + k / (size_t)shape.cells * (size_t)grid.cells;
        double place = (double)(k % (size_t)shape.cells) + (shape.is_sloped ? 0 : 0.5);
        search->ascent.point[k] = scale * price_at(row, &grid, scale * place);
    }
    sb_orders_ascent_free(progress->work, &coarse);
}

void sb_close_price_search(SbWork *work, SbPriceSearch *search) {
    sb_close_orders_market(&search->market);
    sb_orders_ascent_free(work, &search->ascent);
    SB_RELEASE_ALL(work, search->shares, search->mean_end, search->demand.usage,
                   search->demand.order_end, search->demand.job_bill);
}
