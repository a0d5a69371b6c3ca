/* A job's cheapest placement under step prices. Both sweeps are linear between their events, so
 * the events are the only candidates. */
#include "toolkit/heap.h"
#include "verify/single/prices.h"

static double price_between(const SbPrices *prices, int32_t *cell, double start, double end) {
    double sum = 0;
    for (; prices->edge[*cell + 1] <= end; ++*cell) {
        sum += prices->price[*cell] * (prices->edge[*cell + 1] - start);
        start = prices->edge[*cell + 1];
    }
    return sum + prices->price[*cell] * (end - start);
}

/* Slides the job to the right. An event is its start or its end reaching an edge. */
SbPlacement sb_place_in_one_piece(const SbPrices *prices, const SbGroupJob *job,
                                  const SbWindow *window) {
    const double *edge = prices->edge;
    const double *price = prices->price;
    double start = sb_max(job->release, edge[window->first]);
    int32_t head = window->first;
    int32_t tail = head;
    double cost =
        job->weight * (start + job->time) + price_between(prices, &tail, start, start + job->time);
    double best_cost = cost;
    double best_start = start;
    int32_t end = window->last + 1 < prices->cells ? window->last + 1 : prices->cells - 1;
    for (;;) {
        if (window->cell_cost != NULL) {
            window->cell_cost[head] = sb_min(window->cell_cost[head], cost);
        }
        if (head >= end) {
            return (SbPlacement){best_cost, best_start, best_start + job->time, 0};
        }
        double head_event = edge[head + 1];
        double tail_event = edge[tail + 1] - job->time;
        double event = sb_min(head_event, tail_event);
        cost += (event - start) * (job->weight + price[tail] - price[head]);
        start = event;
        head += head_event <= tail_event;
        tail += tail_event <= head_event;
        if (cost < best_cost) {
            best_cost = cost;
            best_start = start;
        }
    }
}

/* The cheapest time seen so far, with the highest price on top. */
SB_DEFINE_HEAP(Used, used, SbUsedTime)

/* Trades time that costs more than `above` for time at `price`, up to `room`. Returns how much. */
static inline double trade(Used *heap, double *paid, double above, double price, double room) {
    double traded = 0;
    for (SbUsedTime *top = heap->items; heap->count > 0 && -top->key > above; used_pop(heap)) {
        double amount = sb_min(top->amount, room - traded);
        *paid -= amount * (-top->key - price);
        top->amount -= amount;
        if (top->amount > 0) {
            return room;
        }
        traded += amount;
    }
    return traded;
}

/* Moves the completion to the right. Within a cell that pays while the highest price in the heap
 * exceeds the cell's price plus the weight. */
SbPlacement sb_place_in_pieces(const SbPrices *prices, const SbGroupJob *job,
                               const SbWindow *window) {
    Used heap = {window->scratch, 0};
    double paid = 0;
    double missing = job->time;
    double now = sb_max(job->release, prices->edge[window->first]);
    if (isfinite(window->earlier_price)) {
        double amount = sb_min(missing, now - job->release);
        used_push(&heap, (SbUsedTime){-window->earlier_price, amount});
        paid = amount * window->earlier_price;
        missing -= amount;
    }
    SbPlacement best = {.cost = INFINITY};
    for (int32_t cell = window->first; cell <= window->last; cell++) {
        now = sb_max(now, prices->edge[cell]);
        double price = prices->price[cell];
        double room = prices->edge[cell + 1] - now;
        double used = sb_min(missing, room);
        paid += used * price;
        missing -= used;
        if (missing == 0) {
            used += trade(&heap, &paid, price + job->weight, price, room - used);
            double cost = paid + job->weight * (now + used);
            if (cost < best.cost) {
                best = (SbPlacement){cost, 0, now + used, heap.count > 0 ? -heap.items->key : 0};
            }
            if (window->cell_cost != NULL) {
                window->cell_cost[cell] = sb_min(window->cell_cost[cell], cost);
            }
            used += used < room ? trade(&heap, &paid, price, price, room - used) : 0;
        }
        if (used > 0) {
            used_push(&heap, (SbUsedTime){-price, used});
        }
    }
    return best;
}
