/* lawler-labetoulle, round and lst. */
#include <stdio.h>

#include "model/instance.h"
#include "support/makespan_reference.h"
#include "support/solving.h"
#include "support/testing.h"

static Solved solve_ll(const SbInstance *instance) {
    Solved solved = solve_feasibly(instance, SB_MAKESPAN_PMTN, "lawler-labetoulle", "");
    const SbResult *result = solved.result;
    require(result->status == SB_OPTIMAL, "%.17g against %.17g", result->objective,
            result->lower_bound);
    assert_near(result->guarantee, 1, 0);
    assert_near(result->relaxation, result->objective, 1e-9 * result->objective);
    return solved;
}

static double preemptive_optimum(const SbInstance *instance) {
    Solved solved = solve_ll(instance);
    double optimum = solved.result->objective;
    sb_solver_free(solved.solver);
    return optimum;
}

/* The guarantee holds against a relaxation that the certificate proves. Returns that. */
static double check_rounding(const SbInstance *instance, const char *algorithm,
                             const char *settings, double guarantee, double optimum) {
    Solved solved = solve_feasibly(instance, SB_MAKESPAN, algorithm, settings);
    SbResult result = *solved.result;
    assert_near(result.guarantee, guarantee, 1e-9 * guarantee);
    assert_at_most(result.objective, guarantee * result.relaxation);
    assert_at_most(result.relaxation, result.lower_bound);
    assert_at_most(result.lower_bound, optimum);
    sb_solver_free(solved.solver);
    return result.relaxation;
}

static void guarantees_hold_against_brute_force(void **state) {
    (void)state;
    static const double BETAS[] = {1 + 1e-12, 1.01, 1.3, 2, 3.7, 50, 1e300};
    for (uint64_t seed = 0; seed < 1600; seed++) {
        SbInstance *instance = random_makespan_instance(seed, 1, 8, 5);
        double optimum = brute_force_makespan(instance);
        double ll = preemptive_optimum(instance);
        assert_at_most(optimum, 4 * ll);
        double beta = BETAS[seed % (sizeof BETAS / sizeof BETAS[0])];
        char settings[40];
        snprintf(settings, sizeof settings, "beta=%.17g", beta);
        double guarantee = beta / (beta - 1) * beta;
        assert_near(check_rounding(instance, "round", settings, guarantee, optimum), ll, 1e-9 * ll);
        assert_at_most(ll, check_rounding(instance, "lst", "", 2, optimum));
        sb_instance_free(instance);
    }
}

static void relaxations_equal_the_whole_models(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 240; seed++) {
        if (seed % SHAPE_COUNT < SHAPE_WIDE) {
            SbInstance *instance = random_makespan_instance(seed, 2, 12, 7);
            double ll = whole_ll_value(instance);
            assert_near(preemptive_optimum(instance), ll, 1e-7 * ll);
            double lst = whole_lst_value(instance);
            assert_near(check_rounding(instance, "lst", "", 2, INFINITY), lst, 1e-7 * lst);
            sb_instance_free(instance);
        }
    }
}

/* A checked schedule that meets a verified bound needs no reference. */
static void larger_instances_of_every_range_are_solved(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 160; seed++) {
        SbInstance *instance = random_makespan_instance(seed, 10, 250, 25);
        Solved solved = solve_ll(instance);
        assert_true(solved.result->piece_count <=
                    (size_t)(2 * instance->job_count + 12 * instance->machine_count));
        sb_solver_free(solved.solver);
        check_rounding(instance, "round", "", 4, INFINITY);
        check_rounding(instance, "lst", "", 2, INFINITY);
        sb_instance_free(instance);
    }
}

/* Here an error far within GLPK's tolerance, times a long pair, can leave a gap. */
static void twelve_decades_of_times_leave_no_gap(void **state) {
    (void)state;
    for (uint64_t k = 0; k < 5000; k++) {
        SbInstance *instance = random_makespan_instance(SHAPE_WIDE + k * SHAPE_COUNT, 6, 14, 6);
        sb_solver_free(solve_ll(instance).solver);
        sb_instance_free(instance);
    }
}

