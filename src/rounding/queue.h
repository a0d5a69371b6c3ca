/* A growing binary heap with exact 128-bit keys, least first. Start with zeros. */
#ifndef SB_ROUNDING_QUEUE_H
#define SB_ROUNDING_QUEUE_H

#include "run/work.h"

__extension__ typedef __int128 SbWide;

typedef struct SbQueued {
    SbWide key;
    int64_t item;
    int64_t version; /* lets the caller tell an entry that is out of date */
} SbQueued;

typedef struct SbQueue {
    SbQueued *entries;
    size_t count;
    size_t capacity;
} SbQueue;

/* Fails the run if there is no room. */
void sb_queue_push(SbWork *work, SbQueue *queue, SbQueued entry);
SbQueued sb_queue_pop(SbQueue *queue);

#endif
