/* Every kind of certificate against brute force: at its strongest, and with any values at all. */
#include "exact/orders/exact.h"
#include "exact/replays.h"
#include "orders/bounds/bounds.h"
#include "orders/bounds/end_search.h"
#include "orders/heuristics/heuristics.h"
#include "orders/papers/greedy_lp.h"
#include "support/bare_work.h"
#include "support/orders_cases.h"
#include "support/solving.h"
#include "support/testing.h"
#include "verify/orders/bounds.h"
#include "verify/orders/intervals.h"
#include "verify/orders/order_ends.h"
#include "verify/proofs.h"
#include "verify/tree.h"

typedef enum Search { PRICES, KNAPSACKS, SHARES, SURROGATE, POSITIONS, ENDS } Search;

/* The bound, or NaN if the values are refused. */
static double derive(const SbInstance *instance, SbProblem problem, SbCertificate certificate) {
    const SbProofKind *kind = SB_ORDERS_PROOFS;
    while (strcmp(kind->name, certificate.kind) != 0) {
        kind = kind[1].name != NULL ? kind + 1 : SB_ORDERS_REPLAYS;
    }
    BareWork bare;
    SbWork *work = open_work(&bare, instance, problem);
    double bound = kind->derive(work, certificate.values, certificate.count, 1);
    close_work(&bare);
    return sb_failed(work) ? NAN : bound;
}

static double *copy_of(SbCertificate certificate) {
    double *values = malloc((certificate.count + 1) * sizeof *values);
    require(values != NULL, "out of memory");
    return memcpy(values, certificate.values, certificate.count * sizeof *values);
}

static void assert_valid_when_spoiled(const SbInstance *instance, SbProblem problem,
                                      SbCertificate certificate, double optimum) {
    static const double FACTORS[] = {0, -1, 0.5, 0.9, 1.1, 2, 1e9, 1e90, 1e300, INFINITY, NAN};
    SbRandom random = sb_random(certificate.count, 0);
    for (int trial = 0; trial < 12; trial++) {
        double *values = copy_of(certificate);
        for (int k = 0; k <= trial % 3; k++) {
            values[sb_random_below(&random, (int64_t)certificate.count)] *=
                FACTORS[sb_random_below(&random, 11)];
        }
        SbCertificate spoiled = {certificate.kind, values, certificate.count - (trial == 0)};
        double bound = derive(instance, problem, spoiled);
        require(!(bound > optimum * (1 + 1e-9)), "%s proves %.17g, above %.17g", certificate.kind,
                bound, optimum);
        free(values);
    }
}

/* The cutoff is above the optimum, so a rule that cut off every optimum would show. */
static void search_ends(SbOrdersRun *run, SbEffort *effort) {
    SbEffort first = sb_effort(run->work, 1, 3e5, 0);
    sb_search_orders_prices(run, &(SbPriceSearch){0}, &first);
    require(run->incumbent.certificate.kind != NULL, "no prices");
    run->incumbent.cost = 1.2 * run->incumbent.cost + 1;
    run->incumbent.bound = 0;
    SbEndSearch *search = sb_open_end_search(run, effort);
    assert_non_null(search);
    sb_search_order_ends(search, effort, INFINITY);
    assert_contains(run->incumbent.certificate.kind, SB_ORDERS_ENDS);
}

