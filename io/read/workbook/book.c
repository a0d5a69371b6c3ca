#include "read/workbook/book.h"

#include <stdio.h>
#include <stdlib.h>

#include "read/input_limits.h"
#include "read/table/rows.h"

/* A cell takes at least this much XML, so no workbook within the limit on bytes lists more. */
enum { LEAST_CELL_BYTES = 15 };

void book_free(Book *book) {
    for (size_t k = 0; k < book->sheet_count; k++) {
        Sheet *sheet = &book->sheets[k];
        buffer_free(&sheet->cells);
        buffer_free(&sheet->merged);
        buffer_free(&sheet->filled[ROWS]);
        buffer_free(&sheet->filled[COLUMNS]);
    }
    free(book->sheets);
    buffer_free(&book->text);
}

bool book_allow_cells(const Book *book, size_t count) {
    size_t limit = book->byte_limit / LEAST_CELL_BYTES;
    limit = limit < MAX_WORKBOOK_CELLS ? limit : MAX_WORKBOOK_CELLS;
    return count <= limit ||
           parse_fail(book->parse, NULL,
                      "the workbook spans more cells than the limit of %zu for its size: delete "
                      "what lies outside the table, or save the sheet as CSV",
                      limit);
}

bool book_add_cell(Book *book, Sheet *sheet, Cell cell) {
    return book_allow_cells(book, ++book->cell_count) &&
           (buffer_append(&sheet->cells, &cell, sizeof cell) || parse_out_of_memory(book->parse));
}

static int compare_places(const Cell *a, const Cell *b) {
    return a->row != b->row ? a->row - b->row : a->column - b->column;
}

/* A merged range shows its first cell, whatever the others still hold. */
static int compare_cells(const void *left, const void *right) {
    const Cell *a = left;
    const Cell *b = right;
    return compare_places(a, b) != 0 ? compare_places(a, b) : b->is_copy - a->is_copy;
}

static void sort_cells(Sheet *sheet) {
    Cell *cells = sheet->cells.data;
    size_t count = sheet_cell_count(sheet);
    size_t sorted = 1;
    while (sorted < count && compare_places(&cells[sorted - 1], &cells[sorted]) < 0) {
        sorted++;
    }
    if (sorted < count) {
        qsort(cells, count, sizeof *cells, compare_cells);
    }
}

bool sheet_index(const Book *book, Sheet *sheet) {
    sort_cells(sheet);
    Cell *cells = sheet->cells.data;
    bool is_filled[SHEET_COLUMNS] = {0};
    int32_t last_column = -1;
    size_t kept = 0;
    sheet->filled[ROWS].size = sheet->filled[COLUMNS].size = 0;
    for (size_t k = 0; k < sheet_cell_count(sheet); k++) {
        if (kept > 0 && compare_places(&cells[kept - 1], &cells[k]) == 0) {
            if (!cells[kept - 1].is_copy) {
                return parse_fail(book->parse, NULL, "the workbook is damaged: it has %s twice",
                                  cell_name(sheet, cells[k].row, cells[k].column).text);
            }
            continue;
        }
        if (kept == 0 || cells[kept - 1].row != cells[k].row) {
            buffer_append(&sheet->filled[ROWS], &cells[k].row, sizeof(int32_t));
        }
        is_filled[cells[k].column] = true;
        last_column = cells[k].column > last_column ? cells[k].column : last_column;
        cells[kept++] = cells[k];
    }
    sheet->cells.size = kept * sizeof *cells;
    for (int32_t column = 0; column <= last_column; column++) {
        if (is_filled[column]) {
            buffer_append(&sheet->filled[COLUMNS], &column, sizeof column);
        }
    }
    return (!sheet->filled[ROWS].failed && !sheet->filled[COLUMNS].failed) ||
           parse_out_of_memory(book->parse);
}

size_t sheet_seek(const Sheet *sheet, int32_t row, int32_t column) {
    const Cell *cells = sheet->cells.data;
    Cell wanted = {.row = row, .column = column};
    size_t low = 0;
    for (size_t high = sheet_cell_count(sheet); low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare_places(&cells[middle], &wanted) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

Cell *sheet_cell(const Sheet *sheet, int32_t row, int32_t column) {
    size_t index = sheet_seek(sheet, row, column);
    Cell *cell = index < sheet_cell_count(sheet) ? (Cell *)sheet->cells.data + index : NULL;
    return cell != NULL && cell->row == row && cell->column == column ? cell : NULL;
}

size_t sheet_seek_filled(const Sheet *sheet, Axis axis, int32_t position) {
    size_t low = 0;
    for (size_t high = sheet_filled_count(sheet, axis); low < high;) {
        size_t middle = low + (high - low) / 2;
        if (sheet_filled(sheet, axis, middle) < position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

bool cell_is_value(const Book *book, const Cell *cell) {
    return cell != NULL &&
           (cell->kind != CELL_TEXT || starts_as_value(book_text(book, cell->text)));
}

CellName cell_name(const Sheet *sheet, int32_t row, int32_t column) {
    char letters[8] = "";
    char *first = letters + sizeof letters - 1;
    for (int32_t rest = column + 1; rest > 0; rest = (rest - 1) / 26) {
        *--first = (char)('A' + (rest - 1) % 26);
    }
    CellName name;
    if (row < 0) {
        snprintf(name.text, sizeof name.text, "sheet '%s'", sheet->name);
    } else {
        snprintf(name.text, sizeof name.text, "sheet '%s', cell %s%d", sheet->name, first, row + 1);
    }
    return name;
}
