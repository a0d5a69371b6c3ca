/* The parts of `best` that the exact search would hide on instances small enough to check. */
#include "mincost/bound/path_ascent.h"
#include "mincost/search/anneal.h"
#include "mincost/search/dispatch.h"
#include "support/bare_work.h"
#include "support/mincost_reference.h"
#include "support/solving.h"
#include "support/testing.h"
#include "verify/mincost/paths.h"
#include "verify/mincost/prices.h"
#include "verify/mincost/subsets.h"

typedef struct Case {
    BareWork bare;
    SbWork *work;
    SbInstance *instance;
    const SbCostModel *model;
    SbIncumbent incumbent;
    double optimum;
} Case;

static void open_case(Case *test, uint64_t seed, int jobs, double unit, double phi) {
    static MincostOptima optima;
    SbInstance *whole = random_mincost(seed, jobs, 1);
    find_mincost_optima(whole, &optima);
    sb_instance_free(whole);
    test->optimum =
        unit * (phi == 1 ? cheapest_with_every_job(&optima) : cheapest_covering(&optima, phi));
    test->instance = random_mincost(seed, jobs, unit);
    test->work = open_work(&test->bare, test->instance, SB_MINCOST);
    test->bare.request = request_for(SB_MINCOST, "best", "");
    assert_int_equal(sb_request_set(&test->bare.request, "phi", phi, NULL), SB_OK);
    test->model = sb_cost_model(test->work);
    test->incumbent = sb_incumbent_new(test->work, test->model, (SbGoal){phi, NAN});
    sb_dispatch_by_rules(test->work, &test->incumbent, INFINITY);
}

static void close_case(Case *test) {
    require(!sb_failed(test->work), "%s", test->work->failure.message);
    close_work(&test->bare);
    sb_instance_free(test->instance);
}

static SbEffort units(double allowed) {
    return (SbEffort){.allowed = allowed, .deadline = INFINITY};
}

static void annealing_finds_nearly_every_optimum(void **state) {
    (void)state;
    int feasible = 0;
    int optimal = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        Case test;
        open_case(&test, seed, 9, seed % 2 == 0 ? 1 : 0x1p-20, seed % 3 == 0 ? 0.7 : 1);
        if (isfinite(test.optimum)) {
            SbRandom random = sb_random(seed, 0);
            SbEffort effort = units(4e6);
            sb_mincost_anneal(test.work, &test.incumbent, test.optimum, &random, &effort);
            SbResult result = {0};
            sb_report_slots(test.work, test.model, &test.incumbent.schedule, (SbCostBound){0},
                            &result);
            SbScore score;
            assert_int_equal(sb_check_schedule(test.instance, SB_MINCOST, result.pieces,
                                               result.piece_count, &score, NULL),
                             SB_OK);
            assert_near(score.objective, test.incumbent.schedule.cost, 1e-9 * score.objective);
            feasible++;
            optimal += test.incumbent.meets_goal && score.objective <= test.optimum;
        }
        close_case(&test);
    }
    require(optimal >= 0.95 * feasible, "%d of %d", optimal, feasible);
}

static void prices_stay_below_the_optimum_and_near_it(void **state) {
    (void)state;
    static const double UNITS[] = {1, 0.1, 0x1p-20};
    double bounds = 0;
    double optima = 0;
    int overloads = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        Case test;
        double phi = seed % 4 == 0 ? 0.7 : 1;
        open_case(&test, seed, 8, UNITS[seed % 3], phi);
        SbCostBound bound = sb_cheapest_bound(test.work, phi);
        SbPricing pricing = {sb_demand_to_prove(test.work, test.model, phi),
                             &test.incumbent.schedule, !test.incumbent.meets_goal, NULL, NULL};
        SbEffort effort = units(1e6);
        sb_slots_sort(test.work, test.model, &test.incumbent.schedule);
        sb_raise_prices(test.work, test.model, &pricing, &effort, &bound);
        assert_at_most(bound.value, test.optimum);
        SbCertificate proof = bound.certificate;
        if (strcmp(proof.kind, SB_OVERLOAD_PROOF) == 0) {
            assert_true(isinf(sb_derive_overload(test.work, proof.values, proof.count, phi)));
            overloads++;
        } else if (test.incumbent.meets_goal) {
            assert_at_most(bound.value,
                           sb_derive_prices(test.work, proof.values, proof.count, phi));
            bounds += bound.value / UNITS[seed % 3];
            optima += test.optimum / UNITS[seed % 3];
        }
        close_case(&test);
    }
    assert_at_most(0.95 * optima, bounds);
    assert_true(overloads > 0);
}

