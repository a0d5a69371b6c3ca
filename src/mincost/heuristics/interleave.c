/* In the plain order of the hinted ends, times drift, and about half the jobs that should be on
 * time are late. So those are pinned as late as they can be, and the others fill the time between.
 */
#include "mincost/heuristics/interleave.h"

#include "mincost/heuristics/timing.h"

/* The time by which the job should end, or INFINITY if it only has a place in the order. */
static double pin_of(const SbCostModel *model, const SbJobHint *hint) {
    const SbOption *option = &model->options[hint->option];
    if (hint->end == option->due || (hint->end < option->due && option->early == 0)) {
        return sb_min(option->due, option->deadline);
    }
    return option->is_fixed || (hint->end == option->deadline && hint->end < model->horizon)
               ? option->deadline
               : INFINITY;
}

/* Deals the pinned jobs, and then the others, by time to the least loaded of identical machines. */
static void deal_jobs(SbWork *work, const SbCostModel *model, SbJobHint *hints,
                      const SbKeyed *order, int32_t count) {
    SbHeap loads = {SB_NEW(work, SbHeapItem, model->class_size), 0};
    for (int32_t member = 0; loads.items != NULL && member < model->class_size; member++) {
        sb_heap_push(&loads, (SbHeapItem){0, member});
    }
    for (int32_t k = 0; loads.items != NULL && k < count; k++) {
        SbJobHint *hint = &hints[order[k].index];
        SbHeapItem least = sb_heap_pop(&loads);
        hint->member = (int32_t)least.index;
        least.key += model->options[hint->option].length;
        sb_heap_push(&loads, least);
    }
    sb_release(work, loads.items);
}

/* By machine, the pinned jobs before the others, and each kind by time. */
static bool sort_jobs(SbWork *work, const SbCostModel *model, const SbJobHint *hints,
                      SbKeyed *order, int32_t count) {
    for (int32_t k = 0; k < count; k++) {
        const SbJobHint *hint = &hints[order[k].index];
        double pin = pin_of(model, hint);
        double middle = hint->end - model->options[hint->option].length / 2;
        order[k].key = sb_key_of(isfinite(pin) ? pin : middle);
    }
    sb_sort(work, order, (size_t)count);
    for (int32_t k = 0; k < count; k++) {
        const SbJobHint *hint = &hints[order[k].index];
        order[k].key = 2 * (uint64_t)(model->options[hint->option].machine + hint->member) +
                       (pin_of(model, hint) == INFINITY);
    }
    return sb_sort(work, order, (size_t)count);
}

/* Moore and Hodgson's rule on the sorted jobs: while a pinned job is late, the earlier one of least
 * reduced cost goes to its late place. A small overload would otherwise delay thousands of jobs. */
static void shed_overload(SbWork *work, const SbCostModel *model, SbJobHint *hints,
                          const SbKeyed *order, int32_t count) {
    SbHeap movable = {SB_NEW(work, SbHeapItem, count), 0};
    double free = 0;
    for (int32_t k = 0; movable.items != NULL && k < count; k++) {
        const SbJobHint *hint = &hints[order[k].index];
        const SbOption *option = &model->options[hint->option];
        double pin = pin_of(model, hint);
        if (k == 0 || order[k].key != order[k - 1].key || free <= option->release) {
            free = option->release;
            movable.count = 0;
        }
        free += option->length / model->class_size;
        if (isfinite(hint->reduced_cost) && isfinite(pin)) {
            sb_heap_push(&movable, (SbHeapItem){hint->reduced_cost, order[k].index});
        }
        while (free > pin + option->length / 2 && movable.count > 0) {
            SbJobHint *moved = &hints[sb_heap_pop(&movable).index];
            if (moved->late_end > free) {
                moved->end = moved->late_end;
                free -= model->options[moved->option].length / model->class_size;
            }
        }
    }
    sb_release(work, movable.items);
}

