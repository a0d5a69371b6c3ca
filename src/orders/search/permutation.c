/* Annealing for the concurrent open shop. Some optimal schedule runs the orders in one sequence on
 * all machines. A move shifts an order or swaps two, and only the orders between them end at
 * another time; a table of the machines' loads before each place lets it start there. */
#include <string.h>

#include "orders/search/annealer.h"
#include "orders/search/search.h"
#include "toolkit/sort.h"

enum { LARGEST_TABLE = 1 << 23, FARTHEST = 16 };
static const double HEAT = 0.6;
static const double AMPLE_UNITS_FOR_A_JOB = 2e4;

typedef struct Need {
    int32_t machine;
    double time;
} Need;

typedef struct Permutation {
    SbOrdersAnnealer annealer;
    const SbOrderBook *book;
    size_t machines;
    int32_t farthest; /* the longest move */
    Need *needs;      /* by member */
    int32_t *orders;
    double *cost;  /* by place */
    double *loads; /* a row of machines before each place */
    double *scratch;
} Permutation;

bool sb_suits_permutation(const SbOrderBook *book) {
    return sb_has_fixed_machines(book) && !book->has_release_dates && !sb_has_shared_jobs(book) &&
           (double)book->order_count * book->instance->machine_count <= LARGEST_TABLE;
}

/* Adds the order to the loads, and returns its cost. */
static inline double run_order(const Permutation *state, int32_t order, double *restrict loads) {
    const int64_t *first = &state->book->first_member[order];
    double end = 0;
    for (const Need *need = state->needs + first[0]; need < state->needs + first[1]; need++) {
        double load = loads[need->machine] += need->time;
        end = load > end ? load : end;
    }
    return state->book->weight[order] * end;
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
    int32_t low = sb_draw(annealer, state->book->order_count);
    annealer->units += 30;
    if (low + span >= state->book->order_count) {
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
        needs += 8 + sb_order_size(state->book, moved[k]);
    }
    annealer->units += 0.8 * (double)needs + 0.2 * (double)state->machines;
    if (rise < sb_tolerated_rise(annealer)) {
        memcpy(state->orders + low, moved, ((size_t)span + 1) * sizeof *moved);
        tabulate(state, low, low + span);
        annealer->cost += rise;
    }
}

static void save(const void *search, SbOrdersPlan *plan) {
    const Permutation *state = search;
    const SbOrderBook *book = state->book;
    for (int64_t k = 0; k < book->member_count; k++) {
        plan->pair[book->member_job[k]] = book->instance->first_pair[book->member_job[k]];
    }
    int32_t *next = plan->sequence;
    for (int32_t place = 0; place < book->order_count; place++) {
        int32_t order = state->orders[place];
        size_t size = (size_t)sb_order_size(book, order);
        memcpy(next, book->member_job + book->first_member[order], size * sizeof *next);
        next += size;
    }
}

/* Takes the orders by their ends in the best plan, which can only improve it. */
static bool line_up(Permutation *state, SbOrdersProgress *progress) {
    const SbOrderBook *book = state->book;
    const SbInstance *instance = book->instance;
    SbKeyed *by_end = SB_NEW(progress->work, SbKeyed, book->order_count);
    if (sb_failed(progress->work)) {
        return false;
    }
    for (int64_t k = 0; k < book->member_count; k++) {
        int64_t pair = instance->first_pair[book->member_job[k]];
        state->needs[k] = (Need){instance->pair_machine[pair], instance->pair_time[pair]};
    }
    for (int32_t order = 0; order < book->order_count; order++) {
        by_end[order] = (SbKeyed){sb_key_of(sb_order_end(book, order, progress->best.end)), order};
    }
    sb_sort(progress->work, by_end, (size_t)book->order_count);
    for (int32_t place = 0; place < book->order_count; place++) {
        state->orders[place] = (int32_t)by_end[place].index;
    }
    sb_release(progress->work, by_end);
    tabulate(state, 0, book->order_count - 1);
    save(state, &progress->trial);
    sb_orders_plan_offer(progress->work, book, &progress->trial, &progress->best);
    return !sb_failed(progress->work);
}

void sb_anneal_orders_permutation(SbOrdersProgress *progress, SbEffort *effort) {
    SbWork *work = progress->work;
    const SbOrderBook *book = progress->book;
    size_t machines = (size_t)book->instance->machine_count;
    Permutation state = {.book = book,
                         .machines = machines,
                         .farthest = (int)fmin(FARTHEST, book->order_count),
                         .needs = SB_NEW(work, Need, book->member_count),
                         .orders = SB_NEW(work, int32_t, book->order_count),
                         .cost = SB_NEW(work, double, book->order_count),
                         .loads =
                             SB_ZEROED(work, double, machines *((size_t)book->order_count + 1)),
                         .scratch = SB_NEW(work, double, machines)};
    if (line_up(&state, progress)) {
        state.annealer = sb_orders_annealer(progress, effort, HEAT,
                                            AMPLE_UNITS_FOR_A_JOB * (double)book->member_count);
        sb_run_orders_annealer(&state.annealer, &state, try_move, save);
    }
    SB_RELEASE_ALL(work, state.needs, state.orders, state.cost, state.loads, state.scratch);
}
