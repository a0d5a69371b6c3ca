#include "orders/bounds/price_grids.h"

#include "toolkit/sort.h"

enum {
    FIRST_CELLS = 32,
    FEWEST_CELLS = 8,
    MOST_SLOPED_CELLS = 512,
    MOST_FLUID_CELLS = 1024,
    MOST_PRICES = 1 << 22
};

static const double BLUR_REACH = 0.04; /* of a row */
static const double BLUR_GAIN = 10;
/* Fewer jobs on a machine call for jagged prices. */
static const double JOBS_FOR_COHESION = 30;

/* The grid ends a little after all but a negligible weight is done: a heavy tail would coarsen it.
 */
static double horizon_of(SbOrdersRun *run) {
    const SbOrdersModel *model = run->model;
    SbKeyed *by_end = SB_NEW(run->work, SbKeyed, model->order_count);
    for (int32_t order = 0; by_end != NULL && order < model->order_count; order++) {
        by_end[order] = (SbKeyed){sb_key_of(sb_order_end(model, order, run->best.end)), order};
    }
    double end = 1;
    double tail = 0;
    for (int32_t k = sb_sort(run->work, by_end, (size_t)model->order_count) ? model->order_count
                                                                            : 0;
         k > 0 && tail <= 1e-3 * run->best.cost; k--) {
        int32_t order = (int32_t)by_end[k - 1].index;
        end = sb_order_end(model, order, run->best.end);
        tail += model->weight[order] * end;
    }
    sb_release(run->work, by_end);
    return 1.1 * end;
}

double sb_price_step_units(const SbOrdersModel *model, double cells, bool is_sloped) {
    bool is_fluid = model->is_preemptive && !is_sloped;
    double per_cell = is_fluid ? 60 : 5;
    double per_pair = is_sloped ? 20 + cells / 3 : is_fluid ? 15 + 2 * cells : 50 + cells / 2;
    return (double)model->counted_pairs * per_pair +
           (double)model->member_count * per_cell * cells + 20 * cells * model->class_count;
}

/* Adds a blurred copy of the row to it. */
static void add_blur(double *row, size_t length, double gain, double *blur) {
    double reach = BLUR_REACH * (double)length;
    double keep = reach / (1 + reach);
    double sum = 0;
    for (size_t k = 0; k < length; k++) {
        blur[k] = sum = keep * sum + (1 - keep) * row[k];
    }
    sum = 0;
    for (size_t k = length; k-- > 0;) {
        sum = keep * sum + (1 - keep) * blur[k];
        row[k] += gain * sum;
    }
}

/* Demand flees from a ripple in the prices at once, and hardly feels a broad or common change. So
 * the direction's broad part and the machines' mean are amplified. */
static double precondition(const SbVolume *volume) {
    const SbPriceSearch *search = volume->context;
    size_t length = (size_t)search->subproblem.grid.cells;
    double *end = volume->trial + volume->count;
    double *scratch = volume->gradient;
    for (double *row = volume->trial; row < end; row += length) {
        add_blur(row, length, search->cohesion * BLUR_GAIN, scratch);
    }
    memset(scratch, 0, length * sizeof *scratch);
    double share = search->cohesion * (double)length / (double)volume->count;
    for (const double *row = volume->trial; row < end; row += length) {
        for (size_t k = 0; k < length; k++) {
            scratch[k] += share * row[k];
        }
    }
    for (double *row = volume->trial; row < end; row += length) {
        for (size_t k = 0; k < length; k++) {
            row[k] += scratch[k];
        }
    }
    return sb_volume_slope(volume);
}

static bool open_grid(SbOrdersRun *run, SbPriceSearch *search, SbPriceGrid shape) {
    SbWork *work = run->work;
    size_t classes = (size_t)run->model->class_count;
    search->volume = sb_volume_new(work, classes * (size_t)shape.cells, SB_ORDERS_VOLUME_RULES);
    search->volume.precondition = precondition;
    search->volume.context = search;
    search->cohesion =
        fmin(1, run->model->counted_jobs / (JOBS_FOR_COHESION * work->instance->machine_count));
    search->volume.step /= 1 + 4 * search->cohesion;
    search->usage = SB_NEW(work, double, classes *((size_t)shape.cells + 1));
    return sb_open_price_subproblem(work, run->model, shape, &search->subproblem);
}

static void close_grid(SbWork *work, const SbPriceSearch *search) {
    const SbPriceSubproblem *old = &search->subproblem;
    SB_RELEASE(work, old->grid.price, old->grid.paid, old->share, old->costs.cost, old->costs.slope,
               old->costs.speed_ups, old->costs.machines, old->order_cost, old->order_slope,
               search->usage);
}

