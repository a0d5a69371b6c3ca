/* Tables as people lay them out: separators, titles, comments, headers, and rows that share a job.
 */
#include "io/read/reading.h"

#define CLEAN "single {jobs:[{id:a,p:3,r:1,w:2},{id:b,p:5,w:4}]}\n"
#define NAMELESS "single {jobs:[{p:3,w:2},{p:5,w:4}]}\n"

static void saved_forms_equal_the_clean_one(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("clean", "job,r,p,w\na,1,3,2\nb,0,5,4\n", CLEAN,
              .remark = "columns used: job, r, p, w\n"),
        READS("mark, CRLF, no last break", "\xEF\xBB\xBFjob,r,p,w\r\na,1,3,2\r\nb,0,5,4", CLEAN),
        READS("CR and DOS's end", "job,r,p,w\ra,1,3,2\rb,0,5,4\r\x1A", CLEAN),
        READS("semicolons", "job;r;p;w\na;1;3;2\nb;0;5;4\n", CLEAN),
        READS("tabs", "job\tr\tp\tw\na\t1\t3\t2\nb\t0\t5\t4\n", CLEAN),
        READS("spaces", " job r  p w\n a   1  3 2\n b\t0  5 4 \n", CLEAN),
        READS("aligned", "Job  Release Date  Processing Time  Weight\na  1  3  2\nb  0  5  4\n",
              CLEAN),
        READS("tabs, and as many words in each line",
              "Job\tProcessing Time\tOrder Size\nbig old frame\t3\t7\n",
              "single {jobs:[{id:big old frame,p:3}]}", "--ignore unknown"),
        READS("gaps, and as many words in each line", "Job  Processing Time  w\nframe 7  3  2\n",
              "single {jobs:[{id:frame 7,p:3,w:2}]}"),
        READS("uneven spaces", "p  w r note\n3  2 1 x\n", "single {jobs:[{p:3,r:1,w:2}]}"),
        READS("markdown",
              "```\n| job | r | p | w |\n|---|--:|---|---|\n| a | 1 | 3 | 2 |\n| b | 0 | 5 | 4 "
              "|\n```",
              CLEAN),
        READS("sep line", "sep=;\r\njob;r;p;w\na;1;3;2\nb;0;5;4\n", CLEAN),
        READS("quotes", "\"job\",\"r\",\"p\",\"w\"\n\"a\",\"1\",\"3\",\"2\"\nb, \"0\" ,5,4\n",
              CLEAN),
        READS("padding", "job , r,p\xC2\xA0,w,,\n a ,1 , 3,2,,\nb,0,5,4\n", CLEAN),
        READS("titles",
              "Duration of jobs, week "
              "12\nExported,2025-03-01\n,,,\njob,r,p,w\n\na,1,3,2\n,,,\nb,0,5,4\n",
              CLEAN),
        READS("comments",
              "# p, w and r of a job\njob,r,p,w\n# \"rush\na,1,3,2\n//x\n# c,0,1,1\nb,0,5,4\n",
              CLEAN),
        READS("header in a comment", "# p w\n3 2\n5 4\n", NAMELESS),
        READS("header again", "job,r,p,w\na,1,3,2\njob,r,p,w\nb,0,5,4\n", CLEAN),
        READS("synonyms", "Name,READY,Processing_Time,Weight (kg)\na,1,3,2\nb,0,5,4\n", CLEAN,
              .remark = "job = 'Name', r = 'READY', p = 'Processing_Time', w = 'Weight (kg)'"),
        READS("symbols", "j,r_j,p_j,w_j\na,1,3,2\nb,0,5,4\n", CLEAN),
        READS("title on two lines", "job,r,\"Processing\ntime\",w\na,1,3,2\nb,0,5,4\n", CLEAN),
        READS(
            "extra columns",
            "job,text,r,p,w,start,p_value\na,\"x,\"\"y\"\"\nz\",1,3,2,9,1\nb,5\" pipe,0,5,4,9,1\n",
            CLEAN, "--ignore unknown", "ignored: 'text', 'start', 'p_value'"),
        READS("row names", ",r,p,w\na,1,3,2\nb,0,5,4\n", CLEAN,
              .remark = "job = the first column, r"),
        READS("empty column", "job,r,p,w,due\na,1,3,2,\nb,0,5,4,NA\n", CLEAN,
              .remark = "ignored: 'due'"),
        READS("transposed", "Jobs\n,a,b\np,3,5\nw,2,4\nr,1,0\n", CLEAN, .remark = "transposed"),
        READS("transposed, with ids like machines", "job,p1,p2\np,3,5\n",
              "{jobs:[{id:p1,p:3},{id:p2,p:5}]}"),
        READS("totals", "job,r,p,w\na,1,3,2\nb,0,5,4\nTotal,,8,6\n", CLEAN,
              .remark = "warning: in:4: left out this row of totals"),
        READS("a job named total", "job,p\na,3\ntotal,9\n", "{id:total,p:9}",
              .remark = "warning: in:3: "),
        READS("Windows-1252", "job,p\nM\xFCller \x80,3\n", "{id:M\xC3\xBCller \xE2\x82\xAC,p:3}",
              .remark = "warning: in:2: the text is not UTF-8"),
        READS("named encoding", "job,p\n\xE4\xE0,3\n", "{id:\xD0\xB4\xD0\xB0,p:3}",
              "--encoding CP1251"),
        READS("ids with #", "job,p\n#1,3\n#2,5\n", "{jobs:[{id:#1,p:3},{id:#2,p:5}]}"),
        READS("a row put aside", "p,w\n3,2\n#9,9\n5,4\n", NAMELESS),
        READS("near miss", "p,wieght\n3,2\n", "{jobs:[{p:3}]}",
              .remark = "warning: in: the column 'wieght' is ignored: if it is w"),
        READS("a start", "p,Start Date\n3,2\n", "{jobs:[{p:3}]}",
              .remark = "warning: in: the column 'Start Date' is ignored: if it is r"),
        READS("precedence", "p,Depends on\n3,2\n", "{jobs:[{p:3}]}", "--problem single",
              "warning: in: the column 'Depends on' is ignored: only the problem"),
        READS("one title of two words", "Processing Time\n1 h\n30 min\n", "{jobs:[{p:60},{p:30}]}"),
        READS("two titles like one", "job time\na 3\n", "{jobs:[{id:a,p:3}]}"),
        READS("priority", "p,Priority\n3,2\n5,4\n", NAMELESS, .remark = "warning: in: 'Priority'"),
    };
    CHECK_CASES(CASES);
}

