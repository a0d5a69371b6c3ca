/* Equal problems get the same schedule and bound from `best`, whichever is asked for. */
#include <math.h>

#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

typedef struct Shape {
    int machines;
    int spread;
    double origin;
    double unit;
} Shape;

/* `releases` gets what completion time adds to flow time. */
static SbInstance *drawn(Shape shape, SbCostKind cost, double *releases) {
    SbRandom random = sb_random(7, 0);
    SbBuilder *builder = sb_builder_new();
    sb_builder_set_cost_kind(builder, cost);
    for (int machine = 0; machine < shape.machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    *releases = 0;
    for (int job = 0; job < 24; job++) {
        double weight = 2 * (double)sb_random_below(&random, 6);
        double release = shape.origin + shape.unit * (double)sb_random_below(&random, shape.spread);
        sb_builder_allow_everywhere(builder, sb_builder_add_job(builder, NULL, weight),
                                    shape.unit * (double)sb_random_below(&random, 20), release);
        if (cost == SB_TARDINESS && job % 8 > 0) {
            sb_builder_set_due(builder, job, release + shape.unit * (job - 3));
        }
        *releases += weight * release;
    }
    return finished(builder);
}

static void assert_equal_results(Shape shape, SbProblem first, SbProblem second, SbCostKind cost) {
    double releases = 0;
    SbInstance *instance = drawn(shape, cost, &releases);
    Solved a = solve_feasibly(instance, first, "best", "effort=0.01 seed=3");
    Solved b = solve_feasibly(instance, second, "best", "effort=0.01 seed=3");
    double shift = second == SB_MINCOST && cost == SB_FLOW ? releases : 0;
    assert_int_equal(a.result->status, b.result->status);
    assert_near(a.result->objective, b.result->objective + shift, 1e-6);
    assert_near(a.result->lower_bound, b.result->lower_bound + shift, 1e-6);
    assert_int_equal(a.result->piece_count, b.result->piece_count);
    assert_memory_equal(a.result->pieces, b.result->pieces,
                        a.result->piece_count * sizeof(SbPiece));
    assert_true(isnan(b.result->guarantee));

    SbRequest request = request_for(second, "best", "effort=0.01 seed=3");
    SbResult forged = *b.result;
    forged.certificate.kind = NULL;
    assert_int_equal(sb_verify(instance, &request, &forged, &(SbVerdict){0}, NULL), SB_FAULT);
    sb_solver_free(a.solver);
    sb_solver_free(b.solver);
    sb_instance_free(instance);
}

static void one_machine_is_single(void **state) {
    (void)state;
    static const Shape SHAPES[] = {{1, 150, 0, 1}, {1, 150, 1000, 0.25}, {1, 150, 5, 30}};
    for (int k = 0; k < 3; k++) {
        assert_equal_results(SHAPES[k], SB_SINGLE, SB_MINCOST, SB_FLOW);
        assert_equal_results(SHAPES[k], SB_SINGLE, SB_MINCOST, SB_COMPLETION);
        assert_equal_results(SHAPES[k], SB_SINGLE, SB_ORDERS, SB_FLOW);
        assert_equal_results(SHAPES[k], SB_SINGLE_PMTN, SB_ORDERS_PMTN, SB_FLOW);
    }
}

static void orders_without_orders_is_mincost(void **state) {
    (void)state;
    assert_equal_results((Shape){3, 40, 0, 1}, SB_MINCOST, SB_ORDERS, SB_COMPLETION);
    assert_equal_results((Shape){3, 40, 1000, 0.25}, SB_MINCOST, SB_ORDERS, SB_COMPLETION);
    assert_equal_results((Shape){3, 1, 70, 1}, SB_ORDERS, SB_MINCOST, SB_FLOW);
}

static void data_that_are_not_whole_get_the_tree_of_general(void **state) {
    (void)state;
    static const SbCostKind COSTS[] = {SB_TARDINESS, SB_FLOW, SB_TARDINESS, SB_COMPLETION};
    for (int k = 0; k < 4; k++) {
        double releases = 0;
        Shape shape = {k == 0 ? 1 : 3, 40, 100, 1};
        SbProblem problem = k == 3 ? SB_ORDERS : SB_MINCOST;
        SbInstance *whole = drawn(shape, COSTS[k], &releases);
        SbInstance *scaled =
            drawn((Shape){shape.machines, 40, 100 * M_PI, M_PI}, COSTS[k], &releases);
        Solved exact = solve_feasibly(whole, problem, "best", "");
        Solved solved = solve_feasibly(scaled, problem, "best", "effort=0.1");
        double optimum = M_PI * exact.result->objective;
        assert_int_equal(exact.result->status, SB_OPTIMAL);
        assert_contains(solved.result->certificate.kind, "general-");
        assert_at_most(solved.result->lower_bound, optimum * (1 + 1e-12));
        assert_at_most(optimum, solved.result->objective * (1 + 1e-12));
        assert_at_most(solved.result->objective, 1.005 * solved.result->lower_bound);
        sb_solver_free(exact.solver);
        sb_solver_free(solved.solver);
        sb_instance_free(whole);
        sb_instance_free(scaled);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_machine_is_single), cmocka_unit_test(orders_without_orders_is_mincost),
        cmocka_unit_test(data_that_are_not_whole_get_the_tree_of_general)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
