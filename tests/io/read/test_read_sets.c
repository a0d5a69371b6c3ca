/* The formats of benchmark sets, and how they are told apart. */
#include "io/read/reading.h"

#define PAIRS "\t0\t1\t1\t2\t2\t3\n\t0\t0\t1\t5.5\t2\t6\n"
#define SETUPS "SSD\nM0\n0 1\n2 0\nM1\n0 1\n2 0\nM2\n0 1\n2 0\n"
#define MATRIX "makespan {machines:3,jobs:[{p:[1,2,3]},{p:[0,5.5,6]}]}\n"

static void each_format_gives_its_instance(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("matrix", "2\n3\n1\t2\t3\t\n0\t5.5\t6\t\n", MATRIX,
              .remark = "warning: in: the layout is a guess, from how many numbers there are: 2 "
                        "jobs, each with its times on 3 machines. --format matrix confirms it"),
        READS("a guess, confirmed", "2\n3\n1 2 3\n0 5.5 6\n", MATRIX, "--format matrix"),
        READS("a guess, corrected", "2 3\n0 6 9\n3 2 14\n", "single {jobs:[{p:6},{p:2,r:3}]}",
              "--columns r,p,skip --header-line 2", "note: "),
        READS("matrix with a third number", "2 3 0\n1\n2\n3\n0\n5.5\n6\n", MATRIX,
              "--format matrix", "third number, 0, is not used"),
        READS("matrix in any lines", "# by job\n2 3\n1 2\n3 0 5,5 6", MATRIX,
              "--format matrix --decimal comma"),
        READS("pcmax", "p p_cmax 2 3\n4 5 0\n", "makespan {machines:3,jobs:[{p:4},{p:5}]}\n"),
        READS(
            "open shop", "2 3\n4 5\n0 6\n0 0\n",
            "orders {machines:2,jobs:[{id:1/1,p:[4,null]},{id:1/2,p:[null,5]},{id:2/2,p:[null,6]},"
            "{id:3/1,p:[0,null]}],orders:[{id:1,w:1,jobs:[1/1,1/2]},{id:2,w:1,jobs:[2/2]},",
            "--format open-shop"),
        READS(
            "coflow", "2 1\n9 10 2 0 1 3 1:4.0 0:1 1:1\n",
            "orders {machines:[in0,in1,out0,out1],jobs:[{id:9/in0,p:{in0:24},r:10},"
            "{id:9/in1,p:{in1:24},r:10},{id:9/out0,p:{out0:8},r:10},{id:9/out1,p:{out1:40},r:10}],"
            "orders:[{id:9,w:1,jobs:[9/in0,9/in1,9/out0,9/out1]}]}\n"),
        READS("faster ports", "1 1\n1 0 1 0 1 0:4\n", "{id:1/in0,p:[2,null]}", "--ms-per-mb 0.5"),
        READS("sips", " 2\r\n 8 20 1\r\n 2 9 4\r\n",
              "mincost {jobs:[{p:8,due:20},{p:2,w:4,due:9}]}\n", "--format sips"),
        READS("orlib-wt", "1 2 3 4 5\n6 7 8 9 10 11 12\n",
              "mincost {jobs:[{p:1,w:3,due:5},{p:2,w:4,due:6}]}\nmincost "
              "{jobs:[{p:7,w:9,due:11},{p:8,w:10,due:12}]}\n",
              "--format orlib-wt --jobs-each 2"),
        READS(
            "orlib-sch, with h varying fastest", "2\n1\n35 2 3\n1\n11 4 5\n",
            "{p:35,w:3,due:28,earliness_w:2}]}\nnote: in:4: h = 0.2, so the common due date is 2\n"
            "mincost {jobs:[{p:11,w:5,due:2,earliness_w:4}]}",
            "--format orlib-sch", "{p:35,w:3,due:21,"),
        READS("orlib-sch is detected", "1\n2\n5 2 3\n5 1 1\n", "{p:5,due:8,earliness_w:1}",
              .remark = "warning: in:2: the layout is a guess"),
        READS("frangioni", "3 \r\n2 \r\n 12  7", "makespan {machines:3,jobs:[{p:12},{p:7}]}\n",
              "--format frangioni"),
        READS("vallada", "2 3 1\n3\n" PAIRS, MATRIX, .remark = "read as --format vallada"),
        READS("vallada without stages", "2 3\n3\n" PAIRS, MATRIX),
        READS("vallada in any order", "2 3 1\n3\n2 3 0 1 1 2\n1 5.5 0 0 2 6\n", MATRIX,
              "--format vallada"),
        READS("vallada less its setups", "2 3 1\n3\n" PAIRS SETUPS, MATRIX, "--ignore setups"),
        READS("columns that are not used", "2 3\n1 2 3\n0 5.5 6\n", MATRIX,
              "--format matrix --columns p,w", "warning: in: --columns is not used"),
        READS("a sheet that is not used", "p\n1\n", "{p:1}", "--sheet Jobs",
              "warning: in: --sheet is not used"),
    };
    CHECK_CASES(CASES);
}

