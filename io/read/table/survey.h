/* What a pass over a table's cells finds out about their notation. */
#ifndef IO_READ_TABLE_SURVEY_H
#define IO_READ_TABLE_SURVEY_H

#include "read/table/dates.h"
#include "read/table/table.h"

/* A cell to quote in a message. */
typedef struct Witness {
    const char *place; /* NULL if there is none */
    char text[64];
} Witness;

typedef struct ColumnSurvey {
    bool is_filled;
    bool has_numbers; /* bare ones, other than 0 */
    bool has_durations;
    bool
        has_other_than_serials; /* a spreadsheet counts today's dates as days from 40000 to 59999 */
    bool has_dates;
    bool has_times_of_day; /* other than midnight */
    bool has_gaps;
} ColumnSurvey;

typedef struct Earliest {
    bool is_known;
    Moment by_order[DATES_YMD + 1];
} Earliest;

typedef struct Survey {
    int64_t row_count;
    ColumnSurvey *columns;

    DecimalMark mark; /* as given, or as the first cell that allows only one has it */
    Witness either_mark;
    bool has_doubtful_comma;

    unsigned orders; /* a bit for each DateOrder that fits every date */
    Witness either_order;
    Witness first_date;
    Earliest earliest;     /* release date or start */
    Earliest earliest_due; /* or deadline */
    bool has_seconds, has_odd_seconds, has_bare_days;

    unsigned named_units; /* a bit for each TimeUnit that a cell names */
    TimeUnit finest_of_p;
    bool has_clocks;
    Witness either_clock;
} Survey;

/* The caller frees survey->columns, even after a failure. */
bool survey_table(const Table *table, Survey *survey);

/* By the option, or else by the column's title. */
ClockStyle clock_style(const Parse *parse, const Column *column);

#endif
