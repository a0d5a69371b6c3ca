#include "mincost/bounds/price_grid.h"

#include "toolkit/sort.h"

static SbPrices prices_new(SbWork *work, const SbCostModel *model, double points) {
    if (points > INT32_MAX) {
        sb_fail(work, SB_NO_MEMORY, "too many prices");
    }
    return (SbPrices){.curve_count = model->class_count,
                      .first_point = SB_ZEROED(work, int32_t, model->class_count + 1),
                      .points = SB_NEW(work, SbPricePoint, sb_failed(work) ? 0 : points)};
}

void sb_prices_free(SbWork *work, SbPrices *prices) {
    sb_release(work, prices->first_point);
    sb_release(work, prices->points);
    *prices = (SbPrices){0};
}

/* Machines must come in order. Until close_prices, first_point holds counts. */
static void add_point(SbPrices *prices, int32_t *count, int32_t machine, double time, double rate) {
    if (prices->first_point[machine + 1] == 0 || prices->points[*count - 1].time < time) {
        prices->first_point[machine + 1]++;
        ++*count;
    }
    prices->points[*count - 1] = (SbPricePoint){time, rate, 0};
}

static void close_prices(const SbCostModel *model, SbPrices *prices) {
    for (int32_t machine = 0; machine < model->class_count; machine++) {
        prices->first_point[machine + 1] += prices->first_point[machine];
    }
    sb_add_up_prices(model, prices);
}

/* Sorts the changes of all a class's machines by time, and adds them up. */
static void average_rates(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                          const double *rates, SbPrices *prices) {
    SbKeyed *changes = SB_NEW(work, SbKeyed, 2.0 * schedule->count);
    for (int64_t k = 0; changes != NULL && k < 2 * (int64_t)schedule->count; k++) {
        const SbSlot *slot = &schedule->slots[k / 2];
        changes[k] = (SbKeyed){sb_key_of(k % 2 == 0 ? slot->start : slot->end), k};
    }
    bool is_sorted = sb_sort(work, changes, 2 * (size_t)schedule->count);
    double sum = 0;
    for (int32_t k = 0, count = 0; is_sorted && k < 2 * schedule->count; k++) {
        int64_t at = changes[k].index / 2;
        bool starts = changes[k].index % 2 == 0;
        sum += starts ? rates[at] : -rates[at];
        add_point(prices, &count, 0, starts ? schedule->slots[at].start : schedule->slots[at].end,
                  sb_max(sum, 0) / model->class_size);
    }
    sb_release(work, changes);
}

SbPrices sb_marginal_prices(SbWork *work, const SbCostModel *model, const SbSlots *schedule) {
    SbPrices prices = prices_new(work, model, 2.0 * schedule->count);
    double *rates = SB_ZEROED(work, double, schedule->count);
    if (sb_failed(work)) {
        return prices;
    }
    double behind = 0;
    const SbSlot *next = NULL;
    for (int32_t k = schedule->count - 1; k >= 0; k--) {
        const SbSlot *slot = &schedule->slots[k];
        const SbOption *option = &model->options[slot->option];
        if (option->length > 0) {
            bool touches = next != NULL && next->start == slot->end &&
                           sb_slot_machine(model, next) == sb_slot_machine(model, slot);
            double after = touches ? behind : 0;
            behind = sb_max(0, after + (slot->end > option->due ? option->late : -option->early));
            rates[k] = (after + behind) / 2;
            next = slot;
        }
    }
    if (model->class_size > 1) {
        average_rates(work, model, schedule, rates, &prices);
    }
    for (int32_t k = 0, count = 0; model->class_size == 1 && k < schedule->count; k++) {
        const SbSlot *slot = &schedule->slots[k];
        const SbOption *option = &model->options[slot->option];
        if (option->length > 0) {
            add_point(&prices, &count, option->machine, slot->start, rates[k]);
            add_point(&prices, &count, option->machine, slot->end, 0);
        }
    }
    sb_release(work, rates);
    close_prices(model, &prices);
    return prices;
}

