/* Branch and bound after Ross and Soland (1975). A pair's regret is its time at the machine's
 * price, less the job's least such cost. The regrets of a schedule within the limit add up to at
 * most the allowance: the worth of all machines up to the limit, less the jobs' least costs.
 *
 * Every job starts where it has no regret. Some job must leave an overloaded machine, and we branch
 * on which one and where to. A branch ends when its regrets, and the least that it takes to shed
 * the remaining overloads, pass the allowance. Times are rounded down to whole ticks, so loads are
 * exact, and the allowance has a margin far above the regrets' rounding error. */
#include "verify/makespan/branching.h"

#include <math.h>

#include "model/instance.h"
#include "toolkit/sort.h"
#include "verify/makespan/bounds.h"

enum { TICK_BITS = 44, DEEPEST = 1000, STEPS_BETWEEN_LOOKS = 1 << 18 };
static const double MARGIN = 1e-9;

typedef struct Choice {
    double regret;
    int64_t ticks;
    int32_t machine;
} Choice;

/* A job that could leave the machine where it starts. */
typedef struct Leaver {
    double least_regret;
    int64_t ticks;
    const Choice *choices; /* by rising regret; the first is where it starts */
    int32_t choice_count;
    int32_t job;
} Leaver;

typedef struct Machine {
    int64_t excess;  /* of its load over the limit; may be negative */
    double shedding; /* a lower bound on the regret of ending that */
    Leaver *next;    /* the undecided ones, by rising regret for each tick */
    Leaver *end;
} Machine;

typedef struct Tree {
    SbWork *work;
    Machine *machines;
    Choice *choices;
    Leaver *leavers;
    int32_t *assigned;
    double steps;
    double most_steps;
    double next_look;
} Tree;

/* A fractional knapsack, but at least one whole job. */
static double shedding_regret(Tree *tree, const Machine *machine, double allowance) {
    double regret = 0;
    double least = INFINITY;
    int64_t excess = machine->excess;
    const Leaver *leaver = machine->next;
    for (; excess > 0 && leaver < machine->end; leaver++) {
        if (leaver->least_regret <= allowance) {
            regret += leaver->ticks <= excess
                          ? leaver->least_regret
                          : leaver->least_regret * ((double)excess / (double)leaver->ticks);
            excess -= leaver->ticks;
            least = leaver->least_regret < least ? leaver->least_regret : least;
        }
    }
    for (; least > regret && isfinite(least) && leaver < machine->end; leaver++) {
        least = leaver->least_regret < least ? leaver->least_regret : least;
    }
    tree->steps += 4 + (double)(leaver - machine->next);
    if (excess > 0) {
        return INFINITY;
    }
    return isfinite(least) && least > regret ? least : regret;
}

static bool must_give_up(Tree *tree, int depth) {
    if (tree->steps >= tree->next_look) {
        tree->next_look = tree->steps + STEPS_BETWEEN_LOOKS;
        sb_must_stop(tree->work);
    }
    return tree->steps > tree->most_steps || depth > DEEPEST || sb_failed(tree->work);
}

/* The overloaded machine that is dearest to relieve, or NULL. Sums the shedding bounds. */
static Machine *worst_machine(Tree *tree, double *shedding) {
    Machine *worst = NULL;
    int32_t count = tree->work->instance->machine_count;
    for (Machine *machine = tree->machines; machine < tree->machines + count; machine++) {
        *shedding += machine->shedding;
        if (machine->excess > 0 && (worst == NULL || machine->shedding > worst->shedding)) {
            worst = machine;
        }
    }
    tree->steps += 4 + 0.5 * count;
    return worst;
}

static SbBranchingOutcome explore(Tree *tree, double allowance, int depth);

/* Tries each other machine for a job that has left its own. `owed` is the sum of the shedding. */
static SbBranchingOutcome send_away(Tree *tree, const Leaver *leaver, double allowance, double owed,
                                    int depth) {
    SbBranchingOutcome outcome = SB_REFUTED;
    for (int32_t k = 1; k < leaver->choice_count && outcome == SB_REFUTED; k++) {
        const Choice *choice = &leaver->choices[k];
        double left = allowance - choice->regret;
        if (owed > left) {
            break;
        }
        Machine *target = &tree->machines[choice->machine];
        Machine before = *target;
        target->excess += choice->ticks;
        target->shedding = shedding_regret(tree, target, left);
        if (owed - before.shedding + target->shedding <= left) {
            outcome = explore(tree, left, depth + 1);
        }
        *target = before;
        if (outcome == SB_FOUND) {
            tree->assigned[leaver->job] = choice->machine;
        }
    }
    return outcome;
}

static SbBranchingOutcome explore(Tree *tree, double allowance, int depth) {
    double owed = 0;
    Machine *machine = worst_machine(tree, &owed);
    if (machine == NULL || !(owed <= allowance)) {
        return machine == NULL ? SB_FOUND : SB_REFUTED;
    }
    Machine before = *machine;
    owed -= machine->shedding;
    SbBranchingOutcome outcome = must_give_up(tree, depth) ? SB_UNDECIDED : SB_REFUTED;
    while (outcome == SB_REFUTED && owed + machine->shedding <= allowance) {
        const Leaver *leaver = machine->next++;
        if (owed + leaver->least_regret <= allowance) {
            machine->excess -= leaver->ticks;
            machine->shedding = shedding_regret(tree, machine, allowance - leaver->least_regret);
            outcome = send_away(tree, leaver, allowance, owed + machine->shedding, depth);
            machine->excess += leaver->ticks;
        }
        machine->shedding = shedding_regret(tree, machine, allowance - owed);
    }
    *machine = before;
    return outcome;
}

