/* The parts of `best` that the exact search would hide on instances small enough to check. */
#include "exact/mincost/paths.h"
#include "exact/mincost/subsets.h"
#include "exact/replays.h"
#include "mincost/bounds/bounds.h"
#include "mincost/heuristics/dispatch.h"
#include "mincost/heuristics/search.h"
#include "support/bare_work.h"
#include "support/mincost_reference.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"
#include "verify/mincost/prices.h"

typedef struct Case {
    BareWork bare;
    SbWork *work;
    SbInstance *instance;
    const SbCostModel *model;
    SbCostIncumbent incumbent;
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
    test->incumbent = sb_cost_incumbent(test->work, test->model, (SbGoal){phi, NAN});
    sb_dispatch_by_rules(test->work, &test->incumbent, INFINITY);
}

static void close_case(Case *test) {
    require(!sb_failed(test->work), "%s", test->work->failure.message);
    close_work(&test->bare);
    sb_instance_free(test->instance);
}

static double derive(SbWork *work, const char *name, const double *values, size_t count,
                     double coverage) {
    const SbProofKind *const tables[] = {SB_MINCOST_PROOFS, SB_MINCOST_REPLAYS};
    for (int table = 0; table < 2; table++) {
        for (const SbProofKind *kind = tables[table]; kind->name != NULL; kind++) {
            if (strcmp(kind->name, name) == 0) {
                return kind->derive(work, values, count, coverage);
            }
        }
    }
    fail_msg("no kind %s", name);
    return NAN;
}

static SbEffort units(double allowed) {
    return (SbEffort){.allowed = allowed, .deadline = INFINITY};
}

static void search_in_rounds(Case *test, uint64_t seed) {
    SbCostSearch *search = sb_cost_search_new(&test->incumbent, seed);
    for (int round = 0; round < 10 && !sb_incumbent_is_final(&test->incumbent.bounds); round++) {
        SbEffort effort = units(4e5);
        SbMessage message = {0};
        sb_cost_search_prepare(search, 1);
        sb_cost_search_run(search, 0, &effort, &message);
        sb_cost_search_merge(search, &message);
        sb_cost_search_conclude(search);
    }
}