/* Runs one search for multipliers alone. Returns its bound as a share of the optimum. */
static double strength_of(const SbInstance *instance, SbProblem problem, Search search,
                          double optimum) {
    BareWork bare;
    SbWork *work = open_work(&bare, instance, problem);
    const SbOrdersModel *model = sb_orders_model(work);
    SbOrdersRun run = sb_orders_run(work, model);
    sb_offer_list_schedule(&run, (SbListRule){model->order_earliest, NULL, 1, 0});
    SbEffort effort = sb_effort(work, 1, 3e6, 0);
    if (optimum > 0 && search == PRICES) {
        sb_search_orders_prices(&run, &(SbPriceSearch){0}, &effort);
    } else if (optimum > 0 && search == KNAPSACKS) {
        sb_search_orders_knapsacks(&run, &(SbKnapsackSearch){0}, &effort);
    } else if (optimum > 0 && search == SURROGATE) {
        sb_search_orders_surrogate(&run, 50, &effort, NULL);
    } else if (optimum > 0 && search == ENDS) {
        effort = sb_effort(work, 1, 2e7, 0);
        search_ends(&run, &effort);
    } else if (optimum > 0 && search == POSITIONS) {
        sb_search_orders_positions(&run, &effort);
    } else if (optimum > 0) {
        sb_search_orders_shares(&run, &effort);
    }
    assert_false(sb_failed(work));
    assert_at_most(run.incumbent.bound, optimum);
    if (run.incumbent.certificate.kind != NULL) {
        assert_near(sb_round_bound_up(work, derive(instance, problem, run.incumbent.certificate)),
                    run.incumbent.bound, 0);
        assert_valid_when_spoiled(instance, problem, run.incumbent.certificate, optimum);
    }
    close_work(&bare);
    return optimum > 0 ? run.incumbent.bound / optimum : 1;
}

static void prices_are_valid_and_strong(void **state) {
    (void)state;
    enum { COUNT = 150 };
    double strength = 0;
    for (uint64_t seed = 0; seed < COUNT; seed++) {
        SbInstance *instance = random_orders_instance(seed, 2 + (int32_t)(seed % 5),
                                                      1 + (int32_t)(seed / 5 % 3), seed / 15 % 3);
        double optimum = brute_force_orders(instance);
        strength += strength_of(instance, SB_ORDERS, PRICES, optimum) / COUNT;
        /* Zero and wide times, which the preemptive brute force cannot take. */
        strength_of(instance, SB_ORDERS_PMTN, PRICES, optimum);
        sb_instance_free(instance);
    }
    assert_at_most(0.95, strength);
}

static bool suits_ends(const SbInstance *instance) {
    BareWork bare;
    bool suits = sb_suits_order_ends(sb_orders_model(open_work(&bare, instance, SB_ORDERS)));
    close_work(&bare);
    return suits;
}

static void trees_of_ends_are_valid_and_strong(void **state) {
    (void)state;
    double strength = 0;
    int count = 0;
    for (uint64_t seed = 0; seed < 150; seed++) {
        SbInstance *drawn =
            seed % 2 == 0 ? generated("orders", "n=6 m=2 orders=3 sharing=0 p_max=9 spread=1", seed)
                          : random_orders_instance(seed, 2 + (int32_t)(seed % 5),
                                                   1 + (int32_t)(seed / 5 % 3), seed / 15 % 3);
        for (int64_t pair = drawn->first_pair[1];
             seed % 7 == 0 && pair < drawn->first_pair[drawn->job_count]; pair++) {
            drawn->pair_release[pair] += 1e6;
        }
        SbInstance *instance = on_identical_machines(drawn, 2, false);
        SbInstance *listed = on_identical_machines(drawn, 2, true);
        if (suits_ends(seed % 3 == 0 ? instance : drawn)) {
            strength += seed % 3 == 0
                            ? strength_of(instance, SB_ORDERS, ENDS, brute_force_orders(listed))
                            : strength_of(drawn, SB_ORDERS, ENDS, brute_force_orders(drawn));
            count++;
        }
        sb_instance_free(listed);
        sb_instance_free(instance);
        sb_instance_free(drawn);
    }
    assert_in_range(count, 90, 150);
    assert_at_most(0.97, strength / count);
}

static bool has_zero_time(const SbInstance *instance) {
    for (int64_t pair = 0; pair < instance->first_pair[instance->job_count]; pair++) {
        if (instance->pair_time[pair] == 0) {
            return true;
        }
    }
    return false;
}

