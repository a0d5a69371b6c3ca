/* Local search for a schedule within a target just below the best makespan.
 *
 * It minimises the sum of the reduced costs at the LP's prices, plus a penalty on each machine for
 * its load above the target. The reduced costs keep jobs where they use the machines well. A
 * machine that no ejection chain relieves gets a higher penalty, which drives the search out of
 * local optima (Yagiura, Ibaraki and Glover use both ideas for generalised assignment). When the
 * penalties have outgrown the reduced costs, they start again from the prices. */
#include "makespan/heuristics/chain.h"

enum { NONE = -1, LOOKS_A_MOVE = 10, MEMBERS_TO_TRY = 16, RETURNS_TO_TRY = 3, TIES_TO_TRY = 30 };
static const double UNITS_A_LOOK = 4.5;
static const double UNITS_A_RECOUNTED_JOB = 8;
static const double UNITS_AN_ITERATION = 20;
/* Loads drift by less than this share between recounts. */
static const double LOAD_NOISE = 1e-12;
/* Over the price. A higher penalty would leave the reduced costs no digits. */
static const double LARGEST_PENALTY = 1e6;

/* The settings of one cycle, in which the penalties rise. */
typedef struct Plan {
    double level;    /* of the first penalties, over the prices */
    double growth;   /* of a penalty at each failure */
    double rise;     /* of the penalties' mean logarithm until the cycle ends */
    double ambition; /* the target's share of the way from the incumbent to the bound */
    int32_t depth;   /* of the chains */
} Plan;

typedef struct Search {
    Plan plan;
    SbBest *best;
    SbEffort *effort;
    SbMovers movers;
    double target;
    int32_t *overloaded; /* the machines above the target, in any order */
    int32_t *place;      /* of each machine in that list, or NONE */
    int32_t overloaded_count;
    int32_t at_makespan; /* machines whose load is not clearly below the incumbent */
    bool *is_at_makespan;
} Search;

static void update_lists(Search *search, int32_t machine) {
    double load = search->movers.machines[machine].load;
    int32_t *place = &search->place[machine];
    if (load > search->target && *place == NONE) {
        *place = search->overloaded_count++;
        search->overloaded[*place] = machine;
    } else if (load <= search->target && *place != NONE) {
        int32_t last = search->overloaded[--search->overloaded_count];
        search->overloaded[*place] = last;
        search->place[last] = *place;
        *place = NONE;
    }
    bool is_at_makespan = load >= search->best->incumbent.cost * (1 - LOAD_NOISE);
    search->at_makespan += is_at_makespan - search->is_at_makespan[machine];
    search->is_at_makespan[machine] = is_at_makespan;
}

/* Also sums the loads afresh, which ends any drift. Returns the largest. */
static double recount_loads(SbMovers *movers) {
    double largest = 0;
    for (int32_t index = 0; index < movers->machine_count; index++) {
        SbMachine *machine = &movers->machines[index];
        machine->load = machine->fixed_load;
        for (int32_t slot = 0; slot < machine->member_count; slot++) {
            machine->load += machine->members[slot].time;
        }
        largest = sb_max(machine->load, largest);
    }
    return largest;
}

static void set_target(Search *search) {
    const SbBest *best = search->best;
    double step = search->plan.ambition * (best->incumbent.cost - best->incumbent.bound);
    search->target =
        best->incumbent.cost - (sb_loads_are_whole(best) ? fmax(1, floor(step)) : step);
    for (int32_t machine = 0; machine < search->movers.machine_count; machine++) {
        update_lists(search, machine);
    }
}

static void update_incumbent(Search *search) {
    SbMovers *movers = &search->movers;
    if (sb_incumbent_offer_cost(&search->best->incumbent, recount_loads(movers))) {
        for (const SbMover *mover = movers->movers; mover < movers->movers + movers->count;
             mover++) {
            search->best->jobs[mover->job] =
                (SbPlacement){mover->current->machine, mover->current->time};
        }
    }
    sb_spend(search->best->work, search->effort,
             UNITS_A_RECOUNTED_JOB * (movers->count + movers->machine_count));
}