static void annealing_finds_nearly_every_optimum(void **state) {
    (void)state;
    int feasible = 0;
    int optimal = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        Case test;
        open_case(&test, seed, 9, seed % 2 == 0 ? 1 : 0x1p-20, seed % 3 == 0 ? 0.7 : 1);
        if (isfinite(test.optimum)) {
            test.incumbent.bounds.bound = test.optimum;
            search_in_rounds(&test, seed);
            SbPiece *pieces = sb_slots_pieces(test.work, test.model, &test.incumbent.schedule);
            SbScore score;
            assert_int_equal(sb_check_schedule(test.instance, SB_MINCOST, pieces,
                                               (size_t)test.incumbent.schedule.count, &score, NULL),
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
        sb_offer_cheapest_bound(test.work, &test.incumbent);
        SbEffort effort = units(2e6);
        sb_raise_prices(test.work, &test.incumbent, &(SbPriceTask){0}, &effort);
        assert_at_most(test.incumbent.bounds.bound, test.optimum);
        SbCertificate proof = test.incumbent.bounds.certificate;
        if (proof.kind != NULL && strcmp(proof.kind, SB_OVERLOAD_PROOF) == 0) {
            assert_true(
                isinf(derive(test.work, SB_OVERLOAD_PROOF, proof.values, proof.count, phi)));
            overloads++;
        } else if (test.incumbent.meets_goal) {
            assert_at_most(test.incumbent.bounds.bound,
                           derive(test.work, SB_PRICES_PROOF, proof.values, proof.count, phi));
            bounds += test.incumbent.bounds.bound / UNITS[seed % 3];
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

            SbEffort effort = units(1e8);
            sb_ascend_paths(test.work, ascent, &test.incumbent, &effort, 1e8);
            SbCertificate proof = test.incumbent.bounds.certificate;
            assert_near(test.incumbent.schedule.cost, test.optimum, 1e-9);
            assert_near(test.incumbent.bounds.bound, test.optimum, 1e-9);
            assert_near(derive(test.work, SB_PATHS_PROOF, proof.values, proof.count, 1),
                        test.optimum, 1e-9);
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
            double bound =
                derive(test.work, SB_PATHS_PROOF, values, SB_PATHS_HEADER + 2 * jobs + 2, 1);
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
            assert_at_most(derive(test.work, SB_PRICES_PROOF, prices, 9, 1), test.optimum);
            assert_at_most(derive(test.work, SB_OVERLOAD_PROOF, prices, 9, 1), test.optimum);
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
        double optimum = derive(work, SB_SUBSETS_PROOF, NULL, 0, 1);
        if (isfinite(optimum)) {
            double values[ONE_STAGE] = {optimum + 1 + (double)(seed % 2) * optimum, 1, 1};
            double bound = derive(work, SB_PATHS_PROOF, values, ONE_STAGE, 1);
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
            points[count++] = (SbPricePoint){k * step, 20 * sb_random_unit(random), 0, 0};
        }
    }
    first_point[model->machine_count] = count;
    return (SbPrices){model->class_count, first_point, points, .is_sloped = true};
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
        double jobs[6];
        SbCoverage demand = sb_demand_to_prove(test.work, test.model, test.incumbent.goal.phi);
        assert_at_most(sb_price_bound(test.work, test.model, demand, &prices, jobs), test.optimum);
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
            assert_at_most(jobs[job], least[job]);
            found += isfinite(least[job]) ? jobs[job] : 0;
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
    assert_at_most(derive(work, SB_SLOPED_PROOF, PRICES, 6, 1), 1.0 / 3);
    close_work(&bare);
    sb_instance_free(instance);
}

static double hostile_value(SbRandom *random) {
    static const double VALUES[] = {0,     -0.0,  5e-324,  1e-320,   1e-300, 1e-150,   0.5,
                                    1,     2,     -1,      1.0 / 3,  3e9,    0x1p53,   1e18,
                                    1e150, 1e300, DBL_MAX, INFINITY, -1e300, -INFINITY};
    return VALUES[sb_random_below(random, sizeof VALUES / sizeof VALUES[0])];
}

/* Most curves are in order, with extreme steps and rates, so that they reach the arithmetic. */
static size_t hostile_curves(const Case *test, SbRandom *random, double *values) {
    size_t count = 0;
    double rate = fabs(hostile_value(random));
    bool is_shared = sb_random_below(random, 4) == 0;
    for (int32_t machine = 0; machine < (is_shared ? 1 : test->model->machine_count); machine++) {
        double time = 0;
        for (int k = 0; k < 5 && time <= test->model->horizon; k++) {
            values[count++] = is_shared ? SB_EVERY_MACHINE : machine;
            values[count++] = time;
            values[count++] = rate * (double)sb_random_below(random, 4);
            double step = sb_random_below(random, 3) == 0
                              ? fabs(hostile_value(random))
                              : test->model->horizon * sb_random_unit(random) / 2;
            time = fmax(time + step, nextafter(time, INFINITY));
        }
    }
    return count;
}

static void hostile_values_give_a_valid_bound_or_none(void **state) {
    (void)state;
    static const double UNITS[] = {1, 1.0 / 3, 0.1, 1e13};
    static const char *const KINDS[] = {SB_PRICES_PROOF, SB_SLOPED_PROOF,   SB_OVERLOAD_PROOF,
                                        SB_PATHS_PROOF,  SB_CHEAPEST_PROOF, SB_SUBSETS_PROOF};
    int proved[6] = {0};
    for (uint64_t seed = 0; seed < 400; seed++) {
        Case test;
        double phi = seed % 3 == 0 ? 0.7 : 1;
        open_case(&test, seed, 1 + (int)(seed % 5), UNITS[seed % 4], phi);
        SbRandom random = sb_random(seed, 5);
        for (int trial = 0; trial < 120; trial++) {
            double values[48] = {0};
            int kind = trial % 6;
            size_t count = kind < 3 ? hostile_curves(&test, &random, values) : 0;
            if (kind == 3) {
                count = SB_PATHS_HEADER + 2 * ((size_t)test.model->job_count + 1);
                for (size_t k = 0; k < count; k++) {
                    bool is_bound =
                        k > SB_PATHS_HEADER &&
                        (k - SB_PATHS_HEADER + 1) % ((size_t)test.model->job_count + 1) == 0;
                    values[k] = is_bound                        ? 0
                                : k == SB_PATHS_UNLINKED_STAGES ? 1
                                                                : hostile_value(&random);
                }
            }
            if (sb_random_below(&random, 3) == 0) {
                values[sb_random_below(&random, (int64_t)count + 1)] = hostile_value(&random);
            }
            count += sb_random_below(&random, 20) == 0;
            double bound = derive(test.work, KINDS[kind], values, count, phi);
            require(sb_failed(test.work) || bound <= test.optimum * (1 + 1e-14),
                    "seed %d, %s: %g above %g", (int)seed, KINDS[kind], bound, test.optimum);
            proved[kind] += !sb_failed(test.work) && bound > 0;
            sb_recover(test.work);
        }
        close_case(&test);
    }
    for (int kind = 0; kind < 6; kind++) {
        require(proved[kind] > 50, "%s proved %d bounds", KINDS[kind], proved[kind]);
    }
}

static void a_tiny_step_between_rates_gives_no_infinite_bound(void **state) {
    (void)state;
    static const double PRICES[] = {0, 0, 0, 0, 1e-320, 0};
    SbInstance *instance = window_instance(&(WindowJob){1, 1.0 / 3, 0, 0, NAN}, 1, SB_TARDINESS);
    BareWork bare;
    SbWork *work = open_work(&bare, instance, SB_MINCOST);
    bare.request = request_for(SB_MINCOST, "best", "phi=1");
    assert_near(derive(work, SB_SLOPED_PROOF, PRICES, 6, 1), 1.0 / 3, 1e-12);
    close_work(&bare);
    sb_instance_free(instance);
}

static void a_steep_earliness_that_no_end_reaches_adds_nothing_to_a_path(void **state) {
    (void)state;
    SbBuilder *builder = sb_builder_new();
    sb_builder_set_cost_kind(builder, SB_EARLINESS_TARDINESS);
    sb_builder_allow(builder, sb_builder_add_job(builder, NULL, 1), 0, 11, 0);
    sb_builder_set_due(builder, 0, 0);
    sb_builder_set_earliness_weight(builder, 0, 1e15);
    sb_builder_allow(builder, sb_builder_add_job(builder, NULL, 1), 0, 1, 0);
    SbInstance *instance = finished(builder);
    BareWork bare;
    SbWork *work = open_work(&bare, instance, SB_MINCOST);
    bare.request = request_for(SB_MINCOST, "best", "phi=1");
    assert_near(derive(work, SB_PATHS_PROOF, (double[]){100, 1, 1, 0, 0, 0}, 6, 1), 11, 0);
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
        {"n=600", "effort=0.02", SB_PRICES_PROOF}};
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
        cmocka_unit_test(hostile_values_give_a_valid_bound_or_none),
        cmocka_unit_test(a_tiny_step_between_rates_gives_no_infinite_bound),
        cmocka_unit_test(a_steep_earliness_that_no_end_reaches_adds_nothing_to_a_path),
        cmocka_unit_test(verify_catches_a_changed_multiplier_bound_or_shape),
        cmocka_unit_test(an_overloaded_stretch_is_proved_infeasible)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
