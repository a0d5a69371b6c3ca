/* Most exchanges would add setups or slow machines, which is far cheaper to see than their cost. So
 * most draws take the least wasteful of several rivals. */
#include "general/heuristics/blocks.h"

static const double LONGEST_BLOCK = 24;
static const double FARTHEST_RIVAL = 32; /* in places */
static const double MACHINES_TRIED = 2;
/* On a rival's waste, so that not always the same wins: 1 to 4 times this share of the longest
 * setup. */
static const double NOISE = 0.08;

/* What a batch's draws are like. Each share is of the batches. */
typedef struct Kind {
    bool is_long[2];   /* 1/2 and 3/8 */
    bool takes_family; /* 1/4 of the first: all that follow in the same family */
    bool favours_fast; /* 3/4 */
    bool stays;        /* on its machine: 1/8 */
    bool is_earlier;   /* 1/2 */
    bool is_exchange;  /* 1/2; else the second block is empty */
    bool takes_tails;  /* 1/16, between equal machines */
    bool has_rivals;   /* 7/8 */
    bool is_anywhere;  /* 1/4; else near in time */
} Kind;

typedef struct Drawing {
    const SbListWindow *window;
    const SbMachineSequence *sequences;
    SbRandom *random;
    Kind kind;
    double noise; /* for each unit of 24 random bits */
} Drawing;

static Kind kind_of(uint64_t bits) {
    return (Kind){{(bits & 7U) > 3, (bits >> 3U & 7U) > 4},
                  (bits & 7U) == 7,
                  (bits >> 6U & 3U) != 0,
                  (bits >> 8U & 7U) == 0,
                  (bits >> 11U & 1U) != 0,
                  (bits >> 12U & 1U) != 0,
                  (bits >> 13U & 15U) == 0,
                  (bits >> 17U & 7U) != 0,
                  (bits >> 20U & 3U) == 0};
}

static const double *table_of(const SbListWindow *window, int32_t machine) {
    static const double NONE = NAN;
    return window->shop->setups != NULL
               ? window->shop->setups[window->machines[machine].machine_class]
               : &NONE;
}

static inline double setup_between(const double *table, const SbPlacedJob *before,
                                   const SbPlacedJob *slot) {
    double listed = table[before->row + slot->column];
    return (listed >= 0 ? listed : slot->own_setup) * (slot->job >= 0);
}

void sb_describe_setups(const SbListWindow *window, int32_t machine, SbPlacedJob *slot) {
    const SbShop *shop = window->shop;
    int32_t job = window->jobs[slot->job].job;
    slot->row = sb_setup_row(shop, job);
    slot->column = slot->row > 0 ? shop->instance->family[job] : 0;
    slot->own_setup =
        shop->instance->setup != NULL ? (float)sb_max(shop->instance->setup[job], 0) : 0;
    slot->setup = (float)setup_between(table_of(window, machine), slot - 1, slot);
}

static inline SbBlock block_at(const Drawing *drawing, int32_t machine, int32_t first,
                               bool is_long) {
    const SbMachineSequence *sequence = &drawing->sequences[machine];
    const SbPlacedJob *slots = sequence->slots;
    int32_t end =
        first + (is_long ? sb_random_distance(drawing->random, (int32_t)LONGEST_BLOCK) : 1);
    end = end <= sequence->count ? end : sequence->count + 1;
    while (is_long && drawing->kind.takes_family && slots[end].row == slots[end - 1].row &&
           slots[end].row > 0) {
        end++;
    }
    return (SbBlock){machine, first, end};
}

/* A linear congruential step, since a rival must cost far less than a move. */
static inline double next_noise(const Drawing *drawing, uint32_t *bits) {
    *bits = *bits * 1664525U + 1013904223U;
    return drawing->noise * (int32_t)(*bits >> 8U);
}

/* Where it is to be inserted, it takes the length whose removal saves most. */
static SbBlock first_block(const Drawing *drawing, int32_t machine, int32_t first) {
    const SbPlacedJob *slots = drawing->sequences[machine].slots;
    const double *table = table_of(drawing->window, machine);
    const Kind *kind = &drawing->kind;
    SbBlock block = block_at(drawing, machine, first, kind->is_long[0]);
    if (!kind->has_rivals || !kind->is_long[0] || kind->is_exchange ||
        !drawing->window->shop->has_setups) {
        return block;
    }
    uint32_t bits = (uint32_t)sb_random_bits(drawing->random);
    double least = INFINITY;
    int32_t last = (int32_t)sb_min(block.end + 4, drawing->sequences[machine].count + 1);
    for (int32_t end = first + 1; end <= last; end++) {
        double waste = setup_between(table, &slots[first - 1], &slots[end]) - slots[end].setup +
                       next_noise(drawing, &bits);
        block.end = waste < least ? end : block.end;
        least = sb_min(waste, least);
    }
    return block;
}

/* The first place whose job starts at this time or later. */
static int32_t place_at(const SbMachineSequence *sequence, double time) {
    int32_t low = 0;
    for (int32_t size = sequence->count + 1; size > 1; size -= size / 2) {
        low += sequence->slots[low + size / 2 - 1].state.free < time ? size / 2 : 0;
    }
    return low + 1;
}

typedef struct Rivalry {
    SbBlock best;
    double least;
    int count;
} Rivalry;

/* Looks at the blocks like `b` that start from its first place to `last`. Their waste is what the
 * exchange adds, but for a constant, by the blocks' first and last jobs. */
