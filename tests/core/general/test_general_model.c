/* Building shops, and the checker's rules for them. */
#include "support/solving.h"
#include "support/testing.h"

static SbBuilder *with_jobs(int count) {
    SbBuilder *builder = sb_builder_new();
    for (int job = 0; job < count; job++) {
        sb_builder_add_job(builder, (char[]){(char)('a' + job), '\0'}, 1);
        sb_builder_allow_everywhere(builder, job, 33, 0);
    }
    return builder;
}

static void assert_refused(SbBuilder *builder, const char *part) {
    SbError error;
    assert_null(sb_builder_finish(builder, &error));
    assert_contains(error.message, part);
}

static void bad_shops_are_refused_by_name(void **state) {
    (void)state;
    SbBuilder *builder = with_jobs(4);
    for (int job = 0; job < 4; job++) {
        sb_builder_add_predecessor(builder, job, job < 3 ? job + 1 : 1);
    }
    assert_refused(builder, "start: 'b' after 'c' after 'd' after 'b'");
    sb_builder_add_predecessor(builder = with_jobs(1), 0, 1);
    assert_refused(builder, "job 'a' has a predecessor that does not exist");
    sb_builder_set_family(builder = with_jobs(1), 0, 0);
    assert_refused(builder, "job 'a' names a family that does not exist");
    sb_builder_add_family(builder = with_jobs(1), "oak");
    sb_builder_add_setup(builder, -1, -1, 0, 1);
    sb_builder_add_setup(builder, -1, -1, 0, 2);
    assert_refused(builder, "to 'oak' is listed twice");
    sb_builder_add_closed(builder = with_jobs(1), 0, 0, 9);
    sb_builder_add_closed(builder, 0, 5, 4);
    assert_refused(builder, "closed from 5 to 4");
    sb_builder_add_closed(builder = with_jobs(1), 0, NAN, 4);
    assert_refused(builder, "a closed period of machine '1' has start = nan");
    sb_builder_set_speed(builder = with_jobs(1), 0, 0);
    assert_refused(builder, "machine '1' has speed = 0");
}

static void repeats_merge_and_speeds_divide(void **state) {
    (void)state;
    SbBuilder *builder = with_jobs(2);
    sb_builder_add_machine(builder, NULL);
    sb_builder_set_speed(builder, sb_builder_add_machine(builder, NULL), 1.1);
    const double periods[][2] = {{8, 9}, {1, 4}, {2, 3}, {4, 5}, {7, 7}};
    for (int k = 0; k < 5; k++) {
        sb_builder_add_closed(builder, 1, periods[k][0], periods[k][1]);
        sb_builder_add_predecessor(builder, 0, 1);
    }
    SbInstance *instance = finished(builder);
    assert_memory_equal(instance->pair_time, ((double[]){33, 30, 33, 30}), 4 * sizeof(double));
    assert_memory_equal(instance->first_closed, ((int64_t[]){0, 0, 2}), 3 * sizeof(int64_t));
    assert_memory_equal(instance->closed_end, ((double[]){5, 9}), 2 * sizeof(double));
    assert_memory_equal(instance->first_predecessor, ((int64_t[]){0, 1, 1}), 3 * sizeof(int64_t));
    assert_int_equal(sb_default_problem(instance), SB_GENERAL);
    for (SbProblem problem = 0; problem < SB_GENERAL; problem++) {
        SbError error;
        assert_int_equal(sb_instance_fits(instance, problem, &error), SB_BAD_INPUT);
        assert_contains(error.message, "use --problem general");
    }
    sb_instance_free(instance);
}

static void note_rule(void *context, const SbViolation *violation) {
    *(unsigned *)context |= 1U << (unsigned)violation->rule;
}

/* In tenths, far from 0 or not. Job a pauses, b needs a setup of 3, and c, of length 0, follows b.
 * The first of two machines is closed from 4 to 6 and from 9 to 10. */
