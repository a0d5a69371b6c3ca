/* The optimum for any goal, from the exact cost of every set of jobs. */
#include "mincost/bounds/bounds.h"

#include "exact/mincost/subsets.h"

/* The cheapest of the heaviest sets within the budget. */
static int32_t heaviest_subset(const SbSubsets *subsets, double budget) {
    double heaviest = 0;
    for (int32_t set = 0; set < subsets->count; set++) {
        heaviest = subsets->cost[set] <= budget ? sb_max(heaviest, subsets->weight[set]) : heaviest;
    }
    return sb_cheapest_subset(subsets, (SbCoverage){.weight = heaviest * (1 - 1e-14)});
}

/* Returns whether the set's schedule meets the goal. */
static bool offer_subset(SbWork *work, SbCostIncumbent *incumbent, SbSubsets *subsets,
                         int32_t set) {
    int32_t order[16];
    int32_t members[16];
    return set >= 0 && sb_order_subset(work, subsets, set, order, members) &&
           sb_offer_order(work, incumbent, order, members, __builtin_popcount((unsigned)set));
}

bool sb_mincost_solve_exactly(SbWork *work, SbCostIncumbent *incumbent) {
    const SbCostModel *model = incumbent->model;
    SbGoal goal = incumbent->goal;
    SbSubsets subsets;
    bool is_solved = false;
    if (sb_cost_subsets(work, model, &subsets)) {
        if (isnan(goal.phi)) {
            /* Where sums round, a set that costs about the budget may or may not pass the checker.
             */
            double error = sb_is_exact_cost(work, goal.budget) ? 0 : work->units.rounding;
            for (int side = 1; side >= -1 && !is_solved; side -= 2) {
                int32_t set = heaviest_subset(&subsets, goal.budget * (1 + side * error));
                is_solved = offer_subset(work, incumbent, &subsets, set);
            }
        } else {
            SbCoverage demand = {sb_weight_for(model, goal.phi), goal.phi == 1};
            is_solved =
                offer_subset(work, incumbent, &subsets, sb_cheapest_subset(&subsets, demand));
        }
        double coverage = sb_incumbent_coverage(incumbent);
        double value = sb_subsets_bound(work, &subsets, sb_demand_to_prove(work, model, coverage));
        sb_incumbent_raise(&incumbent->bounds, value, SB_SUBSETS_PROOF, 0);
    }
    sb_subsets_free(work, &subsets);
    sb_recover(work);
    return is_solved || isinf(incumbent->bounds.bound);
}
