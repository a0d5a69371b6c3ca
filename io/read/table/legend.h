/* Fills the parse's legend, if it has one, from a table. */
#ifndef IO_READ_TABLE_LEGEND_H
#define IO_READ_TABLE_LEGEND_H

#include "read/table/notation.h"

/* Sets the unit, time 0 and the titles of the other columns. */
bool table_legend_start(const Table *table);

/* A legend with just the unit and the origin. */
Legend table_scale(const Table *table, const Notation *notation);

/* Adds those columns' cells, from the first row of the next job. */
bool table_legend_add_job(const Cursor *cursor);

#endif
