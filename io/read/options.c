#include "read/options.h"

#include <iconv.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/number_text.h"
#include "base/suggest.h"
#include "read/formats.h"
#include "read/shop/shifts.h"
#include "read/shop/sides.h"
#include "read/table/columns.h"
#include "read/table/dates.h"
#include "read/table/durations.h"
#include "read/table/weight_words.h"
#include "read/text/decimal.h"
#include "read/text/encoding.h"

#define DEFAULT_MS_PER_MB 8.0

typedef struct Option {
    ReadOptionInfo info;
    bool (*set)(ReadOptions *options, const char *value,
                Fault *fault); /* NULL for a choice or a switch */
    Choice choice;
    PauseRule pause; /* that a switch sets */
} Option;

static const char *const CHOICE_WORDS[CHOICE_COUNT][UNIT_COUNT + 1] = {
    [CHOICE_SEPARATOR] = {"", "tab", "semicolon", "comma", "pipe", "space", "gap", "aligned"},
    [CHOICE_DECIMAL] = {"", "point", "comma"},
    [CHOICE_DATES] = {"", "dmy", "mdy", "ymd"},
    [CHOICE_CLOCK] = {"", "h:mm", "m:ss"},
    [CHOICE_TIME_UNIT] = {"", "ns", "us", "ms", "s", "min", "h", "d", "week"},
    [CHOICE_EMPTY] = {"", "default", "skip"},
    [CHOICE_REPEATED_IDS] = {"", "separate", "first"},
    [CHOICE_HASH] = {"", "comment", "data"},
    [CHOICE_ORDER_WEIGHT] = {"", "sum", "max"},
    [CHOICE_HIDDEN] = {"", "read", "skip"},
    [CHOICE_ROWS] = {"", "jobs", "machines", "fields"},
    [CHOICE_DUE_DAY] = {"", "start", "end"},
    [CHOICE_PAST] = {"", "now"},
    [CHOICE_LAST_ROW] = {"", "totals", "job"},
    [CHOICE_OBJECTIVE] = {"", "completion", "flow", "tardiness", "earliness-tardiness", "late-jobs",
                          "max-tardiness", "makespan"},
};

const char *read_choice_word(Choice choice, int value) {
    return CHOICE_WORDS[choice][value];
}

Objective read_objective_named(Span name) {
    Objective objective = OBJECTIVE_MAKESPAN;
    while (objective > OBJECTIVE_UNSET &&
           !span_is(name, CHOICE_WORDS[CHOICE_OBJECTIVE][objective])) {
        objective--;
    }
    return objective;
}

/* Lets ";" stand for "semicolon", and "hours" for "h". */
static const char *usual_word(Choice choice, const char *value) {
    static const char *const SIGNS[][2] = {{"\t", "tab"},  {"\\t", "tab"},  {";", "semicolon"},
                                           {",", "comma"}, {"|", "pipe"},   {" ", "space"},
                                           {".", "point"}, {"dot", "point"}};
    for (size_t k = 0; choice <= CHOICE_DECIMAL && k < sizeof SIGNS / sizeof SIGNS[0]; k++) {
        if (strcmp(value, SIGNS[k][0]) == 0) {
            return SIGNS[k][1];
        }
    }
    TimeUnit unit = choice == CHOICE_TIME_UNIT ? unit_named(span_of(value)) : UNIT_UNSET;
    return unit != UNIT_UNSET ? CHOICE_WORDS[choice][unit] : value;
}

static bool set_choice(ReadOptions *options, const Option *option, const char *value,
                       Fault *fault) {
    const char *const *words = CHOICE_WORDS[option->choice];
    Suggestion suggestion = suggestion_for(value);
    for (int k = 1; words[k] != NULL; k++) {
        if (strcmp(usual_word(option->choice, value), words[k]) == 0) {
            options->chosen[option->choice] = k;
            return true;
        }
        suggestion_offer(&suggestion, words[k]);
    }
    char kind[40];
    snprintf(kind, sizeof kind, "--%s value", option->info.name);
    return fault_unknown(fault, kind, &suggestion);
}

