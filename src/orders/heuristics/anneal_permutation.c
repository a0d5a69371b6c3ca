/* Annealing for the concurrent open shop. Some optimal schedule runs the orders in one sequence on
 * all machines. A move shifts an order or swaps two, and only the orders between them end at
 * another time; a table of the machines' loads before each place lets it start there. */
#include <string.h>

#include "orders/heuristics/annealer.h"
#include "toolkit/sort.h"

enum { LARGEST_TABLE = 1 << 23, FARTHEST = 16 };
static const double FIRST_TEMPERATURE = 0.6;
static const double AMPLE_UNITS_FOR_A_JOB = 2e4;

typedef struct Need {
    int32_t machine;
    double time;
} Need;

typedef struct Permutation {
    SbOrdersAnnealer annealer;
    const SbOrdersModel *model;
    size_t machines;
    int32_t farthest; /* the longest move */
    Need *needs;      /* by member */
    int32_t *orders;
    double *cost;  /* by place */
    double *loads; /* a row of machines before each place */
    double *scratch;
} Permutation;

bool sb_suits_permutation(const SbOrdersModel *model) {
    return sb_has_fixed_machines(model) && !model->has_release_dates &&
           !sb_has_shared_jobs(model) &&
           (double)model->order_count * model->instance->machine_count <= LARGEST_TABLE;
}

/* Adds the order to the loads, and returns its cost. */
static inline double run_order(const Permutation *state, int32_t order, double *restrict loads) {
    const int64_t *first = &state->model->first_member[order];
    double end = 0;
    for (const Need *need = state->needs + first[0]; need < state->needs + first[1]; need++) {
        double load = loads[need->machine] += need->time;
        end = sb_max(load, end);
    }
    return state->model->weight[order] * end;
}

static void tabulate(Permutation *state, int32_t low, int32_t high) {
    for (int32_t place = low; place <= high; place++) {
        double *after = state->loads + ((size_t)place + 1) * state->machines;
        memcpy(after, after - state->machines, state->machines * sizeof *after);
        state->cost[place] = run_order(state, state->orders[place], after);
        state->annealer.units += 10 + (double)state->machines;
    }
}

static void try_move(void *search) {
    Permutation *state = search;
    SbOrdersAnnealer *annealer = &state->annealer;
    int32_t span = 1 + sb_draw(annealer, 1 + sb_draw(annealer, state->farthest));
    int32_t low = sb_draw(annealer, state->model->order_count);
    annealer->units += 30;
    if (low + span >= state->model->order_count) {
        return;
    }
    int32_t moved[FARTHEST + 1];
    const int32_t *old = state->orders + low;
    int32_t kind = sb_draw(annealer, 4);
    for (int32_t k = 1; k < span; k++) {
        moved[k] = old[k + (kind == 0) - (kind == 1)];
    }
    moved[0] = kind == 0 ? old[1] : old[span];
    moved[span] = kind == 1 ? old[span - 1] : old[0];
    memcpy(state->scratch, state->loads + (size_t)low * state->machines,
           state->machines * sizeof(double));
    double rise = 0;
    int64_t needs = 0;
    for (int32_t k = 0; k <= span; k++) {
        rise += run_order(state, moved[k], state->scratch) - state->cost[low + k];
        needs += 8 + sb_order_size(state->model, moved[k]);
    }
    annealer->units += 0.8 * (double)needs + 0.2 * (double)state->machines;
    if (sb_accepts(annealer, rise)) {
        memcpy(state->orders + low, moved, ((size_t)span + 1) * sizeof *moved);
        tabulate(state, low, low + span);
        annealer->cost += rise;
    }
}

static void save(const void *search, SbOrdersPlan *plan) {
    const Permutation *state = search;
    const SbOrdersModel *model = state->model;
    for (int64_t k = 0; k < model->member_count; k++) {
        plan->on[model->member_job[k]] = sb_placement(model, model->member_job[k], 0);
    }
    int32_t *next = plan->sequence;
    for (int32_t place = 0; place < model->order_count; place++) {
        int32_t order = state->orders[place];
        size_t size = (size_t)sb_order_size(model, order);
        memcpy(next, model->member_job + model->first_member[order], size * sizeof *next);
        next += size;
    }
}

/* Takes the orders by their ends in the best plan, which can only improve it. */
static bool order_by_ends(Permutation *state, SbOrdersRun *run) {
    const SbOrdersModel *model = state->model;
    const SbInstance *instance = model->instance;
    SbKeyed *by_end = SB_NEW(run->work, SbKeyed, model->order_count);
    if (sb_failed(run->work)) {
        return false;
    }
    for (int64_t k = 0; k < model->member_count; k++) {
        int64_t pair = instance->first_pair[model->member_job[k]];
        state->needs[k] = (Need){instance->pair_machine[pair], instance->pair_time[pair]};
    }
    for (int32_t order = 0; order < model->order_count; order++) {
        by_end[order] = (SbKeyed){sb_key_of(sb_order_end(model, order, run->best.end)), order};
    }
    sb_sort(run->work, by_end, (size_t)model->order_count);
    for (int32_t place = 0; place < model->order_count; place++) {
        state->orders[place] = (int32_t)by_end[place].index;
    }
    sb_release(run->work, by_end);
    tabulate(state, 0, model->order_count - 1);
    save(state, &run->trial);
    sb_offer_trial(run);
    return !sb_failed(run->work);
}

void sb_anneal_orders_permutation(SbOrdersRun *run, SbEffort *effort) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    size_t machines = (size_t)model->instance->machine_count;
    Permutation state = {.model = model,
                         .machines = machines,
                         .farthest = (int)fmin(FARTHEST, model->order_count),
                         .needs = SB_NEW(work, Need, model->member_count),
                         .orders = SB_NEW(work, int32_t, model->order_count),
                         .cost = SB_NEW(work, double, model->order_count),
                         .loads =
                             SB_ZEROED(work, double, machines *((size_t)model->order_count + 1)),
                         .scratch = SB_NEW(work, double, machines)};
    if (order_by_ends(&state, run)) {
        state.annealer = sb_orders_annealer(run, effort, FIRST_TEMPERATURE,
                                            AMPLE_UNITS_FOR_A_JOB * (double)model->member_count);
        sb_run_orders_annealer(&state.annealer, &state, try_move, save);
    }
    SB_RELEASE(work, state.needs, state.orders, state.cost, state.loads, state.scratch);
}
