/* What only the problem `general` has, in each form. */
#include "io/read/shop_files.h"

static void check_shops(const Case *cases, size_t count) {
    int failures = 0;
    for (size_t k = 0; k < count; k++) {
        Case own = cases[k];
        OptionLine options = options_for(own.text, own.options);
        own.options = options.text;
        save_files(own.text);
        failures += !saved_input_gives(&own);
    }
    remove_sides();
    assert_int_equal(failures, 0);
}

#define CHECK_SHOPS(cases) check_shops(cases, sizeof(cases) / sizeof(Case))
#define FAILS(name, text, ...)                                                                     \
    { name, text, .outcome = "error: " __VA_ARGS__ }

static void json_has_the_whole_shop(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("all of it",
              "{\"machines\":[{\"id\":\"saw\",\"speed\":2,\"closed\":[[8,9],[3,4]]},\"mill\"],"
              "\"pause\":true,\"setups\":[{\"from\":null,\"to\":\"b\",\"time\":5,\"machine\":"
              "\"mill\"},{\"from\":\"oak\",\"to\":\"b\",\"time\":1}],\"jobs\":[{\"id\":\"a\",\"p\":"
              "4,\"family\":\"oak\",\"setup\":1,\"after\":[\"b\"]},{\"id\":\"b\",\"p\":{\"saw\":3},"
              "\"pause\":false}]}",
              "general "
              "{objective:completion,machines:[{id:saw,closed:[[3,4],[8,9]]},mill],jobs:[{id:a,p:["
              "2,4],setup:1,pause:true,family:oak,after:[b]},"
              "{id:b,p:[3,null]}],setups:[{from:oak,to:b,time:1},{from:null,to:b,time:"
              "5,machine:mill}]}"),
        READS("a speed alone", "{\"machines\":[{\"speed\":2},{}],\"jobs\":[{\"p\":4,\"r\":[0,1]}]}",
              "orders {machines:2,jobs:[{p:[2,4],r:[0,1]}]}"),
        READS("nothing that restricts",
              "{\"pause\":true,\"machines\":[{\"closed\":[[1,1]]}],\"setups\":[{\"from\":\"f\","
              "\"to\":\"f\",\"time\":0}],\"jobs\":[{\"p\":4,\"after\":[],\"setup\":0,\"family\":"
              "\"f\"}]}",
              "single {jobs:[{p:4}]}"),
        READS("an order's due date", "{\"jobs\":[{\"p\":1}],\"orders\":[{\"jobs\":[1],\"due\":3}]}",
              "general {objective:tardiness,"),
        READS("which may not count",
              "{\"objective\":\"completion\",\"jobs\":[{\"p\":1}],\"orders\":[{\"jobs\":[1],"
              "\"due\":3}]}",
              "orders {"),
        READS("dropped",
              "{\"machines\":[{\"closed\":[[1,2]]}],\"jobs\":[{\"p\":1,\"setup\":2},{\"p\":2,"
              "\"after\":[1]}]}",
              "single {jobs:[{p:1},{p:2}]}", "--ignore after,setups,closed"),
        READS("as before these fields", "{\"jobs\":[{\"p\":1,\"setup\":\"long\"}]}",
              "single {jobs:[{p:1}]}", "--problem single --ignore unknown"),
        REFUSED("another problem", "{\"jobs\":[{\"p\":1},{\"p\":2,\"after\":[1]}]}",
                ":1: problem 'single' cannot honour predecessors", "--problem single"),
        REFUSED("a cycle",
                "{\"jobs\": [{\"p\": 1, \"after\": [3]},\n{\"p\": 1, \"after\": [1]},\n{\"p\": 1, "
                "\"after\": [2]}]}",
                ":2:20: the predecessors form a cycle, so none of its jobs can start: '2' after "
                "'1' after '3' after '2'"),
        REFUSED("an unknown predecessor",
                "{\"jobs\":[{\"id\":\"frame\",\"p\":1,\"after\":[\"fame\"]}]}",
                ":1:", .remark = "unknown job 'fame'; did you mean 'frame'?"),
        REFUSED("an unknown family",
                "{\"jobs\":[{\"p\":1,\"family\":\"pine\"}],\"setups\":[{\"from\":null,\"to\":"
                "\"pien\",\"time\":1}]}",
                ":1:", .remark = "unknown family 'pien'"),
        REFUSED("a job in place of its family",
                "{\"jobs\":[{\"p\":1,\"family\":\"f\"}],\"setups\":[{\"from\":null,\"to\":1,"
                "\"time\":1}]}",
                ":1:", .remark = "those of its family 'f'"),
        REFUSED("no from", "{\"jobs\":[{\"p\":1}],\"setups\":[{\"to\":1,\"time\":1}]}",
                ":1:", .remark = "has no 'from'"),
        REFUSED("an unknown machine",
                "{\"jobs\":[{\"p\":1}],\"setups\":[{\"from\":null,\"to\":1,\"time\":1,\"machine\":"
                "\"x\"}]}",
                ":1:", .remark = "no machine 'x'"),
        REFUSED("half a period", "{\"machines\":[{\"closed\":[1,2]}],\"jobs\":[{\"p\":1}]}",
                ":1:", .remark = "pairs of a start and an end"),
        REFUSED("other machines", "{\"machines\":[{\"closed\":[[1,2]]}],\"jobs\":[{\"p\":1}]}",
                ":1: --machines is for machines that are alike", "--machines 2"),
        REFUSED("shifts", "{\"jobs\":[{\"p\":1}]}",
                ":1: --setups, --machine-table and --shifts are for tables", "--shifts Mon"),
        READS(
            "no fit by a deadline",
            "{\"machines\":[{\"closed\":[[4,6]]}],\"jobs\":[{\"p\":5,\"deadline\":10}]}",
            "general {",
            .remark =
                "warning: in:1: job '1' cannot pause, and fits no open period before its deadline"),
        READS("no fit between",
              "{\"machines\":[{\"closed\":[[4,6],[9,99]]}],\"jobs\":[{\"p\":4},{\"p\":5}]}",
              "general {",
              .remark =
                  "warning: in:1: job '2' cannot pause, and fits no open period before the last"),
    };
    CHECK_SHOPS(CASES);
}

