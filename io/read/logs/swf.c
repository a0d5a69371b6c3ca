/* The Standard Workload Format of the Parallel Workloads Archive: a line of 18 fields for each
 * job, where -1 means unknown, and comments after ';'. A job that was swapped out has a line for
 * each part, and perhaps one more for the whole. */
#include <math.h>

#include "base/buffer.h"
#include "read/logs/logs.h"
#include "read/sets/words.h"
#include "read/text/decimal.h"

enum {
    SWF_ID,
    SWF_SUBMIT,
    SWF_RUN_TIME = 3,
    SWF_PROCESSORS,
    SWF_STATUS = 10,
    SWF_PRECEDING = 16,
    SWF_FIELDS = 18
};
enum { UNKNOWN = -1, LAST_SECOND = 86399 };

/* The fields that a job needs, and the jobs left out for lack of each. */
enum { NEEDS_TIME, NEEDS_RELEASE, NEEDS_WEIGHT, NEED_COUNT };

static const struct {
    int field;
    const char *value;
    const char *lack;
} NEEDS[NEED_COUNT] = {{SWF_RUN_TIME, "a run time", "length"},
                       {SWF_SUBMIT, "a submit time", "submit time"},
                       {SWF_PROCESSORS, "a number of processors", "size"}};

typedef struct LoggedJob {
    Span id;
    double values[NEED_COUNT]; /* NaN where unknown; the time is that of the line for the whole */
    double time_of_parts;
    bool has_whole, has_parts, has_last_part;
    bool is_parallel, has_predecessor;
} LoggedJob;

typedef struct Log {
    const Parse *parse;
    bool is_needed[NEED_COUNT];
    Buffer jobs; /* LoggedJob */
    IdTable ids;
    Buffer latest; /* for each id, the index of the last job that has it */
    Occurrences overlong;
} Log;

static bool is_above(Span word, double least) {
    double value = 0;
    return decimal_read(word, &value) && value > least;
}

/* The job that this line continues, or else a new one. NULL after a fault. */
static LoggedJob *job_of_line(Log *log, Span id, bool is_part) {
    int32_t known = log->ids.count;
    int32_t index = parse_add_id(log->parse, id.text, &log->ids, FIELD_JOB, id);
    size_t next = BUFFER_COUNT(log->jobs, LoggedJob);
    if (index < 0) {
        return NULL;
    }
    if (index < known) {
        size_t *latest = (size_t *)log->latest.data + index;
        LoggedJob *job = (LoggedJob *)log->jobs.data + *latest;
        if (is_part ? !job->has_last_part : !job->has_whole) {
            return job;
        }
        *latest = next;
    }
    LoggedJob job = {id, .values = {NAN, NAN, NAN}};
    if ((index == known && !buffer_append(&log->latest, &next, sizeof next)) ||
        !buffer_append(&log->jobs, &job, sizeof job)) {
        parse_out_of_memory(log->parse);
        return NULL;
    }
    return (LoggedJob *)log->jobs.data + next;
}

static bool read_values(const Log *log, const Span *fields, double *values) {
    for (int need = 0; need < NEED_COUNT; need++) {
        Span word = fields[NEEDS[need].field];
        values[need] = need == NEEDS_WEIGHT;
        if (!log->is_needed[need]) {
            continue;
        }
        if (decimal_read(word, &values[need]) && values[need] == UNKNOWN) {
            values[need] = NAN;
        } else if (!word_amount(log->parse, word, NEEDS[need].value, &values[need])) {
            return false;
        }
    }
    return true;
}

static bool read_line(Log *log, Span line) {
    Span fields[SWF_FIELDS];
    for (int k = 0; k < SWF_FIELDS; k++) {
        fields[k] = span_take_word(&line);
        if (fields[k].size == 0) {
            return parse_fail(log->parse, fields[0].text,
                              "this line has %d of the %d fields of SWF: it is truncated, or in "
                              "another format",
                              k, SWF_FIELDS);
        }
    }
    Span more = span_take_word(&line);
    if (more.size > 0 && !span_has(span_of(";#"), more.text[0])) {
        occurrences_add(&log->overlong, more.text);
    }
    /* Status 2 is a part to be continued; 3 and 4 are the last part of a job that ended or failed.
     */
    bool is_part = span_among(fields[SWF_STATUS], "2 3 4");
    double values[NEED_COUNT];
    LoggedJob *job =
        read_values(log, fields, values) ? job_of_line(log, fields[SWF_ID], is_part) : NULL;
    if (job == NULL) {
        return false;
    }
    for (int need = is_part ? NEEDS_RELEASE : NEEDS_TIME; need < NEED_COUNT; need++) {
        job->values[need] = isnan(job->values[need]) ? values[need] : job->values[need];
    }
    job->time_of_parts += is_part ? values[NEEDS_TIME] : 0;
    job->has_whole |= !is_part;
    job->has_parts |= is_part;
    job->has_last_part |= is_part && !span_is(fields[SWF_STATUS], "2");
    job->is_parallel |= is_above(fields[SWF_PROCESSORS], 1);
    job->has_predecessor |= is_above(fields[SWF_PRECEDING], 0);
    return true;
}