static void options_settle_what_is_open(void **state) {
    (void)state;
    static const Case CASES[] = {
        REFUSED("no header", "3,2\n5,4\n", ":1: the table has no header",
                .remark = "--columns p,w,due"),
        READS("listed", "3,2\n5,4\n", NAMELESS, "--columns p,w"),
        READS("listed twice, with spaces", "3 x 2\n5 y 4\n", NAMELESS,
              "--columns p,skip --columns w"),
        READS("listed below a header", "Dauer;Gewicht\n3;2\n5;4\n", NAMELESS, "--columns p,w",
              "warning: in:1: skipped 'Dauer;Gewicht'"),
        READS("listed below a count", "2\n3 2\n5 4\n", NAMELESS, "--columns p,w --header-line 2"),
        REFUSED("too few listed", "3,2,1\n", ":1: this row has 3 cells, but --columns names 2",
                "--columns p,w"),
        REFUSED("a bad first row is no header", "x,2\n5,4\n", ":1: 'x' in the column 'p'",
                "--columns p,w"),
        REFUSED("foreign titles", "Dauer,Gewicht\n3,2\n", ":1: no column holds",
                .remark = "--columns p=TITLE to pick one of 'Dauer', 'Gewicht'"),
        READS("picked units", "Hours,Days\n3,2\n", "{jobs:[{p:3,due:48}]}",
              "--columns p=Hours,due=Days"),
        REFUSED("orders as jobs", "Order,p,due\nA,3,2\n",
                ": problem 'mincost' cannot honour orders", "--problem mincost",
                "use --columns 'job=Order'"),
        READS("picked", "Dauer (h),Gewicht,time\n3,2,9\n5,4,9\n", NAMELESS,
              "--columns p=dauer,w=Gewicht",
              "warning: in: ignored, but could change the answer: 'time'"),
        READS("picked away", "p,w,due\n3,2,9\n5,4,9\n", NAMELESS, "--columns skip=due"),
        REFUSED("mistyped pick", "run_time,x\n3,2\n",
                ":1: --columns picks the unknown column 'run_tme': did you mean 'run_time'?",
                "--columns p=run_tme"),
        REFUSED("rivals", "p,duration\n1,2\n",
                ":1: the columns 'p' and 'duration' could both be p"),
        REFUSED("empty cell", "p,w\n3,2\n5,\n", ":3: the cell in the column 'w' is empty",
                .remark = "--empty skip, or take 1 with --empty default"),
        REFUSED("no value", "p,w\n5,n/a\n3,2\n",
                ":2: the cell in the column 'w' is empty ('n/a'): "),
        READS("empty as default", "p,w\n3,2\n5,\n", "{jobs:[{p:3,w:2},{p:5}]}", "--empty default"),
        READS("empty skipped", "p,w\n3,2\nn/a,1\n5,4\n", NAMELESS, "--empty skip",
              "warning: in:3: 1 row with"),
        REFUSED("a time has no default", "p,w\n,2\n", ":2: the cell in the column 'p'",
                "--empty default"),
        READS("no deadline", "p,deadline\n3,\n5,9\n", "mincost {jobs:[{p:3},{p:5,deadline:9}]}",
              .remark = "warning: in:2: 1 empty cell"),
        REFUSED("repeated id", "job,p\na,1\nb,1\na,2\n", ":4: the job id 'a' is repeated",
                .remark = "--repeated-ids"),
        READS("separate", "job,p\na,1\na#3,1\na,2\n", "[{id:a,p:1},{id:a#3,p:1},{id:a#5,p:2}]",
              "--repeated-ids separate", "warning: in:4: 1 row"),
        READS("first", "job,p\na,1\na,2\n", "[{id:a,p:1}]", "--repeated-ids first",
              "warning: in:3: 1 row"),
        READS("a log's array jobs", "array,p\n7,1\n7,2\n", "[{id:7,p:1},{id:7#2,p:2}]",
              "--columns job=array", "warning: in:3: 1 row"),
        REFUSED("hash", "job,p\na,1\n#2,5\n", ":3: the row '#2,5' may be a comment or a job"),
        READS("hash is data", "job,p\na,1\n#2,5\n", "[{id:a,p:1},{id:#2,p:5}]", "--hash data"),
        READS("hash is comment", "job,p\na,1\n#2,5\n", "[{id:a,p:1}]", "--hash comment"),
        READS("separator", "p;w;a,b,time\n3;2;,,\n5;4;,,\n", NAMELESS, "--separator ;"),
    };
    CHECK_CASES(CASES);
}

