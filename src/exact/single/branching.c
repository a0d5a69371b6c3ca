/* The states of the dynamic program, their successors, and the dominance rules.
 *
 * Without preemption, a state is a set of jobs and the time at which they end. With it, some
 * optimal schedule gives priority by completion time, so the set alone fixes the busy times, and
 * the next job takes the holes after its release date and the rest of its time at the end.
 *
 * Three exchange arguments limit the next job. It leaves no time idle that another could use. If
 * the job with the largest w/p of all that are left is released by its start, it is that job or has
 * a larger weight over remaining time. And no dominating job is released by its start: one at least
 * as heavy and of the same length or, with preemption, no longer. Of equal jobs the earlier goes
 * first.
 */
#include "exact/single/branching.h"

#include "toolkit/random.h"

/* What a set leaves for the other jobs. */
typedef struct Rest {
    int32_t options; /* the jobs that are left, by release date */
    double idle;     /* in the holes that they can use */
    double idle_price;
    double idle_saving; /* the most that a unit of the holes can save */
    double weight;
    double values;
} Rest;

static Rest rest_without_holes(SbSearcher *searcher, const uint64_t *set, const double *value) {
    Rest rest = {0};
    for (int32_t word = 0; word < searcher->layer->words; word++) {
        for (uint64_t left = ~set[word]; left != 0; left &= left - 1) {
            int32_t job = 64 * word + __builtin_ctzll(left);
            searcher->option[rest.options++] = (SbNextJob){job, 0, 0};
            rest.weight += searcher->job[job].weight;
            rest.values += value[job];
        }
    }
    searcher->units += 2.0 * rest.options;
    return rest;
}

/* Lays the set's jobs out by release date. Holes before the first job that is left are lost.
 * A job could trade hole time for time after its completion, and still cost its subproblem's value.
 * So a unit of a hole saves at most the job's weight plus the highest price to come. */
static void find_holes(SbSearcher *searcher, const uint64_t *set, double time, Rest *rest) {
    double now = 0;
    int32_t seen = 0;
    int32_t k = 0;
    double heaviest = 0;
    double highest = searcher->to_go.highest[sb_indexed_cell(&searcher->to_go, time)];
    for (; k < searcher->count && searcher->job[k].release <= time; k++) {
        const SbGroupJob *job = &searcher->job[k];
        if (job->release > now) {
            if (seen > 0) {
                rest->idle_saving = heaviest + highest;
                rest->idle += job->release - now;
                rest->idle_price +=
                    sb_price_after(&searcher->to_go, now) - searcher->price_after_release[k];
            }
            now = job->release;
        }
        if (sb_set_has(set, k)) {
            now += job->time;
        } else {
            heaviest = sb_max(heaviest, job->weight);
            searcher->option[seen++] = (SbNextJob){k, rest->idle, rest->idle_price};
        }
    }
    for (; seen < rest->options; seen++) {
        searcher->option[seen].idle_before = rest->idle;
        searcher->option[seen].price_before = rest->idle_price;
    }
    searcher->units += 4.0 * k;
}

/* Also sets the state's bound. */
static Rest look_ahead(SbSearcher *searcher, SbState *state, const uint64_t *set) {
    const SbCostToGo *to_go = &searcher->to_go;
    Rest rest = rest_without_holes(searcher, set, sb_job_values_from(to_go, state->time));
    if (rest.options == 0) {
        state->bound = state->cost;
        return rest;
    }
    if (searcher->part->group->is_preemptive) {
        find_holes(searcher, set, state->time, &rest);
    }
    state->time = sb_max(state->time, searcher->job[searcher->option->job].release);
    state->bound = state->cost + rest.values -
                   sb_min(rest.idle_price, rest.idle * rest.idle_saving) -
                   sb_price_after(to_go, state->time) - to_go->noise;
    searcher->units += 30;
    return rest;
}

void sb_bound_state(SbSearcher *searcher, SbState *state, const uint64_t *set) {
    look_ahead(searcher, state, set);
}

/* What the job needs beyond the holes. At most 0 if it would not complete after the set. */
static double time_left(const SbSearcher *searcher, const Rest *rest, const SbNextJob *option) {
    return searcher->job[option->job].time - (rest->idle - option->idle_before);
}

/* The next job starts before this time. Without preemption, no other job may fit in front of it.
 * With it, the machine must be kept busy until then by jobs that do not complete. */
static double too_late(const SbSearcher *searcher, const Rest *rest, double time) {
    bool is_preemptive = searcher->part->group->is_preemptive;
    double tolerance = 1 + searcher->tolerance;
    double limit = time;
    for (const SbNextJob *option = searcher->option; option < searcher->option + rest->options;
         option++) {
        double release = searcher->job[option->job].release;
        if (release > limit * tolerance) {
            break;
        }
        double end = sb_max(time, release) + time_left(searcher, rest, option);
        limit =
            is_preemptive || option == searcher->option ? sb_max(limit, end) : sb_min(limit, end);
    }
    return limit * tolerance;
}

