/* Decides which sheet has the jobs, which add to them, and which are not read. */
#ifndef IO_READ_WORKBOOK_SHEETS_H
#define IO_READ_WORKBOOK_SHEETS_H

#include "read/workbook/grid.h"

/* Fills an empty grid with the table of jobs, and tells the user what became of each sheet. */
bool sheets_gather(Book *book, Grid *jobs);

#endif