#define TWO_MACHINES                                                                               \
    "orders {machines:[M1,M2],jobs:[{id:a,p:[4,7],r:[0,2],w:3},{id:b,p:[null,5],r:1}]}\n"

static void rows_become_machines_orders_and_entries(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("wide", "job,w,p_M1,p_M2,r_M1,r_M2\na,3,4,7,0,2\nb,1,,5,,1\n", TWO_MACHINES,
              .remark = "warning: in:3: 1 empty time"),
        READS("long", "job,machine,p,r,w\na,M1,4,0,3\nb,M2,5,1,1\na,M2,7,2,3\n", TWO_MACHINES),
        READS("machines named like units", "p_d,p_h,p_j\n1,2,3\n",
              "{machines:[d,h,j],jobs:[{p:[1,2,3]}]}"),
        READS("bare machines", "M1,M2\n1,2\n", "orders {machines:[M1,M2],jobs:[{p:[1,2]}]}"),
        READS("numbered machines", "p1,p2,r\n1,2,3\n", "orders {machines:2,jobs:[{p:[1,2],r:3}]}"),
        READS("long on one machine", "job,machine,p\na,x,1\nb,x,2\n", "single {machines:[x],"),
        READS("orders that share a job", "job,p,order,w\na,1,n,3\nb,2,n,3\nb,2,s,5\n",
              "orders "
              "{jobs:[{id:a,p:1},{id:b,p:2}],orders:[{id:n,w:3,jobs:[a,b]},{id:s,w:5,jobs:[b]}]}"),
        READS("long, shared",
              "job,machine,p,order,order_w\na,1,4,n,2\na,2,5,n,2\na,1,4,s,3\na,2,5,s,3\n",
              "jobs:[{id:a,p:[4,5]}],orders:[{id:n,w:2,jobs:[a]},{id:s,w:3,jobs:[a]}]}"),
        REFUSED("weights differ", "p,order,w\n1,n,3\n2,n,4\n",
                ":3: order 'n' has the weights 3 and 4", .remark = "--order-weight sum"),
        READS("summed", "p,order,w\n1,n,3\n2,n,4\n", "{id:n,w:7,", "--order-weight sum"),
        READS("largest", "p,order,w\n1,n,3\n2,n,4\n", "{id:n,w:4,", "--order-weight max"),
        READS("own order", "p,order\n1,n\n2,\n", "{id:(job 2),w:1,jobs:[2]}", "--empty default"),
        READS("entries", "job,start,end,cost,w\na,0,3,5,2\nb,2,5,0,1\na,4,7,1,2\n",
              "mincost {jobs:[{id:a,entries:[{start:0,end:3,cost:5},{start:4,end:7,cost:1}],w:2},"
              "{id:b,entries:[{start:2,end:5,cost:0}]}]}"),
        READS("entries with totals", "job,start,end,cost\na,0,3,5\nTotal,0,3,5\n",
              "{jobs:[{id:a,entries:[{start:0,end:3,cost:5}]}]}",
              .remark = "warning: in:3: left out"),
        READS("machines that look alike", "p,machine\n1,Saw 1\n2,Mill\n3,SAW-1.\n",
              "machines:[Saw 1,Mill,SAW-1.]",
              .remark = "warning: in: 'Saw 1' and 'SAW-1.' are read as two machines"),
        READS("orders that look alike", "p,order\n1,n\n2,\xEF\xBD\x8E\n", "{id:n,w:1,jobs:[1]}",
              .remark = "warning: in: 'n' and '\xEF\xBD\x8E' are read as two orders"),
        READS("jobs that look alike", "job,machine,p\na,x,1\nA,y,2\n", "{id:A,p:[null,2]}",
              .remark = "warning: in: 'a' and 'A' are read as two jobs"),
        READS("numbers that look alike", "p,machine\n1,7\n2,7.0\n", "machines:[7,7.0]",
              .remark = "warning: in: '7' and '7.0' are"),
        READS("two ways to write an accent", "p,machine\n1,S\xC3\xA4ge\n2,Sa\xCC\x88ge\n",
              "orders {machines:[", .remark = "warning: in: 'S\xC3\xA4ge' and 'Sa\xCC\x88ge' are"),
        READS("numbers that differ", "p,order\n1,1.11\n2,11.1\n3,111\n", "{id:111,w:1,jobs:[3]}"),
        READS("due dates", "p,Due Date,earliness_w\n1,5,2\n",
              "mincost {jobs:[{p:1,due:5,earliness_w:2}]}"),
        REFUSED("shared, with other times", "job,p,order\na,1,n\na,2,s\n",
                ":3: the job id 'a' is repeated"),
        REFUSED("pair twice", "job,machine,p\na,x,1\na,x,2\n",
                ":3: job 'a' has a second row for the machine 'x'"),
        REFUSED("two weights", "job,machine,p,w\na,x,1,1\na,y,2,5\n", ":3: job 'a' has w = 5 here"),
        REFUSED("release without times", "p_a,p_b,r_c\n1,2,3\n",
                ":1: the column 'r_c' names a machine"),
        REFUSED("machine twice", "p_a,p_a\n1,2\n",
                ":1: the column 'p_a' names its machine a second"),
        REFUSED("entry backwards", "start,end,cost\n3,1,0\n", ":2: this row ends at 1"),
    };
    CHECK_CASES(CASES);
}

