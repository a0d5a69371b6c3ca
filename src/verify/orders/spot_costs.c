/* A job pays at least its whole time at the lowest price of any moment that it may use. On a sloped
 * grid, with release dates rounded down to it, that moment is on the grid or is the deadline. */
#include "toolkit/vectorised.h"
#include "verify/orders/job_costs.h"

SB_VECTORISED static void lower_costs(const double *restrict price, double cells, int32_t first,
                                      int32_t last, double *restrict cost) {
    for (int32_t cell = first; cell <= last; cell++) {
        double spot = cells * price[cell];
        cost[cell] = spot < cost[cell] ? spot : cost[cell];
    }
}

void sb_spot_costs(SbJobCosts *costs, int32_t job, int32_t last, double share, double *usage) {
    const SbInstance *instance = costs->instance;
    const SbPriceGrid *grid = costs->grid;
    double per_time = 1 / grid->width;
    for (int32_t cell = 0; cell <= last; cell++) {
        costs->cost[cell] = INFINITY;
    }
    int64_t first_pair = instance->first_pair[job];
    int64_t last_pair = instance->first_pair[job + 1];
    for (int64_t pair = first_pair; pair < last_pair; pair++) {
        lower_costs(grid->price + sb_price_row(grid, instance->pair_machine[pair]),
                    instance->pair_time[pair] * per_time,
                    sb_cell_of(grid, instance->pair_release[pair]), last, costs->cost);
    }
    int32_t cell = sb_keep_least_so_far(costs->cost, last);
    costs->steps += 20 + 2 * last + (double)(last_pair - first_pair) * (10 + 0.25 * last);
    for (int64_t pair = first_pair; usage != NULL && pair < last_pair; pair++) {
        int64_t at = sb_price_row(grid, instance->pair_machine[pair]) + cell;
        double cells = instance->pair_time[pair] * per_time;
        if (cells * grid->price[at] == costs->cost[cell] &&
            sb_cell_of(grid, instance->pair_release[pair]) <= cell) {
            usage[at] += share * cells;
            break;
        }
    }
}