static bool set_problem(ReadOptions *options, const char *value, Fault *fault) {
    Suggestion suggestion = suggestion_for(value);
    for (SbProblem problem = 0; problem < SB_PROBLEM_COUNT; problem++) {
        if (strcmp(value, sb_problem_name(problem)) == 0) {
            options->problem = problem;
            return true;
        }
        suggestion_offer(&suggestion, sb_problem_name(problem));
    }
    return fault_unknown(fault, "problem", &suggestion);
}

static bool set_format(ReadOptions *options, const char *value, Fault *fault) {
    Suggestion suggestion = suggestion_for(value);
    for (Format format = FORMAT_DETECTED + 1; format < FORMAT_COUNT; format++) {
        if (strcmp(value, format_reader(format)->info.name) == 0) {
            options->format = format;
            return true;
        }
        suggestion_offer(&suggestion, format_reader(format)->info.name);
    }
    return fault_unknown(fault, "format", &suggestion);
}

bool read_cost_kind(const char *name, SbCostKind *kind, Fault *fault) {
    if (sb_cost_kind_named(name) != SB_NO_COST) {
        *kind = sb_cost_kind_named(name);
        return true;
    }
    Suggestion suggestion = suggestion_for(name);
    for (SbCostKind other = 0; other < SB_COST_KIND_COUNT; other++) {
        suggestion_offer(&suggestion, sb_cost_kind_name(other));
    }
    return fault_unknown(fault, "cost", &suggestion);
}

static bool set_cost(ReadOptions *options, const char *value, Fault *fault) {
    return read_cost_kind(value, &options->cost_kind, fault);
}

static bool ignore_field(ReadOptions *options, Span name, Fault *fault) {
    static const Field DROPPABLE[] = {
        FIELD_R,      FIELD_W,       FIELD_DUE,     FIELD_DEADLINE, FIELD_EARLINESS_W, FIELD_ORDER,
        FIELD_JOB,    FIELD_MACHINE, FIELD_UNKNOWN, FIELD_SETUP,    FIELD_MACHINES,    FIELD_AFTER,
        FIELD_FAMILY, FIELD_STEP,    FIELD_PAUSE,   FIELD_SPEED,    FIELD_CLOSED};
    Field shop_field = shop_field_named(name);
    name = shop_field == FIELD_UNKNOWN
               ? name
               : span_of(field_name(shop_field == FIELD_BEFORE ? FIELD_AFTER : shop_field));
    name = span_is(name, "speeds")   ? span_of("speed")
           : span_is(name, "shifts") ? span_of("closed")
                                     : name;
    char typed[64];
    snprintf(typed, sizeof typed, "%.*s", SHOWN(name));
    Suggestion suggestion = suggestion_for(typed);
    for (size_t k = 0; k < sizeof DROPPABLE / sizeof DROPPABLE[0]; k++) {
        Field field = DROPPABLE[k];
        bool is_known =
            field < FIELD_UNKNOWN && field != FIELD_MACHINES && !field_in(SHOP_FIELDS, field);
        if (is_known ? field_named(name).field == field : span_is(name, field_name(field))) {
            options->ignored |= FIELD_BIT(field);
            return true;
        }
        suggestion_offer(&suggestion, field_name(field));
        if (is_known && field_resembling(name) == field) {
            suggestion.nearest = field_name(field);
            suggestion.distance = 0;
        }
    }
    return fault_unknown(fault, "field to ignore", &suggestion);
}

static bool set_ignore(ReadOptions *options, const char *value, Fault *fault) {
    for (Span rest = span_of(value); rest.text != NULL;) {
        if (!ignore_field(options, span_take_listed(&rest), fault)) {
            return false;
        }
    }
    return true;
}

static bool copy_text(char *target, size_t size, const char *option, const char *value,
                      Fault *fault) {
    if (strlen(value) >= size) {
        return fault_set(fault, "--%s is too long", option);
    }
    memcpy(target, value, strlen(value) + 1);
    return true;
}

