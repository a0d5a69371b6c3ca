/* The blocks' exchanges are those of Kramer and Subramanian's search for job costs, and the
 * exchange of tails is vehicle routing's 2-opt*. */
#include "mincost/heuristics/moves.h"

/* Of 16 moves: those within a machine, if there are several or just one, and exchanges of tails. */
static const int WITHIN = 4;
static const int WITHIN_ONE = 14;
static const int TAILS = 2;
/* Of 8 moves between machines. */
static const int NEAR_TARGETS = 5;

/* Several small draws from one word. */
static inline int32_t below(uint64_t *bits, int32_t count) {
    __extension__ typedef unsigned __int128 Wide;
    Wide product = (Wide)*bits * (uint32_t)count;
    *bits = (uint64_t)product;
    return (int32_t)(product >> 64U);
}

/* From 0 to most - 1, each power of two about as likely as the next. */
static inline int32_t distance_below(uint64_t *bits, int32_t most) {
    int32_t limit = 2 << below(bits, 32 - __builtin_clz((unsigned)most));
    return below(bits, limit < most ? limit : most);
}

static inline int32_t clamp(int32_t value, int32_t low, int32_t high) {
    return value < low ? low : value > high ? high : value;
}

/* How many jobs leave a place, and how many come from the other. */
static const int8_t BLOCKS[16][2] = {{1, 0}, {1, 0}, {1, 0}, {1, 0}, {1, 1}, {1, 1},
                                     {1, 1}, {1, 1}, {1, 1}, {1, 1}, {2, 0}, {2, 1},
                                     {2, 1}, {1, 2}, {2, 2}, {3, 1}};

static inline void set_edit(SbEdit *edit, SbSequence *sequence, int32_t from, int32_t leaving) {
    edit->sequence = sequence;
    edit->from = from;
    edit->to = from + leaving;
    edit->count = 0;
}

static const SbOption *window_on(const SbCostModel *model, int32_t job, int32_t machine) {
    int32_t first = model->first_option[job];
    int32_t end = model->first_option[job + 1];
    /* Windows come first and by machine, so it is here unless some machine cannot run the job. */
    for (int32_t k = first + machine < end ? first + machine : end - 1; k >= first; k--) {
        const SbOption *option = &model->options[k];
        if (!option->is_fixed && option->machine <= machine) {
            return option->machine == machine ? option : NULL;
        }
    }
    return NULL;
}

/* Adds the jobs that leave one edit to the other, but for the first few. */
static inline bool carry(const SbCostModel *model, const SbEdit *source, int32_t skipped,
                         SbEdit *target) {
    for (int32_t place = source->from + skipped; place < source->to; place++) {
        const SbOption *option = source->sequence->operations[place].option;
        if (option->machine != target->sequence->machine) {
            option = window_on(model, option->job, target->sequence->machine);
        }
        if (option == NULL) {
            return false;
        }
        target->options[target->count++] = option;
    }
    return true;
}

/* Puts two edits of one sequence in order. False if they overlap. */
static inline bool order_edits(SbMove *move) {
    SbEdit *edits = move->edits;
    move->edit_count = 2;
    if (edits[0].sequence != edits[1].sequence || edits[0].to <= edits[1].from) {
        return true;
    }
    SbEdit first = edits[1];
    edits[1] = edits[0];
    edits[0] = first;
    return edits[0].to <= edits[1].from;
}

static bool draw_within(const SbSubschedule *part, uint64_t bits, SbSequence *sequence,
                        int32_t place, SbMove *move) {
    const int8_t *block = BLOCKS[below(&bits, 16)];
    int32_t distance = distance_below(&bits, sequence->count);
    bool goes_later = below(&bits, 2) == 0;
    distance += block[1] == 0;
    int32_t other = goes_later ? place + block[0] + distance : place - block[1] - distance;
    if (other < 1 || other + block[1] > sequence->count + 1 ||
        place + block[0] > sequence->count + 1) {
        return false;
    }
    SbEdit *edits = move->edits;
    set_edit(&edits[!goes_later], sequence, place, block[0]);
    set_edit(&edits[goes_later], sequence, other, block[1]);
    move->edit_count = 2;
    return carry(part->sequences.model, &edits[0], 0, &edits[1]) &&
           carry(part->sequences.model, &edits[1], 0, &edits[0]);
}

