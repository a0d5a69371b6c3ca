/* Branch and bound. Jobs are placed in the order of their ends, ties by number, each as early as
 * its machine allows. Three rules cut the tree and keep an optimum. A job needs only the n machines
 * on which it could end first, since the other jobs leave one of them empty. Of two identical
 * machines that are free from the same time, only the first is tried. And no machine idles through
 * a gap that a job still to be placed would fit. */
#include <math.h>
#include <string.h>

#include "exact/orders/exact.h"
#include "model/instance.h"

enum { MAX_JOBS = SB_MAX_BRANCHED_JOBS, MAX_MACHINES = MAX_JOBS * MAX_JOBS };

typedef struct Option {
    SbPlacement placement;
    int32_t machine; /* numbered among those that some job needs */
    double time;
    double release;
} Option;

/* All the orders that hold exactly these jobs. */
typedef struct Group {
    unsigned jobs;
    double weight;
} Group;

typedef struct Search {
    SbWork *work;
    int count;
    int32_t job[MAX_JOBS];
    int option_count[MAX_JOBS];
    Option options[MAX_JOBS][MAX_JOBS];
    int machine_count;
    int twin[MAX_MACHINES]; /* the last identical machine before this one, or -1 */
    Group *groups;
    int group_count;

    double free_at[MAX_MACHINES];
    double end[MAX_JOBS]; /* of a job not yet placed: a lower bound */
    int32_t placed_job[MAX_JOBS];
    SbPlacement placed_on[MAX_JOBS];
    double best;
    double allowed;
    double next_look;
    SbExactOutcome outcome;
} Search;

static void keep_first_options(Search *search, const SbOrdersModel *model, int k) {
    const SbInstance *instance = search->work->instance;
    Option *options = search->options[k];
    int count = 0;
    for (int32_t index = 0; index < sb_placement_count(model, search->job[k]); index++) {
        SbPlacement on = sb_placement(model, search->job[k], index);
        Option option = {on, on.machine, instance->pair_time[on.pair],
                         instance->pair_release[on.pair]};
        int place = count;
        for (; place > 0 &&
               options[place - 1].release + options[place - 1].time > option.release + option.time;
             place--) {
            if (place < search->count) {
                options[place] = options[place - 1];
            }
        }
        if (place < search->count) {
            options[place] = option;
        }
        count += count < search->count;
    }
    search->option_count[k] = count;
}

static const Option *option_on(const Search *search, int k, int machine) {
    for (int index = 0; index < search->option_count[k]; index++) {
        if (search->options[k][index].machine == machine) {
            return &search->options[k][index];
        }
    }
    return NULL;
}

static bool are_twins(const Search *search, int one, int other) {
    for (int k = 0; k < search->count; k++) {
        const Option *a = option_on(search, k, one);
        const Option *b = option_on(search, k, other);
        if (a == NULL || b == NULL ? a != b : a->time != b->time || a->release != b->release) {
            return false;
        }
    }
    return true;
}

static void number_machines(Search *search) {
    int32_t original[MAX_MACHINES];
    int count = 0;
    for (int k = 0; k < search->count; k++) {
        for (int index = 0; index < search->option_count[k]; index++) {
            Option *option = &search->options[k][index];
            int machine = 0;
            while (machine < count && original[machine] != option->machine) {
                machine++;
            }
            count += machine == count;
            original[machine] = option->machine;
            option->machine = machine;
        }
    }
    search->machine_count = count;
    for (int machine = 0; machine < count; machine++) {
        int twin = machine - 1;
        while (twin >= 0 && !are_twins(search, twin, machine)) {
            twin--;
        }
        search->twin[machine] = twin;
        search->free_at[machine] = 0;
    }
}

static bool group_orders(Search *search, const SbOrdersModel *model) {
    unsigned sets = 1U << (unsigned)search->count;
    double *weight = SB_ZEROED(search->work, double, sets);
    search->groups = SB_NEW(search->work, Group, model->order_count);
    for (int32_t order = 0; order < model->order_count && !sb_failed(search->work); order++) {
        unsigned jobs = 0;
        for (int64_t member = model->first_member[order]; member < model->first_member[order + 1];
             member++) {
            for (int k = 0; k < search->count; k++) {
                jobs |= (unsigned)(search->job[k] == model->member_job[member]) << (unsigned)k;
            }
        }
        if (weight[jobs] == 0) {
            search->groups[search->group_count++].jobs = jobs;
        }
        weight[jobs] += model->weight[order];
    }
    for (int k = 0; k < search->group_count; k++) {
        search->groups[k].weight = weight[search->groups[k].jobs];
    }
    sb_release(search->work, weight);
    return !sb_failed(search->work);
}

static double start_of(const Search *search, const Option *option) {
    double free_at = search->free_at[option->machine];
    return option->time > 0 && free_at > option->release ? free_at : option->release;
}

