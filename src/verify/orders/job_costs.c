#include "verify/orders/job_costs.h"

#include "toolkit/vectorised.h"
#include "verify/orders/windows.h"

SB_VECTORISED static void lower_window_costs(SbWindows windows, int32_t last,
                                             double *restrict cost) {
    if (windows.first > last) {
        return;
    }
    cost[windows.first] = sb_min(sb_starting_at_release(&windows), cost[windows.first]);
    if (windows.rest == 1) {
        for (int32_t cell = windows.first; cell <= last; cell++) {
            cost[cell] =
                sb_min(windows.paid[cell + 1] - windows.paid[cell - windows.span], cost[cell]);
        }
    } else if (windows.span == 0) {
        for (int32_t cell = windows.first; cell <= last; cell++) {
            cost[cell] = sb_min(windows.rest * windows.price[cell], cost[cell]);
        }
    } else {
        for (int32_t cell = windows.first; cell <= last; cell++) {
            cost[cell] = sb_min(
                sb_min(sb_starting_on_grid(&windows, cell), sb_ending_on_grid(&windows, cell)),
                cost[cell]);
        }
    }
}

/* A job pays at least its whole time at the lowest price of any moment that it may use. On a sloped
 * grid, with release dates rounded down to it, that moment is on the grid or is the deadline. */
SB_VECTORISED static void lower_spot_costs(const double *restrict price, double cells,
                                           int32_t first, int32_t last, double *restrict cost) {
    for (int32_t cell = first; cell <= last; cell++) {
        cost[cell] = sb_min(cells * price[cell], cost[cell]);
    }
}

void sb_single_piece_costs(SbJobCosts *costs, int32_t job, int32_t last) {
    const SbInstance *instance = costs->instance;
    const SbPriceGrid *grid = costs->grid;
    double *cost = costs->cost;
    for (int32_t cell = 0; cell <= last; cell++) {
        cost[cell] = INFINITY;
    }
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        if (grid->is_sloped) {
            lower_spot_costs(grid->price + sb_price_row(grid, instance->pair_machine[pair]),
                             instance->pair_time[pair] / grid->width,
                             sb_cell_of(grid, instance->pair_release[pair]), last, cost);
            costs->steps += 10 + 0.25 * last;
        } else {
            SbWindows windows = sb_windows_of(instance, grid, pair);
            lower_window_costs(windows, last, cost);
            costs->steps += 20 + (windows.first > last ? 0 : 0.4 * (last - windows.first));
        }
    }
    double least = INFINITY;
    for (int32_t cell = 0; cell <= last; cell++) {
        cost[cell] = least = sb_min(cost[cell], least);
    }
    costs->steps += 20 + 2 * last;
}
