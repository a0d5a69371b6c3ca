#include "run/work.h"
#include "support/mincost_reference.h"
#include "support/solving.h"
#include "support/testing.h"

static void small_instances_are_solved_to_proved_optimality(void **state) {
    (void)state;
    static MincostOptima optima;
    static const double UNITS[] = {1, 0.01, 1e8, 0x1p-20, 1.0 / 3};
    static const double PHIS[] = {1, 1, 1, 0.3, 0.45, 0.5, 0.8};
    for (uint64_t seed = 0; seed < 700; seed++) {
        int jobs = 1 + (int)(seed % 8);
        SbInstance *whole = random_mincost(seed, jobs, 1);
        find_mincost_optima(whole, &optima);
        double unit = UNITS[seed % 5];
        double phi = PHIS[seed % 7];
        SbInstance *instance = random_mincost(seed, jobs, unit);
        Solved solved = solve_mincost(instance, "best", "phi", phi);
        const SbResult *result = solved.result;
        double optimum =
            phi == 1 ? cheapest_with_every_job(&optima) : cheapest_covering(&optima, phi);
        require(result->status == (isinf(optimum) ? SB_INFEASIBLE : SB_OPTIMAL),
                "seed %d is %s at %g, bound %g: %s", (int)seed, sb_status_name(result->status),
                result->objective, result->lower_bound, result->message);
        if (isfinite(optimum)) {
            assert_near(result->objective / unit, optimum, 1e-9);
            assert_true(phi < 1 || result->piece_count == (size_t)jobs);
        }
        if (phi < 0.5 && isfinite(cheapest_covering(&optima, 1))) {
            assert_at_most(result->guarantee, 1.0201 * fmax(1, phi * (1 - phi) / (1 - 2 * phi)));
            assert_at_most(result->relaxation, unit * cheapest_covering(&optima, 1));
        }
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
        sb_instance_free(whole);
    }
}

