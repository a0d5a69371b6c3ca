/* List scheduling, in O(options + n log n), by priority rules (WSPT among the urgent or the
 * released jobs, earliest deadline, and EDD with and without the jobs that are best late) or in the
 * order of a relaxation. */
#include "mincost/heuristics/dispatch.h"

#include "mincost/heuristics/interleave.h"
#include "mincost/heuristics/timing.h"
#include "toolkit/sort.h"

static const double UNITS_A_JOB = 500;
static const double PATIENCE = 0.1; /* in mean lengths */
/* What a tick of a job's end counts beside one of its length, in the choice of its machine. */
static const double HASTE = 0.02;
/* Several machines are not level, so a job needs about so many mean lengths to spare. */
static const double LEEWAY = 0.5;
enum { JOBS_BETWEEN_LOOKS = 16384, LOOK_AHEAD = 8 };

/* Of the jobs that are ready, the one of least rank goes next. If none is, the next to be. */
typedef struct Turn {
    double ready; /* INFINITY leaves the job out */
    double rank;
    double target; /* the end to aim at, which the choice of option weighs */
} Turn;

typedef enum Rule { URGENT_WSPT, BY_DEADLINE, WSPT, BACKWARDS, EDD, RULES } Rule;

typedef struct Dispatch {
    const SbCostModel *model;
    double *free;   /* by class: when its first machine is */
    SbHeap members; /* of a class of several, by the time at which they are free */
    SbHeap waiting;
    double pressure; /* the cost a tick of the jobs still to come, for each machine */
    double patience; /* the longest wait for a machine that a job may cause; may be INFINITY */
    SbSlots schedule;
} Dispatch;

/* Puts the job after a machine's last, where its cost and its delay to the others are least.
 * Returns the time at which one of its machines is next free. */
static double append(Dispatch *dispatch, int32_t job, const Turn *turn) {
    const SbCostModel *model = dispatch->model;
    SbSlot best = {.option = -1};
    double least = INFINITY;
    for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
        const SbOption *option = &model->options[k];
        double free = option->length > 0 ? dispatch->free[option->machine] : 0;
        SbSlot slot = {.option = k};
        if (sb_start_soonest(option, free, &slot)) {
            double cost =
                sb_option_cost(option, sb_cheapest_end(option, slot.end, option->deadline));
            cost += (dispatch->pressure + DBL_MIN) * (option->length + HASTE * slot.end);
            /* An entry cannot wait, so one far ahead would shut out all the time before it. */
            double score =
                option->is_fixed && option->length > 0 ? fabs(slot.end - turn->target) : cost;
            best = score < least ? slot : best;
            least = sb_min(score, least);
        }
    }
    if (best.option >= 0) {
        const SbOption *option = &model->options[best.option];
        if (option->length > 0 && model->class_size > 1) {
            best.member = (int32_t)sb_heap_pop(&dispatch->members).index;
            sb_heap_push(&dispatch->members, (SbHeapItem){best.end, best.member});
            dispatch->free[0] = dispatch->members.items[0].key;
        } else if (option->length > 0) {
            dispatch->free[option->machine] = best.end;
        }
        dispatch->schedule.slots[dispatch->schedule.count++] = best;
        dispatch->pressure = sb_max(0, dispatch->pressure - option->late / model->machine_count);
    }
    double soonest = INFINITY;
    for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
        soonest = sb_min(soonest, dispatch->free[model->options[k].machine]);
    }
    return soonest;
}

/* A long job would leave the short ones that arrive next without a machine. So it does not take the
 * first of identical machines until the second is nearly free. Returns when that is. */
static double held_until(const Dispatch *dispatch, int32_t job, double now) {
    const SbHeap *members = &dispatch->members;
    if (members->count < 2 || isinf(dispatch->patience)) {
        return now;
    }
    double second = sb_min(members->items[1].key, members->items[members->count > 2 ? 2 : 1].key);
    double length = dispatch->model->options[dispatch->model->first_option[job]].length;
    return now + length > second ? sb_max(second - dispatch->patience, now) : now;
}

/* Returns whether all jobs had their turn before time was up. Those that had are no longer ready.
 */
