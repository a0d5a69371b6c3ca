/* 128-bit content hashes (XXH3). They key stored results, so what goes into one is part of the
 * file format. */
#ifndef IO_BASE_DIGEST_H
#define IO_BASE_DIGEST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Digest {
    uint64_t low;
    uint64_t high;
} Digest;

Digest digest_of(const void *bytes, size_t size);

/* The digest of two others, in this order. */
Digest digest_join(Digest first, Digest second);

/* Joins the digest of a string; NULL counts as empty. */
Digest digest_with_text(Digest first, const char *text);

static inline bool digest_equal(Digest a, Digest b) {
    return a.low == b.low && a.high == b.high;
}

#endif
