/* A state is a list of jobs, each put on the first machine that is free. Lost time is what makes
 * later jobs miss their deadlines, so the states with the least idle time go on. */
#include "mincost/heuristics/beam.h"

#include <string.h>

#include "mincost/heuristics/dispatch.h"
#include "toolkit/sort.h"

/* Only the next so many jobs by latest start can be chosen, one bit each. */
enum { WINDOW = 64, CHILDREN = 6 };
enum { RELEASE, LATEST_START, FIRST_END, DEADLINE, EVENTS };

typedef struct State {
    uint64_t done;
    double idle;
    double free[]; /* rising, and then INFINITY */
} State;

typedef struct Step {
    int32_t parent;
    int32_t job; /* its place by latest start */
} Step;

typedef struct Event {
    double time;
    uint64_t bit;
} Event;

typedef struct Beam {
    const SbCostModel *model;
    const SbKeyed *order;
    int32_t first;                    /* of the window */
    Event events[EVENTS][WINDOW + 1]; /* rising, and then INFINITY */
    size_t state_size;
    double units;
} Beam;

static const SbOption *option_at(const Beam *beam, int32_t place) {
    return &beam->model->options[beam->order[place].index];
}

static State *state_at(const Beam *beam, void *states, int64_t index) {
    return (State *)((char *)states + beam->state_size * (size_t)index);
}

static void list_events(Beam *beam) {
    int32_t count = (int32_t)sb_min(WINDOW, beam->model->job_count - beam->first);
    for (int kind = 0; kind < EVENTS; kind++) {
        Event *events = beam->events[kind];
        for (int32_t k = 0; k < count; k++) {
            const SbOption *option = option_at(beam, beam->first + k);
            double times[] = {option->release, option->deadline - option->length,
                              option->release + option->length, option->deadline};
            int32_t at = k;
            for (; at > 0 && events[at - 1].time > times[kind]; at--) {
                events[at] = events[at - 1];
            }
            events[at] = (Event){times[kind], 1ULL << (unsigned)k};
        }
        events[count] = (Event){INFINITY, 0};
    }
    beam->units += 4000;
}

static void extend(const Beam *beam, const State *parent, int32_t job, State *child) {
    const SbOption *option = option_at(beam, job);
    double start = sb_max(parent->free[0], option->release);
    double end = start + option->length;
    child->done = parent->done | 1ULL << (unsigned)(job - beam->first);
    child->idle = parent->idle + (start - parent->free[0]);
    bool is_placed = false;
    for (int32_t k = 0; k <= beam->model->class_size; k++) {
        bool is_here = !is_placed && (parent->free[k + 1] >= end);
        child->free[k] = is_here ? end : parent->free[k + !is_placed];
        is_placed = is_placed || is_here;
    }
}

/* The k-th start needs the k-th time at which a machine falls free. Sums by how much the jobs'
 * `starts` come after those times, with the jobs' `ends`, or before them for a sign of -1. */
static double mismatch(Beam *beam, const State *state, int starts, int ends, double sign) {
    const Event *start = beam->events[starts];
    const Event *end = beam->events[ends];
    const double *free = state->free;
    double sum = 0;
    int32_t left = (int32_t)sb_min(2 * beam->model->class_size + 4, 0.5 * WINDOW);
    beam->units += 4 * left;
    for (; left > 0 && start->bit != 0; start++) {
        if ((state->done & start->bit) == 0) {
            while ((state->done & end->bit) != 0) {
                end++;
            }
            double time = *free <= end->time ? *free++ : sb_max(end++->time, state->free[0]);
            sum += sb_max(sign * (start->time - time), 0);
            left--;
        }
    }
    return sum;
}

/* By the idle time that it must come to. Equal states get equal keys, and others random ones. */
static uint64_t key_of(Beam *beam, const State *state) {
    uint64_t hash = state->done;
    for (int32_t k = 0; k < beam->model->class_size; k++) {
        hash = (hash ^ (hash >> 31U) ^ sb_key_of(state->free[k])) * 0x9E3779B97F4A7C15ULL;
    }
    double idle = state->idle + mismatch(beam, state, RELEASE, DEADLINE, 1);
    return (sb_key_of(idle) & ~0xFFFFFFFFULL) | hash >> 32U;
}