static void known_values(void **state) {
    (void)state;
    static const struct {
        int jobs;
        int machines;
        double times[6];
        double ll;
        double lst;
    } CASES[] = {
        {1, 1, {5}, 5, 5},
        {3, 2, {2, 2, 2, 2, 2, 2}, 3, 3},
        {2, 2, {1, 3, 1, 3}, 1.5, 2},       /* half a job's work moves to the slow machine */
        {1, 3, {6, 4, 9}, 4, 4},            /* a job cannot run beside itself */
        {3, 2, {0, 7, 9, 0, 0, -1}, 0, 0},  /* all take no time */
        {3, 2, {4, -1, 0, 1, 3, -1}, 7, 7}, /* one takes no time on a busy machine */
        {2, 3, {1e9, -1, -1, -1, 1e-3, 1e9}, 1e9, 1e9},
        {2, 2, {1e18, 1e18, 1e-30, 2e-30}, 1e18, 1e18},
    };
    for (size_t k = 0; k < sizeof CASES / sizeof CASES[0]; k++) {
        SbInstance *instance = makespan_instance(CASES[k].jobs, CASES[k].machines, CASES[k].times);
        assert_near(preemptive_optimum(instance), CASES[k].ll, 1e-10 * CASES[k].ll);
        assert_near(check_rounding(instance, "lst", "", 2, INFINITY), CASES[k].lst,
                    1e-10 * CASES[k].lst);
        sb_instance_free(instance);
    }
}

static void a_grid_gives_what_single_runs_give(void **state) {
    (void)state;
    int changes = 0;
    for (uint64_t seed = 0; seed < 80; seed++) {
        SbInstance *instance = random_makespan_instance(seed, 4, 12, 8);
        SbSolver *solver = sb_solver_new(instance, SB_MAKESPAN, NULL);
        double previous = NAN;
        for (int step = 0; step < 6; step++) {
            SbRequest request = request_for(SB_MAKESPAN, step == 3 ? "lst" : "round", "");
            request.values[0] = 1.001 + 0.4 * step;
            Solved alone = solve_request(instance, &request);
            assert_same_result(sb_solve(solver, &request), alone.result);
            changes += step < 3 && fabs(alone.result->objective - previous) > 0;
            previous = alone.result->objective;
            sb_solver_free(alone.solver);
        }
        sb_solver_free(solver);
        sb_instance_free(instance);
    }
    assert_true(changes > 0);
}

static void memory_follows_the_allowed_pairs(void **state) {
    (void)state;
    SbInstance *instance = generated("unrelated", "n=20000 m=20000 allowed=0.00005", 0);
    for (int problem = SB_MAKESPAN; problem <= SB_MAKESPAN_PMTN; problem++) {
        SbRequest request = sb_request(sb_algorithm_at((SbProblem)problem, 0));
        request.memory_limit = 32 << 20; /* n x m bits alone take more */
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status, SB_OPTIMAL);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

static void a_failed_run_leaves_nothing_behind(void **state) {
    (void)state;
    SbInstance *instance = generated("unrelated", "n=60 m=25", 0);
    SbRequest plain = request_for(SB_MAKESPAN, "lst", "");
    Solved expected = solve_request(instance, &plain);
    for (size_t bytes = 0; bytes < 40000; bytes += 500) {
        SbRequest limited = plain;
        limited.memory_limit = bytes == 0 ? 0 : sb_instance_bytes(instance) + bytes;
        limited.time_limit = bytes == 0 ? 1e-9 : 0;
        Solved solved = solve_request(instance, &limited);
        assert_int_equal(solved.result->status, bytes == 0 ? SB_TIMEOUT : SB_ERROR);
        assert_same_result(sb_solve(solved.solver, &plain), expected.result);
        sb_solver_free(solved.solver);
    }
    sb_solver_free(expected.solver);
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(guarantees_hold_against_brute_force),
        cmocka_unit_test(relaxations_equal_the_whole_models),
        cmocka_unit_test(larger_instances_of_every_range_are_solved),
        cmocka_unit_test(twelve_decades_of_times_leave_no_gap),
        cmocka_unit_test(known_values),
        cmocka_unit_test(a_grid_gives_what_single_runs_give),
        cmocka_unit_test(memory_follows_the_allowed_pairs),
        cmocka_unit_test(a_failed_run_leaves_nothing_behind),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