/* What is said of the jobs once they are all read. */
typedef struct Findings {
    int64_t left_out[NEED_COUNT];
    int64_t in_parts;
    Occurrences unfinished, parallel, dependent;
    RowIds ids;
} Findings;

static bool add_job(const Parse *parse, LoggedJob logged, Findings *findings) {
    double *values = logged.values;
    const char *place = logged.id.text;
    bool sums_parts = logged.has_parts && isnan(values[NEEDS_TIME]);
    values[NEEDS_TIME] = sums_parts ? logged.time_of_parts : values[NEEDS_TIME];
    for (int need = 0; need < NEED_COUNT; need++) {
        if (isnan(values[need])) {
            findings->left_out[need]++;
            return true;
        }
    }
    int32_t job = 0;
    if (!parse_add_row_job(parse, place, &findings->ids,
                           parse->options->chosen[CHOICE_REPEATED_IDS], logged.id,
                           values[NEEDS_WEIGHT], &job)) {
        return false;
    }
    if (job < 0) {
        return true;
    }
    sb_builder_allow(parse->builder, job, 0, values[NEEDS_TIME], values[NEEDS_RELEASE]);
    findings->in_parts += logged.has_parts;
    if (sums_parts && !logged.has_last_part) {
        occurrences_add(&findings->unfinished, place);
    }
    if (logged.is_parallel) {
        occurrences_add(&findings->parallel, place);
    }
    if (logged.has_predecessor) {
        occurrences_add(&findings->dependent, place);
    }
    return true;
}

static void report(const Log *log, const Findings *findings) {
    const Parse *parse = log->parse;
    for (int need = 0; need < NEED_COUNT; need++) {
        if (findings->left_out[need] > 0) {
            parse_warn(parse, NULL, "left out %lld job%s of unknown %s",
                       (long long)findings->left_out[need], plural(findings->left_out[need]),
                       NEEDS[need].lack);
        }
    }
    if (findings->in_parts > 0) {
        parse_note(parse, "%lld job%s ran in parts, and each counts once with its whole time",
                   (long long)findings->in_parts, plural(findings->in_parts));
    }
    parse_warn_of(parse, findings->unfinished, "job", "whose last part is missing",
                  "the other parts count");
    if (!parse_ignores(parse, FIELD_UNKNOWN)) {
        parse_warn_of(parse, log->is_needed[NEEDS_WEIGHT] ? (Occurrences){0} : findings->parallel,
                      "job", "on several processors",
                      "each job gets one machine (--columns w=processors weighs the jobs by their "
                      "size, and --ignore unknown silences this)");
        parse_warn_of(parse, findings->dependent, "job", "with a preceding job",
                      "it does not wait for that job (--ignore unknown silences this)");
        parse_warn_of(parse, log->overlong, "line", "with more than 18 fields",
                      "the rest is not read (--ignore unknown silences this)");
    }
    parse_report_repeats(parse, &findings->ids, parse->options->chosen[CHOICE_REPEATED_IDS]);
}

static bool add_jobs(const Log *log) {
    Findings findings = {0};
    bool is_sound = true;
    for (size_t k = 0; is_sound && k < BUFFER_COUNT(log->jobs, LoggedJob); k++) {
        is_sound = add_job(log->parse, ((const LoggedJob *)log->jobs.data)[k], &findings);
    }
    if (is_sound) {
        report(log, &findings);
    }
    id_table_free(&findings.ids.table);
    return is_sound;
}

/* "; UnixStartTime: 749458803" dates time 0, and "; TimeZone: -28800" gives the site's clock. */
static void read_comment(Legend *legend, Span comment) {
    Span label = span_take_word(&comment);
    double value = 0;
    if (!decimal_read(span_take_word(&comment), &value) || value != floor(value)) {
        return;
    }
    if (span_among(label, "unixstarttime:") && value > 0 && value <= UINT32_MAX &&
        !legend->has_origin) {
        legend->has_origin = legend->origin.has_zone = true;
        legend->origin.seconds = (int64_t)value;
    } else if (span_among(label, "timezone:") && fabs(value) <= LAST_SECOND) {
        legend->origin.zone_offset = (int32_t)value;
    }
}

bool swf_read(Parse *parse) {
    const char *columns = parse->options->columns;
    bool is_weighted = strcmp(columns, "w=processors") == 0;
    if (columns[0] != '\0' && !is_weighted) {
        return parse_fail(parse, NULL,
                          "SWF has fixed columns: the only choice is --columns w=processors");
    }
    Log log = {parse, .is_needed = {true, !parse_ignores(parse, FIELD_R), is_weighted}};
    Legend legend = {.unit = UNIT_SECOND};
    bool is_sound = true;
    for (Span rest = parse->text; is_sound && rest.size > 0;) {
        Span line = span_trimmed(span_take_line(&rest));
        if (span_starts(line, ";")) {
            read_comment(&legend, span_after(line, 1));
        } else if (line.size > 0 && line.text[0] != '#') {
            is_sound = read_line(&log, line);
        }
    }
    id_table_free(&log.ids);
    buffer_free(&log.latest);
    is_sound = is_sound && add_jobs(&log);
    buffer_free(&log.jobs);
    if (parse->legend != NULL) {
        *parse->legend = legend.has_origin ? legend : (Legend){.unit = legend.unit};
    }
    return is_sound;
}
