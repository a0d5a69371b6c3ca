/* Moves jobs in the list and between machines, and times the list again from the first change. A
 * job that moves takes along what must stay on its side, so every list is a schedule. */
#include <string.h>

#include "general/heuristics/annealing.h"

static const double UNITS_A_MOVE = 200;
static const double UNITS_A_STEP = 14;
/* Shares of the moves. Of the rest, half exchange two jobs. */
static const double EXCHANGED_MACHINES = 0.1;
static const double GREEDY_MACHINES = 0.1;
/* The machines' states are kept before every so many places. */
enum { STRIDE = 8, ACCEPTED_BETWEEN_SORTS = 8, AT_HAND = 4 };

typedef struct Annealer {
    SbListWindow *window;
    SbRandom *random;
    int32_t *list; /* on trial, like the next two */
    int32_t *machine_of;
    double *end;
    double *kept_end;
    SbWindowState *states;         /* on trial, and then those that are kept */
    SbTally *tallies;              /* before the same places */
    int32_t (*waits_for)[AT_HAND]; /* a job's predecessors, filled up with one that ends at 0 */
    bool *is_moving;
    int32_t *moving;
    double guide;
    double steps;
    int accepted;
} Annealer;

/* The places that a move has changed, and the end of those whose jobs take the machine on which
 * they end first. */
typedef struct Move {
    int32_t first;
    int32_t end;
    int32_t greedy_end;
} Move;

static int32_t first_to_end(Annealer *annealer, int32_t job, double ready) {
    const SbListWindow *window = annealer->window;
    int32_t best = annealer->machine_of[job];
    double least = INFINITY;
    for (int32_t machine = 0; machine < window->machine_count; machine++) {
        SbWindowState state = annealer->states[machine];
        double time = sb_window_option(window, job, machine).time;
        if (sb_max(state.free, ready) + time <= least && isfinite(time)) {
            double end = sb_window_step(window, false, job, machine, ready, &state);
            best = end < least || (end == least &&
                                   annealer->states[machine].free > annealer->states[best].free)
                       ? machine
                       : best;
            least = sb_min(end, least);
        }
    }
    annealer->steps += 0.6 * window->machine_count;
    return best;
}

static double cost_of_orders(const Annealer *annealer) {
    const SbListWindow *window = annealer->window;
    double cost = 0;
    for (int32_t order = 0; order < window->order_count; order++) {
        double end = window->order_end[order];
        SB_EACH(job, window->members, order) {
            end = sb_max(end, annealer->end[*job]);
        }
        cost += sb_order_cost(window->shop, window->order[order], end);
    }
    return cost;
}

/* A loop of varying length would cost a mispredicted branch for each job. */
static inline double predecessors_end(const Annealer *annealer, int32_t job) {
    const double *end = annealer->end;
    const int32_t *first = annealer->waits_for[job];
    double ready = sb_max(sb_max(end[first[0]], end[first[1]]), end[first[2]]);
    if (first[AT_HAND - 1] != annealer->window->job_count) {
        SB_EACH(before, annealer->window->predecessors, job) {
            ready = sb_max(ready, end[*before]);
        }
    }
    return ready;
}

/* Only with `keeps` does it find more than the guide. */
SB_SPECIALISED SbTally time_list(Annealer *annealer, bool is_plain, Move move, bool keeps) {
    const SbListWindow copy = *annealer->window; /* which no store can change */
    const SbListWindow *window = &copy;
    size_t machines = (size_t)window->machine_count;
    SbWindowState *states = annealer->states;
    int32_t first = move.first / STRIDE * STRIDE;
    memcpy(states, states + (size_t)(first / STRIDE + 1) * machines, machines * sizeof *states);
    SbTally tally = annealer->tallies[first / STRIDE];
    for (int32_t place = first; place < window->job_count; place++) {
        if (keeps && place % STRIDE == 0) {
            memcpy(states + (size_t)(place / STRIDE + 1) * machines, states,
                   machines * sizeof *states);
            annealer->tallies[place / STRIDE] = tally;
        }
        int32_t job = annealer->list[place];
        double ready = window->shop->has_precedence ? predecessors_end(annealer, job) : 0;
        if (place < move.greedy_end && place >= move.first) {
            annealer->machine_of[job] = first_to_end(annealer, job, ready);
        }
        int32_t machine = annealer->machine_of[job];
        double end = annealer->end[job] =
            sb_window_step(window, is_plain, job, machine, ready, &states[machine]);
        if (keeps) {
            tally = sb_tally_sum(window, tally, sb_job_tally(window, job, end));
        } else {
            tally.guide += sb_job_guide(window, is_plain, job, end);
        }
    }
    for (int32_t machine = 0; machine < window->machine_count; machine++) {
        tally =
            sb_tally_sum(window, tally, sb_machine_tally(window, machine, states[machine].free));
    }
    double orders = cost_of_orders(annealer);
    tally.guide += orders;
    tally.value += orders;
    annealer->steps += (window->job_count - first) * (window->shop->has_calendars ? 2 : 1) +
                       0.5 * (window->machine_count + window->order_count);
    return tally;
}

