/* The checker is the last guard against an infeasible schedule, so each rule is broken once. */
#include "support/solving.h"
#include "support/testing.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Job a: 4 on machine 1, or 8 on machine 2 from time 1. Job b: 2 on machine 1. Job z: length 0. */
static SbInstance *two_machines(void) {
    SbBuilder *builder = sb_builder_new();
    sb_builder_add_machine(builder, NULL);
    sb_builder_add_machine(builder, NULL);
    sb_builder_add_job(builder, "a", 2);
    sb_builder_add_job(builder, "b", 3);
    sb_builder_add_job(builder, "z", 5);
    sb_builder_allow(builder, 2, 0, 0, 1);
    sb_builder_allow(builder, 0, 1, 8, 1);
    sb_builder_allow(builder, 0, 0, 4, 0);
    sb_builder_allow(builder, 1, 0, 2, 0);
    return finished(builder);
}

typedef struct Case {
    SbProblem problem;
    const char *fault; /* NULL for a feasible schedule */
    double objective;
    size_t count;
    SbPiece pieces[4];
} Case;

static void assert_judged(const SbInstance *instance, const Case *cases, size_t count) {
    for (const Case *one = cases; one < cases + count; one++) {
        SbScore score = {0};
        SbError error = {0};
        SbCode code =
            sb_check_schedule(instance, one->problem, one->pieces, one->count, &score, &error);
        if (one->fault == NULL) {
            require(code == SB_OK, "%s", error.message);
            assert_near(score.objective, one->objective, 0);
        } else {
            assert_int_equal(code, SB_FAULT);
            assert_contains(error.message, one->fault);
        }
    }
}

static void each_rule_on_machines_is_enforced(void **state) {
    (void)state;
    const SbPiece b = {1, 0, 0, 2};
    const SbPiece z = {2, 0, 1, 1};
    const Case cases[] = {
        {SB_ORDERS, NULL, 23, 3, {{0, 0, 2, 6}, z, b}},
        {SB_ORDERS_PMTN, NULL, 25, 4, {b, z, {0, 1, 1, 5}, {0, 0, 5, 7}}},
        {SB_ORDERS, "second piece", 0, 4, {b, z, {0, 1, 1, 5}, {0, 0, 5, 7}}},
        {SB_ORDERS_PMTN, "while job 'a' runs", 0, 4, {b, z, {0, 1, 1, 5}, {0, 0, 4, 6}}},
        {SB_ORDERS_PMTN, "times its processing time", 0, 4, {b, z, {0, 1, 1, 5}, {0, 0, 5, 6.999}}},
        {SB_ORDERS, "while job 'b' runs", 0, 3, {{0, 0, 1.5, 5.5}, z, b}},
        {SB_ORDERS, "before its release", 0, 3, {b, z, {0, 1, 0.5, 8.5}}},
        {SB_ORDERS, "times its processing time", 0, 3, {b, z, {0, 0, 2, 6 - 1e-12}}},
        {SB_ORDERS, "not allowed there", 0, 3, {{1, 1, 0, 2}, z, {0, 0, 2, 6}}},
        {SB_ORDERS, "'a' is not scheduled", 0, 2, {b, z}},
        {SB_ORDERS, "at its release date", 0, 3, {b, {2, 0, 2, 2}, {0, 0, 2, 6}}},
        {SB_ORDERS, "no interval", 0, 3, {b, z, {0, 0, NAN, 6}}},
        {SB_ORDERS, "no interval", 0, 3, {b, z, {0, 0, 2, INFINITY}}},
        {SB_ORDERS, "names no job", 0, 3, {b, z, {3, 0, 2, 6}}},
        {SB_ORDERS, "names no job", 0, 3, {b, z, {0, -1, 2, 6}}},
    };
    SbInstance *instance = two_machines();
    assert_judged(instance, cases, COUNT(cases));
    sb_instance_free(instance);
}

typedef struct Heard {
    size_t count;
    SbViolation violations[8];
} Heard;

static void hear(void *context, const SbViolation *violation) {
    Heard *heard = context;
    assert_true(heard->count < COUNT(heard->violations));
    heard->violations[heard->count++] = *violation;
}

static void every_violation_is_listed_with_its_pieces(void **state) {
    (void)state;
    SbInstance *instance = two_machines();
    const SbPiece pieces[] = {{0, 1, 0.5, 4.5}, {1, 0, 3, 4}, {0, 0, 2, 4}};
    const SbViolation expected[] = {{SB_RULE_RELEASE, 0, 0, -1, 0.5, 1},
                                    {SB_RULE_EVERY_JOB, 2, -1, -1, NAN, NAN},
                                    {SB_RULE_LENGTH, 1, 1, -1, 0.5, 2},
                                    {SB_RULE_MACHINE_OVERLAP, 1, 1, 2, 3, 4},
                                    {SB_RULE_JOB_OVERLAP, 0, 2, 0, 2, 4.5}};
    SbRequest request = sb_request(sb_algorithm_named(SB_ORDERS_PMTN, "best"));
    Heard heard = {0};
    SbScore score;
    SbError error;
    assert_int_equal(
        sb_list_violations(instance, &request, pieces, COUNT(pieces), hear, &heard, &score, &error),
        SB_FAULT);
    assert_contains(error.message, "before its release");
    assert_true(isnan(score.objective));
    assert_int_equal(heard.count, COUNT(expected));
    for (size_t k = 0; k < COUNT(expected); k++) {
        const SbViolation *found = &heard.violations[k];
        assert_int_equal(found->rule, expected[k].rule);
        assert_int_equal(found->job, expected[k].job);
        assert_int_equal(found->piece, expected[k].piece);
        assert_int_equal(found->other_piece, expected[k].other_piece);
        assert_true(found->piece < 0 ||
                    (found->found == expected[k].found && found->limit == expected[k].limit));
    }
    sb_instance_free(instance);
}

