/* As in Lin and Kernighan's method, a chain is followed only while its gain so far is positive.
 * Each step tries every way to end, and goes on with the most promising ejections. */
#include "makespan/heuristics/chain.h"

enum { FIRST_BRANCHES = 2 };
static const double LEAST_GAIN = 1e-12;

typedef struct Ejection {
    double promise; /* the gain, less the least reduced cost that the ejected job will have */
    double gain;
    const SbDestination *to;
    int32_t ejected;
} Ejection;

typedef struct Finder {
    SbMovers *movers;
    SbChain *chain;
    double target;
    int32_t origin; /* the machine that the first mover left */
    int32_t most_depth;
} Finder;

typedef struct Step {
    Ejection branches[FIRST_BRANCHES]; /* by falling promise */
    int32_t branch_count;
    double best_gain;
} Step;

static double excess(double load, double target) {
    return load > target ? load - target : 0;
}

static double penalty_for_adding(const SbMachine *machine, double time, double target) {
    return machine->penalty *
           (excess(machine->load + time, target) - excess(machine->load, target));
}

static void note_branch(Step *step, Ejection ejection) {
    int32_t place = step->branch_count - 1;
    for (; place > 0 && step->branches[place - 1].promise < ejection.promise; place--) {
        step->branches[place] = step->branches[place - 1];
    }
    step->branches[place] = ejection;
}

/* Tries each job that the arriving one could push off its new machine. */
static void try_ejections(const Finder *finder, int32_t depth, const SbDestination *to, double gain,
                          Step *step) {
    const SbMachine *machine = &finder->movers->machines[to->machine];
    const SbMachine *origin = &finder->movers->machines[finder->origin];
    SbChain *chain = finder->chain;
    double over = machine->load + to->time - finder->target;
    gain += machine->penalty * excess(machine->load, finder->target);
    chain->looks += machine->member_count;
    for (int32_t slot = 0; slot < machine->member_count; slot++) {
        const SbMember *member = &machine->members[slot];
        double after = gain + member->reduced_cost - machine->penalty * excess(over, member->time);
        double promise = after - member->next_cost;
        if (promise <= step->best_gain) {
            continue;
        }
        chain->looks += 2;
        const SbDestination *back = sb_option_on(finder->movers, member->mover, finder->origin);
        if (back != NULL && machine != origin) {
            double closed =
                after - back->reduced_cost - penalty_for_adding(origin, back->time, finder->target);
            if (closed > step->best_gain) {
                step->best_gain = closed;
                chain->links[depth].to = to;
                chain->links[depth + 1] = (SbLink){member->mover, back};
                chain->length = depth + 2;
            }
        }
        if (promise > step->branches[step->branch_count - 1].promise) {
            note_branch(step, (Ejection){promise, after, to, member->mover});
        }
    }
}

static void try_options(const Finder *finder, int32_t depth, double gain, Step *step) {
    SbChain *chain = finder->chain;
    const SbMover *mover = &finder->movers->movers[chain->links[depth].mover];
    for (const SbDestination *to = mover->options; to < mover->end; to++) {
        double left = gain - to->reduced_cost;
        if (left <= step->best_gain) {
            return;
        }
        if (to == mover->current) {
            continue;
        }
        chain->looks += 3;
        double penalty =
            penalty_for_adding(&finder->movers->machines[to->machine], to->time, finder->target);
        if (left - penalty > step->best_gain) {
            step->best_gain = left - penalty;
            chain->links[depth].to = to;
            chain->length = depth + 1;
        }
        try_ejections(finder, depth, to, left, step);
    }
}

/* Lifts the mover off its machine, for which `gain` already accounts, and looks for its place. The
 * depth is at most SB_LONGEST_CHAIN. */
static void extend(const Finder *finder, int32_t depth, int32_t index, double gain) {
    SbChain *chain = finder->chain;
    const SbMover *mover = &finder->movers->movers[index];
    SbMachine *source = &finder->movers->machines[mover->current->machine];
    SbMember *member = &source->members[mover->slot];
    double source_load = source->load;
    float next_cost = member->next_cost;
    source->load -= member->time;
    member->next_cost = INFINITY;
    chain->links[depth].mover = index;
    chain->looks += 10;

    Step step = {.branch_count = depth == 0 ? FIRST_BRANCHES : 1, .best_gain = LEAST_GAIN};
    try_options(finder, depth, gain, &step);
    for (int32_t k = 0; k < step.branch_count && depth + 1 < finder->most_depth; k++) {
        const Ejection *ejection = &step.branches[k];
        if (chain->length > 0 || ejection->to == NULL) {
            break;
        }
        SbMachine *machine = &finder->movers->machines[ejection->to->machine];
        double load = machine->load;
        machine->load += ejection->to->time;
        chain->links[depth].to = ejection->to;
        extend(finder, depth + 1, ejection->ejected, ejection->gain);
        machine->load = load;
    }
    source->load = source_load;
    member->next_cost = next_cost;
}

SbChain sb_find_chain(SbMovers *movers, int32_t first, double target, int32_t depth) {
    SbChain chain = {.length = 0};
    const SbDestination *from = movers->movers[first].current;
    Finder finder = {movers, &chain, target, from->machine, depth};
    double relief = -penalty_for_adding(&movers->machines[from->machine], -from->time, target);
    extend(&finder, 0, first, from->reduced_cost + relief);
    return chain;
}

SbChain sb_draw_free_chain(const SbMovers *movers, SbRandom *random, double target) {
    SbChain chain;
    chain.length = 0;
    chain.looks = 6;
    int32_t index = (int32_t)sb_random_below(random, movers->count);
    const SbMover *mover = &movers->movers[index];
    const SbDestination *from = mover->current;
    const SbDestination *to = mover->options + sb_random_below(random, mover->end - mover->options);
    const SbMachine *source = &movers->machines[from->machine];
    const SbMachine *machine = &movers->machines[to->machine];
    int64_t slot = sb_random_below(random, machine->member_count + 1);
    bool swaps = slot < machine->member_count;
    SbMember other = swaps ? machine->members[slot] : (SbMember){0};
    const SbDestination *back =
        swaps ? sb_option_on(movers, other.mover, from->machine) : &(SbDestination){0};
    if (to != from && back != NULL &&
        to->reduced_cost - from->reduced_cost + back->reduced_cost - other.reduced_cost +
                penalty_for_adding(source, back->time - from->time, target) +
                penalty_for_adding(machine, to->time - other.time, target) <=
            0) {
        chain.links[chain.length++] = (SbLink){index, to};
        if (swaps) {
            chain.links[chain.length++] = (SbLink){other.mover, back};
        }
    }
    return chain;
}
