#include "mincost/heuristics/plan.h"

#include <string.h>

static const double UNITS_A_SLOT = 9;
static const double UNITS_AN_ENTRY = 10;
static const double UNITS_A_CONVEX_SLOT = 45;

/* One removal or insertion: the job's earlier place, and the edit that restores its machine from
 * the end of `old_slots`. */
typedef struct SbUndo {
    int32_t job;
    SbSlot place;
    SbEdit edit;
} SbUndo;

static bool make_room(SbWork *work, SbSequence *sequence, int64_t count) {
    if (count <= sequence->capacity) {
        return true;
    }
    int64_t capacity = count + count / 2 + 4;
    SbSlot *slots =
        capacity <= INT32_MAX ? sb_resize(work, sequence->slots, capacity, sizeof *slots) : NULL;
    if (slots == NULL) {
        return sb_fail(work, SB_NO_MEMORY, "the search has outgrown its indices");
    }
    *sequence = (SbSequence){slots, sequence->count, (int32_t)capacity};
    return true;
}

SbPlan sb_plan_new(SbWork *work, const SbCostModel *model, const SbSlots *schedule) {
    SbPlan plan = {.work = work,
                   .model = model,
                   .sequences = SB_ZEROED(work, SbSequence, model->machine_count),
                   .place = SB_NEW(work, SbSlot, model->job_count),
                   .cost = schedule->cost,
                   .settled_cost = schedule->cost,
                   .reach = 1,
                   .draft = SB_NEW(work, SbSlot, model->job_count),
                   .kinks = SB_NEW(work, SbKink, model->has_earliness ? model->job_count : 0),
                   .undo = SB_NEW(work, SbUndo, SB_MOST_CHANGES)};
    if (!model->has_windows) {
        plan.occupancy = sb_occupancy_new(work, model);
    }
    for (int32_t job = 0; !sb_failed(work) && job < model->job_count; job++) {
        plan.place[job] = (SbSlot){.option = -1};
    }
    for (int32_t k = 0; !sb_failed(work) && k < schedule->count; k++) {
        const SbOption *option = &model->options[schedule->slots[k].option];
        SbSequence *sequence = &plan.sequences[sb_slot_machine(model, &schedule->slots[k])];
        plan.place[option->job] = schedule->slots[k];
        if (!model->has_windows) {
            sb_occupy(&plan.occupancy, schedule->slots[k].option, true);
        } else if (option->length > 0 && make_room(work, sequence, sequence->count + 1)) {
            sequence->slots[sequence->count++] = schedule->slots[k];
        }
    }
    return plan;
}

void sb_plan_free(SbPlan *plan) {
    for (int32_t machine = 0; plan->sequences != NULL && machine < plan->model->machine_count;
         machine++) {
        sb_release(plan->work, plan->sequences[machine].slots);
    }
    SB_RELEASE(plan->work, plan->sequences, plan->place, plan->draft, plan->kinks, plan->undo,
               plan->old_slots.slots, plan->occupancy.bits);
}

void sb_plan_export(SbPlan *plan, SbSlots *schedule) {
    schedule->count = 0;
    for (int32_t job = 0; job < plan->model->job_count; job++) {
        if (plan->place[job].option >= 0) {
            schedule->slots[schedule->count++] = plan->place[job];
        }
    }
    sb_slots_add_up(plan->model, schedule);
    plan->cost = plan->settled_cost = schedule->cost; /* sheds the sum's drift */
    plan->units += 2 * UNITS_A_SLOT * plan->model->job_count;
}

int32_t sb_plan_ended_by(const SbPlan *plan, int32_t machine, double time) {
    const SbSequence *sequence = &plan->sequences[machine];
    int32_t low = 0;
    for (int32_t count = sequence->count + 1; count > 1;) {
        int32_t half = count / 2;
        low += sequence->slots[low + half - 1].end <= time ? half : 0;
        count -= half;
    }
    return low;
}

static double cost_of(const SbCostModel *model, const SbSlot *slots, int32_t from, int32_t to) {
    double cost = 0;
    for (int32_t k = from; k < to; k++) {
        cost += sb_option_cost(&model->options[slots[k].option], slots[k].end);
    }
    return cost;
}

/* Starts everything as soon as possible, and takes in later slots while they must move, or, unless
 * `only_pushes`, while they can. Returns the draft's cost. */