static void paths_prove_the_optimum_from_any_start(void **state) {
    (void)state;
    int tried = 0;
    for (uint64_t seed = 0; seed < 700; seed++) {
        Case test;
        open_case(&test, seed, 2 + (int)(seed % 8), seed % 3 == 0 ? 0.1 : 1, 1);
        SbJobHint hints[MINCOST_MOST_JOBS] = {{0}};
        SbPathAscent *ascent = test.incumbent.meets_goal && isfinite(sb_paths_size(test.model))
                                   ? sb_path_ascent_new(test.work, &test.incumbent, hints)
                                   : NULL;
        if (ascent != NULL && test.optimum > 0) {
            SbCostBound bound = {0};
            SbEffort effort = units(1e8);
            sb_climb_paths(test.work, ascent, &test.incumbent, &effort, 1e8, &bound);
            SbCertificate proof = bound.certificate;
            assert_near(test.incumbent.schedule.cost, test.optimum, 1e-9);
            assert_near(bound.value, test.optimum, 1e-9);
            assert_near(sb_derive_paths(test.work, proof.values, proof.count, 1), test.optimum,
                        1e-9);
            tried++;
        }
        close_case(&test);
    }
    assert_true(tried > 150);
}

/* With a cutoff above the optimum and a search, the proof must arrive at the optimum exactly. */
static void any_multipliers_give_a_valid_bound(void **state) {
    (void)state;
    static const double ODD[] = {NAN, INFINITY, -1e300, 1e18};
    for (uint64_t seed = 0; seed < 500; seed++) {
        Case test;
        open_case(&test, seed, 7, 1, 1);
        SbRandom random = sb_random(seed, 1);
        double values[SB_PATHS_HEADER + 16] = {test.optimum + (double)(seed % 30), 1,
                                               (double)(seed % 2)};
        size_t jobs = 0;
        for (int32_t k = 0; k < test.model->option_count; k++) {
            jobs += test.model->options[k].length > 0;
        }
        for (int k = 0; k < 16; k++) {
            values[SB_PATHS_HEADER + k] =
                k == 3 && seed % 5 == 0 ? ODD[seed % 4] : 60 * sb_random_unit(&random);
        }
        if (isfinite(sb_paths_size(test.model)) && isfinite(test.optimum) && jobs > 0) {
            values[SB_PATHS_HEADER + jobs] = values[SB_PATHS_HEADER + 2 * jobs + 1] = 0;
            double bound = sb_derive_paths(test.work, values, SB_PATHS_HEADER + 2 * jobs + 2, 1);
            assert_at_most(bound, test.optimum);
            assert_true(seed % 2 == 0 || bound == test.optimum);
        }
        double prices[9] = {0,
                            0,
                            9 * sb_random_unit(&random),
                            0,
                            floor(test.model->horizon / 2),
                            9 * sb_random_unit(&random),
                            0,
                            test.model->horizon,
                            5};
        if (test.model->horizon >= 2) {
            assert_at_most(sb_derive_prices(test.work, prices, 9, 1), test.optimum);
            assert_at_most(sb_derive_overload(test.work, prices, 9, 1), test.optimum);
        }
        close_case(&test);
    }
}