SB_SPECIALISED void scan(const Drawing *drawing, bool is_empty, SbBlock a, SbBlock b, int32_t last,
                         Rivalry *rivalry) {
    const SbListWindow *window = drawing->window;
    const double *here = table_of(window, a.machine);
    const double *there = table_of(window, b.machine);
    const SbPlacedJob *first = drawing->sequences[a.machine].slots + a.first;
    const SbPlacedJob *after = drawing->sequences[a.machine].slots + a.end;
    const SbPlacedJob *slots = drawing->sequences[b.machine].slots;
    int32_t length = b.end - b.first;
    double base = sb_window_option(window, first->job, b.machine).time +
                  (is_empty ? setup_between(here, first - 1, after) : 0);
    uint32_t bits = (uint32_t)sb_random_bits(drawing->random);
    double least = rivalry->least;
    int32_t best = 0;
    for (int32_t place = b.first; place <= last; place++) {
        const SbPlacedJob *other = &slots[place];
        const SbPlacedJob *beyond = other + length;
        double waste = base + next_noise(drawing, &bits) + setup_between(there, other - 1, first) +
                       setup_between(there, after - 1, beyond) - beyond->setup;
        if (!is_empty) {
            waste += setup_between(here, first - 1, other) +
                     setup_between(here, beyond - 1, after) - other->setup +
                     sb_window_option(window, other->job, a.machine).time -
                     sb_window_option(window, other->job, b.machine).time;
        }
        best = waste < least ? place : best;
        least = sb_min(waste, least);
    }
    rivalry->count += (last >= b.first ? last - b.first + 1 : 0) * (is_empty ? 1 : 2);
    if (best > 0) {
        *rivalry = (Rivalry){{b.machine, best, best + length}, least, rivalry->count};
    }
}

/* On one side of the first block, or of its time on another machine. */
static void draw_second(const Drawing *drawing, SbBlock a, int32_t machine, bool has_rivals,
                        Rivalry *rivalry) {
    const Kind *kind = &drawing->kind;
    const SbMachineSequence *sequence = &drawing->sequences[machine];
    uint64_t bits = sb_random_bits(drawing->random);
    int32_t count = sequence->count;
    int32_t place = 1 + (int32_t)((bits >> 32U) * (uint64_t)(count + 1) >> 32U);
    int32_t distance = sb_distance((uint32_t)bits, count + 1);
    int32_t near = place;
    if (!kind->is_anywhere && !(has_rivals && machine != a.machine && count < FARTHEST_RIVAL / 3)) {
        near =
            machine == a.machine
                ? a.first
                : place_at(sequence, drawing->sequences[a.machine].slots[a.first - 1].state.free);
        int32_t nearby = kind->is_earlier ? near - distance
                                          : (machine == a.machine ? a.end : near - 1) + distance;
        place = (uint32_t)(nearby - 1) <= (uint32_t)count ? nearby : place;
    }
    SbBlock b = kind->is_exchange ? block_at(drawing, machine, place, kind->is_long[1])
                                  : (SbBlock){machine, place, place};
    if (!has_rivals) {
        rivalry->best = b;
        return;
    }
    int32_t length = b.end - b.first;
    int32_t reach =
        (int32_t)sb_min(near == place ? FARTHEST_RIVAL / 3 : distance + 2, FARTHEST_RIVAL);
    int32_t first =
        (int32_t)sb_max(place - reach, machine == a.machine && place > a.first ? a.end + 1 : 1);
    int32_t last = (int32_t)sb_min(
        place + reach,
        (machine == a.machine && place <= a.first ? a.first - 1 : count + 1) - length);
    b = (SbBlock){machine, first, first + length};
    length == 0 ? scan(drawing, true, a, b, last, rivalry)
                : scan(drawing, false, a, b, last, rivalry);
}

int sb_draw_blocks(const SbListWindow *window, const SbMachineSequence *sequences,
                   const int32_t *place, uint64_t kind, SbRandom *random, SbBlock *blocks) {
    const SbShop *shop = window->shop;
    SbRandom own = *random;
    double noise = NOISE * (double)(1 + (kind >> 22U & 3U)) *
                   (shop->has_setups ? shop->longest_setup : 2 * window->margin);
    const Drawing drawing = {window, sequences, &own, kind_of(kind), noise * 0x1p-24};
    int32_t job = (int32_t)sb_random_below(&own, window->job_count);
    SbBlock a = blocks[0] = first_block(&drawing, window->machine_of[job], place[job]);
    bool is_unrelated = shop->options != NULL && !drawing.kind.stays && window->machine_count > 1;
    bool has_rivals =
        drawing.kind.has_rivals && (shop->has_setups || (is_unrelated && drawing.kind.is_exchange));
    Rivalry rivalry = {a, INFINITY, 0};
    for (int k = has_rivals && is_unrelated ? (int)MACHINES_TRIED : 1; k > 0; k--) {
        int32_t machine = drawing.kind.stays
                              ? a.machine
                              : sb_draw_machine(window, job, (uint32_t)sb_random_bits(&own),
                                                drawing.kind.favours_fast);
        draw_second(&drawing, a, machine, has_rivals, &rivalry);
    }
    blocks[1] = rivalry.best;
    if (drawing.kind.takes_tails && a.machine != blocks[1].machine &&
        window->machines[a.machine].machine_class ==
            window->machines[blocks[1].machine].machine_class) {
        blocks[0].end = sequences[a.machine].count + 1;
        blocks[1].end = sequences[blocks[1].machine].count + 1;
    }
    *random = own;
    return rivalry.count;
}