#define WTSDS                                                                                      \
    "Problem Instance: 1\nProblem Size: 2\nBegin Generator Parameters\nTau: 0.3\nEnd Generator "   \
    "Parameters\nBegin Problem Specification\n"                                                    \
    "Process Times:\n3\n4\nWeights:\n2\n0\nDuedates:\n5\n6\nSetup "                                \
    "Times:\n-1\t0\t7\n-1\t1\t0\n0\t1\t8\n1\t0\t9\n"
#define STG "3\n0 0 0\n1 4 1 0\n2 5 1 1\n3 6 2 1 2\n"

static void the_benchmark_sets_are_read(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("wtsds", WTSDS "End Problem Specification\n",
              "general "
              "{objective:tardiness,jobs:[{p:3,w:2,due:5},{p:4,w:0,due:6}],setups:[{from:null,to:1,"
              "time:7},{from:null,to:2,time:0},{from:1,to:2,time:8},{from:2,to:1,time:9}]}"),
        READS("without its setups", WTSDS "End Problem Specification\n",
              "mincost {jobs:[{p:3,w:2,due:5},{p:4,w:0,due:6}]}", "--ignore setups"),
        REFUSED("cut between rows", WTSDS,
                ":20: the file ends where 'End Problem Specification' should follow"),
        REFUSED("a third job", WTSDS "2 0 1\n", ":21: a job must be a whole number from 0 to"),
        READS("vallada", "2 2 1\n2\n0 1 1 2\n0 3 1 4\nSSD\nM0\n0 5\n6 0\nM1\n0 0\n7 0\n",
              "general "
              "{objective:makespan,machines:2,jobs:[{p:[1,2]},{p:[3,4]}],setups:[{from:1,to:2,time:"
              "5,machine:1},{from:2,to:1,time:6,machine:1},{from:2,to:1,time:7,machine:2}]}"),
        READS("with setups of 0", "1 2 1\n2\n0 1 1 2\nSSD\nM0\n0\nM1\n0\n",
              "makespan {machines:2,jobs:[{p:[1,2]}]}"),
        REFUSED("with a short matrix", "2 2 1\n2\n0 1 1 2\n0 3 1 4\nSSD\nM0\n0 5\n6\nM1\n",
                ":9: expected a setup time but found 'M1'"),
        READS("stg", STG "4 0 1 3\n# Tasks : 3\n",
              "general "
              "{objective:makespan,machines:2,jobs:[{p:4},{p:5,after:[1]},{p:6,after:[1,2]}]}",
              "--machines 2"),
        READS("on one machine", STG "4 0 1 3\n", "general {objective:makespan,jobs",
              .remark = "warning: in: a task graph names no machines"),
        REFUSED("an exit that takes time", STG "4 2 1 3\n", ":6: task 4 marks the graph's exit",
                "--format stg"),
        REFUSED("no exit", STG, ":5: the file ends where the task's number should follow",
                "--format stg"),
    };
    CHECK_SHOPS(CASES);
}

