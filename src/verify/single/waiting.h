/* The jobs that wait for the machine, as a heap with the highest priority on top. */
#ifndef SB_VERIFY_SINGLE_WAITING_H
#define SB_VERIFY_SINGLE_WAITING_H

#include <stddef.h>
#include <stdint.h>

typedef struct SbWaiting {
    double priority;
    double left;
    int32_t job;
} SbWaiting;

static inline void sb_waiting_push(SbWaiting *heap, size_t size, SbWaiting item) {
    for (; size > 0 && heap[(size - 1) / 2].priority < item.priority; size = (size - 1) / 2) {
        heap[size] = heap[(size - 1) / 2];
    }
    heap[size] = item;
}

/* `size` is the size after the removal. */
static inline void sb_waiting_pop(SbWaiting *heap, size_t size) {
    size_t at = 0;
    for (size_t child = 1; child < size; at = child, child = 2 * at + 1) {
        child += child + 1 < size && heap[child + 1].priority > heap[child].priority;
        if (heap[child].priority <= heap[size].priority) {
            break;
        }
        heap[at] = heap[child];
    }
    heap[at] = heap[size];
}

#endif
