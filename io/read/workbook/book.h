/* A workbook in memory: its sheets, and their cells that are not empty. */
#ifndef IO_READ_WORKBOOK_BOOK_H
#define IO_READ_WORKBOOK_BOOK_H

#include "base/buffer.h"
#include "read/parse.h"
#include "read/workbook/number_format.h"

/* The standard's own limits. Rows and columns count from 0 here. */
enum { SHEET_ROWS = 1 << 20, SHEET_COLUMNS = 1 << 14 };

/* A stretch of the book's text, which moves while it grows. */
typedef struct BookText {
    uint32_t start, size;
} BookText;

typedef enum CellKind {
    CELL_TEXT,
    CELL_NUMBER,
    CELL_DATE,
    CELL_DURATION,
    CELL_ERROR,       /* its text is "#DIV/0!" or the like */
    CELL_UNCALCULATED /* a formula without a stored value */
} CellKind;

typedef struct Cell {
    union {
        double number; /* seconds for a duration, and seconds since 1970 for a date */
        BookText text;
    };
    int32_t row, column;
    NumberFormat format;
    uint8_t kind;
    bool is_formula : 1;
    bool is_total : 1; /* a formula over the cells above it */
    bool is_copy : 1;  /* of the first cell of a merged range */
    bool is_dropped : 1;
    bool is_row_hidden : 1;
    bool is_column_hidden : 1;
} Cell;

typedef struct Range {
    int32_t top, left, bottom, right;
} Range;

/* Cells or rows of one kind, to report if their sheet is used. */
typedef struct CellTally {
    int64_t count;
    int32_t row, column; /* of the first */
} CellTally;

typedef enum Axis { ROWS, COLUMNS } Axis;

typedef struct Sheet {
    char name[128];
    bool is_hidden;
    SideKind side;    /* if it is read as a table beside the jobs */
    Buffer cells;     /* Cell; by row and then column, once sheet_index has run */
    Buffer merged;    /* Range */
    Buffer filled[2]; /* int32_t, rising: the rows, and the columns, that have a cell */
    CellTally hidden[2], totals, merged_values;
} Sheet;

typedef struct Book {
    const Parse *parse;
    Sheet *sheets;
    size_t sheet_count;
    Buffer text;
    size_t byte_limit; /* on any text made of it */
    size_t cell_count;
    size_t grid_cell_count; /* with the empty ones, in all grids so far */
} Book;

/* Loads the workbook whose bytes are parse->text. Call book_free even after a failure. */
bool book_load(Book *book, const Parse *parse);
void book_free(Book *book);

/* Refuses more cells than the limit. */
bool book_allow_cells(const Book *book, size_t count);
bool book_add_cell(Book *book, Sheet *sheet, Cell cell);

static inline Span book_text(const Book *book, BookText text) {
    return text.size == 0 ? span_of("")
                          : (Span){(const char *)book->text.data + text.start, text.size};
}

/* Sorts the cells, keeps one for each place, and lists the filled rows and columns. */
bool sheet_index(const Book *book, Sheet *sheet);

/* The index of the first cell at or after this place. */
size_t sheet_seek(const Sheet *sheet, int32_t row, int32_t column);
/* NULL if it is empty. */
Cell *sheet_cell(const Sheet *sheet, int32_t row, int32_t column);

static inline size_t sheet_cell_count(const Sheet *sheet) {
    return BUFFER_COUNT(sheet->cells, Cell);
}

static inline size_t sheet_filled_count(const Sheet *sheet, Axis axis) {
    return BUFFER_COUNT(sheet->filled[axis], int32_t);
}

static inline int32_t sheet_filled(const Sheet *sheet, Axis axis, size_t index) {
    return ((const int32_t *)sheet->filled[axis].data)[index];
}

/* The index of the first filled row or column at or after this one. */
size_t sheet_seek_filled(const Sheet *sheet, Axis axis, int32_t position);

/* Whether the cell holds, or should hold, a number, a date or a duration; perhaps as text. */
bool cell_is_value(const Book *book, const Cell *cell);

static inline void cell_tally(CellTally *tally, const Cell *cell) {
    *tally = tally->count == 0 ? (CellTally){0, cell->row, cell->column} : *tally;
    tally->count++;
}

typedef struct CellStyle {
    bool has_decimal_comma;
    bool may_omit_seconds; /* 1:30 will be read as hours and minutes */
} CellStyle;

typedef struct CellText {
    char text[64];
} CellText;

/* The cell may be NULL. The text lies in the book, or in the room. */
Span cell_text(const Book *book, const Cell *cell, CellStyle style, CellText *room);

static inline bool cell_is_flawed(const Cell *cell) {
    return cell != NULL && (cell->kind == CELL_ERROR || cell->kind == CELL_UNCALCULATED);
}

typedef struct CellFlaw {
    char text[192];
} CellFlaw;

/* Why a flawed cell has no value, and what to do about it. */
CellFlaw cell_flaw(const Book *book, const Cell *cell);

typedef struct CellName {
    char text[176];
} CellName;

/* "sheet 'Jobs', cell C5"; only the sheet for a row of -1. */
CellName cell_name(const Sheet *sheet, int32_t row, int32_t column);

#endif
