/* Branch and bound after Ross and Soland (1975). A pair's reduced cost is its time at the machine's
 * price, less the job's least such cost. Within the limit, a schedule's reduced costs add up to at
 * most the allowance: the price of all machines up to the limit, less the jobs' least costs.
 *
 * Every job starts where it costs least. Some job must leave an overloaded machine, and we branch
 * on which one and where to. A branch ends when its reduced costs, and the knapsack penalties for
 * the remaining overloads, pass the allowance. Times are rounded down to whole ticks, so loads are
 * exact, and the allowance has a margin far above the costs' rounding error. Below, a cost is a
 * reduced one. */
#include "exact/makespan/searches.h"
#include "toolkit/sort.h"

/* With SB_MOST_BRANCHING_JOBS, loads fit 63 bits. The depth bounds the stack. */
enum { TICK_BITS = 44, DEEPEST = 1000, STEPS_BETWEEN_LOOKS = 1 << 18 };
static const double MARGIN = 1e-9;

typedef struct Choice {
    double cost;
    int64_t ticks;
    SbPlacement placement;
} Choice;

/* A job that could leave the machine where it starts. */
typedef struct Movable {
    double least_cost;
    int64_t ticks;
    const Choice *choices; /* by rising cost; the first is where it starts */
    int32_t choice_count;
    int32_t job;
} Movable;

typedef struct Machine {
    int64_t excess; /* of its load over the limit; may be negative */
    double penalty; /* a lower bound on the cost of ending that */
    Movable *next;  /* the undecided ones, by rising cost for each tick */
    Movable *end;
} Machine;

typedef struct Tree {
    SbWork *work;
    Machine *machines;
    Choice *choices;
    Movable *movables;
    SbPlacement *assigned;
    double steps;
    double most_steps;
    double next_look;
} Tree;

/* A fractional knapsack, but at least one whole job. */
static double knapsack_penalty(Tree *tree, const Machine *machine, double allowance) {
    double cost = 0;
    double least = INFINITY;
    int64_t excess = machine->excess;
    const Movable *movable = machine->next;
    for (; excess > 0 && movable < machine->end; movable++) {
        if (movable->least_cost <= allowance) {
            cost += movable->ticks <= excess
                        ? movable->least_cost
                        : movable->least_cost * ((double)excess / (double)movable->ticks);
            excess -= movable->ticks;
            least = sb_min(movable->least_cost, least);
        }
    }
    for (; least > cost && isfinite(least) && movable < machine->end; movable++) {
        least = sb_min(movable->least_cost, least);
    }
    tree->steps += 4 + (double)(movable - machine->next);
    if (excess > 0) {
        return INFINITY;
    }
    return isfinite(least) && least > cost ? least : cost;
}

static bool must_give_up(Tree *tree, int depth) {
    if (tree->steps >= tree->next_look) {
        tree->next_look = tree->steps + STEPS_BETWEEN_LOOKS;
        sb_must_stop(tree->work);
    }
    return tree->steps > tree->most_steps || depth > DEEPEST || sb_failed(tree->work);
}

/* The overloaded machine that is dearest to relieve, or NULL. Sums the penalties. */
static Machine *worst_machine(Tree *tree, double *penalty) {
    Machine *worst = NULL;
    int32_t count = tree->work->instance->machine_count;
    for (Machine *machine = tree->machines; machine < tree->machines + count; machine++) {
        *penalty += machine->penalty;
        if (machine->excess > 0 && (worst == NULL || machine->penalty > worst->penalty)) {
            worst = machine;
        }
    }
    tree->steps += 4 + 0.5 * count;
    return worst;
}

static SbBranchingOutcome explore(Tree *tree, double allowance, int depth);

