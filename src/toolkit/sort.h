/* A stable radix sort of indices by 64-bit keys. */
#ifndef SB_TOOLKIT_SORT_H
#define SB_TOOLKIT_SORT_H

#include <string.h>

#include "run/work.h"

typedef struct SbKeyed {
    uint64_t key;
    int64_t index;
} SbKeyed;

/* A key that rises with the number. Its complement sorts in falling order. */
static inline uint64_t sb_key_of(double value) {
    value += 0.0; /* -0 becomes 0 */
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return (bits >> 63U) != 0 ? ~bits : bits | (1ULL << 63U);
}

static inline double sb_number_of(uint64_t key) {
    uint64_t bits = (key >> 63U) != 0 ? key ^ (1ULL << 63U) : ~key;
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Sorts by rising key, keeping the order of equal keys. False if the run has failed. */
bool sb_sort(SbWork *work, SbKeyed *items, size_t count);

#endif
