/* The grids of the search for prices. The first is coarse and sloped, and each next one is twice as
 * fine. Once the cells are about as short as the jobs, the prices turn flat. */
#ifndef SB_ORDERS_BOUNDS_PRICE_GRIDS_H
#define SB_ORDERS_BOUNDS_PRICE_GRIDS_H

#include "orders/bounds/bounds.h"

/* About what it costs to let every order choose once. */
double sb_price_step_units(const SbOrdersModel *model, double cells, bool is_sloped);

/* Starts at the weight that waits on each machine in the best schedule. False if the run has failed
 * or a step on the coarsest grid costs more than `units`. */
bool sb_open_price_search(SbOrdersRun *run, SbPriceSearch *search, double units);

/* Gives a shared job's cost mostly to the order that needs it first in the best schedule. */
void sb_share_costs_by_schedule(SbOrdersRun *run, SbPriceSearch *search);

/* The grid that follows this one, with no cells if there is none. */
SbPriceGrid sb_next_price_grid(const SbOrdersModel *model, const SbPriceSearch *search);

/* Carries the prices over, but for the cells that a better schedule has put beyond the horizon. */
void sb_refine_price_grid(SbOrdersRun *run, SbPriceSearch *search, SbPriceGrid shape);

/* Adds a share of the machine time that the job's single piece takes, if it has these costs and
 * ends by the cell. */
void sb_use_cheapest_place(const SbJobCosts *costs, int32_t job, int32_t cell, double share,
                           double *usage);

/* Lets one order in each group of `stride` choose, always the same, and returns their total. */
long double sb_find_demand(SbPriceSearch *search, int32_t stride);

#endif
