/* What every reader works with: one item's text, a builder, and ways to address the user. A place
 * is a pointer into the text; its line is counted only when a message needs it. */
#ifndef IO_READ_PARSE_H
#define IO_READ_PARSE_H

#include "read/id_table.h"
#include "read/input.h"
#include "read/text/span.h"

/* What a place in a text stands for, if that text was made from something without lines. */
typedef struct Site {
    char name[400];
    char flaw[192]; /* if not empty, the true cause of any fault there */
} Site;

typedef struct Locator {
    void (*locate)(const void *context, const char *place, Site *site);
    const void *context;
} Locator;

typedef struct Parse {
    const char *path;
    Span text;
    uint64_t first_line;
    bool is_part;      /* the file holds other items too, so every message needs a line */
    bool shows_column; /* in messages, after the line */
    bool is_utf8;      /* the file or the user says so */
    int variant;       /* which of the instances that one text stands for */
    const ReadOptions *options;
    const InputListener *listener;
    const Locator *locator; /* NULL if places are lines */
    Fault *fault;
    SbBuilder *builder;
    Legend scale; /* a table's unit and origin */
    const struct SideFiles *side_files;
    struct Side *sides;   /* a list, while a reader runs */
    Legend *legend;       /* NULL if nobody wants it */
    SbCostKind cost_kind; /* as the file states it */
    Objective objective;  /* likewise; a scan finds it too */
    PauseRule pause;      /* likewise, for the jobs that do not say */
    bool has_steps;       /* so the reader has given some jobs the weight 0 */
    bool is_for_makespan; /* the format is, unless the command says otherwise */
    char *converted;      /* owns the text if parse_decode replaced it */
} Parse;

/* The place may be NULL. Returns false. */
bool parse_fail(const Parse *parse, const char *place, const char *format, ...) PRINTF_LIKE(3, 4);
bool parse_out_of_memory(const Parse *parse);
void parse_warn(const Parse *parse, const char *place, const char *format, ...) PRINTF_LIKE(3, 4);
void parse_note(const Parse *parse, const char *format, ...) PRINTF_LIKE(2, 3);

/* Jobs, rows or cells of one kind, to report at the end. Starts as {0}. */
typedef struct Occurrences {
    int64_t count;
    const char *first;
} Occurrences;

static inline void occurrences_add(Occurrences *occurrences, const char *place) {
    occurrences->first = occurrences->count++ == 0 ? place : occurrences->first;
}

/* If there are any: "2 THINGs KIND, first here: EFFECT". */
void parse_warn_of(const Parse *parse, Occurrences occurrences, const char *thing, const char *kind,
                   const char *effect);

unsigned long long parse_line(const Parse *parse, const char *place);

static inline bool parse_ignores(const Parse *parse, Field field) {
    return field_in(parse->options->ignored, field);
}

/* Whether the command leaves room for the problem `general`. */
static inline bool parse_takes_shop(const Parse *parse) {
    const ReadOptions *options = parse->options;
    return options->problem == SB_GENERAL ||
           (options->problem == SB_NO_PROBLEM && options->cost_kind == SB_NO_COST);
}

static inline const char *plural(int64_t count) {
    return count == 1 ? "" : "s";
}

/* Lets a reader work on a copy of the parse that has another text and other options, and takes over
 * what it has found. */
bool parse_read_rewritten(Parse *parse, Parse *rewritten, bool (*read)(Parse *parse));

/* Makes sure that the text is UTF-8 without NUL, taking other bytes for Windows-1252. */
bool parse_decode(Parse *parse);

/* Refuses more than the limit of pairs or entries that the text implies but does not list. */
bool parse_allow_implied(const Parse *parse, const char *place, int64_t jobs, int64_t machines);

/* Adds the id of a job, machine or order to its table, within the model's limits. Returns its
 * index, which is the table's former count if it is new, or -1 after a fault. */
int32_t parse_add_id(const Parse *parse, const char *place, IdTable *table, Field field, Span id);

/* Fills the table up to this count with the default ids. */
bool parse_number_ids(const Parse *parse, IdTable *table, int32_t count);

/* The ids of jobs that come one to a row. Starts as {0}. */
typedef struct RowIds {
    IdTable table;
    int64_t repeat_count;
    const char *first_repeat;
} RowIds;

/* Adds the row's job to the builder, and follows the rule if its id was there before. The job is
 * -1 if the row is left out. */
bool parse_add_row_job(const Parse *parse, const char *place, RowIds *ids, RepeatedIds rule,
                       Span id, double weight, int32_t *job);
void parse_report_repeats(const Parse *parse, const RowIds *ids, RepeatedIds rule);

#endif