#define A_B_C "{id:c,p:3,after:[a,b]}"

static void columns_list_predecessors(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("commas", "job,p,after\nc,3,\"a, b\"\na,1,\nb,2,-\n", A_B_C),
        READS("spaces, and short rows", "job,p,Predecessors\na,1\nb,2\nc,3,a b\n", A_B_C),
        READS("Python's lists", "job;p;Depends on\na;1;[]\nb;2;[]\nc;3;['a', 'b']\n", A_B_C),
        READS("successors", "job,p,Successors\na,1,c\nb,2,c\nc,3,\n", A_B_C),
        READS("ids with spaces", "job,p,after\nx,1,\ny,1,\nx y,1,\nz,1,x y;y\n",
              "{id:z,p:1,after:[y,x y]}"),
        READS("numbers, as pandas has them", "p,after\n1,\n2,1.0\n", "{p:2,after:[1]}"),
        READS("0 for none", "job,p,after\n1,1,0\n2,2,1\n", "{p:2,after:[1]}",
              .remark = "warning: in:2: 1 list of jobs with just a 0"),
        READS("beside a row that is left out", "job,p,after\nx,,a\na,1,\nb,2,a\n",
              "[{id:a,p:1},{id:b,p:2,after:[a]}]", "--empty skip", "warning: "),
        READS("picked", "job,p,Needs\na,1,\nb,2,\nc,3,a|b\n", A_B_C, "--columns after=Needs"),
        READS("not picked", "job,p,Needs\na,1,\nb,2,a\n", "single {",
              .remark = "warning: in: the column 'Needs' is ignored: if it lists a job's "
                        "predecessors, use --columns 'after=Needs'"),
        READS("dates", "job,p,After\na,1,2025-03-01\n", "single {",
              .remark = "warning: in: the column 'After' is ignored: if it is r"),
        READS("all empty", "job,p,after\na,1,\n", "single {jobs:[{id:a,p:1}]}"),
        READS("dropped", "job,p,after\na,1,x\n", "single {jobs:[{id:a,p:1}]}", "--ignore after"),
        READS("a cost", "job,p,after\na,1,\nb,1,a\n", "mincost {", "--cost flow",
              "warning: in: the column 'after' is ignored: only the problem 'general'"),
        REFUSED("counted from 0", "p,after\n1,\n2,0\n",
                ":3: job '2' comes after the unknown job '0'"),
        REFUSED("unknown", "job,p,after\na,1,\nb,1,a q\n",
                ":3: job 'b' comes after the unknown job 'q'"),
        REFUSED("itself", "job,p,after\na,1,\nb,1,b\n",
                ":3: the predecessors form a cycle, so none of its jobs can start: 'b' after 'b'"),
        REFUSED("two columns", "job,p,after,preds\na,1,,\n",
                ":1: the columns 'after' and 'preds' could both be after"),
    };
    CHECK_SHOPS(CASES);
}

