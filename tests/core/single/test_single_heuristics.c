/* The heuristics of `best`, each on its own, and the bound for equal weights. */
#include "single/heuristics/sequence.h"
#include "support/bare_work.h"
#include "support/single_reference.h"
#include "support/solving.h"
#include "support/testing.h"

enum { MOST_JOBS = 3000 };

typedef struct Bench {
    BareWork bare;
    SbWork *work;
    SbGroup group;
    int32_t order[MOST_JOBS];
} Bench;

static void open_bench(Bench *bench, const SbInstance *instance, SbProblem problem) {
    bench->work = open_work(&bench->bare, instance, problem);
    bench->group = sb_whole_group(bench->work, false, NULL);
}

static double cost_of_permutation(Bench *bench, const int32_t *order) {
    bool is_seen[MOST_JOBS] = {false};
    for (int32_t k = 0; k < bench->group.count; k++) {
        require(order[k] >= 0 && order[k] < bench->group.count && !is_seen[order[k]],
                "position %d holds %d", k, order[k]);
        is_seen[order[k]] = true;
    }
    return sb_sequence_value(bench->work, &bench->group, order, NULL).cost;
}

static double lp_bound(Bench *bench) {
    SbDispatch lp = sb_dispatch(bench->work, &bench->group, (SbDispatch){0});
    return sb_group_proved(&bench->group, lp.busy_cost.total);
}

static double cost_of_release_order(Bench *bench) {
    for (int32_t k = 0; k < bench->group.count; k++) {
        bench->order[k] = k;
    }
    return cost_of_permutation(bench, bench->order);
}

/* The order at hand is said to cost this much more than Z_LP. */
static double run_beam(Bench *bench, double excess, double units) {
    SbEffort effort = sb_effort(bench->work, 1, units, 0);
    SbRandom random = sb_random(1, 0);
    size_t bytes = bench->work->bytes_in_use;
    double cost = lp_bound(bench) + excess;
    cost = sb_beam_search(bench->work, &bench->group, bench->order, cost, &effort, units, &random);
    assert_int_equal(bench->work->bytes_in_use, bytes);
    return cost;
}

static void the_beam_orders_every_shape_or_runs_out_cleanly(void **state) {
    (void)state;
    for (int seed = 0; seed < 200; seed++) {
        SbInstance *instance = random_single(seed % SINGLE_SHAPE_COUNT, 8 + seed % 90, seed);
        Bench bench;
        open_bench(&bench, instance, SB_SINGLE);
        double lp = lp_bound(&bench);
        double excess = 2 * cost_of_release_order(&bench) - lp;
        assert_near(run_beam(&bench, excess, 300.0 * bench.group.count), lp + excess, 0);
        double cost = run_beam(&bench, excess, 2e4 * bench.group.count);
        assert_near(cost_of_permutation(&bench, bench.order), cost, 0);
        assert_at_most(lp, cost);
        close_work(&bench.bare);
        sb_instance_free(instance);
    }
}

static void a_narrow_beam_halves_the_excess_of_the_best_alpha(void **state) {
    (void)state;
    SbInstance *instance = generated("single", "n=3000 spread=0.7", 0);
    Solved paper = solve_feasibly(instance, SB_SINGLE, "best-alpha", "");
    double excess = paper.result->objective - paper.result->relaxation;
    Bench bench;
    open_bench(&bench, instance, SB_SINGLE);
    cost_of_release_order(&bench);
    run_beam(&bench, excess, 1e4 * MOST_JOBS);
    assert_at_most(cost_of_permutation(&bench, bench.order), paper.result->objective - excess / 2);
    close_work(&bench.bare);
    sb_solver_free(paper.solver);
    sb_instance_free(instance);
}

static void crossing_takes_the_better_half_of_each_order(void **state) {
    (void)state;
    SbInstance *instance =
        single_instance((PlainJob[]){{0, 1, 9}, {0, 5, 1}, {4, 1, 9}, {4, 5, 1}}, 4);
    Bench bench;
    open_bench(&bench, instance, SB_SINGLE);
    int32_t order[] = {0, 1, 3, 2};
    int32_t other[] = {1, 0, 2, 3};
    double cost = sb_cross_orders(bench.work, &bench.group, order, 9 + 6 + 11 + 108, other);
    assert_near(cost, 9 + 6 + 63 + 12, 0);
    assert_near(cost_of_permutation(&bench, order), cost, 0);
    close_work(&bench.bare);
    sb_instance_free(instance);
}

static SbInstance *with_equal_weights(SbInstance *instance, double weight) {
    for (int32_t job = 0; job < instance->job_count; job++) {
        instance->weight[job] = weight;
    }
    return instance;
}

static void equal_weights_give_the_preemptive_optimum_as_a_bound(void **state) {
    (void)state;
    for (int seed = 0; seed < 100; seed++) {
        SbInstance *instance =
            with_equal_weights(random_single(seed % 2 ? WHOLE_JOBS : DECIMAL_JOBS, 10, seed), 0.7);
        double optimum = preemptive_optimum(instance);
        Bench bench;
        open_bench(&bench, instance, SB_SINGLE);
        assert_near(sb_group_plain_bound(bench.work, &bench.group), optimum, 1e-12 * optimum);
        close_work(&bench.bare);
        sb_instance_free(instance);
    }
}

static void equal_weights_are_solved_at_any_size_with_preemption(void **state) {
    (void)state;
    SbInstance *instance = generated("single", "n=20000 w_max=1 spread=0.9", 0);
    Solved split = solve_feasibly(instance, SB_SINGLE_PMTN, "best", "effort=0.01");
    Solved whole = solve_feasibly(instance, SB_SINGLE, "best", "effort=0.01");
    assert_int_equal(split.result->status, SB_OPTIMAL);
    assert_at_most(split.result->objective, whole.result->lower_bound);
    sb_solver_free(split.solver);
    sb_solver_free(whole.solver);
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_beam_orders_every_shape_or_runs_out_cleanly),
        cmocka_unit_test(a_narrow_beam_halves_the_excess_of_the_best_alpha),
        cmocka_unit_test(crossing_takes_the_better_half_of_each_order),
        cmocka_unit_test(equal_weights_give_the_preemptive_optimum_as_a_bound),
        cmocka_unit_test(equal_weights_are_solved_at_any_size_with_preemption),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
