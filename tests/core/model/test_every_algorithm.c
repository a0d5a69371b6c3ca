/* All algorithms check each other on awkward instances: no bound may pass any schedule that its
 * problem allows, whichever family found it. Usage: test_every_algorithm [FIRST_SEED COUNT] */
#include <stdio.h>

#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

static uint64_t first_seed = 0;
static uint64_t seed_count = 60;

typedef enum Style { TINY, USUAL, TENTHS, SPREAD, HUGE_WHOLE, EQUAL, STYLE_COUNT } Style;

typedef struct Shape {
    int most_machines;
    bool has_releases;
    bool has_orders;
    bool has_due_dates;
} Shape;

static double draw(SbRandom *random, Style style) {
    switch (style) {
    case TINY:
        return (double)sb_random_below(random, 4);
    case USUAL:
        return (double)sb_random_between(random, 1, 100);
    case TENTHS:
        return (double)sb_random_below(random, 60) / 10;
    case SPREAD:
        return pow(10, 12 * sb_random_unit(random) - 3);
    case HUGE_WHOLE:
        return 1e12 + (double)sb_random_below(random, 1000);
    default:
        return 7;
    }
}

static SbInstance *awkward_instance(uint64_t seed, Shape shape) {
    SbRandom random = sb_random(seed, 0);
    Style times = (Style)(seed % STYLE_COUNT);
    Style weights = (Style)sb_random_below(&random, SPREAD + 1);
    int jobs = (int)sb_random_between(&random, 1, seed % 5 == 0 ? 40 : 9);
    int machines = (int)sb_random_between(&random, 1, shape.most_machines);
    int orders = shape.has_orders ? (int)sb_random_below(&random, jobs + 1) : 0;
    int lateness = shape.has_releases ? (int)sb_random_below(&random, 4) : 0;
    SbBuilder *builder = sb_builder_new();
    sb_builder_set_cost_kind(builder,
                             shape.has_due_dates ? (SbCostKind)(seed / 7 % 2) : SB_COMPLETION);
    for (int machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int order = 0; order < orders; order++) {
        sb_builder_add_order(builder, NULL, draw(&random, weights));
    }
    for (int job = 0; job < jobs; job++) {
        sb_builder_add_job(builder, NULL, draw(&random, weights));
        for (int machine = 0; machine < machines; machine++) {
            double time = draw(&random, times);
            double release = lateness * draw(&random, times);
            if (machine == job % machines || sb_random_below(&random, 4) > 0) {
                sb_builder_allow(builder, job, machine, time, release);
            }
        }
        for (int order = 0; order < orders; order++) {
            if (order == job % orders || sb_random_below(&random, 12) == 0) {
                sb_builder_add_member(builder, order, job);
            }
        }
        if (shape.has_due_dates) {
            sb_builder_set_due(builder, job, job * draw(&random, times) / 2);
        }
    }
    return finished(builder);
}

/* Whatever the numbers, a certificate either is refused or proves something true. */
static void garble_certificate(const SbInstance *instance, const SbRequest *request,
                               SbResult result, uint64_t seed) {
    static const double ODD[] = {0, 1, -1, 0.5, 3, 1e-300, 1e9, 1e300, -1e300, INFINITY, NAN};
    size_t count = result.certificate.count;
    double *values = malloc((count + 1) * sizeof *values);
    require(values != NULL, "out of memory");
    SbRandom random = sb_random(seed, 1);
    const double *honest = result.certificate.values;
    for (int trial = 0; count > 0 && trial < 8; trial++) {
        memcpy(values, honest, count * sizeof *values);
        double *victim = &values[sb_random_below(&random, (int64_t)count)];
        double odd = ODD[sb_random_below(&random, sizeof ODD / sizeof ODD[0])];
        *victim = trial % 2 == 0 ? odd : *victim * 2 * sb_random_unit(&random);
        result.certificate.values = values;
        result.certificate.count = count - (trial == 7);
        SbVerdict verdict;
        sb_verify(instance, request, &result, &verdict, NULL);
        require(!(verdict.bound > result.objective * (1 + 1e-9)),
                "seed %d: a garbled %s certificate proves %.17g, above %.17g", (int)seed,
                result.certificate.kind, verdict.bound, result.objective);
    }
    free(values);
}

typedef struct Bracket {
    double bound;
    double objective;
} Bracket;

