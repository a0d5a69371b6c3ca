/* Reads the values in a table's cells, once their notation is known. */
#ifndef IO_READ_TABLE_VALUES_H
#define IO_READ_TABLE_VALUES_H

#include "read/table/notation.h"

/* Reads a cell that is not empty, of a column of times, weights, costs or quantities. */
bool value_read(const Notation *notation, const Cursor *cursor, const Column *column,
                double *value);

/* The same for a start or an end, which may lie before time 0. */
bool value_read_instant(const Notation *notation, const Cursor *cursor, const Column *column,
                        double *value);

/* The time from the row's start to its end, neither of which is empty. */
bool value_read_span(const Notation *notation, const Cursor *cursor, double *value);

#endif
