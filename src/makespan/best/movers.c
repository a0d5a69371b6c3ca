/* At any prices, the regrets of a schedule within a target add up to at most the target's worth
 * less the jobs' least costs. So a pair with more regret than that is in no better schedule. Beyond
 * that we cap the movers on each machine and the options of each mover, keeping the least regrets.
 */
#include "makespan/best/movers.h"

#include <math.h>

#include "toolkit/sort.h"

enum { MOVERS_A_MACHINE = 128, FEWEST_OPTIONS = 6, ALL_OPTIONS = 1 << 21, LARGEST_TABLE = 1 << 23 };

/* The LP often leaves a machine free of charge, which would hide all differences between jobs. */
static const double EVEN_SHARE_OF_PRICE = 0.02;
static const double UNITS_A_PAIR = 3;
static const double UNITS_AN_OPTION = 30;

typedef struct Chooser {
    SbIncumbent *best;
    SbEffort *effort;
    SbMovers *movers;
    double *least_cost; /* of each job */
    double allowance;   /* for the sum of the regrets */
    SbKeyed *keyed;     /* room for all jobs, or all machines */
} Chooser;

static double cost_of(const SbMovers *movers, int32_t machine, double time) {
    return movers->machines[machine].price * time;
}

static bool spend_on_job(const Chooser *chooser, int64_t job) {
    const int64_t *first_pair = chooser->best->work->instance->first_pair;
    return sb_spend(chooser->best->work, chooser->effort,
                    20 + UNITS_A_PAIR * (double)(first_pair[job + 1] - first_pair[job]));
}

/* Prices are scaled so that all machines, filled to the makespan, are worth 1 each on average. */
static void set_prices(const SbIncumbent *best, SbMovers *movers) {
    double total = 0;
    for (int32_t machine = 0; machine < movers->machine_count; machine++) {
        total += best->prices[machine];
    }
    for (int32_t machine = 0; machine < movers->machine_count; machine++) {
        double relative = best->prices[machine] / total * movers->machine_count;
        movers->machines[machine].price =
            fmax(relative, EVEN_SHARE_OF_PRICE) / best->assignment.makespan;
    }
}

