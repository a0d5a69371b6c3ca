#include "rounding/queue.h"

void sb_queue_push(SbWork *work, SbQueue *queue, SbQueued entry) {
    if (queue->count == queue->capacity) {
        size_t capacity = 2 * queue->capacity + 16;
        SbQueued *entries = sb_resize(work, queue->entries, capacity, sizeof *entries);
        if (entries == NULL) {
            return;
        }
        queue->entries = entries;
        queue->capacity = capacity;
    }
    size_t place = queue->count++;
    for (; place > 0 && entry.key < queue->entries[(place - 1) / 2].key; place = (place - 1) / 2) {
        queue->entries[place] = queue->entries[(place - 1) / 2];
    }
    queue->entries[place] = entry;
}

SbQueued sb_queue_pop(SbQueue *queue) {
    SbQueued *entries = queue->entries;
    SbQueued least = entries[0];
    SbQueued last = entries[--queue->count];
    size_t place = 0;
    for (size_t child = 1; child < queue->count; child = 2 * place + 1) {
        child += child + 1 < queue->count && entries[child + 1].key < entries[child].key;
        if (last.key <= entries[child].key) {
            break;
        }
        entries[place] = entries[child];
        place = child;
    }
    entries[place] = last;
    return least;
}
