/* Where windows are tight, a plain list drops jobs, and local search can hardly move. So a job goes
 * next only if the rule of the earliest latest start can still place the most urgent jobs after it:
 * a rollout of that rule, with a short horizon. */
#include "mincost/heuristics/rollout.h"

#include <string.h>

#include "mincost/heuristics/timing.h"
#include "toolkit/sort.h"

enum { MOST_MACHINES = 64, AHEAD_A_MACHINE = 6, LEAST_AHEAD = 16, CANDIDATES = 4 };
enum { MOST_AHEAD = LEAST_AHEAD + AHEAD_A_MACHINE * MOST_MACHINES, JOBS_BETWEEN_LOOKS = 256 };
static const double UNITS_A_STEP = 40; /* with the usual number of tries */

/* Each job has one option, which has the job's number. */
typedef struct Rollout {
    const SbCostModel *model;
    SbHeapItem machines[MOST_MACHINES + 1]; /* by the time at which they are free; then INFINITY */
    int32_t urgent[MOST_AHEAD];             /* the next jobs by latest start */
    int32_t urgent_count;
    bool *is_done;
    SbHeap unreleased;
    SbHeap released; /* by hint; it may hold jobs that are done */
} Rollout;

static int32_t jobs_ahead(const SbCostModel *model) {
    return LEAST_AHEAD + AHEAD_A_MACHINE * model->class_size;
}

double sb_rollout_units(const SbCostIncumbent *incumbent) {
    const SbCostModel *model = incumbent->model;
    if (incumbent->goal.phi != 1 || model->class_count > 1 || model->class_size > MOST_MACHINES ||
        model->option_count != model->job_count) {
        return 0;
    }
    bool has_deadlines = false;
    for (int32_t job = 0; job < model->job_count; job++) {
        const SbOption *option = &model->options[job];
        if (option->job != job || option->is_fixed || option->length == 0) {
            return 0;
        }
        has_deadlines = has_deadlines || option->deadline < model->horizon;
    }
    return has_deadlines ? UNITS_A_STEP * jobs_ahead(model) * model->job_count : 0;
}

/* Puts the job on the first machine, and returns by how much it misses its deadline. */
static double occupy(SbHeapItem *machines, const SbOption *option) {
    SbHeapItem machine = {sb_max(machines->key, option->release) + option->length, machines->index};
    for (; machines[1].key < machine.key; machines++) {
        machines[0] = machines[1];
    }
    *machines = machine;
    return sb_max(machine.key - option->deadline, 0);
}

/* The place of the first job that is released, or else of the next to be. */
static int32_t first_released(const SbCostModel *model, const int32_t *jobs, int32_t count,
                              double now) {
    int32_t soonest = 0;
    for (int32_t k = 0; k < count; k++) {
        if (model->options[jobs[k]].release <= now) {
            return k;
        }
        soonest =
            model->options[jobs[k]].release < model->options[jobs[soonest]].release ? k : soonest;
    }
    return soonest;
}

/* The total by which deadlines are missed if the job goes next. It stops counting past `limit`. */
static double overrun_after(const Rollout *rollout, int32_t job, double limit) {
    const SbCostModel *model = rollout->model;
    SbHeapItem machines[MOST_MACHINES + 1];
    int32_t jobs[MOST_AHEAD];
    memcpy(machines, rollout->machines, ((size_t)model->class_size + 1) * sizeof *machines);
    memcpy(jobs, rollout->urgent, (size_t)rollout->urgent_count * sizeof *jobs);
    double overrun = occupy(machines, &model->options[job]);
    for (int32_t k = 0; k < rollout->urgent_count && overrun <= limit; k++) {
        int32_t place = first_released(model, jobs + k, rollout->urgent_count - k, machines->key);
        int32_t next = jobs[k + place];
        for (; place > 0; place--) {
            jobs[k + place] = jobs[k + place - 1];
        }
        overrun += next == job ? 0 : occupy(machines, &model->options[next]);
    }
    return overrun;
}

