/* Annealing for a few large orders that end in a given sequence: nested makespan problems. Only the
 * assignment is searched. A job's level is the rank of its first order, and a machine is taken to
 * end each level as it would with preemption: at the latest of a release date plus the work of that
 * level and lower ones that is released from then on (Horn 1974). */
#include <string.h>

#include "orders/heuristics/annealer.h"
#include "toolkit/sort.h"
#include "toolkit/vectorised.h"

enum {
    LEVELS = SB_MOST_ANNEALED_LEVELS,
    LANES = 4,
    MOST_MOVED = 2,
    MOVES_AT_ONE_TEMPERATURE = 200
};
/* For each order on a machine. */
static const double FIRST_TEMPERATURE = 0.03;
/* In mean times of a job: the last softness, and the mean of the work that a move may add. */
static const double LAST_SOFTNESS = 0.1;
static const double ALLOWANCE = 0.13;
/* Work counts even where it delays no level yet, by this share of what it would delay. */
static const double GUIDANCE = 0.15;

typedef struct Job {
    double release;
    double time;
    int32_t next; /* on its machine, by falling release date; -1 for none */
    int32_t level;
} Job;

typedef struct Machine {
    double end[LEVELS];
    int32_t first;
    int32_t count;
} Machine;

typedef struct Search {
    SbOrdersAnnealer annealer;
    const SbOrdersModel *model;
    int32_t levels;
    double weight[LEVELS];
    double waits[LEVELS][LEVELS]; /* by a job's level: 1 for the levels that wait for it */
    Job *jobs;
    SbPlacement *on;
    Machine *machines;
    double mean_time;
    double guidance; /* the charge on a unit of work */
    /* A level's soft end is base + softness * log2(mass). */
    double softness;
    double base[LEVELS];
    double mass[LEVELS];
} Search;

static void put_job(Search *search, int32_t job, SbPlacement on) {
    const SbInstance *instance = search->model->instance;
    Job *own = &search->jobs[job];
    int32_t *link = &search->machines[on.machine].first;
    own->release = instance->pair_release[on.pair];
    own->time = instance->pair_time[on.pair];
    while (*link >= 0 && search->jobs[*link].release > own->release) {
        link = &search->jobs[*link].next;
    }
    own->next = *link;
    *link = job;
    search->on[job] = on;
    search->machines[on.machine].count++;
}

static void move_job(Search *search, int32_t job, SbPlacement on) {
    Machine *machine = &search->machines[search->on[job].machine];
    int32_t *link = &machine->first;
    while (*link != job) {
        link = &search->jobs[*link].next;
    }
    *link = search->jobs[job].next;
    search->annealer.units += 30 + 3 * machine->count--;
    put_job(search, job, on);
}

SB_VECTORISED static void find_ends(Search *search, int32_t machine, double *ends) {
    for (int32_t first = 0; first < search->levels; first += LANES) {
        double load[LANES] = {0};
        double end[LANES] = {0};
        for (int32_t job = search->machines[machine].first; job >= 0;
             job = search->jobs[job].next) {
            const Job *own = &search->jobs[job];
            const double *waits = search->waits[own->level] + first;
#pragma GCC unroll 1
            for (int k = 0; k < LANES; k++) {
                load[k] += waits[k] * own->time;
                end[k] = sb_max(waits[k] * own->release + load[k], end[k]);
            }
        }
        memcpy(ends + first, end, sizeof end);
        search->annealer.units += 50 + 4 * search->machines[machine].count;
    }
}

static double mass_of(const Search *search, int32_t level, double end) {
    return sb_power_of_2(sb_min((end - search->base[level]) / search->softness, SB_SOFT_REACH * 4));
}

static double soften(Search *search) {
    const Machine *end = search->machines + search->model->instance->machine_count;
    double cost = 0;
    for (int32_t level = 0; level < search->levels; level++) {
        search->base[level] = search->mass[level] = 0;
        for (const Machine *machine = search->machines; machine < end; machine++) {
            search->base[level] = sb_max(machine->end[level], search->base[level]);
        }
        for (const Machine *machine = search->machines; machine < end; machine++) {
            search->mass[level] += mass_of(search, level, machine->end[level]);
        }
        cost += search->weight[level] * search->base[level];
    }
    search->annealer.units += 8.0 * search->levels * search->model->instance->machine_count;
    return cost;
}

