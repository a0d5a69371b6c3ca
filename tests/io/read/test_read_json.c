#include <jansson.h>

#include "io/read/reading.h"
#include "read/json/scanner.h"
#include "support/input_instances.h"
#include "toolkit/random.h"

/* The cases write ' for ", and ` for '. */
static void check_json_cases(const Case *cases, size_t count) {
    int failures = 0;
    for (size_t k = 0; k < count; k++) {
        char text[512];
        snprintf(text, sizeof text, "%s", cases[k].text);
        for (char *at = text; *at != '\0'; at++) {
            *at = (char)(*at == '\'' ? '"' : *at == '`' ? '\'' : *at);
        }
        save_input(text, strlen(text));
        failures += !saved_input_gives(&cases[k]);
    }
    assert_int_equal(failures, 0);
}

static void reads_every_form(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("defaults", "{'jobs':[{'p':2}]}", "single {jobs:[{p:2}]}\n"),
        READS("times by list, object and number",
              "{'name':'monday','machines':2,'jobs':[{'id':'a','p':[4,7],'r':[0,2]},\n"
              "{'id':'b','p':{'2':5},'r':1},{'id':7,'p':3,'r':{'2':6}}]}",
              "orders {name:monday,machines:2,jobs:[{id:a,p:[4,7],r:[0,2]},{id:b,p:[null,5],r:1},"
              "{id:7,p:3,r:[0,6]}]}\n"),
        READS(
            "members in any order",
            "{'orders':[{'jobs':[2,'1'],'w':3}],'jobs':[{'p':{'y':1,'x':2}},{'p':[null,4]}],"
            "'machines':['x','y']}",
            "orders {machines:[x,y],jobs:[{p:[2,1]},{p:[null,4]}],orders:[{id:1,w:3,jobs:[1,2]}]}"),
        READS("identical machines list no pairs",
              "{'machines':1e7,'jobs':[{'p':1},{'p':1},{'p':1},{'p':1},{'p':1},{'p':1},{'p':1},{'p'"
              ":1},{'p':1},{'p':1},{'p':2,'r':3}]}",
              "{p:1},{p:2,r:3}]}"),
        READS("and may be counted anew", "{'machines':['a','b'],'jobs':[{'p':1,'r':2}]}",
              "{machines:3,jobs:[{p:1,r:2}]}", "--machines 3"),
        READS("sparse times are written by id", "{'machines':9,'jobs':[{'p':{'7':1}}]}",
              "orders {machines:9,jobs:[{p:{7:1}}]}"),
        READS("an entry without a machine is on each",
              "{'machines':2,'jobs':[{'entries':[{'start':0,'end':1,'cost':5}]}]}",
              "mincost {machines:2,jobs:[{entries:[{start:0,end:1,cost:5,machine:1},"
              "{start:0,end:1,cost:5,machine:2}]}]}"),
        READS("null is absent", "{'orders':null,'machines':null,'jobs':[{'p':1,'due':null}]}",
              "single {jobs:[{p:1}]}"),
        READS("escapes", "{'jobs':[{'\\u0069d':'\\u00e9\\ud83d\\ude42\\/','p':1e2}]}",
              "{id:\xC3\xA9\xF0\x9F\x99\x82/,p:100}"),
        READS("minus zero", "{'jobs':[{'p':-0.0}]}", "{p:0}"),
        READS("remarks", "{'comment':{'a':[1]},'jobs':[{'_x':1,'p':1}]}", "single {jobs:[{p:1}]}"),
        READS("unknown fields on request", "{'jobs':[{'colour':[1],'p':1}]}", "{jobs:[{p:1}]}",
              "--ignore unknown"),
        READS("a job that cannot run", "{'jobs':[{'p':1},\n{'id':'b'}]}", "{id:b,p:null}",
              .remark = "warning: in:2:1: 1 job with no 'p'"),
        READS("a job in no order", "{'jobs':[{'p':1},{'p':2}],'orders':[{'jobs':[1]}]}", "orders {",
              .remark = "1 job in no order"),
        READS("one job a line is still one instance", "{'jobs':[\n{'p':1}\n,{'p':2}]}",
              "single {jobs:[{p:1},{p:2}]}"),
        READS("a bad line spoils only itself",
              "{'jobs':[{'p':1}]}\r\n\n{'jobs':[{'p':\n{'jobs':[{'p':3}]}",
              "single {jobs:[{p:1}]}\nerror: in:3:15: the JSON ends where a value should follow: "
              "it is truncated\nsingle {jobs:[{p:3}]}\n"),
        READS("so does a bad first line", "{'jobs':[{'p':1\n{'jobs':[{'p':3}]}\n",
              "single {jobs:[{p:3}]}", .remark = "error: in:1:16: "),
        READS("a cost that is not used", "{'cost':'flow','jobs':[{'p':1}]}", "single {",
              .remark = "warning: in:1: the problem 'single' does not use the file's cost 'flow'"),
        READS("and is", "{'cost':'flow','jobs':[{'p':1}]}", "mincost {cost:flow,",
              "--problem mincost"),
        READS("lines that end in CR", "{'jobs':[{'p':1}]}\r{'jobs':[{'p':3}]}\r",
              "single {jobs:[{p:1}]}\nsingle {jobs:[{p:3}]}\n"),
    };
    check_json_cases(CASES, sizeof CASES / sizeof CASES[0]);
}