static bool set_columns(ReadOptions *options, const char *value, Fault *fault) {
    char joined[2 * sizeof options->columns];
    snprintf(joined, sizeof joined, "%s%s%s", options->columns,
             options->columns[0] != '\0' ? "," : "", value);
    return columns_check_option(joined, fault) &&
           copy_text(options->columns, sizeof options->columns, "columns", joined, fault);
}

static bool set_weights(ReadOptions *options, const char *value, Fault *fault) {
    char joined[2 * sizeof options->weights];
    snprintf(joined, sizeof joined, "%s%s%s", options->weights,
             options->weights[0] != '\0' ? "," : "", value);
    return weight_words_check_option(joined, fault) &&
           copy_text(options->weights, sizeof options->weights, "weights", joined, fault);
}

static bool set_count(int32_t *count, const char *option, const char *value, int32_t most,
                      Fault *fault) {
    double number = 0;
    if (!decimal_read(span_of(value), &number) || number < 1 || number > most ||
        number != (int32_t)number) {
        return fault_set(fault, "--%s must be a whole number from 1 to %d, not '%s'", option, most,
                         value);
    }
    *count = (int32_t)number;
    return true;
}

static bool set_machines(ReadOptions *options, const char *value, Fault *fault) {
    return set_count(&options->machines, "machines", value, SB_MAX_MACHINES, fault);
}

static bool set_jobs_each(ReadOptions *options, const char *value, Fault *fault) {
    return set_count(&options->jobs_each, "jobs-each", value, SB_MAX_JOBS, fault);
}

static bool set_header_line(ReadOptions *options, const char *value, Fault *fault) {
    return set_count(&options->header_line, "header-line", value, INT32_MAX, fault);
}

static bool set_ms_per_mb(ReadOptions *options, const char *value, Fault *fault) {
    double number = 0;
    if (!decimal_read(span_of(value), &number) || number == 0 || decimal_flaw(number) != NULL) {
        return fault_set(fault, "--ms-per-mb must be a number above 0, not '%s'", value);
    }
    options->ms_per_mb = number;
    return true;
}

static bool set_encoding(ReadOptions *options, const char *value, Fault *fault) {
    iconv_t converter = NULL;
    if (value[0] == '\0' || strchr(value, '/') != NULL || !encoding_open(value, &converter)) {
        return fault_set(fault, "unknown encoding '%s': `iconv -l` lists the names", value);
    }
    iconv_close(converter);
    return copy_text(options->encoding, sizeof options->encoding, "encoding", value, fault);
}

static bool set_sheet(ReadOptions *options, const char *value, Fault *fault) {
    if (value[0] == '\0') {
        return fault_set(fault, "--sheet needs a sheet's name");
    }
    return copy_text(options->sheet, sizeof options->sheet, "sheet", value, fault);
}

static bool set_time_origin(ReadOptions *options, const char *value, Fault *fault) {
    Moment moment;
    if (!date_moment(span_of(value), DATES_UNSET, &moment)) {
        return fault_set(fault, "--time-origin must be a date such as '2025-03-31 08:00', not '%s'",
                         value);
    }
    return copy_text(options->time_origin, sizeof options->time_origin, "time-origin", value,
                     fault);
}

static bool set_side(ReadOptions *options, SideKind kind, const char *option, const char *value,
                     Fault *fault) {
    char *path = options->side_paths[kind];
    if (value[0] == '\0' || (path[0] != '\0' && strcmp(path, value) != 0)) {
        return fault_set(fault, "--%s takes one file", option);
    }
    return copy_text(path, sizeof options->side_paths[kind], option, value, fault);
}

static bool set_setups(ReadOptions *options, const char *value, Fault *fault) {
    return set_side(options, SIDE_SETUPS, "setups", value, fault);
}

static bool set_machine_table(ReadOptions *options, const char *value, Fault *fault) {
    return set_side(options, SIDE_MACHINES, "machine-table", value, fault);
}

static bool set_shifts(ReadOptions *options, const char *value, Fault *fault) {
    char joined[2 * sizeof options->shifts];
    snprintf(joined, sizeof joined, "%s%s%s", options->shifts,
             options->shifts[0] != '\0' ? ";" : "", value);
    return week_add(&(Week){.count = 0}, span_of(joined), fault) &&
           copy_text(options->shifts, sizeof options->shifts, "shifts", joined, fault);
}

