#include "read/workbook/grid.h"

#include "read/table/columns.h"
#include "read/workbook/archive.h"

/* A sheet may be laid out both ways, and once more when it is joined. A column's own size counts
 * as so many cells. */
enum { GRIDS_PER_SHEET = 3, COLUMN_CELLS = sizeof(GridColumn) / sizeof(Address) };

const Cell *book_cell(const Book *book, Address address) {
    return address.row < 0 ? NULL
                           : sheet_cell(&book->sheets[address.sheet], address.row, address.column);
}

CellName address_name(const Book *book, Address address) {
    return cell_name(&book->sheets[address.sheet], address.row, address.column);
}

bool refuse_flaw(const Book *book, Address address) {
    return parse_fail(book->parse, NULL, "%s: %s", address_name(book, address).text,
                      cell_flaw(book, book_cell(book, address)).text);
}

static bool add_absent_cells(Book *book, GridColumn *column, size_t count) {
    book->grid_cell_count += count;
    if (!book_allow_cells(book, book->grid_cell_count / GRIDS_PER_SHEET)) {
        return false;
    }
    Address *cells = count > 0 ? buffer_extend(&column->cells, count * sizeof *cells) : NULL;
    for (size_t k = 0; cells != NULL && k < count; k++) {
        cells[k] = (Address){-1, 0, column->heading.sheet};
    }
    return count == 0 || cells != NULL || parse_out_of_memory(book->parse);
}

GridColumn *grid_add_column(Grid *grid, const GridColumn *like) {
    GridColumn *column = buffer_extend(&grid->columns, sizeof *column);
    if (column == NULL) {
        parse_out_of_memory(grid->book->parse);
        return NULL;
    }
    *column = *like;
    column->cells = (Buffer){0};
    grid->book->grid_cell_count += COLUMN_CELLS;
    return add_absent_cells(grid->book, column, grid->height) ? column : NULL;
}

bool grid_add_rows(Grid *grid, size_t count) {
    grid->height += count;
    for (size_t k = 0; k < grid_width(grid); k++) {
        if (!add_absent_cells(grid->book, grid_column(grid, k), count)) {
            return false;
        }
    }
    return true;
}

const GridColumn *grid_find(const Grid *grid, Field field) {
    for (size_t k = 0; k < grid_width(grid); k++) {
        if (grid_column(grid, k)->meaning.field == field) {
            return grid_column(grid, k);
        }
    }
    return NULL;
}

FieldSet grid_fields(const Grid *grid) {
    FieldSet fields = 0;
    for (size_t k = 0; k < grid_width(grid); k++) {
        fields |= FIELD_BIT(grid_column(grid, k)->meaning.field);
    }
    return fields & ~FIELD_BIT(FIELD_UNKNOWN);
}

void grid_free(Grid *grid) {
    for (size_t k = 0; k < grid_width(grid); k++) {
        buffer_free(&grid_column(grid, k)->cells);
    }
    buffer_free(&grid->columns);
    *grid = (Grid){.book = grid->book};
}

/* Takes the next "field=title" off the list of --columns. */
static bool take_pick(Span *list, Span *field, Span *title) {
    while (list->text != NULL) {
        Span item = span_take_listed(list);
        const char *sign = item.size > 0 ? memchr(item.text, '=', item.size) : NULL;
        if (sign != NULL) {
            *field = span_trimmed(span_between(item.text, sign));
            *title = span_trimmed(span_between(sign + 1, span_end(item)));
            return true;
        }
    }
    return false;
}

static bool picks_by_number(const ReadOptions *options) {
    Span field;
    Span title;
    for (Span list = span_of(options->columns); take_pick(&list, &field, &title);) {
        if (xml_index(title) >= 0) {
            return true;
        }
    }
    return false;
}

bool counts_columns(const ReadOptions *options) {
    return columns_are_listed(options) || picks_by_number(options);
}

bool grid_from_sheet(Grid *grid, const Sheet *sheet) {
    const Book *book = grid->book;
    /* Columns by number count from A, wherever the table starts. */
    int32_t first = picks_by_number(book->parse->options) ? 0 : sheet_filled(sheet, COLUMNS, 0);
    int32_t last = sheet_filled(sheet, COLUMNS, sheet_filled_count(sheet, COLUMNS) - 1);
    grid->height = sheet_filled_count(sheet, ROWS);
    for (int32_t place = first; place <= last; place++) {
        GridColumn *column = grid_add_column(grid, &(GridColumn){.meaning.field = FIELD_UNKNOWN});
        if (column == NULL) {
            return false;
        }
        Address *cells = column->cells.data;
        for (size_t row = 0; row < grid->height; row++) {
            cells[row] = address_in(book, sheet, sheet_filled(sheet, ROWS, row), place);
        }
    }
    return true;
}

static Meaning meaning_of_words(Span text) {
    Title title = title_read(text);
    bool is_by_machine =
        title.match.field == FIELD_UNKNOWN && title.by_machine.field != FIELD_UNKNOWN;
    FieldMatch match = is_by_machine ? title.by_machine : title.match;
    return (Meaning){match.field, match.likeness, .is_by_machine = is_by_machine};
}

Meaning meaning_of_title(const ReadOptions *options, Span title) {
    Span field;
    Span picked;
    for (Span list = span_of(options->columns); take_pick(&list, &field, &picked);) {
        PlainName wanted = plain_name(picked);
        if (wanted.text[0] != '\0' &&
            (strcmp(wanted.text, plain_name(title).text) == 0 ||
             strcmp(wanted.text, plain_name(title_read(title).name).text) == 0)) {
            Meaning meaning = meaning_of_words(field);
            meaning.is_picked = true;
            return meaning;
        }
    }
    return meaning_of_words(title);
}
