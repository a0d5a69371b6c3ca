/* A grid written out for the table reader, so that a sheet means what the same CSV would. */
#ifndef IO_READ_WORKBOOK_TRANSCRIPT_H
#define IO_READ_WORKBOOK_TRANSCRIPT_H

#include "read/workbook/grid.h"

/* It points into itself, and so cannot be copied. */
typedef struct Transcript {
    const Grid *grid;
    Buffer text;
    Buffer line_starts; /* a size_t for the titles, if the grid has them, and for each row */
    ReadOptions options;
    Locator locator;
    Parse parse;  /* of the text; its messages name sheets and cells */
    Address flaw; /* the first cell without a value that can be read */
    int64_t flaw_count;
} Transcript;

/* Call transcript_free even after a failure. */
bool transcript_write(Transcript *transcript, const Grid *grid);

/* For a table that was read although it has such cells. */
void transcript_report_flaws(const Transcript *transcript);

void transcript_free(Transcript *transcript);

#endif
