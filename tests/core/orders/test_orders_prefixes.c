/* The bound of the orders' sequence and its trees, against brute force and the exact search. No
 * schedule is known to them here, so a rule that cut off every optimum would show. */
#include "exact/orders/exact.h"
#include "exact/orders/prover.h"
#include "support/bare_work.h"
#include "support/orders_cases.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"
#include "verify/orders/bounds.h"
#include "verify/orders/prefixes.h"

static const double SPEEDS[] = {1, 0.8, 1.3};

typedef struct Trial {
    SbWork *work;
    SbChainProver *prover;
    SbRandom random;
    double least; /* that any path was proved to cost */
    int branches[2];
} Trial;

static double check(Trial *trial, const SbLevels *path, const double *values, size_t count) {
    double bound = sb_check_chain(&trial->prover->chain, path, &(SbNodeValues){values, count});
    sb_recover(trial->work);
    return bound;
}

/* No change to the tree may prove more than a schedule costs. */
static void spoil(Trial *trial, const SbLevels *path, SbChainProof proof, double cost) {
    for (int k = 0; k < 6; k++) {
        size_t place = (size_t)sb_random_below(&trial->random, (int64_t)proof.count);
        double old = proof.values[place];
        const double changes[] = {old, -old, old + 1, old + 0.3, 1e300, floor(old)};
        proof.values[place] = changes[k];
        proof.values[0] = cost * (1 + 1e-9) + 1e-300;
        assert_near(check(trial, path, proof.values, proof.count), 0, 0);
        proof.values[place] = old;
    }
}

static double prove_path(void *context, const SbLevels *path, double length) {
    Trial *trial = context;
    SbEffort effort = sb_effort(trial->work, 1, 1e9, 0);
    sb_prove_chain(trial->prover, path, 0, length / 50, trial->least, &effort);
    SbChainProof proof = trial->prover->proof;
    double bound = proof.count > 0 ? proof.values[0] : 0;
    assert_near(check(trial, path, proof.values, proof.count), bound, 0);
    for (size_t at = 1; at < proof.count; at += SB_NODE_HEAD + (size_t)proof.values[at + 1]) {
        trial->branches[proof.values[at] < 0] += proof.values[at] != 0;
    }
    if (proof.count > 0 && trial->prover->cost > 1e-50 && isfinite(trial->prover->cost)) {
        spoil(trial, path, proof, trial->prover->cost);
    }
    return trial->least = fmin(fmax(bound, length), trial->least);
}

/* Returns the bound of all paths' trees, which is at most the cutoff. */
static double prove(Trial *trial, const SbInstance *instance, SbProblem problem, double cutoff) {
    BareWork bare;
    SbWork *work = trial->work = open_work(&bare, instance, problem);
    const SbOrdersModel *model = sb_orders_model(work);
    trial->least = model->order_count > 0 ? cutoff : 0;
    if (model->order_count > 0) {
        SbPrefixes prefixes = sb_find_prefixes(work, model, SPEEDS, cutoff, INFINITY);
        trial->prover = sb_prover_new(work, model);
        trial->prover->most_values = SB_TREE_MOST_VALUES;
        sb_walk_prefixes(&prefixes, cutoff, prove_path, trial);
    }
    close_work(&bare);
    trial->work = NULL;
    return trial->least;
}

static void trees_reach_the_optimum_and_no_more(void **state) {
    (void)state;
    Trial trial = {0};
    for (uint64_t seed = 0; seed < 600; seed++) {
        OrdersTimes times = seed / 15 % ORDERS_TIMES_COUNT;
        SbInstance *instance = random_orders_instance(seed, 2 + (int32_t)(seed % 5),
                                                      1 + (int32_t)(seed / 5 % 3), times);
        for (int64_t pair = instance->first_pair[1];
             seed % 7 == 0 && pair < instance->first_pair[instance->job_count]; pair++) {
            instance->pair_release[pair] += 1e6;
        }
        double optimum = brute_force_orders(instance);
        double cutoff = seed % 2 == 0 ? 2 * optimum + 1 : optimum * (1 + 1e-6) + 1e-6;
        double bound = prove(&trial, instance, SB_ORDERS, cutoff);
        require(bound <= optimum * (1 + 1e-13) && bound >= optimum * (1 - 1e-3),
                "seed %d proves %.17g of %.17g", (int)seed, bound, optimum);
        assert_at_most(prove(&trial, instance, SB_ORDERS_PMTN, cutoff), optimum * (1 + 1e-13));
        sb_instance_free(instance);
    }
    assert_true(trial.branches[0] > 50 && trial.branches[1] > 50);
}

