#include "orders/generator.h"

#include <math.h>

#include "model/error.h"
#include "toolkit/random.h"

/* The next machine after `machine` that is not forbidden, or `machines`. */
static int32_t next_allowed(SbRandom *random, int32_t machine, int32_t machines, double forbidden) {
    /* The run of forbidden machines is geometric, and drawn bit by bit from squared powers, so the
     * time follows the allowed pairs and no C library's logarithm decides. */
    double powers[25] = {forbidden};
    int bits = 1;
    for (; bits < 25 && powers[bits - 1] > 0x1p-53; bits++) {
        powers[bits] = powers[bits - 1] * powers[bits - 1];
    }
    double draw = sb_random_unit(random);
    double chance = 1;
    int64_t next = machine + 1;
    while (bits-- > 0) {
        if (chance * powers[bits] >= draw) {
            chance *= powers[bits];
            next += INT64_C(1) << bits;
        }
    }
    return next < machines ? (int32_t)next : machines;
}

static void allow_machines(SbBuilder *builder, SbRandom *random, const double *values, int32_t job,
                           int64_t latest) {
    int32_t machines = (int32_t)values[SB_ORDERS_MACHINES];
    double forbidden = values[SB_ORDERS_FORBIDDEN];
    int32_t machine = next_allowed(random, -1, machines, forbidden);
    bool has_none = machine == machines;
    machine = has_none ? (int32_t)sb_random_below(random, machines) : machine;
    while (machine < machines) {
        double time = (double)sb_random_between(random, 1, (int64_t)values[SB_ORDERS_LONGEST]);
        sb_builder_allow(builder, job, machine, time, (double)sb_random_between(random, 0, latest));
        machine = has_none ? machines : next_allowed(random, machine, machines, forbidden);
    }
}

static void join_orders(SbBuilder *builder, SbRandom *random, const double *values, int32_t job) {
    int32_t orders = (int32_t)values[SB_ORDERS_ORDERS];
    int32_t order = job < orders ? job : (int32_t)sb_random_below(random, orders);
    sb_builder_add_member(builder, order, job);
    if (orders > 1 && sb_random_unit(random) <= values[SB_ORDERS_SHARING]) {
        int64_t other = order + 1 + sb_random_below(random, orders - 1);
        sb_builder_add_member(builder, (int32_t)(other % orders), job);
    }
}

SbCode sb_generate_orders(SbBuilder *builder, const double *values, uint64_t index,
                          SbError *error) {
    double jobs = values[SB_ORDERS_JOBS];
    double machines = values[SB_ORDERS_MACHINES];
    double allowed = fmax(1, machines * (1 - values[SB_ORDERS_FORBIDDEN]));
    if (jobs * allowed > SB_MAX_PAIRS / 10.0) {
        return sb_error(error, SB_BAD_PARAMETER,
                        "n = %.0f and m = %.0f give about %.3g pairs of job and machine, and the "
                        "family makes at most %d",
                        jobs, machines, jobs * allowed, SB_MAX_PAIRS / 10);
    }
    /* A machine's expected load if every job takes its fastest machine. */
    double load = jobs * (values[SB_ORDERS_LONGEST] / (allowed + 1) + 0.5) / machines;
    int64_t latest = (int64_t)fmin(values[SB_ORDERS_SPREAD] * load, 1e15);
    int64_t heaviest = (int64_t)values[SB_ORDERS_HEAVIEST];
    int32_t orders = (int32_t)fmin(values[SB_ORDERS_ORDERS], jobs);
    double fitted[SB_ORDERS_SEED];
    for (int k = 0; k < SB_ORDERS_SEED; k++) {
        fitted[k] = k == SB_ORDERS_ORDERS ? orders : values[k];
    }
    SbRandom random = sb_random((uint64_t)values[SB_ORDERS_SEED], index);
    for (int32_t machine = 0; machine < (int32_t)machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int32_t order = 0; order < orders; order++) {
        sb_builder_add_order(builder, NULL, (double)sb_random_between(&random, 1, heaviest));
    }
    for (int32_t job = 0; job < (int32_t)jobs; job++) {
        sb_builder_add_job(builder, NULL,
                           orders > 0 ? 1 : (double)sb_random_between(&random, 1, heaviest));
        allow_machines(builder, &random, fitted, job, latest);
        if (orders > 0) {
            join_orders(builder, &random, fitted, job);
        }
    }
    return SB_OK;
}
