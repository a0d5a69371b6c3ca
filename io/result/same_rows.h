/* Whether a table's rows stand for the same things, in the same order, in two result files. */
#ifndef IO_RESULT_SAME_ROWS_H
#define IO_RESULT_SAME_ROWS_H

#include "result/reader.h"

typedef enum RowVerdict { ROWS_NOT_COMPARED, ROWS_SAME, ROWS_MOVED } RowVerdict;

/* Starts with the two files and the rest 0. Each table is compared at most once. */
typedef struct RowComparison {
    ResultFile *before;
    ResultFile *after;
    RowVerdict verdicts[TABLE_COUNT];
} RowComparison;

/* A run that was pending or has been tried again is the same run, and an instance from a renamed
 * file is the same instance. A table that cannot be read counts as moved. */
bool has_same_rows(RowComparison *comparison, Table table);

#endif
