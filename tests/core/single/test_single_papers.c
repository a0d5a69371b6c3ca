/* The papers' algorithms: known values, and their theorems against brute force. */
#include "support/single_reference.h"
#include "support/solving.h"
#include "support/testing.h"

static void expect(const SbInstance *instance, SbProblem problem, const char *algorithm,
                   const char *settings, double objective, double relaxation) {
    Solved solved = solve_feasibly(instance, problem, algorithm, settings);
    assert_near(solved.result->objective, objective, 0);
    assert_near(solved.result->relaxation, relaxation, 1e-3);
    sb_solver_free(solved.solver);
}

static void four_jobs_have_their_known_values(void **state) {
    (void)state;
    SbInstance *instance = four_jobs();
    expect(instance, SB_SINGLE, "primal-dual", "", 133, 107);
    expect(instance, SB_SINGLE, "online", "", 145, (2 * 100 + 96) / 3.0);
    for (SbProblem problem = SB_SINGLE; problem <= SB_SINGLE_PMTN; problem++) {
        expect(instance, problem, "best-alpha", "", 115, 112.333);
        expect(instance, problem, "best", "", 115, 112.333);
    }
    sb_instance_free(instance);
}

static void the_slides_threshold_misses_their_guarantee(void **state) {
    (void)state;
    static const PlainJob JOBS[] = {{135, 3, 1}, {148, 9, 1},     {64, 4, 1},  {38, 356, 991},
                                    {639, 6, 1}, {842, 5, 1},     {549, 2, 1}, {527, 8, 1},
                                    {682, 7, 1}, {882, 290, 808}, {200, 1, 1}, {883, 237, 660}};
    SbInstance *instance = single_instance(JOBS, 12);
    expect(instance, SB_SINGLE, "primal-dual", "kappa=1", 3642081, 1466099.115);
    expect(instance, SB_SINGLE, "primal-dual", "", 2272243, 2043693);
    sb_instance_free(instance);
}