static const Option OPTIONS[] = {
    {{"objective", "X",
      "what to minimise: completion, flow, tardiness, earliness-tardiness, late-jobs, "
      "max-tardiness or makespan"},
     .choice = CHOICE_OBJECTIVE},
    {{"problem", "P", "the problem to solve; default: from the objective, the format or the data"},
     .set = set_problem},
    {{"format", "F", "the input's format; default: detected"}, .set = set_format},
    {{"sheet", "NAME", "the workbook's sheet that holds the jobs"}, .set = set_sheet},
    {{"hidden", "RULE", "a workbook's hidden rows and columns are read (read) or left out (skip)"},
     .choice = CHOICE_HIDDEN},
    {{"columns", "LIST", "p,w,due names every column in turn; p=run_time or p=5 picks one"},
     .set = set_columns},
    {{"machines", "M", "M identical machines, for input with one time a job"}, .set = set_machines},
    {{"setups", "FILE",
      "setup times between families: a from/to matrix, or rows from,to,time[,machine]"},
     .set = set_setups},
    {{"machine-table", "FILE",
      "rows machine,speed or machine,closed_from,closed_to; also a column shifts"},
     .set = set_machine_table},
    {{"shifts", "HOURS",
      "when the machines are open, as in 'Mon-Fri 08:00-12:00,13:00-17:00'; repeatable"},
     .set = set_shifts},
    {{"pause", NULL,
      "a job stops while its machine is closed, and then goes on; the default with shifts"},
     .pause = PAUSE_YES},
    {{"no-pause", NULL, "a job must fit between closed periods"}, .pause = PAUSE_NO},
    {{"cost", "KIND", "mincost without entries: tardiness, earliness-tardiness, flow, completion"},
     .set = set_cost},
    {{"ignore", "FIELD",
      "drop a field, such as r, w, due, deadline, orders, after, setup or closed; repeatable"},
     .set = set_ignore},
    {{"encoding", "NAME", "the text's encoding; default: UTF-8, UTF-16 or Windows-1252"},
     .set = set_encoding},
    {{"separator", "S", "between cells: comma, semicolon, tab, pipe, space, gap or aligned"},
     .choice = CHOICE_SEPARATOR},
    {{"header-line", "N", "the line of a table's header, or of its first row if it has none"},
     .set = set_header_line},
    {{"rows", "KIND", "a table's rows are jobs, machines or fields; default: from its titles"},
     .choice = CHOICE_ROWS},
    {{"decimal", "MARK", "point or comma; the other one then separates thousands"},
     .choice = CHOICE_DECIMAL},
    {{"dates", "ORDER", "how to read 01/02/03: dmy, mdy or ymd"}, .choice = CHOICE_DATES},
    {{"clock", "STYLE", "how to read 1:30: h:mm or m:ss"}, .choice = CHOICE_CLOCK},
    {{"time-unit", "UNIT", "of the results, and of times without a unit: ms, s, min, h, d, ..."},
     .choice = CHOICE_TIME_UNIT},
    {{"time-origin", "DATE", "the date that is time 0; default: the earliest release date"},
     .set = set_time_origin},
    {{"due-day", "WHEN", "a due date without a time means the start (default) or end of its day"},
     .choice = CHOICE_DUE_DAY},
    {{"past", "now", "release and due dates before time 0 count as time 0"}, .choice = CHOICE_PAST},
    {{"weights", "LIST", "the weights that priorities stand for, as in Low=1,High=3"},
     .set = set_weights},
    {{"empty", "RULE", "an empty cell takes the default value (default) or drops its row (skip)"},
     .choice = CHOICE_EMPTY},
    {{"repeated-ids", "RULE", "rows with one id are separate jobs, or only the first counts"},
     .choice = CHOICE_REPEATED_IDS},
    {{"hash", "RULE", "a full row that starts with # is a comment, or data"},
     .choice = CHOICE_HASH},
    {{"last-row", "KIND", "a table's last row holds totals, or a job"}, .choice = CHOICE_LAST_ROW},
    {{"order-weight", "RULE", "an order's weight is the sum or the max of w in its rows"},
     .choice = CHOICE_ORDER_WEIGHT},
    {{"jobs-each", "N", "orlib-wt: the jobs in each instance; default: the file has 125 instances"},
     .set = set_jobs_each},
    {{"ms-per-mb", "T", "coflow: the milliseconds that a port takes for a megabyte; default 8"},
     .set = set_ms_per_mb},
};

