#include "support/makespan_reference.h"

#include <glpk.h>

#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

SbInstance *makespan_instance(int jobs, int machines, const double *times) {
    SbBuilder *builder = sb_builder_new();
    for (int machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int job = 0; job < jobs; job++) {
        sb_builder_add_job(builder, NULL, 1);
        for (int machine = 0; machine < machines; machine++, times++) {
            if (*times >= 0) {
                sb_builder_allow(builder, job, machine, *times, 0);
            }
        }
    }
    return finished(builder);
}

/* The job, the machine and the pair each bring a uniform number in (0, 1]. */
static double time_of_shape(MakespanShape shape, double job, double machine, double pair) {
    switch (shape) {
    case SHAPE_WHOLE:
        return ceil(100 * pair);
    case SHAPE_TIES:
        return floor(3.2 * pair + 0.7);
    case SHAPE_DECIMAL:
        return ceil(50 * pair + 100 * job) / 10;
    case SHAPE_IDENTICAL:
        return 20 + ceil(80 * job);
    case SHAPE_RELATED:
        return job / (0.1 + machine);
    case SHAPE_WIDE:
        return pow(10, 12 * pair - 3);
    case SHAPE_WIDE_JOBS:
        return pow(10, 12 * job - 3) * (1 + pair);
    default:
        return pow(10, 6 * job + 6 * machine - 3) * (1 + pair);
    }
}

SbInstance *random_makespan_instance(uint64_t seed, int fewest_jobs, int most_jobs,
                                     int most_machines) {
    SbRandom random = sb_random(seed, 0);
    int jobs = (int)sb_random_between(&random, fewest_jobs, most_jobs);
    int machines = (int)sb_random_between(&random, 1, most_machines);
    double forbidden = sb_random_below(&random, 3) == 0 ? sb_random_unit(&random) : 0;
    double *times = calloc((size_t)jobs * (size_t)machines, sizeof *times);
    require(times != NULL, "out of memory");
    for (int job = 0; job < jobs; job++) {
        double of_job = sb_random_unit(&random);
        int64_t sure = sb_random_below(&random, machines);
        SbRandom speeds = sb_random(seed, 1);
        for (int machine = 0; machine < machines; machine++) {
            double time = time_of_shape((MakespanShape)(seed % SHAPE_COUNT), of_job,
                                        sb_random_unit(&speeds), sb_random_unit(&random));
            bool is_allowed = machine == sure || sb_random_unit(&random) > forbidden;
            times[job * machines + machine] = is_allowed ? time : -1;
        }
    }
    SbInstance *instance = makespan_instance(jobs, machines, times);
    free(times);
    return instance;
}

static double best_from(const SbInstance *instance, int32_t job, double *load, double so_far,
                        double best) {
    if (job == instance->job_count || so_far >= best) {
        return fmin(so_far, best);
    }
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        double *own = &load[instance->pair_machine[pair]];
        double before = *own;
        *own += instance->pair_time[pair];
        best = best_from(instance, job + 1, load, fmax(so_far, *own), best);
        *own = before;
    }
    return best;
}

double brute_force_makespan(const SbInstance *instance) {
    double *load = calloc((size_t)instance->machine_count, sizeof *load);
    require(load != NULL, "out of memory");
    double best = best_from(instance, 0, load, 0, INFINITY);
    free(load);
    return best;
}

/* Rows: machines' loads, jobs' loads, jobs' fractions. INFINITY if a job has no pair. */
static double whole_lp_value(const SbInstance *instance, double limit) {
    int machines = instance->machine_count;
    int jobs = instance->job_count;
    glp_prob *lp = glp_create_prob();
    glp_add_rows(lp, machines + 2 * jobs);
    glp_add_cols(lp, 1);
    glp_set_col_bnds(lp, 1, GLP_LO, 0, 0);
    glp_set_obj_coef(lp, 1, 1);
    for (int row = 1; row <= machines + jobs; row++) {
        glp_set_row_bnds(lp, row, GLP_UP, 0, 0);
        glp_set_mat_row(lp, row, 1, (int[]){0, 1}, (double[]){0, -1});
    }
    for (int job = 0; job < jobs; job++) {
        glp_set_row_bnds(lp, machines + jobs + job + 1, GLP_FX, 1, 1);
        for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
            double time = instance->pair_time[k];
            int column = glp_add_cols(lp, 1);
            int rows[] = {0, instance->pair_machine[k] + 1, machines + job + 1,
                          machines + jobs + job + 1};
            glp_set_col_bnds(lp, column, time <= limit ? GLP_LO : GLP_FX, 0, 0);
            glp_set_mat_col(lp, column, 3, rows, (double[]){0, time, time, 1});
        }
    }
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    assert_int_equal(glp_simplex(lp, &settings), 0);
    double value = glp_get_status(lp) == GLP_OPT ? glp_get_obj_val(lp) : INFINITY;
    glp_delete_prob(lp);
    glp_free_env();
    return value;
}

double whole_ll_value(const SbInstance *instance) {
    return whole_lp_value(instance, INFINITY);
}

double whole_lst_value(const SbInstance *instance) {
    double least = INFINITY;
    for (int64_t pair = 0; pair < instance->first_pair[instance->job_count]; pair++) {
        double time = instance->pair_time[pair];
        least = time < least ? fmin(least, fmax(time, whole_lp_value(instance, time))) : least;
    }
    return least;
}
