#include "read/workbook/side_sheets.h"

#include <stdlib.h>

#include "read/table/shop/side_table.h"
#include "read/workbook/tidy.h"
#include "read/workbook/transcript.h"

enum { HEADER_ROWS = 6 };

typedef struct SideSheet {
    Side side;
    Grid grid;
    Transcript transcript;
} SideSheet;

/* What one row would be as a header. */
typedef struct Heading {
    unsigned roles;  /* a bit for each SideRole */
    FieldSet fields; /* that its titles usually mean in a table of jobs */
    size_t width;
    bool is_above_values; /* in the column `from` */
    bool is_of_matrix;    /* one of its titles also starts a row below */
} Heading;

static bool starts_row_below(const Book *book, const Sheet *sheet, size_t index, Span title) {
    enum { COMPARED_ROWS = 200 };
    for (size_t k = index + 1; k < sheet_filled_count(sheet, ROWS) && k < COMPARED_ROWS; k++) {
        const Cell *cells = sheet->cells.data;
        CellText room;
        const Cell *first = &cells[sheet_seek(sheet, sheet_filled(sheet, ROWS, k), 0)];
        if (span_equal(title, cell_text(book, first, (CellStyle){0}, &room))) {
            return true;
        }
    }
    return false;
}

static Heading heading_at(const Book *book, const Sheet *sheet, size_t index) {
    enum { MOST_TITLES = 200 };
    Heading heading = {0};
    int32_t row = sheet_filled(sheet, ROWS, index);
    const Cell *cells = sheet->cells.data;
    for (size_t k = sheet_seek(sheet, row, 0);
         k < sheet_seek(sheet, row + 1, 0) && heading.width < MOST_TITLES; k++) {
        CellText room;
        Span text = cell_text(book, &cells[k], (CellStyle){0}, &room);
        SideRole role = side_role(text);
        FieldMatch match = title_read(text).match;
        heading.roles |= SIDE_BIT(role);
        heading.fields |=
            match.likeness == LIKE_USUAL && text.size > 1 ? FIELD_BIT(match.field) : 0;
        heading.is_above_values |=
            role == SIDE_FROM && cell_is_value(book, sheet_cell(sheet, row + 1, cells[k].column));
        heading.is_of_matrix |= heading.width++ > 0 && starts_row_below(book, sheet, index, text);
    }
    return heading;
}

static bool has(Heading heading, SideRole role) {
    return (heading.roles & SIDE_BIT(role)) != 0;
}

static SideKind side_under(Heading heading, Span name) {
    bool has_ends = has(heading, SIDE_FROM) && has(heading, SIDE_TO);
    bool has_times = field_in(heading.fields, FIELD_P);
    if (title_speaks_of_setups(name) && !(has_times && heading.width > 2 && !has_ends) &&
        (has_ends || heading.is_of_matrix ||
         (has(heading, SIDE_FAMILY) && has(heading, SIDE_TIME) && heading.width == 2))) {
        return SIDE_SETUPS;
    }
    if (field_in(heading.fields, FIELD_JOB) || field_in(heading.fields, FIELD_ORDER)) {
        return SIDE_NONE;
    }
    if (has(heading, SIDE_CORNER) ||
        (has_ends && has(heading, SIDE_TIME) && !heading.is_above_values &&
         !has(heading, SIDE_DAYS) && !has(heading, SIDE_OTHER))) {
        return SIDE_SETUPS;
    }
    bool has_machine = has(heading, SIDE_MACHINE);
    bool is_of_machines =
        has(heading, SIDE_CLOSED_FROM) ||
        (has_machine && !has_times && (has(heading, SIDE_SPEED) || has(heading, SIDE_SHIFTS))) ||
        (has_machine && word_is_machine(name) && !has_times && heading.width <= 2) ||
        (name_says_closed(name) && has(heading, SIDE_FROM)) ||
        (title_has_word(name, "shift shifts") &&
         (has(heading, SIDE_DAYS) || has(heading, SIDE_SHIFTS)));
    return is_of_machines ? SIDE_MACHINES : SIDE_NONE;
}

SideKind sheet_side(const Book *book, const Sheet *sheet) {
    for (size_t index = 0; index + 1 < sheet_filled_count(sheet, ROWS) && index < HEADER_ROWS;
         index++) {
        Heading heading = heading_at(book, sheet, index);
        SideKind kind = side_under(heading, span_of(sheet->name));
        if (kind != SIDE_NONE || heading.width > 2) {
            return kind;
        }
    }
    return SIDE_NONE;
}

bool side_sheets_choose(Book *book, SideKind kind) {
    Sheet *filled = NULL;
    size_t filled_count = 0;
    bool is_found = false;
    for (Sheet *sheet = book->sheets; sheet < book->sheets + book->sheet_count; sheet++) {
        if (!sheet_tidy(book, sheet)) {
            return false;
        }
        if (sheet_cell_count(sheet) > 0 && !sheet->is_hidden) {
            filled = sheet;
            filled_count++;
            sheet->side = sheet_side(book, sheet) == kind ? kind : SIDE_NONE;
            is_found |= sheet->side == kind;
        }
    }
    if (filled_count == 1) {
        filled->side = kind;
    }
    return is_found || filled_count == 1 ||
           parse_fail(book->parse, NULL, "no sheet holds %s",
                      kind == SIDE_SETUPS ? "setups: give one the titles from, to and time"
                                          : "machines: give one the titles machine and speed, or "
                                            "machine, closed_from and closed_to");
}

bool side_sheets_open(SideSheets *sheets, Book *book, Side **list) {
    size_t count = 0;
    for (size_t k = 0; k < book->sheet_count; k++) {
        count += book->sheets[k].side != SIDE_NONE;
    }
    if (count > 0 && (sheets->items = calloc(count, sizeof *sheets->items)) == NULL) {
        return parse_out_of_memory(book->parse);
    }
    for (size_t k = book->sheet_count; sheets->count < count && k-- > 0;) {
        const Sheet *sheet = &book->sheets[k];
        if (sheet->side == SIDE_NONE) {
            continue;
        }
        SideSheet *own = &sheets->items[sheets->count++];
        own->grid.book = book;
        if (!grid_from_sheet(&own->grid, sheet) ||
            !transcript_write(&own->transcript, &own->grid)) {
            return false;
        }
        own->side = (Side){*list, sheet->side, &own->transcript.parse, sheet->name};
        *list = &own->side;
        sheet_report(book, sheet);
    }
    return true;
}

void side_sheets_free(SideSheets *sheets) {
    for (size_t k = 0; k < sheets->count; k++) {
        transcript_free(&sheets->items[k].transcript);
        grid_free(&sheets->items[k].grid);
    }
    free(sheets->items);
}