static SbTally time_and_keep(Annealer *annealer, int32_t first) {
    return time_list(annealer, false, (Move){.first = first}, true);
}

/* Moves are drawn by distance in the list, which should therefore follow time. A job passes only
 * those of other machines, and its predecessors start sooner, so the schedule stays. */
static void sort_by_start(Annealer *annealer) {
    const SbListWindow *window = annealer->window;
    double *start = annealer->kept_end;
    for (int32_t place = 0; place < window->movable; place++) {
        int32_t job = annealer->list[place];
        int32_t machine = annealer->machine_of[job];
        start[job] = annealer->end[job] - sb_window_option(window, job, machine).time;
        SB_EACH(before, window->predecessors, job) {
            start[job] = sb_max(start[job], start[*before]);
        }
        int32_t at = place;
        for (; at > 0 && start[annealer->list[at - 1]] > start[job] &&
               annealer->machine_of[annealer->list[at - 1]] != machine;
             at--) {
            annealer->list[at] = annealer->list[at - 1];
        }
        annealer->list[at] = job;
    }
    annealer->steps += window->movable;
}

static void keep(Annealer *annealer, int32_t first) {
    SbListWindow *window = annealer->window;
    size_t bytes = (size_t)window->job_count * sizeof(int32_t);
    if (++annealer->accepted % ACCEPTED_BETWEEN_SORTS == 0) {
        sort_by_start(annealer);
        first = 0;
    }
    SbTally tally = time_and_keep(annealer, first);
    double target = window->target;
    if (sb_window_improves(window, tally)) {
        memcpy(window->best_list, annealer->list, bytes);
        memcpy(window->best_machine_of, annealer->machine_of, bytes);
    }
    annealer->guide = window->target == target ? tally.guide : time_and_keep(annealer, 0).guide;
    memcpy(window->list, annealer->list, bytes);
    memcpy(window->machine_of, annealer->machine_of, bytes);
    memcpy(annealer->kept_end, annealer->end, 2 * bytes);
}

/* Moves the job at `from` just beyond `to`. Between them, the jobs of its order go along if asked,
 * and so do those that must stay on its side. */
static void shift(Annealer *annealer, int32_t from, int32_t to, bool takes_order) {
    const SbListWindow *window = annealer->window;
    int32_t *list = annealer->list;
    bool *is_moving = annealer->is_moving;
    int32_t order = takes_order ? window->first_order[list[from]] : -1;
    int32_t step = to > from ? 1 : -1;
    int32_t count = 0;
    int32_t free = from;
    memset(is_moving, 0, (size_t)(window->job_count + 1) * sizeof *is_moving);
    for (int32_t place = from; place != to + step; place += step) {
        int32_t job = list[place];
        is_moving[job] |= place == from || (order >= 0 && window->first_order[job] == order);
        const int32_t *before = annealer->waits_for[job];
        int32_t arcs = AT_HAND - 1;
        if (before[AT_HAND - 1] != window->job_count) {
            before = window->predecessors.item + window->predecessors.first[job];
            arcs = sb_list_size(&window->predecessors, job);
        }
        for (int32_t k = 0; k < arcs; k++) {
            is_moving[step > 0 ? job : before[k]] |= is_moving[step > 0 ? before[k] : job];
        }
        if (is_moving[job]) {
            annealer->moving[count++] = job;
        } else {
            list[free] = job;
            free += step;
        }
    }
    for (int32_t k = 0; k < count; k++) {
        list[free + k * step] = annealer->moving[k];
    }
    annealer->steps += 0.5 * (to - from) * step;
}

static int32_t place_of(const Annealer *annealer, int32_t job, int32_t first) {
    while (annealer->list[first] != job) {
        first++;
    }
    return first;
}

static bool may_use(const SbListWindow *window, int32_t job, int32_t machine) {
    return isfinite(sb_window_option(window, job, machine).time);
}

/* The jobs of two machines change sides over these places. */
static void exchange_machines(Annealer *annealer, Move move, int32_t machine, int32_t other) {
    for (int32_t place = move.first; place < move.end; place++) {
        int32_t job = annealer->list[place];
        int32_t *own = &annealer->machine_of[job];
        int32_t wanted = *own == machine ? other : *own == other ? machine : *own;
        *own = may_use(annealer->window, job, wanted) ? wanted : *own;
    }
}