/* Tries each other machine for a job that has left its own. `owed` is the sum of the penalties. */
static SbBranchingOutcome send_away(Tree *tree, const Movable *movable, double allowance,
                                    double owed, int depth) {
    SbBranchingOutcome outcome = SB_REFUTED;
    for (int32_t k = 1; k < movable->choice_count && outcome == SB_REFUTED; k++) {
        const Choice *choice = &movable->choices[k];
        double left = allowance - choice->cost;
        if (owed > left) {
            break;
        }
        Machine *target = &tree->machines[choice->placement.machine];
        Machine before = *target;
        target->excess += choice->ticks;
        target->penalty = knapsack_penalty(tree, target, left);
        if (owed - before.penalty + target->penalty <= left) {
            outcome = explore(tree, left, depth + 1);
        }
        *target = before;
        if (outcome == SB_FOUND) {
            tree->assigned[movable->job] = choice->placement;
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
    owed -= machine->penalty;
    SbBranchingOutcome outcome = SB_REFUTED;
    while (outcome == SB_REFUTED && owed + machine->penalty <= allowance) {
        const Movable *movable = machine->next++;
        if (must_give_up(tree, depth)) {
            outcome = SB_UNDECIDED;
        } else if (owed + movable->least_cost <= allowance) {
            machine->excess -= movable->ticks;
            machine->penalty = knapsack_penalty(tree, machine, allowance - movable->least_cost);
            outcome = send_away(tree, movable, allowance, owed + machine->penalty, depth);
            machine->excess += movable->ticks;
        }
        machine->penalty = knapsack_penalty(tree, machine, allowance - owed);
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
            SbPlacement to = {instance->pair_machine[order[k].index],
                              instance->pair_time[order[k].index]};
            int64_t ticks = (int64_t)(to.time * scale);
            choices[k] = (Choice){sb_usable_weight(prices[to.machine]) * (double)ticks, ticks, to};
        }
        allowance -= choices[0].cost;
        for (int32_t k = count - 1; k >= 0; k--) {
            choices[k].cost -= choices[0].cost;
        }
        tree->assigned[job] = choices[0].placement;
        tree->machines[choices[0].placement.machine].excess += choices[0].ticks;
        tree->movables[job] = (Movable){count > 1 ? choices[1].cost : INFINITY, choices[0].ticks,
                                        choices, count, job};
        choices += count;
    }
    return allowance;
}

/* Copies the jobs that can leave into the second half of `movables`, machine by machine. */
static void queue_movables(Tree *tree, double allowance, SbKeyed *order) {
    int32_t jobs = tree->work->instance->job_count;
    size_t count = 0;
    for (int32_t job = 0; job < jobs; job++) {
        const Movable *movable = &tree->movables[job];
        if (movable->least_cost <= allowance && movable->ticks > 0) {
            order[count++] =
                (SbKeyed){sb_key_of(movable->least_cost / (double)movable->ticks), job};
        }
    }
    sb_sort(tree->work, order, count);
    for (size_t k = 0; k < count; k++) {
        order[k].key = (uint64_t)tree->assigned[order[k].index].machine;
    }
    sb_sort(tree->work, order, count);
    Movable *next = tree->movables + jobs;
    for (size_t index = 0, k = 0; index < (size_t)tree->work->instance->machine_count; index++) {
        Machine *machine = &tree->machines[index];
        for (machine->next = next; k < count && order[k].key == index; k++) {
            *next++ = tree->movables[order[k].index];
        }
        machine->end = next;
        machine->penalty = knapsack_penalty(tree, machine, allowance);
    }
}

SbBranchingOutcome sb_branch(SbWork *work, double limit, const double *prices, double *steps,
                             SbPlacement *jobs) {
    const SbInstance *instance = work->instance;
    Tree tree = {.work = work,
                 .machines = SB_NEW(work, Machine, instance->machine_count),
                 .choices = SB_NEW(work, Choice, sb_pair_count(instance)),
                 .movables = SB_NEW(work, Movable, 2 * instance->job_count),
                 .assigned = jobs,
                 .most_steps = *steps};
    SbKeyed *order = SB_NEW(work, SbKeyed, instance->job_count + instance->machine_count);
    SbBranchingOutcome outcome = SB_REFUTED;
    double allowance = sb_failed(work) ? -1 : list_choices(&tree, limit, prices, order);
    if (allowance >= 0) {
        queue_movables(&tree, allowance, order);
        outcome = sb_failed(work) ? SB_UNDECIDED : explore(&tree, allowance, 0);
    }
    *steps = tree.steps;
    sb_release(work, tree.machines);
    sb_release(work, tree.choices);
    sb_release(work, tree.movables);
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
    if (instance->identical_machines) {
        return sb_fail(work, SB_FAULT, "it is not for identical machines");
    }
    double steps = values[1];
    SbPlacement *jobs = SB_NEW(work, SbPlacement, instance->job_count);
    bool is_refuted = sb_branch(work, values[0], values + 2, &steps, jobs) == SB_REFUTED;
    sb_release(work, jobs);
    return is_refuted ? sb_bound_beyond(instance, values[0]) : 0;
}
