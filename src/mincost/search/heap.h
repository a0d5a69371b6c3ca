/* A binary heap of indices, least key first. */
#ifndef SB_MINCOST_SEARCH_HEAP_H
#define SB_MINCOST_SEARCH_HEAP_H

#include "toolkit/sort.h"

typedef struct SbJobHeap {
    SbKeyed *items;
    int32_t count;
} SbJobHeap;

static inline void sb_push_job(SbJobHeap *heap, double key, int64_t index) {
    SbKeyed item = {sb_key_of(key), index};
    int32_t place = heap->count++;
    for (; place > 0 && heap->items[(place - 1) / 2].key > item.key; place = (place - 1) / 2) {
        heap->items[place] = heap->items[(place - 1) / 2];
    }
    heap->items[place] = item;
}

static inline int32_t sb_pop_job(SbJobHeap *heap) {
    SbKeyed *items = heap->items;
    int32_t index = (int32_t)items[0].index;
    SbKeyed last = items[--heap->count];
    int32_t place = 0;
    for (int32_t child = 1; child < heap->count; child = 2 * place + 1) {
        child += child + 1 < heap->count && items[child + 1].key < items[child].key;
        if (items[child].key >= last.key) {
            break;
        }
        items[place] = items[child];
        place = child;
    }
    items[place] = last;
    return index;
}

#endif
