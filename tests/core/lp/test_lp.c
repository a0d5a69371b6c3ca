#include <stdio.h>
#include <unistd.h>

#include <glpk.h>

#include "lp/lp.h"
#include "support/bare_work.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

/* Minimise -3x - 2y with x + y <= 4 and x + 3y <= 6: x = 4, y = 0. */
static SbLp *small_lp(SbWork *work) {
    SbLp *lp = sb_lp_new(work);
    sb_lp_add_row(lp, -INFINITY, 4, NULL, 0);
    sb_lp_add_row(lp, -INFINITY, 6, NULL, 0);
    sb_lp_add_column(lp, -3, 0, INFINITY, (SbLpTerm[]){{0, 1}, {1, 1}}, 2);
    sb_lp_add_column(lp, -2, 0, INFINITY, (SbLpTerm[]){{0, 1}, {1, 3}}, 2);
    return lp;
}

/* A random packing LP. With 3000 rows it takes GLPK many seconds. */
static SbLp *packing_lp(SbWork *work, int32_t rows) {
    enum { TERMS = 10 };
    SbRandom random = sb_random(1, 0);
    SbLp *lp = sb_lp_new(work);
    for (int32_t row = 0; row < rows; row++) {
        sb_lp_add_row(lp, -INFINITY, 1, NULL, 0);
    }
    for (int32_t column = 0; column < 2 * rows; column++) {
        SbLpTerm terms[TERMS];
        for (int32_t k = 0; k < TERMS; k++) {
            int32_t row = k + TERMS * (int32_t)sb_random_below(&random, rows / TERMS);
            terms[k] = (SbLpTerm){row, sb_random_unit(&random)};
        }
        sb_lp_add_column(lp, -1, 0, INFINITY, terms, TERMS);
    }
    return lp;
}

static void assert_optimum(SbLp *lp, SbLpMethod method, double optimum) {
    assert_int_equal(sb_lp_solve(lp, (SbLpOptions){.method = method}), SB_LP_OPTIMAL);
    assert_near(sb_lp_objective(lp), optimum, 1e-12);
}

static void grows_and_shrinks_between_warm_solves(void **state) {
    (void)state;
    BareWork bare;
    SbLp *lp = small_lp(open_work(&bare, NULL, SB_MAKESPAN));
    assert_optimum(lp, SB_LP_PRIMAL, -12);
    assert_near(sb_lp_dual(lp, 0), -3, 1e-12);
    assert_near(sb_lp_reduced_cost(lp, 1), 1, 1e-12);
    assert_near(sb_lp_row_value(lp, 1), 4, 1e-12);
    assert_int_equal(sb_lp_add_row(lp, -INFINITY, 3.5, (SbLpTerm[]){{0, 1}}, 1), 2);
    assert_optimum(lp, SB_LP_DUAL, -11.5);
    assert_near(sb_lp_value(lp, 1), 0.5, 1e-12);
    assert_int_equal(sb_lp_add_column(lp, -1, 0, 7, NULL, 0), 2);
    assert_optimum(lp, SB_LP_PRIMAL, -18.5);
    assert_int_equal(sb_lp_column_place(lp, 2), SB_LP_AT_HIGH);
    assert_int_equal(sb_lp_row_place(lp, 1), SB_LP_BASIC);
    int64_t steps = sb_lp_steps(lp);
    sb_lp_drop_rows(lp, (bool[]){false, true, false});
    sb_lp_drop_columns(lp, (bool[]){false, false, true});
    assert_optimum(lp, SB_LP_PRIMAL, -11.5);
    assert_int_equal(sb_lp_steps(lp), steps);
    sb_lp_bound_row(lp, 1, -INFINITY, 1);
    sb_lp_bound_column(lp, 1, 0, 2);
    sb_lp_set_cost(lp, 1, -5);
    assert_optimum(lp, SB_LP_DUAL, -13);
    sb_lp_free(lp);
    assert_int_equal(bare.work.bytes_in_use, 0);
}

static void starts_from_a_given_basis_and_replaces_a_bad_one(void **state) {
    (void)state;
    BareWork bare;
    SbLp *lp = small_lp(open_work(&bare, NULL, SB_MAKESPAN));
    sb_lp_place_column(lp, 0, SB_LP_BASIC);
    sb_lp_place_row(lp, 0, SB_LP_AT_HIGH);
    assert_optimum(lp, SB_LP_PRIMAL, -12);
    assert_int_equal(sb_lp_steps(lp), 0);
    sb_lp_place_column(lp, 1, SB_LP_BASIC);
    assert_optimum(lp, SB_LP_PRIMAL, -12);
    sb_lp_free(lp);
}

static void a_budget_of_steps_can_be_renewed(void **state) {
    (void)state;
    BareWork bare;
    SbLp *lp = packing_lp(open_work(&bare, NULL, SB_MAKESPAN), 50);
    assert_int_equal(sb_lp_solve(lp, (SbLpOptions){.step_budget = 5}), SB_LP_UNFINISHED);
    assert_int_equal(sb_lp_steps(lp), 5);
    assert_int_equal(sb_lp_solve(lp, (SbLpOptions){.step_budget = 5000}), SB_LP_OPTIMAL);
    sb_lp_free(lp);
}

static void another_method_follows_a_stall(void **state) {
    (void)state;
    BareWork bare;
    SbLp *lp = small_lp(open_work(&bare, NULL, SB_MAKESPAN));
    sb_lp_set_cost(lp, 1, -4);
    assert_int_equal(sb_lp_solve(lp, (SbLpOptions){.stall_steps = 2}), SB_LP_OPTIMAL);
    assert_near(sb_lp_objective(lp), -13, 1e-12);
    sb_lp_free(lp);
}

