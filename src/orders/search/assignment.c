/* Annealing for R || sum w_j C_j. Under Smith's rule two jobs on one machine cost each other
 * min(w_j p_k, w_k p_j), so with running sums of time and weight a binary search prices any move.
 * A move sends a job to another machine, and may push a job from there on to a third or back. */
#include <string.h>

#include "orders/search/annealer.h"
#include "orders/search/search.h"

static const double HEAT = 0.8;
static const double AMPLE_UNITS_FOR_A_JOB = 1e5;

typedef struct Seat {
    double ratio; /* time for weight, rising along the machine */
    double time;
    double weight;
    double time_before;
    double weight_before;
    int32_t job;
} Seat;

/* The seat after the last holds the totals. */
typedef struct Machine {
    Seat *seats;
    int32_t count;
    int32_t capacity;
} Machine;

typedef struct Assignment {
    SbOrdersAnnealer annealer;
    const SbInstance *instance;
    const int32_t *fast;
    Machine *machines;
    double *weight;
    int64_t *pair;
    int32_t *place;
} Assignment;

static Machine *machine_of(const Assignment *state, int64_t pair) {
    return &state->machines[state->instance->pair_machine[pair]];
}

static void add_up(Assignment *state, Machine *machine, int32_t from) {
    Seat *seats = machine->seats;
    double time = from > 0 ? seats[from - 1].time_before + seats[from - 1].time : 0;
    double weight = from > 0 ? seats[from - 1].weight_before + seats[from - 1].weight : 0;
    for (int32_t k = from; k < machine->count; k++) {
        seats[k].time_before = time;
        seats[k].weight_before = weight;
        time += seats[k].time;
        weight += seats[k].weight;
        state->place[seats[k].job] = k;
    }
    seats[machine->count] = (Seat){.ratio = INFINITY, .time_before = time, .weight_before = weight};
    state->annealer.units += 20 + 3 * (machine->count - from);
}

static Seat seat_for(const Assignment *state, int32_t job, int64_t pair) {
    double time = state->instance->pair_time[pair];
    return (Seat){time / state->weight[job], time, state->weight[job], 0, 0, job};
}

static int32_t place_for(const Machine *machine, double ratio) {
    int32_t low = 0;
    for (int32_t span = machine->count + 1; span > 1; span -= span / 2) {
        low += machine->seats[low + span / 2 - 1].ratio < ratio ? span / 2 : 0;
    }
    return low;
}

/* What a job adds to the machine's cost just before the seat at `place`. */
static double cost_at(const Machine *machine, int32_t place, const Seat *seat) {
    const Seat *next = &machine->seats[place];
    double weight_after = machine->seats[machine->count].weight_before - next->weight_before;
    return seat->weight * (next->time_before + seat->time) + seat->time * weight_after;
}

static double saving_at(const Machine *machine, int32_t place) {
    const Seat *seat = &machine->seats[place];
    return cost_at(machine, place, seat) - seat->time * seat->weight;
}

static double mutual_cost(const Seat *one, const Seat *other) {
    double one_first = one->time * other->weight;
    double other_first = other->time * one->weight;
    return one_first < other_first ? one_first : other_first;
}

static bool make_room(SbWork *work, Machine *machine, int32_t count) {
    if (count >= machine->capacity) {
        int32_t capacity = count + count / 4 + 4;
        Seat *seats = sb_resize(work, machine->seats, (size_t)capacity, sizeof *seats);
        if (seats == NULL) {
            return false;
        }
        *machine = (Machine){seats, machine->count, capacity};
    }
    return true;
}

static void move_job(Assignment *state, int32_t job, int64_t pair) {
    Machine *from = machine_of(state, state->pair[job]);
    Machine *to = machine_of(state, pair);
    if (!make_room(state->annealer.progress->work, to, to->count + 1)) {
        return;
    }
    int32_t place = state->place[job];
    memmove(&from->seats[place], &from->seats[place + 1],
            (size_t)(--from->count - place) * sizeof(Seat));
    add_up(state, from, place);
    Seat seat = seat_for(state, job, pair);
    place = place_for(to, seat.ratio);
    memmove(&to->seats[place + 1], &to->seats[place], (size_t)(to->count++ - place) * sizeof(Seat));
    to->seats[place] = seat;
    add_up(state, to, place);
    state->pair[job] = pair;
}

/* Tries to follow the job's move, which alone would change the cost by `rise`, with a move of a
 * neighbour at its new place. */