static void a_budget_gets_the_greatest_coverage_on_small_instances(void **state) {
    (void)state;
    static MincostOptima optima;
    for (uint64_t seed = 0; seed < 150; seed++) {
        SbInstance *instance = random_mincost(seed, 7, 1);
        find_mincost_optima(instance, &optima);
        double budget = (double)(seed * seed % 90);
        Solved solved = solve_mincost(instance, "best", "budget", budget);
        assert_int_equal(solved.result->status, SB_OPTIMAL);
        assert_near(solved.result->covered, most_covered_within(&optima, budget), 1e-12);
        assert_near(solved.result->objective, cheapest_covering(&optima, solved.result->covered),
                    0);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void the_entries_example_has_its_known_values(void **state) {
    (void)state;
    static const double JOBS[5][7] = {{2, 0, 3, 5, 4, 7, 1},
                                      {1, 2, 5, 0, 7, 10, 6},
                                      {2, 5, 7, 2, 10, 12, 9},
                                      {1, 0, 2, 7, 8, 10, 3},
                                      {2, 3, 5, 4, 12, 14, 8}};
    SbBuilder *builder = sb_builder_new();
    for (int job = 0; job < 5; job++) {
        sb_builder_add_job(builder, NULL, JOBS[job][0]);
        sb_builder_add_entry(builder, job, 0, JOBS[job][1], JOBS[job][2], JOBS[job][3]);
        sb_builder_add_entry(builder, job, 0, JOBS[job][4], JOBS[job][5], JOBS[job][6]);
    }
    SbInstance *instance = finished(builder);
    for (int k = 0; k < 2; k++) {
        Solved solved = solve_feasibly(instance, SB_MINCOST, "best", k == 0 ? "" : "phi=0.4");
        assert_near(solved.result->lower_bound, k == 0 ? 49 : 7, 0);
        assert_int_equal(solved.result->status, SB_OPTIMAL);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

static void decimals_meet_deadlines_that_their_sums_pass(void **state) {
    (void)state;
    static const WindowJob JOBS[] = {
        {1, 0.1, 0, 0.1, 0.1}, {1, 0.2, 0.1, 0.3, 0.3}, {2, 0.4, 0, 0.6, 0.7}};
    SbInstance *instance = window_instance(JOBS, 3, SB_TARDINESS);
    Solved solved = solve_feasibly(instance, SB_MINCOST, "best", "");
    assert_int_equal(solved.result->status, SB_OPTIMAL);
    assert_near(solved.result->objective, 0.2, 1e-12);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

static void the_largest_small_instances_are_proved_on_long_horizons(void **state) {
    (void)state;
    static const char *const SHAPES[] = {"n=15 p_max=1e8 spread=0.3 tardiness=0.8",
                                         "n=13 p_max=1e8 earliness=1",
                                         "n=8 m=30 p_max=1e8 earliness=1", "n=14 entries=6"};
    for (int k = 0; k < 4; k++) {
        SbInstance *instance = generated("mincost", SHAPES[k], 0);
        Solved solved = solve_feasibly(instance, SB_MINCOST, "best", "effort=0.001");
        assert_int_equal(solved.result->status, SB_OPTIMAL);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void larger_instances_of_every_kind_end_near_their_bounds(void **state) {
    (void)state;
    static const struct {
        const char *shape;
        const char *settings;
        double gap;
    } CASES[] = {{"n=30", "", 0},
                 {"n=30 earliness=1 spread=0.3 p_max=20", "", 0},
                 {"n=40 p_max=1e7 tardiness=0.8", "effort=0.03", 0.03},
                 {"n=40 m=3 tardiness=1", "effort=0.03", 0.05},
                 {"n=40 entries=8 m=2", "effort=0.03", 0.05},
                 {"n=40 tardiness=1", "effort=0.03 phi=0.8", 0.05},
                 {"n=40 tardiness=1", "effort=0.03 budget=20000", 0.05},
                 {"n=500 entries=10", "effort=0.2", 0.06},
                 {"n=1000", "effort=0.3", 0.01},
                 {"n=600 earliness=1", "effort=0.1", 0.04},
                 {"n=1000 m=3 tardiness=1 p_max=1e6", "effort=0.1", 0.02},
                 {"n=800 tardiness=1", "effort=0.1 phi=0.8", 0.02}};
    for (size_t k = 0; k < sizeof CASES / sizeof CASES[0]; k++) {
        SbInstance *instance = generated("mincost", CASES[k].shape, 1);
        Solved solved = solve_feasibly(instance, SB_MINCOST, "best", CASES[k].settings);
        const SbResult *result = solved.result;
        require(result->lower_bound >= (1 - CASES[k].gap) * result->objective,
                "case %zu: %g against %g", k, result->objective, result->lower_bound);
        if (k % 3 == 0) {
            Solved again = solve_feasibly(instance, SB_MINCOST, "best", CASES[k].settings);
            assert_same_result(result, again.result);
            sb_solver_free(again.solver);
        }
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

/* Scaling the times changes how they are counted and which proofs apply, but not the problem. */
static void no_bound_passes_a_schedule_of_the_same_instance_in_other_units(void **state) {
    (void)state;
    static const double UNITS[] = {1, 0.01, 0x1p-20, 1e7};
    int priced = 0;
    for (uint64_t seed = 0; seed < 24; seed++) {
        double highest_bound = 0;
        double least_cost = INFINITY;
        for (int k = 0; k < 4; k++) {
            SbInstance *instance = random_mincost(seed, 200, UNITS[k]);
            const char *settings = seed % 3 == 0 ? "effort=0.01 phi=0.9" : "effort=0.01";
            SbRequest request = request_for(SB_MINCOST, "best", settings);
            Solved solved = solve_request(instance, &request);
            const SbResult *result = solved.result;
            require(result->status != SB_ERROR, "seed %d: %s", (int)seed, result->message);
            if (result->status == SB_INFEASIBLE) {
                highest_bound = INFINITY;
            } else if (result->piece_count > 0) {
                highest_bound = fmax(highest_bound, result->lower_bound / UNITS[k]);
                least_cost = fmin(least_cost, result->objective / UNITS[k]);
                priced += result->lower_bound > 0 &&
                          strcmp(result->certificate.kind, "mincost-prices") == 0;
            }
            sb_solver_free(solved.solver);
            sb_instance_free(instance);
        }
        assert_at_most(highest_bound, least_cost);
    }
    assert_true(priced >= 8);
}

static void best_is_no_worse_than_the_papers_even_without_effort(void **state) {
    (void)state;
    static const char *const NAMES[] = {"bisect", "trim", "enumerate"};
    for (uint64_t seed = 0; seed < 30; seed++) {
        SbInstance *instance = random_mincost(seed, 25, 1);
        Solved best = solve_feasibly(instance, SB_MINCOST, "best", "phi=0.4 effort=0");
        Solved paper = solve_feasibly(instance, SB_MINCOST, NAMES[seed % 3], "phi=0.4");
        assert_at_most(best.result->objective, paper.result->objective);
        assert_true(isnan(paper.result->guarantee) ||
                    best.result->guarantee <= paper.result->guarantee);
        sb_solver_free(best.solver);
        sb_solver_free(paper.solver);
        sb_instance_free(instance);
    }
}

static void limits_leave_a_schedule(void **state) {
    (void)state;
    static const struct {
        const char *shape;
        const char *settings;
        double seconds;
        size_t bytes;
    } CASES[] = {{"n=5000", "phi=0.45", 0.3, 0},
                 {"n=150", "", 0.1, 0},
                 {"n=60", "effort=0.05", 0, 1 << 20},
                 {"n=15 p_max=1e8 earliness=1", "effort=0.01", 0, 1 << 19}};
    for (size_t k = 0; k < sizeof CASES / sizeof CASES[0]; k++) {
        SbInstance *instance = generated("mincost", CASES[k].shape, 0);
        SbRequest request = request_for(SB_MINCOST, "best", CASES[k].settings);
        request.time_limit = CASES[k].seconds;
        request.memory_limit = CASES[k].bytes;
        Solved solved = solve_request(instance, &request);
        require(solved.result->piece_count > 0, "case %zu: %s", k, solved.result->message);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

/* Steps of 5% make nearly every allocation the one that fails. */
static void a_run_short_of_memory_keeps_its_schedule_or_says_why_not(void **state) {
    (void)state;
    static const char *const CASES[][2] = {{"n=300 m=2 tardiness=0.9", "effort=0.01"},
                                           {"n=200 entries=10", "effort=0.01 phi=0.9"}};
    for (int k = 0; k < 2; k++) {
        SbInstance *instance = generated("mincost", CASES[k][0], 0);
        int cut_short = 0;
        for (size_t bytes = 50000; bytes < 800000; bytes += bytes / 20) {
            SbRequest request = request_for(SB_MINCOST, "best", CASES[k][1]);
            request.memory_limit = bytes;
            Solved solved = solve_request(instance, &request);
            bool names_memory = strstr(solved.result->message, "memory") != NULL;
            require(solved.result->piece_count > 0 || names_memory, "%s", solved.result->message);
            cut_short += solved.result->piece_count > 0 && names_memory;
            sb_solver_free(solved.solver);
        }
        assert_true(cut_short > 0);
        sb_instance_free(instance);
    }
}

static bool stop_at_zero(void *context) {
    return --*(int *)context < 0;
}

static void a_stop_request_is_heard_in_every_phase(void **state) {
    (void)state;
    SbInstance *instance = generated("mincost", "n=40", 0);
    for (int polls = 0; polls < 100; polls = 2 * polls + 1) {
        int left = polls;
        SbRequest request = request_for(SB_MINCOST, "best", polls % 3 == 0 ? "" : "phi=0.7");
        request.should_stop = stop_at_zero;
        request.stop_context = &left;
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status == SB_PENDING, left < 0);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_instances_are_solved_to_proved_optimality),
        cmocka_unit_test(a_budget_gets_the_greatest_coverage_on_small_instances),
        cmocka_unit_test(the_entries_example_has_its_known_values),
        cmocka_unit_test(decimals_meet_deadlines_that_their_sums_pass),
        cmocka_unit_test(the_largest_small_instances_are_proved_on_long_horizons),
        cmocka_unit_test(larger_instances_of_every_kind_end_near_their_bounds),
        cmocka_unit_test(no_bound_passes_a_schedule_of_the_same_instance_in_other_units),
        cmocka_unit_test(best_is_no_worse_than_the_papers_even_without_effort),
        cmocka_unit_test(limits_leave_a_schedule),
        cmocka_unit_test(a_run_short_of_memory_keeps_its_schedule_or_says_why_not),
        cmocka_unit_test(a_stop_request_is_heard_in_every_phase)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
