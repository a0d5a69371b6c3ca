#include "journal/transfer.h"

#include <stdlib.h>

void *transfer_array(Codec *codec, bool is_present, void *given, int64_t count, size_t size) {
    if (!is_present) {
        return NULL;
    }
    if (codec->output != NULL) {
        return write_bytes(codec->output, given, (size_t)count * size);
    }
    const void *stored = read_items(codec, (uint64_t)count, size);
    void *copy = stored != NULL ? malloc((size_t)count * size + 1) : NULL;
    codec->failed |= copy == NULL;
    return copy == NULL ? NULL : memcpy(copy, stored, (size_t)count * size);
}
