/* Each kind of certificate: valid for any values, and sensitive to the right ones. */
#include "exact/makespan/searches.h"
#include "exact/replays.h"
#include "presolve/presolve.h"
#include "support/bare_work.h"
#include "support/makespan_reference.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"
#include "verify/makespan/node.h"

enum { MOST_JOBS = 9, MOST_MACHINES = 4 };

static double wild_value(SbRandom *random, double usual) {
    static const double ODD[] = {0, -1, NAN, INFINITY, -INFINITY, 1e308, 1e-308, 1e99, 1e-99};
    return sb_random_below(random, 8) == 0 ? ODD[sb_random_below(random, 9)]
                                           : usual * sb_random_unit(random);
}

static void check_branching(SbWork *work, const double *prices, double optimum) {
    const SbInstance *instance = work->instance;
    SbPlacement jobs[MOST_JOBS];
    assert_int_equal(sb_branch(work, optimum * (1 - 1e-11), prices, &(double){1e9}, jobs),
                     SB_REFUTED);
    assert_int_equal(sb_branch(work, optimum * (1 + 1e-14), prices, &(double){1e9}, jobs),
                     SB_FOUND);
    double load[MOST_MACHINES] = {0};
    for (int32_t job = 0; job < instance->job_count; job++) {
        load[jobs[job].machine] += jobs[job].time;
        assert_at_most(load[jobs[job].machine], optimum);
    }
}

static void no_values_prove_too_much(void **state) {
    (void)state;
    int refutations = 0;
    for (uint64_t seed = 0; seed < 2400; seed++) {
        SbInstance *instance = random_makespan_instance(seed, 1, MOST_JOBS, MOST_MACHINES);
        size_t machines = (size_t)instance->machine_count;
        double optimum = brute_force_makespan(instance);
        double most = optimum * (1 + 1e-15);
        BareWork bare;
        SbWork *work = open_work(&bare, instance, SB_MAKESPAN);
        SbRandom random = sb_random(seed, 2);
        double values[MOST_JOBS + 1];
        for (int k = 0; k <= MOST_JOBS; k++) {
            values[k] = wild_value(&random, 1 << SB_PROFIT_BITS);
        }
        if (optimum > 0) {
            check_branching(work, values, optimum);
        }
        values[machines] = 0; /* a job */
        assert_true(sb_ll_dual_bound(work, values, machines + 2) <= most);
        values[0] = (0.5 + sb_random_unit(&random)) * optimum + 1e-9;
        assert_true(sb_lst_dual_bound(work, values, machines + 1) <= most);
        double bound = sb_configuration_bound(work, values, (size_t)instance->job_count + 1);
        assert_true(bound <= most);
        refutations += bound > 0;
        assert_true(sb_counting_bound(work, &(double){wild_value(&random, optimum / 2)}, 1) <=
                    most);
        bound = sb_makespan_subsets_bound(work, NULL);
        assert_true(bound <= optimum && bound >= optimum * (1 - 1e-14));
        require(!sb_failed(work), "%s", work->failure.message);
        assert_int_equal(work->bytes_in_use, 0);
        sb_instance_free(instance);
    }
    assert_true(refutations > 100);
}

static double hostile_value(SbRandom *random, double usual) {
    static const double ODD[] = {0,      -1,     0.5,      1,        3,      0x1p24,
                                 0x1p31, 0x1p53, 0x1p63,   5e-324,   1e-308, 1e-100,
                                 1e100,  1e308,  INFINITY, -INFINITY};
    return sb_random_below(random, 4) == 0 ? ODD[sb_random_below(random, sizeof ODD / sizeof *ODD)]
                                           : usual;
}

