#include "io/read/reading.h"

static void mistyped_values_get_a_suggestion(void **state) {
    (void)state;
    static const char *const MISTAKES[][2] = {
        {"--problem singel", "did you mean 'single'?"},
        {"--format orlib_wt", "did you mean 'orlib-wt'?"},
        {"--cost tardyness", "did you mean 'tardiness'?"},
        {"--ignore w,relase", "did you mean 'r'?"},
        {"--ignore p", "choose from r, w, due"},
        {"--columns p,wieght", "did you mean 'w'?"},
        {"--columns p,w=x", "'p' picks nothing"},
        {"--decimal coma", "did you mean 'comma'?"},
        {"--weights Low=1,High=N", "a number of 0 or more for 'High'"},
        {"--machines 0", "from 1 to 10000000"},
        {"--machines 2.5", "whole number"},
        {"--machines", "needs a value"},
        {"--encoding klingon", "unknown encoding"},
        {"--time-origin 01/02/2025", "must be a date such as"},
        {"--colums p", "did you mean 'columns'?"},
    };
    for (size_t k = 0; k < sizeof MISTAKES / sizeof MISTAKES[0]; k++) {
        ReadOptions options;
        Fault fault = {{0}};
        assert_false(set_options(&options, MISTAKES[k][0], &fault));
        assert_contains(fault.text, MISTAKES[k][1]);
    }
}

#define FULL "p,r,w,due,deadline\n3,1,2,8,9\n"

static void data_is_fitted_to_the_problem(void **state) {
    (void)state;
    static const Case CASES[] = {
        REFUSED("deadlines", FULL, ": problem 'single' cannot honour deadlines",
                "--problem single"),
        REFUSED("releases", FULL, ": problem 'makespan' cannot honour release",
                "--problem makespan --ignore deadline"),
        READS("unused due dates", FULL, "single {jobs:[{p:3,r:1,w:2,due:8}]}",
              "--problem single --ignore deadline",
              "note: in: problem 'single' does not use the due dates"),
        READS("unused weights", FULL, "makespan {jobs:[{p:3,w:2}]}",
              "--problem makespan --ignore release,due --ignore deadlines",
              "does not use the weights"),
        READS("the default follows what is left", FULL, "single {jobs:[{p:3,r:1}]}",
              "--ignore due,deadline,w"),
        READS("ignored cells are not read", "p,due\n3,soon\n", "single {jobs:[{p:3}]}",
              "--ignore due"),
        READS("ignored in JSON", "{\"jobs\":[{\"p\":1,\"due\":-1}],\"orders\":[{}]}",
              "single {jobs:[{p:1}]}", "--ignore due,orders"),
        READS("ignored in a set", "1\n8 20 3\n", "single {jobs:[{p:8}]}",
              "--format sips --ignore due,w"),
        READS("orders dropped", "1 1\n8\n", "orders {jobs:[{p:8}]}",
              "--format open-shop --ignore orders,job"),
        READS("a cost implies mincost", "p\n3\n", "mincost {cost:flow,jobs:[{p:3}]}",
              "--cost flow"),
        REFUSED("a cost without its data", "p\n3\n", ": the cost 'tardiness' needs due dates",
                "--cost tardiness"),
        READS("machines", "p,r\n3,1\n4,0\n", "orders {machines:3,jobs:[{p:3,r:1},{p:4}]}",
              "--machines 3"),
        READS("other machines", "p p_cmax 1 5\n4 0\n", "makespan {machines:2,jobs:[{p:4}]}",
              "--machines 2"),
        REFUSED("unrelated machines", "p_a,p_b\n1,2\n", ": --machines is for input with one time",
                "--machines 3"),
        READS("identical machines list no pairs", "p\n1\n1\n1\n1\n1\n1\n1\n1\n1\n1\n1\n",
              "orders {machines:10000000,jobs:[{p:1},", "--machines 1e7"),
    };
    CHECK_CASES(CASES);
}

static Digest digest_of_options(const char *line) {
    ReadOptions options = options_from(line);
    return read_options_digest(&options);
}

static void the_digest_tells_options_apart(void **state) {
    (void)state;
    static const char *const LINES[] = {"",
                                        "--columns p,w",
                                        "--columns w,p",
                                        "--machines 2",
                                        "--cost flow",
                                        "--ignore r",
                                        "--ignore w",
                                        "--encoding latin1",
                                        "--separator tab",
                                        "--header-line 2",
                                        "--decimal comma",
                                        "--separator comma",
                                        "--dates dmy",
                                        "--clock m:ss",
                                        "--time-unit h",
                                        "--time-origin 2025-01-01",
                                        "--empty skip",
                                        "--repeated-ids first",
                                        "--hash data",
                                        "--rows machines",
                                        "--due-day end",
                                        "--past now",
                                        "--weights a=1",
                                        "--last-row job",
                                        "--sheet Jobs",
                                        "--order-weight sum",
                                        "--ms-per-mb 1"};
    for (size_t a = 0; a < sizeof LINES / sizeof LINES[0]; a++) {
        for (size_t b = 0; b < a; b++) {
            assert_false(digest_equal(digest_of_options(LINES[a]), digest_of_options(LINES[b])));
        }
    }
    assert_true(digest_equal(digest_of_options("--problem orders --format csv --ms-per-mb 8"),
                             (Digest){0, 0}));
    assert_true(digest_equal(digest_of_options("--ignore r,w"),
                             digest_of_options("--ignore weight --ignore r")));
    /* Stored results are keyed by this value. */
    assert_int_equal(digest_of_options("--machines 2 --ignore r,orders --time-unit h").low,
                     0x9DA021A3A368AED8U);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mistyped_values_get_a_suggestion),
        cmocka_unit_test(data_is_fitted_to_the_problem),
        cmocka_unit_test(the_digest_tells_options_apart),
    };
    return RUN_READING_TESTS(tests);
}
