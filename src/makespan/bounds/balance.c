/* An augmented Lagrangian method. In each pass every job moves to where it adds least to the sum of
 * weight x load^2, and then the weights grow with the loads. At a fixed point the loads are even
 * and each job sits on a machine that is cheapest at the prices weight x load, which are the LP's
 * optimality conditions. Once the loads are even, an offset makes the prices finer than one job's
 * share of a load. O(pairs) a pass, and O(log(n / m)) passes. */
#include "makespan/bounds/balance.h"

#include "toolkit/numbers.h"

#include <math.h>
#include <string.h>

enum { PAIRS_BETWEEN_LOOKS = 1 << 18 };
static const double UNITS_A_PAIR = 2;
static const double LARGEST_CHANGE = 8;
static const double LARGEST_OFFSET = 500;

typedef struct Machine {
    double weight;
    double load;
} Machine;

typedef struct Balancer {
    SbWork *work;
    Machine *machines;
    int64_t *home;
    double limit;
    double offset; /* added to every load, so that prices follow the loads less steeply */
} Balancer;

static void place_job(const Balancer *balancer, int32_t job) {
    const SbInstance *instance = balancer->work->instance;
    double least = INFINITY;
    int64_t best = 0;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        const Machine *machine = &balancer->machines[instance->pair_machine[pair]];
        double time = instance->pair_time[pair];
        double rise = time * machine->weight * (2 * (machine->load + balancer->offset) + time);
        rise = time <= balancer->limit ? rise : INFINITY;
        best += (pair - best) & -(int64_t)(rise < least); /* a branch here is unpredictable */
        least = sb_min(rise, least);
    }
    balancer->home[job] = best;
    balancer->machines[instance->pair_machine[best]].load += instance->pair_time[best];
}

/* Returns how many jobs changed their machine. */
static int32_t move_jobs(const Balancer *balancer) {
    int32_t moved = 0;
    const SbInstance *instance = balancer->work->instance;
    int64_t next_look = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        int64_t pair = balancer->home[job];
        if (pair >= next_look) {
            next_look = pair + PAIRS_BETWEEN_LOOKS;
            if (sb_must_stop(balancer->work)) {
                return 0;
            }
        }
        double *load = &balancer->machines[instance->pair_machine[pair]].load;
        *load = *load > instance->pair_time[pair] ? *load - instance->pair_time[pair] : 0;
        place_job(balancer, job);
        moved += balancer->home[job] != pair;
    }
    return moved;
}

/* Sums the loads afresh, since taking a long job off a load leaves little of its precision. */
static double largest_load(const Balancer *balancer) {
    const SbInstance *instance = balancer->work->instance;
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        balancer->machines[machine].load = 0;
    }
    double largest = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        int64_t pair = balancer->home[job];
        double *load = &balancer->machines[instance->pair_machine[pair]].load;
        *load += instance->pair_time[pair];
        largest = sb_max(*load, largest);
    }
    return largest;
}

/* Returns the weighted mean load. A difference of one job says little, so it changes little. */
static double update_weights(const Balancer *balancer, double jobs_a_machine) {
    Machine *machines = balancer->machines;
    int32_t count = balancer->work->instance->machine_count;
    double mean = 0;
    for (int32_t machine = 0; machine < count; machine++) {
        mean += machines[machine].weight * machines[machine].load;
    }
    double damping = balancer->offset + mean / jobs_a_machine;
    double total = 0;
    for (int32_t machine = 0; machine < count; machine++) {
        double change = mean > 0 ? (machines[machine].load + damping) / (mean + damping) : 1;
        machines[machine].weight *= fmin(fmax(change, 1 / LARGEST_CHANGE), LARGEST_CHANGE);
        total += machines[machine].weight;
    }
    for (int32_t machine = 0; machine < count; machine++) {
        machines[machine].weight /= total;
    }
    return mean;
}

static void run_passes(Balancer *balancer, SbBalance *best) {
    const SbInstance *instance = balancer->work->instance;
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        balancer->machines[machine] = (Machine){1.0 / instance->machine_count, 0};
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        place_job(balancer, job);
    }
    double jobs_a_machine = (double)instance->job_count / instance->machine_count;
    int passes = 3 + 2 * ilogb(1 + jobs_a_machine);
    double best_makespan = INFINITY;
    int32_t moved = instance->job_count;
    for (int pass = 0;; pass++) {
        double makespan = largest_load(balancer);
        double mean = update_weights(balancer, jobs_a_machine);
        best->spent += UNITS_A_PAIR * (double)instance->first_pair[instance->job_count];
        bool is_even = makespan <= mean * (1 + fmin(0.2, 4 / jobs_a_machine));
        if (is_even || makespan <= best_makespan) {
            best_makespan = fmin(best_makespan, makespan);
            balancer->limit = fmin(balancer->limit, makespan);
            memcpy(best->home, balancer->home, (size_t)instance->job_count * sizeof *best->home);
        }
        if (is_even) {
            balancer->offset = 3 * balancer->offset + 2 * mean;
        }
        bool is_settled = is_even && moved <= 2 * instance->machine_count;
        if (is_settled || balancer->offset > LARGEST_OFFSET * mean || pass == passes) {
            break;
        }
        moved = move_jobs(balancer);
        if (sb_failed(balancer->work)) {
            break;
        }
    }
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        best->price[machine] = balancer->machines[machine].weight;
    }
}

SbBalance sb_balance(SbWork *work, double limit) {
    const SbInstance *instance = work->instance;
    SbBalance best = {.home = SB_NEW(work, int64_t, instance->job_count),
                      .price = SB_NEW(work, double, instance->machine_count)};
    Balancer balancer = {.work = work,
                         .machines = SB_NEW(work, Machine, instance->machine_count),
                         .home = SB_NEW(work, int64_t, instance->job_count),
                         .limit = limit};
    if (sb_failed(work)) {
        sb_release(work, best.home);
        best.home = NULL;
    } else {
        run_passes(&balancer, &best);
    }
    sb_release(work, balancer.machines);
    sb_release(work, balancer.home);
    return best;
}
