/* The cost of the rest of a sequence is convex in the time at which the machine is free for it, so
 * its tangent bounds an edit in O(1). Few edits pass that bound, and those are followed only until
 * the bound rules them out or the times no longer change. */
#include "mincost/heuristics/sequences.h"

#include <string.h>

static const double UNITS_A_STEP = 7;
static const double UNITS_A_RETIMING = 14;
static const double UNITS_A_KINK = 40;
static const double UNITS_A_COPY = 1;

SB_DEFINE_HEAP(Kinks, kinks, SbKink)

bool sb_sequence_reserve(SbWork *work, SbSequence *sequence, int32_t count) {
    if (count + 2 > sequence->capacity) {
        int32_t capacity = count + count / 2 + 8;
        SbOperation *operations =
            sb_resize(work, sequence->operations, (size_t)capacity, sizeof *operations);
        if (operations == NULL) {
            return false;
        }
        sequence->operations = operations;
        sequence->capacity = capacity;
    }
    return true;
}

void sb_sequences_free(SbSequences *sequences) {
    for (int32_t k = 0; sequences->all != NULL && k < sequences->count; k++) {
        sb_release(sequences->work, sequences->all[k].operations);
    }
    SB_RELEASE(sequences->work, sequences->all, sequences->kinks);
}

/* Runs the option once the machine is free, and returns its cost. */
static inline double run(const SbOption *option, double ready, double penalty, double *free) {
    double end = sb_max(*free, ready) + option->length;
    *free = sb_min(end, option->deadline);
    return sb_option_cost(option, *free) + penalty * (end - *free);
}

/* Retimes from `from` on: all before `to`, and then while the ends change. */
static void retime(SbSequences *sequences, SbSequence *sequence, int32_t from, int32_t to) {
    SbOperation *operations = sequence->operations;
    double penalty = sequences->penalty;
    double free = operations[from - 1].end;
    double change = 0;
    int32_t warped = 0;
    int32_t next = from;
    for (bool moves = true; next <= sequence->count + 1 && (moves || next <= to); next++) {
        SbOperation *operation = &operations[next];
        double end = sb_max(free, operation->ready) + operation->option->length;
        double cost = run(operation->option, operation->ready, penalty, &free);
        bool is_warped = end - free > DBL_EPSILON * end;
        moves = free != operation->end;
        change += cost - operation->cost;
        warped += is_warped - operation->is_warped;
        operation->end = free;
        operation->cost = cost;
        operation->is_warped = is_warped;
    }
    sequences->cost += change;
    sequences->warped += warped;
    double slope = next <= sequence->count + 1 ? operations[next].slope : 0;
    int32_t place = next - 1;
    for (; place > 0; place--) {
        SbOperation *operation = &operations[place];
        const SbOption *option = operation->option;
        slope = sb_max(0, slope + (operation->end > option->due ? option->late : -option->early));
        slope = operation->is_warped ? penalty : slope;
        slope = operation[-1].end < operation->ready ? 0 : slope;
        if (place < from && slope == operation->slope) {
            break;
        }
        operation->slope = slope;
    }
    sequences->units += UNITS_A_RETIMING * (2 * next - from - place) / 2;
}

/* timing.c's isotonic regression from the other end, which gives each suffix its best start. */
static void choose_starts(SbSequences *sequences, SbSequence *sequence) {
    Kinks kinks = {sequences->kinks, 0};
    double lengths = 0; /* of the operations after this one */
    for (int32_t place = sequence->count + 1; place > 0; place--) {
        SbOperation *operation = &sequence->operations[place];
        const SbOption *option = operation->option;
        kinks_push(&kinks,
                   (SbKink){option->due + lengths, option->late + sb_max(option->early, 0)});
        if (option->deadline < sequences->model->horizon || option->is_fixed) {
            kinks_push(&kinks, (SbKink){option->deadline + lengths, INFINITY});
        }
        lengths += option->length;
        double earliest = option->release + lengths;
        double best = earliest;
        for (double fall = option->early; fall > 0 && kinks.count > 0;) {
            double taken = sb_min(fall, kinks.items[0].slope);
            best = sb_max(kinks.items[0].key, earliest);
            fall -= taken;
            kinks.items[0].slope -= taken;
            if (kinks.items[0].slope <= 0) {
                kinks_pop(&kinks);
            }
        }
        operation->ready = best > earliest ? best - lengths : option->release;
        double slope = 0;
        while (kinks.count > 0 && kinks.items[0].key < earliest) {
            slope += kinks_pop(&kinks).slope;
        }
        if (slope > 0) {
            kinks_push(&kinks, (SbKink){earliest, slope});
        }
    }
    sequences->units += UNITS_A_KINK * sequence->count;
}

