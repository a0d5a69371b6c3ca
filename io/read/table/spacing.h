/* Decides how white space separates a table's cells: at every space, at gaps, or by position. */
#ifndef IO_READ_TABLE_SPACING_H
#define IO_READ_TABLE_SPACING_H

#include "read/parse.h"
#include "read/table/cuts.h"

/* The text starts at the table's first line. The width is 0 unless --columns states it. Sets the
 * cuts if it returns SEPARATOR_ALIGNED. */
Separator spacing_find(const Parse *quiet, Span text, bool has_header, size_t width, Cuts *cuts);

#endif