/* An option of the job, and the machine for it. Most options are poor: it is the better of two. */
static inline const SbOption *draw_option(const SbSubschedule *part, uint64_t *bits, int32_t job,
                                          int32_t *machine) {
    const SbCostModel *model = part->sequences.model;
    const SbOption *options = &model->options[model->first_option[job]];
    int32_t count = model->first_option[job + 1] - model->first_option[job];
    if (!part->has_all_classes) {
        *machine = below(bits, part->width);
        return window_on(model, job, part->sequences.all[*machine].machine);
    }
    const SbOption *option = count > 0 ? options : NULL;
    if (count > 1) {
        const SbOption *other = &options[below(bits, count)];
        option = &options[below(bits, count)];
        option =
            other->base + other->late * other->length < option->base + option->late * option->length
                ? other
                : option;
    }
    *machine =
        model->class_count == 1 || option == NULL ? below(bits, part->width) : option->machine;
    return option;
}

/* Begins an edit that runs the option on the machine: mostly near the start that it has or would
 * like, and at times far from there. It displaces up to `leaving` jobs. */
static inline void draw_target(const SbSubschedule *part, uint64_t bits, const SbOption *option,
                               int32_t machine, double start, int32_t leaving, SbEdit *edit) {
    int32_t way = below(&bits, 8);
    start = way == 0 ? option->due - option->length : start;
    start = sb_max(option->release, sb_min(start, option->deadline - option->length));
    SbSequence *sequence = sb_sequence_at(part, machine, start);
    int32_t place = sb_place_at(sequence, start);
    if (!option->is_fixed) {
        int32_t distance = way >= NEAR_TARGETS ? distance_below(&bits, sequence->count + 1) : 0;
        place = clamp(below(&bits, 2) == 0 ? place + 1 + distance : place - distance, 1,
                      sequence->count + 1);
    }
    set_edit(edit, sequence, place, clamp(leaving, 0, sequence->count + 1 - place));
    edit->options[edit->count++] = option;
}

static bool draw_between(const SbSubschedule *part, SbRandom *random, uint64_t bits,
                         SbSequence *sequence, int32_t place, SbMove *move) {
    const SbCostModel *model = part->sequences.model;
    const SbOperation *operation = &sequence->operations[place];
    const int8_t *block = BLOCKS[operation->option->is_fixed ? 0 : below(&bits, 16)];
    int32_t machine = 0;
    const SbOption *option = draw_option(part, &bits, operation->option->job, &machine);
    SbEdit *edits = move->edits;
    if (option == NULL) {
        return false;
    }
    if (option->length == 0) {
        set_edit(&edits[0], sequence, place, 1);
        move->edit_count = 1;
        move->put[move->put_count++] = (SbAside){option, option->job};
        return true;
    }
    set_edit(&edits[0], sequence, place, clamp(block[0], 1, sequence->count + 1 - place));
    draw_target(part, sb_random_bits(random), option, machine,
                operation->end - operation->option->length, block[1], &edits[1]);
    return carry(model, &edits[0], 1, &edits[1]) && carry(model, &edits[1], 0, &edits[0]) &&
           order_edits(move);
}

static bool draw_tails(const SbSubschedule *part, uint64_t bits, int32_t index, int32_t place,
                       SbMove *move) {
    SbSequence *sequence = &part->sequences.all[index];
    int32_t machine = index % part->width;
    int32_t other = below(&bits, part->width - 1);
    SbSequence *second = sequence - machine + other + (other >= machine);
    place += below(&bits, 2);
    int32_t there = sb_place_at(second, sequence->operations[place - 1].end) + below(&bits, 2);
    set_edit(&move->edits[0], sequence, place, 0);
    set_edit(&move->edits[1], second, there, 0);
    move->swaps_tails = true;
    return there <= second->count + 1;
}

static inline void begin_move(SbMove *move) {
    move->edit_count = move->put_count = 0;
    move->swaps_tails = false;
    move->taken = -1;
}

static void leave_out(const SbEdit *edit, SbMove *move) {
    for (int32_t place = edit->from; place < edit->to; place++) {
        move->put[move->put_count++] =
            (SbAside){NULL, edit->sequence->operations[place].option->job};
    }
}

