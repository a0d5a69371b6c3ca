/* A team only shortens a run of `best`. */
#include "support/solving.h"
#include "support/testing.h"

static const char *const SETTINGS[] = {
    "n=12",               /* the search without prices ends the run */
    "n=70 spread=0.6",    /* one group, with prices and searches */
    "n=1500 spread=1.15", /* many groups, some of which absorb others */
    "n=6000 spread=0.7"}; /* too large for prices at this effort */

static void any_team_gives_the_same_result(void **state) {
    (void)state;
    for (int run = 0; run < 8; run++) {
        SbInstance *instance = generated("single", SETTINGS[run / 2], 0);
        SbRequest request =
            request_for(run % 2 == 0 ? SB_SINGLE : SB_SINGLE_PMTN, "best", "effort=0.06");
        Solved alone = solve_request(instance, &request);
        for (int size = 2; size <= 3; size++) {
            request.threads = size == 2 ? 2 : 0;
            Solved team = size == 2 ? solve_request(instance, &request)
                                    : solve_in_team(instance, &request, size);
            assert_same_result(team.result, alone.result);
            sb_solver_free(team.solver);
        }
        sb_solver_free(alone.solver);
        sb_instance_free(instance);
    }
}

static void threads_stay_in_step_under_any_time_limit(void **state) {
    (void)state;
    for (int run = 0; run < 24; run++) {
        SbInstance *instance = generated("single", SETTINGS[run / 2 % 4], 1);
        SbRequest request = request_for(run % 2 == 0 ? SB_SINGLE : SB_SINGLE_PMTN, "best", "");
        request.threads = 4;
        request.time_limit = run < 8 ? 1e-9 : run < 16 ? 0.004 : 0.04;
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
