#include "read/workbook/tidy.h"

#include <stdio.h>

#include "read/input_limits.h"
#include "read/table/titles.h"

typedef struct CellRun {
    Cell *first, *end;
} CellRun;

static CellRun cells_of(const Sheet *sheet, int32_t row, int32_t left, int32_t right) {
    Cell *cells = sheet->cells.data;
    return (CellRun){cells + sheet_seek(sheet, row, left),
                     cells + sheet_seek(sheet, row, right + 1)};
}

static CellRun cells_of_row(const Sheet *sheet, int32_t row) {
    return cells_of(sheet, row, 0, SHEET_COLUMNS);
}

static Field field_of(const Book *book, const Cell *cell) {
    return cell->kind == CELL_TEXT ? title_read(book_text(book, cell->text)).match.field
                                   : FIELD_UNKNOWN;
}

/* A title that is merged over several others. */
static bool is_group(const Sheet *sheet, Range range) {
    if (range.top != range.bottom || range.left >= range.right) {
        return false;
    }
    CellRun below = cells_of(sheet, range.top + 1, range.left, range.right);
    return below.end - below.first > 1 && sheet_cell(sheet, range.top, range.left) != NULL;
}

/* Beside its groups, the upper row has a title that stands for both rows. */
static bool is_upper_header(const Book *book, const Sheet *sheet, int32_t row) {
    CellRun run = cells_of_row(sheet, row);
    bool has_tall_title = false;
    for (const Cell *cell = run.first; cell < run.end; cell++) {
        if (cell_is_value(book, cell)) {
            return false;
        }
        has_tall_title |= sheet_cell(sheet, row + 1, cell->column) == NULL;
    }
    return has_tall_title;
}

/* Under "Processing time (h)", the title "Saw" becomes "p_Saw (h)". */
static bool name_machines(Book *book, const Sheet *sheet, Range group) {
    Title title = title_read(book_text(book, sheet_cell(sheet, group.top, group.left)->text));
    CellRun below = cells_of(sheet, group.top + 1, group.left, group.right);
    bool is_by_machine = title.match.field == FIELD_P || title.match.field == FIELD_R;
    for (const Cell *cell = below.first; is_by_machine && cell < below.end; cell++) {
        is_by_machine = field_of(book, cell) == FIELD_UNKNOWN && cell->kind <= CELL_NUMBER;
    }
    for (Cell *cell = below.first; is_by_machine && cell < below.end; cell++) {
        CellText room;
        Span name = cell_text(book, cell, (CellStyle){0}, &room);
        char text[SB_MAX_ID_BYTES + 16];
        bool has_unit = title.unit != UNIT_UNSET;
        int size = snprintf(text, sizeof text, "%s_%.*s%s%s%s", field_name(title.match.field),
                            (int)name.size, name.text, has_unit ? " (" : "",
                            has_unit ? unit_symbol(title.unit) : "", has_unit ? ")" : "");
        if ((size_t)size >= sizeof text || book->text.size > book->byte_limit) {
            continue;
        }
        cell->kind = CELL_TEXT;
        cell->text = (BookText){(uint32_t)book->text.size, (uint32_t)size};
        if (!buffer_append(&book->text, text, (size_t)size)) {
            return parse_out_of_memory(book->parse);
        }
    }
    return true;
}

/* The row of the groups, or -1. It lies above any row with several values but for its own lower
 * one, where machines may be numbers. */
static int32_t find_upper_header(const Book *book, const Sheet *sheet) {
    const Range *merged = sheet->merged.data;
    for (size_t index = 0; index < sheet_filled_count(sheet, ROWS) && index < MAX_TITLE_LINES;
         index++) {
        int32_t row = sheet_filled(sheet, ROWS, index);
        for (size_t k = 0; k < BUFFER_COUNT(sheet->merged, Range); k++) {
            if (merged[k].top == row && is_group(sheet, merged[k])) {
                if (is_upper_header(book, sheet, row)) {
                    return row;
                }
                break;
            }
        }
        CellRun run = cells_of_row(sheet, row);
        int values = 0;
        for (const Cell *cell = run.first; cell < run.end; cell++) {
            values += cell_is_value(book, cell);
        }
        if (values > 1) {
            break;
        }
    }
    return -1;
}

static void drop_cells(Sheet *sheet) {
    Cell *cells = sheet->cells.data;
    size_t kept = 0;
    for (size_t k = 0; k < sheet_cell_count(sheet); k++) {
        cells[kept] = cells[k];
        kept += !cells[k].is_dropped;
    }
    sheet->cells.size = kept * sizeof *cells;
}

static bool flatten_header(Book *book, Sheet *sheet) {
    int32_t row = find_upper_header(book, sheet);
    if (row < 0) {
        return true;
    }
    const Range *merged = sheet->merged.data;
    for (size_t k = 0; k < BUFFER_COUNT(sheet->merged, Range); k++) {
        Cell *title = merged[k].top == row ? sheet_cell(sheet, row, merged[k].left) : NULL;
        if (title != NULL && !title->is_dropped && is_group(sheet, merged[k])) {
            title->is_dropped = true;
            if (!name_machines(book, sheet, merged[k])) {
                return false;
            }
        }
    }
    CellRun run = cells_of_row(sheet, row);
    for (Cell *cell = run.first; cell < run.end; cell++) {
        cell->is_dropped |= sheet_cell(sheet, row + 1, cell->column) != NULL;
    }
    for (Cell *cell = run.first; cell < run.end; cell++) {
        cell->row++;
    }
    drop_cells(sheet);
    return sheet_index(book, sheet);
}

