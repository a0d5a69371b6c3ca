/* Finds the table on a sheet, to learn whether it has the jobs or adds to them. Its jobs may be
 * rows or columns, and its values may have no other title than the sheet's name. */
#ifndef IO_READ_WORKBOOK_SHAPE_H
#define IO_READ_WORKBOOK_SHAPE_H

#include "read/workbook/grid.h"

typedef struct Shape {
    Grid grid;  /* a row for each job, under titles; without columns if nothing is recognised */
    Grid other; /* the same turned, if the sheet does not show which way it lies */
    bool is_turned;
    bool uses_sheet_name;
    CellTally above; /* values that lie outside the grid */
} Shape;

/* The header's row is -1 if it has to be found. Call shape_free even after a failure. */
bool shape_find(Shape *shape, Book *book, const Sheet *sheet, int32_t header_row);

/* Takes the other way, if there is one and only it gives this many rows. Returns whether one way
 * alone does. */
bool shape_settle(Shape *shape, size_t height);

/* The field that a name such as "Due dates" says the sheet's values are; else FIELD_UNKNOWN. */
Field sheet_field(const Sheet *sheet);

void shape_free(Shape *shape);

#endif
