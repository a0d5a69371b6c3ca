/* `best` on tiny shops that mix all the features, against brute force. */
#include "support/general_reference.h"
#include "support/testing.h"

static void assert_optimum(uint64_t seed, double unit, double origin) {
    SbObjective objective = SHOP_OBJECTIVE[seed % SHOP_OBJECTIVES];
    int jobs = 1 + (int)(seed / SHOP_OBJECTIVES % 5);
    SbInstance *whole = random_shop(seed, jobs, objective, 1, origin);
    SbInstance *instance = random_shop(seed, jobs, objective, unit, origin);
    double optimum = shop_optimum(whole) * (objective == SB_MIN_LATE_JOBS ? 1 : unit);
    SbRequest request = request_for(SB_GENERAL, "best", "effort=0.003");
    Solved solved = solve_request(instance, &request);
    const SbResult *result = solved.result;
    if (isinf(optimum)) {
        require(result->status == SB_INFEASIBLE || result->status == SB_TIMEOUT, "seed %d: %s",
                (int)seed, result->message);
    } else {
        require(fabs(result->objective - optimum) <= 1e-9 * optimum &&
                    result->lower_bound <= optimum * (1 + 1e-12),
                "seed %d: %g >= %g, but the optimum is %g. %s", (int)seed, result->objective,
                result->lower_bound, optimum, result->message);
    }
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
    sb_instance_free(whole);
}

static void tiny_shops_equal_brute_force(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 300; seed++) {
        assert_optimum(seed, seed % 7 == 0 ? 0.1 : 1, seed % 7 == 1 ? 3 : seed % 7 == 2 ? 1e9 : 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(tiny_shops_equal_brute_force)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