static void defaults_give_the_best_guarantees(void **state) {
    (void)state;
    static const struct {
        SbProblem problem;
        const char *name;
        double guarantee;
    } ROWS[] = {{SB_SINGLE, "primal-dual", 2.4142},
                {SB_SINGLE, "online", 3},
                {SB_SINGLE, "alpha", 2.4142},
                {SB_SINGLE, "best-alpha", 1.7451},
                {SB_SINGLE, "random-alpha-j", 1.6853},
                {SB_SINGLE, "best", 1.7451},
                {SB_SINGLE_PMTN, "alpha", 1.6180},
                {SB_SINGLE_PMTN, "random-alpha", 1.4663},
                {SB_SINGLE_PMTN, "best-alpha", 1.33333},
                {SB_SINGLE_PMTN, "best", 1.33333}};
    SbInstance *instance = four_jobs();
    for (int row = 0; row < 10; row++) {
        assert_string_equal(sb_algorithm_at(ROWS[row].problem, row % 6)->name, ROWS[row].name);
        Solved solved = solve_feasibly(instance, ROWS[row].problem, ROWS[row].name, "");
        assert_near(solved.result->guarantee, ROWS[row].guarantee, 5e-5);
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

static void check_theorem(const SbInstance *instance, const SbAlgorithm *algorithm, double value,
                          double optimum) {
    SbRequest request = sb_request(algorithm);
    if (algorithm->parameters[0].name != NULL && !algorithm->parameters[0].whole) {
        request.values[0] = value;
    }
    Solved solved = solve_request(instance, &request);
    const SbResult *result = solved.result;
    require(result->status == SB_OPTIMAL || result->status == SB_FEASIBLE, "%s: %s",
            algorithm->name, result->message);
    assert_at_most(result->relaxation, result->lower_bound);
    assert_at_most(result->lower_bound, optimum);
    assert_at_most(optimum, result->objective);
    if (!algorithm->in_expectation) {
        assert_at_most(result->objective, result->guarantee * result->relaxation);
    } else if (!isnan(result->expected_objective)) {
        assert_at_most(optimum, result->expected_objective);
        assert_at_most(result->expected_objective, result->guarantee * result->relaxation);
    }
    sb_solver_free(solved.solver);
}

static void bounds_and_guarantees_enclose_the_optimum(void **state) {
    (void)state;
    for (int seed = 0; seed < 600; seed++) {
        SbInstance *instance = random_single(seed % SINGLE_SHAPE_COUNT, 1 + seed % 6, seed);
        for (SbProblem problem = SB_SINGLE; problem <= SB_SINGLE_PMTN; problem++) {
            double optimum = brute_force_single(instance, problem);
            for (int k = 0; sb_algorithm_at(problem, k) != NULL; k++) {
                check_theorem(instance, sb_algorithm_at(problem, k), NAN, optimum);
                check_theorem(instance, sb_algorithm_at(problem, k), (1 + seed % 19) / 20.0,
                              optimum);
            }
        }
        sb_instance_free(instance);
    }
}

static void jobs_of_length_zero_complete_at_their_release_dates(void **state) {
    (void)state;
    SbInstance *instance = single_instance((PlainJob[]){{5, 0, 2}, {0, 0, 1}, {3, 0, 0}}, 3);
    for (SbProblem problem = SB_SINGLE; problem <= SB_SINGLE_PMTN; problem++) {
        for (int k = 0; sb_algorithm_at(problem, k) != NULL; k++) {
            Solved solved =
                solve_feasibly(instance, problem, sb_algorithm_at(problem, k)->name, "");
            assert_int_equal(solved.result->status, SB_OPTIMAL);
            assert_near(solved.result->objective, 10, 0);
            sb_solver_free(solved.solver);
        }
    }
    sb_instance_free(instance);
}

static void later_arrivals_never_change_earlier_online_decisions(void **state) {
    (void)state;
    enum { JOBS = 30 };
    for (int seed = 0; seed < 200; seed++) {
        SbInstance *all = random_single(seed % SINGLE_SHAPE_COUNT, JOBS, seed);
        double now = all->pair_release[0];
        PlainJob known[JOBS];
        int id[JOBS];
        int count = 0;
        for (int job = 0; job < JOBS; job++) {
            known[count] =
                (PlainJob){all->pair_release[job], all->pair_time[job], all->weight[job]};
            id[count] = job;
            count += all->pair_release[job] <= now;
        }
        SbInstance *part = single_instance(known, count);
        Solved later = solve_feasibly(all, SB_SINGLE, "online", "");
        Solved sooner = solve_feasibly(part, SB_SINGLE, "online", "");
        for (int k = 0; k < count && sooner.result->pieces[k].start <= now; k++) {
            assert_int_equal(later.result->pieces[k].job, id[sooner.result->pieces[k].job]);
            assert_near(later.result->pieces[k].start, sooner.result->pieces[k].start, 0);
        }
        sb_solver_free(later.solver);
        sb_solver_free(sooner.solver);
        sb_instance_free(part);
        sb_instance_free(all);
    }
}

static void the_generator_keeps_its_ranges_and_repeats(void **state) {
    (void)state;
    SbInstance *instance = generated("single", "n=3000 spread=0.25 seed=7", 2);
    SbInstance *same = generated("single", "n=3000 spread=0.25 seed=7", 2);
    SbInstance *other = generated("single", "n=3000 spread=0.25 seed=7", 3);
    PlainJob least = {INFINITY, INFINITY, INFINITY};
    PlainJob most = {0, 0, 0};
    double total = 0;
    for (int job = 0; job < 3000; job++) {
        total += instance->pair_time[job];
        least.time = fmin(least.time, instance->pair_time[job]);
        least.weight = fmin(least.weight, instance->weight[job]);
        most = (PlainJob){fmax(most.release, instance->pair_release[job]),
                          fmax(most.time, instance->pair_time[job]),
                          fmax(most.weight, instance->weight[job])};
    }
    assert_true(least.time == 1 && most.time == 100 && least.weight == 1 && most.weight == 10);
    assert_true(most.release <= 0.25 * total && most.release > 0.24 * total);
    assert_memory_equal(instance->pair_release, same->pair_release, 3000 * sizeof(double));
    assert_memory_not_equal(instance->pair_time, other->pair_time, 3000 * sizeof(double));
    sb_instance_free(instance);
    sb_instance_free(same);
    sb_instance_free(other);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(four_jobs_have_their_known_values),
        cmocka_unit_test(the_slides_threshold_misses_their_guarantee),
        cmocka_unit_test(defaults_give_the_best_guarantees),
        cmocka_unit_test(bounds_and_guarantees_enclose_the_optimum),
        cmocka_unit_test(jobs_of_length_zero_complete_at_their_release_dates),
        cmocka_unit_test(later_arrivals_never_change_earlier_online_decisions),
        cmocka_unit_test(the_generator_keeps_its_ranges_and_repeats),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
