#include "mincost/heuristics/incumbent.h"

#include "mincost/heuristics/timing.h"

static void note_cost(SbCostIncumbent *incumbent) {
    if (incumbent->meets_goal && (!isnan(incumbent->goal.phi) ||
                                  incumbent->schedule.weight >= incumbent->model->total_weight)) {
        sb_incumbent_offer_cost(&incumbent->bounds, incumbent->schedule.cost);
    }
}

SbCostIncumbent sb_cost_incumbent(SbWork *work, const SbCostModel *model, SbGoal goal) {
    SbSlots empty = sb_slots_new(work, model);
    SbCostIncumbent incumbent = {sb_incumbent(work), model, goal, empty,
                                 sb_meets_goal(work, model, goal, &empty)};
    note_cost(&incumbent);
    return incumbent;
}

bool sb_is_better(const SbCostIncumbent *incumbent, const SbSlots *schedule, const SbSlots *other) {
    SbWork *work = incumbent->bounds.work;
    SbGoal goal = incumbent->goal;
    bool meets_goal = sb_meets_goal(work, incumbent->model, goal, schedule);
    if (meets_goal != sb_meets_goal(work, incumbent->model, goal, other)) {
        return meets_goal;
    }
    if (!meets_goal || isnan(goal.phi)) {
        double gain =
            goal.phi == 1 ? schedule->count - other->count : schedule->weight - other->weight;
        if (fabs(gain) > 1e-14 * (goal.phi == 1 ? 1 : other->weight)) {
            return gain > 0;
        }
    }
    return schedule->cost < other->cost;
}

bool sb_offer_slots(SbWork *work, SbCostIncumbent *incumbent, const SbSlots *schedule) {
    bool is_better = sb_is_better(incumbent, schedule, &incumbent->schedule);
    bool meets_goal = is_better && sb_meets_goal(work, incumbent->model, incumbent->goal, schedule);
    if (is_better && !sb_failed(work)) {
        sb_slots_copy(&incumbent->schedule, schedule);
        incumbent->meets_goal = meets_goal;
        note_cost(incumbent);
    }
    return is_better;
}

bool sb_offer_order(SbWork *work, SbCostIncumbent *incumbent, const int32_t *options,
                    const int32_t *members, int32_t count) {
    SbSlots schedule = {.slots = SB_NEW(work, SbSlot, count), .count = count};
    if (schedule.slots == NULL) {
        return false;
    }
    for (int32_t k = 0; k < count; k++) {
        schedule.slots[k] =
            (SbSlot){.option = options[k], .member = members != NULL ? members[k] : 0};
    }
    bool meets_goal = sb_time_schedule(work, incumbent->model, &schedule) &&
                      sb_meets_goal(work, incumbent->model, incumbent->goal, &schedule);
    if (meets_goal) {
        sb_offer_slots(work, incumbent, &schedule);
    }
    sb_release(work, schedule.slots);
    return meets_goal;
}

void sb_cut_and_offer(SbWork *work, SbCostIncumbent *incumbent, SbSlots *schedule) {
    const SbCostModel *model = incumbent->model;
    SbGoal goal = incumbent->goal;
    if (goal.phi != 1) {
        if (isnan(goal.phi)) {
            sb_remove_dearest(work, model, 0, goal.budget, schedule);
        } else {
            sb_remove_dearest(work, model, sb_weight_for(model, goal.phi), -INFINITY, schedule);
        }
        sb_offer_slots(work, incumbent, schedule);
    }
    if (sb_slots_sort(work, model, schedule) && sb_time_schedule(work, model, schedule)) {
        sb_offer_slots(work, incumbent, schedule);
    }
}

double sb_incumbent_coverage(const SbCostIncumbent *incumbent) {
    return isnan(incumbent->goal.phi) ? sb_slots_coverage(incumbent->model, &incumbent->schedule)
                                      : incumbent->goal.phi;
}
