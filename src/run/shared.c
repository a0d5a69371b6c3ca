/* Keeps LP solutions, sorted orders and the like from one run of a solver to the next. */
#include <stdlib.h>

#include "run/work.h"

typedef struct SbShared {
    struct SbShared *next;
    SbBuildShared *build;
    const SbInstance *instance;
    double key;
    const void *data;
    SbPool pool;
} SbShared;

static SbShared *slot_for(SbWork *work, SbBuildShared *build, double key) {
    for (SbShared *slot = work->shared; slot != NULL; slot = slot->next) {
        /* Other threads may be reading the data for another key. */
        if (slot->build == build && slot->instance == work->instance &&
            (work->threads == NULL || slot->key == key)) {
            return slot;
        }
    }
    SbShared *slot = malloc(sizeof *slot);
    if (slot == NULL) {
        sb_fail(work, SB_NO_MEMORY, "out of memory");
        return NULL;
    }
    *slot = (SbShared){.next = work->shared, .build = build, .instance = work->instance};
    work->shared = slot;
    return slot;
}

const void *sb_shared(SbWork *work, SbBuildShared *build, double key) {
    SbShared *slot = sb_failed(work) ? NULL : slot_for(work, build, key);
    if (slot == NULL) {
        return NULL;
    }
    if (slot->data != NULL && slot->key == key) {
        return slot->data;
    }
    sb_release_pool(work, &slot->pool);
    slot->key = key;
    slot->data = work->threads != NULL ? work->threads->borrow(work, build, key) : NULL;
    if (slot->data != NULL) {
        return slot->data;
    }
    SbPool *outer = work->pool;
    uint32_t failures = work->failures;
    work->pool = &slot->pool;
    slot->data = build(work, key);
    work->pool = outer;
    /* A thread that borrows the data misses the failures from which the build recovered. */
    work->failures = failures + (sb_failed(work) && !work->is_in_task);
    if (sb_failed(work)) {
        sb_release_pool(work, &slot->pool);
        slot->data = NULL;
    }
    if (work->threads != NULL) {
        work->threads->lend(work, build, key, slot->data);
    }
    return slot->data;
}

void sb_drop_shared(SbWork *work) {
    while (work->shared != NULL) {
        SbShared *slot = work->shared;
        work->shared = slot->next;
        sb_release_pool(work, &slot->pool);
        free(slot);
    }
}
