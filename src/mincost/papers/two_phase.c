/* The two-phase algorithm of Berman and DasGupta (STOC 2000).
 *
 * Evaluation takes the entries by rising end. An entry's value is its profit less the values of the
 * stacked entries that conflict with it, and it is stacked if that is positive. Selection pops the
 * stack and keeps each entry that still fits. The schedule's profit is at least the sum V of the
 * stacked values, and no schedule's is above 2 V plus the thresholds.
 *
 * A listed entry takes O(1) by prefix sums. A window takes O(log) for each stacked entry that it
 * stops at, so n windows and S stacked entries take at most O(n S log(n S)). */
#include "mincost/papers/two_phase.h"

#include "mincost/papers/entry_order.h"
#include "mincost/papers/stack.h"
#include "toolkit/heap.h"
#include "toolkit/sort.h"

enum { LOOK_AHEAD = 16, ENTRIES_BETWEEN_LOOKS = 65536 };
static const double UNITS_AN_ENTRY = 10;
static const double UNITS_A_CANDIDATE = 120;
static const double UNITS_BETWEEN_LOOKS = 1e6;
/* Values below this share of all rewards are lost in the prefix sums. */
static const double SMALLEST_VALUE = 2e-15;

/* A candidate's end in the high half and its index in the low, so that ties go to the first job. */
__extension__ typedef unsigned __int128 Key;
typedef struct Waiting {
    Key key;
} Waiting;
SB_DEFINE_HEAP(Queue, queue, Waiting)

struct SbProber {
    const SbCostModel *model;
    const SbEntryOrder *order;
    SbStack stack;
    double *total_at; /* by place: the stack's total after that entry */
    double *own_at;   /* by place: its job's total after that entry */
    double *job_total;
    bool *is_taken;
    SbCandidate *candidates;
    Queue queue;
    int32_t *axis_base; /* by axis: the stack's top before it */
    double units_left;
    double units_until_look;
};

SbProber *sb_prober_new(SbWork *work, const SbCostModel *model) {
    const SbEntryOrder *order = sb_entry_order(work);
    SbProber *prober = SB_NEW(work, SbProber, 1);
    if (sb_failed(work)) {
        return NULL;
    }
    *prober = (SbProber){.model = model,
                         .order = order,
                         .stack = {.items = SB_ZEROED(work, SbStacked, 64), .capacity = 64},
                         .total_at = SB_ZEROED(work, double, order->entry_count + 1),
                         .own_at = SB_ZEROED(work, double, order->entry_count + 1),
                         .job_total = SB_NEW(work, double, model->job_count),
                         .is_taken = SB_NEW(work, bool, model->job_count),
                         .candidates = SB_NEW(work, SbCandidate, order->most_windows),
                         .queue = {SB_NEW(work, Waiting, order->most_windows), 0},
                         .axis_base = SB_NEW(work, int32_t, model->machine_count + 1),
                         .units_left = INFINITY};
    return sb_failed(work) ? NULL : prober;
}

void sb_prober_free(SbWork *work, SbProber *prober) {
    if (prober != NULL) {
        SB_RELEASE(work, prober->stack.items, prober->total_at, prober->own_at, prober->job_total,
                   prober->is_taken, prober->candidates, prober->queue.items, prober->axis_base,
                   prober);
    }
}

void sb_prober_allow(SbProber *prober, double units) {
    prober->units_left = units;
}

static bool spend(SbWork *work, SbProber *prober, double units) {
    prober->units_left -= units;
    prober->units_until_look -= units;
    if (prober->units_left < 0) {
        return sb_fail(work, SB_OUT_OF_TIME, "the two-phase algorithm used up its effort");
    }
    if (prober->units_until_look < 0) {
        prober->units_until_look = UNITS_BETWEEN_LOOKS;
        sb_must_stop(work);
    }
    return !sb_failed(work);
}

static double total_of(const SbStack *stack) {
    return stack->items[stack->top].total;
}

