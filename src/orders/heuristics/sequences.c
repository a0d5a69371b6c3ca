#include "orders/heuristics/sequences.h"

#include <math.h>
#include <string.h>

#include "orders/heuristics/annealer.h"

static bool make_room(SbWork *work, SbSequence *sequence) {
    if (sequence->count >= sequence->capacity) {
        int32_t capacity = sequence->count + sequence->count / 4 + 4;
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

static SbOperation operation_for(const SbSequences *sequences, int32_t job, SbPlacement on) {
    const SbInstance *instance = sequences->model->instance;
    return (SbOperation){instance->pair_release[on.pair], instance->pair_time[on.pair],
                         sequences->end[job], job, on.pair};
}

bool sb_open_orders_sequences(SbWork *work, const SbOrdersModel *model, const SbOrdersPlan *plan,
                              SbSequences *sequences) {
    const SbInstance *instance = model->instance;
    size_t jobs = (size_t)instance->job_count;
    *sequences = (SbSequences){.work = work,
                               .model = model,
                               .preempts = model->is_preemptive && model->has_release_dates,
                               .has_orders = sb_has_real_orders(model),
                               .of = SB_ZEROED(work, SbSequence, instance->machine_count),
                               .on = SB_NEW(work, SbPlacement, jobs),
                               .end = SB_NEW(work, double, jobs),
                               .job_weight = SB_NEW(work, double, jobs),
                               .order_end = SB_NEW(work, SbSoftEnd, model->order_count),
                               .edits = SB_NEW(work, SbSequenceEdit, SB_MAX_SEQUENCE_EDITS),
                               .edited_machines = SB_NEW(work, int32_t, 2 * SB_MAX_SEQUENCE_EDITS),
                               .old_jobs = SB_NEW(work, SbOldEnd, jobs),
                               .old_orders = SB_NEW(work, SbSoftEnd, model->order_count),
                               .gaps = SB_NEW(work, SbGap, model->is_preemptive ? jobs + 2 : 0)};
    if (sb_failed(work)) {
        return false;
    }
    memcpy(sequences->on, plan->on, jobs * sizeof *plan->on);
    memcpy(sequences->end, plan->end, jobs * sizeof *plan->end);
    sb_split_order_weights(model, NULL, sequences->job_weight);
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        sequences->of[machine].first_edit = -1;
    }
    for (int32_t k = 0; k < model->counted_jobs; k++) {
        int32_t job = plan->sequence[k];
        SbSequence *sequence = sb_sequence_of(sequences, plan->on[job]);
        if (!make_room(work, sequence)) {
            return false;
        }
        sequence->operations[sequence->count++] = operation_for(sequences, job, plan->on[job]);
    }
    return true;
}

void sb_close_orders_sequences(SbSequences *sequences) {
    for (int32_t k = 0; sequences->of != NULL && k < sequences->model->instance->machine_count;
         k++) {
        sb_release(sequences->work, sequences->of[k].operations);
    }
    SB_RELEASE(sequences->work, sequences->of, sequences->on, sequences->end, sequences->job_weight,
               sequences->order_end, sequences->edits, sequences->old_jobs, sequences->old_orders,
               sequences->edited_machines, sequences->gaps);
}

void sb_save_orders_sequences(const SbSequences *sequences, SbOrdersPlan *plan) {
    const SbInstance *instance = sequences->model->instance;
    int32_t placed = 0;
    for (const SbSequence *sequence = sequences->of;
         sequence < sequences->of + instance->machine_count; sequence++) {
        for (int32_t k = 0; k < sequence->count; k++) {
            plan->sequence[placed++] = sequence->operations[k].job;
        }
    }
    memcpy(plan->on, sequences->on, (size_t)instance->job_count * sizeof *plan->on);
}

int32_t sb_place_after(const SbSequence *sequence, double time) {
    int32_t low = 0;
    for (int32_t span = sequence->count + 1; span > 1; span -= span / 2) {
        low += sequence->operations[low + span / 2 - 1].end <= time ? span / 2 : 0;
    }
    return low;
}

/* The job is at or near the place of its end. */
static int32_t place_of(const SbSequence *sequence, int32_t job, double end) {
    int32_t guess = sb_place_after(sequence, end);
    for (int32_t step = 0;; step++) {
        if (step < guess && sequence->operations[guess - 1 - step].job == job) {
            return guess - 1 - step;
        }
        if (guess + step < sequence->count && sequence->operations[guess + step].job == job) {
            return guess + step;
        }
    }
}

static void take_out(SbSequence *sequence, int32_t place) {
    sequence->count--;
    memmove(&sequence->operations[place], &sequence->operations[place + 1],
            (size_t)(sequence->count - place) * sizeof(SbOperation));
}

static void put_in(SbSequence *sequence, int32_t place, SbOperation operation) {
    memmove(&sequence->operations[place + 1], &sequence->operations[place],
            (size_t)(sequence->count - place) * sizeof(SbOperation));
    sequence->count++;
    sequence->operations[place] = operation;
}

static void note_edit(SbSequences *sequences, SbSequence *sequence, int32_t place, int32_t tail) {
    if (sequence->first_edit < 0) {
        sequences->edited_machines[sequences->edited_count++] = (int32_t)(sequence - sequences->of);
        sequence->first_edit = place;
        sequence->unedited_tail = tail;
    }
    sequence->first_edit = place < sequence->first_edit ? place : sequence->first_edit;
    sequence->unedited_tail = tail < sequence->unedited_tail ? tail : sequence->unedited_tail;
    sequences->units += 30 + tail;
}

int32_t sb_remove_job(SbSequences *sequences, int32_t job, SbPlacement to) {
    if (sequences->edit_count == SB_MAX_SEQUENCE_EDITS ||
        !make_room(sequences->work, sb_sequence_of(sequences, to))) {
        return -1;
    }
    SbSequence *sequence = sb_sequence_of(sequences, sequences->on[job]);
    int32_t place = place_of(sequence, job, sequences->end[job]);
    sequences->edits[sequences->edit_count] = (SbSequenceEdit){
        sequence->operations[place], (int32_t)(sequence - sequences->of), place, 0};
    take_out(sequence, place);
    note_edit(sequences, sequence, place, sequence->count - place);
    return place;
}

void sb_insert_job(SbSequences *sequences, SbPlacement on, int32_t place) {
    SbSequenceEdit *edit = &sequences->edits[sequences->edit_count++];
    SbSequence *sequence = sb_sequence_of(sequences, on);
    SbOperation operation = operation_for(sequences, edit->operation.job, on);
    note_edit(sequences, sequence, place, sequence->count - place);
    put_in(sequence, place, operation);
    edit->to_place = place;
    sequences->on[operation.job] = on;
}

static inline void set_end(SbSequences *sequences, const SbOperation *operation, double end) {
    if (end != operation->end) {
        sequences->old_jobs[sequences->old_job_count++] =
            (SbOldEnd){operation->job, operation->end};
        sequences->end[operation->job] = end;
    }
}

static void time_in_sequence(SbSequences *sequences, const SbSequence *sequence) {
    int32_t place = sequence->first_edit;
    while (place > 0 && sequence->operations[place - 1].time == 0) {
        place--;
    }
    double now = place > 0 ? sequence->operations[place - 1].end : 0;
    for (; place < sequence->count; place++) {
        const SbOperation *operation = &sequence->operations[place];
        if (operation->time == 0) {
            set_end(sequences, operation, operation->release);
            continue;
        }
        now = sb_max(now, operation->release) + operation->time;
        if (now == operation->end && place >= sequence->count - sequence->unedited_tail) {
            break;
        }
        set_end(sequences, operation, now);
    }
    sequences->units += 3 * (place - sequence->first_edit);
}

/* Runs a job in the idle time from its release on. The last gap never ends. Returns its end. */
static double fill_gaps(SbSequences *sequences, int32_t *count, const SbOperation *operation) {
    SbGap *gaps = sequences->gaps;
    int32_t first = *count - 1;
    while (first > 0 && gaps[first - 1].end > operation->release) {
        first--;
    }
    SbGap before = {gaps[first].start, operation->release};
    int32_t last = first;
    double end = sb_max(before.start, before.end) + operation->time;
    for (; end > gaps[last].end; last++) {
        end += gaps[last + 1].start - gaps[last].end;
    }
    gaps[last].start = end;
    last += end == gaps[last].end;
    int32_t next = first + (before.start < before.end);
    if (next != last) {
        memmove(&gaps[next], &gaps[last], (size_t)(*count - last) * sizeof *gaps);
    }
    if (next > first) {
        gaps[first] = before;
    }
    sequences->units += 10 + *count - first;
    *count += next - last;
    return end;
}

static void time_by_priority(SbSequences *sequences, const SbSequence *sequence) {
    int32_t count = 1;
    sequences->gaps[0] = (SbGap){0, INFINITY};
    for (const SbOperation *operation = sequence->operations;
         operation < sequence->operations + sequence->count; operation++) {
        set_end(sequences, operation,
                operation->time > 0 ? fill_gaps(sequences, &count, operation) : operation->release);
    }
}

static void find_soft_end(SbSequences *sequences, int32_t order) {
    const SbOrdersModel *model = sequences->model;
    double base = sb_order_end(model, order, sequences->end);
    double sharpness = 1 / sequences->softness;
    double mass = 0;
    for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
        mass += sb_power_of_2((sequences->end[model->member_job[k]] - base) * sharpness);
    }
    sequences->order_end[order] = (SbSoftEnd){.end = base + sequences->softness * sb_log_2(mass),
                                              .base = base,
                                              .mass = mass,
                                              .order = order};
    sequences->units += 10 + 4 * (double)sb_order_size(model, order);
}

