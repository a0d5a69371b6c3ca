/* The logs of clusters: the Standard Workload Format, and Slurm's sacct. */
#include "io/read/reading.h"

#define SWF_TAIL " -1 -1 -1 -1 -1 1 1 1 -1 -1 -1 -1 -1\n"
#define LOG "; Version: 2.2\n1 0 -1 14 8" SWF_TAIL "2 3 -1 -1 1" SWF_TAIL "7 5 9 0 2" SWF_TAIL
#define LINE(id, submit, time, status)                                                             \
#id " " #submit " 0 " #time " 1 -1 -1 1 -1 -1 " #status " 1 1 -1 1 1 -1 -1\n"
#define PARTS LINE(1, 3, 60, 2) LINE(2, 5, 10, 1) LINE(1, -1, 40, 3)
#define WHOLE "single {jobs:[{p:100,r:3},{p:10,r:5}]}\n"

static void swf_gives_each_job_once(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("plain", LOG, "single {jobs:[{id:1,p:14},{id:7,p:0,r:5}]}\n",
              .remark = "warning: in: left out 1 job of unknown length"),
        READS("by size", LOG, "[{id:1,p:14,w:8},{id:7,p:0,r:5,w:2}]", "--columns w=processors",
              "warning: "),
        READS("parts", ";\n" PARTS, WHOLE, .remark = "1 job ran in parts"),
        READS("the whole first", ";\n" LINE(1, 3, 100, 1) PARTS, WHOLE),
        READS("the whole last", ";\n" PARTS LINE(1, 3, 100, 0), WHOLE),
        READS("a whole of unknown length", ";\n" LINE(1, 3, -1, 1) PARTS, WHOLE),
        READS("a failed last part", ";\n" LINE(1, 0, 6, 2) LINE(1, 9, 3, 2) LINE(1, -1, 1, 4),
              "{jobs:[{p:10}]}"),
        READS("a part of unknown length",
              ";\n" LINE(1, 0, -1, 2) LINE(1, -1, 4, 3) LINE(2, 0, 1, 1), "{jobs:[{id:2,p:1}]}",
              .remark = "warning: in: left out 1 job of unknown length"),
        READS("no last part", ";\n" LINE(1, 0, 6, 2), "{p:6}",
              .remark = "warning: in:2: 1 job whose last part is missing"),
        REFUSED("parts after the last", ";\n" PARTS LINE(1, 9, 2, 3),
                ":5: the job id '1' is repeated"),
        REFUSED("cut", LOG "8 6 -1 3", ":5: this line has 4 of the 18 fields"),
        REFUSED("negative", ";\n" LINE(1, 0, -2, 1), ":2: a run time of -2 is negative"),
        REFUSED("repeated", LOG "1 9 -1 3 1" SWF_TAIL, ":5: the job id '1' is repeated"),
    };
    CHECK_CASES(CASES);
}

static void swf_drops_nothing_quietly(void **state) {
    (void)state;
    static const char RICH[] = ";\n1 0 0 5 4 -1 -1 1 -1 -1 1 1 1 -1 1 1 7 0\n"
                               "2 0 0 5 1 -1 -1 1 -1 -1 1 1 1 -1 1 1 -1 0 99\n";
    static const Case CASES[] = {
        READS("processors", RICH, "{p:5}", .remark = "warning: in:2: 1 job on several processors"),
        READS("predecessors", RICH, "{p:5}", .remark = "warning: in:2: 1 job with a preceding job"),
        READS("more fields", RICH, "{p:5}", .remark = "warning: in:3: 1 line with more than 18"),
        READS("a guess, corrected", LINE(7, 2, 5, 1), "{id:7,p:5,r:2}",
              "--format csv --columns job=1,r=2,p=4 --ignore unknown"),
        READS("silenced", RICH, "{p:5}", "--ignore unknown"),
        READS("a guess", LINE(1, 0, 5, 1), "{p:5}", .remark = "warning: in: the layout is a guess"),
    };
    CHECK_CASES(CASES);
}

static Legend legend_of(const char *text) {
    save_input(text, strlen(text));
    ReadOptions options = read_options_default();
    Fault fault;
    InputItem item;
    Legend legend = {0};
    Input *input = input_open(INPUT_PATH, &options, &fault);
    assert_int_equal(input_next(input, &item, &fault), INPUT_ITEM);
    SbInstance *instance = input_parse_with_legend(input, NULL, &legend, &fault);
    require(instance != NULL, "%s", fault.text);
    sb_instance_free(instance);
    input_close(input);
    return legend;
}

static void logs_say_their_unit_and_origin(void **state) {
    (void)state;
    Legend legend = legend_of("; UnixStartTime: 749458803\n; TimeZone: -28800\n" LINE(1, 0, 5, 1));
    assert_true(legend.unit == UNIT_SECOND && legend.has_origin && legend.origin.has_zone);
    assert_int_equal(legend.origin.seconds, 749458803);
    assert_int_equal(legend.origin.zone_offset, -28800);
    legend = legend_of(LOG);
    assert_true(legend.unit == UNIT_SECOND && !legend.has_origin);
    assert_int_equal(legend_of("1 1\n1 0 1 0 1 0:4\n").unit, UNIT_MILLISECOND);
}

