/* No bound exceeds the optimum by even one rounding. The data are whole numbers of up to 60 bits
 * times a power of two, so the optimum is exact in 128 bits while the solver's sums are not. */
#include "exact/single/search.h"
#include "single/bounds/multipliers.h"
#include "support/bare_work.h"
#include "support/single_reference.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

enum { JOBS = 8, MOST_JOBS = 120, SEEDS = 400 };

__extension__ typedef __int128 Wide;

typedef struct ExactJob {
    Wide release;
    Wide time;
    Wide weight;
} ExactJob;

typedef struct Exact {
    ExactJob job[MOST_JOBS]; /* by release date */
    int cost_shift;          /* the instance's costs are these over 2^cost_shift */
    SbInstance *instance;
    Wide optimum;
    int seed;
} Exact;

/* A column is small, large, a large offset plus a little, or of every size. */
typedef struct Column {
    int64_t offset;
    int64_t bits;
    bool varies_in_size;
} Column;

static Column draw_column(SbRandom *random, int64_t most_bits) {
    int64_t kind = sb_random_between(random, 0, 3);
    int64_t large = sb_random_between(random, most_bits / 2, most_bits - 1);
    return (Column){kind == 2 ? 1LL << large : 0,
                    kind % 2 == 0 ? sb_random_between(random, 2, 9) : large, kind == 3};
}

static Wide draw_value(SbRandom *random, Column column) {
    int64_t bits = column.varies_in_size ? sb_random_between(random, 0, column.bits) : column.bits;
    return (Wide)(double)(column.offset + sb_random_between(random, 0, 1LL << bits));
}

static Exact draw_exact(int seed, int count) {
    SbRandom random = sb_random(seed, 2);
    Column time = draw_column(&random, 54);
    Column weight = draw_column(&random, 53);
    Column release = draw_column(&random, 57);
    if (seed % 4 != 0) { /* so that the jobs meet */
        release.bits = time.offset > 0 ? 65 - __builtin_clzll(time.offset) : time.bits + 2;
        release.bits += count > JOBS ? 3 : 0;
    }
    int time_shift = seed % 2 == 0 ? 0 : (int)sb_random_between(&random, 1, 60);
    int weight_shift = seed % 3 != 0 ? 0 : (int)sb_random_between(&random, 1, 60);
    Exact exact = {.cost_shift = time_shift + weight_shift, .seed = seed};
    PlainJob plain[MOST_JOBS];
    for (int k = 0; k < count; k++) {
        ExactJob job = {.release = draw_value(&random, release)};
        job.time = draw_value(&random, time);
        job.weight = seed % 5 == 0 && job.time < 1LL << 53 ? job.time + k % 2 /* ratios near 1 */
                                                           : draw_value(&random, weight);
        job.weight = seed % 7 == 0 && k > 0 ? exact.job->weight : job.weight;
        plain[k] = (PlainJob){ldexp((double)job.release, -time_shift),
                              ldexp((double)job.time, -time_shift),
                              ldexp((double)job.weight, -weight_shift)};
        int place = k;
        for (; place > 0 && exact.job[place - 1].release > job.release; place--) {
            exact.job[place] = exact.job[place - 1];
        }
        exact.job[place] = job;
    }
    exact.instance = single_instance(plain, count);
    return exact;
}

static Wide end_after(Wide now, const ExactJob *job) {
    return job->time == 0 ? now : (now > job->release ? now : job->release) + job->time;
}

static Wide cost_at(Wide end, const ExactJob *job) {
    return job->weight * (job->time == 0 ? job->release : end);
}

/* The job that completes last among a set does so no sooner than the set's makespan. */
static Wide exact_preemptive_optimum(const Exact *exact) {
    Wide best[1 << JOBS] = {0};
    for (int set = 1; set < 1 << JOBS; set++) {
        Wide end = 0;
        for (int k = 0; k < JOBS; k++) {
            end = set >> k & 1 ? end_after(end, &exact->job[k]) : end;
        }
        best[set] = (Wide)1 << 126;
        for (int k = 0; k < JOBS; k++) {
            if (set >> k & 1) {
                Wide cost = best[set ^ 1 << k] + cost_at(end, &exact->job[k]);
                best[set] = cost < best[set] ? cost : best[set];
            }
        }
    }
    return best[(1 << JOBS) - 1];
}

static Wide cheapest_order(const Exact *exact, int left, Wide now, Wide cost, Wide best) {
    for (int k = 0; k < JOBS && cost < best; k++) {
        if (left >> k & 1) {
            Wide end = end_after(now, &exact->job[k]);
            best = cheapest_order(exact, left ^ 1 << k, end, cost + cost_at(end, &exact->job[k]),
                                  best);
        }
    }
    return left == 0 && cost < best ? cost : best;
}