/* `pinned` holds each job's latest start, and `others` follows it. */
static void fill_machine(const SbCostModel *model, const SbSlot *pinned, const SbSlot *others,
                         const SbSlot *end, SbSlots *schedule) {
    const SbSlot *pinned_end = others;
    double free = 0;
    while (pinned < pinned_end || others < end) {
        bool takes_other = pinned == pinned_end;
        if (!takes_other && others < end) {
            const SbOption *other = &model->options[others->option];
            const SbOption *next = &model->options[pinned->option];
            double start = sb_max(free, other->release);
            takes_other = start + other->length <= pinned->start &&
                          start < sb_max(free, next->release) + next->length;
        }
        SbSlot slot = *(takes_other ? others++ : pinned++);
        const SbOption *option = &model->options[slot.option];
        if (sb_start_soonest(option, option->length > 0 ? free : 0, &slot)) {
            schedule->slots[schedule->count++] = slot;
            free = option->length > 0 ? slot.end : free;
        }
    }
}

/* Returns the cost of what it offered. */
static double interleave(SbWork *work, SbCostIncumbent *incumbent, SbJobHint *hints,
                         const SbKeyed *jobs, int32_t count) {
    const SbCostModel *model = incumbent->model;
    SbKeyed *order = SB_NEW(work, SbKeyed, count);
    SbSlot *waiting = SB_NEW(work, SbSlot, count);
    SbSlots schedule = sb_slots_new(work, model);
    if (!sb_failed(work)) {
        memcpy(order, jobs, (size_t)count * sizeof *order);
        for (int32_t k = 0; k < count; k++) {
            hints[order[k].index].member = 0;
        }
        sort_jobs(work, model, hints, order, count);
        shed_overload(work, model, hints, order, count);
        sort_jobs(work, model, hints, order, count);
        if (model->class_size > 1) {
            deal_jobs(work, model, hints, order, count);
            sort_jobs(work, model, hints, order, count);
        }
    }
    for (int32_t first = 0, end = 0; !sb_failed(work) && first < count; first = end) {
        int32_t others = first;
        for (; end < count && order[end].key / 2 == order[first].key / 2; end++) {
            const SbJobHint *hint = &hints[order[end].index];
            waiting[end] = (SbSlot){
                .end = pin_of(model, hint), .option = hint->option, .member = hint->member};
            others += order[end].key % 2 == 0;
        }
        double next = INFINITY;
        for (int32_t k = others - 1; k >= first; k--) {
            next = sb_min(next, waiting[k].end) - model->options[waiting[k].option].length;
            waiting[k].start = next;
        }
        fill_machine(model, waiting + first, waiting + others, waiting + end, &schedule);
    }
    if (!sb_failed(work)) {
        sb_slots_add_up(model, &schedule);
        sb_cut_and_offer(work, incumbent, &schedule);
    }
    SB_RELEASE(work, order, waiting, schedule.slots);
    return schedule.cost;
}

/* Prices that are a little high leave time unused that no later search wins back. So further tries
 * also pin the jobs that are nearly as cheap on time, and the overload decides among them. */
void sb_interleave(SbWork *work, SbCostIncumbent *incumbent, SbJobHint *hints, const SbKeyed *jobs,
                   int32_t count) {
    static const double MARGINS[] = {0.005, 0.03};
    const SbCostModel *model = incumbent->model;
    double cost = interleave(work, incumbent, hints, jobs, count);
    bool is_better = true;
    for (size_t at = 0; at < sizeof MARGINS / sizeof MARGINS[0] && is_better && !sb_failed(work) &&
                        !sb_time_is_up(work);
         at++) {
        for (int32_t k = 0; k < count; k++) {
            SbJobHint *hint = &hints[jobs[k].index];
            const SbOption *option = &model->options[hint->option];
            if (isfinite(hint->reduced_cost) &&
                -hint->reduced_cost * option->length <= MARGINS[at] * hint->value) {
                hint->end = sb_min(hint->end, option->due);
            }
        }
        double before = cost;
        cost = interleave(work, incumbent, hints, jobs, count);
        is_better = cost < before;
    }
}
