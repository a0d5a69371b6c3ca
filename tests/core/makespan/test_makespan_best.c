#include "model/instance.h"
#include "presolve/units.h"
#include "support/makespan_reference.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

/* The result's numbers, without its pieces and certificate. */
static SbResult numbers_of(const SbInstance *instance, const char *algorithm,
                           const char *settings) {
    Solved solved = solve_feasibly(instance, SB_MAKESPAN, algorithm, settings);
    SbResult result = *solved.result;
    sb_solver_free(solved.solver);
    return result;
}

static void eight_jobs_are_solved_to_proved_optimality(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 1200; seed++) {
        SbInstance *instance = random_makespan_instance(seed, 1, 8, seed % 25 == 0 ? 90 : 5);
        SbResult best = numbers_of(instance, "best", "effort=1e-9");
        assert_int_equal(best.status, SB_OPTIMAL);
        if (instance->machine_count <= 5) {
            assert_near(best.objective, brute_force_makespan(instance), 1e-9 * best.objective);
        }
        sb_instance_free(instance);
    }
}

/* Too large for the subsets at this effort, so the searches and their bounds do the work. */
static void bounds_and_schedules_enclose_the_optimum(void **state) {
    (void)state;
    int proved = 0;
    int count = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        SbInstance *instance = random_makespan_instance(seed, 12, 13, 4);
        double optimum = brute_force_makespan(instance);
        SbResult best = numbers_of(instance, "best", "effort=0.02");
        assert_true(best.lower_bound <= optimum * (1 + 1e-14));
        assert_at_most(best.objective, 1.03 * optimum);
        proved += best.status == SB_OPTIMAL;
        count++;
        sb_instance_free(instance);
    }
    assert_true(proved > 0.7 * count);
}

static void best_is_no_worse_than_the_papers(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 120; seed++) {
        SbInstance *instance = random_makespan_instance(seed, 9, 120, 20);
        /* In other units than those that `best` sees, the LP may end at another vertex. */
        SbUnits units = sb_units(instance, SB_MAKESPAN, true);
        for (int64_t pair = 0; pair < sb_pair_count(instance); pair++) {
            instance->pair_time[pair] =
                (double)sb_presolved(&units.time, 0, instance->pair_time[pair]);
        }
        SbResult round = numbers_of(instance, "round", "");
        SbResult lst = numbers_of(instance, "lst", "");
        SbResult idle = numbers_of(instance, "best", "effort=0");
        assert_near(idle.objective, fmin(round.objective, lst.objective), 0);
        assert_near(idle.lower_bound, lst.lower_bound, 1e-9 * lst.lower_bound);
        SbResult best = numbers_of(instance, "best", "effort=0.01");
        assert_at_most(best.objective, idle.objective);
        assert_at_most(idle.lower_bound, best.lower_bound);
        assert_near(best.guarantee, 2, 0);
        assert_near(best.relaxation, lst.relaxation, 1e-9 * lst.relaxation);
        sb_instance_free(instance);
    }
}

