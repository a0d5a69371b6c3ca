#include "mincost/schedule.h"

#include "check/claims.h"
#include "toolkit/sort.h"

enum { LOOK_AHEAD = 16 };

SbSlots sb_slots_new(SbWork *work, const SbCostModel *model) {
    return (SbSlots){.slots = SB_NEW(work, SbSlot, model->job_count)};
}

void sb_slots_copy(SbSlots *to, const SbSlots *from) {
    memcpy(to->slots, from->slots, (size_t)from->count * sizeof(SbSlot));
    *to = (SbSlots){to->slots, from->count, from->cost, from->weight};
}

void sb_slots_add_up(const SbCostModel *model, SbSlots *schedule) {
    long double cost = 0;
    long double weight = 0;
    for (int32_t k = 0; k < schedule->count; k++) {
        if (k + LOOK_AHEAD < schedule->count) {
            __builtin_prefetch(&model->options[schedule->slots[k + LOOK_AHEAD].option].base);
            __builtin_prefetch(&model->options[schedule->slots[k + LOOK_AHEAD].option].job);
        }
        const SbOption *option = &model->options[schedule->slots[k].option];
        cost += sb_option_cost(option, schedule->slots[k].end);
        weight += model->weight[option->job];
    }
    schedule->cost = (double)cost;
    schedule->weight = (double)weight;
}

bool sb_slots_sort(SbWork *work, const SbCostModel *model, SbSlots *schedule) {
    size_t count = (size_t)schedule->count;
    SbKeyed *order = SB_NEW(work, SbKeyed, count);
    SbSlot *unsorted = SB_NEW(work, SbSlot, count);
    if (sb_failed(work)) {
        return false;
    }
    memcpy(unsorted, schedule->slots, count * sizeof(SbSlot));
    for (size_t k = 0; k < count; k++) {
        order[k] = (SbKeyed){sb_key_of(unsorted[k].end), (int64_t)k};
    }
    if (sb_sort(work, order, count) && model->machine_count > 1) {
        for (size_t k = 0; k < count; k++) {
            order[k].key = (uint64_t)sb_slot_machine(model, &unsorted[order[k].index]);
        }
        sb_sort(work, order, count);
    }
    for (size_t k = 0; k < count; k++) {
        schedule->slots[k] = unsorted[order[k].index];
    }
    sb_release(work, order);
    sb_release(work, unsorted);
    return !sb_failed(work);
}

void sb_remove_dearest(SbWork *work, const SbCostModel *model, double least_weight,
                       double cheap_enough, SbSlots *schedule) {
    SbKeyed *order = SB_NEW(work, SbKeyed, schedule->count);
    for (int32_t k = 0; order != NULL && k < schedule->count; k++) {
        const SbOption *option = &model->options[schedule->slots[k].option];
        double cost = sb_option_cost(option, schedule->slots[k].end);
        double weight = model->weight[option->job];
        order[k] = (SbKeyed){~sb_key_of(weight > 0 ? cost / weight : INFINITY), k};
    }
    if (!sb_sort(work, order, (size_t)schedule->count)) {
        return;
    }
    long double weight = schedule->weight;
    long double cost = schedule->cost;
    for (int32_t k = 0; k < schedule->count && cost > cheap_enough; k++) {
        SbSlot *slot = &schedule->slots[order[k].index];
        weight -= model->weight[model->options[slot->option].job];
        cost -= sb_option_cost(&model->options[slot->option], slot->end);
        if (weight < least_weight) {
            break;
        }
        slot->option = -1;
    }
    int32_t kept = 0;
    for (int32_t k = 0; k < schedule->count; k++) {
        schedule->slots[kept] = schedule->slots[k];
        kept += schedule->slots[k].option >= 0;
    }
    schedule->count = kept;
    sb_slots_add_up(model, schedule);
    sb_release(work, order);
}

int32_t sb_job_without_option(const SbCostModel *model, bool takes_any) {
    for (int32_t job = 0; job < model->job_count; job++) {
        if ((takes_any || model->weight[job] > 0) &&
            model->first_option[job] == model->first_option[job + 1]) {
            return job;
        }
    }
    return -1;
}

double sb_shortest_length(const SbCostModel *model, int32_t job) {
    double shortest = 0;
    for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
        double length = model->options[k].length;
        shortest = length > 0 && (shortest == 0 || length < shortest) ? length : shortest;
    }
    return shortest;
}