static void preemptive_bounds_stay_below_the_preemptive_optimum(void **state) {
    (void)state;
    double strength = 0;
    int count = 0;
    for (uint64_t seed = 0; seed < 90; seed++) {
        SbInstance *instance = random_orders_instance(seed, 2 + (int32_t)(seed % 2),
                                                      seed % 6 == 0 ? 3 : 2, seed / 2 % 2);
        if (!has_zero_time(instance)) {
            double optimum = brute_force_preemptive_orders(instance);
            strength += strength_of(instance, SB_ORDERS_PMTN, PRICES, optimum);
            strength_of(instance, SB_ORDERS_PMTN, SURROGATE, optimum);
            count++;
            for (int k = 0; k < 2; k++) {
                Solved solved =
                    solve_feasibly(instance, SB_ORDERS_PMTN, k == 0 ? "best" : "greedy-lp", "");
                assert_at_most(solved.result->lower_bound, optimum);
                assert_at_most(optimum, solved.result->objective);
                sb_solver_free(solved.solver);
            }
        }
        sb_instance_free(instance);
    }
    assert_in_range(count, 40, 90);
    assert_at_most(0.95, strength / count);
}

static void knapsacks_surrogates_shares_and_intervals_are_valid(void **state) {
    (void)state;
    int fixed = 0;
    for (uint64_t seed = 0; seed < 120; seed++) {
        int32_t machines = 1 + (int32_t)(seed / 3 % 3);
        SbInstance *instance = random_orders_instance(seed, 5, machines, seed % 3);
        double optimum = brute_force_orders(instance);
        strength_of(instance, SB_ORDERS, KNAPSACKS, optimum);
        strength_of(instance, SB_ORDERS, SURROGATE, optimum);
        if (instance->first_pair[5] == 5) {
            strength_of(instance, SB_ORDERS, SHARES, optimum);
            fixed++;
        }
        SbProblem problem = seed % 2 == 0 ? SB_ORDERS : SB_ORDERS_PMTN;
        Solved solved = solve_feasibly(instance, problem, "greedy-lp", "");
        if (solved.result->certificate.kind != NULL) {
            assert_valid_when_spoiled(instance, problem, solved.result->certificate, optimum);
        }
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
    assert_in_range(fixed, 40, 80);
}

static void open_shop_bounds_are_valid_and_strong(void **state) {
    (void)state;
    enum { COUNT = 40 };
    double of_positions = 0;
    double of_shares = 0;
    for (uint64_t index = 0; index < COUNT; index++) {
        SbInstance *instance =
            generated("orders", "n=8 m=3 orders=4 forbidden=1 sharing=0 spread=0 w_max=1", index);
        double optimum = brute_force_orders(instance);
        of_positions += strength_of(instance, SB_ORDERS, POSITIONS, optimum) / COUNT;
        of_shares += strength_of(instance, SB_ORDERS, SHARES, optimum) / COUNT;
        sb_instance_free(instance);
        instance = generated("orders", "n=6 m=2 orders=4 forbidden=1 sharing=0 w_max=2", index);
        strength_of(instance, SB_ORDERS, POSITIONS, brute_force_orders(instance));
        sb_instance_free(instance);
    }
    assert_at_most(0.9, of_positions);
    assert_at_most(0.95, of_shares);
}

static void the_exact_search_proves_no_more_than_the_optimum(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 600; seed++) {
        /* Many machines make the search drop some; few make it order the jobs; one has its own
         * method. */
        int32_t jobs = 2 + (int32_t)(seed % 5);
        SbInstance *instance = random_orders_instance(seed, jobs + (seed >= 300),
                                                      seed >= 300 ? 1 : 8 - jobs, seed / 5 % 3);
        double optimum = brute_force_orders(instance);
        double cutoffs[] = {INFINITY, optimum, optimum / 2};
        for (int k = 0; k < 3; k++) {
            double bound =
                derive(instance, SB_ORDERS, (SbCertificate){SB_ORDERS_EXACT, &cutoffs[k], 1});
            assert_near(bound, fmin(optimum, cutoffs[k]), 1e-12 * optimum);
        }
        sb_instance_free(instance);
    }
}