/* Returns the allowance, which is negative if a job fits nowhere. */
static double list_choices(Tree *tree, double limit, const double *prices, SbKeyed *order) {
    const SbInstance *instance = tree->work->instance;
    double scale = ldexp(1, TICK_BITS - 1 - ilogb(limit));
    double allowance = 0;
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        tree->machines[machine].excess = -(int64_t)(limit * scale);
        allowance += (1 + 4 * MARGIN) * sb_usable_weight(prices[machine]) * limit * scale;
    }
    Choice *choices = tree->choices;
    for (int32_t job = 0; job < instance->job_count; job++) {
        int32_t count = 0;
        for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
            double cost = sb_usable_weight(prices[instance->pair_machine[k]]) *
                          floor(instance->pair_time[k] * scale);
            order[count] = (SbKeyed){sb_key_of(cost), k};
            count += instance->pair_time[k] <= limit;
        }
        if (count == 0 || !sb_sort(tree->work, order, (size_t)count)) {
            return -1;
        }
        for (int32_t k = 0; k < count; k++) {
            int32_t machine = instance->pair_machine[order[k].index];
            int64_t ticks = (int64_t)(instance->pair_time[order[k].index] * scale);
            choices[k] =
                (Choice){sb_usable_weight(prices[machine]) * (double)ticks, ticks, machine};
        }
        allowance -= choices[0].regret;
        for (int32_t k = count - 1; k >= 0; k--) {
            choices[k].regret -= choices[0].regret;
        }
        tree->assigned[job] = choices[0].machine;
        tree->machines[choices[0].machine].excess += choices[0].ticks;
        tree->leavers[job] = (Leaver){count > 1 ? choices[1].regret : INFINITY, choices[0].ticks,
                                      choices, count, job};
        choices += count;
    }
    return allowance;
}

/* Copies the jobs that can leave into the second half of `leavers`, machine by machine. */
static void queue_leavers(Tree *tree, double allowance, SbKeyed *order) {
    int32_t jobs = tree->work->instance->job_count;
    size_t count = 0;
    for (int32_t job = 0; job < jobs; job++) {
        const Leaver *leaver = &tree->leavers[job];
        if (leaver->least_regret <= allowance && leaver->ticks > 0) {
            order[count++] =
                (SbKeyed){sb_key_of(leaver->least_regret / (double)leaver->ticks), job};
        }
    }
    sb_sort(tree->work, order, count);
    for (size_t k = 0; k < count; k++) {
        order[k].key = (uint64_t)tree->assigned[order[k].index];
    }
    sb_sort(tree->work, order, count);
    Leaver *next = tree->leavers + jobs;
    for (size_t index = 0, k = 0; index < (size_t)tree->work->instance->machine_count; index++) {
        Machine *machine = &tree->machines[index];
        for (machine->next = next; k < count && order[k].key == index; k++) {
            *next++ = tree->leavers[order[k].index];
        }
        machine->end = next;
        machine->shedding = shedding_regret(tree, machine, allowance);
    }
}

SbBranchingOutcome sb_branch(SbWork *work, double limit, const double *prices, double *steps,
                             int32_t *machines) {
    const SbInstance *instance = work->instance;
    Tree tree = {.work = work,
                 .machines = SB_NEW(work, Machine, instance->machine_count),
                 .choices = SB_NEW(work, Choice, sb_pair_count(instance)),
                 .leavers = SB_NEW(work, Leaver, 2 * instance->job_count),
                 .assigned = machines,
                 .most_steps = *steps};
    SbKeyed *order = SB_NEW(work, SbKeyed, instance->job_count + instance->machine_count);
    SbBranchingOutcome outcome = SB_REFUTED;
    double allowance = sb_failed(work) ? -1 : list_choices(&tree, limit, prices, order);
    if (allowance >= 0) {
        queue_leavers(&tree, allowance, order);
        outcome = sb_failed(work) ? SB_UNDECIDED : explore(&tree, allowance, 0);
    }
    *steps = tree.steps;
    sb_release(work, tree.machines);
    sb_release(work, tree.choices);
    sb_release(work, tree.leavers);
    sb_release(work, order);
    return sb_failed(work) ? SB_UNDECIDED : outcome;
}

double sb_branching_bound(SbWork *work, const double *values, size_t count) {
    const SbInstance *instance = work->instance;
    if (count != (size_t)instance->machine_count + 2 || !sb_is_usable_limit(values[0]) ||
        !(values[1] <= SB_MOST_BRANCHING_STEPS) || instance->job_count > SB_MOST_BRANCHING_JOBS) {
        return sb_fail(
            work, SB_FAULT,
            "it needs a positive limit, a number of steps, and a price for each machine");
    }
    double steps = values[1];
    int32_t *machines = SB_NEW(work, int32_t, instance->job_count);
    bool is_refuted = sb_branch(work, values[0], values + 2, &steps, machines) == SB_REFUTED;
    sb_release(work, machines);
    return is_refuted ? sb_bound_beyond(instance, values[0]) : 0;
}