bool sb_has_entries(const SbCostModel *model) {
    for (int32_t k = 0; k < model->option_count; k++) {
        if (model->options[k].is_fixed && model->options[k].length > 0) {
            return true;
        }
    }
    return false;
}

double sb_slots_coverage(const SbCostModel *model, const SbSlots *schedule) {
    return model->total_weight > 0 ? schedule->weight / model->total_weight : 1;
}

SbPiece *sb_slots_pieces(SbWork *work, const SbCostModel *model, const SbSlots *schedule) {
    SbPiece *pieces = SB_NEW(work, SbPiece, schedule->count);
    for (int32_t k = 0; pieces != NULL && k < schedule->count; k++) {
        const SbSlot *slot = &schedule->slots[k];
        pieces[k] = (SbPiece){model->options[slot->option].job, sb_slot_machine(model, slot),
                              sb_work_time(model, slot->start), sb_work_time(model, slot->end)};
    }
    return pieces;
}

/* Of the job's options on the machine, the cheapest of those that hold the slot's times best. */
static int32_t option_for(const SbCostModel *model, const SbPiece *piece, const SbSlot *slot) {
    int32_t best = -1;
    double least_miss = INFINITY;
    for (int32_t k = model->first_option[piece->job]; k < model->first_option[piece->job + 1];
         k++) {
        const SbOption *option = &model->options[k];
        double miss = sb_max(option->release - slot->start, slot->end - option->deadline);
        miss = sb_max(sb_max(miss, fabs(slot->end - slot->start - option->length)),
                      sb_time_noise(model) + 1e-9);
        if ((model->class_count == 1 || option->machine == piece->machine) &&
            (miss < least_miss ||
             (miss == least_miss && sb_option_cost(option, slot->end) <
                                        sb_option_cost(&model->options[best], slot->end)))) {
            best = k;
            least_miss = miss;
        }
    }
    return best;
}

bool sb_slots_from_pieces(SbWork *work, const SbCostModel *model, const SbPiece *pieces,
                          size_t count, SbSlots *schedule) {
    double tick = sb_work_time(model, 1);
    schedule->count = 0;
    for (const SbPiece *piece = pieces; piece < pieces + count; piece++) {
        SbSlot slot = {piece->start / tick, piece->end / tick, -1,
                       model->class_count == 1 ? piece->machine : 0};
        slot.option = piece->machine >= 0 ? option_for(model, piece, &slot) : -1;
        if (slot.option >= 0) {
            schedule->slots[schedule->count++] = slot;
        }
    }
    bool is_sorted = sb_slots_sort(work, model, schedule);
    /* The model has no more identical machines than jobs. */
    for (int32_t k = 0, given = -1, member = -1; model->class_count == 1 && k < schedule->count;
         k++) {
        member += schedule->slots[k].member != given;
        given = schedule->slots[k].member;
        schedule->slots[k].member = member;
    }
    sb_slots_add_up(model, schedule);
    return is_sorted;
}

bool sb_meets_goal(SbWork *work, const SbCostModel *model, SbGoal goal, const SbSlots *schedule) {
    if (isnan(goal.budget)) {
        /* A schedule made for sb_weight_for passes, however its weights were summed. */
        double least = sb_weight_for(model, goal.phi - SB_COVERAGE_TOLERANCE / 4);
        return goal.phi == 1 ? schedule->count == model->job_count : schedule->weight >= least;
    }
    double time_error = model->tick_denominator > 1 ? 4 * DBL_EPSILON * model->horizon : 0;
    double error = 1e-12 * schedule->cost + time_error * model->total_slope;
    if (schedule->cost == 0 || sb_is_exact_cost(work, schedule->cost) ||
        fabs(schedule->cost - goal.budget) > error) {
        return schedule->cost <= goal.budget;
    }
    SbPiece *pieces = sb_slots_pieces(work, model, schedule);
    SbScore score;
    bool fits = pieces != NULL &&
                sb_check_schedule(work->instance, SB_MINCOST, pieces, (size_t)schedule->count,
                                  &score, NULL) == SB_OK &&
                score.objective <= goal.budget;
    sb_release(work, pieces);
    return fits;
}
