/* Most significant digit first, with digits cut from the range that the keys really span: one
 * pass leaves buckets that fit the cache, whatever bits the keys share. */
#include "toolkit/sort.h"

enum { INSERTION_LIMIT = 24, MAX_DIGIT_BITS = 11 };

static void insertion_sort(SbKeyed *items, size_t count) {
    for (size_t k = 1; k < count; k++) {
        SbKeyed item = items[k];
        size_t place = k;
        for (; place > 0 && items[place - 1].key > item.key; place--) {
            items[place] = items[place - 1];
        }
        items[place] = item;
    }
}

static unsigned bit_length(uint64_t value) {
    return 64U - (unsigned)__builtin_clzll(value);
}

/* Leaves only buckets of at most INSERTION_LIMIT items unsorted. Each level takes at least five
 * bits off the range, which bounds the depth. */
static void distribute(SbKeyed *items, SbKeyed *spare, size_t count) {
    uint64_t low = UINT64_MAX;
    uint64_t high = 0;
    for (size_t k = 0; k < count; k++) {
        low = items[k].key < low ? items[k].key : low;
        high = items[k].key > high ? items[k].key : high;
    }
    if (low == high) {
        return;
    }
    unsigned bits = bit_length(count) < MAX_DIGIT_BITS ? bit_length(count) : MAX_DIGIT_BITS;
    unsigned shift = bit_length(high - low) > bits ? bit_length(high - low) - bits : 0;
    size_t buckets = (size_t)((high - low) >> shift) + 1;
    size_t ends[(1U << MAX_DIGIT_BITS) + 1];
    memset(ends, 0, (buckets + 1) * sizeof ends[0]);
    for (size_t k = 0; k < count; k++) {
        ends[((items[k].key - low) >> shift) + 1]++;
    }
    for (size_t bucket = 1; bucket < buckets; bucket++) {
        ends[bucket] += ends[bucket - 1];
    }
    for (size_t k = 0; k < count; k++) {
        spare[ends[(items[k].key - low) >> shift]++] = items[k];
    }
    memcpy(items, spare, count * sizeof *items);
    for (size_t bucket = 0, first = 0; shift > 0 && bucket < buckets; first = ends[bucket++]) {
        if (ends[bucket] - first > INSERTION_LIMIT) {
            distribute(items + first, spare, ends[bucket] - first);
        }
    }
}

bool sb_sort(SbWork *work, SbKeyed *items, size_t count) {
    if (sb_failed(work)) {
        return false;
    }
    size_t in_order = 1;
    while (in_order < count && items[in_order - 1].key <= items[in_order].key) {
        in_order++;
    }
    if (in_order >= count) {
        return true;
    }
    if (count > INSERTION_LIMIT) {
        SbKeyed *spare = SB_NEW(work, SbKeyed, count);
        if (spare == NULL) {
            return false;
        }
        distribute(items, spare, count);
        sb_release(work, spare);
    }
    insertion_sort(items, count);
    return true;
}