static void usual_instances_are_proved_optimal(void **state) {
    (void)state;
    static const char *const SETTINGS[] = {"n=100 m=10",
                                           "n=100 m=50",
                                           "n=60 m=4 p_max=1000000",
                                           "n=300 m=5",
                                           "n=72 m=32 p_min=20 p_max=20 job_spread=80",
                                           "n=20000 m=8 p_min=1 p_max=1 job_spread=999"};
    for (size_t k = 0; k < sizeof SETTINGS / sizeof SETTINGS[0]; k++) {
        SbInstance *instance = generated("unrelated", SETTINGS[k], 0);
        SbRequest request = request_for(SB_MAKESPAN, "best", "");
        request.time_limit = k % 2 == 0 ? 0 : 1e6; /* a proof ends the run */
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status, SB_OPTIMAL);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void the_unit_of_time_does_not_hinder_a_proof(void **state) {
    (void)state;
    enum { JOBS = 2000, MACHINES = 6 };
    static const double UNITS[][2] = {{60, 1}, {1, 10}, {25, 1000}, {7, 1e6}}; /* as fractions */
    static double times[JOBS * MACHINES];
    SbInstance *plain = generated("unrelated", "n=2000 m=6", 0);
    SbResult expected = numbers_of(plain, "best", "");
    assert_int_equal(expected.status, SB_OPTIMAL);
    for (size_t k = 0; k < sizeof UNITS / sizeof UNITS[0]; k++) {
        for (int pair = 0; pair < JOBS * MACHINES; pair++) {
            times[pair] = plain->pair_time[pair] * UNITS[k][0] / UNITS[k][1];
        }
        SbInstance *instance = makespan_instance(JOBS, MACHINES, times);
        SbResult best = numbers_of(instance, "best", "");
        assert_int_equal(best.status, SB_OPTIMAL);
        assert_near(best.objective / UNITS[k][0] * UNITS[k][1], expected.objective, 1e-8);
        sb_instance_free(instance);
    }
    sb_instance_free(plain);
}

static SbInstance *identical_instance(int32_t jobs, int32_t machines, int64_t least, int64_t most) {
    SbRandom random = sb_random(1, 0);
    SbBuilder *builder = sb_builder_new();
    for (int32_t machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int32_t job = 0; job < jobs; job++) {
        sb_builder_allow_everywhere(builder, sb_builder_add_job(builder, NULL, 1),
                                    (double)sb_random_between(&random, least, most), 0);
    }
    return finished(builder);
}

static void identical_machines_take_linear_memory(void **state) {
    (void)state;
    SbInstance *instance = identical_instance(100000, 1000, 10000, 1000000);
    for (int problem = SB_MAKESPAN; problem <= SB_MAKESPAN_PMTN; problem++) {
        SbRequest request = request_for((SbProblem)problem, "best", "effort=0.2");
        request.memory_limit = 64 << 20;
        Solved solved = solve_request(instance, &request);
        assert_string_equal(solved.result->message, "");
        assert_at_most(solved.result->objective, 1.001 * solved.result->lower_bound);
        assert_true(solved.result->certificate.count < 1010);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

/* Any schedule with four jobs on each machine is within one part in 10^12 of the optimum. */
static void a_gap_of_one_tick_is_searched(void **state) {
    (void)state;
    SbInstance *small = identical_instance(20, 5, 1000, 1100);
    SbResult expected = numbers_of(small, "best", "");
    assert_int_equal(expected.status, SB_OPTIMAL);
    int64_t offset = 100000000000000;
    SbInstance *large = identical_instance(20, 5, offset + 1000, offset + 1100);
    assert_near(numbers_of(large, "best", "").objective, expected.objective + 4 * (double)offset,
                0);
    sb_instance_free(small);
    sb_instance_free(large);
}

/* Every machine holds three jobs that fill it exactly, and each is a little slower elsewhere. */
static void a_planted_optimum_is_found(void **state) {
    (void)state;
    enum { MACHINES = 20, JOBS = 3 * MACHINES };
    SbRandom random = sb_random(1, 0);
    double times[JOBS][MACHINES];
    for (int job = 0; job < JOBS; job++) {
        int home = job / 3;
        double size = job % 3 == 2 ? 100 - times[job - 1][home] - times[job - 2][home]
                                   : (double)sb_random_between(&random, 20, 45);
        for (int machine = 0; machine < MACHINES; machine++) {
            times[job][machine] =
                size + (machine == home ? 0 : (double)sb_random_below(&random, 10));
        }
    }
    SbInstance *instance = makespan_instance(JOBS, MACHINES, times[0]);
    assert_true(numbers_of(instance, "best", "effort=0").objective > 100);
    assert_near(numbers_of(instance, "best", "").objective, 100, 0);
    sb_instance_free(instance);
}

static void results_repeat_and_follow_the_seed(void **state) {
    (void)state;
    SbInstance *instance = generated("unrelated", "n=150 m=15 p_max=1000 job_spread=100000", 0);
    Solved first = solve_feasibly(instance, SB_MAKESPAN, "best", "effort=0.02 seed=5");
    Solved other = solve_feasibly(instance, SB_MAKESPAN, "best", "effort=0.02 seed=6");
    assert_memory_not_equal(first.result->pieces, other.result->pieces, 150 * sizeof(SbPiece));
    SbRequest again = request_for(SB_MAKESPAN, "best", "effort=0.02 seed=5");
    assert_same_result(sb_solve(other.solver, &again), first.result);
    sb_solver_free(first.solver);
    sb_solver_free(other.solver);
    sb_instance_free(instance);
}

static void an_unfinished_lp_still_gives_a_schedule_and_a_bound(void **state) {
    (void)state;
    SbInstance *instance = generated("unrelated", "n=1500 m=150", 0);
    for (int run = 0; run < 4; run++) {
        SbRequest request =
            request_for(run % 2 == 0 ? SB_MAKESPAN : SB_MAKESPAN_PMTN, "best", "effort=0.01");
        request.time_limit = run < 2 ? 1e-9 : 0;
        request.memory_limit = run < 2 ? 0 : sb_instance_bytes(instance) + 290000;
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status, SB_FEASIBLE);
        assert_true(isnan(solved.result->guarantee));
        assert_true(solved.result->lower_bound > solved.result->objective / 2);
        assert_contains(solved.result->message,
                        run < 2 ? "did not finish in time" : "memory limit");
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

static bool stops_after_looks(void *looks_left) {
    return --*(int *)looks_left < 0;
}

static void stops_and_memory_limits_hold_in_every_phase(void **state) {
    (void)state;
    static const char *const SETTINGS[] = {"n=60 m=10 p_max=1000 job_spread=100000",
                                           "n=50 m=22 p_min=0 p_max=0 job_spread=100000"};
    for (int run = 0; run < 120; run++) {
        SbInstance *instance = generated("unrelated", SETTINGS[run % 2], 3);
        SbRequest request = request_for(SB_MAKESPAN, "best", "effort=0.02");
        int looks_left = run / 2;
        if (run < 60) {
            request.should_stop = stops_after_looks;
            request.stop_context = &looks_left;
        } else {
            request.memory_limit =
                sb_instance_bytes(instance) + (size_t)(1000 * pow(1.14, run - 60));
        }
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status == SB_PENDING, looks_left < 0);
        if (solved.result->status == SB_ERROR) {
            assert_contains(solved.result->message, "memory limit");
        }
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eight_jobs_are_solved_to_proved_optimality),
        cmocka_unit_test(bounds_and_schedules_enclose_the_optimum),
        cmocka_unit_test(best_is_no_worse_than_the_papers),
        cmocka_unit_test(usual_instances_are_proved_optimal),
        cmocka_unit_test(the_unit_of_time_does_not_hinder_a_proof),
        cmocka_unit_test(identical_machines_take_linear_memory),
        cmocka_unit_test(a_gap_of_one_tick_is_searched),
        cmocka_unit_test(a_planted_optimum_is_found),
        cmocka_unit_test(results_repeat_and_follow_the_seed),
        cmocka_unit_test(an_unfinished_lp_still_gives_a_schedule_and_a_bound),
        cmocka_unit_test(stops_and_memory_limits_hold_in_every_phase),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
