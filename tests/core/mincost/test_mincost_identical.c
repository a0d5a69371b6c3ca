/* Identical machines as one class, with one option a job and one curve of prices. */
#include "mincost/bounds/bounds.h"
#include "mincost/heuristics/dispatch.h"
#include "support/bare_work.h"
#include "support/mincost_reference.h"
#include "support/testing.h"
#include "toolkit/random.h"

static SbInstance *identical(uint64_t seed, int jobs, int machines, bool is_listed) {
    SbRandom random = sb_random(seed, 6);
    SbBuilder *builder = sb_builder_new();
    sb_builder_set_cost_kind(builder, (SbCostKind)(seed % SB_COST_KIND_COUNT));
    for (int machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int job = 0; job < jobs; job++) {
        sb_builder_add_job(builder, NULL, (double)sb_random_between(&random, job == 0, 5));
        double time = (double)sb_random_below(&random, 9);
        double release = (double)sb_random_below(&random, 1 + jobs / machines);
        for (int machine = 0; is_listed && machine < machines; machine++) {
            sb_builder_allow(builder, job, machine, time, release);
        }
        if (!is_listed) {
            sb_builder_allow_everywhere(builder, job, time, release);
        }
        sb_builder_set_due(builder, job,
                           release + (double)sb_random_below(&random, 2 + 2 * jobs / machines));
        if (seed % 5 == 4) {
            sb_builder_set_deadline(builder, job,
                                    release + (double)sb_random_between(&random, 7, 10));
        }
    }
    return finished(builder);
}

static void small_instances_agree_with_brute_force(void **state) {
    (void)state;
    static MincostOptima optima;
    static const double PHIS[] = {1, 0.7, 0.4};
    double bounds = 0;
    double costs = 0;
    for (uint64_t seed = 0; seed < 180; seed++) {
        int jobs = 2 + (int)(seed % 7);
        int machines = seed % 11 == 0 ? 9 : 2 + (int)(seed / 4 % 2);
        double phi = PHIS[seed % 3];
        SbInstance *listed = identical(seed, jobs, machines, true);
        find_mincost_optima(listed, &optima);
        double optimum =
            phi == 1 ? cheapest_with_every_job(&optima) : cheapest_covering(&optima, phi);
        SbInstance *instance = identical(seed, jobs, machines, false);
        Solved solved = solve_mincost(seed / 8 % 2 == 0 ? instance : listed, "best", "phi", phi);
        assert_int_equal(solved.result->status, isinf(optimum) ? SB_INFEASIBLE : SB_OPTIMAL);
        assert_true(isinf(optimum) || solved.result->objective == optimum);
        assert_true(!(solved.result->relaxation > cheapest_covering(&optima, 1)));

        /* The exact search hides the prices. */
        BareWork bare;
        SbWork *work = open_work(&bare, instance, SB_MINCOST);
        bare.request = request_for(SB_MINCOST, "best", "");
        assert_int_equal(sb_request_set(&bare.request, "phi", phi, NULL), SB_OK);
        SbCostIncumbent incumbent =
            sb_cost_incumbent(work, sb_cost_model(work), (SbGoal){phi, NAN});
        sb_dispatch_by_rules(work, &incumbent, INFINITY);
        sb_raise_prices(work, &incumbent, &(SbPriceTask){0},
                        &(SbEffort){.allowed = 1e6, .deadline = INFINITY});
        assert_at_most(incumbent.bounds.bound, optimum);
        bounds += phi == 1 && incumbent.meets_goal ? incumbent.bounds.bound : 0;
        costs += phi == 1 && incumbent.meets_goal ? optimum : 0;
        close_work(&bare);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
        sb_instance_free(listed);
    }
    assert_at_most(0.97 * costs, bounds);
}