static void damaged_files_are_refused_at_their_place(void **state) {
    (void)state;
    static const Case CASES[] = {
        REFUSED("empty", " \n", ": the file is empty"),
        REFUSED("header only", "job,p\n", ":1: there are no jobs"),
        REFUSED("cut in a row", "job,p,w\na,1,2\nb,1", ":3: this row has 2 cells",
                .remark = "truncated"),
        REFUSED("cut in an unread cell", "p,w,x,y\n1,2,3,4\n1,2,3", ":3: this row has 3 cells"),
        REFUSED("cut in a quote", "job,p\na,1\n\"b,1\nc,2\n",
                ":3: a quote opens here and never closes"),
        REFUSED("stray quote", "job,p\n\"a\"b,1\n", ":2: a quote is out of place"),
        REFUSED("unquoted decimal comma", "job,p\na,1,5\n",
                ":2: this row has 3 cells, but the header has 2"),
        REFUSED("line after a broken cell", "job,p\r\n\"a\r\nb\",1\r\nc,x\r\n",
                ":4: 'x' in the column 'p'"),
        REFUSED("mixed encodings", "job,p\n\xC3\xA9,1\n\xE9,1\n", ":3: the byte 0xE9 is not valid"),
        REFUSED("workbook", "PK\3\4....", ": this is a workbook", .remark = "as CSV"),
    };
    CHECK_CASES(CASES);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(saved_forms_equal_the_clean_one),
        cmocka_unit_test(options_settle_what_is_open),
        cmocka_unit_test(rows_become_machines_orders_and_entries),
        cmocka_unit_test(damaged_files_are_refused_at_their_place),
    };
    return RUN_READING_TESTS(tests);
}