#define TWO_JOBS "single {jobs:[{id:811,p:600},{id:812,p:120}]}\n"
#define ALIGNED_HEAD                                                                               \
    "JobID           JobName    Elapsed      State \n------------ ---------- ---------- "          \
    "---------- \n"

static void sacct_gives_jobs_without_their_steps(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("-P",
              "JobID|Elapsed\n811|00:10:00\n811.batch|00:10:00\n811.0|00:09:00\n812|00:02:00\n",
              TWO_JOBS, .remark = "left out 2 job steps"),
        READS("-p", "JobID|Elapsed|\n811|00:10:00|\n811.0|00:09:00|\n812|02:00|\n", TWO_JOBS),
        READS("as csv", "JobID|Elapsed\n811|00:10:00\n811.0|00:09:00\n812|00:02:00\n", TWO_JOBS,
              "--format csv"),
        READS("--delimiter", "Elapsed,JobIDRaw\n00:10:00,811\n00:09:00,811.extern\n00:02:00,812\n",
              TWO_JOBS),
        READS("-n", "811|00:10:00\n811.batch|00:10:00\n811.0|00:09:00\n812|00:02:00\n", TWO_JOBS,
              "--columns job,p"),
        READS("-n, named", "811|00:10:00\n811.0|00:09:00\n812|00:02:00\n", TWO_JOBS,
              "--format sacct --columns job,p"),
        READS("aligned",
              ALIGNED_HEAD "811          my big run   00:10:00  COMPLETED \n"
                           "811.interac+              00:10:00  COMPLETED \n"
                           "812                       00:02:00 CANCELLED+\n",
              TWO_JOBS, .remark = "left out 1 job step"),
        READS("aligned and trimmed",
              "$ sacct\n" ALIGNED_HEAD
              "811                       00:10:00\n812                   a   00:02:00",
              TWO_JOBS),
        READS("arrays and components",
              "JobID|Elapsed\n7_1|1-00:00:01\n7_1.0|00:00:01\n8+0|00:00:02\n8+0.batch|00:00:02\n",
              "{jobs:[{id:7_1,p:86401},{id:8+0,p:2}]}"),
        READS("raw seconds",
              "JobID|Submit|ElapsedRaw\n1|2024-05-06T09:00:00|60\n2|2024-05-06T09:01:00|5\n",
              "{p:60},{p:5,r:60}"),
        READS("both", "JobID|ElapsedRaw|Elapsed\n811|600|00:10:00\n812|120|00:02:00\n", TWO_JOBS),
        READS("another time",
              "JobID|Elapsed|Timelimit\n811|00:00:01|00:10:00\n811.0|00:00:01|\n812|00:00:01|00:02:"
              "00\n",
              TWO_JOBS, "--columns p=Timelimit,skip=Elapsed"),
        READS("still running", "JobID|Elapsed|State\n811|00:10:00|RUNNING\n812|00:02:00|FAILED\n",
              TWO_JOBS, .remark = "warning: in:2: 1 job that had not run to an end"),
        READS("ids that only look like steps", "JobID|Elapsed\n1.1|00:00:01\n1.2|00:00:02\n",
              "{id:1.1,p:1},{id:1.2,p:2}"),
        READS("a table of one's own", "JobID,Elapsed\n1,3\n1.1,4\n", "{id:1,p:3},{id:1.1,p:4}"),
        READS("retitled", "Job Id,Elapsed\n811,00:10:00\n811.batch,00:10:00\n812,00:02:00\n",
              TWO_JOBS),
        READS("start and end",
              "JobID|Start|End|ExitCode\n811|2024-05-06T09:00:00|2024-05-06T09:10:00|0:0\n9|None|"
              "Unknown|0:0\n812|2024-05-06T09:00:00|2024-05-06T09:02:00|1:0\n",
              TWO_JOBS,
              .remark = "warning: in:3: 1 job without a start or an end, first here: left out"),
        READS("eligible is a date",
              "JobID|Eligible|Elapsed\n811|2024-05-06T09:00:00|00:10:00\n812|2024-05-06T09:00:00|"
              "00:02:00\n",
              TWO_JOBS,
              .remark = "warning: in: ignored, but could change the answer: 'Eligible' (dates)"),
        READS("columns by number", "x|811|00:10:00\nx|811.batch|00:10:00\ny|812|00:02:00\n",
              TWO_JOBS, "--columns job=2,p=3"),
        READS("no ids", "Elapsed|State\n00:00:03|FAILED\n", "{p:3}", "--format sacct",
              "warning: in: without the column JobID"),
        REFUSED("no times", "JobID|State\n1|FAILED\n", ":1: this output of sacct has no run times"),
        REFUSED("a cut id", ALIGNED_HEAD "12345678_10+          a   00:10:00  COMPLETED \n",
                ":3: sacct has cut the id '12345678_10+' short"),
        REFUSED("lines keep their numbers", "JobID|Elapsed\n1|00:00:01\n1.0|00:00:01\n2|INVALID\n",
                ":4: 'INVALID'"),
    };
    CHECK_CASES(CASES);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(swf_gives_each_job_once),
        cmocka_unit_test(swf_drops_nothing_quietly),
        cmocka_unit_test(logs_say_their_unit_and_origin),
        cmocka_unit_test(sacct_gives_jobs_without_their_steps),
    };
    return RUN_READING_TESTS(tests);
}