/* Small numbers give many ties, which the rules that drop nodes and arcs must all break alike. */
static void dominance_keeps_an_optimum_under_ties_and_deadlines(void **state) {
    (void)state;
    enum { JOBS = 10, ONE_STAGE = SB_PATHS_HEADER + JOBS + 1 };
    int feasible = 0;
    for (uint64_t seed = 0; seed < 600; seed++) {
        SbRandom random = sb_random(seed, 3);
        WindowJob jobs[JOBS];
        for (int k = 0; k < JOBS; k++) {
            double deadline = (double)sb_random_between(&random, 4, 60);
            jobs[k] = (WindowJob){(double)sb_random_between(&random, k == 0, 3),
                                  (double)sb_random_between(&random, 1, 4), 0,
                                  (double)sb_random_below(&random, 8 + (int64_t)(seed % 20)),
                                  seed % 3 != 0 && deadline < 30 ? deadline : NAN};
        }
        SbInstance *instance = window_instance(jobs, JOBS, SB_TARDINESS);
        BareWork bare;
        SbWork *work = open_work(&bare, instance, SB_MINCOST);
        bare.request = request_for(SB_MINCOST, "best", "phi=1");
        double optimum = sb_derive_subsets(work, NULL, 0, 1);
        if (isfinite(optimum)) {
            double values[ONE_STAGE] = {optimum + 1 + (double)(seed % 2) * optimum, 1, 1};
            double bound = sb_derive_paths(work, values, ONE_STAGE, 1);
            require(bound == optimum, "seed %d: %g, not %g: %s", (int)seed, bound, optimum,
                    work->failure.message);
            feasible++;
        }
        close_work(&bare);
        sb_instance_free(instance);
    }
    assert_true(feasible > 400);
}

static SbPrices random_slopes(const SbCostModel *model, SbRandom *random, int32_t *first_point,
                              SbPricePoint *points) {
    int32_t count = 0;
    for (int32_t machine = 0; machine < model->machine_count; machine++) {
        first_point[machine] = count;
        double step = 1 + floor(model->horizon * sb_random_unit(random) / 4);
        for (int k = 0; k < 30 && k * step <= model->horizon; k++) {
            points[count++] = (SbPricePoint){k * step, 20 * sb_random_unit(random), 0};
        }
    }
    first_point[model->machine_count] = count;
    return (SbPrices){first_point, points, .is_sloped = true};
}

/* Tick by tick, where the trapezoid rule is exact. */
static double price_by_ticks(const SbPrices *prices, const SbOption *option, int end) {
    const int32_t *first = &prices->first_point[option->machine];
    double price = 0;
    for (int tick = end - (int)option->length; tick < end; tick++) {
        for (const SbPricePoint *at = prices->points + first[0]; at + 1 < prices->points + first[1];
             at++) {
            double along = (tick + 0.5 - at->time) / (at[1].time - at->time);
            price += along > 0 && along < 1 ? at->rate + along * (at[1].rate - at->rate) : 0;
        }
    }
    return price;
}

static void no_job_has_a_place_below_its_sloped_price(void **state) {
    (void)state;
    double found = 0;
    double least_possible = 0;
    for (uint64_t seed = 0; seed < 300; seed++) {
        Case test;
        open_case(&test, seed, 6, 1, seed % 3 == 0 ? 0.7 : 1);
        SbRandom random = sb_random(seed, 2);
        int32_t first_point[4];
        SbPricePoint points[90];
        SbPrices prices = random_slopes(test.model, &random, first_point, points);
        SbPricedJob jobs[6];
        double spent = 0;
        SbDemand demand = sb_demand_to_prove(test.work, test.model, test.incumbent.goal.phi);
        assert_at_most(sb_price_bound(test.work, test.model, demand, &prices, jobs, &spent),
                       test.optimum);
        double least[6] = {INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY};
        for (int32_t k = 0; k < test.model->option_count; k++) {
            const SbOption *option = &test.model->options[k];
            for (int end = (int)sb_first_end(option); end <= option->deadline; end++) {
                least[option->job] =
                    fmin(least[option->job],
                         sb_option_cost(option, end) + price_by_ticks(&prices, option, end));
            }
        }
        for (int job = 0; job < 6; job++) {
            assert_at_most(jobs[job].value, least[job]);
            found += isfinite(least[job]) ? jobs[job].value : 0;
            least_possible += isfinite(least[job]) ? least[job] : 0;
        }
        close_case(&test);
    }
    assert_at_most(0.7 * least_possible, found);
}

