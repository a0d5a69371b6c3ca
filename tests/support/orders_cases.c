#include "support/orders_cases.h"

#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

enum { MAX_JOBS = 8, MAX_MACHINES = 8 };

static bool one_in(SbRandom *random, int64_t count) {
    return sb_random_below(random, count) == 0;
}

static double random_time(SbRandom *random, OrdersTimes times) {
    if (times == ORDERS_WHOLE) {
        return (double)sb_random_below(random, 10);
    }
    if (one_in(random, 15)) {
        return 0;
    }
    double unit = sb_random_unit(random);
    return times == ORDERS_DECIMAL ? 10 * unit : pow(10, 12 * unit - 3);
}

static double random_weight(SbRandom *random, OrdersTimes times) {
    double weight = (double)sb_random_below(random, 8);
    return times == ORDERS_WHOLE ? weight : weight * sb_random_unit(random);
}

static void add_orders(SbBuilder *builder, SbRandom *random, int32_t jobs, OrdersTimes times) {
    int32_t orders = (int32_t)sb_random_between(random, 1, jobs / 2 + 1);
    bool shares = one_in(random, 2);
    for (int32_t order = 0; order < orders; order++) {
        sb_builder_add_order(builder, NULL, random_weight(random, times));
    }
    for (int32_t job = 0; job < jobs; job++) {
        /* One draw in orders + 1 leaves the job out. */
        int64_t home = job < orders ? job : sb_random_below(random, orders + 1);
        for (int32_t order = 0; order < orders; order++) {
            if (order == home || (shares && one_in(random, orders + 1))) {
                sb_builder_add_member(builder, order, job);
            }
        }
    }
}

SbInstance *random_orders_instance(uint64_t seed, int32_t jobs, int32_t machines,
                                   OrdersTimes times) {
    SbRandom random = sb_random(seed, 3);
    bool has_releases = one_in(&random, 2);
    bool is_fixed = one_in(&random, 5);
    bool is_identical = one_in(&random, 6);
    bool forbids = one_in(&random, 2);
    SbBuilder *builder = sb_builder_new();
    for (int32_t machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int32_t job = 0; job < jobs; job++) {
        sb_builder_add_job(builder, NULL, random_weight(&random, times));
        int64_t sure = sb_random_below(&random, machines);
        double time = 0;
        double release = 0;
        for (int32_t machine = 0; machine < machines; machine++) {
            if (machine == 0 || !is_identical) {
                time = random_time(&random, times);
                release = has_releases && !one_in(&random, 4) ? random_time(&random, times) : 0;
            }
            if (machine == sure || !(is_fixed || (forbids && one_in(&random, 3)))) {
                sb_builder_allow(builder, job, machine, time, release);
            }
        }
    }
    if (!one_in(&random, 3)) {
        add_orders(builder, &random, jobs, times);
    }
    return finished(builder);
}

SbInstance *on_identical_machines(const SbInstance *instance, int32_t machines, bool lists_pairs) {
    SbBuilder *builder = sb_builder_new();
    for (int32_t machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        double time = instance->pair_time[instance->first_pair[job]];
        double release = instance->pair_release[instance->first_pair[job]];
        sb_builder_add_job(builder, NULL, instance->weight[job]);
        for (int32_t machine = 0; lists_pairs && machine < machines; machine++) {
            sb_builder_allow(builder, job, machine, time, release);
        }
        if (!lists_pairs) {
            sb_builder_allow_everywhere(builder, job, time, release);
        }
    }
    for (int32_t order = 0; order < instance->order_count; order++) {
        sb_builder_add_order(builder, NULL, instance->order_weight[order]);
        for (int64_t k = instance->first_member[order]; k < instance->first_member[order + 1];
             k++) {
            sb_builder_add_member(builder, order, instance->member_job[k]);
        }
    }
    return finished(builder);
}

