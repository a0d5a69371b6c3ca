/* `best`: optima, gaps, repeatability and limits. */
#include "support/single_reference.h"
#include "support/solving.h"
#include "support/testing.h"

static void expect_optimum(const SbInstance *instance, SbProblem problem, double optimum) {
    Solved solved = solve_feasibly(instance, problem, "best", "");
    assert_near(solved.result->objective, optimum, 1e-9 * optimum);
    assert_at_most(solved.result->lower_bound, optimum);
    /* On whole data beyond 2^53, a gap of 1 is below the rounding error. */
    assert_true(solved.result->status == SB_OPTIMAL || optimum > 0x1p52);
    sb_solver_free(solved.solver);
}

static void tiny_instances_match_brute_force(void **state) {
    (void)state;
    for (int seed = 0; seed < 250; seed++) {
        SbInstance *instance = random_single(seed % SINGLE_SHAPE_COUNT, 7, seed);
        double preemptive = brute_force_single(instance, SB_SINGLE_PMTN);
        assert_near(preemptive_optimum(instance), preemptive, 1e-12 * preemptive);
        expect_optimum(instance, SB_SINGLE_PMTN, preemptive);
        expect_optimum(instance, SB_SINGLE, brute_force_single(instance, SB_SINGLE));
        sb_instance_free(instance);
    }
}

static void small_instances_match_tables_of_all_sets(void **state) {
    (void)state;
    for (int seed = 0; seed < 300; seed++) {
        SbInstance *instance = random_single(seed % SINGLE_SHAPE_COUNT, seed < 20 ? 15 : 11, seed);
        expect_optimum(instance, SB_SINGLE_PMTN, preemptive_optimum(instance));
        sb_instance_free(instance);
    }
    for (int seed = 0; seed < 60; seed++) {
        SbInstance *instance =
            generated("single", seed % 2 ? "n=10 p_max=12" : "n=10 p_max=12 spread=1", seed);
        expect_optimum(instance, SB_SINGLE, nonpreemptive_optimum(instance));
        sb_instance_free(instance);
    }
}

/* Ties are where exchange arguments could rule out each other's optimum. */
static void many_equal_jobs_leave_an_optimum(void **state) {
    (void)state;
    static const char *const KINDS[] = {"n=8 p_max=2 w_max=2", "n=8 p_max=4 w_max=1 spread=0.8",
                                        "n=8 p_max=6 w_max=3 spread=0.6"};
    for (int seed = 0; seed < 900; seed++) {
        SbInstance *instance = generated("single", KINDS[seed % 3], seed);
        expect_optimum(instance, SB_SINGLE, nonpreemptive_optimum(instance));
        expect_optimum(instance, SB_SINGLE_PMTN, preemptive_optimum(instance));
        sb_instance_free(instance);
    }
}

/* Job 3 fits before job 4 arrives, yet the optimum gives that time to job 2, which does not. */
static void a_job_that_fits_into_a_hole_may_still_have_to_wait(void **state) {
    (void)state;
    SbInstance *instance = single_instance(
        (PlainJob[]){{9, 25, 64}, {11, 43, 182}, {22, 9, 40}, {33, 12, 109}, {41, 35, 211}}, 5);
    expect_optimum(instance, SB_SINGLE_PMTN, 51140);
    sb_instance_free(instance);
}

