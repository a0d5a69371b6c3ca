/* At any prices, the reduced costs of a schedule within a target add up to at most the price of all
 * machines up to it, less the jobs' least costs. So a pair with more reduced cost than that is in
 * no better schedule. Beyond that we cap the movers on each machine and the options of each mover,
 * keeping the least reduced costs.
 */
#include "makespan/heuristics/movers.h"

/* About 30 MB, since an instance of identical machines is small. */
enum { IDENTICAL_OPTIONS = 3 << 18 };
/* These keep a scan of a machine short, and the memory near 100 MB. */
enum { MOVERS_A_MACHINE = 128, FEWEST_OPTIONS = 6, ALL_OPTIONS = 1 << 21, LARGEST_TABLE = 1 << 23 };

/* The LP often leaves a machine free of charge, which would hide all differences between jobs. */
static const double EVEN_SHARE_OF_PRICE = 0.02;
static const double UNITS_A_JOB = 20;
static const double UNITS_A_PAIR = 3;
static const double UNITS_AN_OPTION = 30;

typedef struct Chooser {
    SbBest *best;
    SbEffort *effort;
    SbMovers *movers;
    double *least_cost; /* of each job */
    double allowance;   /* for the sum of the reduced costs */
    SbKeyed *keyed;     /* room for all jobs, or all machines */
    int32_t width; /* on identical machines: how many of them a job looks at, and how far apart */
    int64_t stride;
} Chooser;

static double cost_of(const SbMovers *movers, int32_t machine, double time) {
    return movers->machines[machine].price * time;
}

static int64_t choice_count(const Chooser *chooser, int32_t job) {
    const SbInstance *instance = chooser->best->work->instance;
    return instance->identical_machines ? chooser->width
                                        : instance->first_pair[job + 1] - instance->first_pair[job];
}

/* Identical machines form a ring, on which a job sees its own machine and both sides of it. */
static inline SbPlacement choice_of(const Chooser *chooser, int32_t job, int64_t k) {
    const SbInstance *instance = chooser->best->work->instance;
    if (!instance->identical_machines) {
        k += instance->first_pair[job];
        return (SbPlacement){instance->pair_machine[k], instance->pair_time[k]};
    }
    SbPlacement now = chooser->best->jobs[job];
    int64_t offset = (k - chooser->width / 2 + instance->machine_count) * chooser->stride;
    return (SbPlacement){(int32_t)((now.machine + offset) % instance->machine_count), now.time};
}

static bool spend_on_job(const Chooser *chooser, int32_t job) {
    return sb_spend(chooser->best->work, chooser->effort,
                    UNITS_A_JOB + UNITS_A_PAIR * (double)choice_count(chooser, job));
}

/* Prices are scaled so that all machines, filled to the makespan, cost 1 each on average. */
static void set_prices(const SbBest *best, SbMovers *movers) {
    double total = 0;
    for (int32_t machine = 0; machine < movers->machine_count; machine++) {
        total += best->prices[machine];
    }
    for (int32_t machine = 0; machine < movers->machine_count; machine++) {
        double relative = best->prices[machine] / total * movers->machine_count;
        movers->machines[machine].price =
            fmax(relative, EVEN_SHARE_OF_PRICE) / best->incumbent.cost;
    }
}

/* Lists the jobs that have somewhere to go, the cheapest to move first. Returns their number. */
static int32_t rank_jobs(Chooser *chooser) {
    SbBest *best = chooser->best;
    const SbInstance *instance = best->work->instance;
    const SbMovers *movers = chooser->movers;
    int32_t count = 0;
    for (int32_t machine = 0; machine < movers->machine_count; machine++) {
        chooser->allowance += cost_of(movers, machine, best->incumbent.cost);
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        SbPlacement now = best->jobs[job];
        double elsewhere = INFINITY;
        for (int64_t k = 0, choices = choice_count(chooser, job); k < choices; k++) {
            SbPlacement to = choice_of(chooser, job, k);
            bool may_go = to.machine != now.machine && to.time < best->incumbent.cost;
            elsewhere =
                may_go ? sb_min(cost_of(movers, to.machine, to.time), elsewhere) : elsewhere;
        }
        double here = cost_of(movers, now.machine, now.time);
        chooser->least_cost[job] = fmin(here, elsewhere);
        chooser->allowance -= chooser->least_cost[job];
        if (now.time > 0 && isfinite(elsewhere)) {
            double chance = 1e-6 * here * sb_random_unit(&best->random);
            chooser->keyed[count++] = (SbKeyed){sb_key_of((elsewhere + chance) / here), job};
        }
        if (!spend_on_job(chooser, job)) {
            return 0;
        }
    }
    return sb_sort(best->work, chooser->keyed, (size_t)count) ? count : 0;
}

