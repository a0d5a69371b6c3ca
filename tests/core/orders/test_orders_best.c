#include "support/orders_cases.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

static const SbProblem PROBLEMS[] = {SB_ORDERS, SB_ORDERS_PMTN};

static double gap_of(const SbResult *result) {
    return 1 - result->lower_bound / result->objective;
}

static void finds_the_known_optimum(void **state) {
    (void)state;
    SbInstance *instance = shared_orders_instance();
    Solved solved = solve_feasibly(instance, SB_ORDERS, "best", "");
    assert_int_equal(solved.result->status, SB_OPTIMAL);
    assert_near(solved.result->objective, 72, 0);
    assert_near(solved.result->lower_bound, 72, 0);
    assert_near(solved.result->relaxation, 42.7374, 5e-5);
    assert_near(solved.result->guarantee, 13.5, 1e-12);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

static void matches_brute_force(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 360; seed++) {
        SbInstance *instance =
            random_orders_instance(seed, 1 + (int32_t)(seed % 6), 1 + (int32_t)(seed / 6 % 4),
                                   seed / 24 % ORDERS_TIMES_COUNT);
        double optimum = brute_force_orders(instance);
        Solved plain = solve_feasibly(instance, SB_ORDERS, "best", "");
        assert_int_equal(plain.result->status, SB_OPTIMAL);
        assert_near(plain.result->objective, optimum, 1e-9 * optimum);
        Solved preemptive = solve_feasibly(instance, SB_ORDERS_PMTN, "best", "");
        assert_at_most(preemptive.result->lower_bound, optimum);
        assert_at_most(preemptive.result->objective, optimum);
        sb_solver_free(plain.solver);
        sb_solver_free(preemptive.solver);
        sb_instance_free(instance);
    }
}

static void identical_machines_match_brute_force_however_they_are_given(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 120; seed++) {
        SbInstance *jobs = random_orders_instance(seed, 1 + (int32_t)(seed % 6), 1, seed / 6 % 3);
        SbInstance *merged = on_identical_machines(jobs, 2 + (int32_t)(seed / 18 % 3), false);
        SbInstance *listed = on_identical_machines(jobs, merged->machine_count, true);
        double optimum = brute_force_orders(listed);
        for (int k = 0; k < 2; k++) {
            Solved one = solve_feasibly(merged, PROBLEMS[k], "best", "effort=0.1");
            Solved other = solve_feasibly(listed, PROBLEMS[k], "best", "effort=0.1");
            Solved paper = solve_feasibly(merged, PROBLEMS[k], "greedy-lp", "");
            Solved quick = solve_feasibly(merged, PROBLEMS[k], "best", "effort=0");
            assert_same_result(one.result, other.result);
            assert_true(k == 1 || one.result->status == SB_OPTIMAL);
            assert_at_most(one.result->objective, optimum);
            assert_at_most(one.result->lower_bound, optimum);
            assert_at_most(quick.result->objective,
                           quick.result->guarantee * quick.result->relaxation);
            assert_at_most(paper.result->lower_bound, optimum);
            SbSolver *solvers[] = {one.solver, other.solver, paper.solver, quick.solver};
            for (int index = 0; index < 4; index++) {
                sb_solver_free(solvers[index]);
            }
        }
        sb_instance_free(jobs);
        sb_instance_free(merged);
        sb_instance_free(listed);
    }
}

/* The listed pairs alone would take 200 MB. */
static void many_identical_machines_take_little_memory_and_leave_a_small_gap(void **state) {
    (void)state;
    const char *shapes[] = {"n=20000 m=1 orders=0 spread=0", "n=20000 m=1 orders=0 spread=0.001",
                            "n=20000 m=1 orders=4000 spread=0.001 sharing=0"};
    for (int k = 0; k < 6; k++) {
        SbInstance *jobs = generated("orders", shapes[k / 2], 0);
        SbInstance *instance = on_identical_machines(jobs, 500, false);
        SbRequest request = request_for(PROBLEMS[k % 2], "best", "effort=0.2");
        request.memory_limit = 20000000;
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status, SB_FEASIBLE);
        assert_at_most(gap_of(solved.result), k < 2 ? 0.005 : 0.06);
        assert_in_range(solved.result->certificate.count, 0, 5000);
        sb_solver_free(solved.solver);
        sb_instance_free(jobs);
        sb_instance_free(instance);
    }
}