static void fifteen_jobs_are_proved_optimal(void **state) {
    (void)state;
    for (int seed = 0; seed < 100; seed++) {
        SbInstance *instance = random_single(seed % SINGLE_SHAPE_COUNT, 15, seed);
        Solved solved = solve_feasibly(instance, SB_SINGLE, "best", "");
        assert_at_most(solved.result->objective, solved.result->lower_bound);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void no_paper_does_better_at_any_effort(void **state) {
    (void)state;
    for (int seed = 0; seed < 40; seed++) {
        SbProblem problem = seed % 2 == 0 ? SB_SINGLE : SB_SINGLE_PMTN;
        SbInstance *instance = random_single(seed / 2 % SINGLE_SHAPE_COUNT, 20 + 3 * seed, seed);
        Solved best =
            solve_feasibly(instance, problem, "best", seed % 3 ? "effort=0.03" : "effort=0");
        for (int k = 0; sb_algorithm_at(problem, k + 1) != NULL; k++) {
            Solved paper = solve_feasibly(instance, problem, sb_algorithm_at(problem, k)->name, "");
            assert_at_most(best.result->objective, paper.result->objective);
            assert_at_most(paper.result->lower_bound, best.result->lower_bound);
            sb_solver_free(paper.solver);
        }
        sb_solver_free(best.solver);
        sb_instance_free(instance);
    }
}

static void a_tenth_of_the_effort_halves_the_gap_of_z_lp(void **state) {
    (void)state;
    SbInstance *whole = generated("single", "n=80 spread=0.8", 0);
    SbInstance *decimal = random_single(DECIMAL_JOBS, 80, 0);
    SbInstance *slow = generated("single", "n=80 spread=0.8 p_max=1000000", 0);
    SbInstance *instances[] = {whole, decimal, slow};
    for (int k = 0; k < 6; k++) {
        Solved solved = solve_feasibly(instances[k / 2], k % 2 ? SB_SINGLE : SB_SINGLE_PMTN, "best",
                                       "effort=0.1");
        const SbResult *result = solved.result;
        assert_at_most(result->objective - result->lower_bound,
                       (result->objective - result->relaxation) / 2);
        assert_true(instances[k / 2] == decimal ||
                    result->lower_bound == floor(result->lower_bound));
        sb_solver_free(solved.solver);
    }
    for (int k = 0; k < 3; k++) {
        sb_instance_free(instances[k]);
    }
}

static void results_repeat_whatever_the_solver_has_cached(void **state) {
    (void)state;
    SbInstance *instance = generated("single", "n=150 spread=1", 1);
    for (SbProblem problem = SB_SINGLE; problem <= SB_SINGLE_PMTN; problem++) {
        SbRequest request = request_for(problem, "best", "effort=0.03 seed=5");
        Solved fresh = solve_request(instance, &request);
        Solved used = solve_feasibly(instance, problem, "best-alpha", "");
        assert_same_result(fresh.result, sb_solve(used.solver, &request));
        sb_solver_free(fresh.solver);
        sb_solver_free(used.solver);
    }
    sb_instance_free(instance);
}

static void any_time_limit_leaves_a_schedule_and_a_guarantee(void **state) {
    (void)state;
    for (int k = 0; k < 12; k++) {
        SbInstance *instance = generated("single", k < 4 ? "n=20000" : "n=120 spread=0.7", 0);
        SbRequest request = request_for(k % 2 ? SB_SINGLE : SB_SINGLE_PMTN, "best", "");
        request.time_limit = k < 2 ? 1e-9 : 0.004 * k;
        Solved solved = solve_request(instance, &request);
        assert_true(solved.result->status == SB_FEASIBLE || solved.result->status == SB_OPTIMAL);
        assert_at_most(solved.result->objective,
                       solved.result->guarantee * solved.result->relaxation);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static bool counts_down(void *polls_left) {
    return --*(int *)polls_left < 0;
}

static void a_stop_request_ends_every_phase(void **state) {
    (void)state;
    SbInstance *instance = generated("single", "n=200 spread=0.7", 0);
    for (int polls = 0; polls < 300; polls += 1 + polls / 3) {
        int polls_left = polls;
        SbRequest request = request_for(polls % 2 ? SB_SINGLE : SB_SINGLE_PMTN, "best", "");
        request.should_stop = counts_down;
        request.stop_context = &polls_left;
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status, SB_PENDING);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

/* Equal ratios make Z_LP the optimum, but near 2^52 its rounding allowance exceeds 1. */
static void a_gap_of_rounding_error_ends_the_search(void **state) {
    (void)state;
    SbInstance *instance = generated("single", "n=3000 p_max=50000", 0);
    memcpy(instance->weight, instance->pair_time, 3000 * sizeof(double));
    int polls_left = 100;
    SbRequest request = request_for(SB_SINGLE, "best", "");
    request.should_stop = counts_down;
    request.stop_context = &polls_left;
    Solved solved = solve_request(instance, &request);
    assert_int_equal(solved.result->status, SB_FEASIBLE);
    assert_near(solved.result->lower_bound, solved.result->objective, 10);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

static void a_memory_limit_ends_the_search_but_keeps_the_schedule(void **state) {
    (void)state;
    SbInstance *instance = generated("single", "n=60 spread=0.7", 0);
    int ended_early = 0;
    for (size_t limit = 500; limit < 700000; limit += limit / 8) {
        for (int k = 0; k < 10; k++) {
            SbRequest request =
                sb_request(sb_algorithm_at(k < 6 ? SB_SINGLE : SB_SINGLE_PMTN, k % 6));
            sb_request_set(&request, "effort", 0.012, NULL);
            request.memory_limit = limit;
            Solved solved = solve_request(instance, &request);
            if (solved.result->status == SB_ERROR) {
                assert_contains(solved.result->message, "memory limit");
                assert_true(limit < 30000);
            }
            ended_early += strstr(solved.result->message, "ended early") != NULL;
            sb_solver_free(solved.solver);
        }
    }
    assert_true(ended_early > 0);
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiny_instances_match_brute_force),
        cmocka_unit_test(small_instances_match_tables_of_all_sets),
        cmocka_unit_test(many_equal_jobs_leave_an_optimum),
        cmocka_unit_test(a_job_that_fits_into_a_hole_may_still_have_to_wait),
        cmocka_unit_test(fifteen_jobs_are_proved_optimal),
        cmocka_unit_test(no_paper_does_better_at_any_effort),
        cmocka_unit_test(a_tenth_of_the_effort_halves_the_gap_of_z_lp),
        cmocka_unit_test(results_repeat_whatever_the_solver_has_cached),
        cmocka_unit_test(any_time_limit_leaves_a_schedule_and_a_guarantee),
        cmocka_unit_test(a_stop_request_ends_every_phase),
        cmocka_unit_test(a_gap_of_rounding_error_ends_the_search),
        cmocka_unit_test(a_memory_limit_ends_the_search_but_keeps_the_schedule),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
