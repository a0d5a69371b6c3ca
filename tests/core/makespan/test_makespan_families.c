/* The generators. */
#include <stdio.h>

#include "support/solving.h"
#include "support/testing.h"

static double optimum_of(const SbInstance *instance, SbProblem problem) {
    Solved solved = solve_feasibly(instance, problem, "best", "");
    assert_int_equal(solved.result->status, SB_OPTIMAL);
    double optimum = solved.result->objective;
    sb_solver_free(solved.solver);
    return optimum;
}

static void the_gap_table_is_reproduced(void **state) {
    (void)state;
    static const struct {
        const char *settings;
        int jobs;
        int machines;
        double preemptive;
        double nonpreemptive;
    } ROWS[] = {{"beta=2.5 epsilon=0.1", 101, 110, 1.0903, 2.5},
                {"beta=2.8 epsilon=0.3333333333", 91, 111, 1.3333, 2.8},
                {"beta=3 epsilon=0.2", 651, 755, 1.1879, 3}};
    for (size_t k = 0; k < sizeof ROWS / sizeof ROWS[0]; k++) {
        SbInstance *instance = generated("preemption-gap", ROWS[k].settings, 0);
        assert_int_equal(instance->job_count, ROWS[k].jobs);
        assert_int_equal(instance->machine_count, ROWS[k].machines);
        assert_near(optimum_of(instance, SB_MAKESPAN_PMTN), ROWS[k].preemptive, 5e-5);
        assert_near(optimum_of(instance, SB_MAKESPAN), ROWS[k].nonpreemptive, 1e-9);
        sb_instance_free(instance);
    }
}

static void every_beta_gives_its_gap(void **state) {
    (void)state;
    for (int step = 0; step < 36; step++) {
        double beta = 2 + 0.05 * step;
        double epsilon = beta < 2.6 ? 0.3 : 1.0 / (beta < 3.3 ? 2 : 1);
        char settings[80];
        snprintf(settings, sizeof settings, "beta=%.17g epsilon=%.17g", beta, epsilon);
        SbInstance *instance = generated("preemption-gap", settings, 0);
        assert_at_most(optimum_of(instance, SB_MAKESPAN_PMTN), 1 + epsilon);
        assert_near(optimum_of(instance, SB_MAKESPAN), beta, 1e-9);
        sb_instance_free(instance);
    }
}

static void assert_refused(const char *family, const double *values, const char *message) {
    SbError error;
    assert_null(sb_generate(sb_generator_named(family), values, 0, &error));
    assert_int_equal(error.code, SB_BAD_PARAMETER);
    assert_contains(error.message, message);
}

static void what_cannot_be_made_is_refused(void **state) {
    (void)state;
    assert_refused("preemption-gap", (double[]){3.9, 0.1}, "machines, and the limit is 10000000");
    assert_refused("preemption-gap", (double[]){2, 1e-300}, "raise epsilon");
    assert_refused("preemption-gap", (double[]){4 - 1e-15, 1}, "lower beta");
    assert_refused("preemption-gap", (double[]){4, 0.5}, "no instance has a gap of 4");
    assert_refused("unrelated", (double[]){1e8, 1e7, NAN, NAN, NAN, NAN, NAN, NAN},
                   "1e+15 job-machine pairs");
    assert_refused("unrelated", (double[]){5, 5, 9, 8, NAN, NAN, NAN, NAN}, "above p_max");
}

static void unrelated_follows_its_parameters(void **state) {
    (void)state;
    const char *settings =
        "n=200 m=40 p_min=3 p_max=5 job_spread=10 machine_spread=20 allowed=0.25";
    SbInstance *instance = generated("unrelated", settings, 0);
    SbInstance *same = generated("unrelated", settings, 0);
    SbInstance *next = generated("unrelated", settings, 1);
    assert_int_equal(instance->machine_count, 40);
    assert_int_equal(instance->first_pair[200], 2000);
    double shortest = INFINITY;
    double longest = 0;
    for (int pair = 0; pair < 2000; pair++) {
        shortest = fmin(shortest, instance->pair_time[pair]);
        longest = fmax(longest, instance->pair_time[pair]);
    }
    assert_in_range(shortest, 3, 6);
    assert_in_range(longest, 32, 35);
    assert_memory_equal(instance->pair_time, same->pair_time, 2000 * sizeof(double));
    assert_memory_not_equal(instance->pair_time, next->pair_time, 2000 * sizeof(double));
    sb_instance_free(instance);
    sb_instance_free(same);
    sb_instance_free(next);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_gap_table_is_reproduced),
        cmocka_unit_test(every_beta_gives_its_gap),
        cmocka_unit_test(what_cannot_be_made_is_refused),
        cmocka_unit_test(unrelated_follows_its_parameters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
