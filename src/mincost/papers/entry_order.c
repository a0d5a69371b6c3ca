#include "mincost/papers/entry_order.h"

#include "toolkit/sort.h"

static int32_t axis_of(const SbOption *option) {
    return option->length > 0 ? option->machine + 1 : 0;
}

/* The options of one sort by axis and end. Fills `first`, which must be zeroed. */
static SbKeyed *sorted_options(SbWork *work, const SbCostModel *model, bool fixed, int32_t *first) {
    SbKeyed *order = SB_NEW(work, SbKeyed, model->option_count);
    size_t count = 0;
    for (int32_t k = 0; !sb_failed(work) && k < model->option_count; k++) {
        const SbOption *option = &model->options[k];
        if (option->is_fixed == fixed && model->weight[option->job] > 0) {
            order[count++] = (SbKeyed){fixed ? sb_key_of(option->deadline) : 0, k};
        }
    }
    if (!sb_sort(work, order, count) || sb_must_stop(work)) {
        return NULL;
    }
    for (size_t k = 0; k < count; k++) {
        order[k].key = (uint64_t)axis_of(&model->options[order[k].index]);
        first[order[k].key + 1]++;
    }
    for (int32_t axis = 0; axis <= model->class_count; axis++) {
        first[axis + 1] += first[axis];
    }
    return sb_sort(work, order, count) ? order : NULL;
}

/* Gallops back from the entry, since few entries end while it runs. */
static int32_t last_over(const SbOrderedEntry *entries, int32_t axis_first, int32_t place) {
    double start = entries[place].start;
    int64_t high = place;
    int64_t low = place - 1;
    for (int64_t step = 2; low >= axis_first && entries[low].end > start; step *= 2) {
        high = low;
        low = low - step < axis_first - 1 ? axis_first - 1 : low - step;
    }
    while (high - low > 1) {
        int64_t middle = low + (high - low) / 2;
        *(entries[middle].end > start ? &high : &low) = middle;
    }
    return (int32_t)low;
}

static void link_own_entries(SbWork *work, const SbCostModel *model, SbEntryOrder *order) {
    int32_t *places = SB_NEW(work, int32_t, model->option_count);
    int32_t *seen = SB_ZEROED(work, int32_t, model->job_count);
    for (int32_t place = 1; !sb_failed(work) && place <= order->entry_count; place++) {
        SbOrderedEntry *entry = &order->entries[place];
        int32_t *own = places + model->first_option[entry->job];
        int32_t low = 0;
        for (int32_t high = seen[entry->job]; low < high;) {
            int32_t middle = high - 1 - (high - 1 - low) / 2;
            if (own[middle] <= entry->before) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        entry->own_before = low > 0 ? own[low - 1] : 0;
        own[seen[entry->job]++] = place;
    }
    sb_release(work, places);
    sb_release(work, seen);
}

static void order_entries(SbWork *work, const SbCostModel *model, SbEntryOrder *order) {
    SbKeyed *sorted = sorted_options(work, model, true, order->first_entry);
    if (sorted == NULL) {
        return;
    }
    order->entry_count = order->first_entry[model->class_count + 1];
    order->entries = SB_NEW(work, SbOrderedEntry, order->entry_count + 1);
    for (int32_t axis = 0; axis <= model->class_count + 1; axis++) {
        order->first_entry[axis]++;
    }
    for (int32_t place = 1; order->entries != NULL && place <= order->entry_count; place++) {
        const SbOption *option = &model->options[sorted[place - 1].index];
        order->entries[place] = (SbOrderedEntry){.start = option->release,
                                                 .end = option->deadline,
                                                 .weight = model->weight[option->job],
                                                 .cost = sb_option_cost(option, option->deadline),
                                                 .job = option->job,
                                                 .option = (int32_t)sorted[place - 1].index};
        order->entries[place].before =
            last_over(order->entries, order->first_entry[axis_of(option)], place);
    }
    sb_release(work, sorted);
    sb_must_stop(work);
    link_own_entries(work, model, order);
}

static void order_windows(SbWork *work, const SbCostModel *model, SbEntryOrder *order) {
    SbKeyed *sorted = sorted_options(work, model, false, order->first_window);
    if (sorted == NULL) {
        return;
    }
    int32_t count = order->first_window[model->class_count + 1];
    order->windows = SB_NEW(work, int32_t, count);
    for (int32_t k = 0; order->windows != NULL && k < count; k++) {
        order->windows[k] = (int32_t)sorted[k].index;
    }
    for (int32_t axis = 0; axis <= model->class_count; axis++) {
        int32_t here = order->first_window[axis + 1] - order->first_window[axis];
        order->most_windows = here > order->most_windows ? here : order->most_windows;
    }
    sb_release(work, sorted);
}

static void *build_order(SbWork *work, double key) {
    (void)key;
    const SbCostModel *model = sb_cost_model(work);
    SbEntryOrder *order = SB_ZEROED(work, SbEntryOrder, 1);
    if (sb_failed(work)) {
        return NULL;
    }
    order->first_entry = SB_ZEROED(work, int32_t, model->class_count + 2);
    order->first_window = SB_ZEROED(work, int32_t, model->class_count + 2);
    order_entries(work, model, order);
    order_windows(work, model, order);
    return order;
}

const SbEntryOrder *sb_entry_order(SbWork *work) {
    return sb_shared(work, build_order, 0);
}
