/* How a table writes its values. One cell seldom tells, so a survey of all rows comes before any
 * is read, and what the survey leaves open goes back to the user. */
#ifndef IO_READ_TABLE_NOTATION_H
#define IO_READ_TABLE_NOTATION_H

#include "read/table/dates.h"
#include "read/table/table.h"

typedef struct Notation {
    DecimalMark mark;
    DateOrder order;
    TimeUnit unit; /* of the results; UNIT_UNSET if the table has no units, clocks or dates */
    bool has_origin;
    Moment origin;
    /* An earlier time 0 that takes in every due date, if release dates keep all jobs after the
     * present one; else "". */
    DateText earlier_origin;
} Notation;

/* Also drops the optional columns that are empty throughout. */
bool notation_survey(Table *table, Notation *notation);

/* For a table about an instance that is known, whose unit and origin the notation has already. The
 * origin is put on the table's own clock if its dates have no zone. */
bool notation_survey_within(Table *table, Notation *notation);

#endif
