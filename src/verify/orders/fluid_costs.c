/* With preemption the cheapest way to run a job is a fractional knapsack. Within a cell the job
 * can idle or use one machine at a time, and the lower convex hull of work against price splits
 * these choices into speed-ups. A sweep over the cells keeps the cheapest speed-ups that add up to
 * the whole job. Release dates are rounded down to the grid. */
#include <float.h>
#include <math.h>

#include "verify/orders/job_costs.h"

/* Asking for a little less than the job keeps rounding error in the work on the safe side. */
static const double WHOLE_JOB = 1 - 1e-9;

/* speed_ups[dearest .. count - 1] are in use, by falling rate. */
typedef struct Sweep {
    SbJobCosts *costs;
    int32_t machine_count;
    double fastest_reach;
    int32_t dearest;
    int32_t count;
    double work;
    double cost;
    double error; /* of the cost, which may once have been far larger */
    double dual;  /* the dearest rate once the job is done, and INFINITY before */
} Sweep;

static void take(Sweep *sweep, SbSpeedUp step) {
    SbSpeedUp *taken = sweep->costs->speed_ups;
    step.work = step.reach < 1 ? step.reach : 1;
    int32_t place = sweep->count++;
    for (; place > sweep->dearest && taken[place - 1].rate < step.rate; place--) {
        taken[place] = taken[place - 1];
    }
    taken[place] = step;
    sweep->costs->steps += 15 + 2 * (sweep->count - place);
    sweep->work += step.work;
    sweep->cost += step.work * step.rate;
    sweep->error += 4 * DBL_EPSILON * sweep->cost;
    if (sweep->work < WHOLE_JOB) {
        return;
    }
    SbSpeedUp *dearest = &taken[sweep->dearest];
    for (; sweep->dearest + 1 < sweep->count && sweep->work - dearest->work >= WHOLE_JOB;
         dearest = &taken[++sweep->dearest]) {
        sweep->work -= dearest->work;
        sweep->cost -= dearest->work * dearest->rate;
    }
    double excess = sweep->work - WHOLE_JOB;
    dearest->work -= excess;
    sweep->cost -= excess * dearest->rate;
    sweep->work = WHOLE_JOB;
    sweep->dual = dearest->rate;
}

/* The cheapest speed-up from a machine, or from idling, that is cheaper than the dual value. */
static const SbJobMachine *next_machine(const Sweep *sweep, int32_t cell, const SbJobMachine *from,
                                        double *rate) {
    const double *price = sweep->costs->grid->price + cell;
    const SbJobMachine *machines = sweep->costs->machines;
    const SbJobMachine *next = NULL;
    double least = sweep->dual;
    for (const SbJobMachine *machine = machines; machine < machines + sweep->machine_count;
         machine++) {
        double own = price[machine->row] * machine->cells;
        if (own >= least || machine->first_cell > cell) {
            continue;
        }
        if (from != NULL) {
            own = machine->reach > from->reach
                      ? (price[machine->row] - price[from->row]) / (machine->reach - from->reach)
                      : INFINITY;
        }
        if (own < least) {
            least = own;
            next = machine;
        }
    }
    *rate = least;
    return next;
}

/* Returns what the cell gains at the new dual value, which is the slope by LP duality. */
static double sweep_cell(Sweep *sweep, int32_t cell) {
    SbSpeedUp steps[SB_SPEED_UPS_PER_CELL];
    int count = 0;
    const SbJobMachine *from = NULL;
    for (double reach = 0; reach < sweep->fastest_reach; count++) {
        double rate = 0;
        const SbJobMachine *machine = next_machine(sweep, cell, from, &rate);
        sweep->costs->steps += 3 + sweep->machine_count;
        if (machine == NULL) {
            break;
        }
        /* A long hull is cut short by offering all the rest at this step's rate. */
        double next_reach =
            count + 1 == SB_SPEED_UPS_PER_CELL ? sweep->fastest_reach : machine->reach;
        steps[count] = (SbSpeedUp){rate, 0, next_reach - reach,
                                   from == NULL ? -1 : from->row + cell, machine->row + cell};
        take(sweep, steps[count]);
        from = machine;
        reach = next_reach;
    }
    double gain = 0;
    for (int k = 0; k < count && isfinite(sweep->dual); k++) {
        gain += steps[k].rate < sweep->dual ? steps[k].reach * (sweep->dual - steps[k].rate) : 0;
    }
    return gain;
}

/* Returns the first cell in which the job can end without any machine time. */
static int32_t list_machines(Sweep *sweep, int32_t job) {
    const SbInstance *instance = sweep->costs->instance;
    const SbPriceGrid *grid = sweep->costs->grid;
    int32_t free_from = grid->cells;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        double cells = instance->pair_time[pair] / grid->width;
        double release = instance->pair_release[pair];
        if (cells > 0) {
            sweep->costs->machines[sweep->machine_count++] =
                (SbJobMachine){sb_price_row(grid, instance->pair_machine[pair]),
                               sb_cell_of(grid, release), cells, 1 / cells};
            sweep->fastest_reach = fmax(sweep->fastest_reach, 1 / cells);
        } else if (sb_cell_of_end(grid, release) < free_from) {
            free_from = sb_cell_of_end(grid, release);
        }
    }
    sweep->costs->steps += 20 + 8 * sweep->machine_count;
    return free_from;
}

void sb_fluid_costs(SbJobCosts *costs, int32_t job, int32_t last) {
    Sweep sweep = {.costs = costs, .dual = INFINITY};
    int32_t free_from = list_machines(&sweep, job);
    for (int32_t cell = 0; cell <= last; cell++) {
        costs->slope[cell] = cell < free_from ? sweep_cell(&sweep, cell) : 0;
        double cost = isfinite(sweep.dual) ? sweep.cost - sweep.error : INFINITY;
        costs->cost[cell] = cell < free_from ? cost : 0;
    }
    costs->dearest = sweep.dearest;
    costs->count = last < free_from ? sweep.count : 0;
}
