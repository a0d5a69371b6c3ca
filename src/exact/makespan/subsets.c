/* Dynamic programming over subsets. The best makespan of a set of jobs on the first k machines
 * is the least, over what machine k takes, of the larger of that load and the best for the rest:
 * 3^n steps a machine. Only a job's n fastest machines matter, since one of them holds no other
 * job.
 */
#include <float.h>
#include <stdlib.h>

#include "exact/makespan/searches.h"

enum { MOST_JOBS = 17, MOST_MACHINES = MOST_JOBS * MOST_JOBS, SETS_BETWEEN_LOOKS = 256 };
static const double MOST_STEPS = 5e8;

typedef struct Table {
    int32_t jobs;
    int32_t machine_count;
    int32_t machines[MOST_MACHINES];
    double *load; /* by set of jobs, on the machine at hand */
    double *best; /* by number of machines, then by set */
} Table;

double sb_makespan_subsets_steps(const SbInstance *instance) {
    int32_t jobs = instance->job_count;
    if (jobs > MOST_JOBS) {
        return INFINITY;
    }
    double steps = fmin(instance->machine_count, jobs * jobs);
    for (int32_t job = 0; job < jobs; job++) {
        steps *= 3;
    }
    return steps <= MOST_STEPS ? steps : INFINITY;
}

static int compare_machines(const void *left, const void *right) {
    return *(const int32_t *)left - *(const int32_t *)right;
}

double sb_time_on(const SbInstance *instance, int32_t job, int32_t machine) {
    int64_t first = instance->first_pair[job];
    machine = instance->identical_machines ? 0 : machine;
    const int32_t *found =
        bsearch(&machine, instance->pair_machine + first,
                (size_t)(instance->first_pair[job + 1] - first), sizeof machine, compare_machines);
    return found == NULL ? INFINITY : instance->pair_time[found - instance->pair_machine];
}

static void list_fastest_machines(const SbInstance *instance, int32_t job, Table *table) {
    int64_t fastest[MOST_JOBS + 1];
    int32_t count = 0;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        int32_t place = count;
        for (; place > 0 && instance->pair_time[fastest[place - 1]] > instance->pair_time[pair];
             place--) {
            fastest[place] = fastest[place - 1];
        }
        fastest[place] = pair;
        count += count < table->jobs;
    }
    for (int32_t k = 0; k < count; k++) {
        int32_t machine = instance->pair_machine[fastest[k]];
        int32_t place = 0;
        while (place < table->machine_count && table->machines[place] != machine) {
            place++;
        }
        table->machines[place] = machine;
        table->machine_count += place == table->machine_count;
    }
}

static void sum_loads(const SbInstance *instance, int32_t machine, Table *table) {
    table->load[0] = 0;
    for (int32_t job = 0; job < table->jobs; job++) {
        double time = sb_time_on(instance, job, machine);
        for (size_t set = 0, bit = (size_t)1 << job; set < bit; set++) {
            table->load[bit + set] = table->load[set] + time;
        }
    }
}

/* The part of the set that the machine at hand should take. */
static size_t best_part(const Table *table, const double *before, size_t set, double *makespan) {
    size_t chosen = 0;
    double least = before[set];
    for (size_t part = set; part > 0; part = (part - 1) & set) {
        double larger = sb_max(table->load[part], before[set ^ part]);
        if (larger < least) {
            least = larger;
            chosen = part;
        }
    }
    *makespan = least;
    return chosen;
}

static void fill_table(SbWork *work, Table *table) {
    size_t sets = (size_t)1 << table->jobs;
    for (size_t set = 0; set < sets; set++) {
        table->best[set] = set == 0 ? 0 : INFINITY;
    }
    for (int32_t k = 0; k < table->machine_count; k++) {
        sum_loads(work->instance, table->machines[k], table);
        double *before = table->best + (size_t)k * sets;
        for (size_t set = k + 1 == table->machine_count ? sets - 1 : 0; set < sets; set++) {
            if ((set + 1) % SETS_BETWEEN_LOOKS == 0 && sb_must_stop(work)) {
                return;
            }
            best_part(table, before, set, &before[sets + set]);
        }
    }
}

static void read_schedule(const SbInstance *instance, Table *table, SbPlacement *jobs) {
    size_t sets = (size_t)1 << table->jobs;
    size_t set = sets - 1;
    for (int32_t k = table->machine_count - 1; k >= 0; k--) {
        sum_loads(instance, table->machines[k], table);
        size_t part = best_part(table, table->best + (size_t)k * sets, set, &(double){0});
        for (int32_t job = 0; job < table->jobs; job++) {
            if (((part >> job) & 1U) != 0) {
                jobs[job] = (SbPlacement){table->machines[k], table->load[(size_t)1 << job]};
            }
        }
        set ^= part;
    }
}

double sb_makespan_subsets_bound(SbWork *work, SbPlacement *jobs) {
    const SbInstance *instance = work->instance;
    if (isinf(sb_makespan_subsets_steps(instance))) {
        return sb_fail(work, SB_FAULT, "the instance is too large for an exact search");
    }
    Table table = {.jobs = instance->job_count};
    for (int32_t job = 0; job < table.jobs; job++) {
        if (!instance->identical_machines) {
            list_fastest_machines(instance, job, &table);
        } else if (job < instance->machine_count) {
            table.machines[table.machine_count++] = job;
        }
    }
    size_t sets = (size_t)1 << table.jobs;
    size_t cells = (size_t)(table.machine_count + 1) * sets;
    table.load = SB_NEW(work, double, sets);
    table.best = SB_NEW(work, double, cells);
    if (!sb_failed(work)) {
        fill_table(work, &table);
    }
    double optimum = sb_failed(work) ? 0 : table.best[cells - 1];
    if (!sb_failed(work) && jobs != NULL) {
        read_schedule(instance, &table, jobs);
    }
    sb_release(work, table.load);
    sb_release(work, table.best);
    bool is_exact = optimum < SB_EXACT_LIMIT && sb_optimum_is_whole(instance, SB_MAKESPAN);
    return is_exact ? optimum : optimum * (1 - MOST_JOBS * DBL_EPSILON);
}
