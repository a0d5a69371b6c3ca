#include <stdio.h>

#include "support/mincost_reference.h"
#include "support/solving.h"
#include "support/testing.h"

static const char *const NAMES[] = {"bisect", "trim", "enumerate"};

static double heaviest_share(const SbInstance *instance) {
    double total = 0;
    double heaviest = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        total += instance->weight[job];
        heaviest = fmax(heaviest, instance->weight[job]);
    }
    return total > 0 ? heaviest / total : 1;
}

static double printed_guarantee(int algorithm, double phi, double delta) {
    double basic = (1 - phi) / (1 - 2 * phi);
    if (algorithm == 1) {
        return delta >= phi - 1e-12 ? 1 / 1.01 : (phi + delta) * basic;
    }
    return algorithm == 0 ? basic : fmax(1, phi * basic);
}

static void check_against_optima(const SbInstance *instance, const MincostOptima *optima,
                                 double unit, int algorithm, double phi) {
    Solved solved = solve_mincost(instance, NAMES[algorithm], "phi", phi);
    const SbResult *result = solved.result;
    double complete = unit * cheapest_covering(optima, 1);
    double covering = unit * cheapest_covering(optima, phi);
    if (isinf(covering)) {
        assert_int_equal(result->status, SB_INFEASIBLE);
    } else {
        require(result->status == SB_FEASIBLE || result->status == SB_OPTIMAL, "%s",
                result->message);
        assert_at_most(phi, result->covered);
        assert_at_most(result->lower_bound, covering);
        assert_at_most(covering, result->objective);
    }
    if (isnan(result->guarantee)) {
        assert_true(isinf(complete));
        assert_contains(result->message, "no complete schedule exists");
    } else {
        assert_at_most(result->relaxation, complete);
        assert_at_most(result->objective, result->guarantee * result->relaxation);
        double printed = 1.01 * printed_guarantee(algorithm, phi, heaviest_share(instance));
        assert_at_most(printed, result->guarantee);
        assert_at_most(result->guarantee, unit == 0x1p-20 ? 1.01 * printed : printed);
    }
    sb_solver_free(solved.solver);
}

static void coverage_guarantees_and_bounds_hold_against_brute_force(void **state) {
    (void)state;
    static MincostOptima optima;
    static const double UNITS[] = {1, 0.01, 1e8, 0x1p-20};
    static const double PHIS[] = {0.1, 0.25, 1.0 / 3, 0.4, 0.49};
    for (uint64_t seed = 0; seed < 600; seed++) {
        int jobs = 1 + (int)(seed % 9);
        SbInstance *whole = random_mincost(seed, jobs, 1);
        find_mincost_optima(whole, &optima);
        double unit = UNITS[seed % 4];
        SbInstance *instance = random_mincost(seed, jobs, unit);
        for (int algorithm = 0; algorithm < 3; algorithm++) {
            check_against_optima(instance, &optima, unit, algorithm, PHIS[seed % 5]);
        }
        sb_instance_free(instance);
        sb_instance_free(whole);
    }
}