static double hostile_value(SbRandom *random) {
    static const double VALUES[] = {0,      1,      2,      0.5,    1.5,      -1,
                                    7,      5e-324, 1e-300, 1e-100, 0x1p-130, 0x1p130,
                                    0x1p31, 0x1p64, 1e100,  1e308,  INFINITY, -INFINITY};
    return VALUES[sb_random_below(random, sizeof VALUES / sizeof VALUES[0])];
}

/* Every length is tried, and the leading values are often sound, so that the rest is reached. */
static int count_hostile_bounds(const SbInstance *instance, SbProblem problem, const char *kind,
                                SbRandom *random, double optimum) {
    enum { LONGEST = 24 };
    int accepted = 0;
    for (size_t trial = 0; trial < 4 * (size_t)LONGEST; trial++) {
        double values[LONGEST];
        for (size_t k = 0; k < LONGEST; k++) {
            values[k] = sb_random_below(random, 3) == 0
                            ? hostile_value(random)
                            : (double)sb_random_below(random, k < 5 ? 3 : 20);
        }
        if (strcmp(kind, SB_ORDERS_ENDS) == 0 && trial >= LONGEST) {
            /* A tree of only a root, with one price for each class. */
            size_t classes = 1 + trial / LONGEST % 2;
            values[SB_ENDS_GROUP] = values[SB_ENDS_CELLS];
            values[SB_ENDS_HEAD + classes] = -1;
            values[SB_ENDS_HEAD + classes + 1] = (double)(SB_END_BRANCH_VALUES + classes);
            values[SB_ENDS_HEAD + classes + SB_NODE_HEAD + SB_BRANCHED_ORDER] = 0;
            values[SB_ENDS_HEAD + classes + SB_NODE_HEAD + SB_BRANCHED_CELL] = 0;
        }
        double bound = derive(instance, problem, (SbCertificate){kind, values, trial % LONGEST});
        require(!(bound > optimum * (1 + 1e-12)), "%s proves %.17g, above %.17g", kind, bound,
                optimum);
        accepted += !isnan(bound);
    }
    return accepted;
}

static void no_values_prove_more_than_the_optimum(void **state) {
    (void)state;
    const SbProofKind *tables[] = {SB_ORDERS_PROOFS, SB_ORDERS_REPLAYS};
    int accepted[2][32] = {0};
    SbRandom random = sb_random(11, 0);
    for (uint64_t seed = 0; seed < 240; seed++) {
        SbInstance *listed = random_orders_instance(seed, 2 + (int32_t)(seed % 3),
                                                    1 + (int32_t)(seed / 3 % 2), seed / 6 % 3);
        SbInstance *instance = seed % 5 == 0 ? on_identical_machines(listed, 2, false) : listed;
        SbInstance *reference = seed % 5 == 0 ? on_identical_machines(listed, 2, true) : listed;
        SbProblem problem = seed / 18 % 2 == 0 ? SB_ORDERS : SB_ORDERS_PMTN;
        bool is_solvable =
            problem == SB_ORDERS_PMTN && seed / 6 % 3 < 2 && seed % 3 < 2 && !has_zero_time(listed);
        double optimum = is_solvable ? brute_force_preemptive_orders(reference) * (1 + 1e-9)
                                     : brute_force_orders(reference);
        for (int table = 0; table < 2; table++) {
            for (const SbProofKind *kind = tables[table]; kind->name != NULL; kind++) {
                accepted[table][kind - tables[table]] +=
                    count_hostile_bounds(kind->takes_identical_machines ? instance : reference,
                                         problem, kind->name, &random, optimum);
            }
        }
        if (instance != listed) {
            sb_instance_free(instance);
            sb_instance_free(reference);
        }
        sb_instance_free(listed);
    }
    for (int table = 0; table < 2; table++) {
        for (const SbProofKind *kind = tables[table]; kind->name != NULL; kind++) {
            require(accepted[table][kind - tables[table]] >= 20, "%s was hardly reached",
                    kind->name);
        }
    }
}

