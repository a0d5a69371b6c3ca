/* Every kind of certificate against brute force: at its strongest, and with any values at all. */
#include "orders/bounds/bounds.h"
#include "orders/plan/construct.h"
#include "support/bare_work.h"
#include "support/orders_cases.h"
#include "support/solving.h"
#include "support/testing.h"
#include "verify/orders/exact.h"
#include "verify/orders/intervals.h"
#include "verify/orders/pooled.h"
#include "verify/orders/positions.h"
#include "verify/proofs.h"

typedef enum Search { PRICES, REWARDS, SHARES, WORTHS, POSITIONS } Search;

/* The bound, or NaN if the values are refused. */
static double derive(const SbInstance *instance, SbProblem problem, SbCertificate certificate) {
    const SbProofKind *kind = SB_ORDERS_PROOFS;
    while (strcmp(kind->name, certificate.kind) != 0) {
        kind++;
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

/* Runs one search for multipliers alone. Returns its bound as a share of the optimum. */
static double strength_of(const SbInstance *instance, SbProblem problem, Search search,
                          double optimum) {
    BareWork bare;
    SbWork *work = open_work(&bare, instance, problem);
    const SbOrderBook *book = sb_order_book(work);
    SbOrdersProgress progress = {.work = work,
                                 .book = book,
                                 .best = sb_orders_plan_new(work, book),
                                 .trial = sb_orders_plan_new(work, book),
                                 .pieces_cost = INFINITY};
    sb_construct_orders_plan(work, book, (SbListRule){book->order_earliest, NULL, 1},
                             &progress.trial, &progress.best);
    SbEffort effort = sb_effort(work, 1, 3e6, 0);
    if (optimum > 0 && search == PRICES) {
        sb_search_orders_prices(&progress, &(SbPriceSearch){0}, &effort);
    } else if (optimum > 0 && search == REWARDS) {
        sb_search_orders_rewards(&progress, &(SbRewardSearch){0}, &effort);
    } else if (optimum > 0 && search == WORTHS) {
        sb_search_orders_worths(&progress, 50, &effort);
    } else if (optimum > 0 && search == POSITIONS) {
        sb_search_orders_positions(&progress, &effort);
    } else if (optimum > 0) {
        sb_search_orders_shares(&progress, &effort);
    }
    assert_false(sb_failed(work));
    assert_at_most(progress.bound, optimum);
    if (progress.certificate.kind != NULL) {
        assert_near(derive(instance, problem, progress.certificate), progress.bound, 0);
        assert_valid_when_spoiled(instance, problem, progress.certificate, optimum);
    }
    close_work(&bare);
    return optimum > 0 ? progress.bound / optimum : 1;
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
            strength_of(instance, SB_ORDERS_PMTN, WORTHS, optimum);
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

static void rewards_worths_shares_and_intervals_are_valid(void **state) {
    (void)state;
    int fixed = 0;
    for (uint64_t seed = 0; seed < 120; seed++) {
        int32_t machines = 1 + (int32_t)(seed / 3 % 3);
        SbInstance *instance = random_orders_instance(seed, 5, machines, seed % 3);
        double optimum = brute_force_orders(instance);
        strength_of(instance, SB_ORDERS, REWARDS, optimum);
        strength_of(instance, SB_ORDERS, WORTHS, optimum);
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
    SbCertificate rewards = {SB_ORDERS_REWARDS, values, 7};
    assert_false(isnan(derive(instance, SB_ORDERS, rewards)));
    assert_true(isnan(derive(instance, SB_ORDERS_PMTN, rewards)));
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
        {"n=30 m=3 orders=8", SB_ORDERS, "best", SB_ORDERS_PRICES, 4},
        {"n=30 m=3 orders=8", SB_ORDERS_PMTN, "best", SB_ORDERS_PRICES, 4},
        {"n=30 m=3 orders=2 spread=0", SB_ORDERS, "best", SB_ORDERS_POOLED, 0},
        {NULL, SB_ORDERS, "best", SB_ORDERS_POSITIONS, 104},
        {"n=30 m=3 orders=0 spread=0", SB_ORDERS, "best", SB_ORDERS_REWARDS, 4},
        {"n=30 m=3 orders=2 spread=0 sharing=0 forbidden=1", SB_ORDERS, "best", SB_ORDERS_SHARES,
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
        cmocka_unit_test(preemptive_bounds_stay_below_the_preemptive_optimum),
        cmocka_unit_test(rewards_worths_shares_and_intervals_are_valid),
        cmocka_unit_test(open_shop_bounds_are_valid_and_strong),
        cmocka_unit_test(the_exact_search_proves_no_more_than_the_optimum),
        cmocka_unit_test(a_wide_cell_does_not_round_an_early_end_up),
        cmocka_unit_test(kinds_refuse_the_problems_that_they_do_not_suit),
        cmocka_unit_test(verify_catches_a_changed_multiplier)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