static void refuses_defects_at_their_place(void **state) {
    (void)state;
    static const Case CASES[] = {
        REFUSED("negative", "{'jobs':[\n {'p':-1}]}", ":2:7: p = -1 is negative"),
        REFUSED("overflow", "{'jobs':[{'p':1,'w':1e999}]}", ":1:21: w = 1e999 is too large"),
        REFUSED("underflow", "{'jobs':[{'p':1e-999}]}", ":1:15: p = 1e-999 is too small"),
        REFUSED("nan", "{'jobs':[{'p':NaN}]}", ":1:15: expected a value but found 'NaN'"),
        REFUSED("number as text", "{'jobs':[{'p':'1'}]}",
                ":1:15: 'p' must be a number, not a string"),
        REFUSED("mistyped field", "{'jobs':[{'p':1,\n'wieght':2}]}",
                ":2:1: a job has the unknown field 'wieght': did you mean 'w'?"),
        REFUSED("synonym", "{'jobs':[{'duration':2}]}", ":1:11: ", .remark = "did you mean 'p'?"),
        REFUSED("mistyped list", "{'job':[]}", ":1:2: ", .remark = "did you mean 'jobs'?"),
        REFUSED("field twice", "{'jobs':[{'p':1,'p':2}]}", ":1:17: a job has the field 'p' twice"),
        REFUSED("repeated id", "{'jobs':[{'id':'a','p':1},\n{'id':'a','p':1}]}",
                ":2:7: the job id 'a' is repeated: job number 1"),
        REFUSED("id like a default", "{'jobs':[{'id':2,'p':1},{'p':1}]}",
                ":1:25: the job id '2' is"),
        REFUSED("empty id", "{'jobs':[{'id':'','p':1}]}",
                ":1:16: the job id '' must have 1 to 255"),
        REFUSED("repeated machine", "{'machines':['a','a']}",
                ":1:18: the machine id 'a' is repeated"),
        REFUSED("unknown job", "{'jobs':[{'p':1}],\n'orders':[{'id':'n','jobs':[\n'z']}]}",
                ":3:1: order 'n' names the unknown job 'z'"),
        REFUSED("job twice", "{'jobs':[{'p':1}],'orders':[{'jobs':[1,1]}]}",
                ":1:40: order '1' names the job '1' twice"),
        REFUSED("empty order", "{'jobs':[{'p':1}],'orders':[{'jobs':[]}]}",
                ":1:37: this order has no"),
        REFUSED("unknown machine", "{'machines':2,'jobs':[{'p':{'3':1}}]}",
                ":1:33: there is no machine '3'"),
        REFUSED("machine twice", "{'jobs':[{'p':{'1':1,'1':2}}]}",
                ":1:15: 'p' names a machine twice"),
        REFUSED("list too long", "{'jobs':[{'p':[1,2]}]}", ":1:15: 'p' lists 2 values, but"),
        REFUSED("half a machine", "{'machines':1.5}", ":1:13: 'machines' must be a whole number"),
        REFUSED("a billion machines", "{'machines':1e9,'jobs':[{'p':1}]}",
                ":1:13: ", .remark = "limit"),
        REFUSED("entry without cost", "{'jobs':[{'entries':[{'start':0,'end':1}]}]}",
                ":1:22: this entry has no 'cost'"),
        REFUSED("entry backwards", "{'jobs':[{'entries':[{'start':2,'end':1,'cost':0}]}]}",
                ":1:22: this entry ends at 1"),
        REFUSED("entries and p", "{'jobs':[{'p':1,'entries':[{'start':0,'end':1,'cost':0}]}]}",
                ":1:10: a job with 'entries' can have no 'p'"),
        REFUSED("mistyped cost", "{'cost':'flwo'}",
                ":1:9: unknown cost 'flwo': did you mean 'flow'?"),
        REFUSED("no jobs", "{'jobs':[]}", ":1:1: the instance has no jobs"),
        REFUSED("job is a number", "{'jobs':[3]}", ":1:10: a job must be an object"),
        REFUSED("a bare list", "[{'p':1}]", ":1:1: an instance is an object"),
        REFUSED("trailing comma", "{'jobs':[{'p':1},]}", ":1:17: JSON allows no comma before ']'"),
        REFUSED("single quotes", "{`jobs`:[]}", ":1:2: ", .remark = "straight double quotes"),
        REFUSED("open string", "{'jobs':[{'id':'a", ":1:16: this string never ends"),
        REFUSED("escaped NUL", "{'name':'\\u0000'}", ":1:10: a string has an escape"),
        REFUSED("two instances", "{\n'jobs':[{'p':1}]}\n{}", ":3:1: there is more text"),
        REFUSED("deep nesting", "{'_':[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[",
                ":1:37: the JSON is nested"),
        REFUSED("too many pairs",
                "{'machines':1e7,'jobs':[{'p':1},{'p':1},{'p':1},{'p':1},{'p':1},{'p':1},{'p':1},"
                "{'p':1},{'p':1},{'p':1},{'p':1,'r':{'1':2}}]}",
                ":1:13: 11 jobs or entries on each of 10000000 machines are more than the limit"),
    };
    check_json_cases(CASES, sizeof CASES / sizeof CASES[0]);
}