/* Copies go only into rows and columns that have cells of their own: a job that is drawn two rows
 * high is still one job. Text is not copied sideways, where it is a heading. */
static bool copy_into(Book *book, const Sheet *sheet, Range range, Cell first, Sheet *copies) {
    range.right = first.kind == CELL_TEXT ? range.left : range.right;
    size_t left = sheet_seek_filled(sheet, COLUMNS, range.left);
    size_t right = sheet_seek_filled(sheet, COLUMNS, range.right + 1);
    size_t bottom = left < right ? sheet_seek_filled(sheet, ROWS, range.bottom + 1) : 0;
    for (size_t row = sheet_seek_filled(sheet, ROWS, range.top); row < bottom; row++) {
        Cell copy = first;
        copy.is_copy = true;
        copy.row = sheet_filled(sheet, ROWS, row);
        copy.is_row_hidden = cells_of_row(sheet, copy.row).first->is_row_hidden;
        for (size_t column = left; column < right; column++) {
            copy.column = sheet_filled(sheet, COLUMNS, column);
            if ((copy.row != first.row || copy.column != first.column) &&
                !book_add_cell(book, copies, copy)) {
                return false;
            }
        }
    }
    return true;
}

static bool fill_merged(Book *book, Sheet *sheet) {
    const Range *merged = sheet->merged.data;
    Sheet copies = {0};
    bool is_sound = true;
    for (size_t k = 0; is_sound && k < BUFFER_COUNT(sheet->merged, Range); k++) {
        const Cell *first = sheet_cell(sheet, merged[k].top, merged[k].left);
        size_t before = copies.cells.size;
        is_sound = first == NULL || copy_into(book, sheet, merged[k], *first, &copies);
        if (first != NULL && copies.cells.size > before && first->kind == CELL_NUMBER) {
            cell_tally(&sheet->merged_values, first);
        }
    }
    if (is_sound && copies.cells.size > 0) {
        is_sound = buffer_append(&sheet->cells, copies.cells.data, copies.cells.size)
                       ? sheet_index(book, sheet)
                       : parse_out_of_memory(book->parse);
    }
    buffer_free(&copies.cells);
    return is_sound;
}

/* A sum beside a job, or in a row that a field's name starts, is no total of the table. */
static bool is_row_of_totals(const Book *book, CellRun run) {
    bool has_total = false;
    for (const Cell *cell = run.first; cell < run.end; cell++) {
        if (!cell->is_formula && cell_is_value(book, cell)) {
            return false;
        }
        has_total |= cell->is_total;
    }
    return has_total && field_of(book, run.first) == FIELD_UNKNOWN;
}

static bool drop_totals_and_hidden(const Book *book, Sheet *sheet) {
    bool skips = book->parse->options->chosen[CHOICE_HIDDEN] == HIDDEN_SKIP;
    bool is_counted[SHEET_COLUMNS] = {0};
    for (size_t index = 0; index < sheet_filled_count(sheet, ROWS); index++) {
        CellRun run = cells_of_row(sheet, sheet_filled(sheet, ROWS, index));
        bool is_totals = is_row_of_totals(book, run);
        if (is_totals || run.first->is_row_hidden) {
            cell_tally(is_totals ? &sheet->totals : &sheet->hidden[ROWS], run.first);
        }
        for (Cell *cell = run.first; cell < run.end; cell++) {
            if (cell->is_column_hidden && !is_counted[cell->column]) {
                is_counted[cell->column] = true;
                cell_tally(&sheet->hidden[COLUMNS], cell);
            }
            cell->is_dropped =
                is_totals || (skips && (cell->is_row_hidden || cell->is_column_hidden));
        }
    }
    drop_cells(sheet);
    return sheet_index(book, sheet);
}

bool sheet_tidy(Book *book, Sheet *sheet) {
    return sheet_cell_count(sheet) == 0 ||
           (flatten_header(book, sheet) && fill_merged(book, sheet) &&
            drop_totals_and_hidden(book, sheet));
}

static void report(const Book *book, const Sheet *sheet, CellTally tally, const char *thing,
                   const char *meaning, bool is_warning) {
    if (tally.count == 0) {
        return;
    }
    Fault line;
    fault_set(&line, "%s: %lld %s%s%s: %s", cell_name(sheet, tally.row, tally.column).text,
              (long long)tally.count, thing, plural(tally.count),
              tally.count > 1 ? ", first here" : "", meaning);
    if (is_warning) {
        parse_warn(book->parse, NULL, "%s", line.text);
    } else {
        parse_note(book->parse, "%s", line.text);
    }
}

void sheet_report(const Book *book, const Sheet *sheet) {
    HiddenCells rule = book->parse->options->chosen[CHOICE_HIDDEN];
    const char *fate = rule == HIDDEN_SKIP
                           ? "left out"
                           : "read like the others (--hidden skip leaves out what is "
                             "hidden, and --hidden read confirms this)";
    if (rule != HIDDEN_READ) {
        report(book, sheet, sheet->hidden[ROWS], "hidden row", fate, rule == HIDDEN_UNSET);
        report(book, sheet, sheet->hidden[COLUMNS], "hidden column", fate, rule == HIDDEN_UNSET);
    }
    report(book, sheet, sheet->totals, "totals row", "left out", true);
    report(book, sheet, sheet->merged_values, "merged number",
           "each cell of a merged range has the whole value", true);
}