static void bounds_by_class_are_valid_and_strong(void **state) {
    (void)state;
    enum { COUNT = 90 };
    double strength = 0;
    for (uint64_t seed = 0; seed < COUNT; seed++) {
        SbInstance *jobs = random_orders_instance(seed, 5, 1, seed % 3);
        SbInstance *instance = on_identical_machines(jobs, 2 + (int32_t)(seed % 2), false);
        SbInstance *listed = on_identical_machines(jobs, instance->machine_count, true);
        double optimum = brute_force_orders(listed);
        strength += strength_of(instance, SB_ORDERS, PRICES, optimum) / COUNT;
        strength_of(instance, SB_ORDERS_PMTN, PRICES, optimum);
        strength_of(instance, SB_ORDERS, KNAPSACKS, optimum);
        strength_of(instance, SB_ORDERS, SURROGATE, optimum);
        assert_at_most(derive(instance, SB_ORDERS, (SbCertificate){.kind = SB_ORDERS_BUSY_TIME}),
                       optimum);
        sb_instance_free(jobs);
        sb_instance_free(instance);
        sb_instance_free(listed);
    }
    assert_at_most(0.95, strength);
}

static void verify_refuses_changed_figures(void **state) {
    (void)state;
    SbInstance *instance = generated("orders", "n=7 m=2 orders=3", 0);
    for (int k = 0; k < 4; k++) {
        SbRequest request = request_for(k % 2 == 0 ? SB_ORDERS : SB_ORDERS_PMTN,
                                        k < 2 ? "best" : "greedy-lp", k == 2 ? "alpha=3" : "");
        Solved solved = solve_request(instance, &request);
        SbVerdict verdict;
        assert_int_equal(sb_verify(instance, &request, solved.result, &verdict, NULL), SB_OK);
        assert_int_equal(verdict.unchecked, SB_UNCHECKED_RELAXATION);
        SbResult changed[] = {*solved.result, *solved.result, *solved.result, *solved.result};
        changed[0].guarantee *= 0.999;
        changed[1].relaxation = 1.1 * changed[1].lower_bound;
        changed[2].relaxation *= k < 2 ? 0.01 : 0.9;
        changed[3].expected_objective = changed[3].objective;
        for (int change = 0; change < 4; change++) {
            assert_int_equal(sb_verify(instance, &request, &changed[change], &verdict, NULL),
                             SB_FAULT);
        }
        changed[1].rules = SB_RULES_TOLERANCE;
        assert_int_equal(sb_verify(instance, &request, &changed[1], &verdict, NULL), SB_OK);
        SbResult kept = *solved.result;
        sb_withdraw_loose_relaxation(&kept, 0);
        sb_withdraw_loose_relaxation(&changed[1], 0);
        assert_true(kept.guarantee > 1 && isnan(changed[1].relaxation + changed[1].guarantee));
        sb_solver_free(solved.solver);
    }
    sb_instance_free(instance);
}

static void a_wide_cell_does_not_round_an_early_end_up(void **state) {
    (void)state;
    SbBuilder *builder = sb_builder_new();
    sb_builder_allow(builder, sb_builder_add_job(builder, "a", 1), 0, 0.3, 0);
    SbInstance *instance = finished(builder);
    for (int exponent = 0; exponent < 100; exponent++) {
        const double values[] = {ldexp(1, exponent), 1, 0, 0};
        SbCertificate prices = {SB_ORDERS_PRICES, values, 4};
        assert_near(derive(instance, SB_ORDERS, prices), 0.3, 1e-12);
        assert_near(derive(instance, SB_ORDERS_PMTN, prices), 0.3, 1e-12);
    }
    sb_instance_free(instance);
}

