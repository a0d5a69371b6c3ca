/* What results claim where numbers are decimal, huge or edited, and what they tell the user. */
#include "run/work.h"
#include "support/mincost_reference.h"
#include "support/testing.h"

static const char *const NAMES[] = {"bisect", "trim", "enumerate", "best"};

static void a_decimal_budget_may_be_spent_exactly(void **state) {
    (void)state;
    WindowJob jobs[5];
    for (int k = 0; k < 5; k++) {
        jobs[k] = (WindowJob){1, 0.1, 0, 0, NAN};
    }
    /* Two jobs cost 0.1 + 0.2. The named algorithms stop below half the weight. */
    static const struct {
        const char *name;
        int jobs;
        double covered;
    } CASES[] = {{"best", 2, 1},
                 {"best", 5, 0.4},
                 {"trim", 5, 0.4},
                 {"enumerate", 5, 0.4},
                 {"bisect", 2, 1}};
    for (size_t k = 0; k < sizeof CASES / sizeof CASES[0]; k++) {
        SbInstance *instance = window_instance(jobs, CASES[k].jobs, SB_TARDINESS);
        Solved solved = solve_mincost(instance, CASES[k].name, "budget", 0.3);
        assert_near(solved.result->covered, CASES[k].covered, 0);
        assert_near(solved.result->objective, 0.3, 0);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

/* The job at time 0 keeps presolve from making the times small. */
static void windows_too_short_by_a_tick_are_infeasible_far_from_zero(void **state) {
    (void)state;
    static const WindowJob CASES[][3] = {
        {{1, 2, 0x1p52, NAN, 0x1p52 + 1}, {1, 1, 0, NAN, NAN}},
        {{1, 2, 17e14, NAN, 17e14 + 3}, {1, 2, 17e14, NAN, 17e14 + 3}, {1, 1, 0, NAN, NAN}}};
    for (int k = 0; k < 4; k++) {
        SbInstance *instance = window_instance(CASES[k / 2], 1 + k / 2 + k % 2, SB_FLOW);
        Solved solved = solve_mincost(instance, "best", "phi", 1);
        require(solved.result->status == SB_INFEASIBLE, "case %d: %s", k, solved.result->message);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void an_offset_in_the_cost_changes_neither_schedule_nor_status(void **state) {
    (void)state;
    for (int count = 6; count <= 12; count += 6) {
        double flow[2];
        for (int far = 0; far < 2; far++) {
            WindowJob jobs[12] = {{1, 1, 0, NAN, NAN}};
            double offset = 0;
            for (int k = 1; k < count; k++) {
                jobs[k] = (WindowJob){1 + k * 7 % 5, 1 + k * 11 % 17,
                                      (far ? 17e13 : 10) + k * 5 % 23, NAN, NAN};
                offset += jobs[k].weight * jobs[k].release;
            }
            SbInstance *instance = window_instance(jobs, count, SB_COMPLETION);
            Solved solved = solve_mincost(instance, "best", "phi", 1);
            assert_int_equal(solved.result->status, SB_OPTIMAL);
            flow[far] = solved.result->objective - offset;
            sb_solver_free(solved.solver);
            sb_instance_free(instance);
        }
        assert_near(flow[1], flow[0], 0);
    }
}

static void a_job_that_cannot_meet_its_deadline_is_named_with_its_times(void **state) {
    (void)state;
    static const WindowJob JOBS[] = {{1, 0.5, 100, NAN, 102}, {9, 0.9, 100.4, NAN, 101}};
    SbInstance *instance = window_instance(JOBS, 2, SB_FLOW);
    for (int k = 0; k < 4; k++) {
        SbRequest request = request_for(SB_MINCOST, NAMES[k], "");
        Solved solved = solve_request(instance, &request);
        const char *message = solved.result->message;
        assert_int_equal(solved.result->status, SB_INFEASIBLE);
        assert_contains(message, "job '2' cannot end before 101.3, but its deadline is 101");
        assert_true(strstr(message, "phi") == NULL && strstr(message, "entr") == NULL);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

static void a_job_of_weight_zero_may_not_be_dropped(void **state) {
    (void)state;
    static const WindowJob JOBS[] = {{0, 5, 0, 5, 5}, {1, 1, 0, 1, NAN}};
    SbInstance *instance = window_instance(JOBS, 2, SB_TARDINESS);
    SbRequest request = request_for(SB_MINCOST, "best", "");
    Solved solved = solve_request(instance, &request);
    assert_near(solved.result->lower_bound, 5, 0);
    SbResult edited = *solved.result;
    edited.pieces = &(SbPiece){1, 0, 0, 1};
    edited.piece_count = 1;
    edited.objective = edited.lower_bound = 0;
    edited.certificate = (SbCertificate){0};
    SbVerdict verdict;
    assert_int_equal(sb_verify(instance, &request, &edited, &verdict, NULL), SB_FAULT);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

static void an_edited_figure_is_refused_or_named_as_unchecked(void **state) {
    (void)state;
    SbInstance *instance = generated("mincost", "n=20 tardiness=1", 0);
    for (int k = 0; k < 8; k++) {
        bool is_alone = k >= 5; /* the heaviest job covers phi */
        SbRequest request = request_for(SB_MINCOST, NAMES[k % 4], k < 4 ? "phi=0.3" : "phi=0.01");
        Solved solved = solve_request(instance, &request);
        SbVerdict verdict;
        assert_int_equal(sb_verify(instance, &request, solved.result, &verdict, NULL), SB_OK);
        assert_int_equal(verdict.unchecked, is_alone ? 0 : SB_UNCHECKED_RELAXATION);
        SbResult edited[3] = {*solved.result, *solved.result, *solved.result};
        edited[0].guarantee *= 1.001;
        edited[1].relaxation = is_alone ? edited[1].relaxation + 1 : 1e9;
        edited[2].expected_objective = edited[2].objective;
        for (int edit = 0; edit < 3; edit++) {
            assert_int_equal(sb_verify(instance, &request, &edited[edit], &verdict, NULL),
                             SB_FAULT);
        }
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

static void traces_are_in_the_users_units(void **state) {
    (void)state;
    WindowJob jobs[8];
    for (int k = 0; k < 8; k++) {
        jobs[k] = (WindowJob){3, 50 + 50 * k, 1e6, NAN, NAN};
    }
    SbInstance *instance = window_instance(jobs, 8, SB_FLOW);
    for (int k = 0; k < 3; k += 2) {
        SbRequest request = request_for(SB_MINCOST, NAMES[k], "");
        request.wants_trace = true;
        Solved solved = solve_request(instance, &request);
        const SbResult *result = solved.result;
        bool is_there = false;
        for (size_t step = 0; step < result->trace_count; step++) {
            SbTracePoint point = result->trace[step];
            is_there = is_there || (k == 0 ? point.at == result->relaxation
                                           : point.at > 1e6 && point.value == result->objective);
        }
        assert_true(is_there);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_decimal_budget_may_be_spent_exactly),
        cmocka_unit_test(windows_too_short_by_a_tick_are_infeasible_far_from_zero),
        cmocka_unit_test(an_offset_in_the_cost_changes_neither_schedule_nor_status),
        cmocka_unit_test(a_job_that_cannot_meet_its_deadline_is_named_with_its_times),
        cmocka_unit_test(a_job_of_weight_zero_may_not_be_dropped),
        cmocka_unit_test(an_edited_figure_is_refused_or_named_as_unchecked),
        cmocka_unit_test(traces_are_in_the_users_units)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
