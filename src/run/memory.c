/* malloc with a running total and an owner for every block. */
#include <stdlib.h>
#include <string.h>

#include "run/work.h"

typedef struct SbBlock {
    _Alignas(max_align_t) struct SbBlock *next;
    struct SbBlock **link; /* the pointer that leads here */
    size_t bytes;
} SbBlock;

static void attach(SbBlock *block) {
    *block->link = block;
    if (block->next != NULL) {
        block->next->link = &block->next;
    }
}

size_t sb_memory_left(const SbWork *work) {
    size_t limit = work->request->memory_limit;
    if (limit == 0 || work->is_delivering) {
        return SIZE_MAX;
    }
    return limit > work->bytes_in_use ? limit - work->bytes_in_use : 0;
}

/* Counts a block's change of size, unless it is growth beyond the limit. */
static bool charge(SbWork *work, size_t old_bytes, size_t bytes) {
    bool fits = work->threads != NULL
                    ? work->threads->charge(work, old_bytes, bytes)
                    : bytes <= old_bytes || bytes - old_bytes <= sb_memory_left(work);
    work->bytes_in_use += fits ? bytes - old_bytes : 0;
    return fits;
}

void *sb_resize(SbWork *work, void *memory, size_t count, size_t size) {
    SbBlock *old = memory == NULL ? NULL : (SbBlock *)memory - 1;
    size_t old_bytes = old == NULL ? 0 : old->bytes;
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX - sizeof(SbBlock)) {
        sb_fail(work, SB_NO_MEMORY, "out of memory: the run needs more than can be addressed");
        return NULL;
    }
    if (!charge(work, old_bytes, bytes)) {
        sb_fail(work, SB_NO_MEMORY, "the run needs more than the memory limit of %.4g MiB",
                (double)work->request->memory_limit / 1048576.0);
        return NULL;
    }
    SbBlock *block = realloc(old, sizeof *block + bytes);
    if (block == NULL) {
        charge(work, bytes, old_bytes);
        sb_fail(work, SB_NO_MEMORY, "out of memory: the system refused %zu bytes", bytes);
        return NULL;
    }
    if (memory == NULL) {
        block->next = work->pool->first;
        block->link = &work->pool->first;
    }
    attach(block);
    block->bytes = bytes;
    return block + 1;
}

void *sb_allocate(SbWork *work, size_t count, size_t size) {
    return sb_resize(work, NULL, count, size);
}

void *sb_allocate_zeroed(SbWork *work, size_t count, size_t size) {
    void *memory = sb_allocate(work, count, size);
    return memory == NULL ? NULL : memset(memory, 0, count * size);
}

void sb_release(SbWork *work, const void *memory) {
    if (memory == NULL) {
        return;
    }
    SbBlock *block = (SbBlock *)memory - 1;
    *block->link = block->next;
    if (block->next != NULL) {
        block->next->link = block->link;
    }
    charge(work, block->bytes, 0);
    free(block);
}

void sb_release_each(SbWork *work, const void *const *blocks, size_t count) {
    for (size_t k = 0; k < count; k++) {
        sb_release(work, blocks[k]);
    }
}

bool sb_pool_holds(const SbPool *pool, const void *memory) {
    const SbBlock *block = pool->first;
    while (block != NULL && (const void *)(block + 1) != memory) {
        block = block->next;
    }
    return block != NULL;
}

void sb_release_pool(SbWork *work, SbPool *pool) {
    for (SbBlock *block = pool->first, *next = NULL; block != NULL; block = next) {
        next = block->next;
        charge(work, block->bytes, 0);
        free(block);
    }
    pool->first = NULL;
}
