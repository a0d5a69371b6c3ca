/* The output of Slurm's sacct: aligned, or with any delimiter. It is a table in which each job is
 * followed by its steps, such as 811.batch and 811.0. The table reader gets a copy without them,
 * whose lines keep their numbers. */
#include <stdio.h>

#include "base/buffer.h"
#include "read/input_limits.h"
#include "read/logs/logs.h"
#include "read/table/columns.h"
#include "read/table/reader.h"

enum {
    TITLE_ID,
    TITLE_RAW_ID,
    TITLE_PLAIN_ID,
    TITLE_ELAPSED,
    TITLE_ELAPSED_RAW,
    TITLE_START,
    TITLE_END,
    TITLE_STATE,
    TITLE_EXIT_CODE,
    TITLE_COUNT
};
enum { ABSENT = -1, SEARCHED_LINES = 1000 };

static const char *const TITLES[TITLE_COUNT] = {"jobid jobidraw", "jobidraw", "jobid", "elapsed",
                                                "elapsedraw",     "start",    "end",   "state",
                                                "exitcode"};

/* Slurm's other titles that people ask for most. A table of the user's own may have a JobID too. */
static const char OTHER_TITLES[] =
    "jobname submit timelimit partition account alloccpus ncpus nnodes "
    "maxrss eligible cputime cputimeraw totalcpu reqmem nodelist";

typedef struct Accounts {
    Span header;    /* empty if there is none */
    Span rule;      /* the dashes under an aligned header */
    char delimiter; /* a space if it is aligned */
    int columns[TITLE_COUNT];
    bool is_slurms;
} Accounts;

static Span take_delimited(Span *line, char delimiter) {
    const char *end = line->size > 0 ? memchr(line->text, delimiter, line->size) : NULL;
    Span cell = end != NULL ? span_between(line->text, end) : *line;
    *line = span_after(*line, cell.size + (end != NULL));
    return span_trimmed(cell);
}

static Span take_cell(Span *line, char delimiter) {
    Span cell = delimiter == ' ' ? span_take_word(line) : take_delimited(line, delimiter);
    bool is_quoted = cell.size > 1 && cell.text[0] == '"' && cell.text[cell.size - 1] == '"';
    return is_quoted ? (Span){cell.text + 1, cell.size - 2} : cell;
}

/* Under a rule a cell is found by its position, since others may be blank. */
static Span cell_of(const Accounts *accounts, Span line, int title) {
    bool has_rule = accounts->rule.size > 0;
    Span rest = has_rule ? accounts->rule : line;
    Span cell = {line.text, 0};
    for (int column = 0; column <= accounts->columns[title]; column++) {
        cell = take_cell(&rest, accounts->delimiter);
    }
    if (!has_rule || cell.size == 0) {
        return cell;
    }
    size_t start = (size_t)(cell.text - accounts->rule.text);
    Span from_start = span_after(line, start < line.size ? start : line.size);
    return span_trimmed(
        (Span){from_start.text, cell.size < from_start.size ? cell.size : from_start.size});
}

static char delimiter_of(Span line) {
    for (const char *letter = "|\t;,"; *letter != '\0'; letter++) {
        if (span_has(line, *letter)) {
            return *letter;
        }
    }
    return ' ';
}

static bool is_rule(Span line) {
    for (size_t k = 0; k < line.size; k++) {
        if (line.text[k] != '-' && line.text[k] != ' ') {
            return false;
        }
    }
    return span_has(line, '-');
}

/* The job of an id such as 811.0, 811_4.batch or 811+1.extern; empty for any other id. */
static Span job_of_step(Span id, bool *is_named) {
    size_t size = 0;
    while (size < id.size &&
           (is_digit(id.text[size]) || (size > 0 && span_has(span_of("_+"), id.text[size])))) {
        size++;
    }
    bool is_step = size > 0 && size + 1 < id.size && id.text[size] == '.';
    *is_named = is_step && span_among(span_after(id, size + 1), "batch extern interactive");
    return (Span){id.text, is_step ? size : 0};
}

static Accounts accounts_of(Span line) {
    Accounts accounts = {.delimiter = delimiter_of(line)};
    for (int title = 0; title < TITLE_COUNT; title++) {
        accounts.columns[title] = ABSENT;
    }
    return accounts;
}

static bool read_header(Accounts *accounts, Span line, Span rest) {
    Accounts found = accounts_of(line);
    bool has_slurms_id = false;
    bool has_other = false;
    found.header = line;
    for (int column = 0; line.size > 0 && column < MAX_TABLE_COLUMNS; column++) {
        Span cell = take_cell(&line, found.delimiter);
        for (int title = 0; title < TITLE_COUNT; title++) {
            if (found.columns[title] == ABSENT && span_among(cell, TITLES[title])) {
                found.columns[title] = column;
                has_other |= title > TITLE_PLAIN_ID;
            }
        }
        has_slurms_id |= span_starts(cell, "JobID");
        has_other |= span_among(cell, OTHER_TITLES);
    }
    if (found.columns[TITLE_ID] == ABSENT && found.columns[TITLE_ELAPSED] == ABSENT) {
        return false;
    }
    Span next = span_take_line(&rest);
    found.rule = found.delimiter == ' ' && is_rule(next) ? next : (Span){0};
    found.is_slurms = has_slurms_id && has_other && (found.delimiter == '|' || found.rule.size > 0);
    *accounts = found;
    return true;
}