static double rounded_optimum(const Exact *exact) {
    return ldexp((double)exact->optimum, -exact->cost_shift);
}

/* `besides` is what the bound leaves out. */
static void expect_valid(const Exact *exact, const char *what, double bound, Wide besides) {
    require((Wide)ceil(ldexp(bound, exact->cost_shift)) + besides <= exact->optimum,
            "seed %d: %s proves %.17g, above the optimum %.17g", exact->seed, what, bound,
            rounded_optimum(exact));
}

static void check_algorithms(const Exact *exact, SbProblem problem) {
    for (int k = 0; sb_algorithm_at(problem, k) != NULL; k++) {
        SbRequest request = sb_request(sb_algorithm_at(problem, k));
        sb_request_set(&request, "effort", 0.002, NULL);
        Solved solved = solve_request(exact->instance, &request);
        const SbResult *result = solved.result;
        require(isfinite(result->objective), "seed %d: %s", exact->seed, result->message);
        SbVerdict verdict;
        sb_verify(exact->instance, &request, result, &verdict, NULL);
        /* A bound that meets the cost is reported as that cost, the double nearest to the optimum.
         */
        if (result->status != SB_OPTIMAL || result->lower_bound != rounded_optimum(exact)) {
            expect_valid(exact, request.algorithm->name, result->lower_bound, 0);
        }
        expect_valid(exact, result->certificate.kind, verdict.bound, 0);
        if (strcmp(request.algorithm->name, "best") == 0) {
            assert_at_most(result->objective, result->lower_bound);
        }
        sb_solver_free(solved.solver);
    }
}

/* `best` solves so few jobs without prices, so they are tried here: good ones, then damaged. */
static void check_prices(const Exact *exact, SbProblem problem) {
    BareWork bare;
    SbWork *work = open_work(&bare, exact->instance, problem);
    SbGroup group = sb_whole_group(work, false, NULL);
    Wide instants = 0;
    for (int k = 0; k < JOBS; k++) {
        instants += cost_at(0, &exact->job[k]);
    }
    SbMultipliers method = {0};
    if (group.count > 0 && sb_multipliers_open(work, &method, &group, 1 + exact->seed % 9)) {
        SbEffort effort = sb_effort(work, 1, 3e5, 0);
        sb_multipliers_run(work, &method, &effort, INFINITY);
        expect_valid(exact, "the method", method.bound, instants);
    }
    SbPrices prices = method.best;
    SbEffort unlimited = sb_effort(work, 1, INFINITY, 0);
    SbRandom random = sb_random(exact->seed, 1);
    for (int trial = 0; trial < 6 && method.bound > 0; trial++) {
        SbPart part = {.group = &group,
                       .prices = &prices,
                       .cap = method.best_cap,
                       .cutoff = rounded_optimum(exact) * (trial % 2 ? 1.01 : 1 + 1e-13) + 1,
                       .width = trial % 3 == 0 ? 1000 : trial};
        expect_valid(exact, "the search", sb_search(work, &part, &unlimited, NULL).bound, instants);
        method.best_price[sb_random_below(&random, prices.cells)] *= 2 * sb_random_unit(&random);
        method.best_cap[sb_random_below(&random, group.count)] *= 0.8 + sb_random_unit(&random);
    }
    assert_false(sb_failed(work));
    close_work(&bare);
}

static void no_bound_exceeds_the_exact_optimum(void **state) {
    (void)state;
    for (int seed = 0; seed < SEEDS; seed++) {
        Exact exact = draw_exact(seed, JOBS);
        for (SbProblem problem = SB_SINGLE; problem <= SB_SINGLE_PMTN; problem++) {
            exact.optimum = problem == SB_SINGLE_PMTN
                                ? exact_preemptive_optimum(&exact)
                                : cheapest_order(&exact, (1 << JOBS) - 1, 0, 0, (Wide)1 << 126);
            check_algorithms(&exact, problem);
            check_prices(&exact, problem);
        }
        sb_instance_free(exact.instance);
    }
}

/* Too many jobs for an exact optimum, but enough for `best` to store prices. */
static void every_certificate_of_best_verifies(void **state) {
    (void)state;
    for (int seed = 0; seed < SEEDS / 5; seed++) {
        Exact exact = draw_exact(seed, 42 + seed % 79);
        for (SbProblem problem = SB_SINGLE; problem <= SB_SINGLE_PMTN; problem++) {
            sb_solver_free(solve_feasibly(exact.instance, problem, "best", "effort=0.02").solver);
        }
        sb_instance_free(exact.instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_bound_exceeds_the_exact_optimum),
                                       cmocka_unit_test(every_certificate_of_best_verifies)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
