#ifndef IO_READ_ROOM_H
#define IO_READ_ROOM_H

#include <stdlib.h>
#include <string.h>

/* Grows an array to hold `count` items, at least one. Returns NULL, and leaves it as it was, on
 * failure. The limits on input keep every size far from overflow. */
static inline void *with_room(void *items, size_t *capacity, size_t count, size_t size) {
    if (count <= *capacity) {
        return items;
    }
    size_t larger = count + *capacity + 16;
    void *grown = realloc(items, larger * size);
    if (grown != NULL) {
        *capacity = larger;
    }
    return grown;
}

#endif