/* A step with a name shows which column has the ids, whatever the header says. */
static bool find_named_step(Accounts *accounts, Span line) {
    char delimiter = delimiter_of(line);
    for (int column = 0; line.size > 0 && column < MAX_TABLE_COLUMNS; column++) {
        bool is_named = false;
        job_of_step(take_cell(&line, delimiter), &is_named);
        if (is_named) {
            if (accounts->header.size == 0) {
                accounts->delimiter = delimiter;
            }
            accounts->columns[TITLE_ID] =
                accounts->columns[TITLE_ID] != ABSENT ? accounts->columns[TITLE_ID] : column;
            return true;
        }
    }
    return false;
}

static Accounts survey(Span text) {
    Accounts accounts = accounts_of((Span){0});
    for (int count = 0; count < SEARCHED_LINES && text.size > 0 && !accounts.is_slurms; count++) {
        Span line = span_take_line(&text);
        if (accounts.header.size > 0 || count >= MAX_TITLE_LINES ||
            !read_header(&accounts, line, text)) {
            accounts.is_slurms = span_has(line, '.') && find_named_step(&accounts, line);
        }
    }
    return accounts;
}

bool sacct_is_shown_by(Span text) {
    return survey(text).is_slurms;
}

typedef struct Rewriting {
    const Parse *parse;
    Accounts accounts;
    ReadOptions options;
    Buffer text;
    bool needs_ends; /* the times are End - Start */
    IdTable jobs;
    int64_t step_count;
    Occurrences unfinished;
} Rewriting;

static bool is_unfinished(const Rewriting *rewriting, Span line) {
    const Accounts *accounts = &rewriting->accounts;
    bool lacks_end = span_among(cell_of(accounts, line, TITLE_START), "unknown none") ||
                     span_among(cell_of(accounts, line, TITLE_END), "unknown none");
    return lacks_end ||
           (!rewriting->needs_ends &&
            span_among(cell_of(accounts, line, TITLE_STATE), "pending running suspended requeued"));
}

/* A number such as 1.5 is a step only if its job is there too. */
static bool judge_line(Rewriting *rewriting, Span line, bool *is_kept) {
    Span id = cell_of(&rewriting->accounts, line, TITLE_ID);
    bool is_named = false;
    Span job = job_of_step(id, &is_named);
    *is_kept = !is_named && (job.size == 0 || id_table_find(&rewriting->jobs, job) == ID_ABSENT);
    if (!*is_kept) {
        rewriting->step_count++;
        return true;
    }
    if (id.size > 0 && is_digit(id.text[0]) && id.text[id.size - 1] == '+') {
        return parse_fail(rewriting->parse, line.text,
                          "sacct has cut the id '%.*s' short, so jobs cannot be told from their "
                          "steps: run it with -P",
                          SHOWN(id));
    }
    if (is_unfinished(rewriting, line)) {
        occurrences_add(&rewriting->unfinished, line.text);
        *is_kept = !rewriting->needs_ends;
    }
    return id.size == 0 || id.size > SB_MAX_ID_BYTES ||
           id_table_add(&rewriting->jobs, id) != ID_NO_MEMORY ||
           parse_out_of_memory(rewriting->parse);
}

/* Puts tabs where the rule has its gaps. */
static void add_line(Rewriting *rewriting, Span line) {
    Span rule = rewriting->accounts.rule;
    size_t start = rewriting->text.size;
    if (line.size == 0 || !buffer_append(&rewriting->text, line.text, line.size) ||
        rule.size == 0) {
        return;
    }
    char *copy = (char *)rewriting->text.data + start;
    for (size_t gap = 1; gap < rule.size && span_has(span_after(rule, gap), '-'); gap++) {
        if (rule.text[gap] != ' ' || rule.text[gap - 1] != '-') {
            continue;
        }
        if (gap < line.size && copy[gap] == ' ') {
            copy[gap] = '\t';
        } else if (gap >= line.size) {
            buffer_append(&rewriting->text, "\t", 1);
        }
    }
}

/* Whether --columns picks this field, or one of these titles. */
static bool has_pick(const ReadOptions *options, Field field, const char *title) {
    for (Span list = span_of(options->columns); list.text != NULL;) {
        Span item = span_take_listed(&list);
        Title picked = title_read(take_delimited(&item, '='));
        if (picked.match.field == field || picked.by_machine.field == field ||
            span_among(span_trimmed(item), title)) {
            return true;
        }
    }
    return false;
}

static void add_pick(ReadOptions *options, const char *pick) {
    size_t size = strlen(options->columns);
    if (size + strlen(pick) + 2 <= sizeof options->columns) {
        snprintf(options->columns + size, sizeof options->columns - size, "%s%s",
                 size > 0 ? "," : "", pick);
    }
}