/* Half of the lengths fit, and the first value is often a limit near the optimum. */
static void every_kind_fails_or_gives_a_valid_bound(void **state) {
    (void)state;
    int positive[6] = {0};
    for (uint64_t seed = 0; seed < 12000; seed++) {
        SbInstance *instance = random_makespan_instance(seed / 6, 1, 7, MOST_MACHINES);
        double optimum = brute_force_makespan(instance);
        size_t machines = (size_t)instance->machine_count;
        const size_t counts[] = {
            machines + 2, machines + 1, 1, (size_t)instance->job_count + 1, machines + 2, 0};
        const SbProofKind *kind =
            &(seed % 6 < 3 ? SB_MAKESPAN_PROOFS : SB_MAKESPAN_REPLAYS)[seed % 3];
        SbRandom random = sb_random(seed, 3);
        double values[MOST_JOBS + 1];
        for (size_t k = 0; k <= MOST_JOBS; k++) {
            double usual = k == 0 ? 1.5 * optimum * sb_random_unit(&random)
                           : k == machines && seed % 6 == 0 ? 0
                                                            : 1e6 * sb_random_unit(&random);
            values[k] = hostile_value(&random, usual);
        }
        size_t count = sb_random_below(&random, 2) == 0
                           ? counts[seed % 6]
                           : (size_t)sb_random_below(&random, MOST_JOBS + 2);
        BareWork bare;
        SbWork *work = open_work(&bare, instance, SB_MAKESPAN);
        SbUnits units = sb_units(instance, SB_MAKESPAN, true);
        assert_true(sb_presolve(work, instance, &units,
                                (SbForm){.identical_machines = kind->takes_identical_machines}));
        double bound = kind->derive(work, values, count, NAN);
        require(sb_failed(work) || bound <= optimum * (1 + 1e-15), "%s gives %.17g at seed %d",
                kind->name, bound, (int)seed);
        positive[seed % 6] += !sb_failed(work) && bound > 0;
        close_work(&bare);
        sb_instance_free(instance);
    }
    for (int k = 0; k < 6; k++) {
        assert_true(positive[k] > 50);
    }
}

/* What a million machines earn together passes 2^63. */
static void many_identical_machines_overflow_nothing(void **state) {
    (void)state;
    enum { SIZE = 1000000 };
    static double values[SIZE + 1] = {SIZE};
    SbBuilder *builder = sb_builder_new();
    for (int32_t k = 0; k < SIZE; k++) {
        sb_builder_add_machine(builder, NULL);
        sb_builder_allow_everywhere(builder, sb_builder_add_job(builder, NULL, 1), 1, 0);
        values[k + 1] = 1 << SB_PROFIT_BITS;
    }
    SbInstance *instance = finished(builder);
    BareWork bare;
    assert_near(sb_configuration_bound(open_work(&bare, instance, SB_MAKESPAN), values, SIZE + 1),
                0, 0);
    assert_false(sb_failed(&bare.work));
    sb_instance_free(instance);
}

static void the_grain_divides_all_times(void **state) {
    (void)state;
    static const double CASES[][4] = {
        /* three times, and their grain */
        {120, 0, 300, 60},  {3, 4.5, 0.75, 0.75}, {0.1, 0.2, 0.3, 0.1},
        {2, 4, 1e-6, 1e-6}, {2, 4, 1e-7, 0},      {1, 2, 0.1 + 0.2, 0},
        {0, 0, 0, 0},       {4e15, 2e15, 0.5, 0}, {1e18, 6, 4, 2}};
    for (size_t k = 0; k < sizeof CASES / sizeof CASES[0]; k++) {
        SbInstance *instance = makespan_instance(3, 1, CASES[k]);
        assert_near(sb_makespan_grain(instance), CASES[k][3], 0);
        sb_instance_free(instance);
    }
}

/* One job's time is the optimum, so no bound up to it may round above it. */
static void rounding_to_the_grain_never_passes_a_load(void **state) {
    (void)state;
    SbRandom random = sb_random(1, 0);
    for (int run = 0; run < 200000; run++) {
        double scale = pow(10, run % 7);
        double divisor = (double)sb_random_between(&random, 1, 1000);
        double count = (double)sb_random_between(&random, 1, 1LL << (1 + run % 40));
        double time = count * divisor / scale;
        double grain = divisor / scale;
        assert_true(sb_round_up_to_grain(time, grain) == time);
        double rounded = sb_round_up_to_grain(time - 0.9 * grain, grain);
        assert_true(rounded <= time && rounded >= time * (1 - 1e-14));
    }
}

static void assert_caught(const SbInstance *instance, const SbRequest *request, SbResult result,
                          const char *message) {
    SbVerdict verdict;
    SbError error;
    assert_int_equal(sb_verify(instance, request, &result, &verdict, &error), SB_FAULT);
    assert_contains(error.message, message);
}

typedef struct Tampering {
    const char *kind;
    const char *algorithm;
    const char *settings; /* of the family `unrelated` */
    size_t place;
    double value;
} Tampering;

static void check_tampering(const SbInstance *instance, const SbRequest *request, SbResult result,
                            const Tampering *tampering) {
    size_t count = result.certificate.count;
    double *values = calloc(count + 1, sizeof *values);
    require(values != NULL, "out of memory");
    memcpy(values, result.certificate.values, count * sizeof *values);
    result.certificate.values = values;
    values[tampering->place] = tampering->value;
    assert_caught(instance, request, result, "is proved");
    result.certificate.count++;
    assert_caught(instance, request, result, "proves nothing");
    free(values);
}