static void infeasibility_is_believed_only_on_request(void **state) {
    (void)state;
    BareWork bare;
    SbLp *lp = small_lp(open_work(&bare, NULL, SB_MAKESPAN));
    sb_lp_bound_column(lp, 0, 5, 6);
    assert_int_equal(sb_lp_solve(lp, (SbLpOptions){.may_be_infeasible = true}), SB_LP_INFEASIBLE);
    assert_int_equal(sb_lp_solve(lp, (SbLpOptions){0}), SB_LP_FAILED);
    assert_contains(bare.work.failure.message, "called the LP infeasible, with the last of 4");
    sb_lp_free(lp);
}

typedef enum Trouble { NO_TROUBLE, REPEATED_INDEX, NOT_A_NUMBER, STALL, LONG_SOLVE } Trouble;

/* An algorithm that meets the trouble in values[0], and else schedules the one job. */
static void solve_with_trouble(SbWork *work, const double *values, SbResult *result) {
    Trouble trouble = (Trouble)values[0];
    SbLp *lp = packing_lp(work, trouble == LONG_SOLVE ? 3000 : 50);
    if (trouble == REPEATED_INDEX || trouble == NOT_A_NUMBER) {
        SbLpTerm terms[] = {{0, 1}, {0, trouble == NOT_A_NUMBER ? NAN : 1}};
        sb_lp_add_row(lp, 0, 1, terms, 2);
    }
    sb_lp_solve(lp, (SbLpOptions){.stall_steps = trouble == STALL ? 3 : 0});
    sb_lp_free(lp);
    static SbPiece piece = {0, 0, 0, 1};
    result->pieces = &piece;
    result->piece_count = 1;
    result->lower_bound = 0;
}

static const SbAlgorithm TROUBLED = {.name = "troubled",
                                     .problem = SB_MAKESPAN,
                                     .parameters = {{.name = "trouble", .high = LONG_SOLVE}},
                                     .solve = solve_with_trouble};

/* The run fails in silence, GLPK holds no memory, and the solver's next run succeeds. */
static void assert_costs_one_run(Trouble trouble, SbRequest request, SbStatus status,
                                 const char *message) {
    SbBuilder *builder = sb_builder_new();
    sb_builder_allow(builder, sb_builder_add_job(builder, NULL, 1), 0, 1, 0);
    SbInstance *instance = finished(builder);
    SbSolver *solver = sb_solver_new(instance, SB_MAKESPAN, NULL);
    FILE *output = tmpfile();
    require(output != NULL && fflush(stdout) == 0, "no temporary file");
    int terminal = dup(STDOUT_FILENO);
    dup2(fileno(output), STDOUT_FILENO);
    request.values[0] = trouble;
    const SbResult *result = sb_solve(solver, &request);
    fflush(stdout);
    dup2(terminal, STDOUT_FILENO);
    close(terminal);
    assert_int_equal(lseek(fileno(output), 0, SEEK_END), 0);
    fclose(output);
    assert_int_equal(result->status, status);
    assert_contains(result->message, message);
    int blocks = 0;
    glp_mem_usage(&blocks, NULL, NULL, NULL);
    assert_int_equal(blocks, 0);
    request = sb_request(&TROUBLED);
    assert_int_equal(sb_solve(solver, &request)->status, SB_FEASIBLE);
    sb_solver_free(solver);
    sb_instance_free(instance);
}

static void an_internal_error_costs_one_run(void **state) {
    (void)state;
    assert_costs_one_run(REPEATED_INDEX, sb_request(&TROUBLED), SB_ERROR, "duplicate column");
    assert_costs_one_run(NOT_A_NUMBER, sb_request(&TROUBLED), SB_ERROR, "out of range");
}

static void a_stall_costs_one_run(void **state) {
    (void)state;
    assert_costs_one_run(STALL, sb_request(&TROUBLED), SB_ERROR, "GLPK stalled");
}

static void the_time_limit_costs_one_run(void **state) {
    (void)state;
    SbRequest request = sb_request(&TROUBLED);
    request.time_limit = 0.05;
    assert_costs_one_run(LONG_SOLVE, request, SB_TIMEOUT, "time limit");
}

static void the_memory_limit_costs_one_run(void **state) {
    (void)state;
    SbRequest request = sb_request(&TROUBLED);
    request.memory_limit = 5 << 20; /* the model fits, the simplex method does not */
    assert_costs_one_run(LONG_SOLVE, request, SB_ERROR, "memory limit of 5 MiB");
}

static bool stops_at_the_fifth_look(void *looks) {
    return ++*(int *)looks >= 5;
}

static void a_stop_request_ends_a_solve(void **state) {
    (void)state;
    int looks = 0;
    SbRequest request = sb_request(&TROUBLED);
    request.should_stop = stops_at_the_fifth_look;
    request.stop_context = &looks;
    assert_costs_one_run(LONG_SOLVE, request, SB_PENDING, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grows_and_shrinks_between_warm_solves),
        cmocka_unit_test(starts_from_a_given_basis_and_replaces_a_bad_one),
        cmocka_unit_test(a_budget_of_steps_can_be_renewed),
        cmocka_unit_test(another_method_follows_a_stall),
        cmocka_unit_test(infeasibility_is_believed_only_on_request),
        cmocka_unit_test(an_internal_error_costs_one_run),
        cmocka_unit_test(a_stall_costs_one_run),
        cmocka_unit_test(the_time_limit_costs_one_run),
        cmocka_unit_test(the_memory_limit_costs_one_run),
        cmocka_unit_test(a_stop_request_ends_a_solve),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    glp_free_env();
    return failures;
}