static unsigned broken_rules(double origin, const SbPiece *tenths, size_t count) {
    SbBuilder *builder = sb_builder_new();
    const double times[] = {0.5, 0.2, 0};
    for (int job = 0; job < 3; job++) {
        sb_builder_allow_everywhere(builder, sb_builder_add_job(builder, NULL, 1), times[job],
                                    origin / 10);
    }
    sb_builder_add_machine(builder, NULL);
    sb_builder_add_machine(builder, NULL);
    sb_builder_set_pause(builder, 0, true);
    sb_builder_set_setup(builder, 1, 0.3);
    sb_builder_add_predecessor(builder, 2, 1);
    sb_builder_add_closed(builder, 0, (origin + 4) / 10, (origin + 6) / 10);
    sb_builder_add_closed(builder, 0, (origin + 9) / 10, (origin + 10) / 10);
    SbInstance *instance = finished(builder);
    SbPiece pieces[4];
    for (size_t k = 0; k < count; k++) {
        pieces[k] = (SbPiece){tenths[k].job, tenths[k].machine, (origin + tenths[k].start) / 10,
                              (origin + tenths[k].end) / 10};
    }
    SbRequest request = request_for(SB_GENERAL, "best", "");
    unsigned rules = 0;
    sb_list_violations(instance, &request, pieces, count, note_rule, &rules, &(SbScore){0}, NULL);
    sb_instance_free(instance);
    return rules;
}

static void each_rule_is_checked_to_the_tick(void **state) {
    (void)state;
    const struct {
        int rule;
        SbPiece pieces[4];
    } cases[] = {
        {-1, {{0, 0, 0, 4}, {0, 0, 6, 7}, {1, 0, 11, 13}, {2, 1, 13, 13}}},
        {SB_RULE_SETUP, {{0, 0, 0, 4}, {0, 0, 6, 7}, {1, 0, 10, 12}, {2, 1, 12, 12}}},
        {SB_RULE_PRECEDENCE, {{0, 0, 0, 4}, {0, 0, 6, 7}, {1, 0, 11, 13}, {2, 1, 12, 12}}},
        {SB_RULE_ZERO_LENGTH, {{0, 0, 0, 4}, {0, 0, 6, 7}, {1, 0, 11, 13}, {2, 1, 14, 14}}},
        {SB_RULE_CLOSED, {{0, 0, 0, 4}, {0, 0, 5, 6}, {1, 1, 3, 5}, {2, 1, 5, 5}}},
        {SB_RULE_PAUSE, {{0, 0, 0, 4}, {0, 0, 7, 8}, {1, 1, 3, 5}, {2, 1, 5, 5}}},
        {SB_RULE_PAUSE, {{0, 0, 0, 3}, {0, 0, 6, 8}, {1, 1, 3, 5}, {2, 1, 5, 5}}},
        {SB_RULE_PAUSE, {{0, 0, 0, 4}, {0, 1, 6, 7}, {1, 1, 3, 5}, {2, 1, 5, 5}}},
        {SB_RULE_LENGTH, {{0, 0, 1, 4}, {0, 0, 6, 7}, {1, 1, 3, 5}, {2, 1, 5, 5}}},
        {SB_RULE_PREEMPTION, {{0, 1, 0, 5}, {1, 0, 3, 4}, {1, 0, 6, 7}, {2, 1, 7, 7}}}};
    for (size_t k = 0; k < 2 * sizeof cases / sizeof cases[0]; k++) {
        int rule = cases[k / 2].rule;
        unsigned rules = broken_rules(k % 2 == 0 ? 0 : 1.7e13, cases[k / 2].pieces, 4);
        require(rules == (rule < 0 ? 0 : 1U << (unsigned)rule), "case %zu breaks the rules %x", k,
                rules);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(bad_shops_are_refused_by_name),
                                       cmocka_unit_test(repeats_merge_and_speeds_divide),
                                       cmocka_unit_test(each_rule_is_checked_to_the_tick)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
