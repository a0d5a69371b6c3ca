#include "exact/single/states.h"

#include "toolkit/sort.h"

enum { FIRST_CAPACITY = 32 };
/* Of one layer, so that no stored width or cutoff can exhaust the memory. */
static const size_t MOST_BYTES = 1U << 30U;

/* Makes room for `room` states, a power of two, and hashes those that are there. */
static bool make_room(SbWork *work, SbLayer *layer, int32_t room) {
    if (room * (sizeof(SbState) + layer->words * sizeof(uint64_t)) > MOST_BYTES) {
        return sb_fail(work, SB_NO_MEMORY, "the exact search has too many states");
    }
    if (room > layer->capacity) {
        SbState *state = sb_resize(work, layer->state, room, sizeof *state);
        layer->state = state != NULL ? state : layer->state;
        uint64_t *sets = sb_resize(work, layer->sets, (size_t)room * layer->words, sizeof *sets);
        layer->sets = sets != NULL ? sets : layer->sets;
        sb_release(work, layer->bucket);
        layer->bucket = SB_NEW(work, int32_t, 2 * room);
        layer->capacity = room;
    }
    if (sb_failed(work)) {
        return false;
    }
    layer->mask = 2 * (uint32_t)room - 1;
    memset(layer->bucket, -1, 2 * (size_t)room * sizeof *layer->bucket);
    for (int32_t k = 0; k < layer->count; k++) {
        int32_t *head = &layer->bucket[layer->state[k].hash & layer->mask];
        layer->state[k].chain = *head;
        *head = k;
    }
    return true;
}

void sb_layer_clear(SbWork *work, SbLayer *layer, int32_t expected) {
    int32_t room = FIRST_CAPACITY;
    while (room < expected) {
        room *= 2;
    }
    layer->count = 0;
    make_room(work, layer, room);
}

static bool dominates(const SbState *a, const SbState *b, double weight_left) {
    return a->cost + weight_left * sb_max(a->time - b->time, 0) <= b->cost;
}

static bool same_set(const uint64_t *a, const uint64_t *b, int32_t words) {
    uint64_t differ = 0;
    for (int32_t word = 0; word < words; word++) {
        differ |= a[word] ^ b[word];
    }
    return differ == 0;
}

void sb_layer_offer(SbWork *work, SbLayer *layer, const SbState *state, const uint64_t *set,
                    double weight_left) {
    if (sb_failed(work) ||
        (2 * (uint32_t)layer->count > layer->mask && !make_room(work, layer, 2 * layer->count))) {
        return;
    }
    int32_t *head = &layer->bucket[state->hash & layer->mask];
    int32_t place = -1;
    for (int32_t k = *head; k >= 0; k = layer->state[k].chain) {
        SbState *other = &layer->state[k];
        if (other->hash != state->hash || !same_set(sb_layer_set(layer, k), set, layer->words)) {
            continue;
        }
        if (dominates(other, state, weight_left)) {
            return;
        }
        if (dominates(state, other, weight_left)) {
            other->cost = INFINITY;
            other->bound = INFINITY;
            place = k;
        }
    }
    if (place < 0) {
        place = layer->count++;
        layer->state[place].chain = *head;
        *head = place;
        memcpy(sb_layer_set(layer, place), set, layer->words * sizeof *set);
    }
    int32_t chain = layer->state[place].chain;
    layer->state[place] = *state;
    layer->state[place].chain = chain;
}

static void keep_below(SbLayer *layer, double limit) {
    int32_t kept = 0;
    for (int32_t k = 0; k < layer->count; k++) {
        if (layer->state[k].bound < limit) {
            layer->state[kept] = layer->state[k];
            memmove(sb_layer_set(layer, kept++), sb_layer_set(layer, k),
                    layer->words * sizeof *layer->sets);
        }
    }
    layer->count = kept;
}

/* The bound that `rank` states undercut; 0 if the run has failed. With `drops`, the states from
 * that rank on lose their bounds. */
static double bound_at_rank(SbWork *work, SbLayer *layer, int32_t rank, bool drops) {
    SbKeyed *by_bound = SB_NEW(work, SbKeyed, layer->count);
    for (int32_t k = 0; by_bound != NULL && k < layer->count; k++) {
        by_bound[k] = (SbKeyed){sb_key_of(layer->state[k].bound), k};
    }
    double bound = 0;
    if (by_bound != NULL && sb_sort(work, by_bound, layer->count)) {
        bound = layer->state[by_bound[rank].index].bound;
        for (int32_t k = rank; drops && k < layer->count; k++) {
            layer->state[by_bound[k].index].bound = INFINITY;
        }
    }
    sb_release(work, by_bound);
    return bound;
}

double sb_layer_thin(SbWork *work, SbLayer *layer, double least_limit, int32_t count) {
    double limit = bound_at_rank(work, layer, count, false);
    limit = nextafter(sb_max(limit, least_limit), INFINITY);
    keep_below(layer, limit);
    make_room(work, layer, (int32_t)(layer->mask / 2 + 1));
    return limit;
}

double sb_layer_trim(SbWork *work, SbLayer *layer, double limit, int32_t width) {
    keep_below(layer, limit);
    if (layer->count <= width) {
        return INFINITY;
    }
    double lost = bound_at_rank(work, layer, width, true);
    keep_below(layer, limit);
    return lost;
}
