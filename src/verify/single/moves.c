/* Without preemption, a state is a set of jobs and the time at which they end. With it, some
 * optimal schedule gives priority by completion time, so the set alone fixes the busy times, and
 * the next job takes the holes after its release date and the rest of its time at the end.
 *
 * Three exchange arguments limit the next job. It leaves no time idle that another could use. If
 * the job with the largest w/p of all that are left is released by its start, it is that job or has
 * a larger weight over remaining time. And no rival is released by its start: a job at least as
 * heavy and of the same length or, with preemption, no longer. Of equal jobs the earlier goes
 * first.
 */
#include "toolkit/random.h"
#include "verify/single/searcher.h"

/* What a set leaves for the other jobs. */
typedef struct Rest {
    int32_t options; /* the jobs that are left, by release date */
    double idle;     /* in the holes that they can use */
    double idle_price;
    double idle_worth; /* the most that a unit of the holes can save */
    double weight;
    double quotes;
} Rest;

static Rest rest_without_holes(SbSearcher *searcher, const uint64_t *set, const double *quote) {
    Rest rest = {0};
    for (int32_t word = 0; word < searcher->layer->words; word++) {
        for (uint64_t left = ~set[word]; left != 0; left &= left - 1) {
            int32_t job = 64 * word + __builtin_ctzll(left);
            searcher->option[rest.options++] = (SbOption){job, 0, 0};
            rest.weight += searcher->job[job].weight;
            rest.quotes += quote[job];
        }
    }
    searcher->units += 2.0 * rest.options;
    return rest;
}

/* Lays the set's jobs out by release date. Holes before the first job that is left are lost.
 * A job could trade hole time for time after its completion, and would still cost its quote. So a
 * unit of a hole saves at most the job's weight plus the dearest price to come. */