static double values_of(SbSearcher *searcher, const Rest *rest, const double *value) {
    double values = 0;
    for (int32_t k = 0; k < rest->options; k++) {
        values += value[searcher->option[k].job];
    }
    searcher->units += 10 + rest->options;
    return values;
}

static int32_t largest_ratio_left(const SbSearcher *searcher, const uint64_t *set) {
    const SbKeyed *entry = searcher->by_ratio;
    while (sb_set_has(set, (int32_t)entry->index)) {
        entry++;
    }
    return (int32_t)entry->index;
}

void sb_find_dominating(SbSearcher *searcher) {
    bool is_preemptive = searcher->part->group->is_preemptive;
    for (int32_t k = 0; k < searcher->count; k++) {
        const SbGroupJob *job = &searcher->job[k];
        uint64_t *dominating = searcher->dominating + (size_t)k * searcher->layer->words;
        for (int32_t other = 0; other < searcher->count; other++) {
            const SbGroupJob *better = &searcher->job[other];
            bool fits = is_preemptive ? better->time <= job->time : better->time == job->time;
            if (fits && better->weight >= job->weight &&
                (other < k || better->time < job->time || better->weight > job->weight)) {
                dominating[other / 64] |= 1ULL << (other % 64);
            }
        }
    }
    searcher->units += 3.0 * searcher->count * searcher->count;
}

/* INFINITY if no dominating job is left. */
static double first_dominating_release(const SbSearcher *searcher, const uint64_t *set,
                                       int32_t job) {
    const uint64_t *dominating = searcher->dominating + (size_t)job * searcher->layer->words;
    for (int32_t word = 0; word < searcher->layer->words; word++) {
        if ((dominating[word] & ~set[word]) != 0) {
            return searcher->job[64 * word + __builtin_ctzll(dominating[word] & ~set[word])]
                .release;
        }
    }
    return INFINITY;
}

/* Whether an optimum can do without this job coming next, from `start` on. */
static bool is_dominated(const SbSearcher *searcher, const uint64_t *set, const Rest *rest,
                         const SbNextJob *option, const SbGroupJob *top, double start) {
    const SbGroupJob *job = &searcher->job[option->job];
    double left = time_left(searcher, rest, option);
    double blur = 2 * searcher->tolerance * start;
    if (left + blur <= 0 || job == top) {
        return left + blur <= 0;
    }
    bool uses_holes = option->idle_before < rest->idle;
    if (top->release <= start &&
        (!uses_holes || job->weight * top->time < top->weight * (left - blur))) {
        return true;
    }
    return first_dominating_release(searcher, set, option->job) <=
           (uses_holes ? job->release : start);
}

static void offer(SbSearcher *searcher, SbLayer *to, uint64_t *set, SbState child,
                  double weight_left) {
    child.hash ^= sb_random_bits(&(SbRandom){(uint64_t)child.job});
    set[child.job / 64] ^= 1ULL << (child.job % 64);
    sb_layer_offer(searcher->work, to, &child, set, weight_left);
    set[child.job / 64] ^= 1ULL << (child.job % 64);
    searcher->units += 60;
}

void sb_expand_state(SbSearcher *searcher, const SbLayer *from, int32_t index, SbLayer *to) {
    const SbCostToGo *to_go = &searcher->to_go;
    SbState state = from->state[index];
    uint64_t set[SB_SEARCH_MOST_WORDS];
    memcpy(set, sb_layer_set(from, index), from->words * sizeof *set);
    const double *value = sb_job_values_from(to_go, state.time);
    Rest rest = look_ahead(searcher, &state, set);
    double values = rest.values;
    double last_start = too_late(searcher, &rest, state.time);
    const SbGroupJob *top = &searcher->job[largest_ratio_left(searcher, set)];
    for (const SbNextJob *option = searcher->option; option < searcher->option + rest.options;
         option++) {
        const SbGroupJob *job = &searcher->job[option->job];
        double start = sb_max(state.time, job->release);
        if (start > state.time && start >= last_start) {
            break;
        }
        searcher->units += 5;
        if (is_dominated(searcher, set, &rest, option, top, start)) {
            continue;
        }
        double holes = sb_min(option->price_before, option->idle_before * rest.idle_saving);
        if (searcher->part->group->is_preemptive && start > state.time) {
            /* The time up to the release stays free for the others, but none completes in it. */
            value = sb_job_values_from(to_go, start);
            values = values_of(searcher, &rest, value);
            if (state.bound - rest.values + values >= searcher->layer_limit) {
                break;
            }
            holes += sb_price_after(to_go, state.time) - searcher->price_after_release[option->job];
        }
        double end = start + sb_max(time_left(searcher, &rest, option), 0);
        double cost = state.cost + job->weight * end;
        double bound = cost + (values - value[option->job]) - holes - sb_price_after(to_go, end) -
                       to_go->noise;
        searcher->units += 10;
        if (bound < searcher->layer_limit) {
            offer(searcher, to, set, (SbState){cost, end, bound, state.hash, index, option->job, 0},
                  rest.weight);
        }
    }
}
