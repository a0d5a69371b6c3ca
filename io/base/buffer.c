#include "base/buffer.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void *buffer_extend(Buffer *buffer, size_t size) {
    if (buffer->failed || size > SIZE_MAX / 4 - buffer->size) {
        buffer->failed = true;
        return NULL;
    }
    if (buffer->data == NULL || buffer->size + size > buffer->capacity) {
        size_t capacity = buffer->size + buffer->size / 2 + size + 256;
        void *grown = realloc(buffer->data, capacity);
        if (grown == NULL) {
            buffer->failed = true;
            return NULL;
        }
        buffer->data = grown;
        buffer->capacity = capacity;
    }
    buffer->size += size;
    return (char *)buffer->data + buffer->size - size;
}

bool buffer_append(Buffer *buffer, const void *bytes, size_t size) {
    void *room = buffer_extend(buffer, size);
    if (room != NULL && size > 0) {
        memcpy(room, bytes, size);
    }
    return room != NULL;
}

size_t buffer_append_text(Buffer *buffer, const char *text) {
    size_t start = buffer->size;
    buffer_append(buffer, text, strlen(text) + 1);
    return start;
}

void *buffer_reset(Buffer *buffer, size_t count, size_t item_size) {
    size_t size = 0;
    buffer->size = 0;
    buffer->failed = __builtin_mul_overflow(count, item_size, &size);
    return buffer_extend(buffer, size);
}

void buffer_free(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}