static bool push(SbWork *work, SbProber *prober, int32_t job, SbStacked item) {
    SbStack *stack = &prober->stack;
    if (stack->top + 1 == stack->capacity) {
        if (stack->capacity > INT32_MAX / 2) {
            return sb_fail(work, SB_NO_MEMORY, "the two-phase stack has outgrown its indices");
        }
        SbStacked *items = sb_resize(work, stack->items, 2 * (size_t)stack->capacity, sizeof item);
        if (items == NULL) {
            return false;
        }
        *stack = (SbStack){items, stack->top, 2 * stack->capacity};
    }
    item.total = total_of(stack) + item.value;
    stack->items[++stack->top] = item;
    prober->job_total[job] += item.value;
    return true;
}

/* `axis_base` is the stack's top before this axis, or -1 if the axis has no windows. */
static inline void evaluate_entry(SbWork *work, SbProber *prober, const SbProbe *probe,
                                  int32_t axis, int32_t axis_base, int32_t place) {
    const SbOrderedEntry *entry = &prober->order->entries[place];
    const SbStack *stack = &prober->stack;
    double over = axis_base < 0
                      ? prober->total_at[entry->before]
                      : stack->items[sb_last_stacked_by(stack, axis_base, entry->start)].total;
    double value = probe->reward * entry->weight - probe->cost_factor * entry->cost -
                   (total_of(stack) - over) - prober->own_at[entry->own_before];
    if (value > 0 && entry->job != probe->exclusion.job &&
        !sb_is_blocked(&probe->exclusion, axis - 1, entry->start, entry->end)) {
        push(work, prober, entry->job,
             (SbStacked){entry->start, entry->end, value, .option = entry->option});
    }
    prober->total_at[place] = total_of(stack);
    prober->own_at[place] = prober->job_total[entry->job];
}

static void evaluate_entries(SbWork *work, SbProber *prober, const SbProbe *probe, int32_t axis) {
    const SbEntryOrder *order = prober->order;
    int32_t place = order->first_entry[axis];
    int32_t end = order->first_entry[axis + 1];
    prober->total_at[place - 1] = total_of(&prober->stack);
    while (place < end && total_of(&prober->stack) < probe->enough) {
        int32_t count = end - place < ENTRIES_BETWEEN_LOOKS ? end - place : ENTRIES_BETWEEN_LOOKS;
        if (!spend(work, prober, UNITS_AN_ENTRY * count)) {
            return;
        }
        for (int32_t stop = place + count; place < stop; place++) {
            if (place + LOOK_AHEAD < end) {
                const SbOrderedEntry *ahead = &order->entries[place + LOOK_AHEAD];
                __builtin_prefetch(&prober->own_at[ahead->own_before]);
                __builtin_prefetch(&prober->job_total[ahead->job]);
            }
            evaluate_entry(work, prober, probe, axis, -1, place);
        }
    }
}

static void enqueue(SbProber *prober, const SbCandidate *candidate) {
    Key key = (Key)sb_key_of(candidate->end) << 64U | (uint64_t)(candidate - prober->candidates);
    queue_push(&prober->queue, (Waiting){key});
}

static SbCandidate *soonest(const SbProber *prober) {
    return &prober->candidates[(uint64_t)prober->queue.items[0].key];
}

/* Identical machines all have the first one's windows, and no listed entries. */
static int32_t listed_axis(const SbProber *prober, int32_t axis) {
    return axis < prober->model->class_count ? axis : prober->model->class_count;
}

static void open_windows(SbProber *prober, const SbProbe *probe, int32_t axis) {
    const SbCostModel *model = prober->model;
    const SbEntryOrder *order = prober->order;
    double noise = SMALLEST_VALUE * probe->reward * model->total_weight;
    prober->queue.count = 0;
    const int32_t *first = &order->first_window[listed_axis(prober, axis)];
    for (int32_t k = first[0]; k < first[1]; k++) {
        const SbOption *option = &model->options[order->windows[k]];
        double reward = probe->reward * model->weight[option->job];
        SbCandidate *candidate = &prober->candidates[prober->queue.count];
        *candidate = (SbCandidate){.option = option,
                                   .start = option->release,
                                   .end = sb_first_end(option),
                                   .reward = reward,
                                   .threshold = sb_max(noise, probe->least_share * reward),
                                   .own_over = prober->job_total[option->job],
                                   .over = prober->stack.top,
                                   .machine = axis - 1};
        if (option->job != probe->exclusion.job &&
            sb_advance_candidate(&prober->stack, probe, model->in_ticks, candidate)) {
            enqueue(prober, candidate);
        }
    }
}

