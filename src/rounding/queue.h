/* The toolkit's heap with exact 128-bit keys, and room that grows. Start with zeros. */
#ifndef SB_ROUNDING_QUEUE_H
#define SB_ROUNDING_QUEUE_H

#include "run/work.h"
#include "toolkit/heap.h"

__extension__ typedef __int128 SbWide;

typedef struct SbQueued {
    SbWide key;
    int64_t item;
    int64_t version; /* lets the caller tell an entry that is out of date */
} SbQueued;

SB_DEFINE_HEAP(SbWideHeap, sb_wide_heap, SbQueued)

typedef struct SbQueue {
    SbWideHeap heap;
    size_t capacity;
} SbQueue;

/* Fails the run if there is no room. */
static inline void sb_queue_push(SbWork *work, SbQueue *queue, SbQueued entry) {
    if (queue->heap.count == queue->capacity) {
        size_t capacity = 2 * queue->capacity + 16;
        SbQueued *items = sb_resize(work, queue->heap.items, capacity, sizeof *items);
        if (items == NULL) {
            return;
        }
        *queue = (SbQueue){{items, queue->heap.count}, capacity};
    }
    sb_wide_heap_push(&queue->heap, entry);
}

#endif
