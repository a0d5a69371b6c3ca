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

/* Sorted jobs of one kind on one machine. Of those that are released, the first goes next. */
typedef struct Queue {
    SbHeap unreleased; /* places in the order, by release date */
    SbHeap released;
} Queue;

typedef struct Interleaving {
    const SbCostModel *model;
    SbJobHint *hints;
    SbKeyed *order;
    int32_t count;
    Queue pinned;
    Queue others;
    double *latest; /* by place: a pinned job's latest start; NaN once it has run */
    SbSlots schedule;
} Interleaving;

static SbJobHint *hint_at(const Interleaving *all, int64_t place) {
    return &all->hints[all->order[place].index];
}

static const SbOption *option_at(const Interleaving *all, int64_t place) {
    return &all->model->options[hint_at(all, place)->option];
}

/* Takes the jobs from `first` on that have the key, and returns the place after them. */
static int32_t fill_queue(const Interleaving *all, Queue *queue, int32_t first, uint64_t key) {
    for (; first < all->count && all->order[first].key == key; first++) {
        double release = option_at(all, first)->release;
        sb_heap_push(release > 0 ? &queue->unreleased : &queue->released,
                     (SbHeapItem){release > 0 ? release : first, first});
    }
    return first;
}

static double next_release(const Queue *queue) {
    return queue->unreleased.count > 0 ? queue->unreleased.items[0].key : INFINITY;
}

/* Returns whether a job waits. */
static bool release_until(Queue *queue, double now) {
    while (queue->unreleased.count > 0 && next_release(queue) <= now) {
        int64_t place = sb_heap_pop(&queue->unreleased).index;
        sb_heap_push(&queue->released, (SbHeapItem){(double)place, place});
    }
    return queue->released.count > 0;
}

/* Moore and Hodgson's rule on the queue: while a pinned job is late, the earlier one of least
 * reduced cost goes to its late place. A small overload would otherwise delay thousands of jobs. */
static void shed_overload(Interleaving *all) {
    Queue *queue = &all->pinned;
    SbHeap movable = {all->others.released.items, 0};
    double free = 0;
    while (queue->released.count + queue->unreleased.count > 0) {
        if (!release_until(queue, free)) {
            free = next_release(queue);
            movable.count = 0;
            continue;
        }
        int64_t place = sb_heap_pop(&queue->released).index;
        const SbJobHint *hint = hint_at(all, place);
        double length = option_at(all, place)->length;
        double pin = pin_of(all->model, hint);
        free += length / all->model->class_size;
        if (isfinite(hint->reduced_cost) && isfinite(pin)) {
            sb_heap_push(&movable, (SbHeapItem){hint->reduced_cost, place});
        }
        while (free > pin + length / 2 && movable.count > 0) {
            place = sb_heap_pop(&movable).index;
            SbJobHint *moved = hint_at(all, place);
            if (moved->late_end > free) {
                moved->end = moved->late_end;
                free -= option_at(all, place)->length / all->model->class_size;
            }
        }
    }
}

/* Whether the first of the others may run before the pinned job at `urgent`. */
static bool fits_before(const Interleaving *all, int32_t urgent, double free) {
    double end = free + option_at(all, all->others.released.items[0].index)->length;
    return end <= (all->pinned.released.count > 0
                       ? all->latest[urgent]
                       : pin_of(all->model, hint_at(all, urgent)) - option_at(all, urgent)->length);
}

/* Returns the place at which the next machine's jobs begin. */
static int32_t fill_machine(Interleaving *all, int32_t urgent) {
    uint64_t key = all->order[urgent].key / 2 * 2;
    int32_t others = fill_queue(all, &all->pinned, urgent, key);
    int32_t end = fill_queue(all, &all->others, others, key + 1);
    double next = INFINITY;
    for (int32_t k = others - 1; k >= urgent; k--) {
        next = sb_min(next, pin_of(all->model, hint_at(all, k))) - option_at(all, k)->length;
        all->latest[k] = next;
    }
    double free = 0;
    for (int32_t left = end - urgent; left > 0;) {
        bool has_pinned = release_until(&all->pinned, free);
        bool takes_other = release_until(&all->others, free) &&
                           (urgent == others || fits_before(all, urgent, free));
        if (!has_pinned && !takes_other) {
            free = sb_min(next_release(&all->pinned), next_release(&all->others));
            continue;
        }
        int64_t place = sb_heap_pop(&(takes_other ? &all->others : &all->pinned)->released).index;
        const SbOption *option = option_at(all, place);
        SbSlot slot = {.option = hint_at(all, place)->option,
                       .member = hint_at(all, place)->member};
        if (sb_start_soonest(option, option->length > 0 ? free : 0, &slot)) {
            all->schedule.slots[all->schedule.count++] = slot;
            free = option->length > 0 ? slot.end : free;
        }
        left--;
        all->latest[place] = NAN;
        while (urgent < others && isnan(all->latest[urgent])) {
            urgent++;
        }
    }
    return end;
}

/* Returns the cost of what it offered. */
static double interleave(SbWork *work, SbCostIncumbent *incumbent, SbJobHint *hints,
                         const SbKeyed *jobs, int32_t count) {
    const SbCostModel *model = incumbent->model;
    SbKeyed *order = SB_NEW(work, SbKeyed, count);
    SbHeapItem *items = SB_NEW(work, SbHeapItem, 4 * (size_t)count);
    Interleaving all = {model,
                        hints,
                        order,
                        count,
                        .latest = SB_NEW(work, double, count),
                        .schedule = sb_slots_new(work, model)};
    if (!sb_failed(work)) {
        all.pinned = (Queue){{items, 0}, {items + count, 0}};
        all.others = (Queue){{items + 2 * (size_t)count, 0}, {items + 3 * (size_t)count, 0}};
        memcpy(order, jobs, (size_t)count * sizeof *order);
        for (int32_t k = 0; k < count; k++) {
            hints[order[k].index].member = 0;
        }
        sort_jobs(work, model, hints, order, count);
        for (int32_t first = 0; first < count;) {
            first = fill_queue(&all, &all.pinned, first, order[first].key);
            shed_overload(&all);
        }
        sort_jobs(work, model, hints, order, count);
        if (model->class_size > 1) {
            deal_jobs(work, model, hints, order, count);
            sort_jobs(work, model, hints, order, count);
        }
    }
    for (int32_t first = 0; !sb_failed(work) && first < count;) {
        first = fill_machine(&all, first);
    }
    if (!sb_failed(work)) {
        sb_slots_add_up(model, &all.schedule);
        sb_cut_and_offer(work, incumbent, &all.schedule);
    }
    SB_RELEASE(work, order, items, all.latest, all.schedule.slots);
    return all.schedule.cost;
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