static void steps_and_orders_have_one_due_date(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("by number", "job,step,p,w,due\na,20,1,3,9\na,3,2,3,9\n",
              "[{id:a.20,p:1,w:3,due:9,after:[a.3]},{id:a.3,p:2,w:0}]"),
        READS("as listed, below blanks", "job,Operation,p,r,w,due\na,saw,1,2,3,9\n,drill,2,,,\n",
              "[{id:a.saw,p:1,r:2,w:0},{id:a.drill,p:2,r:2,w:3,due:9,after:[a.saw]}]"),
        READS("alternatives", "job,step,machine,p\na,1,X,1\na,2,X,2\na,2,Y,3\n",
              "{id:a.2,p:[2,3],after:[a.1]}"),
        READS("without weights", "job,step,p,w\na,1,1,3\na,2,2,3\n",
              "[{id:a.1,p:1,w:0},{id:a.2,p:2,after:[a.1]}]", "--ignore w"),
        READS("after a whole job", "job,step,p,after\na,1,1,\na,2,1,\nb,1,1,a\nc,1,1,a.1\n",
              "{id:b.1,p:1,after:[a.2]},{id:c.1,p:1,after:[a.1]}"),
        READS("of an order", "Order,Op,p\nA,1,1\nA,2,2\n",
              "[{id:A.1,p:1,w:0},{id:A.2,p:2,after:[A.1]}]}"),
        READS("in orders", "order,job,step,p,w,due\nX,a,1,1,2,7\n,a,2,1,,\nX,b,1,1,3,7\n",
              "orders:[{id:X,w:5,due:7,jobs:[a.1,a.2,b.1]}]", "--order-weight sum"),
        READS("just a description", "job,Operation,p\na,saw,1\nb,saw,2\n",
              "single {jobs:[{id:a,p:1},{id:b,p:2}]}"),
        READS("a step's due date", "job,step,p,due\na,1,1,4\na,2,2,9\n", "{id:a.2,p:2,due:9,",
              .remark = "warning: in:2: 1 step with a due date of its own"),
        REFUSED("two weights", "job,step,p,w\na,1,1,4\na,2,2,9\n", ":3: job 'a' has w = 9 here"),
        REFUSED("no step", "job,step,p\na,1,1\na,2,1\na,,2\n",
                ":4: this row of a job with several steps has no step"),
        REFUSED("a job or a step", "job,step,p,after\n1,1,1,\n2,1,1,\n2,2,1,1\n",
                ":4: '1' may be a job, or a step"),
        READS("an order's", "job,order,p,due\na,X,1,5\nb,X,2,5\na,Y,1,3\n",
              "jobs:[{id:a,p:1},{id:b,p:2}],orders:[{id:X,w:1,due:5,jobs:[a,b]},{id:Y,w:1,due:3,"
              "jobs:[a]}]"),
        READS("in its own column", "job,order,p,order_due\na,X,1,5\nb,X,2,5\n",
              "orders:[{id:X,w:1,due:5,"),
        READS("orders of one job", "job,order,p,due\na,X,1,5\nb,Y,2,6\n",
              "mincost {jobs:[{id:a,p:1,due:5},{id:b,p:2,due:6}]}"),
        READS("another problem", "job,order,p,due\na,X,1,5\nb,X,2,6\n",
              "orders {jobs:[{id:a,p:1,due:5},", "--problem orders"),
        REFUSED("two in an order", "job,order,p,due\na,X,1,5\nb,X,2,6\n",
                ":3: order 'X' has another due date"),
    };
    CHECK_SHOPS(CASES);
}

#define WOOD "job,p,family\na,1,oak\nb,2,pine\n"
#define HOURS "job,p (h),family\na,1,oak\nb,2,pine\n"
#define CHANGES "setups:[{from:oak,to:pine,time:3},{from:pine,to:oak,time:6}]"
#define HOURLY "setups:[{from:oak,to:pine,time:0.5},{from:pine,to:oak,time:1.5}]"

