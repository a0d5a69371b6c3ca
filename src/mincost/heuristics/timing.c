/* With the lengths before it taken off each end, the ends must not fall, so this is isotonic
 * regression with convex costs. A heap holds the kinks of the least cost of the slots so far as a
 * function of their last end (Garey, Tarjan and Wilfong 1988). O(n log n). */
#include "mincost/heuristics/timing.h"

SB_DEFINE_HEAP(Kinks, kinks, SbKink)

/* Adds the option's cost, and keeps the part that falls and lies at or before `latest`. */
static void add_cost(Kinks *kinks, const SbOption *option, double due, double latest) {
    double slope = option->early;
    for (double rise = option->late; rise > 0 && kinks->count > 0 && -kinks->items[0].key > due;) {
        double taken = sb_min(rise, kinks->items[0].slope);
        rise -= taken;
        slope += taken;
        kinks->items[0].slope -= taken;
        if (kinks->items[0].slope <= 0) {
            kinks_pop(kinks);
        }
    }
    if (slope > 0) {
        kinks_push(kinks, (SbKink){-due, slope});
    }
    double beyond = 0;
    while (kinks->count > 0 && -kinks->items[0].key > latest) {
        beyond += kinks_pop(kinks).slope;
    }
    if (beyond > 0) {
        kinks_push(kinks, (SbKink){-latest, beyond});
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
        slots[k].end = kinks.count > 0 ? lengths - heap[0].key : 0;
    }
    double noise = sb_time_noise(model);
    for (int32_t k = count - 1; k >= 0; k--) {
        const SbOption *option = &model->options[slots[k].option];
        double end = fabs(slots[k].end - option->due) <= noise ? option->due : slots[k].end;
        slots[k].end = sb_min(sb_min(end, to), option->deadline);
        to = sb_max(slots[k].end, sb_first_end(option));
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
            slots[k].start = sb_max(slots[k].start, sb_min(chosen - option->length, latest_start));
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
        int32_t machine = sb_slot_machine(model, &slots[first]);
        while (end < timed && sb_slot_machine(model, &slots[end]) == machine) {
            end++;
        }
        fits = sb_time_slots(model, slots + first, end - first, 0, INFINITY, kinks);
    }
    sb_release(work, kinks);
    sb_slots_add_up(model, schedule);
    return fits;
}

void sb_time_what_fits(SbWork *work, const SbCostModel *model, SbSlots *schedule) {
    while (!sb_time_schedule(work, model, schedule) && !sb_failed(work)) {
        int32_t kept = 0;
        double free = 0;
        for (int32_t k = 0, machine = -1; k < schedule->count; k++) {
            SbSlot slot = schedule->slots[k];
            const SbOption *option = &model->options[slot.option];
            free = machine == sb_slot_machine(model, &slot) && option->length > 0 ? free : 0;
            machine = sb_slot_machine(model, &slot);
            if (sb_start_soonest(option, free, &slot)) {
                schedule->slots[kept++] = slot;
                free = slot.end;
            }
        }
        /* If all fit at their soonest, it was rounding that spoilt the later times. */
        bool is_final = kept == schedule->count;
        schedule->count = kept;
        if (is_final) {
            sb_slots_add_up(model, schedule);
            return;
        }
    }
}
