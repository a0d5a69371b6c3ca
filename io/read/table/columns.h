/* Decides which column holds which field, from the titles and from --columns. */
#ifndef IO_READ_TABLE_COLUMNS_H
#define IO_READ_TABLE_COLUMNS_H

#include "read/parse.h"
#include "read/table/titles.h"

typedef struct Column {
    Title title;
    Field field;     /* FIELD_UNKNOWN if the column is ignored */
    bool is_picked;  /* by --columns */
    int32_t machine; /* -1 unless this is one machine's `p` or `r` */
} Column;

/* Starts as {0}. */
typedef struct Columns {
    Column *items;
    size_t count;
    Column *of[FIELD_UNKNOWN]; /* NULL if there is none, and for the columns of single machines */
    IdTable machines;          /* of a wide table */
} Columns;

bool columns_check_option(const char *list, Fault *fault);

/* Whether --columns names the columns by their position. */
bool columns_are_listed(const ReadOptions *options);
bool columns_from_list(const Parse *parse, Columns *columns);

/* The titles must outlive the columns. */
bool columns_from_header(const Parse *parse, const char *place, const Span *titles, size_t count,
                         Columns *columns);

typedef struct HeaderScore {
    int known;    /* titles that mean something; 0 if they lack processing times and entries */
    int repeated; /* those of them that mean the same as an earlier one */
} HeaderScore;

HeaderScore columns_score(const ReadOptions *options, const Span *titles, size_t count);

void columns_drop(Columns *columns, Column *column);

/* Tells which columns are used, and which are ignored. */
void columns_report(const Parse *parse, const Columns *columns);

/* Refuses a table without processing times or entries, and lists its titles. */
bool columns_refuse_timeless(const Parse *parse, const char *place, const Columns *columns);

void columns_free(Columns *columns);

#endif
