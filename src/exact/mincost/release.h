#ifndef SB_EXACT_MINCOST_RELEASE_H
#define SB_EXACT_MINCOST_RELEASE_H

#include "run/work.h"

static inline void sb_release_all(SbWork *work, const void *const *blocks, size_t count) {
    for (size_t k = 0; k < count; k++) {
        sb_release(work, blocks[k]);
    }
}

/* sb_release for each of several blocks. */
#define SB_RELEASE(work, ...)                                                                      \
    sb_release_all(work, (const void *[]){__VA_ARGS__},                                            \
                   sizeof((const void *[]){__VA_ARGS__}) / sizeof(void *))

#endif
