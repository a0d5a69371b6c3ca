/* Annealing for R || sum w_j C_j. Under WSPT two jobs on one machine cost each other
 * min(w_j p_k, w_k p_j), so with running sums of time and weight a binary search prices any move.
 * A move sends a job to another machine, and may push a job from there on to a third or back. */
#include <string.h>

#include "orders/heuristics/annealer.h"

static const double FIRST_TEMPERATURE = 0.8;
static const double AMPLE_UNITS_FOR_A_JOB = 1e5;

/* Among identical machines a job may go anywhere, so with more jobs each search waits for memory.
 */
enum { CACHED_JOBS = 20000 };

typedef struct Operation {
    double ratio; /* time for weight, rising along the machine */
    double time;
    double weight;
    double time_before;
    double weight_before;
    int32_t job;
} Operation;

/* The operation after the last holds the totals. */
typedef struct Machine {
    Operation *operations;
    int32_t count;
    int32_t capacity;
} Machine;

typedef struct Assignment {
    SbOrdersAnnealer annealer;
    const SbInstance *instance;
    Machine *machines;
    double *weight;
    SbPlacement *on;
    int32_t *place;
    bool misses_caches;
} Assignment;

static Machine *machine_of(const Assignment *state, SbPlacement on) {
    return &state->machines[on.machine];
}

static void add_up(Assignment *state, Machine *machine, int32_t from) {
    Operation *operations = machine->operations;
    double time = from > 0 ? operations[from - 1].time_before + operations[from - 1].time : 0;
    double weight = from > 0 ? operations[from - 1].weight_before + operations[from - 1].weight : 0;
    for (int32_t k = from; k < machine->count; k++) {
        operations[k].time_before = time;
        operations[k].weight_before = weight;
        time += operations[k].time;
        weight += operations[k].weight;
        state->place[operations[k].job] = k;
    }
    operations[machine->count] =
        (Operation){.ratio = INFINITY, .time_before = time, .weight_before = weight};
    state->annealer.units += 20 + 3 * (machine->count - from);
}

static Operation operation_for(const Assignment *state, int32_t job, SbPlacement on) {
    double time = state->instance->pair_time[on.pair];
    return (Operation){time / state->weight[job], time, state->weight[job], 0, 0, job};
}

static int32_t place_for(const Machine *machine, double ratio) {
    int32_t low = 0;
    for (int32_t span = machine->count + 1; span > 1; span -= span / 2) {
        low += machine->operations[low + span / 2 - 1].ratio < ratio ? span / 2 : 0;
    }
    return low;
}

/* What a job adds to the machine's cost just before the operation at `place`. */
static double cost_at(const Machine *machine, int32_t place, const Operation *operation) {
    const Operation *next = &machine->operations[place];
    double weight_after = machine->operations[machine->count].weight_before - next->weight_before;
    return operation->weight * (next->time_before + operation->time) +
           operation->time * weight_after;
}

static double saving_at(const Machine *machine, int32_t place) {
    const Operation *operation = &machine->operations[place];
    return cost_at(machine, place, operation) - operation->time * operation->weight;
}

static double mutual_cost(const Operation *one, const Operation *other) {
    return sb_min(one->time * other->weight, other->time * one->weight);
}

static bool make_room(SbWork *work, Machine *machine, int32_t count) {
    if (count >= machine->capacity) {
        int32_t capacity = count + count / 4 + 4;
        Operation *operations =
            sb_resize(work, machine->operations, (size_t)capacity, sizeof *operations);
        if (operations == NULL) {
            return false;
        }
        *machine = (Machine){operations, machine->count, capacity};
    }
    return true;
}

static void move_job(Assignment *state, int32_t job, SbPlacement on) {
    Machine *from = machine_of(state, state->on[job]);
    Machine *to = machine_of(state, on);
    if (!make_room(state->annealer.run->work, to, to->count + 1)) {
        return;
    }
    int32_t place = state->place[job];
    memmove(&from->operations[place], &from->operations[place + 1],
            (size_t)(--from->count - place) * sizeof(Operation));
    add_up(state, from, place);
    Operation operation = operation_for(state, job, on);
    place = place_for(to, operation.ratio);
    memmove(&to->operations[place + 1], &to->operations[place],
            (size_t)(to->count++ - place) * sizeof(Operation));
    to->operations[place] = operation;
    add_up(state, to, place);
    state->on[job] = on;
}

/* Tries to follow the job's move, which alone would change the cost by `rise`, with a move of a
 * neighbour at its new place. */