static void trees_agree_with_the_exact_search(void **state) {
    (void)state;
    const char *shapes[] = {"n=10 m=2 orders=3 p_max=20 spread=1", "n=9 m=3 orders=4 sharing=0.7",
                            "n=10 m=1 orders=4 spread=0.8", "n=9 m=1 orders=3 spread=0.3"};
    Trial trial = {0};
    for (uint64_t seed = 0; seed < 60; seed++) {
        SbInstance *drawn = generated("orders", shapes[seed % 4], seed);
        SbInstance *instance = seed % 4 == 3 ? on_identical_machines(drawn, 2, false) : drawn;
        BareWork bare;
        SbWork *work = open_work(&bare, instance, SB_ORDERS);
        double optimum =
            ceil(sb_search_orders_exactly(work, sb_orders_model(work), 1e9, 1e11).bound);
        close_work(&bare);
        assert_near(prove(&trial, instance, SB_ORDERS, optimum + 100), optimum, 0);
        sb_instance_free(instance == drawn ? NULL : instance);
        sb_instance_free(drawn);
    }
    assert_true(trial.branches[0] > 50 && trial.branches[1] > 50);
}

static void preemptive_paths_stay_below_the_optimum(void **state) {
    (void)state;
    Trial trial = {0};
    for (uint64_t seed = 0; seed < 40; seed++) {
        SbInstance *instance = generated(
            "orders", seed % 2 == 0 ? "n=3 m=2 orders=2 spread=1" : "n=3 m=2 orders=1", seed);
        double optimum = brute_force_preemptive_orders(instance);
        double bound = prove(&trial, instance, SB_ORDERS_PMTN, 2 * optimum);
        assert_at_most(bound, optimum * (1 + 1e-9));
        assert_at_most(0.6 * optimum, bound);
        sb_instance_free(instance);
    }
}

static void a_changed_certificate_proves_no_more_than_the_optimum(void **state) {
    (void)state;
    SbInstance *instance = generated("orders", "n=14 m=3 orders=4", 1);
    Solved solved = solve_feasibly(instance, SB_ORDERS, "best", "effort=100");
    SbCertificate certificate = solved.result->certificate;
    assert_int_equal(solved.result->status, SB_OPTIMAL);
    assert_string_equal(certificate.kind, SB_ORDERS_PREFIXES);
    double *values = malloc(certificate.count * sizeof *values);
    require(values != NULL, "out of memory");
    SbRandom random = sb_random(1, 0);
    for (int trial = 0; trial < 200; trial++) {
        memcpy(values, certificate.values, certificate.count * sizeof *values);
        values[SB_PREFIX_CUTOFF] += trial % 3;
        values[SB_PREFIX_CLAIM] += trial % 4;
        double *value =
            &values[sb_random_below(&random, trial % 2 == 0 ? 12 : (int64_t)certificate.count)];
        *value = (double[]){*value + 1, *value * 2, -1, INFINITY, 0}[trial % 5];
        BareWork bare;
        SbWork *work = open_work(&bare, instance, SB_ORDERS);
        double bound = sb_derive_orders_prefixes(work, sb_orders_model(work), values,
                                                 certificate.count - (trial % 7 == 0));
        assert_at_most(sb_failed(work) ? 0 : bound, solved.result->objective);
        close_work(&bare);
    }
    free(values);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(trees_reach_the_optimum_and_no_more),
        cmocka_unit_test(trees_agree_with_the_exact_search),
        cmocka_unit_test(preemptive_paths_stay_below_the_optimum),
        cmocka_unit_test(a_changed_certificate_proves_no_more_than_the_optimum)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
