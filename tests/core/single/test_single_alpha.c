/* The fast costing of all alpha candidates against the plain re-evaluation of each. */
#include "support/single_reference.h"
#include "support/solving.h"
#include "support/testing.h"

enum { MOST_SHARES = 801 };

static Solved traced(const SbInstance *instance, SbProblem problem) {
    SbRequest request = request_for(problem, "best-alpha", "");
    request.wants_trace = true;
    return solve_request(instance, &request);
}

static void compare_with_plain(const SbInstance *instance, SbProblem problem) {
    PlainShare shares[MOST_SHARES];
    int count = plain_candidates(instance, shares);
    Solved solved = traced(instance, problem);
    assert_int_equal(solved.result->trace_count, count);
    double best = INFINITY;
    for (int k = 0; k < count; k++) {
        double cost = plain_alpha_cost(instance, problem, shares[k].done, shares[k].time);
        assert_near(solved.result->trace[k].at, (double)shares[k].done / (double)shares[k].time, 0);
        assert_near(solved.result->trace[k].value, cost, 0);
        best = fmin(best, cost);
    }
    assert_near(solved.result->objective, best, 0);
    sb_solver_free(solved.solver);
}

static void every_candidate_costs_what_its_plain_evaluation_costs(void **state) {
    (void)state;
    static const SingleShape SHAPES[] = {WHOLE_JOBS, TIED_JOBS, NESTED_JOBS};
    for (int seed = 0; seed < 240; seed++) {
        SbInstance *instance = seed < 3
                                   ? generated("single", "n=200 p_max=1000000 spread=0.8", seed)
                                   : random_single(SHAPES[seed % 3], 1 + seed % 70, seed);
        compare_with_plain(instance, SB_SINGLE);
        compare_with_plain(instance, SB_SINGLE_PMTN);
        sb_instance_free(instance);
    }
}

static void shares_that_round_to_one_double_stay_apart(void **state) {
    (void)state;
    /* The first two jobs are preempted at (k + 1) / (k + 2) and at k / (k + 1). */
    const double k = 1e9;
    SbInstance *instance = single_instance(
        (PlainJob[]){{0, k + 2, 1}, {3 * k, k + 1, 1}, {k + 1, 5, 1}, {4 * k, 1, 9}}, 4);
    assert_true((k + 1) / (k + 2) == k / (k + 1));
    compare_with_plain(instance, SB_SINGLE);
    compare_with_plain(instance, SB_SINGLE_PMTN);
    sb_instance_free(instance);
}

/* Covers real-valued data, and sizes at which the plain evaluation is too slow. */
static void each_traced_cost_is_that_of_an_alpha_run(void **state) {
    (void)state;
    for (int seed = 0; seed < 2 * SINGLE_SHAPE_COUNT; seed++) {
        SbProblem problem = seed % 2 == 0 ? SB_SINGLE : SB_SINGLE_PMTN;
        SbInstance *instance = random_single(seed / 2, 3000, seed);
        Solved all = traced(instance, problem);
        const SbTracePoint *trace = all.result->trace;
        for (size_t k = 1; k < all.result->trace_count; k += 1 + all.result->trace_count / 20) {
            SbRequest request = request_for(problem, "alpha", "");
            request.values[0] = trace[k].at;
            if (trace[k].at > trace[k - 1].at) {
                Solved one = solve_request(instance, &request);
                assert_near(trace[k].value, one.result->objective, 1e-11 * trace[k].value);
                assert_at_most(all.result->objective, one.result->objective);
                sb_solver_free(one.solver);
            }
        }
        sb_solver_free(all.solver);
        sb_instance_free(instance);
    }
}

static void a_team_gets_the_same_bits(void **state) {
    (void)state;
    for (int seed = 0; seed < 4 * SINGLE_SHAPE_COUNT; seed++) {
        SbProblem problem = seed % 2 == 0 ? SB_SINGLE : SB_SINGLE_PMTN;
        SbInstance *instance = random_single(seed / 4, seed % 4 < 2 ? 3 : 500, seed);
        SbRequest request = request_for(problem, "best-alpha", "");
        request.wants_trace = true;
        Solved alone = solve_request(instance, &request);
        for (int size = 2; size <= 7; size += 5) {
            Solved team = solve_in_team(instance, &request, size);
            assert_same_result(alone.result, team.result);
            sb_solver_free(team.solver);
        }
        sb_solver_free(alone.solver);
        sb_instance_free(instance);
    }
}

static double mean_over_seeds(SbSolver *solver, SbRequest request, int seeds) {
    double total = 0;
    for (int seed = 0; seed < seeds; seed++) {
        sb_request_set(&request, "seed", seed, NULL);
        total += sb_solve(solver, &request)->objective;
    }
    return total / seeds;
}

/* Job 1 is preempted halfway. The cost is 120 if its alpha is at most 1/2, and else 76, or 71
 * with preemption. */
static SbInstance *one_preemption(void) {
    return single_instance((PlainJob[]){{0, 10, 1}, {5, 1, 10}}, 2);
}

static void random_alpha_has_its_exact_expectation(void **state) {
    (void)state;
    SbInstance *instance = one_preemption();
    SbRequest request = request_for(SB_SINGLE_PMTN, "random-alpha", "beta=0.8");
    Solved solved = solve_request(instance, &request);
    double expected = 0.25 * 120 + 0.75 * 71;
    assert_near(solved.result->expected_objective, expected, 1e-9);
    assert_near(mean_over_seeds(solved.solver, request, 20000), expected, 0.6);
    request.values[0] = 0.4;
    assert_near(sb_solve(solved.solver, &request)->expected_objective, 120, 1e-9);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

static void each_job_draws_from_the_exponential_density(void **state) {
    (void)state;
    SbInstance *instance = one_preemption();
    SbRequest request = request_for(SB_SINGLE, "random-alpha-j", "");
    Solved solved = solve_request(instance, &request);
    double chance = 0.6853 * expm1(0.5);
    assert_near(mean_over_seeds(solved.solver, request, 20000), chance * 120 + (1 - chance) * 76,
                0.6);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_candidate_costs_what_its_plain_evaluation_costs),
        cmocka_unit_test(shares_that_round_to_one_double_stay_apart),
        cmocka_unit_test(each_traced_cost_is_that_of_an_alpha_run),
        cmocka_unit_test(a_team_gets_the_same_bits),
        cmocka_unit_test(random_alpha_has_its_exact_expectation),
        cmocka_unit_test(each_job_draws_from_the_exponential_density),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