static bool draw_entry(const SbSubschedule *part, SbRandom *random, int32_t taken, double start,
                       int32_t leaving, SbMove *move) {
    uint64_t bits = sb_random_bits(random);
    int32_t machine = 0;
    const SbOption *option = draw_option(part, &bits, part->aside[taken].job, &machine);
    move->taken = taken;
    if (option != NULL && option->length == 0) {
        move->put[move->put_count++] = (SbAside){option, option->job};
    } else if (option != NULL) {
        draw_target(part, bits, option, machine, start, leaving, &move->edits[move->edit_count++]);
        leave_out(&move->edits[0], move);
    }
    return option != NULL;
}

bool sb_draw_insertion(const SbSubschedule *part, SbRandom *random, int32_t taken, SbMove *move) {
    const SbCostModel *model = part->sequences.model;
    const SbOption *option = &model->options[model->first_option[part->aside[taken].job]];
    double start = option->release + sb_random_unit(random) * (option->deadline - option->release);
    begin_move(move);
    return draw_entry(part, random, taken, start, 0, move);
}

/* A job aside comes in, or the job at the place goes out, or both. */
static bool draw_aside(const SbSubschedule *part, SbRandom *random, uint64_t bits,
                       SbSequence *sequence, int32_t place, SbMove *move) {
    enum { EXCHANGE, DROP, ONLY_ENTER };
    int32_t way = part->may_leave_out ? below(&bits, 4) : ONLY_ENTER;
    if (part->aside_count > 0 && (way != DROP || below(&bits, 2) == 0)) {
        int32_t taken = below(&bits, part->aside_count);
        if (way == DROP) {
            move->taken = taken;
            move->put[move->put_count++] = (SbAside){NULL, part->aside[taken].job};
            return part->aside[taken].option != NULL;
        }
        int32_t leaving = way == EXCHANGE || !part->may_leave_out ? 0 : (1 + below(&bits, 4)) / 2;
        if (!draw_entry(part, random, taken, sequence->operations[place - 1].end, leaving, move)) {
            return false;
        }
    }
    if (way >= ONLY_ENTER || place > sequence->count) {
        return move->taken >= 0;
    }
    place = below(&bits, 2) == 0 ? place : 1 + below(&bits, sequence->count);
    set_edit(&move->edits[move->edit_count], sequence, place, 1);
    leave_out(&move->edits[move->edit_count++], move);
    return move->edit_count == 1 || order_edits(move);
}

/* On any machine, at about the same time. */
static SbPlace draw_near(const SbSubschedule *part, uint64_t bits, SbPlace near) {
    const SbSequence *sequence = &part->sequences.all[near.sequence];
    if (part->width > 1 && below(&bits, 2) == 0) {
        double time = sequence->operations[clamp(near.place, 0, sequence->count)].end;
        near.sequence += below(&bits, part->width) - near.sequence % part->width;
        near.place = sb_place_at(&part->sequences.all[near.sequence], time);
    }
    near.place += below(&bits, 2 * near.reach) - near.reach - near.reach / 3;
    return near;
}

bool sb_draw_move(const SbSubschedule *part, SbRandom *random, const SbPlace *near, SbMove *move) {
    const SbCostModel *model = part->sequences.model;
    uint64_t bits = sb_random_bits(random);
    SbPlace drawn = near != NULL ? draw_near(part, sb_random_bits(random), *near)
                                 : (SbPlace){below(&bits, part->sequences.count), 0, 0};
    int32_t index = drawn.sequence;
    SbSequence *sequence = &part->sequences.all[index];
    int32_t place = near != NULL ? drawn.place : 1 + below(&bits, sequence->count);
    place = clamp(place, 1, sequence->count + (sequence->count == 0));
    int32_t kind = below(&bits, 16);
    begin_move(move);
    if ((part->may_leave_out || part->aside_count > 0) &&
        (sequence->count == 0 || below(&bits, 4) == 0)) {
        return draw_aside(part, random, bits, sequence, place, move);
    }
    if (sequence->count == 0) {
        return false;
    }
    if (kind >= 16 - TAILS && model->class_count == 1 && part->width > 1) {
        return draw_tails(part, bits, index, place, move);
    }
    if (!sequence->operations[place].option->is_fixed &&
        kind < (part->width > 1 ? WITHIN : WITHIN_ONE)) {
        return draw_within(part, bits, sequence, place, move);
    }
    return draw_between(part, random, bits, sequence, place, move);
}
