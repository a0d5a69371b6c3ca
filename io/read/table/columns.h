/* Decides which column holds which field, from the titles and from --columns. */
#ifndef IO_READ_TABLE_COLUMNS_H
#define IO_READ_TABLE_COLUMNS_H

#include "read/parse.h"
#include "read/table/titles.h"

typedef struct Column {
    Title title;
    Field field;        /* FIELD_UNKNOWN if the column is ignored */
    bool is_picked;     /* by --columns */
    bool is_guessed;    /* its field follows from its cells alone */
    bool has_numbers;   /* it and the next are known after the survey */
    bool has_only_days; /* all of its dates are at midnight */
    int32_t machine;    /* -1 unless this is one machine's `p` or `r` */
} Column;

/* Starts as {0}. */
typedef struct Columns {
    Column *items;
    size_t count;
    Column *of[FIELD_UNKNOWN]; /* NULL if there is none, and for the columns of single machines */
    IdTable machines;          /* of a wide table */
    char *numerals;            /* the titles of a table without a header: "1", "2", ... */
} Columns;

/* With costs, a row's start and end are one way to run its job. */
static inline bool columns_have_entries(const Columns *columns) {
    return columns->of[FIELD_COST] != NULL;
}

/* Without costs, they give its processing time. */
static inline bool columns_have_spans(const Columns *columns) {
    return columns->of[FIELD_START] != NULL && columns->of[FIELD_COST] == NULL;
}

static inline bool columns_have_times(const Columns *columns) {
    return columns->of[FIELD_P] != NULL || columns->machines.count > 0 ||
           columns->of[FIELD_START] != NULL;
}

bool columns_check_option(const char *list, Fault *fault);

/* Whether --columns names the columns by their position. */
bool columns_are_listed(const ReadOptions *options);
bool columns_from_list(const Parse *parse, Columns *columns);

/* The titles must outlive the columns, which have no fields yet. */
bool columns_from_titles(const Parse *parse, const Span *titles, size_t count, Columns *columns);

/* The same for a table without a header, whose columns are picked by number. */
bool columns_from_numbers(const Parse *parse, size_t count, Columns *columns);

/* Gives the columns their fields. In a matrix, titles that name no field name machines. The columns
 * may turn out to lack times. */
bool columns_assign(const Parse *parse, const char *place, bool is_matrix, Columns *columns);

/* The field that a title names or hints at, or that --columns gives it. */
Field columns_meaning(const ReadOptions *options, Span title);

typedef struct HeaderScore {
    int known;       /* titles that mean something; 0 if they lack processing times and entries */
    int repeated;    /* those of them that mean the same as an earlier one */
    FieldSet fields; /* that they mean, but for a loose title of ids */
} HeaderScore;

HeaderScore columns_score(const ReadOptions *options, const Span *titles, size_t count);

static inline bool column_is_free(const Column *column) {
    return column->field == FIELD_UNKNOWN && !column->is_picked;
}

void columns_give(Columns *columns, Column *column, Field field);
void columns_drop(Columns *columns, Column *column);

void columns_free(Columns *columns);

#endif
