/* The Standard Workload Format of the Parallel Workloads Archive: a line of 18 fields for each
 * job, where -1 means unknown, and comments after ';'. */
#include "read/sets/sets.h"
#include "read/sets/words.h"
#include "read/text/decimal.h"

enum { SWF_ID, SWF_SUBMIT, SWF_RUN_TIME = 3, SWF_PROCESSORS, SWF_FIELDS = 18 };

/* The fields that a job needs, and the jobs left out for lack of each. */
enum { NEEDS_TIME, NEEDS_RELEASE, NEEDS_WEIGHT, NEED_COUNT };

static const struct {
    int field;
    const char *value;
    const char *lack;
} NEEDS[NEED_COUNT] = {{SWF_RUN_TIME, "a run time", "length"},
                       {SWF_SUBMIT, "a submit time", "submit time"},
                       {SWF_PROCESSORS, "a number of processors", "size"}};

typedef struct Log {
    const Parse *parse;
    bool is_needed[NEED_COUNT];
    int64_t left_out[NEED_COUNT];
    RowIds ids;
} Log;

static bool read_job(Log *log, Span line) {
    const Parse *parse = log->parse;
    Span fields[SWF_FIELDS];
    for (int k = 0; k < SWF_FIELDS; k++) {
        fields[k] = span_take_word(&line);
        if (fields[k].size == 0) {
            return parse_fail(parse, fields[0].text,
                              "this line has %d of the %d fields of SWF: it is truncated, or in "
                              "another format",
                              k, SWF_FIELDS);
        }
    }
    double values[NEED_COUNT] = {[NEEDS_WEIGHT] = 1};
    for (int need = 0; need < NEED_COUNT; need++) {
        Span word = fields[NEEDS[need].field];
        if (!log->is_needed[need]) {
            continue;
        }
        if (decimal_read(word, &values[need]) && values[need] == -1) {
            log->left_out[need]++;
            return true;
        }
        if (!word_amount(parse, word, NEEDS[need].value, &values[need])) {
            return false;
        }
    }
    int32_t job = 0;
    if (!parse_add_row_job(parse, fields[0].text, &log->ids,
                           parse->options->chosen[CHOICE_REPEATED_IDS], fields[SWF_ID],
                           values[NEEDS_WEIGHT], &job)) {
        return false;
    }
    if (job >= 0) {
        sb_builder_allow(parse->builder, job, 0, values[NEEDS_TIME], values[NEEDS_RELEASE]);
    }
    return true;
}

bool swf_read(Parse *parse) {
    const char *columns = parse->options->columns;
    bool is_weighted = strcmp(columns, "w=processors") == 0;
    if (columns[0] != '\0' && !is_weighted) {
        return parse_fail(parse, NULL,
                          "SWF has fixed columns: the only choice is --columns w=processors");
    }
    Log log = {parse, .is_needed = {true, !parse_ignores(parse, FIELD_R), is_weighted}};
    bool is_sound = true;
    for (Span rest = parse->text; is_sound && rest.size > 0;) {
        Span line = span_trimmed(span_take_line(&rest));
        is_sound =
            line.size == 0 || line.text[0] == ';' || line.text[0] == '#' || read_job(&log, line);
    }
    for (int need = 0; is_sound && need < NEED_COUNT; need++) {
        if (log.left_out[need] > 0) {
            parse_warn(parse, NULL, "left out %lld job%s of unknown %s",
                       (long long)log.left_out[need], plural(log.left_out[need]), NEEDS[need].lack);
        }
    }
    if (is_sound) {
        parse_report_repeats(parse, &log.ids, parse->options->chosen[CHOICE_REPEATED_IDS]);
    }
    id_table_free(&log.ids.table);
    return is_sound;
}