static bool follow(Search *search, SbChain chain) {
    for (int32_t k = 0; k < chain.length; k++) {
        SbLink link = chain.links[k];
        int32_t from = search->movers.movers[link.mover].current->machine;
        sb_move(&search->movers, link.mover, link.to);
        update_lists(search, from);
        update_lists(search, link.to->machine);
    }
    sb_spend(search->best->work, search->effort,
             UNITS_A_LOOK * (double)(chain.looks + LOOKS_A_MOVE * (int64_t)chain.length));
    return chain.length > 0;
}

static bool try_mover(Search *search, int32_t index) {
    return follow(search,
                  sb_find_chain(&search->movers, index, search->target, search->plan.depth));
}

static bool relieve(Search *search, const SbMachine *machine) {
    int32_t count = machine->member_count;
    int32_t start = (int32_t)sb_random_below(&search->best->random, count);
    for (int32_t k = 0; k < count && k < MEMBERS_TO_TRY && !search->effort->is_over; k++) {
        if (try_mover(search, machine->members[(start + k) % count].mover)) {
            return true;
        }
    }
    return false;
}

/* Away from the overloads: undoes costly moves that are no longer needed, and walks across ties. */
static void perturb(Search *search) {
    for (int k = 0; k < RETURNS_TO_TRY; k++) {
        int32_t index = (int32_t)sb_random_below(&search->best->random, search->movers.count);
        if (search->movers.movers[index].current->reduced_cost > 0) {
            try_mover(search, index);
        }
    }
    for (int k = 0; k < TIES_TO_TRY; k++) {
        follow(search, sb_draw_free_chain(&search->movers, &search->best->random, search->target));
    }
}

static bool goes_on(const Search *search) {
    return sb_spend(search->best->work, search->effort, UNITS_AN_ITERATION) &&
           !sb_incumbent_is_final(&search->best->incumbent);
}

static double draw_between(SbRandom *random, double low, double high) {
    double unit = sb_random_unit(random);
    return low + (high - low) * unit * unit;
}

/* No one setting suits all instances, so each cycle draws its own. */
static Plan draw_plan(SbRandom *random) {
    Plan plan;
    plan.level = draw_between(random, 0.01, 0.3);
    plan.growth = draw_between(random, 0.06, 0.5);
    plan.rise = draw_between(random, 2, 8);
    plan.ambition = draw_between(random, 0.005, 0.15);
    plan.depth = (int32_t)draw_between(random, 2, 10);
    return plan;
}

static void run_cycle(Search *search) {
    Plan plan = search->plan;
    SbMovers *movers = &search->movers;
    SbRandom *random = &search->best->random;
    for (int32_t machine = 0; machine < movers->machine_count; machine++) {
        movers->machines[machine].penalty = plan.level * movers->machines[machine].price;
    }
    recount_loads(movers);
    set_target(search);
    double rises_left = plan.rise * movers->machine_count / plan.growth;
    while (rises_left > 0 && goes_on(search)) {
        if (search->at_makespan == 0 || search->overloaded_count == 0) {
            update_incumbent(search);
            set_target(search);
            if (search->overloaded_count == 0) {
                return; /* the incumbent is within rounding error of the bound */
            }
        }
        SbMachine *machine =
            &movers
                 ->machines[search->overloaded[sb_random_below(random, search->overloaded_count)]];
        if (!relieve(search, machine)) {
            machine->penalty =
                fmin(machine->penalty * (1 + plan.growth), LARGEST_PENALTY * machine->price);
            rises_left--;
            perturb(search);
        }
    }
}

void sb_search_assignments(SbBest *best, SbEffort *effort) {
    SbWork *work = best->work;
    int32_t machines = work->instance->machine_count;
    Search search = {.best = best,
                     .effort = effort,
                     .overloaded = SB_NEW(work, int32_t, machines),
                     .place = SB_NEW(work, int32_t, machines),
                     .is_at_makespan = SB_ZEROED(work, bool, machines)};
    search.movers = sb_movers_open(best, effort);
    if (search.movers.count > 0) {
        for (int32_t machine = 0; machine < machines; machine++) {
            search.place[machine] = NONE;
        }
        while (goes_on(&search)) {
            search.plan = draw_plan(&best->random);
            run_cycle(&search);
        }
    }
    sb_movers_close(work, &search.movers);
    sb_release(work, search.overloaded);
    sb_release(work, search.place);
    sb_release(work, search.is_at_makespan);
}