/* One job at time 0 keeps the offset from being shifted away. */
static void an_offset_in_the_cost_does_not_end_the_search(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 60; seed++) {
        SbInstance *instance =
            random_orders_instance(seed, 6, 1 + (int32_t)(seed % 3), ORDERS_WHOLE);
        for (int64_t pair = instance->first_pair[1]; pair < instance->first_pair[6]; pair++) {
            instance->pair_release[pair] += 1.7e12;
        }
        Solved solved = solve_feasibly(instance, SB_ORDERS, "best", "");
        assert_int_equal(solved.result->status, SB_OPTIMAL);
        assert_near(solved.result->objective, brute_force_orders(instance), 0);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void proves_eight_jobs_optimal(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 60; seed++) {
        SbInstance *instance =
            random_orders_instance(seed, 8, 1 + (int32_t)(seed % 10), seed % ORDERS_TIMES_COUNT);
        Solved solved = solve_feasibly(instance, SB_ORDERS, "best", "effort=0.001");
        assert_int_equal(solved.result->status, SB_OPTIMAL);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void proves_fifteen_jobs_on_one_machine_optimal(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 30; seed++) {
        SbInstance *instance = random_orders_instance(seed, 15, 1, seed % ORDERS_TIMES_COUNT);
        Solved solved = solve_feasibly(instance, SB_ORDERS, "best", "effort=0.001");
        assert_int_equal(solved.result->status, SB_OPTIMAL);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void proves_sixteen_jobs_in_orders_optimal(void **state) {
    (void)state;
    const char *shapes[] = {"n=16 m=3 orders=4", "n=16 m=3 orders=6 sharing=1 spread=0"};
    for (uint64_t seed = 0; seed < 4; seed++) {
        SbInstance *instance = generated("orders", shapes[seed % 2], seed);
        Solved solved = solve_feasibly(instance, SB_ORDERS, "best", "effort=100");
        assert_int_equal(solved.result->status, SB_OPTIMAL);
        assert_contains(solved.result->certificate.kind, "orders-prefixes");
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

/* Three equal jobs of one order share two machines evenly only if one of them moves. */
static void moves_a_job_between_machines(void **state) {
    (void)state;
    SbBuilder *builder = sb_builder_new();
    sb_builder_add_machine(builder, NULL);
    sb_builder_add_machine(builder, NULL);
    sb_builder_add_order(builder, NULL, 1);
    for (int32_t job = 0; job < 3; job++) {
        sb_builder_allow_everywhere(builder, sb_builder_add_job(builder, NULL, 1), 2, 0);
        sb_builder_add_member(builder, 0, job);
    }
    SbInstance *instance = finished(builder);
    Solved solved = solve_feasibly(instance, SB_ORDERS_PMTN, "best", "");
    assert_near(solved.result->objective, 3, 1e-9);
    assert_int_equal(solved.result->status, SB_OPTIMAL);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

static void any_team_gets_the_same_result(void **state) {
    (void)state;
    const struct {
        const char *shape;
        SbProblem problem;
        const char *effort;
        const char *kind;
    } cases[] = {{"n=30 m=3 orders=5", SB_ORDERS, "effort=1", "orders-"},
                 {"n=30 m=3 orders=5", SB_ORDERS_PMTN, "effort=1", "orders-"},
                 {"n=80 m=4 orders=40 sharing=1 spread=0", SB_ORDERS, "effort=0.05", "orders-"},
                 {"n=40 m=4 orders=10 sharing=0", SB_ORDERS, "effort=4", "orders-ends"}};
    for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
        SbInstance *instance = generated("orders", cases[k].shape, 0);
        SbRequest request = request_for(cases[k].problem, "best", cases[k].effort);
        Solved alone = solve_request(instance, &request);
        assert_contains(alone.result->certificate.kind, cases[k].kind);
        assert_int_equal(sb_verify(instance, &request, alone.result, &(SbVerdict){0}, NULL), SB_OK);
        request.threads = 3;
        Solved together = solve_request(instance, &request);
        assert_same_result(alone.result, together.result);
        sb_solver_free(alone.solver);
        sb_solver_free(together.solver);
        sb_instance_free(instance);
    }
}

static void never_falls_behind_the_paper(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 36; seed++) {
        SbInstance *instance = random_orders_instance(seed, 20, 3, seed % ORDERS_TIMES_COUNT);
        SbProblem problem = PROBLEMS[seed % 2];
        Solved paper = solve_feasibly(instance, problem, "greedy-lp", "");
        Solved best =
            solve_feasibly(instance, problem, "best", seed < 6 ? "effort=0" : "effort=0.1");
        assert_at_most(best.result->objective, paper.result->objective);
        assert_at_most(paper.result->lower_bound, best.result->lower_bound);
        if (seed >= 6 && problem == SB_ORDERS && instance->order_count == 0 &&
            isnan(best.result->guarantee)) { /* solved as `mincost` */
            assert_true(isnan(best.result->relaxation));
        } else {
            assert_near(best.result->guarantee, paper.result->guarantee, 0);
            assert_near(best.result->relaxation, paper.result->relaxation, 0);
        }
        sb_solver_free(paper.solver);
        sb_solver_free(best.solver);
        sb_instance_free(instance);
    }
}

static void each_shape_gets_its_bound_and_a_small_gap(void **state) {
    (void)state;
    const struct {
        const char *shape;
        SbProblem problem;
        const char *kind;
        double gap;
        const char *effort;
    } cases[] = {
        {"n=40 m=4 orders=0 spread=0", SB_ORDERS, "orders-rewards", 0.002, "effort=0.25"},
        {"n=60 m=3 orders=25 spread=0 sharing=0 forbidden=1", SB_ORDERS, "orders-shares", 0.03,
         "effort=0.1"},
        {"n=40 m=4 orders=10", SB_ORDERS, "orders-pr", 0.12, "effort=0.25"},
        {"n=40 m=4 orders=10", SB_ORDERS_PMTN, "orders-pr", 0.12, "effort=3"},
        {"n=3000 m=3 orders=0 spread=0", SB_ORDERS, "orders-", 0.03, "effort=0.05"},
        {"n=3000 m=3 orders=0", SB_ORDERS, "orders-prices", 0.06, "effort=0.2"},
        {"n=30000 m=3 orders=6000", SB_ORDERS_PMTN, "orders-prices", 0.08, "effort=0.3"},
        {"n=3000 m=3 orders=300", SB_ORDERS, "orders-prices", 0.06, "effort=0.2"},
        {"n=3000 m=3 orders=1 spread=0", SB_ORDERS_PMTN, "orders-p", 0.03, "effort=0.05"},
        {"n=400 m=1 orders=40 spread=0 sharing=1", SB_ORDERS, "orders-parabolas", 0.025,
         "effort=0.2"},
        {"n=300 m=9 orders=100 spread=0 sharing=1", SB_ORDERS, "orders-p", 0.06, "effort=0.6"},
        {"n=2000 m=5 orders=4", SB_ORDERS, "orders-prefixes", 0.13, "effort=0.1"}};
    for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
        SbInstance *instance = generated("orders", cases[k].shape, 0);
        Solved solved = solve_feasibly(instance, cases[k].problem, "best", cases[k].effort);
        assert_contains(solved.result->certificate.kind, cases[k].kind);
        assert_at_most(gap_of(solved.result), cases[k].gap);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void a_few_large_orders_come_close_to_their_bound(void **state) {
    (void)state;
    enum { JOBS = 200, MACHINES = 5, ORDERS = 4 };
    SbRandom random = sb_random(1, 0);
    SbBuilder *builder = sb_builder_new();
    for (int32_t machine = 0; machine < MACHINES; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int32_t order = 0; order < ORDERS; order++) {
        sb_builder_add_order(builder, NULL, 5 + order);
    }
    for (int32_t job = 0; job < JOBS; job++) {
        int64_t time = sb_random_between(&random, 2, 100);
        double release = (double)sb_random_below(&random, 750);
        sb_builder_add_job(builder, NULL, 1);
        sb_builder_add_member(builder, job % ORDERS, job);
        for (int32_t machine = 0; machine < MACHINES; machine++) {
            sb_builder_allow(builder, job, machine,
                             (double)sb_random_between(&random, time / 2, time + time / 2),
                             release);
        }
    }
    SbInstance *instance = finished(builder);
    for (int k = 0; k < 2; k++) {
        Solved solved = solve_feasibly(instance, PROBLEMS[k], "best", "effort=0.3");
        assert_at_most(gap_of(solved.result), 0.035);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

static void results_repeat_whatever_the_solver_has_kept(void **state) {
    (void)state;
    SbInstance *instance = generated("orders", "n=30 m=3 orders=8", 0);
    for (int k = 0; k < 2; k++) {
        Solved warm = solve_feasibly(instance, PROBLEMS[k], "best", "effort=0.02 seed=7");
        SbRequest request = request_for(PROBLEMS[k], "best", "effort=0.05");
        Solved fresh = solve_request(instance, &request);
        assert_same_result(sb_solve(warm.solver, &request), fresh.result);
        sb_solver_free(warm.solver);
        sb_solver_free(fresh.solver);
    }
    sb_instance_free(instance);
}

static void answers_without_time_for_the_lp(void **state) {
    (void)state;
    SbInstance *instance = generated("orders", "n=300", 0);
    for (int k = 0; k < 4; k++) {
        SbRequest request = request_for(PROBLEMS[k % 2], "best", "");
        request.time_limit = k < 2 ? 1e-9 : 0.02;
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status, SB_FEASIBLE);
        assert_true(solved.result->lower_bound > 0 && isnan(solved.result->guarantee));
        assert_contains(solved.result->message, "no guarantee");
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

/* The test's own timeout would end a run that used its time. */
static void stops_once_optimality_is_proved(void **state) {
    (void)state;
    SbInstance *instance = generated("orders", "n=25 m=4 orders=0 spread=0", 1);
    SbRequest request = request_for(SB_ORDERS, "best", "");
    request.time_limit = 1e5;
    Solved solved = solve_request(instance, &request);
    assert_int_equal(solved.result->status, SB_OPTIMAL);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

static bool stop_at_zero(void *context) {
    int *polls = context;
    return --*polls < 0;
}

static void a_stop_request_holds_in_every_phase(void **state) {
    (void)state;
    SbInstance *instance = generated("orders", "n=12 m=2 orders=4", 0);
    for (int first = 0; first < 400; first += 1 + first / 4) {
        int polls = first;
        SbRequest request = request_for(PROBLEMS[first % 2], "best", "");
        request.should_stop = stop_at_zero;
        request.stop_context = &polls;
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status == SB_PENDING, polls < 0);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

static void any_memory_limit_gives_a_schedule_or_says_why_not(void **state) {
    (void)state;
    const char *shapes[] = {"n=20 m=3 orders=6", "n=20 m=3 orders=0 spread=0",
                            "n=20 m=3 orders=6 spread=0 sharing=0 forbidden=1"};
    for (int k = 0; k < 4; k++) {
        SbInstance *instance = generated("orders", shapes[k % 3], 0);
        SbRequest request = request_for(PROBLEMS[k / 3], "best", "effort=0.03");
        int schedules = 0;
        for (size_t limit = 300; limit < 100000; limit += limit / 8) {
            request.memory_limit = limit;
            Solved solved = solve_request(instance, &request);
            if (solved.result->status == SB_ERROR) {
                assert_contains(solved.result->message, "memory limit");
            }
            schedules += solved.result->status != SB_ERROR;
            sb_solver_free(solved.solver);
        }
        assert_in_range(schedules, 15, 45);
        sb_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_the_known_optimum),
        cmocka_unit_test(matches_brute_force),
        cmocka_unit_test(identical_machines_match_brute_force_however_they_are_given),
        cmocka_unit_test(many_identical_machines_take_little_memory_and_leave_a_small_gap),
        cmocka_unit_test(an_offset_in_the_cost_does_not_end_the_search),
        cmocka_unit_test(proves_eight_jobs_optimal),
        cmocka_unit_test(proves_fifteen_jobs_on_one_machine_optimal),
        cmocka_unit_test(proves_sixteen_jobs_in_orders_optimal),
        cmocka_unit_test(moves_a_job_between_machines),
        cmocka_unit_test(any_team_gets_the_same_result),
        cmocka_unit_test(never_falls_behind_the_paper),
        cmocka_unit_test(each_shape_gets_its_bound_and_a_small_gap),
        cmocka_unit_test(a_few_large_orders_come_close_to_their_bound),
        cmocka_unit_test(results_repeat_whatever_the_solver_has_kept),
        cmocka_unit_test(answers_without_time_for_the_lp),
        cmocka_unit_test(stops_once_optimality_is_proved),
        cmocka_unit_test(a_stop_request_holds_in_every_phase),
        cmocka_unit_test(any_memory_limit_gives_a_schedule_or_says_why_not)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