double sb_soften_sequences(SbSequences *sequences, double softness) {
    sequences->softness = softness;
    double cost = 0;
    for (int32_t order = 0; order < sequences->model->order_count; order++) {
        find_soft_end(sequences, order);
        cost += sequences->model->weight[order] * sequences->order_end[order].base;
    }
    return cost;
}

static inline void tell_orders(SbSequences *sequences, SbOldEnd old, double sharpness) {
    const SbOrdersModel *model = sequences->model;
    double end = sequences->end[old.index];
    for (int64_t k = model->first_link[old.index]; k < model->first_link[old.index + 1]; k++) {
        SbSoftEnd *order = &sequences->order_end[model->link_order[k]];
        double now = (end - order->base) * sharpness;
        double before = (old.end - order->base) * sharpness;
        if (sb_max(now, before) <= -SB_SOFT_REACH) {
            continue;
        }
        if (!order->is_touched) {
            sequences->old_orders[sequences->old_order_count++] = *order;
            order->is_touched = true;
        }
        order->mass += sb_power_of_2(sb_min(now, 2 * SB_SOFT_REACH)) - sb_power_of_2(before);
        order->is_stale |= now > 2 * SB_SOFT_REACH;
    }
}

SbRise sb_evaluate_edits(SbSequences *sequences) {
    for (int32_t k = 0; k < sequences->edited_count; k++) {
        const SbSequence *sequence = &sequences->of[sequences->edited_machines[k]];
        (sequences->preempts ? time_by_priority : time_in_sequence)(sequences, sequence);
    }
    SbRise rise = {0, 0};
    double sharpness = 1 / sequences->softness;
    for (int32_t k = 0; k < sequences->old_job_count; k++) {
        SbOldEnd old = sequences->old_jobs[k];
        rise.of_jobs += sequences->job_weight[old.index] * (sequences->end[old.index] - old.end);
        if (sequences->has_orders) {
            tell_orders(sequences, old, sharpness);
        }
    }
    rise.of_orders = sequences->has_orders ? 0 : rise.of_jobs;
    for (int32_t k = 0; k < sequences->old_order_count; k++) {
        const SbSoftEnd *old = &sequences->old_orders[k];
        SbSoftEnd *order = &sequences->order_end[old->order];
        if (order->is_stale || order->mass < 0x1p-7) {
            find_soft_end(sequences, old->order);
        }
        order->end = order->base + sequences->softness * sb_log_2(order->mass);
        order->is_touched = false;
        rise.of_orders += sequences->model->weight[old->order] * (order->end - old->end);
    }
    sequences->units += 40 + (sequences->has_orders ? 10 : 4) * sequences->old_job_count +
                        12 * sequences->old_order_count;
    return rise;
}

