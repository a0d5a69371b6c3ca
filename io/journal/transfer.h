/* The parts of a record, each padded to 8 bytes. A call writes its part or reads it, as the codec
 * is set up. */
#ifndef IO_JOURNAL_TRANSFER_H
#define IO_JOURNAL_TRANSFER_H

#include <stdint.h>
#include <string.h>

#include "base/buffer.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "journals are little-endian");

typedef struct Codec {
    Buffer *output; /* NULL when reading */
    char *input;
    size_t left;
    bool failed;
    bool is_too_new;
} Codec;

static inline size_t padded(size_t bytes) {
    return (bytes + 7) / 8 * 8;
}

static inline void *write_bytes(Buffer *output, const void *given, size_t bytes) {
    char *room = buffer_extend(output, padded(bytes));
    if (room != NULL && bytes > 0) {
        memset(room + padded(bytes) - 8, 0, 8);
        memcpy(room, given, bytes);
    }
    return (void *)given;
}

static inline void *read_items(Codec *codec, uint64_t count, size_t size) {
    if (codec->failed || count > codec->left / size) {
        codec->failed = true;
        return NULL;
    }
    /* Whole records are multiples of 8 bytes, so the padding is there too. */
    char *stored = codec->input;
    codec->input += padded(count * size);
    codec->left -= padded(count * size);
    return stored;
}

/* Writes the items and returns them, or returns the next items of the input. */
static inline void *items(Codec *codec, const void *given, uint64_t count, size_t size) {
    return codec->output != NULL ? write_bytes(codec->output, given, count * size)
                                 : read_items(codec, count, size);
}

static inline void fields(Codec *codec, void *value, size_t size) {
    const void *stored = items(codec, value, 1, size);
    if (codec->output == NULL && stored != NULL) {
        memcpy(value, stored, size);
    }
}

static inline const char *text(Codec *codec, const char *given) {
    if (codec->output != NULL) {
        given = given != NULL ? given : "";
        return items(codec, given, strlen(given) + 1, 1);
    }
    size_t length = codec->input != NULL ? strnlen(codec->input, codec->left) : 0;
    const char *stored = read_items(codec, length + 1, 1);
    return stored != NULL ? stored : "";
}

/* An array that the instance owns: reading gives a copy from malloc. NULL if it is absent. */
void *transfer_array(Codec *codec, bool is_present, void *given, int64_t count, size_t size);

#endif
