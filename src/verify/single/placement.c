/* A job's cheapest placement under step prices. Both sweeps are linear between their events, so
 * the events are the only candidates. */
#include <math.h>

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
    double start = sb_later(job->release, edge[window->first]);
    int32_t head = window->first;
    int32_t tail = head;
    double cost =
        job->weight * (start + job->time) + price_between(prices, &tail, start, start + job->time);
    double best_cost = cost;
    double best_start = start;
    int32_t end = window->last + 1 < prices->cells ? window->last + 1 : prices->cells - 1;
    for (;;) {
        if (window->cell_cost != NULL) {
            window->cell_cost[head] = sb_earlier(window->cell_cost[head], cost);
        }
        if (head >= end) {
            return (SbPlacement){best_cost, best_start, best_start + job->time, 0};
        }
        double head_event = edge[head + 1];
        double tail_event = edge[tail + 1] - job->time;
        double event = sb_earlier(head_event, tail_event);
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

/* The cheapest time seen so far, as a heap with the dearest on top. */
typedef struct Basket {
    SbBought *heap;
    int32_t size;
    double paid;
} Basket;

static void put_in(Basket *basket, SbBought item) {
    int32_t at = basket->size++;
    for (; at > 0 && basket->heap[(at - 1) / 2].price < item.price; at = (at - 1) / 2) {
        basket->heap[at] = basket->heap[(at - 1) / 2];
    }
    basket->heap[at] = item;
}

static void drop_dearest(Basket *basket) {
    SbBought *heap = basket->heap;
    int32_t size = --basket->size;
    int32_t at = 0;
    for (int32_t child = 1; child < size; at = child, child = 2 * at + 1) {
        child += heap[child + 1].price > heap[child].price;
        if (heap[child].price <= heap[size].price) {
            break;
        }
        heap[at] = heap[child];
    }
    heap[at] = heap[size];
}

/* Trades time that is dearer than `above` for time at `price`, up to `room`. Returns how much. */
static inline double trade(Basket *basket, double above, double price, double room) {
    double traded = 0;
    while (basket->size > 0 && basket->heap->price > above) {
        SbBought *dearest = basket->heap;
        double amount = sb_earlier(dearest->amount, room - traded);
        basket->paid -= amount * (dearest->price - price);
        dearest->amount -= amount;
        if (dearest->amount > 0) {
            return room;
        }
        drop_dearest(basket);
        traded += amount;
    }
    return traded;
}

/* Moves the completion to the right. Within a cell that pays while the dearest time in the basket
 * costs more than the cell's price plus the weight. */
SbPlacement sb_place_in_pieces(const SbPrices *prices, const SbGroupJob *job,
                               const SbWindow *window) {
    Basket basket = {window->scratch, 0, 0};
    double missing = job->time;
    double now = sb_later(job->release, prices->edge[window->first]);
    if (isfinite(window->earlier_price)) {
        double amount = sb_earlier(missing, now - job->release);
        put_in(&basket, (SbBought){window->earlier_price, amount});
        basket.paid = amount * window->earlier_price;
        missing -= amount;
    }
    SbPlacement best = {.cost = INFINITY};
    for (int32_t cell = window->first; cell <= window->last; cell++) {
        now = sb_later(now, prices->edge[cell]);
        double price = prices->price[cell];
        double room = prices->edge[cell + 1] - now;
        double used = sb_earlier(missing, room);
        basket.paid += used * price;
        missing -= used;
        if (missing == 0) {
            used += trade(&basket, price + job->weight, price, room - used);
            double cost = basket.paid + job->weight * (now + used);
            if (cost < best.cost) {
                best = (SbPlacement){cost, 0, now + used, basket.size > 0 ? basket.heap->price : 0};
            }
            if (window->cell_cost != NULL) {
                window->cell_cost[cell] = sb_earlier(window->cell_cost[cell], cost);
            }
            used += used < room ? trade(&basket, price, price, room - used) : 0;
        }
        if (used > 0) {
            put_in(&basket, (SbBought){price, used});
        }
    }
    return best;
}
