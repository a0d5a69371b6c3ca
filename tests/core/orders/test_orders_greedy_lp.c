#include <stdio.h>

#include "support/orders_cases.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

static const SbProblem PROBLEMS[] = {SB_ORDERS, SB_ORDERS_PMTN};

static void reproduces_the_known_relaxations(void **state) {
    (void)state;
    SbInstance *instance = shared_orders_instance();
    assert_near(brute_force_orders(instance), 72, 0);
    Solved plain = solve_feasibly(instance, SB_ORDERS, "greedy-lp", "");
    assert_near(plain.result->relaxation, 42.7374, 5e-5);
    assert_near(plain.result->lower_bound, 43, 0);
    assert_near(plain.result->guarantee, 13.5, 1e-12);
    Solved preemptive = solve_feasibly(instance, SB_ORDERS_PMTN, "greedy-lp", "epsilon=0.25");
    assert_near(preemptive.result->relaxation, 43.7355, 5e-5);
    assert_near(preemptive.result->lower_bound, 43.7355, 5e-5);
    assert_near(preemptive.result->guarantee, 5, 1e-12);
    sb_solver_free(plain.solver);
    sb_solver_free(preemptive.solver);
    sb_instance_free(instance);
}

static void states_the_corrected_guarantees(void **state) {
    (void)state;
    SbInstance *released = shared_orders_instance();
    SbInstance *unreleased = generated("orders", "n=6 m=2 orders=2 spread=0", 0);
    const struct {
        const SbInstance *instance;
        SbProblem problem;
        const char *settings;
        double guarantee;
    } cases[] = {{released, SB_ORDERS, "alpha=2 beta=2", 16},
                 {released, SB_ORDERS, "alpha=3 beta=2", 27},
                 {unreleased, SB_ORDERS, "alpha=3 beta=2", 21},
                 {released, SB_ORDERS_PMTN, "epsilon=1 beta=5", 20}};
    for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
        Solved solved =
            solve_feasibly(cases[k].instance, cases[k].problem, "greedy-lp", cases[k].settings);
        assert_near(solved.result->guarantee, cases[k].guarantee, 1e-12);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(released);
    sb_instance_free(unreleased);
}