static bool take_turns(SbWork *work, Dispatch *dispatch, Turn *turns, const SbKeyed *order,
                       int32_t count) {
    double now = 0;
    for (int32_t done = 0, next = 0; done < count; done++) {
        if (dispatch->waiting.count == 0) {
            now = turns[order[next].index].ready;
        }
        for (uint64_t key = sb_key_of(now); next < count && order[next].key <= key; next++) {
            __builtin_prefetch(
                &turns[order[next + LOOK_AHEAD < count ? next + LOOK_AHEAD : next].index]);
            sb_heap_push(&dispatch->waiting,
                         (SbHeapItem){turns[order[next].index].rank, order[next].index});
        }
        double until = held_until(dispatch, (int32_t)dispatch->waiting.items[0].index, now);
        if (next < count && turns[order[next].index].ready < until) {
            now = turns[order[next].index].ready;
            done--;
            continue;
        }
        int32_t job = (int32_t)sb_heap_pop(&dispatch->waiting).index;
        if (dispatch->waiting.count > 0) {
            int64_t likely = dispatch->waiting.items[0].index;
            __builtin_prefetch(&turns[likely]);
            __builtin_prefetch(&dispatch->model->options[dispatch->model->first_option[likely]]);
        }
        now = append(dispatch, job, &turns[job]);
        turns[job].ready = INFINITY;
        if ((done + 1) % JOBS_BETWEEN_LOOKS == 0 && sb_time_is_up(work)) {
            return false;
        }
    }
    return true;
}

static void run(SbWork *work, SbCostIncumbent *incumbent, Turn *turns, double patience) {
    const SbCostModel *model = incumbent->model;
    Dispatch dispatch = {.model = model,
                         .free = SB_ZEROED(work, double, model->class_count),
                         .members = {SB_NEW(work, SbHeapItem, model->class_size), 0},
                         .waiting = {SB_NEW(work, SbHeapItem, model->job_count), 0},
                         .pressure = model->total_slope / model->machine_count,
                         .patience = patience,
                         .schedule = sb_slots_new(work, model)};
    SbKeyed *order = SB_NEW(work, SbKeyed, model->job_count);
    for (int32_t member = 0; !sb_failed(work) && member < model->class_size; member++) {
        sb_heap_push(&dispatch.members, (SbHeapItem){0, member});
    }
    int32_t count = 0;
    for (int32_t job = 0; !sb_failed(work) && job < model->job_count; job++) {
        if (isfinite(turns[job].ready)) {
            order[count++] = (SbKeyed){sb_key_of(turns[job].ready), job};
        }
    }
    if (sb_sort(work, order, (size_t)count) && (take_turns(work, &dispatch, turns, order, count) ||
                                                (!incumbent->meets_goal && !work->stopped))) {
        /* Out of time, the rest go in input order: that is quick, and better than no schedule. */
        for (int32_t job = 0; job < model->job_count; job++) {
            if (isfinite(turns[job].ready)) {
                append(&dispatch, job, &turns[job]);
            }
        }
        sb_slots_add_up(model, &dispatch.schedule);
        if (incumbent->goal.phi == 1 && !model->has_earliness) {
            sb_offer_slots(work, incumbent, &dispatch.schedule);
        } else {
            sb_cut_and_offer(work, incumbent, &dispatch.schedule);
        }
    }
    SB_RELEASE(work, order, dispatch.free, dispatch.members.items, dispatch.waiting.items,
               dispatch.schedule.slots);
}

/* The option that can end first. */
static const SbOption *soonest_option(const SbCostModel *model, int32_t job) {
    const SbOption *soonest = NULL;
    for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
        if (soonest == NULL || sb_first_end(&model->options[k]) < sb_first_end(soonest)) {
            soonest = &model->options[k];
        }
    }
    return soonest;
}

/* WSPT takes the least first. */
static double ratio_of(const SbOption *option) {
    return option->length / (option->late + 1e-40);
}

static Turn turn_by_rule(const SbCostModel *model, Rule rule, int32_t job) {
    const SbOption *option = soonest_option(model, job);
    if (option == NULL) {
        return (Turn){.ready = INFINITY};
    }
    double first = sb_first_end(option);
    double due = option->late > 0 ? sb_min(option->due, option->deadline) : option->deadline;
    double ratio = ratio_of(option);
    switch (rule) {
    case URGENT_WSPT:
        return (Turn){sb_max(option->release, due - 3 * option->length), ratio, first};
    case BY_DEADLINE:
        return (Turn){option->release, option->deadline, first};
    case WSPT:
        return (Turn){option->release, ratio, first};
    default:
        return (Turn){option->release, due, first};
    }
}

/* Goes back from the end of all work on the machines pooled into one, and takes a job that is on
 * time there, or else the last by WSPT. The ranks are due dates before, and those ends after. */
