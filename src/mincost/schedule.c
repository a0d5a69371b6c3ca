#include "mincost/schedule.h"

#include "check/claims.h"
#include "toolkit/sort.h"

enum { LOOK_AHEAD = 16 };

void sb_raise_bound(SbWork *work, SbCostBound *bound, SbCostBound other) {
    bool is_higher = other.value > bound->value;
    sb_release(work, is_higher ? bound->certificate.values : other.certificate.values);
    *bound = is_higher ? other : *bound;
}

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
            order[k].key = (uint64_t)model->options[unsorted[order[k].index].option].machine;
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

double sb_slots_coverage(const SbCostModel *model, const SbSlots *schedule) {
    return model->total_weight > 0 ? schedule->weight / model->total_weight : 1;
}

double sb_weight_for(const SbCostModel *model, double phi) {
    return (phi - SB_COVERAGE_TOLERANCE / 2) * model->total_weight;
}

/* How far the checker's sum, over times in the user's units, can be from ours. */
static double cost_noise(const SbCostModel *model, double cost) {
    double time_error = model->tick_denominator > 1 ? 4 * DBL_EPSILON * model->horizon : 0;
    return 1e-12 * cost + time_error * model->total_slope;
}

static SbPiece *pieces_of(SbWork *work, const SbCostModel *model, const SbSlots *schedule) {
    SbPiece *pieces = SB_NEW(work, SbPiece, schedule->count);
    for (int32_t k = 0; pieces != NULL && k < schedule->count; k++) {
        const SbSlot *slot = &schedule->slots[k];
        const SbOption *option = &model->options[slot->option];
        pieces[k] = (SbPiece){option->job, option->machine,
                              slot->start * model->tick_numerator / model->tick_denominator,
                              slot->end * model->tick_numerator / model->tick_denominator};
    }
    return pieces;
}

/* INFINITY if the checker refuses the pieces. */
static double checked_cost(const SbWork *work, const SbPiece *pieces, int32_t count) {
    SbScore score;
    SbCode code =
        sb_check_schedule(work->instance, SB_MINCOST, pieces, (size_t)count, &score, NULL);
    return code == SB_OK ? score.objective : INFINITY;
}

bool sb_meets_goal(SbWork *work, const SbCostModel *model, SbGoal goal, const SbSlots *schedule) {
    if (isnan(goal.budget)) {
        /* A schedule made for sb_weight_for passes, however its weights were summed. */
        double least = sb_weight_for(model, goal.phi - SB_COVERAGE_TOLERANCE / 4);
        return goal.phi == 1 ? schedule->count == model->job_count : schedule->weight >= least;
    }
    if (schedule->cost == 0 ||
        fabs(schedule->cost - goal.budget) > cost_noise(model, schedule->cost)) {
        return schedule->cost <= goal.budget;
    }
    SbPiece *pieces = pieces_of(work, model, schedule);
    bool fits = pieces != NULL && checked_cost(work, pieces, schedule->count) <= goal.budget;
    sb_release(work, pieces);
    return fits;
}

void sb_report_slots(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                     SbCostBound bound, SbResult *result) {
    result->pieces = pieces_of(work, model, schedule);
    result->piece_count = (size_t)schedule->count;
    result->lower_bound = bound.value;
    result->certificate = bound.value > 0 ? bound.certificate : (SbCertificate){0};
    /* Decimal times are exact in ticks but not in the pieces, which may cost a hair less. */
    double noise = cost_noise(model, schedule->cost);
    if (result->pieces != NULL && model->tick_denominator > 1 &&
        fabs(bound.value - schedule->cost) <= noise) {
        result->lower_bound =
            sb_lesser(bound.value, checked_cost(work, result->pieces, schedule->count));
    }
}
