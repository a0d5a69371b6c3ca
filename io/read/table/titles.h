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
} Title;

Title title_read(Span text);

/* Cuts "name (inside)" or "name [inside]" in two. Empty if there are no brackets. */
Span title_take_brackets(Span *name);

#endif