/* Keeps the moves, which have changed these machines, if Metropolis's test passes. */
static bool accepts(Search *search, const int32_t *changed, int count, double rise) {
    double ends[MOST_MOVED + 1][LEVELS];
    double mass[LEVELS];
    for (int k = 0; k < count; k++) {
        find_ends(search, changed[k], ends[k]);
    }
    for (int32_t level = 0; level < search->levels; level++) {
        mass[level] = search->mass[level];
        for (int k = 0; k < count; k++) {
            mass[level] += mass_of(search, level, ends[k][level]) -
                           mass_of(search, level, search->machines[changed[k]].end[level]);
        }
        mass[level] = sb_max(mass[level], 0x1p-12);
        rise += search->weight[level] * search->softness *
                (sb_log_2(mass[level]) - sb_log_2(search->mass[level]));
    }
    if (!sb_accepts(&search->annealer, rise)) {
        return false;
    }
    memcpy(search->mass, mass, (size_t)search->levels * sizeof *mass);
    for (int k = 0; k < count; k++) {
        memcpy(search->machines[changed[k]].end, ends[k], (size_t)search->levels * sizeof **ends);
    }
    return true;
}

/* Moves a job, and mostly one of its new machine's to another. Few moves that add much work would
 * be kept. */
static void try_move(Search *search) {
    SbOrdersAnnealer *annealer = &search->annealer;
    const double *time = search->model->instance->pair_time;
    double allowance =
        ALLOWANCE * search->mean_time * sb_exponential(sb_random_bits(&annealer->random));
    int32_t jobs[MOST_MOVED] = {sb_draw_job(annealer)};
    SbPlacement from[MOST_MOVED] = {search->on[jobs[0]]};
    SbPlacement to[MOST_MOVED] = {sb_draw_placement(annealer, jobs[0])};
    double loss = time[to[0].pair] - time[from[0].pair];
    annealer->units += 30;
    if (to[0].machine == from[0].machine || loss > allowance) {
        return;
    }
    int count = 1;
    const Machine *target = &search->machines[to[0].machine];
    for (int left = sb_draw(annealer, 4) * 2 * search->levels;
         left > 0 && count == 1 && target->count > 0; left--) {
        jobs[1] = target->first;
        for (int32_t steps = sb_draw(annealer, target->count); steps > 0; steps--) {
            jobs[1] = search->jobs[jobs[1]].next;
        }
        from[1] = search->on[jobs[1]];
        to[1] = left % 2 == 0 ? sb_placement_on(search->model, jobs[1], from[0].machine)
                              : sb_draw_placement(annealer, jobs[1]);
        count += to[1].pair >= 0 && to[1].machine != from[1].machine &&
                 loss + time[to[1].pair] - time[from[1].pair] <= allowance &&
                 fabs(time[from[1].pair] - time[to[0].pair]) < search->mean_time / 2;
        annealer->units += 40 + target->count;
    }
    loss += count > 1 ? time[to[1].pair] - time[from[1].pair] : 0;
    for (int k = 0; k < count; k++) {
        move_job(search, jobs[k], to[k]);
    }
    int32_t changed[] = {from[0].machine, to[0].machine, to[1].machine};
    if (!accepts(search, changed, 2 + (count > 1 && to[1].machine != from[0].machine),
                 search->guidance * loss)) {
        for (int k = 0; k < count; k++) {
            move_job(search, jobs[k], from[k]);
        }
    }
}

static void start(Search *search, const double *order_end) {
    const SbOrdersModel *model = search->model;
    const SbOrdersPlan *plan = &search->annealer.run->best;
    for (int32_t job = 0; job < model->instance->job_count; job++) {
        search->jobs[job].level = LEVELS;
    }
    for (int32_t order = 0; order < model->order_count; order++) {
        int32_t level = 0;
        for (int32_t other = 0; other < model->order_count; other++) {
            level += order_end[other] < order_end[order];
        }
        search->weight[level] += model->weight[order];
        search->guidance += GUIDANCE * model->weight[order] / sb_busy_machines(model);
        for (int32_t later = level; later < LEVELS; later++) {
            search->waits[level][later] = 1;
        }
        for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
            Job *job = &search->jobs[model->member_job[k]];
            job->level = level < job->level ? level : job->level;
        }
    }
    for (int32_t machine = 0; machine < model->instance->machine_count; machine++) {
        search->machines[machine].first = -1;
    }
    memcpy(search->on, plan->on, (size_t)model->instance->job_count * sizeof *search->on);
    for (int32_t k = 0; k < model->counted_jobs; k++) {
        put_job(search, plan->sequence[k], plan->on[plan->sequence[k]]);
    }
    for (int32_t machine = 0; machine < model->instance->machine_count; machine++) {
        find_ends(search, machine, search->machines[machine].end);
    }
    search->annealer.units += sb_level_pass_units(model);
}