static Bracket solve_every_way(const SbInstance *instance, SbProblem problem, uint64_t seed) {
    Bracket bracket = {0, INFINITY};
    for (int k = 0; sb_algorithm_at(problem, k) != NULL; k++) {
        const char *name = sb_algorithm_at(problem, k)->name;
        bool is_best = strcmp(name, "best") == 0;
        if (problem == SB_GENERAL && !is_best) {
            continue; /* `sidney` takes few shops */
        }
        SbRequest request = request_for(problem, name, is_best ? "effort=0.002" : "");
        Solved solved = solve_request(instance, &request);
        const SbResult *result = solved.result;
        require(result->status == SB_OPTIMAL || result->status == SB_FEASIBLE, "seed %d: %s %s: %s",
                (int)seed, sb_problem_name(problem), name, result->message);
        garble_certificate(instance, &request, *result, seed);
        bracket.bound = fmax(bracket.bound, result->lower_bound);
        if (problem != SB_MINCOST || is_best) { /* the others leave jobs out */
            bracket.objective = fmin(bracket.objective, result->objective);
        }
        sb_solver_free(solved.solver);
    }
    return bracket;
}

/* The list ends with SB_NO_PROBLEM. Its problems differ at most in preemption on this shape. */
static void compare(Shape shape, const SbProblem *problems) {
    for (uint64_t seed = first_seed; seed < first_seed + seed_count; seed++) {
        SbInstance *instance = awkward_instance(seed, shape);
        Bracket brackets[SB_PROBLEM_COUNT];
        int count = 0;
        for (; problems[count] != SB_NO_PROBLEM; count++) {
            brackets[count] = solve_every_way(instance, problems[count], seed);
        }
        for (int pair = 0; pair < count * count; pair++) {
            int low = pair / count;
            int high = pair % count;
            bool applies = sb_problem_is_preemptive(problems[low]) ||
                           !sb_problem_is_preemptive(problems[high]);
            require(!applies || brackets[low].bound <= brackets[high].objective * (1 + 1e-9),
                    "seed %d: %s proves %.17g, but %s reaches %.17g", (int)seed,
                    sb_problem_name(problems[low]), brackets[low].bound,
                    sb_problem_name(problems[high]), brackets[high].objective);
        }
        sb_instance_free(instance);
    }
}

static void four_families_agree_on_one_machine(void **state) {
    (void)state;
    compare((Shape){.most_machines = 1, .has_releases = true},
            (SbProblem[]){SB_SINGLE, SB_SINGLE_PMTN, SB_ORDERS, SB_ORDERS_PMTN, SB_MINCOST,
                          SB_GENERAL, SB_NO_PROBLEM});
}

static void three_families_agree_on_unrelated_machines(void **state) {
    (void)state;
    compare((Shape){.most_machines = 4, .has_releases = true},
            (SbProblem[]){SB_ORDERS, SB_MINCOST, SB_GENERAL, SB_NO_PROBLEM});
}

static void makespans_agree(void **state) {
    (void)state;
    compare((Shape){.most_machines = 6},
            (SbProblem[]){SB_MAKESPAN, SB_MAKESPAN_PMTN, SB_NO_PROBLEM});
}

static void orders_agree(void **state) {
    (void)state;
    compare((Shape){.most_machines = 4, .has_releases = true, .has_orders = true},
            (SbProblem[]){SB_ORDERS, SB_ORDERS_PMTN, SB_GENERAL, SB_NO_PROBLEM});
}

static void due_dates_agree(void **state) {
    (void)state;
    compare((Shape){.most_machines = 2, .has_releases = true, .has_due_dates = true},
            (SbProblem[]){SB_MINCOST, SB_NO_PROBLEM});
}

static void a_large_whole_bound_cannot_be_raised_by_one(void **state) {
    (void)state;
    SbInstance *instance = generated("unrelated", "n=30 m=4 p_max=1e11", 0);
    SbRequest request = request_for(SB_MAKESPAN, "round", "");
    Solved solved = solve_request(instance, &request);
    SbResult raised = *solved.result;
    raised.lower_bound += 1;
    SbVerdict verdict;
    SbError error;
    assert_int_equal(sb_verify(instance, &request, &raised, &verdict, &error), SB_FAULT);
    assert_contains(error.message, "is proved");
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

int main(int argc, char **argv) {
    if (argc == 3) {
        first_seed = strtoull(argv[1], NULL, 10);
        seed_count = strtoull(argv[2], NULL, 10);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(four_families_agree_on_one_machine),
        cmocka_unit_test(three_families_agree_on_unrelated_machines),
        cmocka_unit_test(makespans_agree),
        cmocka_unit_test(orders_agree),
        cmocka_unit_test(due_dates_agree),
        cmocka_unit_test(a_large_whole_bound_cannot_be_raised_by_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
