/* Swap, shift and ejection moves. */
#include "mincost/heuristics/moves.h"

enum { MOST_DISPLACED = 4, OPTIONS_TRIED = 12, WINDOWS_TRIED = 3, WIDEST_MOVE_BITS = 9 };

static int32_t below(SbMover *mover, int32_t count) {
    return (int32_t)sb_random_below(mover->random, count);
}

/* A distance from 1 to `most`, each power of two about as likely as the next. */
static int32_t distance_up_to(SbMover *mover, int32_t most) {
    int32_t bits = 32 - __builtin_clz((unsigned)most);
    int32_t limit = 2 << below(mover, bits < WIDEST_MOVE_BITS ? bits : WIDEST_MOVE_BITS);
    return 1 + below(mover, limit < most ? limit : most);
}

double sb_price_reorder(SbMover *mover, int32_t job, SbEdit *edit) {
    SbPlan *plan = &mover->plan;
    int32_t machine = sb_slot_machine(plan->model, &plan->place[job]);
    const SbSequence *sequence = &plan->sequences[machine];
    int32_t here = sb_plan_ended_by(plan, machine, plan->place[job].end) - 1;
    int32_t choice = below(mover, 4);
    bool goes_later = choice % 2 == 0;
    int32_t room = goes_later ? sequence->count - 1 - here : here;
    if (room == 0) {
        return INFINITY;
    }
    int32_t distance = distance_up_to(mover, room);
    int32_t from = goes_later ? here : here - distance;
    *edit = (SbEdit){machine, from, from + distance + 1, distance + 1};
    const SbSlot *slots = sequence->slots + from;
    int32_t shift = choice >= 2 ? 0 : goes_later ? 1 : -1;
    for (int32_t k = 1; k < distance; k++) {
        plan->draft[k].option = slots[k + shift].option;
    }
    plan->draft[0].option = slots[shift == 1 ? 1 : distance].option;
    plan->draft[distance].option = slots[shift == -1 ? distance - 1 : 0].option;
    return sb_plan_price(plan, edit);
}

static double coverage_of(const SbMover *mover, int32_t job) {
    return mover->counts_jobs ? 1 : mover->plan.model->weight[job];
}

static bool take_out(SbMover *mover, int32_t job) {
    bool done = sb_plan_remove(&mover->plan, job);
    mover->covered -= done ? coverage_of(mover, job) : 0;
    return done;
}

static bool put_in(SbMover *mover, SbInsertion insertion) {
    bool done = sb_plan_insert(&mover->plan, insertion);
    mover->covered +=
        done ? coverage_of(mover, mover->plan.model->options[insertion.option].job) : 0;
    return done;
}

/* A job's choices are its options, each on every machine of its class. */
static int32_t choice_count(const SbCostModel *model, int32_t job) {
    return (model->first_option[job + 1] - model->first_option[job]) * model->class_size;
}

static SbInsertion choice_at(const SbCostModel *model, int32_t job, int32_t choice) {
    int32_t option = model->first_option[job] + (model->class_size > 1 ? 0 : choice);
    return (SbInsertion){option, model->class_size > 1 ? choice : model->options[option].machine,
                         0};
}

/* Where the choice goes in its machine's order if it is to start near the time. */
static SbInsertion near_start(const SbPlan *plan, SbInsertion choice, double start) {
    const SbOption *option = &plan->model->options[choice.option];
    start = sb_max(option->release, sb_min(start, sb_option_start(option, option->deadline)));
    choice.position = sb_plan_ended_by(plan, choice.machine, start);
    return choice;
}

typedef struct Cheapest {
    double cost;
    SbInsertion insertion;
} Cheapest;

static void try_insertion(SbPlan *plan, SbInsertion insertion, Cheapest *best) {
    double cost = sb_plan_price_insertion(plan, insertion);
    if (cost < best->cost) {
        *best = (Cheapest){cost, insertion};
    }
}

static void try_choice(SbMover *mover, SbInsertion choice, SbSlot vacated, Cheapest *best) {
    SbPlan *plan = &mover->plan;
    const SbOption *option = &plan->model->options[choice.option];
    double cheapest = sb_cheapest_end(option, sb_first_end(option), option->deadline);
    plan->units += 10;
    if (sb_option_cost(option, cheapest) >= best->cost) {
        return;
    }
    SbInsertion near = near_start(plan, choice, vacated.start);
    try_insertion(plan, near, best);
    if (!option->is_fixed &&
        (vacated.option < 0 || best->insertion.option < 0 || below(mover, 4) == 0)) {
        try_insertion(plan, near_start(plan, choice, option->due - option->length), best);
        try_insertion(plan, near_start(plan, choice, INFINITY), best);
        if (++near.position <= plan->sequences[choice.machine].count) {
            try_insertion(plan, near, best);
        }
    }
}

