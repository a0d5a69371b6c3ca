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
    if (limit == 0) {
        return SIZE_MAX;
    }
    return limit > work->bytes_in_use ? limit - work->bytes_in_use : 0;
}

void *sb_resize(SbWork *work, void *memory, size_t count, size_t size) {
    SbBlock *old = memory == NULL ? NULL : (SbBlock *)memory - 1;
    size_t old_bytes = old == NULL ? 0 : old->bytes;
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX - sizeof(SbBlock)) {
        sb_fail(work, SB_NO_MEMORY, "out of memory: the run needs more than can be addressed");
        return NULL;
    }
    if (bytes > old_bytes && bytes - old_bytes > sb_memory_left(work)) {
        sb_fail(work, SB_NO_MEMORY, "the run needs more than the memory limit of %.4g MiB",
                (double)work->request->memory_limit / 1048576.0);
        return NULL;
    }
    SbBlock *block = realloc(old, sizeof *block + bytes);
    if (block == NULL) {
        sb_fail(work, SB_NO_MEMORY, "out of memory: the system refused %zu bytes", bytes);
        return NULL;
    }
    if (memory == NULL) {
        block->next = work->pool->first;
        block->link = &work->pool->first;
    }
    attach(block);
    block->bytes = bytes;
    work->bytes_in_use += bytes - old_bytes;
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
    work->bytes_in_use -= block->bytes;
    free(block);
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
        work->bytes_in_use -= block->bytes;
        free(block);
    }
    pool->first = NULL;
}