/* Returns the number of options, the job's present machine among them. */
static int32_t list_options(const Chooser *chooser, int32_t job, int32_t most,
                            SbDestination *options) {
    SbBest *best = chooser->best;
    int32_t home = best->jobs[job].machine;
    int32_t count = 0;
    for (int64_t k = 0, choices = choice_count(chooser, job); k < choices; k++) {
        SbPlacement to = choice_of(chooser, job, k);
        double reduced_cost =
            cost_of(chooser->movers, to.machine, to.time) - chooser->least_cost[job];
        if (to.machine == home ||
            (reduced_cost <= chooser->allowance && to.time < best->incumbent.cost)) {
            bool keeps_order = chooser->movers->ring_place != NULL;
            uint64_t tie = keeps_order ? 0 : sb_random_bits(&best->random) >> 40U;
            chooser->keyed[count++] = (SbKeyed){sb_key_of((float)reduced_cost) | tie, k};
        }
    }
    sb_sort(best->work, chooser->keyed, (size_t)count);
    sb_spend(best->work, chooser->effort, UNITS_AN_OPTION * count);
    int32_t kept = 0;
    for (int32_t k = 0, others = 0; k < count; k++) {
        SbPlacement to = choice_of(chooser, job, chooser->keyed[k].index);
        if (to.machine == home || ++others < most) {
            double reduced_cost =
                cost_of(chooser->movers, to.machine, to.time) - chooser->least_cost[job];
            options[kept++] = (SbDestination){to.time, (float)reduced_cost, to.machine};
        }
    }
    return kept;
}

static void add_member(SbMovers *movers, int32_t index, const SbDestination *option) {
    SbMover *mover = &movers->movers[index];
    SbMachine *machine = &movers->machines[option->machine];
    mover->current = option;
    mover->slot = machine->member_count++;
    machine->members[mover->slot] =
        (SbMember){option->time, option->reduced_cost,
                   mover->options[option == mover->options].reduced_cost, index};
    machine->load += option->time;
}

void sb_move(SbMovers *movers, int32_t index, const SbDestination *option) {
    const SbMover *mover = &movers->movers[index];
    SbMachine *machine = &movers->machines[mover->current->machine];
    machine->members[mover->slot] = machine->members[--machine->member_count];
    movers->movers[machine->members[mover->slot].mover].slot = mover->slot;
    machine->load -= mover->current->time;
    add_member(movers, index, option);
}

static void choose_movers(Chooser *chooser, int32_t ranked) {
    SbWork *work = chooser->best->work;
    SbMovers *movers = chooser->movers;
    int64_t most = (int64_t)MOVERS_A_MACHINE * movers->machine_count;
    movers->movers = SB_NEW(work, SbMover, ranked < most ? ranked : most);
    int32_t count = 0;
    for (int32_t k = 0; k < ranked && movers->movers != NULL; k++) {
        int32_t job = (int32_t)chooser->keyed[k].index;
        SbMachine *machine = &movers->machines[chooser->best->jobs[job].machine];
        if (machine->member_count < MOVERS_A_MACHINE) {
            machine->member_count++;
            movers->movers[count++].job = job;
        }
    }
    bool is_identical = work->instance->identical_machines;
    double room = fmax((is_identical ? IDENTICAL_OPTIONS : (double)ALL_OPTIONS) / (count + 1),
                       FEWEST_OPTIONS);
    int32_t each = chooser->width =
        (int32_t)fmin(fmin(room, SB_MOST_OPTIONS), movers->machine_count);
    double pairs = is_identical ? INFINITY : (double)sb_pair_count(work->instance);
    SbDestination *next = movers->options =
        SB_NEW(work, SbDestination, fmin((double)count * each, pairs));
    if (is_identical && each < movers->machine_count) {
        movers->ring_place = SB_NEW(work, int32_t, movers->machine_count);
        for (int32_t k = 0; k < movers->machine_count && !sb_failed(work); k++) {
            movers->ring_place[k * chooser->stride % movers->machine_count] = k;
        }
    }
    for (int32_t k = 0; k < count && !sb_failed(work); k++) {
        int32_t job = movers->movers[k].job;
        int32_t options = spend_on_job(chooser, job) ? list_options(chooser, job, each, next) : 0;
        if (options > 1) {
            movers->movers[movers->count++] = (SbMover){next, next + options, NULL, job, 0};
            next += options;
        }
    }
}

