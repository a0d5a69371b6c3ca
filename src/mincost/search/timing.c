/* With the lengths before it taken off each end, the ends must not fall, so this is isotonic
 * regression with convex costs. A heap holds the kinks of the least cost of the slots so far as a
 * function of their last end (Garey, Tarjan and Wilfong 1988). O(n log n). */
#include "mincost/search/timing.h"

typedef struct Kinks {
    SbKink *heap; /* the latest first */
    int32_t count;
} Kinks;

static void push(Kinks *kinks, SbKink kink) {
    int32_t place = kinks->count++;
    for (; place > 0 && kinks->heap[(place - 1) / 2].at < kink.at; place = (place - 1) / 2) {
        kinks->heap[place] = kinks->heap[(place - 1) / 2];
    }
    kinks->heap[place] = kink;
}

static double pop(Kinks *kinks) {
    SbKink *heap = kinks->heap;
    double slope = heap[0].slope;
    SbKink last = heap[--kinks->count];
    int32_t place = 0;
    for (int32_t child = 1; child < kinks->count; child = 2 * place + 1) {
        child += child + 1 < kinks->count && heap[child + 1].at > heap[child].at;
        if (heap[child].at <= last.at) {
            break;
        }
        heap[place] = heap[child];
        place = child;
    }
    heap[place] = last;
    return slope;
}

/* Adds the option's cost, and keeps the part that falls and lies at or before `latest`. */
static void add_cost(Kinks *kinks, const SbOption *option, double due, double latest) {
    double slope = option->early;
    for (double rise = option->late; rise > 0 && kinks->count > 0 && kinks->heap[0].at > due;) {
        double taken = sb_lesser(rise, kinks->heap[0].slope);
        rise -= taken;
        slope += taken;
        kinks->heap[0].slope -= taken;
        if (kinks->heap[0].slope <= 0) {
            pop(kinks);
        }
    }
    if (slope > 0) {
        push(kinks, (SbKink){due, slope});
    }
    double beyond = 0;
    while (kinks->count > 0 && kinks->heap[0].at > latest) {
        beyond += pop(kinks);
    }
    if (beyond > 0) {
        push(kinks, (SbKink){latest, beyond});
    }
}

/* Leaves in each slot the end that it should have, if releases allow. */
static void choose_ends(const SbCostModel *model, SbSlot *slots, int32_t count, double to,
                        SbKink *heap) {
    Kinks kinks = {heap, 0};
    double lengths = 0;
    for (int32_t k = 0; k < count; k++) {
        const SbOption *option = &model->options[slots[k].option];
        lengths += option->length;
        add_cost(&kinks, option, option->due - lengths, option->deadline - lengths);
        slots[k].end = kinks.count > 0 ? heap[0].at + lengths : 0;
    }
    double noise = sb_time_noise(model);
    for (int32_t k = count - 1; k >= 0; k--) {
        const SbOption *option = &model->options[slots[k].option];
        double end = fabs(slots[k].end - option->due) <= noise ? option->due : slots[k].end;
        slots[k].end = sb_lesser(sb_lesser(end, to), option->deadline);
        to = sb_greater(slots[k].end, sb_first_end(option));
        to = sb_option_start(option, to);
    }
}

bool sb_time_slots(const SbCostModel *model, SbSlot *slots, int32_t count, double from, double to,
                   SbKink *kinks) {
    if (model->has_earliness) {
        choose_ends(model, slots, count, to, kinks);
    }
    for (int32_t k = 0; k < count; k++) {
        const SbOption *option = &model->options[slots[k].option];
        double chosen = model->has_earliness ? slots[k].end : 0;
        if (!sb_start_soonest(option, from, &slots[k])) {
            return false;
        }
        /* Within rounding of the soonest end, the chosen one is exact and the sum is not. */
        double latest_start = chosen * (1 - DBL_EPSILON);
        if (!option->is_fixed && chosen >= slots[k].end * (1 - DBL_EPSILON) &&
            latest_start >= slots[k].start) {
            slots[k].start =
                sb_greater(slots[k].start, sb_lesser(chosen - option->length, latest_start));
            slots[k].end = chosen;
        }
        from = slots[k].end;
    }
    return from <= to;
}

bool sb_time_schedule(SbWork *work, const SbCostModel *model, SbSlots *schedule) {
    SbKink *kinks = SB_NEW(work, SbKink, schedule->count);
    SbSlot *slots = schedule->slots;
    /* Slots of length zero go last, where they split no machine's run. */
    int32_t timed = 0;
    for (int32_t k = 0; k < schedule->count; k++) {
        SbSlot slot = slots[k];
        const SbOption *option = &model->options[slot.option];
        if (option->length > 0) {
            slots[k] = slots[timed];
            slots[timed++] = slot;
        } else {
            slots[k].start = slots[k].end = option->release;
        }
    }
    bool fits = kinks != NULL;
    for (int32_t first = 0, end = 0; fits && first < timed; first = end) {
        int32_t machine = model->options[slots[first].option].machine;
        while (end < timed && model->options[slots[end].option].machine == machine) {
            end++;
        }
        fits = sb_time_slots(model, slots + first, end - first, 0, INFINITY, kinks);
    }
    sb_release(work, kinks);
    sb_slots_add_up(model, schedule);
    return fits;
}