static double time_soonest(SbPlan *plan, SbEdit *edit, bool only_pushes) {
    const SbOption *options = plan->model->options;
    const SbSequence *sequence = &plan->sequences[edit->machine];
    SbSlot *draft = plan->draft;
    double free = edit->from > 0 ? sequence->slots[edit->from - 1].end : 0;
    double cost = 0;
    int32_t count = edit->count;
    int32_t to = edit->to;
    for (int32_t k = 0;; k++) {
        if (k == count) {
            const SbSlot *next = to < sequence->count ? &sequence->slots[to] : NULL;
            if (next == NULL || sb_max(free, options[next->option].release) == next->start ||
                (only_pushes && free <= next->start)) {
                break;
            }
            draft[count++].option = sequence->slots[to++].option;
        }
        const SbOption *option = &options[draft[k].option];
        if (!sb_start_soonest(option, free, &draft[k])) {
            plan->units += UNITS_A_SLOT * k;
            return INFINITY;
        }
        free = draft[k].end;
        cost += sb_option_cost(option, free);
    }
    *edit = (SbEdit){edit->machine, edit->from, to, count};
    plan->units += UNITS_A_SLOT * sb_cache_factor(plan->model->option_count) * count;
    return cost;
}

/* Takes in the slots that touch the edit's and one more, up to `reach` on each side. */
static void take_in_neighbours(SbPlan *plan, SbEdit *edit) {
    const SbSequence *sequence = &plan->sequences[edit->machine];
    const SbSlot *slots = sequence->slots;
    int32_t before = 0;
    for (bool touches = true; touches && before < plan->reach && before < edit->from; before++) {
        int32_t k = edit->from - before - 1;
        touches = k > 0 && slots[k - 1].end == slots[k].start;
    }
    if (before > 0) {
        edit->from -= before;
        memmove(plan->draft + before, plan->draft, (size_t)edit->count * sizeof *slots);
        memcpy(plan->draft, slots + edit->from, (size_t)before * sizeof *slots);
        edit->count += before;
    }
    for (int32_t after = 0; after < plan->reach && edit->to < sequence->count; after++) {
        plan->draft[edit->count++] = slots[edit->to++];
        if (edit->to < sequence->count && slots[edit->to - 1].end < slots[edit->to].start) {
            break;
        }
    }
}

double sb_plan_price(SbPlan *plan, SbEdit *edit) {
    const SbCostModel *model = plan->model;
    const SbSequence *sequence = &plan->sequences[edit->machine];
    if (model->has_earliness) {
        take_in_neighbours(plan, edit);
    }
    double cost = time_soonest(plan, edit, model->has_earliness);
    if (model->has_earliness && isfinite(cost)) {
        double from = edit->from > 0 ? sequence->slots[edit->from - 1].end : 0;
        double to = edit->to < sequence->count ? sequence->slots[edit->to].start : INFINITY;
        bool fits = sb_time_slots(model, plan->draft, edit->count, from, to, plan->kinks);
        cost = fits ? cost_of(model, plan->draft, 0, edit->count) : INFINITY;
        plan->units += UNITS_A_CONVEX_SLOT * edit->count;
    }
    return isfinite(cost) ? cost - cost_of(model, sequence->slots, edit->from, edit->to) : INFINITY;
}

static void splice(SbPlan *plan, SbEdit edit, const SbSlot *slots) {
    SbSequence *sequence = &plan->sequences[edit.machine];
    int32_t growth = edit.count - (edit.to - edit.from);
    if (growth != 0) {
        size_t tail = (size_t)(sequence->count - edit.to);
        memmove(sequence->slots + edit.to + growth, sequence->slots + edit.to,
                tail * sizeof *slots);
        sequence->count += growth;
        plan->units += 10 + 1.5 * (double)tail;
    }
    for (int32_t k = 0; k < edit.count; k++) {
        const SbOption *option = &plan->model->options[slots[k].option];
        SbSlot slot = {slots[k].start, slots[k].end, slots[k].option,
                       edit.machine - option->machine};
        sequence->slots[edit.from + k] = plan->place[option->job] = slot;
    }
    plan->units += 6.0 * edit.count;
}

void sb_plan_apply(SbPlan *plan, SbEdit edit, double change) {
    splice(plan, edit, plan->draft);
    plan->cost += change;
}

/* Applies a priced edit that moves the job to `place`, and notes how to take it back. */
static bool change(SbPlan *plan, int32_t job, SbSlot place, SbEdit edit, double cost) {
    SbSequence *sequence = &plan->sequences[edit.machine];
    SbSequence *old = &plan->old_slots;
    int32_t replaced = edit.to - edit.from;
    if (isinf(cost) || plan->undo_count == SB_MOST_CHANGES ||
        !make_room(plan->work, sequence, sequence->count + 1) ||
        !make_room(plan->work, old, (int64_t)old->count + replaced + 1)) {
        return false;
    }
    memcpy(old->slots + old->count, sequence->slots + edit.from, (size_t)replaced * sizeof place);
    old->count += replaced;
    plan->undo[plan->undo_count++] = (SbUndo){
        job, plan->place[job], {edit.machine, edit.from, edit.from + edit.count, replaced}};
    plan->place[job] = place;
    sb_plan_apply(plan, edit, cost);
    plan->units += 25 + replaced;
    return true;
}

