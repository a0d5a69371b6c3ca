#include "mincost/search/moves.h"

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
    const SbOption *option = &plan->model->options[plan->place[job].option];
    const SbLane *lane = &plan->lanes[option->machine];
    int32_t here = sb_plan_ended_by(plan, option->machine, plan->place[job].end) - 1;
    int32_t choice = below(mover, 4);
    bool goes_later = choice % 2 == 0;
    int32_t room = goes_later ? lane->count - 1 - here : here;
    if (room == 0) {
        return INFINITY;
    }
    int32_t distance = distance_up_to(mover, room);
    int32_t from = goes_later ? here : here - distance;
    *edit = (SbEdit){option->machine, from, from + distance + 1, distance + 1};
    const SbSlot *slots = lane->slots + from;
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

static bool put_in(SbMover *mover, int32_t option, int32_t position) {
    bool done = sb_plan_insert(&mover->plan, option, position);
    mover->covered += done ? coverage_of(mover, mover->plan.model->options[option].job) : 0;
    return done;
}

/* Where the option goes in its machine's order if it is to start near the time. */
static int32_t position_near(const SbPlan *plan, const SbOption *option, double start) {
    double latest = sb_option_start(option, option->deadline);
    start = sb_greater(option->release, sb_lesser(start, latest));
    return sb_plan_ended_by(plan, option->machine, start);
}

typedef struct Insertion {
    double cost;
    int32_t option;
    int32_t position;
} Insertion;

static void try_position(SbPlan *plan, int32_t option, int32_t position, Insertion *best) {
    double cost = sb_plan_price_insertion(plan, option, position);
    if (cost < best->cost) {
        *best = (Insertion){cost, option, position};
    }
}

static void try_option(SbMover *mover, int32_t index, SbSlot vacated, Insertion *best) {
    SbPlan *plan = &mover->plan;
    const SbOption *option = &plan->model->options[index];
    double cheapest = sb_cheapest_end(option, sb_first_end(option), option->deadline);
    plan->units += 10;
    if (sb_option_cost(option, cheapest) >= best->cost) {
        return;
    }
    int32_t near = position_near(plan, option, vacated.start);
    try_position(plan, index, near, best);
    if (!option->is_fixed && (vacated.option < 0 || best->option < 0 || below(mover, 4) == 0)) {
        int32_t on_time = position_near(plan, option, option->due - option->length);
        int32_t last = position_near(plan, option, INFINITY);
        try_position(plan, index, on_time, best);
        try_position(plan, index, last, best);
        if (near < plan->lanes[option->machine].count) {
            try_position(plan, index, near + 1, best);
        }
    }
}

void sb_insert_greedily(SbMover *mover, int32_t job, SbSlot vacated) {
    const SbCostModel *model = mover->plan.model;
    double missing = sb_greater(0, mover->wanted - mover->covered);
    Insertion best = {mover->price * sb_lesser(missing, coverage_of(mover, job)), -1, 0};
    int32_t first = model->first_option[job];
    int32_t count = model->first_option[job + 1] - first;
    if (count == 0 || best.cost <= 0) {
        return;
    }
    bool has_window = !model->options[first].is_fixed;
    int32_t start = below(mover, count);
    for (int32_t k = 0; has_window && vacated.option >= 0 && k < count; k++) {
        start =
            model->options[first + k].machine == model->options[vacated.option].machine ? k : start;
    }
    int32_t tries = has_window ? WINDOWS_TRIED : OPTIONS_TRIED;
    for (int32_t k = 0; k < tries && k < count; k++) {
        int32_t index = k == 0 || count <= tries ? (start + k) % count : below(mover, count);
        try_option(mover, first + index, vacated, &best);
    }
    if (best.option >= 0) {
        put_in(mover, best.option, best.position);
    }
}

/* The shorter or cheaper of two draws, since most of a job's options are poor. */
static int32_t draw_option(SbMover *mover, int32_t job) {
    const SbCostModel *model = mover->plan.model;
    int32_t first = model->first_option[job];
    int32_t count = model->first_option[job + 1] - first;
    int32_t one = first + below(mover, count);
    int32_t other = first + below(mover, count);
    const SbOption *a = &model->options[one];
    const SbOption *b = &model->options[other];
    return (a->base != b->base ? a->base < b->base : a->length < b->length) ? one : other;
}

static int32_t draw_position(SbMover *mover, const SbOption *option, SbSlot vacated) {
    const SbPlan *plan = &mover->plan;
    int32_t first = position_near(plan, option, 0);
    if (option->is_fixed) {
        return first;
    }
    int32_t last = position_near(plan, option, INFINITY);
    int32_t choice = below(mover, 4);
    if (choice == 0) {
        return first + below(mover, last - first + 1);
    }
    bool keeps_time = choice > 1 && vacated.option >= 0;
    int32_t position =
        position_near(plan, option, keeps_time ? vacated.start : option->due - option->length);
    position += below(mover, 4) - 1;
    int32_t count = plan->lanes[option->machine].count;
    return position < 0 ? 0 : position > count ? count : position;
}

/* Takes out the jobs at the position until the option fits there. Returns how many, or -1. */
static int force_in(SbMover *mover, int32_t index, int32_t position, bool displaces,
                    SbSlot *displaced) {
    SbPlan *plan = &mover->plan;
    int count = 0;
    for (; displaces || !put_in(mover, index, position); displaces = false) {
        int32_t job = sb_plan_job_in_the_way(plan, index, position);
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
    int32_t index = draw_option(mover, job);
    const SbOption *option = &model->options[index];
    SbSlot displaced[MOST_DISPLACED];
    bool displaces = !option->is_fixed && below(mover, 2) == 0;
    int count = force_in(mover, index, draw_position(mover, option, vacated), displaces, displaced);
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