static void find_holes(SbSearcher *searcher, const uint64_t *set, double time, Rest *rest) {
    double now = 0;
    int32_t seen = 0;
    int32_t k = 0;
    double heaviest = 0;
    double dearest = searcher->outlook.dearest[sb_outlook_cell(&searcher->outlook, time)];
    for (; k < searcher->count && searcher->job[k].release <= time; k++) {
        const SbGroupJob *job = &searcher->job[k];
        if (job->release > now) {
            if (seen > 0) {
                rest->idle_worth = heaviest + dearest;
                rest->idle += job->release - now;
                rest->idle_price += sb_outlook_price_after(&searcher->outlook, now) -
                                    searcher->price_after_release[k];
            }
            now = job->release;
        }
        if (sb_set_has(set, k)) {
            now += job->time;
        } else {
            heaviest = sb_later(heaviest, job->weight);
            searcher->option[seen++] = (SbOption){k, rest->idle, rest->idle_price};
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
    const SbOutlook *outlook = &searcher->outlook;
    Rest rest = rest_without_holes(searcher, set, sb_outlook_quotes(outlook, state->time));
    if (rest.options == 0) {
        state->bound = state->cost;
        return rest;
    }
    if (searcher->search->group->is_preemptive) {
        find_holes(searcher, set, state->time, &rest);
    }
    state->time = sb_later(state->time, searcher->job[searcher->option->job].release);
    state->bound = state->cost + rest.quotes -
                   sb_earlier(rest.idle_price, rest.idle * rest.idle_worth) -
                   sb_outlook_price_after(outlook, state->time) - outlook->noise;
    searcher->units += 30;
    return rest;
}

void sb_bound_state(SbSearcher *searcher, SbState *state, const uint64_t *set) {
    look_ahead(searcher, state, set);
}

/* What the job needs beyond the holes. At most 0 if it would not complete after the set. */
static double time_left(const SbSearcher *searcher, const Rest *rest, const SbOption *option) {
    return searcher->job[option->job].time - (rest->idle - option->idle_before);
}

/* The next job starts before this time. Without preemption, no other job may fit in front of it.
 * With it, the machine must be kept busy until then by jobs that do not complete. */
static double too_late(const SbSearcher *searcher, const Rest *rest, double time) {
    bool is_preemptive = searcher->search->group->is_preemptive;
    double lenience = 1 + searcher->lenience;
    double limit = time;
    for (const SbOption *option = searcher->option; option < searcher->option + rest->options;
         option++) {
        double release = searcher->job[option->job].release;
        if (release > limit * lenience) {
            break;
        }
        double end = sb_later(time, release) + time_left(searcher, rest, option);
        limit = is_preemptive || option == searcher->option ? sb_later(limit, end)
                                                            : sb_earlier(limit, end);
    }
    return limit * lenience;
}

static double quotes_of(SbSearcher *searcher, const Rest *rest, const double *quote) {
    double quotes = 0;
    for (int32_t k = 0; k < rest->options; k++) {
        quotes += quote[searcher->option[k].job];
    }
    searcher->units += 10 + rest->options;
    return quotes;
}

static int32_t largest_ratio_left(const SbSearcher *searcher, const uint64_t *set) {
    const SbKeyed *entry = searcher->by_ratio;
    while (sb_set_has(set, (int32_t)entry->index)) {
        entry++;
    }
    return (int32_t)entry->index;
}

void sb_find_rivals(SbSearcher *searcher) {
    bool is_preemptive = searcher->search->group->is_preemptive;
    for (int32_t k = 0; k < searcher->count; k++) {
        const SbGroupJob *job = &searcher->job[k];
        uint64_t *rivals = searcher->rivals + (size_t)k * searcher->layer->words;
        for (int32_t other = 0; other < searcher->count; other++) {
            const SbGroupJob *rival = &searcher->job[other];
            bool fits = is_preemptive ? rival->time <= job->time : rival->time == job->time;
            if (fits && rival->weight >= job->weight &&
                (other < k || rival->time < job->time || rival->weight > job->weight)) {
                rivals[other / 64] |= 1ULL << (other % 64);
            }
        }
    }
    searcher->units += 3.0 * searcher->count * searcher->count;
}

/* INFINITY if no rival is left. */
static double first_rival_release(const SbSearcher *searcher, const uint64_t *set, int32_t job) {
    const uint64_t *rivals = searcher->rivals + (size_t)job * searcher->layer->words;
    for (int32_t word = 0; word < searcher->layer->words; word++) {
        if ((rivals[word] & ~set[word]) != 0) {
            return searcher->job[64 * word + __builtin_ctzll(rivals[word] & ~set[word])].release;
        }
    }
    return INFINITY;
}

/* Whether an optimum can do without this job coming next, from `start` on. */
static bool is_needless(const SbSearcher *searcher, const uint64_t *set, const Rest *rest,
                        const SbOption *option, const SbGroupJob *top, double start) {
    const SbGroupJob *job = &searcher->job[option->job];
    double left = time_left(searcher, rest, option);
    double blur = 2 * searcher->lenience * start;
    if (left + blur <= 0 || job == top) {
        return left + blur <= 0;
    }
    bool uses_holes = option->idle_before < rest->idle;
    if (top->release <= start &&
        (!uses_holes || job->weight * top->time < top->weight * (left - blur))) {
        return true;
    }
    return first_rival_release(searcher, set, option->job) <= (uses_holes ? job->release : start);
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
    const SbOutlook *outlook = &searcher->outlook;
    SbState state = from->state[index];
    uint64_t set[SB_SEARCH_MOST_WORDS];
    memcpy(set, sb_layer_set(from, index), from->words * sizeof *set);
    const double *quote = sb_outlook_quotes(outlook, state.time);
    Rest rest = look_ahead(searcher, &state, set);
    double quotes = rest.quotes;
    double last_start = too_late(searcher, &rest, state.time);
    const SbGroupJob *top = &searcher->job[largest_ratio_left(searcher, set)];
    for (const SbOption *option = searcher->option; option < searcher->option + rest.options;
         option++) {
        const SbGroupJob *job = &searcher->job[option->job];
        double start = sb_later(state.time, job->release);
        if (start > state.time && start >= last_start) {
            break;
        }
        searcher->units += 5;
        if (is_needless(searcher, set, &rest, option, top, start)) {
            continue;
        }
        double holes = sb_earlier(option->price_before, option->idle_before * rest.idle_worth);
        if (searcher->search->group->is_preemptive && start > state.time) {
            /* The time up to the release stays free for the others, but none completes in it. */
            quote = sb_outlook_quotes(outlook, start);
            quotes = quotes_of(searcher, &rest, quote);
            if (state.bound - rest.quotes + quotes >= searcher->layer_limit) {
                break;
            }
            holes += sb_outlook_price_after(outlook, state.time) -
                     searcher->price_after_release[option->job];
        }
        double end = start + sb_later(time_left(searcher, &rest, option), 0);
        double cost = state.cost + job->weight * end;
        double bound = cost + (quotes - quote[option->job]) - holes -
                       sb_outlook_price_after(outlook, end) - outlook->noise;
        searcher->units += 10;
        if (bound < searcher->layer_limit) {
            offer(searcher, to, set, (SbState){cost, end, bound, state.hash, index, option->job, 0},
                  rest.weight);
        }
    }
}