/* Each job adds its weight to the price of the time in which it waits for its machine. */
static void set_first_prices(SbOrdersRun *run, SbPriceSearch *search) {
    const SbOrdersModel *model = run->model;
    const SbInstance *instance = model->instance;
    const SbOrdersPlan *plan = &run->best;
    const SbPriceGrid *grid = &search->subproblem.grid;
    double *weight = SB_NEW(run->work, double, instance->job_count);
    if (weight == NULL) {
        return;
    }
    sb_split_order_weights(model, NULL, weight);
    for (int32_t k = 0; k < model->counted_jobs; k++) {
        int32_t job = plan->sequence[k];
        int64_t pair = plan->on[job].pair;
        double *row = search->volume.trial + (int64_t)instance->pair_machine[pair] * grid->cells;
        for (int32_t cell = sb_cell_of(grid, instance->pair_release[pair] + grid->width / 2);
             cell < grid->cells && cell * grid->width < plan->end[job]; cell++) {
            row[cell] += weight[job] * grid->width / model->class_size;
        }
    }
    sb_release(run->work, weight);
}

void sb_share_costs_by_schedule(SbOrdersRun *run, SbPriceSearch *search) {
    const SbOrdersModel *model = run->model;
    double *due = run->trial.end;
    sb_orders_due_dates(model, run->best.end, due);
    for (int32_t order = 0; order < model->order_count; order++) {
        double end = sb_order_end(model, order, run->best.end);
        for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
            search->shares[k] = due[model->member_job[k]] == end ? 1 : 0.05;
        }
    }
    sb_set_orders_shares(&search->subproblem, search->shares);
}

static bool has_whole_ends(const SbOrdersModel *model) {
    return model->has_whole_times && !model->is_preemptive;
}

bool sb_open_price_search(SbOrdersRun *run, SbPriceSearch *search, double units) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    double cells = FIRST_CELLS;
    while (cells >= FEWEST_CELLS && (sb_price_step_units(model, cells, true) > units ||
                                     cells * model->class_count > MOST_PRICES)) {
        cells /= 2;
    }
    if (cells < FEWEST_CELLS) {
        return false;
    }
    double horizon = horizon_of(run);
    double width = sb_grid_width(horizon, cells);
    width = has_whole_ends(model) ? fmax(1, width) : width;
    SbPriceGrid shape = {
        .width = width, .cells = (int32_t)ceil(horizon / width), .is_sloped = true};
    search->job_time = sb_orders_mean_time(run);
    search->shares = SB_NEW(work, double, model->member_count);
    search->mean_end = SB_ZEROED(work, double, model->order_count);
    search->order_end = SB_NEW(work, double, model->order_count);
    search->job_cost = SB_NEW(work, double, model->member_count);
    if (open_grid(run, search, shape)) {
        set_first_prices(run, search);
        sb_share_costs_by_schedule(run, search);
    }
    search->is_open = !sb_failed(work);
    return search->is_open;
}

SbPriceGrid sb_next_price_grid(const SbOrdersModel *model, const SbPriceSearch *search) {
    const SbPriceGrid *grid = &search->subproblem.grid;
    bool can_halve = !(has_whole_ends(model) && grid->width <= 1);
    SbPriceGrid shape = {.width = can_halve ? grid->width / 2 : grid->width,
                         .cells = can_halve ? 2 * grid->cells : grid->cells};
    shape.is_sloped = grid->is_sloped && can_halve && shape.width > 2 * search->job_time;
    int32_t most = shape.is_sloped        ? MOST_SLOPED_CELLS
                   : model->is_preemptive ? MOST_FLUID_CELLS
                                          : SB_MAX_CELLS;
    if ((!can_halve && !grid->is_sloped) || shape.cells > most ||
        (double)shape.cells * model->class_count > MOST_PRICES) {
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

void sb_refine_price_grid(SbOrdersRun *run, SbPriceSearch *search, SbPriceGrid shape) {
    SbVolume coarse = search->volume;
    SbPriceGrid grid = search->subproblem.grid;
    if (search->stride == 1) {
        shape.cells = (int32_t)fmin(shape.cells, ceil(horizon_of(run) / shape.width));
    }
    close_grid(run->work, search);
    search->is_open = open_grid(run, search, shape);
    if (search->is_open) {
        sb_set_orders_shares(&search->subproblem, search->shares);
    }
    double scale = shape.width / grid.width;
    for (size_t k = 0; search->is_open && k < search->volume.count; k++) {
        const double *row = coarse.centre + k / (size_t)shape.cells * (size_t)grid.cells;
        double place = (double)(k % (size_t)shape.cells) + (shape.is_sloped ? 0 : 0.5);
        search->volume.trial[k] = scale * price_at(row, &grid, scale * place);
    }
    sb_volume_free(run->work, &coarse);
}

void sb_close_price_search(SbWork *work, SbPriceSearch *search) {
    close_grid(work, search);
    sb_volume_free(work, &search->volume);
    SB_RELEASE(work, search->shares, search->mean_end, search->order_end, search->job_cost);
}