/* Job 1: p = 2 from time 1, w = 3, earliness weight 5, due at 6, deadline 9. Job 2: two entries. */
static SbInstance *with_costs(SbCostKind kind) {
    SbBuilder *builder = sb_builder_new();
    sb_builder_set_cost_kind(builder, kind);
    sb_builder_allow(builder, sb_builder_add_job(builder, NULL, 3), 0, 2, 1);
    sb_builder_set_due(builder, 0, 6);
    sb_builder_set_deadline(builder, 0, 9);
    sb_builder_set_earliness_weight(builder, 0, 5);
    sb_builder_add_entry(builder, sb_builder_add_job(builder, NULL, 1), 0, 20, 21, 9);
    sb_builder_add_entry(builder, 1, 0, 20, 21, 7);
    return finished(builder);
}

static void each_cost_follows_its_definition(void **state) {
    (void)state;
    const double early[SB_COST_KIND_COUNT] = {0, 10, 9, 12};
    const double late[SB_COST_KIND_COUNT] = {6, 6, 21, 24};
    for (SbCostKind kind = 0; kind < SB_COST_KIND_COUNT; kind++) {
        const Case cases[] = {{SB_MINCOST, NULL, early[kind], 1, {{0, 0, 2, 4}}},
                              {SB_MINCOST, NULL, late[kind] + 7, 2, {{0, 0, 6, 8}, {1, 0, 20, 21}}},
                              {SB_MINCOST, "deadline", 0, 1, {{0, 0, 8, 10}}},
                              {SB_MINCOST, "not allowed", 0, 1, {{1, 0, 19, 20}}}};
        SbInstance *instance = with_costs(kind);
        assert_judged(instance, cases, COUNT(cases));
        SbScore score;
        sb_check_schedule(instance, SB_MINCOST, cases[0].pieces, 1, &score, NULL);
        assert_near(score.covered, 0.75, 0);
        sb_instance_free(instance);
    }
}

static void assert_refused(SbBuilder *builder, const char *cause) {
    SbError error;
    assert_null(sb_builder_finish(builder, &error));
    assert_contains(error.message, cause);
}

static SbBuilder *one_job(double weight, double time) {
    SbBuilder *builder = sb_builder_new();
    sb_builder_allow(builder, sb_builder_add_job(builder, "a", weight), 0, time, 0);
    return builder;
}

static void the_builder_refuses_what_breaks_a_rule(void **state) {
    (void)state;
    assert_refused(sb_builder_new(), "no jobs");
    assert_refused(NULL, "out of memory");
    assert_refused(one_job(-1, 1), "job 'a' has w = -1");
    assert_refused(one_job(1, NAN), "has p = nan");
    assert_refused(one_job(1, 1e19), "has p = 1e+19");
    SbBuilder *builder = one_job(1, 1);
    sb_builder_allow(builder, 0, 0, 2, 0);
    assert_refused(builder, "twice");
    builder = one_job(1, 1);
    sb_builder_allow(builder, 0, 1, 2, 0);
    assert_refused(builder, "machine that does not exist");
    builder = one_job(1, 1);
    sb_builder_add_member(builder, sb_builder_add_order(builder, "north", 1), 1);
    assert_refused(builder, "order 'north' names a job");
    builder = one_job(1, 1);
    sb_builder_set_due(builder, 4, 1);
    assert_refused(builder, "has not been added");
}

static void assert_fails(const SbAlgorithm *algorithm, const char *cause) {
    SbInstance *instance = finished(one_job(1, 2));
    SbSolver *solver = sb_solver_new(instance, SB_SINGLE, NULL);
    SbRequest request = sb_request(algorithm);
    const SbResult *result = sb_solve(solver, &request);
    assert_int_equal(result->status, SB_ERROR);
    assert_contains(result->message, cause);
    assert_true(isnan(result->lower_bound) && result->piece_count == 0);
    sb_solver_free(solver);
    sb_instance_free(instance);
}

/* The parameters are the end of the one piece, and the bound. */
static void solve_as_told(struct SbWork *work, const double *values, SbResult *result) {
    static SbPiece piece;
    (void)work;
    piece.end = values[0];
    result->pieces = &piece;
    result->piece_count = 1;
    result->lower_bound = values[1];
}

static void no_wrong_schedule_or_bound_leaves_the_solver(void **state) {
    (void)state;
    static SbAlgorithm liar = {.name = "liar",
                               .problem = SB_SINGLE,
                               .parameters = {{.name = "end", .fallback = 1, .high = 9},
                                              {.name = "bound", .fallback = 2.001, .high = 9}},
                               .solve = solve_as_told};
    assert_fails(&liar, "the checker refused");
    liar.parameters[0].fallback = 2;
    assert_fails(&liar, "is above a schedule's cost");
    assert_fails(sb_algorithm_named(SB_ORDERS, "best"), "not one of problem 'single'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_rule_on_machines_is_enforced),
        cmocka_unit_test(every_violation_is_listed_with_its_pieces),
        cmocka_unit_test(each_cost_follows_its_definition),
        cmocka_unit_test(the_builder_refuses_what_breaks_a_rule),
        cmocka_unit_test(no_wrong_schedule_or_bound_leaves_the_solver),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