static int32_t choose_job(Rollout *rollout) {
    int32_t safe = rollout->urgent[first_released(rollout->model, rollout->urgent,
                                                  rollout->urgent_count, rollout->machines->key)];
    int32_t chosen = -1;
    double limit = overrun_after(rollout, safe, INFINITY);
    SbHeapItem tried[CANDIDATES];
    int count = 0;
    while (chosen < 0 && count < CANDIDATES && rollout->released.count > 0) {
        tried[count] = sb_heap_pop(&rollout->released);
        int32_t job = (int32_t)tried[count].index;
        if (!rollout->is_done[job]) {
            count++;
            chosen = job == safe || overrun_after(rollout, job, limit) <= limit ? job : -1;
        }
    }
    while (count > 0) {
        sb_heap_push(&rollout->released, tried[--count]);
    }
    return chosen < 0 ? safe : chosen;
}

/* Drops the jobs that are done from the urgent ones, and adds others from `next` on. */
static void renew_urgent(Rollout *rollout, const SbKeyed *order, int32_t *next) {
    int32_t kept = 0;
    for (int32_t k = 0; k < rollout->urgent_count; k++) {
        rollout->urgent[kept] = rollout->urgent[k];
        kept += !rollout->is_done[rollout->urgent[k]];
    }
    for (; kept < jobs_ahead(rollout->model) && *next < rollout->model->job_count; ++*next) {
        rollout->urgent[kept] = (int32_t)order[*next].index;
        kept += !rollout->is_done[order[*next].index];
    }
    rollout->urgent_count = kept;
}

static void place_jobs(SbWork *work, Rollout *rollout, const SbJobHint *hints, const SbKeyed *order,
                       SbSlots *schedule) {
    const SbCostModel *model = rollout->model;
    for (int32_t done = 0, next = 0; done < model->job_count; done++) {
        SbHeapItem machine = rollout->machines[0];
        while (rollout->unreleased.count > 0 && rollout->unreleased.items[0].key <= machine.key) {
            int64_t job = sb_heap_pop(&rollout->unreleased).index;
            double rank = hints[job].end - model->options[job].length / 2;
            sb_heap_push(&rollout->released, (SbHeapItem){rank, job});
        }
        renew_urgent(rollout, order, &next);
        SbSlot slot = {.option = choose_job(rollout), .member = (int32_t)machine.index};
        rollout->is_done[slot.option] = true;
        if (sb_start_soonest(&model->options[slot.option], machine.key, &slot)) {
            schedule->slots[schedule->count++] = slot;
            occupy(rollout->machines, &model->options[slot.option]);
        }
        if ((done + 1) % JOBS_BETWEEN_LOOKS == 0 && sb_time_is_up(work)) {
            return;
        }
    }
}

void sb_roll_out(SbWork *work, SbCostIncumbent *incumbent, const SbJobHint *hints) {
    const SbCostModel *model = incumbent->model;
    Rollout rollout = {.model = model,
                       .is_done = SB_ZEROED(work, bool, model->job_count),
                       .unreleased = {SB_NEW(work, SbHeapItem, model->job_count), 0},
                       .released = {SB_NEW(work, SbHeapItem, model->job_count), 0}};
    SbKeyed *order = SB_NEW(work, SbKeyed, model->job_count);
    SbSlots schedule = sb_slots_new(work, model);
    for (int32_t member = 0; member <= model->class_size; member++) {
        rollout.machines[member] = (SbHeapItem){member < model->class_size ? 0 : INFINITY, member};
    }
    for (int32_t job = 0; !sb_failed(work) && job < model->job_count; job++) {
        const SbOption *option = &model->options[job];
        order[job] = (SbKeyed){sb_key_of(option->deadline - option->length), job};
        sb_heap_push(&rollout.unreleased, (SbHeapItem){option->release, job});
    }
    if (sb_sort(work, order, (size_t)model->job_count)) {
        place_jobs(work, &rollout, hints, order, &schedule);
        sb_slots_add_up(model, &schedule);
        sb_cut_and_offer(work, incumbent, &schedule);
    }
    SB_RELEASE(work, order, rollout.is_done, rollout.unreleased.items, rollout.released.items,
               schedule.slots);
}