static void kinds_refuse_the_problems_that_they_do_not_suit(void **state) {
    (void)state;
    SbInstance *instance = shared_orders_instance();
    const double values[] = {1, 100, 9, 9, 9, 9, 9};
    SbCertificate multipliers = {SB_ORDERS_KNAPSACKS, values, 7};
    assert_false(isnan(derive(instance, SB_ORDERS, multipliers)));
    assert_true(isnan(derive(instance, SB_ORDERS_PMTN, multipliers)));
    assert_true(
        isnan(derive(instance, SB_ORDERS_PMTN, (SbCertificate){SB_ORDERS_EXACT, values, 1})));
    assert_true(isnan(derive(instance, SB_ORDERS, (SbCertificate){SB_ORDERS_SHARES, values, 6})));
    for (const SbProofKind *kind = SB_ORDERS_PROOFS; kind->name != NULL; kind++) {
        assert_true(isnan(derive(instance, SB_MAKESPAN, (SbCertificate){kind->name, values, 7})));
    }
    sb_instance_free(instance);
}

static void verify_catches_a_changed_multiplier(void **state) {
    (void)state;
    const struct {
        const char *shape; /* NULL for an open shop */
        SbProblem problem;
        const char *algorithm;
        const char *kind;
        size_t changed;
    } cases[] = {
        {"n=30 m=3 orders=0 spread=0", SB_ORDERS, "greedy-lp", SB_ORDERS_INTERVALS, 12},
        {"n=30 m=3 orders=0 spread=0", SB_ORDERS_PMTN, "greedy-lp", SB_ORDERS_INTERVALS, 12},
        {"n=80 m=3 orders=40", SB_ORDERS, "best", SB_ORDERS_PRICES, 4},
        {"n=80 m=3 orders=40", SB_ORDERS_PMTN, "best", SB_ORDERS_PRICES, 4},
        {"n=3000 m=3 orders=40 spread=0 sharing=1", SB_ORDERS, "best", SB_ORDERS_POOLED, 0},
        {"n=30 m=3 orders=2 spread=0", SB_ORDERS, "best", SB_ORDERS_PREFIXES, 3},
        {NULL, SB_ORDERS, "best", SB_ORDERS_POSITIONS, 104},
        {"n=30 m=3 orders=0 spread=0", SB_ORDERS, "best", SB_ORDERS_KNAPSACKS, 4},
        {"n=90 m=3 orders=35 spread=0 sharing=0 forbidden=1", SB_ORDERS, "best", SB_ORDERS_SHARES,
         0}};
    for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
        SbInstance *instance = cases[k].shape != NULL ? generated("orders", cases[k].shape, 0)
                                                      : open_shop_instance(40, 20);
        SbRequest request = request_for(cases[k].problem, cases[k].algorithm, "");
        sb_request_set(&request, "effort", 0.1, NULL);
        Solved solved = solve_request(instance, &request);
        SbResult result = *solved.result;
        assert_string_equal(result.certificate.kind, cases[k].kind);
        double *values = copy_of(result.certificate);
        values[cases[k].changed] = 10 * values[cases[k].changed] + 1000;
        result.certificate.values = values;
        SbVerdict verdict;
        SbError error;
        assert_int_equal(sb_verify(instance, &request, &result, &verdict, &error), SB_FAULT);
        assert_contains(error.message, "is proved");
        free(values);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(prices_are_valid_and_strong),
        cmocka_unit_test(trees_of_ends_are_valid_and_strong),
        cmocka_unit_test(preemptive_bounds_stay_below_the_preemptive_optimum),
        cmocka_unit_test(knapsacks_surrogates_shares_and_intervals_are_valid),
        cmocka_unit_test(open_shop_bounds_are_valid_and_strong),
        cmocka_unit_test(the_exact_search_proves_no_more_than_the_optimum),
        cmocka_unit_test(no_values_prove_more_than_the_optimum),
        cmocka_unit_test(bounds_by_class_are_valid_and_strong),
        cmocka_unit_test(verify_refuses_changed_figures),
        cmocka_unit_test(a_wide_cell_does_not_round_an_early_end_up),
        cmocka_unit_test(kinds_refuse_the_problems_that_they_do_not_suit),
        cmocka_unit_test(verify_catches_a_changed_multiplier)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
