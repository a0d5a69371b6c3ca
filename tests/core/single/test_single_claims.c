/* What verify derives: no values make a kind prove too much, and no edited figure passes. */
#include <float.h>

#include "exact/replays.h"
#include "single/bounds/multipliers.h"
#include "support/bare_work.h"
#include "support/single_reference.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"
#include "verify/single/proofs.h"

enum { JOBS = 6, MOST_VALUES = 400, TRIALS = 150 };

static double hostile_value(SbRandom *random, double honest) {
    static const double VALUES[] = {0,    -0.0, DBL_TRUE_MIN, 1e-310, 1e-200,  1e-30,    0.5,
                                    1,    2,    JOBS,         -1,     0x1p18,  0x1p31,   0x1p53,
                                    1e18, 1e99, 1e100,        1e300,  DBL_MAX, INFINITY, -INFINITY};
    int64_t choice = sb_random_below(random, 2 * sizeof VALUES / sizeof VALUES[0]);
    return choice % 2 == 0   ? VALUES[choice / 2]
           : choice % 4 == 1 ? honest * 2 * sb_random_unit(random)
                             : ldexp(honest + 1, (int)sb_random_between(random, -1080, 300));
}

/* Sound values of the kind, to start from. Returns their number. */
static size_t honest_values(SbWork *work, const char *kind, double optimum, double *values) {
    const SbInstance *instance = work->instance;
    if (strcmp(kind, SB_SINGLE_DUAL_PROOF) == 0) {
        for (int job = 0; job < JOBS; job++) {
            double time = instance->pair_time[job];
            values[job] = time > 0 ? instance->weight[job] / time : 0;
        }
        return JOBS;
    }
    SbGroup group = sb_whole_group(work, false, NULL);
    if (strcmp(kind, SB_SINGLE_LP_PROOF) == 0 || group.count == 0) {
        return 0;
    }
    values[SB_PART_JOBS] = group.count;
    if (strcmp(kind, SB_SINGLE_GROUPS_PROOF) == 0) {
        return SB_PART_HEAD;
    }
    SbMultipliers method;
    SbEffort effort = sb_effort(work, 1, 1e5, 0);
    require(sb_multipliers_open(work, &method, &group, 2), "no multipliers");
    sb_multipliers_run(work, &method, &effort, INFINITY);
    size_t cells = method.bound > 0 ? (size_t)method.best.cells : 0;
    values[SB_PART_CELLS] = (double)cells;
    values[SB_PART_WIDTH] = strcmp(kind, SB_SINGLE_SEARCH_PROOF) == 0 ? 3 : 0;
    values[SB_PART_CUTOFF] = 2 * optimum;
    memcpy(values + SB_PART_HEAD, method.best.edge, cells * sizeof *values);
    memcpy(values + SB_PART_HEAD + cells, method.best.price, cells * sizeof *values);
    memcpy(values + SB_PART_HEAD + 2 * cells, method.best_cap,
           (cells > 0) * sizeof *values * group.count);
    return sb_part_size(values);
}

/* Returns how many of the edited certificates gave a bound. */
static int try_hostile_values(const SbInstance *instance, SbProblem problem,
                              const SbProofKind *kind, double optimum, SbRandom *random) {
    double honest[MOST_VALUES] = {0};
    BareWork bare;
    size_t count = honest_values(open_work(&bare, instance, problem), kind->name, optimum, honest);
    close_work(&bare);
    kind->derive(open_work(&bare, instance, SB_MAKESPAN), honest, count, 1);
    assert_true(sb_failed(&bare.work));
    close_work(&bare);
    int derived = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double values[MOST_VALUES];
        memcpy(values, honest, sizeof values);
        size_t length =
            trial % 10 == 9 ? (size_t)sb_random_below(random, (int64_t)count + 6) : count;
        for (int edit = 0; edit <= trial % 4 && length > 0; edit++) {
            /* A run of values, so that all prices or all caps can be extreme at once. */
            size_t at = (size_t)sb_random_below(random, (int64_t)length);
            double value = hostile_value(random, values[at]);
            for (int run = trial % 3 == 0 ? JOBS : 1; run > 0 && at < length; run--) {
                values[at++] = value;
            }
        }
        double bound = kind->derive(open_work(&bare, instance, problem), values, length, 1);
        require(sb_failed(&bare.work) || bound <= optimum * (1 + 4 * DBL_EPSILON),
                "%s proves %.17g, above the optimum %.17g", kind->name, bound, optimum);
        derived += !sb_failed(&bare.work);
        close_work(&bare);
    }
    return derived;
}

static void no_values_prove_more_than_the_optimum(void **state) {
    (void)state;
    const SbProofKind *tables[] = {SB_SINGLE_PROOFS, SB_SINGLE_REPLAYS};
    for (int seed = 0; seed < 100; seed++) {
        SbRandom random = sb_random(seed, 3);
        SbProblem problem = seed % 2 == 0 ? SB_SINGLE : SB_SINGLE_PMTN;
        SbInstance *instance = random_single(seed / 2 % SINGLE_SHAPE_COUNT, JOBS, seed);
        double optimum = brute_force_single(instance, problem);
        for (int table = 0; table < 2; table++) {
            for (const SbProofKind *kind = tables[table]; kind->name != NULL; kind++) {
                assert_true(try_hostile_values(instance, problem, kind, optimum, &random) > 0);
            }
        }
        sb_instance_free(instance);
    }
}

