/* Finds the columns of an aligned table: from the rule of dashes below its header, or else from its
 * gutters, the positions that are blank in every line. */
#ifndef IO_READ_TABLE_GUTTERS_H
#define IO_READ_TABLE_GUTTERS_H

#include "read/parse.h"
#include "read/table/cuts.h"

typedef enum Alignment {
    ALIGNED_NOT,
    ALIGNED_NARROWLY, /* some gutter is one space wide, which may be chance */
    ALIGNED_WIDELY,
    ALIGNED_BY_RULE
} Alignment;

/* The text starts at the table's first line. */
Alignment gutters_find(const Parse *quiet, Span text, bool has_header, Cuts *cuts);

/* Whether a rule of dashes, with gaps, follows the first line. */
bool gutters_are_ruled(Span text);

#endif