static void try_push(Assignment *state, const Seat *seat, int64_t pair, int32_t place,
                     double rise) {
    SbOrdersAnnealer *annealer = &state->annealer;
    const Machine *from = machine_of(state, state->pair[seat->job]);
    const Machine *to = machine_of(state, pair);
    int32_t reach = 2 + to->count / 4;
    place += sb_draw(annealer, 2 * (int64_t)reach) - reach;
    if (place < 0 || place >= to->count) {
        return;
    }
    const Seat *pushed = &to->seats[place];
    int64_t onward = sb_draw(annealer, 2) == 0 ? sb_pair_on(state->instance, pushed->job,
                                                            (int32_t)(from - state->machines))
                                               : sb_draw_pair(annealer, state->fast, pushed->job);
    if (onward < 0 || machine_of(state, onward) == to) {
        return;
    }
    const Machine *third = machine_of(state, onward);
    Seat arrival = seat_for(state, pushed->job, onward);
    rise += cost_at(third, place_for(third, arrival.ratio), &arrival) - saving_at(to, place) -
            mutual_cost(seat, pushed) -
            (third == from ? mutual_cost(&arrival, &from->seats[state->place[seat->job]]) : 0);
    annealer->units += 40;
    if (rise < sb_tolerated_rise(annealer)) {
        move_job(state, arrival.job, onward);
        move_job(state, seat->job, pair);
        annealer->cost += rise;
    }
}

static void try_move(void *search) {
    Assignment *state = search;
    SbOrdersAnnealer *annealer = &state->annealer;
    int32_t job = sb_draw_job(annealer);
    int64_t pair = sb_draw_pair(annealer, state->fast, job);
    annealer->units += 12;
    if (pair == state->pair[job]) {
        return;
    }
    const Machine *to = machine_of(state, pair);
    Seat seat = seat_for(state, job, pair);
    int32_t place = place_for(to, seat.ratio);
    double rise = cost_at(to, place, &seat) -
                  saving_at(machine_of(state, state->pair[job]), state->place[job]);
    annealer->units += to->count < 1000 ? 40 : 200;
    if (rise < sb_tolerated_rise(annealer)) {
        move_job(state, job, pair);
        annealer->cost += rise;
    } else {
        try_push(state, &seat, pair, place, rise);
    }
}

static void save(const void *search, SbOrdersPlan *plan) {
    const Assignment *state = search;
    int32_t placed = 0;
    for (const Machine *machine = state->machines;
         machine < state->machines + state->instance->machine_count; machine++) {
        for (int32_t k = 0; k < machine->count; k++) {
            plan->sequence[placed++] = machine->seats[k].job;
        }
    }
    memcpy(plan->pair, state->pair, (size_t)state->instance->job_count * sizeof *plan->pair);
}

/* Puts the best plan in Smith's order, which can only improve it, and seats its jobs. */
static bool seat_jobs(Assignment *state, SbOrdersProgress *progress) {
    const SbOrderBook *book = progress->book;
    SbOrdersPlan *plan = &progress->trial;
    sb_split_order_weights(book, NULL, state->weight);
    sb_orders_plan_copy(book, &progress->best, plan);
    memcpy(state->pair, plan->pair, (size_t)state->instance->job_count * sizeof *plan->pair);
    for (int32_t job = 0; job < state->instance->job_count; job++) {
        plan->end[job] = sb_job_counts(book, job) ? seat_for(state, job, plan->pair[job]).ratio : 0;
    }
    sb_orders_plan_sort(progress->work, book, plan, plan->end);
    for (int32_t k = 0; k < book->counted_jobs && !sb_failed(progress->work); k++) {
        int32_t job = plan->sequence[k];
        Machine *machine = machine_of(state, plan->pair[job]);
        if (make_room(progress->work, machine, machine->count + 1)) {
            machine->seats[machine->count++] = seat_for(state, job, plan->pair[job]);
        }
    }
    for (int32_t k = 0; k < state->instance->machine_count && !sb_failed(progress->work); k++) {
        if (make_room(progress->work, &state->machines[k], state->machines[k].count)) {
            add_up(state, &state->machines[k], 0);
        }
    }
    sb_orders_plan_offer(progress->work, book, plan, &progress->best);
    return !sb_failed(progress->work);
}

void sb_anneal_orders_assignment(SbOrdersProgress *progress, SbEffort *effort) {
    SbWork *work = progress->work;
    const SbOrderBook *book = progress->book;
    int32_t jobs = book->instance->job_count;
    Assignment state = {.instance = book->instance,
                        .fast = sb_orders_fast_pairs(work),
                        .machines = SB_ZEROED(work, Machine, book->instance->machine_count),
                        .weight = SB_NEW(work, double, jobs),
                        .pair = SB_NEW(work, int64_t, jobs),
                        .place = SB_NEW(work, int32_t, jobs)};
    if (!sb_failed(work) && seat_jobs(&state, progress)) {
        state.annealer =
            sb_orders_annealer(progress, effort, HEAT, AMPLE_UNITS_FOR_A_JOB * book->counted_jobs);
        sb_run_orders_annealer(&state.annealer, &state, try_move, save);
    }
    for (int32_t k = 0; state.machines != NULL && k < book->instance->machine_count; k++) {
        sb_release(work, state.machines[k].seats);
    }
    SB_RELEASE_ALL(work, state.machines, state.weight, state.pair, state.place);
}
