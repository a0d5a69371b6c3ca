/* A growing array. A failed allocation sticks, so a caller may append freely and check once. */
#ifndef IO_BASE_BUFFER_H
#define IO_BASE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Buffer {
    void *data;
    size_t size; /* in bytes */
    size_t capacity;
    bool failed;
} Buffer;

#define BUFFER_COUNT(buffer, type) ((buffer).size / sizeof(type))

/* Adds room at the end and returns it, or NULL. */
void *buffer_extend(Buffer *buffer, size_t size);
bool buffer_append(Buffer *buffer, const void *bytes, size_t size);
/* Appends the text with its NUL, and returns where it starts. */
size_t buffer_append_text(Buffer *buffer, const char *text);
/* Empties the buffer and returns room for `count` items, or NULL. */
void *buffer_reset(Buffer *buffer, size_t count, size_t item_size);
void buffer_free(Buffer *buffer);

#endif
