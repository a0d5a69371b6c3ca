/* A team only shortens a run of `best`. */
#include "support/solving.h"
#include "support/testing.h"

static const char *const SETTINGS[] = {
    "n=7 m=3",                                       /* the start ends the run */
    "n=40 m=4 p_max=100000",                         /* Ross and Soland's search does */
    "n=45 m=12 p_max=1000 job_spread=100000",        /* the tree branches */
    "n=130 m=50 p_min=10 p_max=10 job_spread=90000", /* an LP outlasts the rounds */
    "n=400 m=20 p_max=100000"};

static void any_team_gives_the_same_result(void **state) {
    (void)state;
    for (size_t k = 0; k < sizeof SETTINGS / sizeof SETTINGS[0]; k++) {
        SbInstance *instance = generated("unrelated", SETTINGS[k], 0);
        SbRequest request = request_for(SB_MAKESPAN, "best",
                                        k < 2   ? "effort=1000"
                                        : k < 3 ? "effort=0.2"
                                                : "effort=0.04");
        Solved alone = solve_request(instance, &request);
        Solved ranks = solve_in_team(instance, &request, 3);
        request.threads = 2;
        Solved threads = solve_request(instance, &request);
        assert_same_result(ranks.result, alone.result);
        assert_same_result(threads.result, alone.result);
        sb_solver_free(alone.solver);
        sb_solver_free(ranks.solver);
        sb_solver_free(threads.solver);
        sb_instance_free(instance);
    }
}

static void threads_stay_in_step_under_any_time_limit(void **state) {
    (void)state;
    for (int run = 0; run < 15; run++) {
        SbInstance *instance = generated("unrelated", SETTINGS[run % 5], 1);
        SbRequest request = request_for(SB_MAKESPAN, "best", "");
        request.threads = 4;
        request.time_limit = run < 5 ? 1e-9 : run < 10 ? 0.003 : 0.05;
        Solved solved = solve_request(instance, &request);
        assert_true(solved.result->status == SB_FEASIBLE || solved.result->status == SB_OPTIMAL);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_team_gives_the_same_result),
        cmocka_unit_test(threads_stay_in_step_under_any_time_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