static void set_entry(SbPlan *plan, int32_t job, SbSlot place) {
    if (plan->place[job].option >= 0) {
        sb_occupy(&plan->occupancy, plan->place[job].option, false);
    }
    if (place.option >= 0) {
        sb_occupy(&plan->occupancy, place.option, true);
    }
    plan->place[job] = place;
}

/* The same as `change`, without windows. */
static bool change_entry(SbPlan *plan, int32_t job, SbSlot place, double cost) {
    if (isinf(cost) || plan->undo_count == SB_MOST_CHANGES) {
        return false;
    }
    plan->undo[plan->undo_count++] = (SbUndo){.job = job, .place = plan->place[job]};
    set_entry(plan, job, place);
    plan->cost += cost;
    plan->units += UNITS_AN_ENTRY * sb_cache_factor(plan->model->option_count);
    return true;
}

static double price_entry(SbPlan *plan, int32_t index) {
    const SbOption *option = &plan->model->options[index];
    plan->units += UNITS_AN_ENTRY * sb_cache_factor(plan->model->option_count);
    return sb_first_clash(&plan->occupancy, index) < 0 ? sb_option_cost(option, option->deadline)
                                                       : INFINITY;
}

static double price_insertion(SbPlan *plan, SbInsertion insertion, SbEdit *edit) {
    const SbOption *option = &plan->model->options[insertion.option];
    plan->units += 25;
    if (option->length == 0) {
        *edit = (SbEdit){.machine = option->machine};
        return sb_option_cost(option, option->release);
    }
    *edit = (SbEdit){insertion.machine, insertion.position, insertion.position, 1};
    plan->draft[0].option = insertion.option;
    return sb_plan_price(plan, edit);
}

double sb_plan_price_insertion(SbPlan *plan, SbInsertion insertion) {
    SbEdit edit;
    return plan->model->has_windows ? price_insertion(plan, insertion, &edit)
                                    : price_entry(plan, insertion.option);
}

int32_t sb_plan_job_in_the_way(const SbPlan *plan, SbInsertion insertion) {
    const SbOption *options = plan->model->options;
    const SbSequence *sequence = &plan->sequences[insertion.machine];
    int32_t other =
        insertion.position < sequence->count ? sequence->slots[insertion.position].option : -1;
    other = plan->model->has_windows ? other : sb_first_clash(&plan->occupancy, insertion.option);
    return other >= 0 ? options[other].job : -1;
}

bool sb_plan_insert(SbPlan *plan, SbInsertion insertion) {
    const SbOption *chosen = &plan->model->options[insertion.option];
    SbSlot place = {chosen->release, chosen->deadline, insertion.option,
                    0}; /* unless it is timed */
    if (!plan->model->has_windows) {
        return change_entry(plan, chosen->job, place, price_entry(plan, insertion.option));
    }
    SbEdit edit;
    double cost = price_insertion(plan, insertion, &edit);
    return change(plan, chosen->job, place, edit, cost);
}

bool sb_plan_remove(SbPlan *plan, int32_t job) {
    SbSlot place = plan->place[job];
    const SbOption *option = &plan->model->options[place.option];
    SbEdit edit = {.machine = option->machine + place.member};
    double cost = -sb_option_cost(option, place.end);
    if (!plan->model->has_windows) {
        return change_entry(plan, job, (SbSlot){.option = -1}, cost);
    }
    if (option->length > 0) {
        edit.to = sb_plan_ended_by(plan, edit.machine, place.end);
        edit.from = edit.to - 1;
        cost = sb_plan_price(plan, &edit);
    }
    return change(plan, job, (SbSlot){.option = -1}, edit, cost);
}

void sb_plan_settle(SbPlan *plan) {
    plan->undo_count = 0;
    plan->old_slots.count = 0;
    plan->settled_cost = plan->cost;
}

void sb_plan_take_back(SbPlan *plan) {
    while (plan->undo_count > 0) {
        const SbUndo *undo = &plan->undo[--plan->undo_count];
        if (!plan->model->has_windows) {
            set_entry(plan, undo->job, undo->place);
            continue;
        }
        plan->old_slots.count -= undo->edit.count;
        splice(plan, undo->edit, plan->old_slots.slots + plan->old_slots.count);
        plan->place[undo->job] = undo->place;
    }
    plan->cost = plan->settled_cost;
}