static void setups_come_as_columns_rows_or_a_matrix(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("a column", "job,Duration (h),Changeover (min),Family\na,1,30,f\nb,2,,f\n",
              "[{id:a,p:1,setup:0.5,family:f},{id:b,p:2,family:f}]"),
        READS("of zeros", "job,p,setup,family\na,1,0,f\n", "single {jobs:[{id:a,p:1}]}"),
        READS("of costs", "job,p,Setup cost\na,1,5\n", "single {",
              .remark = "warning: in: the column 'Setup cost' is ignored"),
        REFUSED("by machine", "job,machine,p,setup\na,X,1,2\na,Y,1,3\n",
                ":3: job 'a' has another setup here"),
        READS("rows", WOOD SETUPS "to;from;time\npine;oak;3\noak;pine;6\n", CHANGES),
        READS("a matrix", WOOD SETUPS ",oak,pine\noak,,3\npine,6,-\n", CHANGES),
        READS("with remarks", WOOD SETUPS ",oak,pine,Note\noak,x,3,wipe\npine,6,x,\n", CHANGES),
        READS("turned", WOOD SETUPS "to\\from,oak,pine\noak,,6\npine,3,\n", CHANGES),
        READS("aligned", WOOD SETUPS "from  oak  pine\noak   -    3\npine  6    -\n", CHANGES),
        READS("a workbook", WOOD SETUPS "\f=Sheet1\n|oak|pine\noak||3\npine|6|", CHANGES),
        READS("minutes in a title",
              HOURS SETUPS "From wood,To wood,Setup_min\noak,pine,30\npine,oak,90\n", HOURLY),
        READS("in the corner", HOURS SETUPS "from\\to (min),oak,pine\noak,,30\npine,90,\n", HOURLY),
        READS("in a caption", HOURS SETUPS "Setups in minutes\n\n,oak,pine\noak,,30\npine,90,\n",
              HOURLY),
        READS("in the cells", HOURS SETUPS "from,to,time\noak,pine,30 min\npine,oak,1:30:00\n",
              HOURLY),
        READS("no unit", HOURS SETUPS "from,to,time\noak,pine,3\npine,oak,6\n", CHANGES,
              .remark = "warning: setups:1: the setups have no unit, and are read as hours"),
        READS("the start, and a machine",
              WOOD SETUPS "from,to,time,machine\n,oak,1,\nstart,pine,2,2\n",
              "[{from:null,to:oak,time:1},{from:null,to:pine,time:2,machine:2}]", "--machines 2"),
        READS("between numbered jobs", "p\n1\n2\n" SETUPS ",1,2\n1,0,3\n2,6,0\n",
              "{from:1,to:2,time:3},{from:2,to:1,time:6}"),
        READS("families named as fields",
              "job,p,family\na,1,P\nb,2,D\n" SETUPS "from,P,D\nP,,3\nD,6,\n",
              "[{from:P,to:D,time:3},{from:D,to:P,time:6}]"),
        READS("by family alone", WOOD SETUPS "family,setup\noak,3\npine,6\nteak,1\n",
              "[{id:a,p:1,setup:3,family:oak},{id:b,p:2,setup:6,family:pine}]",
              .remark = "warning: setups:4: no job has the family 'teak'"),
        READS("another title",
              "job,p,Customer,Wood\na,1,X,oak\nb,2,Y,pine\n" SETUPS ",oak,pine\noak,,3\npine,6,\n",
              CHANGES, .remark = "family = 'Wood'"),
        READS("between jobs of steps",
              "job,step,p\noak,1,1\noak,2,1\npine,1,1\n" SETUPS ",oak,pine\noak,,3\npine,6,\n",
              CHANGES),
        READS("a family without jobs",
              WOOD SETUPS ",oak,pine,teak\noak,,3,1\npine,6,,1\nteak,1,1,\n", CHANGES,
              .remark = "warning: setups:2: no job has the family 'teak'"),
        READS("a gap", WOOD SETUPS ",oak,pine\noak,,3\npine,,\n", "general {",
              .remark = "warning: setups:3: 1 empty cell in the matrix"),
        READS("a missing row", WOOD SETUPS ",oak,pine\noak,,3\n", "general {",
              .remark = "warning: setups:1: the matrix has 2 columns of setups but only 1 row"),
        READS("dropped", WOOD SETUPS ",oak,pine\noak,,3\npine,6,\n",
              "single {jobs:[{id:a,p:1},{id:b,p:2}]}", "--problem single --ignore setups"),
        REFUSED("a family that the matrix lacks",
                WOOD "c,1,teak\n" SETUPS ",oak,pine\noak,,3\npine,6,\n",
                ":4: job 'c' has the unknown family 'teak'"),
        FAILS("a mistyped family", WOOD SETUPS "from,to,time\noak,pine,3\npien,oak,6\n",
              "setups:3: this setup names the unknown family 'pien'"),
        FAILS("an unknown machine", WOOD SETUPS "from,to,time,machine\noak,pine,3,Saw\n",
              "setups:2: this setup names the unknown machine 'Saw'"),
        FAILS("two times", WOOD SETUPS "from,to,time\noak,pine,3\noak,pine,4\n",
              "setups:3: the setup from 'oak' to 'pine' is listed twice"),
        FAILS("a unit that the jobs lack", WOOD SETUPS "from,to,minutes\noak,pine,3\n",
              "setups:1: these times are in minutes, but the jobs' times have no unit"),
        FAILS("no header", WOOD SETUPS "oak,pine,3\npine,oak,6\n",
              "setups:1: setups need the titles"),
        FAILS("no names", "p\n1\n2\n" SETUPS "0,1\n2,0\n", "setups:1: setups need the titles"),
        FAILS("no file", WOOD, "absent: ", "--setups absent"),
    };
    CHECK_SHOPS(CASES);
}