static void a_changed_multiplier_is_caught(void **state) {
    (void)state;
    static const Tampering CASES[] = {
        {SB_LL_DUAL_PROOF, "round", "n=60 m=5", 2, 0.5},
        {SB_LST_DUAL_PROOF, "lst", "n=12 m=6 machine_spread=200", 0, 10},
        {SB_LST_DUAL_PROOF, "lst", "n=12 m=6 machine_spread=200", 2, 50},
        {SB_COUNTING_PROOF, "best", "n=31 m=10 p_min=100 p_max=101", 0, 101},
        {SB_MAKESPAN_TREE_PROOF, "best", "n=25 m=10 p_min=50 p_max=50 job_spread=100", 5, 0},
        {SB_BRANCHING_PROOF, "best", "n=40 m=4 p_max=1000", 0, 100},
        {SB_BRANCHING_PROOF, "best", "n=40 m=4 p_max=1000", 3, 0}};
    for (size_t k = 0; k < sizeof CASES / sizeof CASES[0]; k++) {
        SbRequest request = request_for(SB_MAKESPAN, CASES[k].algorithm, "");
        bool is_tested = false;
        for (uint64_t index = 0; !is_tested; index++) {
            require(index < 20, "no run gave %s", CASES[k].kind);
            SbInstance *instance = generated("unrelated", CASES[k].settings, index);
            Solved solved = solve_request(instance, &request);
            is_tested = strcmp(solved.result->certificate.kind, CASES[k].kind) == 0;
            if (is_tested) {
                check_tampering(instance, &request, *solved.result, &CASES[k]);
            }
            sb_solver_free(solved.solver);
            sb_instance_free(instance);
        }
    }
}

static void a_changed_figure_is_refused_or_named(void **state) {
    (void)state;
    static const char *const SETTINGS[] = {"n=30 m=4", "n=30 m=4 p_min=1 p_max=1 job_spread=99"};
    for (int run = 0; run < 10; run++) {
        bool is_identical = run >= 5;
        SbInstance *instance = generated("unrelated", SETTINGS[is_identical], 0);
        int index = run % 5;
        SbRequest request =
            sb_request(sb_algorithm_at(index < 3 ? SB_MAKESPAN : SB_MAKESPAN_PMTN, index % 3));
        Solved solved = solve_request(instance, &request);
        SbVerdict verdict;
        assert_int_equal(sb_verify(instance, &request, solved.result, &verdict, NULL), SB_OK);
        assert_int_equal(verdict.unchecked, is_identical ? 0 : SB_UNCHECKED_RELAXATION);
        SbResult edits[] = {*solved.result, *solved.result, *solved.result, *solved.result};
        edits[0].guarantee *= 1.001;
        edits[1].expected_objective = solved.result->objective;
        edits[2].relaxation = 1.001 * (is_identical ? edits[2].relaxation : edits[2].objective);
        edits[3].relaxation *= is_identical ? 0.999 : 0.8;
        for (int k = 0; k < 4; k++) {
            assert_caught(instance, &request, edits[k],
                          k == 0   ? "the guarantee is"
                          : k == 1 ? "the expected"
                                   : "the relaxation is");
        }
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void bounds_without_preemption_prove_nothing_with_it(void **state) {
    (void)state;
    SbInstance *instance = makespan_instance(3, 2, (double[]){2, 2, 2, 2, 2, 2});
    SbRequest request = request_for(SB_MAKESPAN_PMTN, "best", "");
    Solved solved = solve_request(instance, &request);
    static const char *const KINDS[] = {SB_LST_DUAL_PROOF,      SB_COUNTING_PROOF,
                                        SB_CONFIGURATION_PROOF, SB_BRANCHING_PROOF,
                                        SB_SUBSETS_PROOF,       SB_MAKESPAN_TREE_PROOF};
    for (size_t k = 0; k < sizeof KINDS / sizeof KINDS[0]; k++) {
        SbResult result = *solved.result;
        result.certificate = (SbCertificate){.kind = KINDS[k]};
        assert_caught(instance, &request, result, "no bound for problem 'makespan-pmtn'");
    }
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_values_prove_too_much),
        cmocka_unit_test(every_kind_fails_or_gives_a_valid_bound),
        cmocka_unit_test(many_identical_machines_overflow_nothing),
        cmocka_unit_test(a_changed_figure_is_refused_or_named),
        cmocka_unit_test(the_grain_divides_all_times),
        cmocka_unit_test(rounding_to_the_grain_never_passes_a_load),
        cmocka_unit_test(a_changed_multiplier_is_caught),
        cmocka_unit_test(bounds_without_preemption_prove_nothing_with_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