/* Each machine gets a slot for every mover that may come. */
static void make_slots(SbWork *work, SbMovers *movers) {
    const SbDestination *end = movers->movers[movers->count - 1].end;
    SbMember *next = movers->members = SB_NEW(work, SbMember, end - movers->options);
    for (int32_t machine = 0; machine < movers->machine_count; machine++) {
        movers->machines[machine].member_count = 0;
    }
    for (const SbDestination *option = movers->options; option < end; option++) {
        movers->machines[option->machine].member_count++;
    }
    for (int32_t machine = 0; next != NULL && machine < movers->machine_count; machine++) {
        movers->machines[machine].members = next;
        next += movers->machines[machine].member_count;
        movers->machines[machine].member_count = 0;
    }
    int64_t cells = (int64_t)movers->count * movers->machine_count;
    movers->option_on = cells <= LARGEST_TABLE && movers->ring_place == NULL
                            ? SB_ZEROED(work, uint8_t, cells)
                            : NULL;
}

static void place_jobs(const Chooser *chooser) {
    SbMovers *movers = chooser->movers;
    const SbPlacement *jobs = chooser->best->jobs;
    for (int32_t index = 0; index < movers->count; index++) {
        const SbMover *mover = &movers->movers[index];
        chooser->least_cost[mover->job] = NAN; /* marks a mover */
        for (const SbDestination *option = mover->options; option < mover->end; option++) {
            if (movers->option_on != NULL) {
                movers->option_on[(int64_t)option->machine * movers->count + index] =
                    (uint8_t)(1 + option - mover->options);
            }
            if (option->machine == jobs[mover->job].machine) {
                add_member(movers, index, option);
            }
        }
    }
    for (int32_t job = 0; job < chooser->best->work->instance->job_count; job++) {
        if (!isnan(chooser->least_cost[job])) {
            movers->machines[jobs[job].machine].fixed_load += jobs[job].time;
            movers->machines[jobs[job].machine].load += jobs[job].time;
        }
    }
}

SbMovers sb_movers_open(SbBest *best, SbEffort *effort) {
    SbWork *work = best->work;
    int32_t jobs = work->instance->job_count;
    int32_t machines = work->instance->machine_count;
    SbMovers movers = {.machines = SB_ZEROED(work, SbMachine, machines), .machine_count = machines};
    Chooser chooser = {.best = best,
                       .effort = effort,
                       .movers = &movers,
                       .least_cost = SB_NEW(work, double, jobs),
                       .keyed = SB_NEW(work, SbKeyed, jobs > machines ? jobs : machines),
                       .width = 2,
                       .stride = 1};
    /* Each turn has another ring, which passes through all machines. */
    for (bool draws = work->instance->identical_machines; draws;
         draws = sb_gcd(chooser.stride, machines) != 1) {
        chooser.stride = sb_random_below(&best->random, machines);
    }
    if (!sb_failed(work)) {
        set_prices(best, &movers);
        choose_movers(&chooser, rank_jobs(&chooser));
    }
    if (movers.count > 0) {
        make_slots(work, &movers);
    }
    if (sb_failed(work) || effort->is_over) {
        movers.count = 0;
    } else {
        place_jobs(&chooser);
    }
    sb_release(work, chooser.least_cost);
    sb_release(work, chooser.keyed);
    return movers;
}

void sb_movers_close(SbWork *work, SbMovers *movers) {
    sb_release(work, movers->movers);
    sb_release(work, movers->machines);
    sb_release(work, movers->options);
    sb_release(work, movers->members);
    sb_release(work, movers->option_on);
    sb_release(work, movers->ring_place);
}