static void try_push(Assignment *state, const Operation *operation, SbPlacement on, int32_t place,
                     double rise) {
    SbOrdersAnnealer *annealer = &state->annealer;
    const Machine *from = machine_of(state, state->on[operation->job]);
    const Machine *to = machine_of(state, on);
    int32_t reach = 2 + to->count / 4;
    place += sb_draw(annealer, 2 * (int64_t)reach) - reach;
    if (place < 0 || place >= to->count) {
        return;
    }
    const Operation *pushed = &to->operations[place];
    SbPlacement onward =
        sb_draw(annealer, 2) == 0
            ? sb_placement_on(annealer->run->model, pushed->job, (int32_t)(from - state->machines))
            : sb_draw_placement(annealer, pushed->job);
    if (onward.pair < 0 || machine_of(state, onward) == to) {
        return;
    }
    const Machine *third = machine_of(state, onward);
    Operation arrival = operation_for(state, pushed->job, onward);
    rise += cost_at(third, place_for(third, arrival.ratio), &arrival) - saving_at(to, place) -
            mutual_cost(operation, pushed) -
            (third == from ? mutual_cost(&arrival, &from->operations[state->place[operation->job]])
                           : 0);
    annealer->units += 40;
    if (sb_accepts(annealer, rise)) {
        move_job(state, arrival.job, onward);
        move_job(state, operation->job, on);
        annealer->cost += rise;
    }
}

static void try_move(void *search) {
    Assignment *state = search;
    SbOrdersAnnealer *annealer = &state->annealer;
    int32_t job = sb_draw_job(annealer);
    SbPlacement on = sb_draw_placement(annealer, job);
    annealer->units += 12;
    if (on.machine == state->on[job].machine) {
        return;
    }
    const Machine *to = machine_of(state, on);
    Operation operation = operation_for(state, job, on);
    int32_t place = place_for(to, operation.ratio);
    double rise = cost_at(to, place, &operation) -
                  saving_at(machine_of(state, state->on[job]), state->place[job]);
    annealer->units += state->misses_caches ? 400 : to->count < 1000 ? 40 : 200;
    if (sb_accepts(annealer, rise)) {
        move_job(state, job, on);
        annealer->cost += rise;
    } else {
        try_push(state, &operation, on, place, rise);
    }
}

static void save(const void *search, SbOrdersPlan *plan) {
    const Assignment *state = search;
    int32_t placed = 0;
    for (const Machine *machine = state->machines;
         machine < state->machines + state->instance->machine_count; machine++) {
        for (int32_t k = 0; k < machine->count; k++) {
            plan->sequence[placed++] = machine->operations[k].job;
        }
    }
    memcpy(plan->on, state->on, (size_t)state->instance->job_count * sizeof *plan->on);
}

/* Puts the best plan in WSPT order, which can only improve it, and lists its jobs. */
static bool sequence_jobs(Assignment *state, SbOrdersRun *run) {
    const SbOrdersModel *model = run->model;
    SbOrdersPlan *plan = &run->trial;
    sb_split_order_weights(model, NULL, state->weight);
    sb_orders_plan_copy(model, &run->best, plan);
    memcpy(state->on, plan->on, (size_t)state->instance->job_count * sizeof *plan->on);
    for (int32_t job = 0; job < state->instance->job_count; job++) {
        plan->end[job] =
            sb_job_counts(model, job) ? operation_for(state, job, plan->on[job]).ratio : 0;
    }
    sb_orders_plan_sort(run->work, model, plan, plan->end);
    for (int32_t k = 0; k < model->counted_jobs && !sb_failed(run->work); k++) {
        int32_t job = plan->sequence[k];
        Machine *machine = machine_of(state, plan->on[job]);
        if (make_room(run->work, machine, machine->count + 1)) {
            machine->operations[machine->count++] = operation_for(state, job, plan->on[job]);
        }
    }
    for (int32_t k = 0; k < state->instance->machine_count && !sb_failed(run->work); k++) {
        if (make_room(run->work, &state->machines[k], state->machines[k].count)) {
            add_up(state, &state->machines[k], 0);
        }
    }
    sb_offer_trial(run);
    return !sb_failed(run->work);
}

void sb_anneal_orders_assignment(SbOrdersRun *run, SbEffort *effort) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    int32_t jobs = model->instance->job_count;
    Assignment state = {.instance = model->instance,
                        .machines = SB_ZEROED(work, Machine, model->instance->machine_count),
                        .weight = SB_NEW(work, double, jobs),
                        .on = SB_NEW(work, SbPlacement, jobs),
                        .place = SB_NEW(work, int32_t, jobs),
                        .misses_caches = model->class_size > 1 && jobs > CACHED_JOBS};
    if (!sb_failed(work) && sequence_jobs(&state, run)) {
        state.annealer = sb_orders_annealer(run, effort, FIRST_TEMPERATURE,
                                            AMPLE_UNITS_FOR_A_JOB * model->counted_jobs);
        sb_run_orders_annealer(&state.annealer, &state, try_move, save);
    }
    for (int32_t k = 0; state.machines != NULL && k < model->instance->machine_count; k++) {
        sb_release(work, state.machines[k].operations);
    }
    SB_RELEASE(work, state.machines, state.weight, state.on, state.place);
}
