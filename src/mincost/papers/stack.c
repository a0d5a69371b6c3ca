/* An entry's value can rise with its start in two ways only: a stacked entry ends, or earliness
 * shrinks. So a window jumps from one such event to the next. */
#include "mincost/papers/stack.h"

int32_t sb_last_stacked_by(const SbStack *stack, int32_t from, double time) {
    int32_t low = from;
    for (int32_t count = stack->top - from + 1; count > 1;) {
        int32_t half = count / 2;
        low += stack->items[low + half].end <= time ? half : 0;
        count -= half;
    }
    return low;
}

/* The first place after `from` above which the values sum to less than `room`. */
static int32_t first_with_room(const SbStack *stack, int32_t from, double room) {
    double total = stack->items[stack->top].total;
    int32_t low = from;
    for (int32_t count = stack->top - from; count > 1;) {
        int32_t half = count / 2;
        low += total - stack->items[low + half].total >= room ? half : 0;
        count -= half;
    }
    return low + 1;
}

static void start_at(SbCandidate *candidate, double start) {
    candidate->start = start;
    candidate->end = sb_option_end(candidate->option, start);
}

/* The later end at which shrinking earliness lifts the profit to the conflicts plus threshold. */
static double end_that_pays(const SbCandidate *candidate, const SbProbe *probe, bool in_ticks,
                            double conflicts, double cheapest) {
    const SbOption *option = candidate->option;
    double surplus = candidate->reward - conflicts - candidate->threshold;
    double end = sb_min(cheapest, option->due - surplus / (probe->cost_factor * option->early));
    if (in_ticks) {
        return sb_max(ceil(end), candidate->end + 1);
    }
    return end > candidate->end ? end : nextafter(candidate->end, INFINITY);
}

static void grow_less_early(const SbStack *stack, const SbProbe *probe, bool in_ticks,
                            double conflicts, double cheapest, SbCandidate *candidate) {
    double length = candidate->option->length;
    double end = end_that_pays(candidate, probe, in_ticks, conflicts, cheapest);
    if (candidate->over < stack->top && stack->items[candidate->over + 1].end + length < end) {
        double next_over = stack->items[candidate->over + 1].end;
        end = end_that_pays(candidate, probe, in_ticks, candidate->own_over, cheapest);
        if (end <= next_over + length) {
            start_at(candidate, next_over);
            return;
        }
    }
    candidate->end = end;
    candidate->start = sb_max(candidate->start, end - length);
}

static void pass_what_is_over(const SbStack *stack, SbCandidate *candidate) {
    const SbStacked *items = stack->items;
    if (candidate->over < stack->top && items[candidate->over + 1].end <= candidate->start) {
        candidate->over = sb_last_stacked_by(stack, candidate->over + 1, candidate->start);
    }
    while (candidate->own_running != 0 && candidate->own_running <= candidate->over) {
        candidate->own_over += items[candidate->own_running].value;
        candidate->own_running = items[candidate->own_running].next_own;
    }
}

bool sb_advance_candidate(const SbStack *stack, const SbProbe *probe, bool in_ticks,
                          SbCandidate *candidate) {
    const SbOption *option = candidate->option;
    /* Aiming at the threshold and accepting half of it keeps rounding from stalling the loop. */
    double accepted = candidate->threshold / 2;
    while (candidate->end <= option->deadline) {
        if (sb_is_blocked(&probe->exclusion, candidate->machine, candidate->start,
                          candidate->end)) {
            start_at(candidate, probe->exclusion.to);
            continue;
        }
        pass_what_is_over(stack, candidate);
        double running = stack->items[stack->top].total - stack->items[candidate->over].total;
        double free_reward = candidate->reward - candidate->own_over;
        candidate->value =
            free_reward - probe->cost_factor * sb_option_cost(option, candidate->end) - running;
        if (candidate->value > accepted) {
            return true;
        }
        double cheapest = sb_cheapest_end(option, candidate->end, option->deadline);
        double room =
            free_reward - probe->cost_factor * sb_option_cost(option, cheapest) - accepted;
        if (room > running && cheapest > candidate->end) {
            grow_less_early(stack, probe, in_ticks, candidate->own_over + running, cheapest,
                            candidate);
        } else if (room > 0 && candidate->over < stack->top) {
            candidate->over = first_with_room(stack, candidate->over, room);
            start_at(candidate, stack->items[candidate->over].end);
        } else {
            return false;
        }
    }
    return false;
}
