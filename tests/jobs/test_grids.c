#include <stdio.h>

#include "result/schema.h"
#include "store/stored.h"
#include "study/menu.h"
#include "study/quantities.h"
#include "support/testing.h"

static void a_range_gives_the_doubles_that_its_decimals_do(void **state) {
    (void)state;
    Axis axis;
    Fault fault;
    assert_true(axis_parse(&axis, "x=7,0.001:0.999:0.001,1/4,0:1:0.3", &fault));
    assert_int_equal(axis.count, 1 + 999 + 1 + 4);
    for (uint64_t k = 1; k <= 999; k++) {
        char text[16];
        snprintf(text, sizeof text, "0.%03d", (int)k);
        assert_near(axis_value(&axis, k), strtod(text, NULL), 0);
    }
    assert_near(axis_value(&axis, 0), 7, 0);
    assert_near(axis_value(&axis, 1000), 0.25, 0);
    assert_near(axis_value(&axis, 1004), 0.9, 0);
    axis_free(&axis);
}

static void bad_grids_are_refused(void **state) {
    (void)state;
    const char *texts[] = {"x",       "=1",      "x=",        "x=1,",        "x=1:2",
                           "x=1:2:0", "x=2:1:1", "x=1:2:3:4", "x=0:1:1e-12", "x=inf",
                           "x=0x10",  "x=1/0",   "x=1e999",   "x=1 2"};
    for (size_t k = 0; k < sizeof texts / sizeof texts[0]; k++) {
        Axis axis;
        Fault fault;
        require(!axis_parse(&axis, texts[k], &fault), "%s passed", texts[k]);
        axis_free(&axis);
    }
}

static void times_and_sizes_take_their_units(void **state) {
    (void)state;
    Fault fault;
    double seconds = 0;
    size_t bytes = 0;
    assert_true(parse_duration("t", "1:30:05", &seconds, &fault) && seconds == 5405);
    assert_true(parse_duration("t", "1.5m", &seconds, &fault) && seconds == 90);
    assert_false(parse_duration("t", "10:00", &seconds, &fault));
    assert_false(parse_duration("t", "0", &seconds, &fault));
    assert_true(parse_memory("m", "500", &bytes, &fault) && bytes == (size_t)500 << 20U);
    assert_true(parse_memory("m", "1.5GiB", &bytes, &fault) && bytes == (size_t)3 << 29U);
    assert_false(parse_memory("m", "5 apples", &bytes, &fault));
}

/* Fixed-size tables elsewhere rely on these. */
static void the_catalogue_fits_its_tables(void **state) {
    (void)state;
    assert_null(algorithm_numbered(MAX_ALGORITHMS - 1));
    assert_string_equal(column_spec(COLUMN_COUNT - 1)->path, "");
    for (SbProblem problem = 0; problem < SB_PROBLEM_COUNT; problem++) {
        assert_non_null(sb_algorithm_named(problem, "best"));
        assert_null(sb_algorithm_at(problem, MAX_CHOSEN));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_range_gives_the_doubles_that_its_decimals_do),
        cmocka_unit_test(bad_grids_are_refused),
        cmocka_unit_test(times_and_sizes_take_their_units),
        cmocka_unit_test(the_catalogue_fits_its_tables),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