void sb_sequences_refresh(SbSequences *sequences) {
    sequences->cost = 0;
    sequences->warped = 0;
    for (SbSequence *sequence = sequences->all; sequence < sequences->all + sequences->count;
         sequence++) {
        for (int32_t place = 1; place <= sequence->count + 1; place++) {
            const SbOption *option = sequence->operations[place].option;
            sequence->operations[place] = (SbOperation){.option = option, .ready = option->release};
        }
        if (sequences->model->has_earliness) {
            choose_starts(sequences, sequence);
        }
        retime(sequences, sequence, 1, sequence->count + 1);
    }
}

/* A job that is moved waits for its due date, if that delays no other. */
static inline void choose_ready(SbEdit *edit) {
    const SbOperation *next = &edit->sequence->operations[edit->to];
    double latest =
        edit->to > edit->sequence->count ? next->option->due : next->end - next->option->length;
    for (int32_t k = edit->count - 1; k >= 0; k--) {
        const SbOption *option = edit->options[k];
        latest = sb_min(sb_min(latest, option->due), option->deadline) - option->length;
        edit->ready[k] = option->early > 0 ? sb_max(latest, option->release) : option->release;
    }
}

/* The change within the edit. */
static inline double price_block(const SbEdit *edit, double penalty, double *free) {
    double change = 0;
    for (int32_t k = 0; k < edit->count; k++) {
        change += run(edit->options[k], edit->ready[k], penalty, free);
    }
    for (int32_t place = edit->from; place < edit->to; place++) {
        change -= edit->sequence->operations[place].cost;
    }
    return change;
}

static inline double tangent(const SbOperation *next, double free) {
    return next->slope * (free - next[-1].end);
}

/* The change from `next` on, or INFINITY above the limit. */
static inline double price_rest(SbSequences *sequences, const SbSequence *sequence, int32_t place,
                                double free, double limit) {
    const SbOperation *first = &sequence->operations[place];
    const SbOperation *last = &sequence->operations[sequence->count + 1];
    const SbOperation *next = first;
    double change = 0;
    for (; next <= last && free != next[-1].end; next++) {
        if (change + tangent(next, free) > limit) {
            change = INFINITY;
            break;
        }
        change += run(next->option, next->ready, sequences->penalty, &free) - next->cost;
    }
    sequences->units += UNITS_A_STEP * (double)(next - first);
    return change;
}

static double price_within(SbSequences *sequences, const SbEdit *edits, double limit) {
    const SbOperation *operations = edits[0].sequence->operations;
    const SbOperation *next = &operations[edits[0].to];
    const SbOperation *second = &operations[edits[1].from];
    double penalty = sequences->penalty;
    double free = operations[edits[0].from - 1].end;
    double change = price_block(&edits[0], penalty, &free);
    if (second - next > 2) {
        /* An estimate, in which the jobs between all shift alike. */
        double later = second[-1].end + free - next[-1].end;
        double estimate = change + tangent(next, free) - tangent(second, later);
        estimate += price_block(&edits[1], penalty, &later);
        if (estimate + tangent(&operations[edits[1].to], later) > limit) {
            return INFINITY;
        }
    }
    for (; next < second && free != next[-1].end; next++) {
        change += run(next->option, next->ready, penalty, &free) - next->cost;
    }
    sequences->units += UNITS_A_STEP * (double)(next - operations - edits[0].to);
    free = next < second ? second[-1].end : free;
    change += price_block(&edits[1], penalty, &free);
    return change + price_rest(sequences, edits[0].sequence, edits[1].to, free, limit - change);
}

/* The change in two sequences from the places on, if they are free at those times. */
static inline double price_both(SbSequences *sequences, const SbEdit *edits, const int32_t *places,
                                const double *free, double limit) {
    double least = tangent(&edits[1].sequence->operations[places[1]], free[1]);
    double change = price_rest(sequences, edits[0].sequence, places[0], free[0], limit - least);
    return change + least > limit ? INFINITY
                                  : change + price_rest(sequences, edits[1].sequence, places[1],
                                                        free[1], limit - change);
}