/* Lists the jobs that have somewhere to go, the most willing first. Returns their number. */
static int32_t rank_jobs(Chooser *chooser) {
    SbIncumbent *best = chooser->best;
    const SbInstance *instance = best->work->instance;
    const SbMovers *movers = chooser->movers;
    int32_t count = 0;
    for (int32_t machine = 0; machine < movers->machine_count; machine++) {
        chooser->allowance += cost_of(movers, machine, best->assignment.makespan);
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        SbPlacement now = best->assignment.jobs[job];
        double elsewhere = INFINITY;
        for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
            double cost = cost_of(movers, instance->pair_machine[k], instance->pair_time[k]);
            bool may_go = instance->pair_machine[k] != now.machine &&
                          instance->pair_time[k] < best->assignment.makespan;
            elsewhere = may_go && cost < elsewhere ? cost : elsewhere;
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
static int32_t list_options(const Chooser *chooser, int32_t job, int32_t most, SbOption *options) {
    SbIncumbent *best = chooser->best;
    const SbInstance *instance = best->work->instance;
    int32_t home = best->assignment.jobs[job].machine;
    int32_t count = 0;
    for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
        double time = instance->pair_time[k];
        int32_t machine = instance->pair_machine[k];
        double regret = cost_of(chooser->movers, machine, time) - chooser->least_cost[job];
        if (machine == home || (regret <= chooser->allowance && time < best->assignment.makespan)) {
            uint64_t tie = sb_random_bits(&best->random) >> 40U;
            chooser->keyed[count++] = (SbKeyed){sb_key_of((float)regret) | tie, k};
        }
    }
    sb_sort(best->work, chooser->keyed, (size_t)count);
    sb_spend(best->work, chooser->effort, UNITS_AN_OPTION * count);
    int32_t kept = 0;
    for (int32_t k = 0, others = 0; k < count; k++) {
        int64_t pair = chooser->keyed[k].index;
        SbOption option = {instance->pair_time[pair], 0, instance->pair_machine[pair]};
        if (option.machine == home || ++others < most) {
            option.regret = (float)(cost_of(chooser->movers, option.machine, option.time) -
                                    chooser->least_cost[job]);
            options[kept++] = option;
        }
    }
    return kept;
}

static void take_seat(SbMovers *movers, int32_t index, const SbOption *option) {
    SbMover *mover = &movers->movers[index];
    SbMachine *machine = &movers->machines[option->machine];
    mover->current = option;
    mover->seat = machine->member_count++;
    machine->members[mover->seat] = (SbMember){
        option->time, option->regret, mover->options[option == mover->options].regret, index};
    machine->load += option->time;
}

void sb_move(SbMovers *movers, int32_t index, const SbOption *option) {
    const SbMover *mover = &movers->movers[index];
    SbMachine *machine = &movers->machines[mover->current->machine];
    machine->members[mover->seat] = machine->members[--machine->member_count];
    movers->movers[machine->members[mover->seat].mover].seat = mover->seat;
    machine->load -= mover->current->time;
    take_seat(movers, index, option);
}

static void choose_movers(const Chooser *chooser, int32_t ranked) {
    SbWork *work = chooser->best->work;
    SbMovers *movers = chooser->movers;
    int64_t most = (int64_t)MOVERS_A_MACHINE * movers->machine_count;
    movers->movers = SB_NEW(work, SbMover, ranked < most ? ranked : most);
    int32_t count = 0;
    for (int32_t k = 0; k < ranked && movers->movers != NULL; k++) {
        int32_t job = (int32_t)chooser->keyed[k].index;
        SbMachine *machine = &movers->machines[chooser->best->assignment.jobs[job].machine];
        if (machine->member_count < MOVERS_A_MACHINE) {
            machine->member_count++;
            movers->movers[count++].job = job;
        }
    }
    double room = fmin(fmax((double)ALL_OPTIONS / (count + 1), FEWEST_OPTIONS), SB_MOST_OPTIONS);
    int32_t each = (int32_t)fmin(room, movers->machine_count);
    int64_t pairs = work->instance->first_pair[work->instance->job_count];
    SbOption *next = movers->options =
        SB_NEW(work, SbOption, (int64_t)count * each < pairs ? (int64_t)count * each : pairs);
    for (int32_t k = 0; k < count && !sb_failed(work); k++) {
        int32_t job = movers->movers[k].job;
        int32_t options = spend_on_job(chooser, job) ? list_options(chooser, job, each, next) : 0;
        if (options > 1) {
            movers->movers[movers->count++] = (SbMover){next, next + options, NULL, job, 0};
            next += options;
        }
    }
}

/* Each machine gets a seat for every mover that may come. */
static void make_seats(SbWork *work, SbMovers *movers) {
    const SbOption *end = movers->movers[movers->count - 1].end;
    SbMember *next = movers->members = SB_NEW(work, SbMember, end - movers->options);
    for (int32_t machine = 0; machine < movers->machine_count; machine++) {
        movers->machines[machine].member_count = 0;
    }
    for (const SbOption *option = movers->options; option < end; option++) {
        movers->machines[option->machine].member_count++;
    }
    for (int32_t machine = 0; next != NULL && machine < movers->machine_count; machine++) {
        movers->machines[machine].members = next;
        next += movers->machines[machine].member_count;
        movers->machines[machine].member_count = 0;
    }
    int64_t cells = (int64_t)movers->count * movers->machine_count;
    movers->option_on = cells <= LARGEST_TABLE ? SB_ZEROED(work, uint8_t, cells) : NULL;
}

static void seat_jobs(const Chooser *chooser) {
    SbMovers *movers = chooser->movers;
    const SbPlacement *jobs = chooser->best->assignment.jobs;
    for (int32_t index = 0; index < movers->count; index++) {
        const SbMover *mover = &movers->movers[index];
        chooser->least_cost[mover->job] = NAN; /* marks a mover */
        for (const SbOption *option = mover->options; option < mover->end; option++) {
            if (movers->option_on != NULL) {
                movers->option_on[(int64_t)option->machine * movers->count + index] =
                    (uint8_t)(1 + option - mover->options);
            }
            if (option->machine == jobs[mover->job].machine) {
                take_seat(movers, index, option);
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

SbMovers sb_movers_open(SbIncumbent *best, SbEffort *effort) {
    SbWork *work = best->work;
    int32_t jobs = work->instance->job_count;
    int32_t machines = work->instance->machine_count;
    SbMovers movers = {.machines = SB_ZEROED(work, SbMachine, machines), .machine_count = machines};
    Chooser chooser = {.best = best,
                       .effort = effort,
                       .movers = &movers,
                       .least_cost = SB_NEW(work, double, jobs),
                       .keyed = SB_NEW(work, SbKeyed, jobs > machines ? jobs : machines)};
    if (!sb_failed(work)) {
        set_prices(best, &movers);
        choose_movers(&chooser, rank_jobs(&chooser));
    }
    if (movers.count > 0) {
        make_seats(work, &movers);
    }
    if (sb_failed(work) || effort->is_over) {
        movers.count = 0;
    } else {
        seat_jobs(&chooser);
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
}