#define SPEEDS MACHINES "machine,speed\nSaw,2\nMill,1\n"
#define THURSDAY "job,p (h),r\na,5,2025-03-13 10:00\n"

static void machines_have_speeds_and_closed_periods(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("speeds", "job,p\na,4\n" SPEEDS,
              "orders {machines:[Saw,Mill],jobs:[{id:a,p:[2,4]}]}"),
        READS("and lists", "job,p,machines\na,4,Saw\nb,6,Mill Saw\n" SPEEDS,
              "[{id:a,p:[2,null]},{id:b,p:[3,6]}]"),
        READS("and times by machine", "job,machine,p\na,Saw,4\n" SPEEDS, "{id:a,p:4}",
              .remark = "warning: in: the speeds are not used"),
        READS("without their speeds", "job,p\na,4\n" SPEEDS,
              "orders {machines:[Saw,Mill],jobs:[{id:a,p:4}]}", "--ignore speed"),
        READS("by number", "p\n4\n" MACHINES "machine,closed_from,closed_to\n2,5,7\n",
              "machines:[1,{id:2,closed:[[5,7]]},3]", "--machines 3"),
        READS("dates",
              THURSDAY MACHINES "Machine;Closed from;Closed to\nSaw;13.03.2025 08:00;13.03.2025 "
                                "11:30\nall;14.03.2025 10:00;14.03.2025 12:00\n",
              "{id:Saw,closed:[[0,1.5],[24,26]]}"),
        READS("whole days", THURSDAY MACHINES "closed_from,closed_to\n2025-03-14,2025-03-15\n",
              "closed:[[14,62]]", "--due-day end"),
        READS("or not", THURSDAY MACHINES "closed_from,closed_to\n2025-03-14,2025-03-15\n",
              "closed:[[14,38]]",
              .remark = "warning: machines:2: 1 closed period up to a date without a time"),
        READS("pauses", "job,p,pause\na,1,no\nb,1,\n" MACHINES "closed_from,closed_to\n1,2\n",
              "[{id:a,p:1},{id:b,p:1,pause:true}]", "--pause"),
        READS("a row of totals", "job,p\na,4\n" SPEEDS "Total,3\n", "machines:[Saw,Mill],",
              .remark = "warning: machines:4: left out"),
        READS("no speed", "job,p\na,4\n" SPEEDS "Drill,\n", "p:[2,4,4]",
              .remark = "warning: machines:4: 1 machine without a speed"),
        READS("an unknown column", "p\n4\n" MACHINES "machine,count\nSaw,2\n", "single {",
              .remark = "warning: machines:1: the column 'count' is ignored"),
        REFUSED("a job's unknown machine", "job,p,machines\na,4,Saw\nb,6,Mil\n" SPEEDS,
                ":3: this job names the unknown machine 'Mil'"),
        REFUSED("too few machines", "p\n4\n" SPEEDS,
                ": the tables name 2 machines, but --machines is 1", "--machines 1"),
        FAILS("a period's unknown machine",
              "job,machine,p\na,Saw,4\n" MACHINES "machine,closed_from,closed_to\nSwa,1,2\n",
              "machines:2: this row names the unknown machine 'Swa'"),
        FAILS("open or closed", "p\n4\n" MACHINES "machine,from,to\nSaw,1,2\n",
              "machines:1: 'from' may start an open or a closed period"),
        FAILS("dates that the jobs lack",
              "p (h)\n4\n" MACHINES "closed_from,closed_to\n2025-03-14 08:00,2025-03-14 09:00\n",
              "machines:2: '2025-03-14 08:00' is a date, but the jobs have none"),
        FAILS("a time of day", THURSDAY MACHINES "closed_from,closed_to\n12:00:00,13:00:00\n",
              "machines:2: '12:00:00' is a time without a date"),
        FAILS("backwards", "p\n4\n" MACHINES "closed_from,closed_to\n2,1\n",
              "machines:2: this closed period ends before it starts"),
        FAILS("speed 0", "p\n4\n" MACHINES "machine,speed\nSaw,0\n",
              "machines:2: a speed must be above 0"),
    };
    CHECK_SHOPS(CASES);
}

