/* A table whose cells may come from several sheets. */
#ifndef IO_READ_WORKBOOK_GRID_H
#define IO_READ_WORKBOOK_GRID_H

#include "read/workbook/book.h"

/* A row of -1 stands for a cell that the sheet lacks. */
typedef struct Address {
    int32_t row;
    int16_t column, sheet;
} Address;

/* What a title says, by its words or by --columns. */
typedef struct Meaning {
    Field field;
    Likeness likeness;
    bool is_by_machine;
    bool is_picked;
} Meaning;

typedef struct GridColumn {
    char title[SB_MAX_ID_BYTES + 8];
    Meaning meaning;
    Address heading;
    Buffer cells; /* an Address for each of the grid's rows */
} GridColumn;

/* Starts as {book}. */
typedef struct Grid {
    Book *book;
    Buffer columns; /* GridColumn */
    size_t height;
    bool has_titles; /* else its rows are a sheet's rows, and the header is among them */
} Grid;

static inline size_t grid_width(const Grid *grid) {
    return BUFFER_COUNT(grid->columns, GridColumn);
}

static inline GridColumn *grid_column(const Grid *grid, size_t index) {
    return (GridColumn *)grid->columns.data + index;
}

static inline Address grid_address(const GridColumn *column, size_t row) {
    return ((const Address *)column->cells.data)[row];
}

/* NULL if it is empty. */
const Cell *book_cell(const Book *book, Address address);
CellName address_name(const Book *book, Address address);
/* For a flawed cell. Returns false. */
bool refuse_flaw(const Book *book, Address address);

static inline Address address_in(const Book *book, const Sheet *sheet, int32_t row,
                                 int32_t column) {
    return (Address){row, (int16_t)column, (int16_t)(sheet - book->sheets)};
}

/* Adds a column like this one, with cells that its heading's sheet lacks. NULL after a fault.
 * Earlier pointers to columns go stale. */
GridColumn *grid_add_column(Grid *grid, const GridColumn *like);
/* Adds rows of such cells. */
bool grid_add_rows(Grid *grid, size_t count);

/* The first column with this field; NULL if there is none. */
const GridColumn *grid_find(const Grid *grid, Field field);
FieldSet grid_fields(const Grid *grid);

/* The whole sheet, as saving it as CSV would give it. */
bool grid_from_sheet(Grid *grid, const Sheet *sheet);

void grid_free(Grid *grid);

Meaning meaning_of_title(const ReadOptions *options, Span title);

/* Whether --columns counts columns, rather than naming titles. */
bool counts_columns(const ReadOptions *options);

#endif