static void a_release_at_an_interval_end_waits_for_the_next(void **state) {
    (void)state;
    SbBuilder *builder = sb_builder_new();
    sb_builder_allow(builder, sb_builder_add_job(builder, "a", 1), 0, 1, 1);
    SbInstance *instance = finished(builder);
    Solved solved = solve_feasibly(instance, SB_ORDERS_PMTN, "greedy-lp", "epsilon=1 beta=2");
    assert_int_equal(solved.result->piece_count, 1);
    assert_near(solved.result->pieces[0].start, 2, 0);
    assert_near(solved.result->relaxation, 1, 1e-12);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

static void assert_guarantee(const SbInstance *instance, SbProblem problem, SbRandom *random,
                             double optimum) {
    static const double GROWTHS[] = {0.05, 0.25, 0.5, 1, 1.5, 4, 30};
    static const double BETAS[] = {1.0001, 1.1, 1.5, 2, 3, 10, 1000};
    double growth = GROWTHS[sb_random_below(random, 7)];
    char settings[64];
    snprintf(settings, sizeof settings, "%s=%g beta=%g", problem == SB_ORDERS ? "alpha" : "epsilon",
             growth + (problem == SB_ORDERS), BETAS[sb_random_below(random, 7)]);
    Solved solved = solve_feasibly(instance, problem, "greedy-lp", settings);
    const SbResult *result = solved.result;
    assert_at_most(result->objective, result->guarantee * result->relaxation);
    assert_at_most(result->lower_bound, optimum);
    /* The duals prove the primal value, so the LP is solved. */
    assert_at_most(result->relaxation, result->lower_bound * (1 + 1e-5));
    if (problem == SB_ORDERS) {
        assert_at_most(optimum, result->objective);
    }
    sb_solver_free(solved.solver);
}

static void keeps_its_guarantee_against_brute_force(void **state) {
    (void)state;
    SbRandom random = sb_random(1, 0);
    for (uint64_t seed = 0; seed < 600; seed++) {
        SbInstance *instance =
            random_orders_instance(seed, 1 + (int32_t)(seed % 5), 1 + (int32_t)(seed / 5 % 3),
                                   seed / 15 % ORDERS_TIMES_COUNT);
        double optimum = brute_force_orders(instance);
        assert_guarantee(instance, SB_ORDERS, &random, optimum);
        assert_guarantee(instance, SB_ORDERS_PMTN, &random, optimum);
        sb_instance_free(instance);
    }
}

static void solves_larger_instances_of_every_range(void **state) {
    (void)state;
    SbRandom random = sb_random(2, 0);
    for (uint64_t seed = 0; seed < 24; seed++) {
        SbInstance *instance = random_orders_instance(seed, 30, 4, seed % ORDERS_TIMES_COUNT);
        Solved solved = solve_feasibly(instance, SB_ORDERS, "greedy-lp", "");
        assert_at_most(solved.result->relaxation, solved.result->lower_bound * (1 + 1e-5));
        assert_guarantee(instance, SB_ORDERS_PMTN, &random, solved.result->objective);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void a_kept_lp_changes_no_result(void **state) {
    (void)state;
    SbInstance *instance = generated("orders", "n=30 m=3 orders=8", 0);
    for (int k = 0; k < 2; k++) {
        Solved warm = solve_feasibly(instance, PROBLEMS[k], "greedy-lp", "beta=3");
        const double *duals = warm.result->certificate.values;
        SbRequest request = request_for(PROBLEMS[k], "greedy-lp", "beta=1.2");
        Solved fresh = solve_request(instance, &request);
        assert_same_result(sb_solve(warm.solver, &request), fresh.result);
        assert_ptr_equal(warm.result->certificate.values, duals);
        sb_solver_free(warm.solver);
        sb_solver_free(fresh.solver);
    }
    sb_instance_free(instance);
}

static void refuses_intervals_that_are_too_fine(void **state) {
    (void)state;
    SbInstance *instance = shared_orders_instance();
    const char *settings[][2] = {{"alpha=1.000001", "larger alpha"},
                                 {"epsilon=1e-7", "larger epsilon"},
                                 {"epsilon=1e-300", "larger epsilon"}};
    for (int k = 0; k < 3; k++) {
        SbRequest request = request_for(PROBLEMS[k > 0], "greedy-lp", settings[k][0]);
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status, SB_ERROR);
        assert_contains(solved.result->message, "too fine");
        assert_contains(solved.result->message, settings[k][1]);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

static void memory_follows_the_allowed_pairs(void **state) {
    (void)state;
    SbInstance *instance = generated("orders", "n=100 m=100000 orders=20 forbidden=0.99998", 0);
    for (int k = 0; k < 2; k++) {
        SbRequest request = request_for(PROBLEMS[k], "greedy-lp", "");
        request.memory_limit = (size_t)10 << 20U; /* a byte for each job and machine */
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status, SB_FEASIBLE);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

static void a_time_limit_ends_the_run_alone(void **state) {
    (void)state;
    SbInstance *instance = generated("orders", "n=40 m=3 orders=8", 0);
    for (int k = 0; k < 2; k++) {
        SbRequest request = request_for(PROBLEMS[k], "greedy-lp", "");
        request.time_limit = 1e-9;
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status, SB_TIMEOUT);
        request.time_limit = 0;
        assert_int_equal(sb_solve(solved.solver, &request)->status, SB_FEASIBLE);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reproduces_the_known_relaxations),
        cmocka_unit_test(states_the_corrected_guarantees),
        cmocka_unit_test(a_release_at_an_interval_end_waits_for_the_next),
        cmocka_unit_test(keeps_its_guarantee_against_brute_force),
        cmocka_unit_test(solves_larger_instances_of_every_range),
        cmocka_unit_test(a_kept_lp_changes_no_result),
        cmocka_unit_test(refuses_intervals_that_are_too_fine),
        cmocka_unit_test(memory_follows_the_allowed_pairs),
        cmocka_unit_test(a_time_limit_ends_the_run_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
