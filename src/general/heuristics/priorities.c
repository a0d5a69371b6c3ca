#include "general/heuristics/priorities.h"

#include "toolkit/heap.h"

SbShopScales sb_shop_scales(SbWork *work, const SbShop *shop) {
    SbShopScales scales = {SB_NEW(work, double, shop->job_count),
                           SB_NEW(work, double, shop->job_count), 0, 0};
    for (int32_t job = 0; job < shop->job_count && !sb_failed(work); job++) {
        scales.shortest[job] = scales.due[job] = INFINITY;
        for (int32_t k = 0; k < (shop->options == NULL ? 1 : sb_option_count(shop, job)); k++) {
            scales.shortest[job] = sb_min(scales.shortest[job], sb_option_at(shop, job, k).time);
        }
        SB_EACH(order, shop->orders, job) {
            scales.due[job] = sb_min(scales.due[job], shop->due[*order]);
        }
        scales.time += scales.shortest[job] / shop->job_count;
    }
    for (int32_t order = 0; order < shop->order_count; order++) {
        scales.weight += shop->weight[order] / shop->order_count;
    }
    scales.time = scales.time > 0 ? scales.time : 1;
    scales.weight = scales.weight > 0 ? scales.weight : 1;
    return scales;
}

void sb_latest_starts(const SbShop *shop, const SbShopScales *scales, const double *latest_end,
                      double *key) {
    for (int32_t k = shop->job_count - 1; k >= 0; k--) {
        int32_t job = shop->topological[k];
        double end = latest_end[job];
        SB_EACH(next, shop->successors, job) {
            end = sb_min(end, key[*next]);
        }
        key[job] = end - scales->shortest[job];
    }
}

/* Piecewise linear, since C libraries differ in the last bit of theirs. */
static double logarithm(double value) {
    const double LN_2 = 0.69;
    int exponent = 0;
    double mantissa = frexp(value, &exponent);
    return LN_2 * (exponent + 2 * mantissa);
}

typedef struct Order {
    double work;   /* on the pooled machine */
    double length; /* of its longest job */
    double ratio;  /* the logarithm of its time for its weight */
    double urgent; /* when its slack ends */
    double start;  /* NaN until it has one */
} Order;

/* `key` is left with the work that each job inherits. */
static void describe_orders(const SbShop *shop, const SbShopScales *scales, double pull,
                            double *key, Order *orders, SbHeap *unreleased) {
    for (int32_t k = 0; k < shop->job_count; k++) {
        int32_t job = shop->topological[k];
        key[job] = scales->shortest[job];
        SB_EACH(before, shop->predecessors, job) {
            key[job] += pull * key[*before] / sb_list_size(&shop->successors, *before);
        }
    }
    for (int32_t index = 0; index < shop->order_count; index++) {
        Order order = {.start = NAN};
        double charged = 0;
        double first_end = 0;
        SB_EACH(job, shop->members, index) {
            order.work +=
                scales->shortest[*job] / sb_list_size(&shop->orders, *job) / shop->machine_count;
            order.length = sb_max(order.length, scales->shortest[*job]);
            charged += key[*job];
            first_end = sb_max(first_end, shop->earliest_end[*job]);
        }
        order.ratio = shop->weight[index] > 0
                          ? logarithm((charged + 1e-9 * scales->time) / shop->weight[index])
                          : INFINITY;
        order.urgent = shop->due[index] - order.length;
        orders[index] = order;
        sb_heap_push(unreleased, (SbHeapItem){first_end - order.length, index});
    }
}

/* While an order has slack, its priority's logarithm rises at the same rate as any other's. So two
 * heaps hold the choice: one for the orders with slack, and one for those without. */
static void sequence_orders(const SbShop *shop, double reach, Order *orders, SbHeap *heaps) {
    SbHeap *unreleased = &heaps[0];
    SbHeap *slack = &heaps[1];
    SbHeap *by_urgency = &heaps[2];
    SbHeap *pressed = &heaps[3];
    double now = 0;
    while (unreleased->count + slack->count + pressed->count > 0) {
        now = slack->count + pressed->count == 0 ? sb_max(now, unreleased->items[0].key) : now;
        while (unreleased->count > 0 && unreleased->items[0].key <= now) {
            int64_t index = sb_heap_pop(unreleased).index;
            sb_heap_push(slack,
                         (SbHeapItem){orders[index].ratio + orders[index].urgent / reach, index});
            sb_heap_push(by_urgency, (SbHeapItem){orders[index].urgent, index});
        }
        while (by_urgency->count > 0 && by_urgency->items[0].key <= now) {
            int64_t index = sb_heap_pop(by_urgency).index;
            sb_heap_push(pressed, (SbHeapItem){orders[index].ratio, index});
        }
        bool takes_slack =
            slack->count > 0 &&
            (pressed->count == 0 || slack->items[0].key - now / reach < pressed->items[0].key);
        Order *order = &orders[sb_heap_pop(takes_slack ? slack : pressed).index];
        if (isnan(order->start) && !(takes_slack && order->urgent <= now)) {
            bool is_lost = shop->form == SB_LATE_WEIGHT && order->urgent < now;
            order->start = is_lost ? shop->horizon + now : now;
            now += is_lost ? 0 : order->work;
        }
    }
}

void sb_apparent_cost_starts(SbWork *work, const SbShop *shop, const SbShopScales *scales,
                             double reach, double pull, double *key) {
    size_t count = (size_t)shop->order_count;
    Order *orders = SB_NEW(work, Order, count);
    SbHeapItem *items = SB_NEW(work, SbHeapItem, 4 * count);
    if (!sb_failed(work)) {
        SbHeap heaps[] = {
            {items, 0}, {items + count, 0}, {items + 2 * count, 0}, {items + 3 * count, 0}};
        describe_orders(shop, scales, pull, key, orders, &heaps[0]);
        sequence_orders(shop, reach, orders, heaps);
        for (int32_t job = 0; job < shop->job_count; job++) {
            key[job] = 3 * shop->horizon;
            SB_EACH(index, shop->orders, job) {
                const Order *order = &orders[*index];
                key[job] = sb_min(key[job],
                                  order->start +
                                      order->work * (1 - scales->shortest[job] /
                                                             sb_max(order->length, scales->time)));
            }
            key[job] = sb_min(key[job] + scales->shortest[job], shop->deadline[job]);
        }
        sb_latest_starts(shop, scales, key, key);
    }
    SB_RELEASE(work, orders, items);
}