static void a_file_of_orlib_wt_has_125_instances(void **state) {
    (void)state;
    char text[4096];
    size_t size = 0;
    for (int number = 1; number <= 125 * 6; number++) {
        size += (size_t)snprintf(text + size, sizeof text - size, "%d\n", number);
    }
    const Case cases[] = {
        READS("the last", text, "[{p:745,w:747,due:749},{p:746,w:748,due:750}]",
              "--format orlib-wt"),
        REFUSED("undetected", text, ": a bare block of numbers",
                .remark = "Its size fits --format orlib-wt ("),
    };
    CHECK_CASES(cases);
}

static void defects_and_doubts_are_refused(void **state) {
    (void)state;
    static const Case CASES[] = {
        REFUSED("bare block", "1 2 3\n4 5 6\n", ": a bare block of numbers",
                .remark = "--columns p,w,due, or give --format"),
        REFUSED("square", "3 3\n1 2 3\n4 5 6\n7 8 9\n", ": ",
                .remark = "each job) and --format open-shop"),
        REFUSED("table or matrix", "3 2\n1 2\n4 5\n7 8\n", ": ",
                .remark = "Its size fits --format matrix ("),
        REFUSED("machines first", "3 2\n1 2 3\n4 5 6\n", ": ",
                .remark = "Its size fits --format open-shop ("),
        REFUSED("columns unknown", "2\n1 2 3\n4 5 6\n", ": ",
                .remark = "Its size fits --format sips ("),
        REFUSED("matrix cut", "2 3\n1 2 3\n4 5\n", ":3: the file ends after 5 of the 6 numbers",
                "--format matrix"),
        REFUSED("matrix too long", "1 2\n1 2\n3\n", ":3: the file goes on with '3'",
                "--format matrix"),
        REFUSED("matrix negative", "1 2\n1\n-2\n", ":3: a time of -2 is negative",
                "--format matrix"),
        REFUSED("a billion jobs", "1000000000 2\n1 2\n", ":1: the number of jobs must be",
                "--format matrix"),
        REFUSED("claims too much", "99999999 9999999\n1 2\n", ":2: the file ends after 2 of",
                "--format matrix"),
        REFUSED("pcmax without its 0", "p p_cmax 2 2\n4 5\n", ":2: the file ends after 2 of the 3"),
        REFUSED("pcmax miscounted", "p p_cmax 2 2\n4 5 6\n", ":2: expected the closing 0"),
        READS("pcmax lists no pairs", "p p_cmax 11 10000000\n1 1 1 1 1 1 1 1 1 1 2 0",
              "{p:1},{p:2}]}"),
        REFUSED("coflow cut", "2 2\n1 0 1 0 1 1:4\n", ":2: the file ends after 1 of its 2 coflows"),
        REFUSED("coflow port", "2 1\n1 0 1 0 1 2:4\n", ":2: a port must be a whole number from 0"),
        REFUSED("coflow short", "2 1\n1 0 1 0 2 1:4\n", ":2: the line ends after 1 of the 2"),
        REFUSED("coflow repeated", "2 2\n1 0 1 0 1 1:4\n1 0 1 0 1 1:4\n",
                ":3: the coflow id '1' is repeated"),
        REFUSED("orlib-wt cut", "1 2 3\n4\n", ":2: the file's 4 numbers do not make 125",
                "--format orlib-wt"),
        REFUSED("orlib-sch cut", "2\n1\n3 2 3\n2\n1 4 5\n", ":5: the file ends within instance 2",
                "--format orlib-sch"),
        REFUSED("frangioni undetected", "3\n2\n12 7\n", ": ",
                .remark = "Its size fits --format frangioni ("),
        REFUSED("frangioni cut", "3\n3\n12 7\n", ":3: the file ends after 2 of the 3",
                "--format frangioni"),
        READS("vallada with setups", "2 3 1\n3\n" PAIRS SETUPS, "general {"),
        REFUSED("vallada with more", "2 3 1\n3\n" PAIRS "Resources\n",
                ":5: the file goes on with 'Resources'"),
        REFUSED("a flow shop", "2 3 2\n3\n" PAIRS, ":1: the number of stages must be 1, not 2",
                "--format vallada"),
        REFUSED("vallada's machine twice", "1 2 1\n2\n0 4 0 5\n", ":3: job 1 has machine 0 twice",
                "--format vallada"),
        REFUSED("sips with a word", "1\n8 x 1\n", ":2: expected a due date but found 'x'",
                "--format sips"),
    };
    CHECK_CASES(CASES);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_format_gives_its_instance),
        cmocka_unit_test(a_file_of_orlib_wt_has_125_instances),
        cmocka_unit_test(defects_and_doubts_are_refused),
    };
    return RUN_READING_TESTS(tests);
}