/* Says what Slurm means by its titles, where the user has not. */
static bool settle_options(Rewriting *rewriting) {
    const int *columns = rewriting->accounts.columns;
    ReadOptions *options = &rewriting->options;
    int *chosen = options->chosen;
    chosen[CHOICE_CLOCK] = chosen[CHOICE_CLOCK] != CLOCK_UNSET ? chosen[CHOICE_CLOCK] : CLOCK_M_SS;
    chosen[CHOICE_SEPARATOR] =
        rewriting->accounts.rule.size > 0 ? SEPARATOR_TAB : chosen[CHOICE_SEPARATOR];
    if (columns_are_listed(options) || rewriting->accounts.header.size == 0) {
        return true;
    }
    if (columns[TITLE_EXIT_CODE] != ABSENT &&
        !has_pick(options, FIELD_COUNT, TITLES[TITLE_EXIT_CODE])) {
        add_pick(options, "skip=ExitCode");
    }
    if (columns[TITLE_RAW_ID] != ABSENT && columns[TITLE_PLAIN_ID] == ABSENT &&
        !has_pick(options, FIELD_JOB, "jobidraw")) {
        add_pick(options, "job=JobIDRaw");
    }
    if (has_pick(options, FIELD_P, "elapsed elapsedraw")) {
        return true;
    }
    if (columns[TITLE_ELAPSED] != ABSENT && columns[TITLE_ELAPSED_RAW] != ABSENT) {
        add_pick(options, "p=Elapsed,skip=ElapsedRaw");
    } else if (columns[TITLE_ELAPSED_RAW] != ABSENT) {
        add_pick(options, "p(s)=ElapsedRaw");
    } else if (columns[TITLE_ELAPSED] == ABSENT) {
        rewriting->needs_ends = columns[TITLE_START] != ABSENT && columns[TITLE_END] != ABSENT;
        return rewriting->needs_ends || table_has_header(rewriting->parse) ||
               parse_fail(rewriting->parse, rewriting->accounts.header.text,
                          "this output of sacct has no run times: ask for them, as in `sacct -P -o "
                          "JobID,Submit,Elapsed`, or pick a column, as in --columns p=Timelimit");
    }
    return true;
}

static bool rewrite(Rewriting *rewriting, const Parse *parse, Parse *table) {
    *rewriting = (Rewriting){parse, survey(parse->text), .options = *parse->options};
    Accounts *accounts = &rewriting->accounts;
    if (accounts->header.size == 0 && accounts->columns[TITLE_ID] == ABSENT) {
        accounts->delimiter = delimiter_of(parse->text);
        accounts->columns[TITLE_ID] = 0;
    }
    bool is_sound = settle_options(rewriting);
    for (Span rest = parse->text; is_sound && rest.size > 0;) {
        Span line = span_take_line(&rest);
        bool is_above = accounts->header.size > 0 && line.text < accounts->header.text;
        bool is_kept = is_above || !is_rule(line);
        is_sound = is_above || !is_kept || judge_line(rewriting, line, &is_kept);
        if (is_above && line.size > 0) {
            buffer_append(&rewriting->text, line.text, line.size);
        } else if (is_kept) {
            add_line(rewriting, line);
        }
        if (span_end(line) != span_end(parse->text)) {
            buffer_append(&rewriting->text, "\n", 1);
        }
    }
    id_table_free(&rewriting->jobs);
    *table = *parse;
    table->text =
        (Span){rewriting->text.size > 0 ? rewriting->text.data : "", rewriting->text.size};
    table->options = &rewriting->options;
    return is_sound && (!rewriting->text.failed || parse_out_of_memory(parse));
}

static void report(const Rewriting *rewriting) {
    const Parse *parse = rewriting->parse;
    if (rewriting->step_count > 0) {
        parse_note(parse, "left out %lld job step%s", (long long)rewriting->step_count,
                   plural(rewriting->step_count));
    }
    if (rewriting->accounts.columns[TITLE_ID] == ABSENT) {
        parse_warn(parse, NULL,
                   "without the column JobID, job steps count as jobs: ask sacct for it, or run it "
                   "with -X");
    }
    parse_warn_of(parse, rewriting->unfinished, "job",
                  rewriting->needs_ends ? "without a start or an end"
                                        : "that had not run to an end",
                  rewriting->needs_ends ? "left out" : "its time so far counts");
}

bool sacct_read(Parse *parse) {
    Rewriting rewriting;
    Parse table;
    bool is_sound = rewrite(&rewriting, parse, &table);
    if (is_sound) {
        report(&rewriting);
        is_sound = parse_read_rewritten(parse, &table, table_read_instance);
    }
    buffer_free(&rewriting.text);
    return is_sound;
}

FieldSet sacct_scan_fields(Parse *parse) {
    Rewriting rewriting = {0};
    Parse table;
    FieldSet fields =
        parse_decode(parse) && rewrite(&rewriting, parse, &table) ? table_scan_fields(&table) : 0;
    buffer_free(&rewriting.text);
    return fields;
}