/* The job that would make the levels least late, or else starts first, or else is the most urgent
 * and the longest. `left` has the machine's remaining work by level. */
static int32_t *next_job(Search *search, int32_t machine, double now, const double *left) {
    int32_t *chosen = NULL;
    double best[4] = {INFINITY};
    for (int32_t *link = &search->machines[machine].first; *link >= 0;
         link = &search->jobs[*link].next) {
        const Job *job = &search->jobs[*link];
        double key[4] = {0, sb_max(now, job->release), job->level, -job->time};
        for (int32_t level = 0; level < search->levels; level++) {
            double end = key[1] + left[level] + (level < job->level ? job->time : 0);
            key[0] +=
                left[level] > 0 ? search->weight[level] * sb_max(end - search->base[level], 0) : 0;
        }
        int k = 0;
        while (k < 3 && key[k] == best[k]) {
            k++;
        }
        if (key[k] < best[k]) {
            chosen = link;
            memcpy(best, key, sizeof key);
        }
    }
    return chosen;
}

/* Empties the machine into the plan's sequence, without preemption. */
static int32_t *sequence_machine(Search *search, int32_t machine, int32_t *sequence) {
    for (double now = 0; search->machines[machine].first >= 0;) {
        double left[LEVELS] = {0};
        for (int32_t job = search->machines[machine].first; job >= 0;
             job = search->jobs[job].next) {
            for (int32_t level = search->jobs[job].level; level < search->levels; level++) {
                left[level] += search->jobs[job].time;
            }
        }
        int32_t *link = next_job(search, machine, now, left);
        const Job *job = &search->jobs[ *sequence++ = *link];
        now = sb_max(now, job->release) + job->time;
        *link = job->next;
    }
    return sequence;
}

static void offer_plan(Search *search) {
    SbOrdersRun *run = search->annealer.run;
    const SbOrdersModel *model = run->model;
    SbOrdersPlan *plan = &run->trial;
    int32_t *sequence = plan->sequence;
    soften(search);
    for (int32_t machine = 0; machine < model->instance->machine_count; machine++) {
        sequence = sequence_machine(search, machine, sequence);
    }
    for (int32_t job = 0; job < model->instance->job_count; job++) {
        plan->on[job] = search->on[job];
        plan->end[job] = search->jobs[job].level;
    }
    if (!model->is_preemptive || sb_orders_plan_sort(run->work, model, plan, plan->end)) {
        sb_offer_trial(run);
    }
}

void sb_anneal_orders_levels(SbOrdersRun *run, const double *order_end, SbEffort *effort) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    double crowding = model->order_count / sb_busy_machines(model);
    Search search = {.annealer = sb_orders_annealer(run, effort, FIRST_TEMPERATURE * crowding, 1),
                     .model = model,
                     .levels = model->order_count,
                     .jobs = SB_NEW(work, Job, model->instance->job_count),
                     .on = SB_NEW(work, SbPlacement, model->instance->job_count),
                     .machines = SB_ZEROED(work, Machine, model->instance->machine_count),
                     .mean_time = sb_max(sb_orders_mean_time(run), SB_SMALLEST_VALUE)};
    double first_temperature = search.annealer.temperature;
    if (!sb_failed(work)) {
        start(&search, order_end);
    }
    while (!sb_failed(work) && sb_spend(work, effort, search.annealer.units)) {
        search.annealer.units = 0;
        search.annealer.temperature = first_temperature * sb_cooling(effort);
        search.softness = search.mean_time * (sb_cooling(effort) + LAST_SOFTNESS);
        soften(&search);
        for (int move = 0; move < MOVES_AT_ONE_TEMPERATURE; move++) {
            try_move(&search);
        }
    }
    if (!sb_failed(work)) {
        offer_plan(&search);
    }
    SB_RELEASE(work, search.jobs, search.on, search.machines);
}