void sb_insert_greedily(SbMover *mover, int32_t job, SbSlot vacated) {
    const SbCostModel *model = mover->plan.model;
    double missing = sb_max(0, mover->wanted - mover->covered);
    Cheapest best = {mover->price * sb_min(missing, coverage_of(mover, job)), {.option = -1}};
    int32_t count = choice_count(model, job);
    if (count == 0 || best.cost <= 0) {
        return;
    }
    const SbOption *options = &model->options[model->first_option[job]];
    bool has_window = !options[0].is_fixed;
    int32_t start = below(mover, count);
    for (int32_t k = 0; has_window && vacated.option >= 0 && k < count / model->class_size; k++) {
        start = options[k].machine == model->options[vacated.option].machine ? k + vacated.member
                                                                             : start;
    }
    int32_t tries = has_window ? WINDOWS_TRIED : OPTIONS_TRIED;
    for (int32_t k = 0; k < tries && k < count; k++) {
        int32_t choice = k == 0 || count <= tries ? (start + k) % count : below(mover, count);
        try_choice(mover, choice_at(model, job, choice), vacated, &best);
    }
    if (best.insertion.option >= 0) {
        put_in(mover, best.insertion);
    }
}

/* The shorter or cheaper of two draws, since most of a job's options are poor. */
static SbInsertion draw_choice(SbMover *mover, int32_t job) {
    const SbCostModel *model = mover->plan.model;
    SbInsertion one = choice_at(model, job, below(mover, choice_count(model, job)));
    SbInsertion other = choice_at(model, job, below(mover, choice_count(model, job)));
    const SbOption *a = &model->options[one.option];
    const SbOption *b = &model->options[other.option];
    return (a->base != b->base ? a->base < b->base : a->length < b->length) ? one : other;
}

static int32_t draw_position(SbMover *mover, SbInsertion choice, SbSlot vacated) {
    const SbPlan *plan = &mover->plan;
    const SbOption *option = &plan->model->options[choice.option];
    int32_t first = near_start(plan, choice, 0).position;
    if (option->is_fixed) {
        return first;
    }
    int32_t way = below(mover, 4);
    if (way == 0) {
        return first + below(mover, near_start(plan, choice, INFINITY).position - first + 1);
    }
    double start = way > 1 && vacated.option >= 0 ? vacated.start : option->due - option->length;
    int32_t position = near_start(plan, choice, start).position + below(mover, 4) - 1;
    int32_t count = plan->sequences[choice.machine].count;
    return position < 0 ? 0 : position > count ? count : position;
}

/* Takes out the jobs in the insertion's way until it fits. Returns how many, or -1. */
static int force_in(SbMover *mover, SbInsertion insertion, bool displaces, SbSlot *displaced) {
    SbPlan *plan = &mover->plan;
    int count = 0;
    for (; displaces || !put_in(mover, insertion); displaces = false) {
        int32_t job = sb_plan_job_in_the_way(plan, insertion);
        if (count == MOST_DISPLACED || job < 0) {
            return -1;
        }
        displaced[count++] = plan->place[job];
        if (!take_out(mover, job)) {
            return -1;
        }
    }
    return count;
}

bool sb_relocate(SbMover *mover, int32_t job) {
    SbPlan *plan = &mover->plan;
    const SbCostModel *model = plan->model;
    SbSlot vacated = plan->place[job];
    if (model->first_option[job] == model->first_option[job + 1] ||
        (vacated.option >= 0 && !take_out(mover, job))) {
        return false;
    }
    int32_t other = below(mover, model->job_count);
    if (vacated.option >= 0 && !mover->counts_jobs && below(mover, 3) == 0) {
        if (other != job && plan->place[other].option < 0) {
            sb_insert_greedily(mover, other, vacated);
        }
        return true;
    }
    SbInsertion insertion = draw_choice(mover, job);
    SbSlot displaced[MOST_DISPLACED];
    bool displaces = !model->options[insertion.option].is_fixed && below(mover, 2) == 0;
    insertion.position = draw_position(mover, insertion, vacated);
    int count = force_in(mover, insertion, displaces, displaced);
    for (int k = 0; k < count; k++) {
        sb_insert_greedily(mover, model->options[displaced[k].option].job,
                           vacated.option >= 0 ? vacated : displaced[k]);
    }
    if (count == 0 && vacated.option < 0 && other != job && plan->place[other].option >= 0 &&
        mover->covered - coverage_of(mover, other) >= mover->wanted) {
        take_out(mover, other);
    }
    return count >= 0;
}