/* An option for each job and machine would take 64 MB. */
static void memory_and_certificate_do_not_grow_with_the_pairs(void **state) {
    (void)state;
    static const char *const SETTINGS[] = {"effort=0.3", "effort=0.3 phi=0.9", "effort=0.3 phi=0.3",
                                           "effort=0.1 budget=500000"};
    for (uint64_t seed = 0; seed < 4; seed++) {
        SbInstance *instance = identical(seed, 10000, 100, false);
        SbRequest request = request_for(SB_MINCOST, "best", SETTINGS[seed]);
        request.memory_limit = 10 << 20;
        Solved solved = solve_request(instance, &request);
        const SbResult *result = solved.result;
        require(result->piece_count > 0 && result->message[0] == '\0', "%s", result->message);
        assert_true(result->certificate.count < 2000);
        assert_at_most(0.5 * result->objective, result->lower_bound);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

/* Windows around a schedule without idle time. */
static SbInstance *planted(int jobs, int machines, int slack, bool is_listed) {
    SbRandom random = sb_random((uint64_t)jobs + (uint64_t)slack, 7);
    SbBuilder *builder = sb_builder_new();
    sb_builder_set_cost_kind(builder, SB_FLOW);
    double free_from[16] = {0};
    for (int machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int job = 0; job < jobs; job++) {
        int first = 0;
        for (int machine = 1; machine < machines; machine++) {
            first = free_from[machine] < free_from[first] ? machine : first;
        }
        double time = (double)sb_random_between(&random, 1, 100);
        double release = fmax(0, free_from[first] - (double)sb_random_between(&random, 0, slack));
        free_from[first] += time;
        sb_builder_add_job(builder, NULL, (double)sb_random_between(&random, 1, 10));
        for (int machine = 0; is_listed && machine < machines; machine++) {
            sb_builder_allow(builder, job, machine, time, release);
        }
        if (!is_listed) {
            sb_builder_allow_everywhere(builder, job, time, release);
        }
        sb_builder_set_deadline(builder, job,
                                free_from[first] + (double)sb_random_between(&random, 0, slack));
    }
    return finished(builder);
}

static void tight_windows_around_a_schedule_give_one(void **state) {
    (void)state;
    static const int SHAPES[][3] = {{100, 1, 100}, {100, 2, 100},   {1000, 1, 30}, {1000, 1, 150},
                                    {300, 4, 150}, {1000, 16, 150}, {1000, 2, 30}, {1000, 5, 30}};
    for (size_t k = 0; k < sizeof SHAPES / sizeof SHAPES[0]; k++) {
        SbInstance *instance = planted(SHAPES[k][0], SHAPES[k][1], SHAPES[k][2], k == 1);
        SbRequest request = request_for(SB_MINCOST, "best", "effort=2");
        request.gap_limit = 0.999; /* the first schedule ends the run */
        Solved solved = solve_request(instance, &request);
        require(solved.result->piece_count == (size_t)SHAPES[k][0], "shape %zu: %s", k,
                solved.result->message);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void assert_gap_at_most(SbInstance *instance, const char *settings, double gap) {
    Solved solved = solve_feasibly(instance, SB_MINCOST, "best", settings);
    assert_at_most((1 - gap) * solved.result->objective, solved.result->lower_bound);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

static void rounded_prices_keep_tight_windows(void **state) {
    (void)state;
    assert_gap_at_most(planted(1000, 16, 150, false), "effort=0.2", 0.08);
}

/* In the plain order of the due dates, the machine would wait for releases. */
static void rounded_prices_heed_release_dates(void **state) {
    (void)state;
    SbRandom random = sb_random(1, 8);
    SbBuilder *builder = sb_builder_new();
    sb_builder_set_cost_kind(builder, SB_TARDINESS);
    sb_builder_add_machine(builder, NULL);
    for (int job = 0; job < 2000; job++) {
        double time = (double)sb_random_between(&random, 1, 100);
        double release = (double)sb_random_below(&random, 50000);
        sb_builder_add_job(builder, NULL, (double)sb_random_between(&random, 1, 10));
        sb_builder_allow_everywhere(builder, job, time, release);
        sb_builder_set_due(builder, job, release + time + (double)sb_random_below(&random, 30000));
    }
    assert_gap_at_most(finished(builder), "effort=0.6", 0.025);
}

/* Stretches that are searched apart must join to a schedule, whatever the jobs are like. */
static void large_schedules_are_cut_into_cells_and_improve(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 4; seed++) {
        SbInstance *instance = identical(seed, 1500, seed % 2 == 0 ? 3 : 60, seed == 2);
        Solved start = solve_feasibly(instance, SB_MINCOST, "best", "effort=0");
        SbRequest request = request_for(SB_MINCOST, "best", "effort=0.1");
        Solved alone = solve_request(instance, &request);
        request.threads = 2;
        Solved team = solve_request(instance, &request);
        assert_same_result(alone.result, team.result);
        require(alone.result->objective < start.result->objective, "seed %d", (int)seed);
        sb_solver_free(start.solver);
        sb_solver_free(alone.solver);
        sb_solver_free(team.solver);
        sb_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_instances_agree_with_brute_force),
        cmocka_unit_test(tight_windows_around_a_schedule_give_one),
        cmocka_unit_test(rounded_prices_keep_tight_windows),
        cmocka_unit_test(rounded_prices_heed_release_dates),
        cmocka_unit_test(large_schedules_are_cut_into_cells_and_improve),
        cmocka_unit_test(memory_and_certificate_do_not_grow_with_the_pairs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