static void a_search_of_absurd_size_is_refused(void **state) {
    (void)state;
    SbInstance *instance = generated("single", "n=3000", 0);
    for (int k = 0; k < 2; k++) {
        const double part[2][SB_PART_HEAD] = {{2048, 0, 1 << 18, 1e100}, {3000, 0, 1, 1e100}};
        BareWork bare;
        SB_SINGLE_REPLAYS->derive(open_work(&bare, instance, SB_SINGLE), part[k], SB_PART_HEAD, 1);
        assert_contains(bare.work.failure.message, "cannot have a width");
        close_work(&bare);
    }
    sb_instance_free(instance);
}

/* What is left unchecked, or -1 if the result is refused. */
static int unchecked_in(const SbInstance *instance, const SbRequest *request,
                        const SbResult *result) {
    SbVerdict verdict;
    return sb_verify(instance, request, result, &verdict, NULL) == SB_OK ? (int)verdict.unchecked
                                                                         : -1;
}

static void check_edited_figures(const SbInstance *instance, const SbRequest *request,
                                 bool is_wide) {
    Solved solved = solve_request(instance, request);
    int unchecked = unchecked_in(instance, request, solved.result);
    assert_true(unchecked == 0 || (is_wide && unchecked == SB_UNCHECKED_EXPECTATION));
    for (int edit = 0; edit < 6; edit++) {
        SbResult result = *solved.result;
        double *figures[] = {&result.guarantee, &result.relaxation, &result.expected_objective};
        double *figure = figures[edit / 2];
        *figure = *figure > 0 ? *figure * (edit % 2 == 0 ? 1 + 1e-6 : 1 - 1e-6) : 1;
        int after = unchecked_in(instance, request, &result);
        require(after == -1 ||
                    (edit / 2 == 2 && after == SB_UNCHECKED_EXPECTATION && unchecked != 0),
                "edit %d of %s passes", edit, request->algorithm->name);
    }
    sb_solver_free(solved.solver);
}

static void every_figure_is_derived(void **state) {
    (void)state;
    for (int seed = 0; seed < 200; seed++) {
        SingleShape shape = seed / 2 % SINGLE_SHAPE_COUNT;
        SbProblem problem = seed % 2 == 0 ? SB_SINGLE : SB_SINGLE_PMTN;
        SbInstance *instance = random_single(shape, 3 + seed % 37, seed);
        for (int k = 0; sb_algorithm_at(problem, k) != NULL; k++) {
            SbRequest request = sb_request(sb_algorithm_at(problem, k));
            sb_request_set(&request, "effort", 0, NULL);
            sb_request_set(&request, "kappa", 0.01 * (1 + seed), NULL);
            sb_request_set(&request, "alpha", 0.005 * (1 + seed), NULL);
            sb_request_set(&request, "beta", 0.005 * seed, NULL);
            check_edited_figures(instance, &request, shape == WIDE_JOBS);
        }
        sb_instance_free(instance);
    }
}

static void a_long_mean_is_named_unchecked_within_its_range(void **state) {
    (void)state;
    SbInstance *instance = generated("single", "n=6000", 0);
    SbRequest request = request_for(SB_SINGLE_PMTN, "random-alpha", "");
    Solved solved = solve_request(instance, &request);
    SbResult result = *solved.result;
    assert_int_equal(unchecked_in(instance, &request, &result), SB_UNCHECKED_EXPECTATION);
    result.expected_objective = 0.999 * result.relaxation;
    assert_int_equal(unchecked_in(instance, &request, &result), -1);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

/* The first job keeps the origin at 0, so the others' offset stays in the cost. */
static void an_offset_in_the_cost_ends_no_search(void **state) {
    (void)state;
    for (int seed = 0; seed < 60; seed++) {
        SbProblem problem = seed % 2 == 0 ? SB_SINGLE : SB_SINGLE_PMTN;
        SbInstance *instance = generated("single", "n=13 spread=0.7", seed);
        double weight = 0;
        for (int job = 1; job < instance->job_count; job++) {
            weight += instance->weight[job];
            instance->pair_release[job] += 1000;
        }
        instance->pair_release[0] = 0;
        Solved near = solve_feasibly(instance, problem, "best", "");
        double offset = seed % 3 == 0 ? 1.7e12 : floor(8.9e15 / weight);
        for (int job = 1; job < instance->job_count; job++) {
            instance->pair_release[job] += offset;
        }
        Solved far = solve_feasibly(instance, problem, "best", "");
        assert_int_equal(far.result->status, SB_OPTIMAL);
        assert_near(far.result->objective - offset * weight, near.result->objective, 0);
        sb_solver_free(near.solver);
        sb_solver_free(far.solver);
        sb_instance_free(instance);
    }
}

static void a_bound_without_a_search_counts_as_checked(void **state) {
    (void)state;
    SbInstance *instance = generated("single", "n=500 w_max=1", 0);
    SbRequest request = request_for(SB_SINGLE_PMTN, "best", "");
    Solved solved = solve_request(instance, &request);
    SbVerdict verdict;
    assert_int_equal(sb_verify(instance, &request, solved.result, &verdict, NULL), SB_OK);
    assert_contains(solved.result->certificate.kind, SB_SINGLE_GROUPS_PROOF);
    assert_true(verdict.recomputed && !verdict.replayed);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_values_prove_more_than_the_optimum),
        cmocka_unit_test(a_search_of_absurd_size_is_refused),
        cmocka_unit_test(every_figure_is_derived),
        cmocka_unit_test(a_long_mean_is_named_unchecked_within_its_range),
        cmocka_unit_test(an_offset_in_the_cost_ends_no_search),
        cmocka_unit_test(a_bound_without_a_search_counts_as_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
