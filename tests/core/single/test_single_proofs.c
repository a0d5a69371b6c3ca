/* The certificates: a changed one is caught, and no values whatever prove more than the optimum. */
#include "exact/single/search.h"
#include "presolve/presolve.h"
#include "single/bounds/multipliers.h"
#include "support/bare_work.h"
#include "support/single_reference.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

enum { MOST_VALUES = 20000 };

typedef struct Forgery {
    SbInstance *instance;
    SbRequest request;
    Solved solved;
    size_t units; /* how many values come before those of the kind */
} Forgery;

static Forgery forgery(SbInstance *instance, SbProblem problem, const char *algorithm,
                       const char *settings, const char *kind) {
    Forgery made = {instance, request_for(problem, algorithm, settings), {0}, 0};
    made.solved = solve_request(instance, &made.request);
    const char *name = made.solved.result->certificate.kind;
    size_t prefix = strlen(SB_TICKS_PREFIX);
    made.units = strncmp(name, SB_TICKS_PREFIX, prefix) == 0 ? SB_UNIT_VALUES : 0;
    assert_string_equal(name + (made.units > 0 ? prefix : 0), kind);
    return made;
}

static bool is_refused(const Forgery *forgery, const SbResult *result) {
    SbVerdict verdict;
    return sb_verify(forgery->instance, &forgery->request, result, &verdict, NULL) != SB_OK;
}

static bool change_is_caught(const Forgery *forgery, size_t at, double factor, double shift) {
    static double values[MOST_VALUES];
    SbResult result = *forgery->solved.result;
    at += forgery->units;
    require(at < result.certificate.count && result.certificate.count <= MOST_VALUES,
            "no value %zu", at);
    memcpy(values, result.certificate.values, result.certificate.count * sizeof *values);
    values[at] = values[at] * factor + shift;
    result.certificate.values = values;
    return is_refused(forgery, &result);
}

static void expect_common_faults_caught(const Forgery *forgery) {
    SbResult result = *forgery->solved.result;
    result.lower_bound += 1;
    assert_true(is_refused(forgery, &result));
    if (result.certificate.count > 0) {
        result.lower_bound -= 1;
        result.certificate.count--;
        assert_true(is_refused(forgery, &result));
        assert_true(change_is_caught(forgery, 0, NAN, 0));
        assert_true(change_is_caught(forgery, 1, 0, -1));
        assert_true(change_is_caught(forgery, 2, 0, INFINITY));
    }
    sb_solver_free(forgery->solved.solver);
    sb_instance_free(forgery->instance);
}

static void a_changed_dual_solution_is_caught(void **state) {
    (void)state;
    Forgery dual = forgery(four_jobs(), SB_SINGLE, "primal-dual", "", "single-dual");
    assert_true(change_is_caught(&dual, 1, 0.5, 0));
    assert_true(change_is_caught(&dual, 1, 1.5, 0));
    expect_common_faults_caught(&dual);
    Forgery lp = forgery(four_jobs(), SB_SINGLE, "alpha", "", "single-lp");
    expect_common_faults_caught(&lp);
}

/* Where the part with the most cells starts. */
static size_t largest_part(const SbCertificate *certificate) {
    const double *values = certificate->values;
    size_t largest = 0;
    for (size_t at = 0; at < certificate->count; at += sb_part_size(values + at)) {
        largest = values[at + SB_PART_CELLS] > values[largest + SB_PART_CELLS] ? at : largest;
    }
    return largest;
}

static void changed_prices_are_caught(void **state) {
    (void)state;
    for (int k = 0; k < 4; k++) {
        SbProblem problem = k % 2 == 0 ? SB_SINGLE : SB_SINGLE_PMTN;
        Forgery priced = k < 2
                             ? forgery(generated("single", "n=500 spread=0.4", 0), problem, "best",
                                       k == 0 ? "effort=0.05" : "effort=0.1", "single-prices")
                             : forgery(generated("single", "n=100 spread=0.6", 10), problem, "best",
                                       k == 2 ? "effort=0.03" : "effort=0.6", "single-search");
        SbCertificate own = priced.solved.result->certificate;
        const SbCertificate *certificate =
            &(SbCertificate){own.kind, own.values + priced.units, own.count - priced.units};
        size_t head = largest_part(certificate);
        size_t cells = (size_t)certificate->values[head + SB_PART_CELLS];
        size_t edges = head + SB_PART_HEAD;
        assert_true(change_is_caught(&priced, edges + cells + cells / 4, 10, 0)); /* a price */
        assert_true(change_is_caught(&priced, edges + cells + cells / 4, 0, 0));
        assert_true(change_is_caught(&priced, edges + 2 * cells - 1, 0, 1)); /* the free cell's */
        assert_true(change_is_caught(&priced, edges + cells / 2, 0, 0));     /* an edge */
        assert_true(change_is_caught(&priced, head + SB_PART_JOBS, 1, 1));
        expect_common_faults_caught(&priced);
    }
}

static void a_changed_search_is_caught(void **state) {
    (void)state;
    Forgery exact = forgery(generated("single", "n=15", 0), SB_SINGLE, "best", "", "single-search");
    assert_true(change_is_caught(&exact, SB_PART_CUTOFF, 0.5, 0));
    assert_true(change_is_caught(&exact, SB_PART_WIDTH, 0, 1));
    assert_true(change_is_caught(&exact, SB_PART_WIDTH, 0, 1e12));
    SbResult renamed = *exact.solved.result;
    /* This would hide that a search is run. */
    renamed.certificate.kind =
        exact.units > 0 ? SB_TICKS_PREFIX SB_SINGLE_PRICES_PROOF : SB_SINGLE_PRICES_PROOF;
    assert_true(is_refused(&exact, &renamed));
    expect_common_faults_caught(&exact);
}

