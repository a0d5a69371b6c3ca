/* Most exchanges would add setups or slow machines, which is far cheaper to see than their cost. So
 * most draws take the least wasteful of several rivals. */
#include "general/heuristics/blocks.h"

static const double LONGEST_BLOCK = 24;
static const double PLACES_TRIED = 10;
static const double LENGTHS_TRIED = 4;
static const double MACHINES_TRIED = 2;

/* What a batch's draws are like. Each share is of the batches. */
typedef struct Kind {
    bool is_long[2];   /* 3/8 for each block */
    bool takes_family; /* 1/3 of those: all that follow in the same family */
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
} Drawing;

static Kind kind_of(uint64_t bits) {
    return (Kind){{(bits & 7U) > 4, (bits >> 3U & 7U) > 4},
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

/* Of several lengths, the one whose removal saves most. */
static SbBlock first_block(const Drawing *drawing, int32_t machine, int32_t first) {
    const SbPlacedJob *slots = drawing->sequences[machine].slots;
    const double *table = table_of(drawing->window, machine);
    const Kind *kind = &drawing->kind;
    bool has_rivals = kind->has_rivals && kind->is_long[0] && !kind->is_exchange &&
                      drawing->window->shop->has_setups;
    SbBlock best = {machine, first, first + 1};
    double least = INFINITY;
    for (int k = has_rivals ? (int)LENGTHS_TRIED : 1; k > 0; k--) {
        SbBlock block = block_at(drawing, machine, first, kind->is_long[0]);
        double waste =
            setup_between(table, &slots[first - 1], &slots[block.end]) - slots[block.end].setup;
        best.end = waste < least ? block.end : best.end;
        least = sb_min(waste, least);
    }
    return best;
}

/* The first place whose job starts at this time or later. */
static int32_t place_at(const SbMachineSequence *sequence, double time) {
    int32_t low = 0;
    for (int32_t size = sequence->count + 1; size > 1; size -= size / 2) {
        low += sequence->slots[low + size / 2 - 1].state.free < time ? size / 2 : 0;
    }
    return low + 1;
}

static inline SbBlock second_block(const Drawing *drawing, SbBlock a, int32_t machine,
                                   int32_t near) {
    int32_t count = drawing->sequences[machine].count;
    uint64_t bits = sb_random_bits(drawing->random);
    int32_t place = 1 + (int32_t)((bits >> 32U) * (uint64_t)(count + 1) >> 32U);
    if (near > 0) {
        int32_t distance = sb_distance((uint32_t)bits, count + 1);
        int32_t nearby = drawing->kind.is_earlier
                             ? near - distance
                             : (machine == a.machine ? a.end : near - 1) + distance;
        place = (uint32_t)(nearby - 1) <= (uint32_t)count ? nearby : place;
    }
    return drawing->kind.is_exchange ? block_at(drawing, machine, place, drawing->kind.is_long[1])
                                     : (SbBlock){machine, place, place};
}

/* What the exchange adds, but for a constant, by the blocks' first and last jobs. */
static inline double waste_of(const Drawing *drawing, SbBlock a, SbBlock b, const double *here,
                              const double *there) {
    const SbListWindow *window = drawing->window;
    const SbPlacedJob *first = drawing->sequences[a.machine].slots + a.first;
    const SbPlacedJob *after = drawing->sequences[a.machine].slots + a.end;
    const SbPlacedJob *other = drawing->sequences[b.machine].slots + b.first;
    const SbPlacedJob *beyond = drawing->sequences[b.machine].slots + b.end;
    double waste = setup_between(there, other - 1, first) +
                   setup_between(there, after - 1, beyond) - beyond->setup +
                   sb_window_option(window, first->job, b.machine).time;
    if (b.first == b.end) {
        return waste + setup_between(here, first - 1, after);
    }
    return waste + setup_between(here, first - 1, other) + setup_between(here, beyond - 1, after) -
           other->setup + sb_window_option(window, other->job, a.machine).time -
           sb_window_option(window, other->job, b.machine).time;
}

int sb_draw_blocks(const SbListWindow *window, const SbMachineSequence *sequences,
                   const int32_t *place, uint64_t kind, SbRandom *random, SbBlock *blocks) {
    const SbShop *shop = window->shop;
    SbRandom own = *random;
    const Drawing drawing = {window, sequences, &own, kind_of(kind)};
    int32_t job = (int32_t)sb_random_below(&own, window->job_count);
    SbBlock a = blocks[0] = first_block(&drawing, window->machine_of[job], place[job]);
    const double *here = table_of(window, a.machine);
    bool is_unrelated = shop->options != NULL && !drawing.kind.stays;
    bool has_rivals =
        drawing.kind.has_rivals && (shop->has_setups || (is_unrelated && drawing.kind.is_exchange));
    double least = INFINITY;
    int rivals = 0;
    blocks[1] = a;
    for (int k = has_rivals && is_unrelated ? (int)MACHINES_TRIED : 1; k > 0; k--) {
        int32_t machine = drawing.kind.stays
                              ? a.machine
                              : sb_draw_machine(window, job, (uint32_t)sb_random_bits(&own),
                                                drawing.kind.favours_fast);
        const SbMachineSequence *sequence = &sequences[machine];
        int tried = has_rivals ? (int)sb_min(PLACES_TRIED, 1 + sequence->count / 1.5) : 1;
        int32_t near = drawing.kind.is_anywhere || 2 * tried > sequence->count ? 0
                       : machine == a.machine
                           ? a.first
                           : place_at(sequence, sequences[a.machine].slots[a.first - 1].state.free);
        const double *there = table_of(window, machine);
        for (rivals += tried; tried > 0; tried--) {
            SbBlock b = second_block(&drawing, a, machine, near);
            double waste = has_rivals ? waste_of(&drawing, a, b, here, there) : 0;
            waste = machine == a.machine && b.end >= a.first && b.first <= a.end && has_rivals
                        ? INFINITY
                        : waste;
            blocks[1] = waste < least ? b : blocks[1];
            least = sb_min(waste, least);
        }
    }
    if (drawing.kind.takes_tails && a.machine != blocks[1].machine &&
        window->machines[a.machine].machine_class ==
            window->machines[blocks[1].machine].machine_class) {
        blocks[0].end = sequences[a.machine].count + 1;
        blocks[1].end = sequences[blocks[1].machine].count + 1;
    }
    *random = own;
    return rivals;
}
