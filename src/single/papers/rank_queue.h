/* A priority queue of distinct ranks 0 .. count - 1: a tree of 64-bit words in which a bit says
 * that the word below it is not empty. A million ranks take four levels and 128 KB. */
#ifndef SB_SINGLE_PAPERS_RANK_QUEUE_H
#define SB_SINGLE_PAPERS_RANK_QUEUE_H

#include "run/work.h"

enum { SB_RANK_QUEUE_LEVELS = 6 };

typedef struct SbRankQueue {
    uint64_t *level[SB_RANK_QUEUE_LEVELS]; /* level[0] has a bit a rank, and owns the memory */
    int top;
} SbRankQueue;

static inline SbRankQueue sb_rank_queue(SbWork *work, int32_t count) {
    size_t offset[SB_RANK_QUEUE_LEVELS + 1] = {0};
    SbRankQueue queue = {.top = -1};
    size_t words = (size_t)count + 1;
    do {
        words = (words + 63) / 64;
        queue.top++;
        offset[queue.top + 1] = offset[queue.top] + words;
    } while (words > 1);
    uint64_t *memory = SB_ZEROED(work, uint64_t, offset[queue.top + 1]);
    for (int k = 0; memory != NULL && k <= queue.top; k++) {
        queue.level[k] = memory + offset[k];
    }
    return queue;
}

static inline bool sb_rank_queue_is_empty(const SbRankQueue *queue) {
    return queue->level[queue->top][0] == 0;
}

static inline void sb_rank_queue_add(SbRankQueue *queue, int32_t rank) {
    uint32_t place = (uint32_t)rank;
    for (int k = 0; k <= queue->top; k++, place /= 64) {
        queue->level[k][place / 64] |= 1ULL << (place % 64);
    }
}

/* Removes and returns the least rank of a queue that is not empty. */
static inline int32_t sb_rank_queue_take(SbRankQueue *queue) {
    uint32_t rank = 0;
    for (int k = queue->top; k >= 0; k--) {
        rank = rank * 64 + (uint32_t)__builtin_ctzll(queue->level[k][rank]);
    }
    uint32_t place = rank / 64;
    for (int k = 0; k <= queue->top; k++, place /= 64) {
        uint64_t *word = &queue->level[k][place];
        *word &= *word - 1;
        if (*word != 0) {
            break;
        }
    }
    return (int32_t)rank;
}

#endif