static void reads_durations_by_name(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("on a line", "{'a::b':1.5,'c':2}\n", "single {jobs:[{id:a::b,p:1.5},{id:c,p:2}]}\n",
              .remark = "read as --format durations"),
        READS("on lines", "{\n 'a':1.5,\n 'c':2\n}", "{jobs:[{id:a,p:1.5},{id:c,p:2}]}"),
        READS("as pairs", "[['a',1.5],['c',2]]", "{jobs:[{id:a,p:1.5},{id:c,p:2}]}"),
        READS("named like fields", "{'p':1,'jobs':2}", "{jobs:[{id:p,p:1},{id:jobs,p:2}]}",
              "--format durations"),
        READS("a name twice", "{'a':1,'a':2}", "{id:a,p:1},{id:a#2,p:2}", "--repeated-ids separate",
              "warning: "),
        REFUSED("a name twice", "{'a':1,'a':2}", ":1:8: the job id 'a' is repeated"),
        REFUSED("a lone job", "{'duration':1,'weight':2}", ":1:2: the instance has the unknown"),
        REFUSED("negative", "{'a':-1}", ":1:6: duration = -1 is negative"),
        REFUSED("no number", "{'a':null}", ":1:6: 'duration' must be a number"),
        REFUSED("no pair", "[['a',1,2]]", ":1:9: expected a name and its time",
                "--format durations"),
        REFUSED("none", "{}", ": there are no durations", "--format durations"),
        REFUSED("cut", "{'a':1,", ":1:8: ", "--format durations", "truncated"),
    };
    check_json_cases(CASES, sizeof CASES / sizeof CASES[0]);
}

static void written_instances_read_back_with_their_default_problem(void **state) {
    (void)state;
    enum { COUNT = 1000 };
    FILE *file = fopen(INPUT_PATH, "w");
    require(file != NULL, "cannot write the input");
    for (uint64_t seed = 0; seed < COUNT; seed++) {
        SbInstance *instance = motley_instance(seed);
        write_instance_json(file, instance);
        sb_instance_free(instance);
    }
    fclose(file);
    ReadOptions options = read_options_default();
    Fault fault;
    InputItem item;
    Input *input = input_open(INPUT_PATH, &options, &fault);
    for (uint64_t seed = 0; seed < COUNT; seed++) {
        assert_int_equal(input_next(input, &item, &fault), INPUT_ITEM);
        SbInstance *read = input_parse(input, NULL, &fault);
        require(read != NULL, "%s", fault.text);
        SbInstance *written = motley_instance(seed);
        assert_same_instance(written, read);
        assert_int_equal(item.problem, sb_default_problem(written));
        sb_instance_free(read);
        sb_instance_free(written);
    }
    assert_int_equal(input_next(input, &item, &fault), INPUT_END);
    input_close(input);
}

static void the_scanner_agrees_with_jansson_on_what_is_json(void **state) {
    (void)state;
    static const char SAMPLE[] = "{\"a\":[0,-1.5e+1,true,false,null,{}],\"b\\n\":{\"c\":"
                                 "\"\\u00e9\\ud83d\\ude42\",\"d\":[]}}";
    static const char LETTERS[] = "{}[]\",:\\ \t01.-+eEudn";
    SbRandom random = sb_random(1, 0);
    int valid = 0;
    for (int trial = 0; trial < 20000; trial++) {
        char text[sizeof SAMPLE];
        memcpy(text, SAMPLE, sizeof SAMPLE);
        for (int edit = trial % 2; edit < 2; edit++) {
            text[sb_random_between(&random, 1, sizeof SAMPLE - 3)] =
                LETTERS[sb_random_below(&random, sizeof LETTERS - 1)];
        }
        json_error_t error;
        json_t *tree = json_loads(text, 0, &error);
        bool is_json = tree != NULL || json_error_code(&error) == json_error_numeric_overflow;
        require(json_is_one_value(span_of(text)) == is_json, "they differ on %s", text);
        valid += is_json;
        json_decref(tree);
    }
    assert_in_range(valid, 1000, 19000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_every_form),
        cmocka_unit_test(refuses_defects_at_their_place),
        cmocka_unit_test(reads_durations_by_name),
        cmocka_unit_test(written_instances_read_back_with_their_default_problem),
        cmocka_unit_test(the_scanner_agrees_with_jansson_on_what_is_json),
    };
    return RUN_READING_TESTS(tests);
}
