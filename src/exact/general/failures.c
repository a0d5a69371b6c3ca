#include "exact/general/failures.h"

#include <string.h>

#include "toolkit/random.h"

enum { MOST_WORDS = 1 << 23, MOST_BITS = 20, MOST_COMPARED = 256 };

/* The machines follow, then the waits. */
typedef struct Failure {
    uint64_t left[2];
    double since;
    uint32_t next; /* in its bucket, or 0 */
    int32_t count;
} Failure;

static uint32_t *bucket_of(const SbFailures *failures, const SbPartial *partial) {
    uint64_t hash = (uint64_t)(partial->left >> 64U);
    for (int32_t slot = 0;
         failures->small->has_setups && slot < failures->small->shop->machine_count; slot++) {
        hash = hash * 131 + (uint64_t)partial->machines[slot].family;
    }
    SbRandom random = {(uint64_t)partial->left + hash * 0xD1342543DE82EF95ULL};
    return &failures->buckets[sb_random_bits(&random) & failures->mask];
}

void sb_failures_clear(SbFailures *failures) {
    int32_t bits = failures->small->job_count + 3;
    failures->mask = (1U << (unsigned)(bits < MOST_BITS ? bits : MOST_BITS)) - 1;
    failures->used = 1;
    sb_release(failures->work, failures->buckets);
    failures->buckets = SB_ZEROED(failures->work, uint32_t, failures->mask + 1);
}

void sb_failures_add(SbFailures *failures, const SbPartial *partial, const SbWait *waits,
                     int32_t count) {
    size_t machines = (size_t)failures->small->shop->machine_count * sizeof(SbSmallMachine);
    uint32_t words = (uint32_t)((sizeof(Failure) + machines + count * sizeof *waits) / 8);
    bool may_grow =
        failures->capacity < MOST_WORDS &&
        (failures->capacity == 0 || failures->capacity < sb_memory_left(failures->work) / 64);
    if (failures->used + words > failures->capacity && !may_grow) {
        sb_failures_clear(failures);
    }
    if (failures->used + words > failures->capacity) {
        uint32_t capacity = failures->capacity > 0 ? 2 * failures->capacity : 1024;
        double *grown = sb_resize(failures->work, failures->words, capacity, sizeof *grown);
        failures->words = grown != NULL ? grown : failures->words;
        failures->capacity = grown != NULL ? capacity : failures->capacity;
    }
    if (!sb_failed(failures->work)) {
        uint32_t *bucket = bucket_of(failures, partial);
        Failure *failure = (Failure *)(failures->words + failures->used);
        *failure = (Failure){{(uint64_t)partial->left, (uint64_t)(partial->left >> 64U)},
                             partial->since,
                             *bucket,
                             count};
        memcpy(failure + 1, partial->machines, machines);
        memcpy((char *)(failure + 1) + machines, waits, count * sizeof *waits);
        *bucket = failures->used;
        failures->used += words;
    }
}

bool sb_has_failed(const SbFailures *failures, const SbPartial *partial, bool has_heads,
                   SbOutlook *outlook) {
    int32_t count = failures->small->shop->machine_count;
    uint32_t at = *bucket_of(failures, partial);
    outlook->units += 100;
    for (int compared = 0; at != 0 && compared < MOST_COMPARED; compared++) {
        const Failure *failure = (const Failure *)(failures->words + at);
        const SbSmallMachine *machines = (const SbSmallMachine *)(failure + 1);
        const SbWait *waits = (const SbWait *)(machines + count);
        bool is_as_good = failure->left[0] == (uint64_t)partial->left &&
                          failure->left[1] == (uint64_t)(partial->left >> 64U) &&
                          failure->since <= partial->since && (has_heads || failure->count == 0);
        for (int32_t slot = 0; is_as_good && slot < count; slot++) {
            is_as_good = machines[slot].free <= partial->machines[slot].free &&
                         machines[slot].family == partial->machines[slot].family;
        }
        for (int32_t k = 0; is_as_good && k < failure->count; k++) {
            is_as_good = waits[k].ready <= outlook->head[waits[k].job];
        }
        if (is_as_good) {
            return true;
        }
        at = failure->next;
        outlook->units += 25;
    }
    return false;
}