static double least_cost(const Search *search) {
    double cost = 0;
    for (int k = 0; k < search->group_count; k++) {
        double last = 0;
        for (unsigned jobs = search->groups[k].jobs; jobs != 0; jobs &= jobs - 1) {
            double end = search->end[__builtin_ctz(jobs)];
            last = sb_max(end, last);
        }
        cost += search->groups[k].weight * last;
    }
    return cost;
}

/* Bounds the ends of the jobs that are left. A job must end on the machine that it gets no earlier
 * than `now`: either it does so if it comes next there, or another job comes first. */
static void bound_ends(Search *search, unsigned left, double now, double *first_end) {
    for (int machine = 0; machine < search->machine_count; machine++) {
        first_end[machine] = INFINITY;
    }
    for (unsigned jobs = left; jobs != 0; jobs &= jobs - 1) {
        int k = __builtin_ctz(jobs);
        double least = INFINITY;
        for (int index = 0; index < search->option_count[k]; index++) {
            const Option *option = &search->options[k][index];
            double end = start_of(search, option) + option->time;
            /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): set above */
            if (option->time > 0 && end < first_end[option->machine]) {
                first_end[option->machine] = end;
            }
            end = end >= now ? end : now + option->time;
            least = sb_min(end, least);
        }
        search->end[k] = least;
        search->outcome.steps += 5 + 3 * search->option_count[k];
    }
    search->outcome.steps += 10 + search->machine_count + 4 * search->group_count;
}

static bool may_go_on(Search *search) {
    if (search->outcome.steps >= search->next_look) {
        search->next_look = search->outcome.steps + 1e6;
        search->outcome.is_complete &= !sb_time_is_up(search->work);
    }
    search->outcome.is_complete &= search->outcome.steps <= search->allowed;
    return search->outcome.is_complete;
}

static void keep_schedule(Search *search, double cost) {
    search->best = cost;
    search->outcome.has_schedule = true;
    memcpy(search->outcome.jobs, search->placed_job, sizeof search->placed_job);
    memcpy(search->outcome.placements, search->placed_on, sizeof search->placed_on);
}

static void branch(Search *search, unsigned left, int depth, int last, double now) {
    double first_end[MAX_MACHINES];
    bound_ends(search, left, now, first_end);
    double cost = least_cost(search);
    if (cost >= search->best || !may_go_on(search)) {
        return;
    }
    if (left == 0) {
        keep_schedule(search, cost);
    }
    for (unsigned jobs = left; jobs != 0; jobs &= jobs - 1) {
        int k = __builtin_ctz(jobs);
        for (int index = 0; index < search->option_count[k]; index++) {
            const Option *option = &search->options[k][index];
            double free_at = search->free_at[option->machine];
            int twin = search->twin[option->machine];
            double start = start_of(search, option);
            double end = start + option->time;
            /* Where a time is lost to rounding, a tie may lie on one machine and must stand. */
            bool is_out_of_turn =
                end < now || (end == now && k < last && (free_at < now || option->time == 0));
            bool skips_a_gap = option->time > 0 && first_end[option->machine] < start;
            if (is_out_of_turn || skips_a_gap || (twin >= 0 && search->free_at[twin] == free_at)) {
                continue;
            }
            search->placed_job[depth] = search->job[k];
            search->placed_on[depth] = option->placement;
            search->free_at[option->machine] = option->time > 0 ? end : free_at;
            search->end[k] = end;
            branch(search, left & ~(1U << (unsigned)k), depth + 1, k, end);
            search->free_at[option->machine] = free_at;
        }
    }
}

static SbExactOutcome branch_and_bound(SbWork *work, const SbOrdersModel *model, double cutoff,
                                       double steps) {
    Search search = {.work = work, .best = cutoff, .allowed = steps, .next_look = 1e6};
    for (int32_t job = 0; job < model->instance->job_count; job++) {
        if (sb_job_counts(model, job)) {
            search.job[search.count++] = job;
        }
    }
    for (int k = 0; k < search.count; k++) {
        keep_first_options(&search, model, k);
    }
    number_machines(&search);
    if (group_orders(&search, model)) {
        search.outcome.is_complete = true;
        branch(&search, (1U << (unsigned)search.count) - 1, 0, -1, 0);
        search.outcome.bound = search.best;
    }
    sb_release(work, search.groups);
    return search.outcome;
}

SbExactOutcome sb_search_orders_exactly(SbWork *work, const SbOrdersModel *model, double cutoff,
                                        double steps) {
    SbExactOutcome outcome = model->instance->machine_count == 1
                                 ? sb_search_orders_subsets(work, model, cutoff, steps)
                                 : branch_and_bound(work, model, cutoff, steps);
    /* Whole numbers below 2^53 have no rounding error. */
    if (!(outcome.bound < SB_EXACT_LIMIT && sb_optimum_is_whole(model->instance, SB_ORDERS))) {
        outcome.bound = sb_orders_safe_difference(outcome.bound, 0, model->order_count);
    }
    return outcome;
}
