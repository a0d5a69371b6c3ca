/* What one column's title says, such as "Processing Time (h)" or "p_M1". */
#ifndef IO_READ_TABLE_TITLES_H
#define IO_READ_TABLE_TITLES_H

#include "read/options.h"

typedef struct Title {
    Span text;
    Span name;        /* without what stands in brackets */
    FieldMatch match; /* as a column of its own */
    TimeUnit unit;
    bool is_unit_in_name; /* as in p_h, where h might also be a machine */
    Span remark;          /* what stands in brackets and is no known unit */
    ClockStyle clock;
    FieldMatch by_machine; /* as the `p` or `r` of one machine */
    Span machine;
    bool hints_at_time; /* it names no field, and ends as "Cycle Time" does */
} Title;

Title title_read(Span text);

/* Cuts "name (inside)" or "name [inside]" in two. Empty if there are no brackets. */
Span title_take_brackets(Span *name);

/* Takes the first word off a name such as "Cycle Time", "nodes_req" or "ReqNodes". */
Span title_take_word(Span *name);

/* Whether some word of the name is among these. */
bool title_has_word(Span name, const char *words);

/* Whether a time with this name is not the job's own, as with "Setup Time" and "Wait (h)". */
bool title_is_other_time(Span name);

bool title_speaks_of_machines(Span name);
bool title_speaks_of_setups(Span name);

/* "nodes_req", "AllocCPUS". */
bool title_counts_processors(Span name);

/* The title without its unit, as in "Setup (min)" and "setup_min". Sets the unit if it has one. */
Span title_without_unit(Span text, TimeUnit *unit);

/* As shop_field_named, whatever the unit. */
Field title_shop_field(Span text);

/* FIELD_SETUP for a title that speaks of setups, and FIELD_AFTER or FIELD_BEFORE for one of
 * precedence; else FIELD_UNKNOWN. */
Field title_constraint(Span name);

#endif
