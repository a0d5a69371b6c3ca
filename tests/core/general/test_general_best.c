/* `best` on shops that mix all the features: tiny ones against brute force, and long lists. */
#include "support/general_reference.h"
#include "support/testing.h"
#include "toolkit/random.h"

static uint64_t first_seed = 0;
static uint64_t seed_count = 420;

/* In units of pi, rounding decides whether a job just fits, so the optimum may be out of reach. */
static void compare_with_brute_force(uint64_t seed, double unit, double origin) {
    SbObjective objective = SHOP_OBJECTIVE[seed % SHOP_OBJECTIVES];
    int jobs = 1 + (int)(seed / SHOP_OBJECTIVES % 6);
    SbInstance *whole = random_shop(seed, jobs, objective, 1, origin);
    SbInstance *instance = random_shop(seed, jobs, objective, unit, origin);
    double optimum = shop_optimum(whole) * (objective == SB_MIN_LATE_JOBS ? 1 : unit);
    SbRequest request =
        request_for(SB_GENERAL, "best", unit == M_PI ? "effort=0.001" : "effort=0.05");
    Solved solved = solve_request(instance, &request);
    const SbResult *result = solved.result;
    bool is_right = unit == M_PI ? result->status != SB_ERROR &&
                                       (result->status != SB_INFEASIBLE || isinf(optimum)) &&
                                       !(result->lower_bound > optimum * (1 + 1e-12)) &&
                                       !(result->objective < optimum * (1 - 1e-9))
                    : isinf(optimum) ? result->status == SB_INFEASIBLE
                                     : result->status == SB_OPTIMAL &&
                                           fabs(result->objective - optimum) <= 1e-12 * optimum;
    require(is_right, "seed %d: %s, %.17g >= %.17g, but the optimum is %.17g. %s", (int)seed,
            sb_status_name(result->status), result->objective, result->lower_bound, optimum,
            result->message);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
    sb_instance_free(whole);
}

static void tiny_shops_equal_brute_force(void **state) {
    (void)state;
    for (uint64_t seed = first_seed; seed < first_seed + seed_count; seed++) {
        uint64_t form = seed % 7;
        compare_with_brute_force(seed,
                                 form == 0   ? 0.1
                                 : form == 1 ? M_PI
                                             : 1,
                                 form == 2   ? 3
                                 : form == 3 ? 1e9
                                             : 0);
    }
}

/* Such lists are annealed in windows, and a team shares each among its tasks. */
static void annealing_improves_long_lists_alike_on_any_threads(void **state) {
    (void)state;
    const char *shapes[] = {"n=700 m=2 after=0 closed=0", "n=1300 m=40 after=0 objective=3",
                            "n=600 m=4 objective=0"};
    for (size_t k = 0; k < sizeof shapes / sizeof shapes[0]; k++) {
        SbInstance *instance = generated("general", shapes[k], 0);
        Solved first = solve_feasibly(instance, SB_GENERAL, "best", "effort=0");
        SbRequest request = request_for(SB_GENERAL, "best", "effort=0.06");
        Solved alone = solve_request(instance, &request);
        Solved team = solve_in_team(instance, &request, 2);
        assert_true(alone.result->objective < first.result->objective);
        assert_same_result(alone.result, team.result);
        sb_solver_free(first.solver);
        sb_solver_free(alone.solver);
        sb_solver_free(team.solver);
        sb_instance_free(instance);
    }
}

/* Windows around a schedule in which two machines change between three families without idling. */
static void a_planted_schedule_is_found(void **state) {
    (void)state;
    SbBuilder *builder = sb_builder_new();
    SbRandom random = sb_random(1, 0);
    double free[2] = {0, 0};
    int32_t family[2] = {-1, -1};
    for (int k = 0; k < 3; k++) {
        sb_builder_add_family(builder, NULL);
    }
    sb_builder_add_machine(builder, NULL);
    sb_builder_add_machine(builder, NULL);
    for (int32_t job = 0; job < 60; job++) {
        int machine = free[1] < free[0];
        int32_t own = (int32_t)sb_random_below(&random, 3);
        double start = free[machine] + (own == family[machine] ? 0 : 10);
        double time = (double)sb_random_between(&random, 1, 100);
        free[machine] = start + time;
        family[machine] = own;
        sb_builder_add_job(builder, NULL, 1);
        sb_builder_allow_everywhere(builder, job, time,
                                    fmax(start - (double)sb_random_below(&random, 100), 0));
        sb_builder_set_deadline(builder, job,
                                free[machine] + (double)sb_random_below(&random, 100));
        sb_builder_set_family(builder, job, own);
        sb_builder_set_setup(builder, job, 10);
    }
    SbInstance *instance = finished(builder);
    sb_solver_free(solve_feasibly(instance, SB_GENERAL, "best", "effort=0.1").solver);
    sb_instance_free(instance);
}

static void a_job_that_fits_no_open_period_in_time_is_named(void **state) {
    (void)state;
    SbBuilder *builder = sb_builder_new();
    sb_builder_allow(builder, sb_builder_add_job(builder, "long", 1), 0, 6, 0);
    sb_builder_set_deadline(builder, 0, 12);
    sb_builder_add_closed(builder, 0, 5, 7);
    SbInstance *instance = finished(builder);
    SbRequest request = request_for(SB_GENERAL, "best", "");
    Solved solved = solve_request(instance, &request);
    assert_int_equal(solved.result->status, SB_INFEASIBLE);
    assert_contains(solved.result->message,
                    "job 'long' fits no open period that lets it end before 13");
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

/* A longer search: test_general_best FIRST_SEED COUNT */
int main(int count, char **words) {
    if (count == 3) {
        first_seed = strtoull(words[1], NULL, 10);
        seed_count = strtoull(words[2], NULL, 10);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiny_shops_equal_brute_force),
        cmocka_unit_test(annealing_improves_long_lists_alike_on_any_threads),
        cmocka_unit_test(a_planted_schedule_is_found),
        cmocka_unit_test(a_job_that_fits_no_open_period_in_time_is_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