static Move propose(Annealer *annealer, uint64_t batch) {
    const SbListWindow *window = annealer->window;
    SbRandom *random = annealer->random;
    uint64_t bits = (sb_random_bits(random) & ~0xFFFFULL) | (batch & 0xFFFFU);
    int32_t machines = window->machine_count;
    int32_t from = (int32_t)((bits >> 48U) * (uint64_t)window->movable >> 16U);
    int32_t distance = sb_random_distance(random, window->movable) +
                       (int32_t)((bits >> 20U & 15U) * (uint64_t)machines >> 4U);
    int32_t to = (int32_t)sb_max(
        sb_min((bits & 1U) != 0 ? from + distance : from - distance, window->movable - 1), 0);
    int32_t job = annealer->list[from];
    int32_t other = annealer->list[to];
    int32_t machine =
        sb_draw_machine(window, job, (uint32_t)(bits >> 24U) << 8U, (bits >> 1U & 3U) != 0);
    int32_t *machine_of = annealer->machine_of;
    Move move = {from < to ? from : to, (from < to ? to : from) + 1, 0};
    double kind = (double)(bits >> 4U & 0xFFU) / 256;
    bool is_fixed = !may_use(window, job, machine) || machines == 1;
    if (kind < EXCHANGED_MACHINES && !is_fixed &&
        window->machines[machine].machine_class ==
            window->machines[machine_of[job]].machine_class) {
        move.end = (bits & 8U) != 0 ? window->movable : move.end;
        exchange_machines(annealer, move, machine, machine_of[job]);
        return move;
    }
    bool is_greedy = kind > 1 - GREEDY_MACHINES && !is_fixed;
    bool takes_order = window->order_count > 0 && (is_greedy || (bits >> 12U & 3U) == 0);
    shift(annealer, from, to, takes_order);
    if (kind < 0.5 && may_use(window, job, machine_of[other]) &&
        may_use(window, other, machine_of[job])) {
        shift(annealer, place_of(annealer, other, move.first), from, takes_order);
        machine = machine_of[other];
        machine_of[other] = machine_of[job];
        machine_of[job] = machine;
    } else if (is_greedy) {
        move.greedy_end = (bits & 8U) != 0 ? window->job_count : move.end;
    } else if (!is_fixed && (bits >> 14U & 3U) != 0) {
        machine_of[job] = machine;
    }
    return move;
}

static void try_move(Annealer *annealer, uint64_t kind, SbCooling *cooling) {
    SbListWindow *window = annealer->window;
    Move move = propose(annealer, kind);
    SbTally tally = sb_is_plain(window->shop) ? time_list(annealer, true, move, false)
                                              : time_list(annealer, false, move, false);
    double rise = tally.guide - annealer->guide;
    if (rise <= sb_accepted_rise(annealer->random, cooling->temperature)) {
        keep(annealer, move.first);
        return;
    }
    size_t bytes = (size_t)window->job_count * sizeof(int32_t);
    memcpy(annealer->list + move.first, window->list + move.first,
           (size_t)(move.end - move.first) * sizeof(int32_t));
    memcpy(annealer->machine_of, window->machine_of, bytes);
    memcpy(annealer->end, annealer->kept_end, 2 * bytes);
}

void sb_anneal_list(SbListWindow *window, SbCooling *cooling) {
    SbWork *work = cooling->work;
    int32_t jobs = window->job_count;
    int32_t machines = window->machine_count;
    Annealer annealer = {window,
                         &cooling->random,
                         SB_NEW(work, int32_t, jobs),
                         SB_NEW(work, int32_t, jobs),
                         SB_ZEROED(work, double, jobs + 1),
                         SB_NEW(work, double, jobs),
                         SB_NEW(work, SbWindowState, (jobs / STRIDE + 2) * machines),
                         SB_NEW(work, SbTally, jobs / STRIDE + 1),
                         sb_allocate(work, (size_t)jobs, sizeof(int32_t[AT_HAND])),
                         SB_NEW(work, bool, jobs + 1),
                         .moving = SB_NEW(work, int32_t, jobs)};
    if (!sb_failed(work)) {
        memcpy(annealer.list, window->list, (size_t)jobs * sizeof(int32_t));
        memcpy(annealer.machine_of, window->machine_of, (size_t)jobs * sizeof(int32_t));
        for (int32_t machine = 0; machine < machines; machine++) {
            annealer.states[machines + machine] = window->machines[machine].first;
        }
        for (int32_t job = 0; job < jobs; job++) {
            for (int k = 0; k < AT_HAND; k++) {
                annealer.waits_for[job][k] =
                    k < sb_list_size(&window->predecessors, job)
                        ? window->predecessors.item[window->predecessors.first[job] + k]
                        : jobs;
            }
        }
        annealer.tallies[0] =
            (SbTally){.value = window->shop->form == SB_LARGEST_TARDINESS ? -INFINITY : 0};
        keep(&annealer, 0);
        do {
            annealer.steps = 0;
            uint64_t kind = sb_random_bits(annealer.random);
            for (int move = 0; move < SB_MOVES_A_BATCH; move++) {
                try_move(&annealer, kind, cooling);
            }
        } while (sb_cool(cooling, UNITS_A_MOVE * SB_MOVES_A_BATCH + UNITS_A_STEP * annealer.steps));
    }
    SB_RELEASE(work, annealer.list, annealer.machine_of, annealer.end, annealer.kept_end,
               annealer.states, annealer.tallies, annealer.waits_for, annealer.is_moving,
               annealer.moving);
}
