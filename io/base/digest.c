#include "base/digest.h"

#include <string.h>
#include <xxhash.h>

Digest digest_of(const void *bytes, size_t size) {
    XXH128_hash_t hash = XXH3_128bits(bytes, size);
    return (Digest){hash.low64, hash.high64};
}

Digest digest_join(Digest first, Digest second) {
    Digest both[] = {first, second};
    return digest_of(both, sizeof both);
}

Digest digest_with_text(Digest first, const char *text) {
    return digest_join(first, text == NULL ? digest_of("", 0) : digest_of(text, strlen(text)));
}