/* The soonest candidate is stacked if the pushes since it was found have left it its value. */
static void evaluate_candidate(SbWork *work, SbProber *prober, const SbProbe *probe) {
    SbStack *stack = &prober->stack;
    bool in_ticks = prober->model->in_ticks;
    SbCandidate *candidate = soonest(prober);
    double end = candidate->end;
    queue_pop(&prober->queue);
    bool is_open = sb_advance_candidate(stack, probe, in_ticks, candidate);
    if (is_open && candidate->end == end) {
        SbStacked item = {candidate->start, candidate->end, candidate->value,
                          .option = (int32_t)(candidate->option - prober->model->options)};
        if (!push(work, prober, candidate->option->job, item)) {
            return;
        }
        *(candidate->own_running == 0 ? &candidate->own_running
                                      : &stack->items[candidate->own_last].next_own) = stack->top;
        candidate->own_last = stack->top;
        is_open = sb_advance_candidate(stack, probe, in_ticks, candidate);
    }
    if (is_open) {
        enqueue(prober, candidate);
    }
}

static void evaluate_with_windows(SbWork *work, SbProber *prober, const SbProbe *probe,
                                  int32_t axis) {
    const SbEntryOrder *order = prober->order;
    int32_t place = order->first_entry[listed_axis(prober, axis)];
    int32_t end = order->first_entry[listed_axis(prober, axis) + 1];
    open_windows(prober, probe, axis);
    double units = UNITS_A_CANDIDATE * sb_cache_factor(8.0 * (double)prober->queue.count);
    while ((place < end || prober->queue.count > 0) && total_of(&prober->stack) < probe->enough &&
           spend(work, prober, units)) {
        if (place < end &&
            (prober->queue.count == 0 || order->entries[place].end <= soonest(prober)->end)) {
            evaluate_entry(work, prober, probe, axis, prober->axis_base[axis], place++);
        } else {
            evaluate_candidate(work, prober, probe);
        }
    }
}

static void select_from_stack(SbProber *prober, SbSlots *schedule) {
    const SbCostModel *model = prober->model;
    int32_t axis = model->machine_count;
    double occupied = INFINITY;
    for (int32_t place = prober->stack.top; place > 0; place--) {
        const SbStacked *item = &prober->stack.items[place];
        if (place > LOOK_AHEAD) {
            __builtin_prefetch(&model->options[item[-LOOK_AHEAD].option].length);
            __builtin_prefetch(&model->options[item[-LOOK_AHEAD].option].machine);
        }
        for (; place <= prober->axis_base[axis]; axis--) {
            occupied = INFINITY;
        }
        const SbOption *option = &model->options[item->option];
        bool fits = axis == 0 || item->end <= occupied;
        if (fits && !prober->is_taken[option->job]) {
            prober->is_taken[option->job] = true;
            occupied = item->start;
            schedule->slots[schedule->count++] =
                (SbSlot){item->start, item->end, item->option, axis - listed_axis(prober, axis)};
        }
    }
    sb_slots_add_up(model, schedule);
}

double sb_two_phase(SbWork *work, SbProber *prober, const SbProbe *probe, SbSlots *schedule) {
    const SbCostModel *model = prober->model;

    for (int32_t job = 0; job < model->job_count; job++) {
        prober->job_total[job] = 0;
        prober->is_taken[job] = false;
    }
    prober->stack.top = 0;
    *schedule = (SbSlots){.slots = schedule->slots};
    for (int32_t axis = 0; axis <= model->machine_count; axis++) {
        const int32_t *first = &prober->order->first_window[listed_axis(prober, axis)];
        int32_t windows = first[1] - first[0];
        prober->axis_base[axis] = prober->stack.top;
        if (!spend(work, prober, UNITS_A_CANDIDATE * windows + 1)) {
            return 0;
        }
        if (windows > 0) {
            evaluate_with_windows(work, prober, probe, axis);
        } else {
            evaluate_entries(work, prober, probe, listed_axis(prober, axis));
        }
        if (total_of(&prober->stack) >= probe->enough) {
            return total_of(&prober->stack);
        }
    }
    select_from_stack(prober, schedule);
    return probe->reward * schedule->weight - probe->cost_factor * schedule->cost;
}