enum { OPTION_COUNT = sizeof OPTIONS / sizeof OPTIONS[0] };

const ReadOptionInfo *read_option_at(int index) {
    return index >= 0 && index < OPTION_COUNT ? &OPTIONS[index].info : NULL;
}

ReadOptions read_options_default(void) {
    return (ReadOptions){
        .problem = SB_NO_PROBLEM, .cost_kind = SB_NO_COST, .ms_per_mb = DEFAULT_MS_PER_MB};
}

bool read_options_set(ReadOptions *options, const char *name, const char *value, Fault *fault) {
    Suggestion suggestion = suggestion_for(name);
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        if (strcmp(name, option->info.name) != 0) {
            suggestion_offer(&suggestion, option->info.name);
        } else if (option->pause != PAUSE_UNSET) {
            options->pause = option->pause;
            return value == NULL || fault_set(fault, "--%s takes no value", name);
        } else if (value == NULL) {
            return fault_set(fault, "--%s needs a value", name);
        } else {
            return option->set != NULL ? option->set(options, value, fault)
                                       : set_choice(options, option, value, fault);
        }
    }
    return fault_unknown(fault, "option", &suggestion);
}

/* An empty value is the default, and adds nothing. */
static Digest with_setting(Digest digest, const char *name, const char *value) {
    return value[0] == '\0' ? digest : digest_with_text(digest_with_text(digest, name), value);
}

static Digest with_number(Digest digest, const char *name, double value, double fallback) {
    return value == fallback ? digest : with_setting(digest, name, number_text(value).text);
}

/* One that cannot be read, or only once, is left to the reader's message. */
static Digest with_side_files(Digest digest, const ReadOptions *options) {
    bool are_regular = true;
    for (SideKind kind = SIDE_SETUPS; kind < SIDE_KIND_COUNT; kind++) {
        struct stat status;
        const char *path = options->side_paths[kind];
        are_regular &= path[0] == '\0' || (stat(path, &status) == 0 && S_ISREG(status.st_mode));
    }
    SideFiles files = {0};
    Fault unheard;
    digest = are_regular && side_files_open(&files, options, &unheard)
                 ? side_files_digest(&files, digest)
                 : digest_with_text(digest, "unread");
    side_files_close(&files);
    return digest;
}

/* The format is left out: each item's own digest has it, whether given or detected. */
Digest read_options_digest(const ReadOptions *options) {
    Digest digest = {0, 0};
    digest = with_setting(digest, "columns", options->columns);
    digest = with_number(digest, "machines", options->machines, 0);
    digest = with_setting(digest, "cost", sb_cost_kind_name(options->cost_kind));
    for (Field field = 0; field < FIELD_COUNT; field++) {
        if (field_in(options->ignored, field)) {
            digest = with_setting(digest, "ignore", field_name(field));
        }
    }
    digest = with_setting(digest, "encoding", options->encoding);
    digest = with_number(digest, "header-line", options->header_line, 0);
    digest = with_setting(digest, "time-origin", options->time_origin);
    digest = with_setting(digest, "weights", options->weights);
    digest = with_setting(digest, "sheet", options->sheet);
    digest = with_number(digest, "ms-per-mb", options->ms_per_mb, DEFAULT_MS_PER_MB);
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        if (option->set == NULL && option->pause == PAUSE_UNSET) {
            const char *word = read_choice_word(option->choice, options->chosen[option->choice]);
            digest = with_setting(digest, option->info.name, word);
        }
    }
    digest = with_setting(digest, "shifts", options->shifts);
    digest = with_number(digest, "pause", options->pause, PAUSE_UNSET);
    return with_side_files(digest, options);
}