static double plain_value(const SbPrices *prices, const SbGroupJob *job, bool is_preemptive) {
    enum { TIMES = 400 };
    double unit_price[TIMES];
    double least = INFINITY;
    int time = (int)job->time;
    for (int end = (int)job->release + 1, count = 0; end < TIMES; end++) {
        int place = count++;
        unit_price[place] = prices->price[sb_cell_at(prices, end - 1)];
        double cost = job->weight * end + unit_price[place];
        for (int k = 1; k < time && count >= time; k++) {
            cost += unit_price[is_preemptive ? k - 1 : place - k];
        }
        least = count >= time ? fmin(least, cost) : least;
        for (; is_preemptive && place > 0 && unit_price[place - 1] > unit_price[place]; place--) {
            double kept = unit_price[place];
            unit_price[place] = unit_price[place - 1];
            unit_price[place - 1] = kept;
        }
    }
    return least;
}

static void subproblems_match_a_look_at_every_unit_of_time(void **state) {
    (void)state;
    enum { CELLS = 50 };
    SbRandom random = sb_random(1, 0);
    for (int trial = 0; trial < 2000; trial++) {
        double edge[CELLS + 1] = {[CELLS] = INFINITY};
        double price[CELLS] = {0};
        for (int cell = 1; cell < CELLS; cell++) {
            edge[cell] = edge[cell - 1] + (double)sb_random_between(&random, 1, 6);
            price[cell - 1] = (double)((CELLS - cell) * (CELLS - cell)) / 50 +
                              (double)sb_random_below(&random, 2 + trial % 20);
        }
        SbPrices prices = {CELLS, edge, price};
        SbGroupJob job = {(double)sb_random_below(&random, 150),
                          (double)sb_random_between(&random, 1, 30),
                          (double)sb_random_between(&random, 1, 6)};
        bool is_preemptive = trial % 2 == 1;
        BareWork bare;
        SbSubproblem subproblem;
        assert_true(sb_subproblem_open(open_work(&bare, NULL, SB_SINGLE), &subproblem, &prices,
                                       is_preemptive));
        double least = plain_value(&prices, &job, is_preemptive);
        assert_near(sb_subproblem_solve(&subproblem, &job, 1e6, NULL).cost, least, 1e-6);
        double windowed = sb_subproblem_solve(&subproblem, &job, least + trial % 7, NULL).cost;
        assert_true(windowed <= least && (is_preemptive || windowed > least - 1e-6));
        close_work(&bare);
    }
}

/* With good prices, and then ever more damaged ones, at every width and around every cutoff. */
static void check_searches(const SbInstance *instance, SbProblem problem, double optimum,
                           int seed) {
    BareWork bare;
    SbWork *work = open_work(&bare, instance, problem);
    SbGroup group = sb_whole_group(work, false, NULL);
    require(group.count > 0, "no job counts");
    SbMultipliers method;
    require(sb_multipliers_open(work, &method, &group, 1 + seed % 9), "no method");
    SbEffort effort = sb_effort(work, 1, 1e6, 0);
    sb_multipliers_run(work, &method, &effort, INFINITY);
    assert_at_most(method.bound + group.instant_cost, optimum);
    SbPrices prices = method.best;
    SbEffort unlimited = sb_effort(work, 1, INFINITY, 0);
    SbRandom random = sb_random(seed, 1);
    for (int trial = 0; trial < 12 && method.bound > 0; trial++) {
        bool is_wide = trial % 3 == 0;
        SbPart part = {.group = &group,
                       .prices = &prices,
                       .cap = method.best_cap,
                       .cutoff = optimum * (1.001 + 0.05 * (trial % 2)) + 1,
                       .width = is_wide ? 100000 : 1 + trial / 2};
        double bound = sb_search(work, &part, &unlimited, NULL).bound + (double)group.instant_cost;
        assert_at_most(bound, optimum);
        assert_at_most(is_wide ? optimum : 0, bound);
        method.best_price[sb_random_below(&random, prices.cells)] *= 2 * sb_random_unit(&random);
        method.best_cap[sb_random_below(&random, group.count)] *= 0.8 + sb_random_unit(&random);
    }
    assert_false(sb_failed(work));
    close_work(&bare);
}

static void no_prices_or_widths_prove_more_than_the_optimum(void **state) {
    (void)state;
    for (int seed = 0; seed < 150; seed++) {
        SbInstance *instance = random_single(seed % SINGLE_SHAPE_COUNT, 11, seed);
        check_searches(instance, SB_SINGLE_PMTN, preemptive_optimum(instance), seed);
        sb_instance_free(instance);
        instance = random_single(seed % SINGLE_SHAPE_COUNT, 7, seed);
        check_searches(instance, SB_SINGLE, brute_force_single(instance, SB_SINGLE), seed);
        sb_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_changed_dual_solution_is_caught),
        cmocka_unit_test(changed_prices_are_caught),
        cmocka_unit_test(a_changed_search_is_caught),
        cmocka_unit_test(subproblems_match_a_look_at_every_unit_of_time),
        cmocka_unit_test(no_prices_or_widths_prove_more_than_the_optimum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