static void slopes_too_steep_for_a_double_prove_nothing(void **state) {
    (void)state;
    static const WindowJob JOBS[] = {{1, 1.0 / 3, 0, 0, NAN}, {1, 0, 0, 0, NAN}};
    static const double PRICES[] = {0, 0, 1e150, 0, 1e-300, 0};
    SbInstance *instance = window_instance(JOBS, 2, SB_TARDINESS);
    BareWork bare;
    SbWork *work = open_work(&bare, instance, SB_MINCOST);
    bare.request = request_for(SB_MINCOST, "best", "");
    assert_at_most(sb_derive_sloped(work, PRICES, 6, 1), 1.0 / 3);
    close_work(&bare);
    sb_instance_free(instance);
}

static SbCode verdict_on(const SbInstance *instance, const SbRequest *request,
                         const SbResult *result) {
    SbVerdict verdict;
    return sb_verify(instance, request, result, &verdict, NULL);
}

static void verify_catches_a_changed_multiplier_bound_or_shape(void **state) {
    (void)state;
    static const char *const CASES[][3] = {
        {"n=30 tardiness=0.9 p_max=20", "", SB_PATHS_PROOF},
        {"n=30 m=2 tardiness=0.9", "effort=0.02", SB_PRICES_PROOF},
        {"n=600", "effort=0.02", SB_SLOPED_PROOF}};
    for (int k = 0; k < 3; k++) {
        SbInstance *instance = generated("mincost", CASES[k][0], 2);
        SbRequest request = request_for(SB_MINCOST, "best", CASES[k][1]);
        Solved solved = solve_request(instance, &request);
        SbResult changed = *solved.result;
        assert_string_equal(changed.certificate.kind, CASES[k][2]);
        size_t count = changed.certificate.count;
        double *values = test_malloc(count * sizeof *values);
        changed.certificate.values = values;
        size_t place = k == 0 ? SB_PATHS_HEADER : 2; /* the first multiplier or rate */
        const double wrong[] = {1e7, -1e7, NAN};
        for (int change = 0; change < 3; change++) {
            memcpy(values, solved.result->certificate.values, count * sizeof *values);
            values[place] = wrong[change];
            assert_int_equal(verdict_on(instance, &request, &changed), SB_FAULT);
        }
        changed = *solved.result;
        changed.certificate.count--;
        assert_int_equal(verdict_on(instance, &request, &changed), SB_FAULT);
        changed = *solved.result;
        changed.lower_bound += 1;
        assert_int_equal(verdict_on(instance, &request, &changed), SB_FAULT);
        changed = *solved.result;
        changed.status = SB_INFEASIBLE;
        assert_int_equal(verdict_on(instance, &request, &changed), SB_FAULT);
        test_free(values);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void an_overloaded_stretch_is_proved_infeasible(void **state) {
    (void)state;
    WindowJob jobs[60];
    for (int k = 0; k < 60; k++) {
        jobs[k] = k < 21 ? (WindowJob){1, 10, 300 + k, NAN, 505} : (WindowJob){1, 7, k, NAN, 2000};
    }
    SbInstance *instance = window_instance(jobs, 60, SB_FLOW);
    Solved solved = solve_mincost(instance, "best", "phi", 1);
    assert_int_equal(solved.result->status, SB_INFEASIBLE);
    assert_non_null(strstr(solved.result->certificate.kind, SB_OVERLOAD_PROOF));
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(annealing_finds_nearly_every_optimum),
        cmocka_unit_test(prices_stay_below_the_optimum_and_near_it),
        cmocka_unit_test(paths_prove_the_optimum_from_any_start),
        cmocka_unit_test(any_multipliers_give_a_valid_bound),
        cmocka_unit_test(dominance_keeps_an_optimum_under_ties_and_deadlines),
        cmocka_unit_test(no_job_has_a_place_below_its_sloped_price),
        cmocka_unit_test(slopes_too_steep_for_a_double_prove_nothing),
        cmocka_unit_test(verify_catches_a_changed_multiplier_bound_or_shape),
        cmocka_unit_test(an_overloaded_stretch_is_proved_infeasible)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