SbPrices sb_price_landmarks(SbWork *work, const SbCostModel *model, const SbSlots *schedule) {
    double most = 2.0 * schedule->count + 2.0 * model->option_count;
    SbKeyed *marks = SB_NEW(work, SbKeyed, most);
    size_t count = 0;
    for (int32_t k = 0; marks != NULL && k < schedule->count; k++) {
        const SbSlot *slot = &schedule->slots[k];
        int32_t machine = model->options[slot->option].machine;
        if (k == 0 || slot[-1].end != slot->start) {
            marks[count++] = (SbKeyed){sb_key_of(slot->start), machine};
        }
        marks[count++] = (SbKeyed){sb_key_of(slot->end), machine};
    }
    for (int32_t k = 0; marks != NULL && k < model->option_count; k++) {
        const SbOption *option = &model->options[k];
        if (option->is_fixed || option->deadline < model->horizon) {
            marks[count++] = (SbKeyed){sb_key_of(option->release), option->machine};
            marks[count++] = (SbKeyed){sb_key_of(option->deadline), option->machine};
        }
    }
    sb_sort(work, marks, count);
    for (size_t k = 0; k < count; k++) {
        /* Below its top bit, a time's key holds the time's own bits. */
        marks[k] = (SbKeyed){(uint64_t)marks[k].index, (int64_t)(marks[k].key & INT64_MAX)};
    }
    SbPrices landmarks = prices_new(work, model, (double)count);
    if (sb_sort(work, marks, count)) {
        int32_t points = 0;
        for (size_t k = 0; k < count; k++) {
            double time = 0;
            memcpy(&time, &marks[k].index, sizeof time);
            add_point(&landmarks, &points, (int32_t)marks[k].key, time, 0);
        }
        close_prices(model, &landmarks);
    }
    sb_release(work, marks);
    return landmarks;
}

static double paid_until(const SbPrices *prices, int32_t machine, double time) {
    const SbPricePoint *points = prices->points + prices->first_point[machine];
    int32_t count = prices->first_point[machine + 1] - prices->first_point[machine];
    if (count == 0) {
        return 0;
    }
    int32_t k = sb_point_before(points, count, time);
    double paid = sb_paid_until(&points[k], time);
    if (prices->is_sloped && k + 1 < count) {
        double past = time - points[k].time;
        paid += (points[k + 1].rate - points[k].rate) * past * past /
                (points[k + 1].time - points[k].time) / 2;
    }
    return paid;
}

SbPrices sb_price_grid(SbWork *work, const SbCostModel *model, const SbPrices *landmarks,
                       double share, bool is_sloped, const SbPrices *source) {
    const int32_t *first = landmarks->first_point;
    SbPrices grid =
        prices_new(work, model, share * first[model->class_count] + 3.0 * model->class_count);
    if (sb_failed(work)) {
        return grid;
    }
    int32_t count = 0;
    for (int32_t machine = 0; machine < model->class_count; machine++) {
        const SbPricePoint *marks = landmarks->points + first[machine];
        int32_t gaps = first[machine + 1] - first[machine] - 1;
        int32_t segments = (int32_t)ceil(share * gaps);
        int32_t from = count;
        if (is_sloped && gaps > 0) {
            add_point(&grid, &count, machine, 0, 0);
        }
        for (int32_t k = 0; gaps > 0 && k <= segments; k++) {
            double place = (double)k * gaps / segments;
            int32_t mark = (int32_t)place;
            double time = marks[mark].time;
            if (share > 1 && mark < gaps) {
                time += (place - mark) * (marks[mark + 1].time - time);
                time = sb_min(model->in_ticks ? floor(time) : time, marks[mark + 1].time);
            }
            add_point(&grid, &count, machine, time, 0);
        }
        for (SbPricePoint *point = grid.points + from; point + 1 < grid.points + count; point++) {
            double start = point->time;
            double end = point[1].time;
            if (is_sloped) {
                start = point > grid.points + from ? (point[-1].time + start) / 2 : start;
                end = (point->time + end) / 2;
            }
            double paid = paid_until(source, machine, end) - paid_until(source, machine, start);
            point->rate = end > start ? sb_max(0, paid / (end - start)) : 0;
        }
    }
    grid.is_sloped = is_sloped;
    close_prices(model, &grid);
    return grid;
}