static void a_budget_is_kept_and_a_generous_one_nears_half(void **state) {
    (void)state;
    static MincostOptima optima;
    for (uint64_t seed = 0; seed < 120; seed++) {
        SbInstance *instance = random_mincost(seed, 8, 1);
        find_mincost_optima(instance, &optima);
        double complete = cheapest_covering(&optima, 1);
        double budget = seed % 2 == 0 && isfinite(complete) ? 200 * complete : (double)(seed % 7);
        Solved solved = solve_mincost(instance, NAMES[seed % 3], "budget", budget);
        assert_at_most(solved.result->objective, budget);
        assert_at_most(solved.result->covered, most_covered_within(&optima, budget));
        assert_at_most(solved.result->lower_bound,
                       cheapest_covering(&optima, solved.result->covered));
        if (budget >= 200 * complete) {
            assert_at_most(0.49, solved.result->covered);
        }
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void a_team_gives_the_answer_of_one_process(void **state) {
    (void)state;
    static const char *const SHAPES[] = {"n=20 tardiness=0.9 p_max=20", "n=12 entries=50 m=2",
                                         "n=12 earliness=1 p_max=1e7"};
    static const char *const SETTINGS[] = {"phi=0.35", "budget=900 epsilon=0.1"};
    for (int k = 0; k < 18; k++) {
        SbInstance *instance = generated("mincost", SHAPES[k % 3], (uint64_t)k);
        SbRequest request = request_for(SB_MINCOST, NAMES[k / 3 % 3], SETTINGS[k / 9]);
        request.wants_trace = k % 2 == 0;
        Solved alone = solve_request(instance, &request);
        static const int SIZES[] = {2, 3, 7};
        for (int size = 0; size < 3; size++) {
            Solved team = solve_in_team(instance, &request, SIZES[size]);
            assert_same_result(alone.result, team.result);
            sb_solver_free(team.solver);
        }
        sb_solver_free(alone.solver);
        sb_instance_free(instance);
    }
}

static void the_trace_shows_the_bisection_and_changes_nothing(void **state) {
    (void)state;
    SbInstance *instance = generated("mincost", "n=30 tardiness=0.9", 0);
    SbRequest request = request_for(SB_MINCOST, "bisect", "phi=0.3 epsilon=0.001");
    Solved plain = solve_request(instance, &request);
    request.wants_trace = true;
    Solved traced = solve_request(instance, &request);
    assert_int_equal(plain.result->trace_count, 0);
    assert_near(traced.result->objective, plain.result->objective, 0);
    double low = 0;
    double high = INFINITY;
    for (size_t k = 0; k < traced.result->trace_count; k++) {
        SbTracePoint step = traced.result->trace[k];
        assert_true(step.at >= low && step.at < high);
        *(step.value < 0.3 ? &low : &high) = step.at;
    }
    assert_near(plain.result->relaxation, low, 0);
    assert_at_most(high, 1.001 * low);
    sb_solver_free(plain.solver);
    sb_solver_free(traced.solver);
    sb_instance_free(instance);
}

static void half_is_refused_with_a_pointer_to_best(void **state) {
    (void)state;
    for (int k = 0; k < 3; k++) {
        SbRequest request = request_for(SB_MINCOST, NAMES[k], "");
        SbError error;
        assert_int_equal(sb_request_set(&request, "phi", 0.5, &error), SB_BAD_PARAMETER);
        assert_contains(error.message, "only half the weight");
        assert_contains(error.message, "best");
    }
}

/* Each job has one entry of its own, `step` after the one before. */
static SbInstance *one_entry_each(const double *weights, int jobs, double step, double cost) {
    SbBuilder *builder = sb_builder_new();
    for (int job = 0; job < jobs; job++) {
        sb_builder_add_job(builder, NULL, fabs(weights[job]));
        if (weights[job] >= 0) { /* a negative weight stands for a job without an entry */
            sb_builder_add_entry(builder, job, 0, job * step, job * step + 1, cost);
        }
    }
    return finished(builder);
}

static void corner_cases_get_the_right_answer(void **state) {
    (void)state;
    static const struct {
        double weights[6];
        double step;
        double cost;
        double phi;
        SbStatus status;
        double objective; /* of trim and enumerate */
        const char *message;
    } CASES[] = {
        {{1, 1, 1, 1, 1, 1}, 1, 0, 0.4, SB_OPTIMAL, 0, ""},
        {{0, 0, 0, 0, 0, 0}, 1, 3, 0.4, SB_OPTIMAL, 0, ""},
        {{1, 1, 1, 1, 1, 1}, 1, 3, 0, SB_OPTIMAL, 0, ""},
        {{1, 1, 95, 1, 1, 1}, 1, 3, 0.4, SB_FEASIBLE, 285, ""},
        {{1, -1, 1, 1, 1, 1}, 1, 3, 0.3, SB_OPTIMAL, 6, "job '2' has no entry"},
        {{1, -3, 1, 1, 1, 1}, 1, 3, 0.25, SB_OPTIMAL, 6, "job '2' has no entry"},
        {{1, -95, 1, 1, 1, 1}, 1, 3, 0.4, SB_INFEASIBLE, NAN, "none covers"},
        {{1, 1, 1, 1, 1, 1}, 0, 3, 0.4, SB_INFEASIBLE, NAN, "none covers"},
        {{1, 1, 1, 1, 1, 1}, 0.2, 3, 0.333, SB_OPTIMAL, 6, "no complete schedule"},
    };
    for (size_t k = 0; k < sizeof CASES / sizeof CASES[0]; k++) {
        SbInstance *instance = one_entry_each(CASES[k].weights, 6, CASES[k].step, CASES[k].cost);
        for (int algorithm = 1; algorithm < 3; algorithm++) {
            Solved solved = solve_mincost(instance, NAMES[algorithm], "phi", CASES[k].phi);
            const SbResult *result = solved.result;
            require(result->status == CASES[k].status, "case %zu is %s: %s", k,
                    sb_status_name(result->status), result->message);
            if (result->status != SB_INFEASIBLE) {
                assert_near(result->objective, CASES[k].objective, 0);
            }
            assert_contains(result->message, CASES[k].message);
            assert_int_equal(isnan(result->guarantee) != 0, CASES[k].message[0] != '\0');
            sb_solver_free(solved.solver);
        }
        sb_instance_free(instance);
    }
}

static void a_long_horizon_needs_little_memory_and_reports_its_loss(void **state) {
    (void)state;
    static const char *const SHAPES[] = {"n=60 p_max=3e7 tardiness=0.9",
                                         "n=20 p_max=1e8 earliness=1 m=2 spread=1"};
    for (int k = 0; k < 6; k++) {
        SbInstance *instance = generated("mincost", SHAPES[k % 2], 0);
        SbRequest request = request_for(SB_MINCOST, NAMES[k / 2], "phi=0.4 epsilon=0.05");
        request.memory_limit = 4 << 20;
        Solved solved = solve_request(instance, &request);
        double printed = printed_guarantee(k / 2, 0.4, heaviest_share(instance));
        assert_near(solved.result->guarantee, printed * 1.05 * 1.05, 1e-9);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void limits_end_a_run(void **state) {
    (void)state;
    SbInstance *instance = generated("mincost", "n=20000 tardiness=1", 0);
    for (int k = 0; k < 6; k++) {
        SbRequest request = request_for(SB_MINCOST, NAMES[k / 2], "");
        request.time_limit = k % 2 == 0 ? 0.01 : 0;
        request.memory_limit = k % 2 == 0 ? 0 : 2 << 20;
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status, k % 2 == 0 ? SB_TIMEOUT : SB_ERROR);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(coverage_guarantees_and_bounds_hold_against_brute_force),
        cmocka_unit_test(a_budget_is_kept_and_a_generous_one_nears_half),
        cmocka_unit_test(a_team_gives_the_answer_of_one_process),
        cmocka_unit_test(the_trace_shows_the_bisection_and_changes_nothing),
        cmocka_unit_test(half_is_refused_with_a_pointer_to_best),
        cmocka_unit_test(corner_cases_get_the_right_answer),
        cmocka_unit_test(a_long_horizon_needs_little_memory_and_reports_its_loss),
        cmocka_unit_test(limits_end_a_run)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