static void shifts_close_the_rest_of_the_week(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("two a day", THURSDAY, "closed:[[2,3],[7,22],[26,27],[31,94],[98,99],",
              "--shifts Mon-Fri 08:00-12:00,13:00-17:00"),
        READS("nights", THURSDAY, "closed:[[0,12],[20,84],[92,108],",
              "--shifts Sun-Thu 22:00-06:00"),
        READS("groups", THURSDAY, "closed:[[7,23],[27,38],[62,95],",
              "--shifts Mon,Thu 9am-5pm, Fri 9-13; Sat"),
        READS("on the user's clock", "p (h),r\n5,2025-03-13T10:00+02:00\n", "closed:[[7,22],",
              "--shifts 08:00-17:00"),
        READS("never closed", THURSDAY, "single {", "--shifts Mon-Sun"),
        READS("dropped", THURSDAY, "single {", "--shifts Mon --ignore closed"),
        READS("a machine's own", THURSDAY MACHINES "machine,shifts\nSaw,Thu 10:00-14:00\nMill,\n",
              "machines:[{id:Saw,closed:[[4,168],", "--shifts Mon --no-pause"),
        READS("working days", "p (d),r\n2,2025-03-13\n", "general {", "--shifts 8-16",
              "warning: in: a day of work is 24 open hours"),
        REFUSED("too long", THURSDAY,
                ":2: job 'a' fits no open period: it takes 5 h without a pause, and the longest "
                "shift has 4 h",
                "--shifts Mon-Fri 08:00-12:00,13:00-17:00 --no-pause"),
        REFUSED("no dates", "p (h)\n1\n", ": shifts need dates", "--shifts Mon"),
        REFUSED("ages", "p (d),r\n1e9,2025-03-13\n", ": the machines would have", "--shifts Mon"),
    };
    CHECK_SHOPS(CASES);
    static const char *const WRONG[][2] = {{"Mon-Fri 9-5", "write 17:00 or 05:00"},
                                           {"Mon-Fry 8-12", "from 'Mon-Fry"},
                                           {"8-12 Mon", "before their hours"},
                                           {"Mon 8:00", "from '8:00'"},
                                           {"Mon 8-25", "from '8-25'"},
                                           {"", "cannot be read"}};
    for (size_t k = 0; k < sizeof WRONG / sizeof WRONG[0]; k++) {
        ReadOptions options = read_options_default();
        Fault fault;
        assert_false(read_options_set(&options, "shifts", WRONG[k][0], &fault));
        assert_contains(fault.text, WRONG[k][1]);
    }
}