static void forget_edits(SbSequences *sequences) {
    for (int32_t k = 0; k < sequences->edited_count; k++) {
        sequences->of[sequences->edited_machines[k]].first_edit = -1;
    }
    sequences->edit_count = sequences->edited_count = sequences->old_job_count =
        sequences->old_order_count = 0;
}

void sb_commit_edits(SbSequences *sequences) {
    for (int32_t k = 0; k < sequences->edited_count; k++) {
        SbSequence *sequence = &sequences->of[sequences->edited_machines[k]];
        for (int32_t place = sequences->preempts ? 0 : sequence->first_edit;
             place < sequence->count; place++) {
            sequence->operations[place].end = sequences->end[sequence->operations[place].job];
        }
        sequences->units += sequence->count - sequence->first_edit;
    }
    forget_edits(sequences);
}

void sb_undo_edits(SbSequences *sequences) {
    for (int32_t k = 0; k < sequences->old_job_count; k++) {
        sequences->end[sequences->old_jobs[k].index] = sequences->old_jobs[k].end;
    }
    for (int32_t k = 0; k < sequences->old_order_count; k++) {
        sequences->order_end[sequences->old_orders[k].order] = sequences->old_orders[k];
    }
    for (int32_t k = sequences->edit_count - 1; k >= 0; k--) {
        const SbSequenceEdit *edit = &sequences->edits[k];
        int32_t job = edit->operation.job;
        take_out(sb_sequence_of(sequences, sequences->on[job]), edit->to_place);
        put_in(&sequences->of[edit->from_machine], edit->from_place, edit->operation);
        sequences->on[job] = (SbPlacement){edit->operation.pair, edit->from_machine};
    }
    forget_edits(sequences);
}