static size_t list_children(Beam *beam, const State *parent, int32_t index, State *child,
                            Step *steps, SbKeyed *keys, size_t count) {
    size_t most = count + CHILDREN;
    double latest = INFINITY; /* start of the most urgent job */
    for (const Event *at = beam->events[LATEST_START]; at->bit != 0 && count < most; at++) {
        int32_t job = beam->first + __builtin_ctzll(at->bit);
        if ((parent->done & at->bit) == 0) {
            latest = sb_min(latest, at->time);
            if (option_at(beam, job)->release <= latest) {
                extend(beam, parent, job, child);
                beam->units += 60 + 4 * beam->model->class_size;
                if (mismatch(beam, child, LATEST_START, FIRST_END, -1) == 0) {
                    steps[count] = (Step){index, job};
                    keys[count] = (SbKeyed){key_of(beam, child), (int64_t)count};
                    count++;
                }
            }
        }
    }
    beam->units += 100;
    return count;
}

/* Fills a row of `width` steps for each job. Returns whether a list holds all jobs. */
static bool search(SbWork *work, Beam *beam, int32_t width, Step *history) {
    size_t children = (size_t)width * CHILDREN;
    char *room = sb_allocate_zeroed(work, 2 * (size_t)width, beam->state_size);
    Step *steps = SB_NEW(work, Step, children);
    SbKeyed *keys = SB_NEW(work, SbKeyed, children);
    int32_t alive = !sb_failed(work);
    for (int32_t k = 0; alive > 0 && k < 2; k++) {
        state_at(beam, room, 0)->free[beam->model->class_size + k] = INFINITY;
    }
    for (int32_t row = 0; row < beam->model->job_count && alive > 0; row++, history += width) {
        State *parents = state_at(beam, room, (int64_t)(row % 2) * width);
        State *next = state_at(beam, room, (int64_t)(1 - row % 2) * width);
        list_events(beam);
        size_t count = 0;
        for (int32_t k = 0; k < alive; k++) {
            count = list_children(beam, state_at(beam, parents, k), k, next, steps, keys, count);
        }
        count = sb_sort(work, keys, count) && !sb_time_is_up(work) ? count : 0;
        uint64_t common = ~0ULL;
        alive = 0;
        for (size_t k = 0; k < count && alive < width; k++) {
            if (k == 0 || keys[k].key != keys[k - 1].key) {
                Step step = history[alive] = steps[keys[k].index];
                State *child = state_at(beam, next, alive++);
                extend(beam, state_at(beam, parents, step.parent), step.job, child);
                child->free[beam->model->class_size + 1] = INFINITY;
                common &= child->done;
            }
        }
        int shift = __builtin_ctzll(~common | 1ULL << 63U);
        for (int32_t k = 0; k < alive; k++) {
            state_at(beam, next, k)->done >>= (unsigned)shift;
        }
        beam->first += shift;
    }
    SB_RELEASE(work, room, steps, keys);
    return alive > 0;
}

double sb_search_beam(SbWork *work, SbCostIncumbent *incumbent, int32_t width) {
    const SbCostModel *model = incumbent->model;
    int32_t jobs = model->job_count;
    SbKeyed *order = SB_NEW(work, SbKeyed, jobs);
    Step *history = SB_NEW(work, Step, (size_t)jobs * (size_t)width);
    int32_t *list = SB_NEW(work, int32_t, jobs);
    for (int32_t job = 0; !sb_failed(work) && job < jobs; job++) {
        const SbOption *option = &model->options[job];
        order[job] = (SbKeyed){sb_key_of(option->deadline - option->length), job};
    }
    Beam beam = {model, order,
                 .state_size = sizeof(State) + (size_t)(model->class_size + 2) * sizeof(double)};
    if (sb_sort(work, order, (size_t)jobs) && search(work, &beam, width, history)) {
        for (int32_t row = jobs - 1, state = 0; row >= 0; row--) {
            Step step = history[(size_t)row * (size_t)width + (size_t)state];
            list[row] = (int32_t)order[step.job].index;
            state = step.parent;
        }
        sb_dispatch_list(work, incumbent, list);
    }
    SB_RELEASE(work, order, history, list);
    return beam.units;
}