#define WOOD_SHEET "\f=Jobs\njob|p (h)|family\na|1|oak\nb|2|pine"
#define DATED_SHEET "\f=Jobs\njob|p (h)|r\na|5|2025-03-13 10:00"

static void sheets_stand_for_the_side_files(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("a matrix", "\f=Setups (min)\n|oak|pine\noak||30\npine|90|" WOOD_SHEET, HOURLY),
        READS("rows", WOOD_SHEET "\f=Sheet2\nFrom|To|Time\noak|pine|@5:30\npine|oak|@5:90", HOURLY),
        READS("one for a machine",
              WOOD_SHEET "\f=Machines\nMachine\nSaw\nMill\f=Setups Mill\nfrom|to|hours\noak|pine|3",
              "[{from:oak,to:pine,time:3,machine:Mill}]"),
        READS("the option's instead",
              WOOD_SHEET "\f=Setups\nfrom|to|hours\noak|pine|9" SETUPS
                         "from,to,hours\noak,pine,3\npine,oak,6\n",
              CHANGES, .remark = "gives way to --setups"),
        READS("left out", WOOD_SHEET "\f=Setups\nfrom|to|hours\noak|pine|9", "single {",
              "--sheet Jobs,"),
        READS("hidden", WOOD_SHEET "\f~Setups\nfrom|to|hours\noak|pine|9", "single {",
              .remark = "warning: in: the sheet 'Setups', which has setups, is not read"),
        READS("settings", WOOD_SHEET "\f=Setup\nKey|Value\nseed|3", "single {",
              .remark = "warning: in: sheets with numbers"),
        READS("holidays and downtime",
              DATED_SHEET "\f=Holidays\nDate|Name\n@1:45730|Pi "
                          "day\f=Downtime\nMachine|From|To\nSaw|@2:45729.5|@2:45729.75",
              "{id:Saw,closed:[[2,8],[14,38]]}"),
        READS("shifts", DATED_SHEET "\f=Shifts\nDays|From|To\nMon-Thu|@3:0.25|@3:0.5\nFri||",
              "closed:[[2,92],"),
        REFUSED("a place", WOOD_SHEET "\f=Setups\nfrom|to|hours\noak|pien|9",
                ": sheet 'Setups', cell C2: this setup names the unknown family 'pien'"),
    };
    CHECK_SHOPS(CASES);
}

static void a_side_file_counts_by_its_contents(void **state) {
    (void)state;
    ReadOptions options = options_from("--setups setups");
    ReadOptions renamed = options_from("--setups ./setups");
    save_files(WOOD SETUPS "from,to,time\noak,pine,3\n");
    Digest first = read_options_digest(&options);
    assert_true(digest_equal(first, read_options_digest(&renamed)));
    save_files(WOOD SETUPS "from,to,time\noak,pine,4\n");
    assert_false(digest_equal(first, read_options_digest(&options)));
    remove_sides();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(json_has_the_whole_shop),
        cmocka_unit_test(the_benchmark_sets_are_read),
        cmocka_unit_test(columns_list_predecessors),
        cmocka_unit_test(steps_and_orders_have_one_due_date),
        cmocka_unit_test(setups_come_as_columns_rows_or_a_matrix),
        cmocka_unit_test(machines_have_speeds_and_closed_periods),
        cmocka_unit_test(shifts_close_the_rest_of_the_week),
        cmocka_unit_test(sheets_stand_for_the_side_files),
        cmocka_unit_test(a_side_file_counts_by_its_contents),
    };
    return RUN_READING_TESTS(tests);
}
