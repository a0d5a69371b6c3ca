/* A binary heap, least key first, for any type of item. The caller provides the room. */
#ifndef SB_TOOLKIT_HEAP_H
#define SB_TOOLKIT_HEAP_H

#include <stddef.h>
#include <stdint.h>

/* Defines the type Heap, with name_push and name_pop, for items that have a member `key`.
 * The least is items[0]. Type names cannot stand in parentheses. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define SB_DEFINE_HEAP(Heap, name, Item)                                                           \
    typedef struct Heap {                                                                          \
        Item *items;                                                                               \
        size_t count;                                                                              \
    } Heap;                                                                                        \
    __attribute__((unused)) static inline void name##_push(Heap *heap, Item item) {                \
        size_t place = heap->count++;                                                              \
        for (; place > 0 && item.key < heap->items[(place - 1) / 2].key;                           \
             place = (place - 1) / 2) {                                                            \
            heap->items[place] = heap->items[(place - 1) / 2];                                     \
        }                                                                                          \
        heap->items[place] = item;                                                                 \
    }                                                                                              \
    __attribute__((unused)) static inline Item name##_pop(Heap *heap) {                            \
        Item *items = heap->items;                                                                 \
        Item least = items[0];                                                                     \
        size_t count = --heap->count;                                                              \
        size_t place = 0;                                                                          \
        for (size_t child = 1; child < count; place = child, child = 2 * place + 1) {              \
            child += child + 1 < count && items[child + 1].key < items[child].key;                 \
            if (items[count].key <= items[child].key) {                                            \
                break;                                                                             \
            }                                                                                      \
            items[place] = items[child];                                                           \
        }                                                                                          \
        items[place] = items[count];                                                               \
        return least;                                                                              \
    }
// NOLINTEND(bugprone-macro-parentheses)

/* The usual item: a job or machine by a time or priority. */
typedef struct SbHeapItem {
    double key;
    int64_t index;
} SbHeapItem;

SB_DEFINE_HEAP(SbHeap, sb_heap, SbHeapItem)

#endif