static void rank_backwards(SbWork *work, const SbCostModel *model, Turn *turns) {
    SbKeyed *by_due = SB_NEW(work, SbKeyed, model->job_count);
    SbHeapItem *items = SB_NEW(work, SbHeapItem, model->job_count);
    bool *is_ranked = SB_ZEROED(work, bool, model->job_count);
    SbHeap late = {items, 0};
    double now = 0;
    for (int32_t job = 0; job < model->job_count && !sb_failed(work); job++) {
        const SbOption *option = soonest_option(model, job);
        if (option != NULL) {
            by_due[late.count] = (SbKeyed){~sb_key_of(turns[job].rank), job};
            sb_heap_push(&late, (SbHeapItem){-ratio_of(option), job});
            now += sb_shortest_length(model, job) / model->machine_count;
        }
    }
    size_t count = late.count;
    double leeway = LEEWAY * now * (model->machine_count - 1) / model->job_count;
    for (size_t next = sb_sort(work, by_due, count) ? 0 : count; next < count;) {
        int64_t job = by_due[next].index;
        if (is_ranked[job] || turns[job].rank >= now + leeway) {
            next++;
        } else {
            job = sb_heap_pop(&late).index;
        }
        if (!is_ranked[job]) {
            is_ranked[job] = true;
            turns[job].rank = now;
            now -= sb_shortest_length(model, (int32_t)job) / model->machine_count;
        }
    }
    SB_RELEASE(work, by_due, items, is_ranked);
}

void sb_dispatch_by_rules(SbWork *work, SbCostIncumbent *incumbent, double units) {
    const SbCostModel *model = incumbent->model;
    Turn *turns = SB_NEW(work, Turn, model->job_count);
    for (int rule = 0; !sb_failed(work) && rule < RULES && !sb_time_is_up(work); rule++) {
        if (incumbent->meets_goal && rule * UNITS_A_JOB * model->job_count > units) {
            break;
        }
        for (int32_t job = 0; job < model->job_count; job++) {
            turns[job] = turn_by_rule(model, (Rule)rule, job);
        }
        if (rule == BACKWARDS) {
            rank_backwards(work, model, turns);
        }
        run(work, incumbent, turns, INFINITY);
    }
    sb_release(work, turns);
}

void sb_dispatch_list(SbWork *work, SbCostIncumbent *incumbent, const int32_t *jobs) {
    Turn *turns = SB_NEW(work, Turn, incumbent->model->job_count);
    for (int32_t k = 0; turns != NULL && k < incumbent->model->job_count; k++) {
        turns[jobs[k]] = (Turn){.rank = k};
    }
    run(work, incumbent, turns, INFINITY);
    sb_release(work, turns);
}

void sb_dispatch_by_hints(SbWork *work, SbCostIncumbent *incumbent, SbJobHint *hints) {
    const SbCostModel *model = incumbent->model;
    Turn *turns = SB_NEW(work, Turn, model->job_count);
    /* Beside other machines, a long job would start far too late at its middle. */
    Turn *by_start = SB_NEW(work, Turn, model->job_count);
    SbKeyed *order = SB_NEW(work, SbKeyed, model->job_count);
    for (int32_t job = 0; !sb_failed(work) && job < model->job_count; job++) {
        order[job] = (SbKeyed){~sb_key_of(hints[job].share), job};
    }
    if (sb_sort(work, order, (size_t)model->job_count)) {
        /* Under a budget a few more jobs than the incumbent's, for the cut to choose from. */
        SbGoal goal = incumbent->goal;
        double missing =
            isnan(goal.phi) ? 1.02 * incumbent->schedule.weight : sb_weight_for(model, goal.phi);
        int32_t placed = 0;
        double time = 0;
        for (int32_t k = 0; k < model->job_count; k++) {
            int32_t job = (int32_t)order[k].index;
            const SbOption *option = soonest_option(model, job);
            turns[job] = by_start[job] = (Turn){.ready = INFINITY};
            if (option != NULL && (missing > 0 || goal.phi == 1)) {
                double middle = hints[job].end - option->length / 2;
                turns[job] = (Turn){sb_max(middle, 0), middle, hints[job].end};
                by_start[job] = (Turn){sb_max(hints[job].end - option->length, 0), ratio_of(option),
                                       hints[job].end};
                time += option->length;
                missing -= model->weight[job];
                if (hints[job].option >= 0) {
                    order[placed++].index = job;
                }
            }
        }
        if (placed > 0) {
            sb_interleave(work, incumbent, hints, order, placed);
        }
        if (!sb_time_is_up(work)) {
            run(work, incumbent, turns, INFINITY);
        }
        if (model->machine_count > 1 && !sb_time_is_up(work)) {
            run(work, incumbent, memcpy(turns, by_start, (size_t)model->job_count * sizeof *turns),
                INFINITY);
        }
        if (model->class_size > 1 && !sb_time_is_up(work)) {
            run(work, incumbent, by_start, PATIENCE * time / model->job_count);
        }
    }
    SB_RELEASE(work, turns, by_start, order);
}