SbInstance *shared_orders_instance(void) {
    /* Job, machine, time and release; then order and job. */
    static const int32_t PAIRS[][4] = {{0, 0, 4, 0}, {0, 1, 7, 2}, {1, 0, 3, 1}, {2, 1, 5, 0},
                                       {3, 0, 1, 6}, {3, 1, 2, 6}, {4, 0, 9, 0}, {4, 1, 6, 0}};
    static const int32_t MEMBERS[][2] = {{0, 0}, {0, 1}, {1, 1}, {1, 2}, {1, 4}, {2, 3}};
    SbBuilder *builder = sb_builder_new();
    sb_builder_add_machine(builder, NULL);
    sb_builder_add_machine(builder, NULL);
    for (int job = 0; job < 5; job++) {
        sb_builder_add_job(builder, NULL, 1);
    }
    sb_builder_add_order(builder, "north", 3);
    sb_builder_add_order(builder, "south", 1);
    sb_builder_add_order(builder, "rush", 5);
    for (size_t k = 0; k < sizeof PAIRS / sizeof PAIRS[0]; k++) {
        sb_builder_allow(builder, PAIRS[k][0], PAIRS[k][1], PAIRS[k][2], PAIRS[k][3]);
    }
    for (size_t k = 0; k < sizeof MEMBERS / sizeof MEMBERS[0]; k++) {
        sb_builder_add_member(builder, MEMBERS[k][0], MEMBERS[k][1]);
    }
    return finished(builder);
}

SbInstance *open_shop_instance(int32_t orders, int32_t machines) {
    SbRandom random = sb_random(1, 4);
    SbBuilder *builder = sb_builder_new();
    for (int32_t machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int32_t order = 0; order < orders; order++) {
        sb_builder_add_order(builder, NULL, 1);
        for (int32_t machine = 0; machine < machines; machine++) {
            int32_t job = sb_builder_add_job(builder, NULL, 1);
            sb_builder_allow(builder, job, machine, (double)sb_random_between(&random, 1, 100), 0);
            sb_builder_add_member(builder, order, job);
        }
    }
    return finished(builder);
}

static double cost_of(const SbInstance *instance, const double *end) {
    double cost = 0;
    for (int32_t job = 0; instance->order_count == 0 && job < instance->job_count; job++) {
        cost += instance->weight[job] * end[job];
    }
    for (int32_t order = 0; order < instance->order_count; order++) {
        double last = 0;
        for (int64_t k = instance->first_member[order]; k < instance->first_member[order + 1];
             k++) {
            last = fmax(last, end[instance->member_job[k]]);
        }
        cost += instance->order_weight[order] * last;
    }
    return cost;
}

/* Fills the machines one after another. */
static double cheapest_from(const SbInstance *instance, int32_t machine, double now, unsigned left,
                            double *end) {
    if (left == 0) {
        return cost_of(instance, end);
    }
    double cheapest = machine + 1 < instance->machine_count
                          ? cheapest_from(instance, machine + 1, 0, left, end)
                          : INFINITY;
    for (int32_t job = 0; job < instance->job_count; job++) {
        for (int64_t pair = instance->first_pair[job];
             (left >> job & 1U) != 0 && pair < instance->first_pair[job + 1]; pair++) {
            if (instance->pair_machine[pair] == machine) {
                double time = instance->pair_time[pair];
                double release = instance->pair_release[pair];
                end[job] = time > 0 ? fmax(now, release) + time : release;
                cheapest =
                    fmin(cheapest, cheapest_from(instance, machine, time > 0 ? end[job] : now,
                                                 left & ~(1U << job), end));
            }
        }
    }
    return cheapest;
}

double brute_force_orders(const SbInstance *instance) {
    require(instance->job_count <= MAX_JOBS && instance->machine_count <= MAX_MACHINES,
            "too large for brute force");
    double end[MAX_JOBS] = {0};
    return cheapest_from(instance, 0, 0, (1U << instance->job_count) - 1, end);
}