double sb_price_edits(SbSequences *sequences, SbEdit *edits, int count, double limit) {
    for (SbEdit *edit = edits; edit < edits + count; edit++) {
        for (int32_t k = 0; k < edit->count; k++) {
            edit->ready[k] = edit->options[k]->release;
        }
        if (sequences->model->has_earliness) {
            choose_ready(edit);
        }
    }
    if (count == 2 && edits[0].sequence == edits[1].sequence) {
        return price_within(sequences, edits, limit);
    }
    double free[2] = {0, 0};
    double change = 0;
    for (int k = 0; k < count; k++) {
        free[k] = edits[k].sequence->operations[edits[k].from - 1].end;
        change += price_block(&edits[k], sequences->penalty, &free[k]);
    }
    if (count == 2) {
        return change + price_both(sequences, edits, (int32_t[]){edits[0].to, edits[1].to}, free,
                                   limit - change);
    }
    return count == 0 ? 0
                      : change + price_rest(sequences, edits->sequence, edits->to, free[0],
                                            limit - change);
}

static void splice(SbSequences *sequences, const SbEdit *edit) {
    SbSequence *sequence = edit->sequence;
    SbOperation *operations = sequence->operations;
    for (int32_t place = edit->from; place < edit->to; place++) {
        sequences->cost -= operations[place].cost;
        sequences->warped -= operations[place].is_warped;
    }
    int32_t growth = edit->count - (edit->to - edit->from);
    if (growth != 0) {
        int32_t rest = sequence->count + 2 - edit->to;
        memmove(operations + edit->to + growth, operations + edit->to,
                (size_t)rest * sizeof *operations);
        sequence->count += growth;
        sequences->units += UNITS_A_COPY * rest;
    }
    for (int32_t k = 0; k < edit->count; k++) {
        operations[edit->from + k] =
            (SbOperation){.option = edit->options[k], .ready = edit->ready[k]};
    }
}

void sb_apply_edits(SbSequences *sequences, const SbEdit *edits, int count) {
    for (int k = 0; k < count; k++) {
        if (!sb_sequence_reserve(sequences->work, edits[k].sequence,
                                 edits[k].sequence->count + 2 * SB_LONGEST_BLOCK)) {
            return;
        }
    }
    bool is_within = count == 2 && edits[0].sequence == edits[1].sequence;
    for (int k = count - 1; k >= 0; k--) {
        splice(sequences, &edits[k]);
        if (!is_within) {
            retime(sequences, edits[k].sequence, edits[k].from, edits[k].from + edits[k].count);
        }
    }
    if (is_within) {
        int32_t growth = edits[0].count - (edits[0].to - edits[0].from);
        retime(sequences, edits[0].sequence, edits[0].from,
               edits[1].from + growth + edits[1].count);
    }
}

double sb_price_tails(SbSequences *sequences, const SbEdit *edits, double limit) {
    double free[] = {edits[1].sequence->operations[edits[1].from - 1].end,
                     edits[0].sequence->operations[edits[0].from - 1].end};
    return price_both(sequences, edits, (int32_t[]){edits[0].from, edits[1].from}, free, limit);
}

void sb_apply_tails(SbSequences *sequences, const SbEdit *edits) {
    int32_t rests[2];
    for (int k = 0; k < 2; k++) {
        rests[k] = edits[k].sequence->count + 2 - edits[k].from;
    }
    int32_t longer = rests[0] > rests[1] ? rests[0] : rests[1];
    for (int k = 0; k < 2; k++) {
        if (!sb_sequence_reserve(sequences->work, edits[k].sequence, edits[k].from + longer)) {
            return;
        }
    }
    SbOperation *one = edits[0].sequence->operations + edits[0].from;
    SbOperation *other = edits[1].sequence->operations + edits[1].from;
    for (int32_t k = 0; k < longer; k++) {
        SbOperation kept = one[k];
        one[k] = other[k];
        other[k] = kept;
    }
    sequences->units += 3 * UNITS_A_COPY * longer;
    for (int k = 0; k < 2; k++) {
        edits[k].sequence->count = edits[k].from + rests[1 - k] - 2;
        retime(sequences, edits[k].sequence, edits[k].from, edits[k].from);
    }
}
