#include "read/workbook/transcript.h"

#include <math.h>
#include <stdio.h>

#include "read/input_limits.h"

/* Also gives the address of the row's first cell. */
static Address address_at(const Transcript *transcript, const char *place, Address *first) {
    const Grid *grid = transcript->grid;
    const char *text = transcript->text.data;
    const size_t *starts = transcript->line_starts.data;
    size_t line = BUFFER_COUNT(transcript->line_starts, size_t) - 1;
    while (line > 0 && text + starts[line] > place) {
        line--;
    }
    size_t index = 0;
    for (const char *at = text + starts[line]; at < place && index + 1 < grid_width(grid); at++) {
        index += *at == '\t';
    }
    const GridColumn *column = grid_column(grid, index);
    *first = grid_address(grid_column(grid, 0), line > 0 ? line - grid->has_titles : 0);
    return grid->has_titles && line == 0 ? column->heading
                                         : grid_address(column, line - grid->has_titles);
}

static void locate(const void *context, const char *place, Site *site) {
    const Transcript *transcript = context;
    const Book *book = transcript->grid->book;
    Address first;
    Address address = address_at(transcript, place, &first);
    const Cell *cell = book_cell(book, address);
    bool lacks_row = address.row < 0 && first.row >= 0;
    snprintf(site->name, sizeof site->name, "%s%s%s", address_name(book, address).text,
             lacks_row ? ", which has nothing for the job in " : "",
             lacks_row ? address_name(book, first).text : "");
    if (cell_is_flawed(cell)) {
        snprintf(site->flaw, sizeof site->flaw, "%s", cell_flaw(book, cell).text);
    }
}

/* The table reader refuses a flaw where it wants a number, but would take it for an id. */
static bool holds_ids(const Grid *grid, const GridColumn *column, size_t row) {
    const ReadOptions *options = grid->book->parse->options;
    Meaning meaning = column->meaning;
    for (size_t k = 0; !grid->has_titles && k < row && k < MAX_TITLE_LINES; k++) {
        const Cell *cell = book_cell(grid->book, grid_address(column, k));
        if (cell != NULL && cell->kind == CELL_TEXT && meaning.field == FIELD_UNKNOWN) {
            meaning = meaning_of_title(options, book_text(grid->book, cell->text));
        }
    }
    return field_is_id(meaning.field) && meaning.likeness == LIKE_USUAL &&
           !field_in(options->ignored, meaning.field);
}

/* What the cells show about how to write them all without doubt. */
typedef struct Census {
    bool has_fractions;
    bool has_durations;
    bool has_written_clocks; /* text such as 1:30, whose meaning is the user's to say */
} Census;

static bool survey_column(Transcript *transcript, const GridColumn *column, Census *census) {
    const Grid *grid = transcript->grid;
    bool has_flaw = false;
    for (size_t row = 0; row < grid->height; row++) {
        Address address = grid_address(column, row);
        const Cell *cell = book_cell(grid->book, address);
        if (cell == NULL) {
            continue;
        }
        census->has_fractions |= cell->kind == CELL_NUMBER && cell->number != floor(cell->number);
        census->has_durations |= cell->kind == CELL_DURATION;
        if (cell->kind == CELL_TEXT) {
            Span text = book_text(grid->book, cell->text);
            census->has_written_clocks |=
                text.size < sizeof(CellText) && is_digit(text.text[0]) && span_has(text, ':');
        } else if (cell_is_flawed(cell)) {
            if (!has_flaw && holds_ids(grid, column, row)) {
                return refuse_flaw(grid->book, address);
            }
            has_flaw = true;
            transcript->flaw = transcript->flaw_count++ == 0 ? address : transcript->flaw;
        }
    }
    return true;
}

static CellStyle settle_style(const Census *census, int *chosen) {
    if (census->has_fractions && chosen[CHOICE_DECIMAL] == DECIMAL_UNSET) {
        chosen[CHOICE_DECIMAL] = DECIMAL_POINT;
    }
    if (census->has_durations && !census->has_written_clocks &&
        chosen[CHOICE_CLOCK] == CLOCK_UNSET) {
        chosen[CHOICE_CLOCK] = CLOCK_H_MM;
    }
    return (CellStyle){chosen[CHOICE_DECIMAL] == DECIMAL_COMMA, chosen[CHOICE_CLOCK] == CLOCK_H_MM};
}

static void put_cell(Buffer *text, Span cell, bool has_quotes, bool is_last) {
    if (has_quotes && span_has(cell, '"')) {
        buffer_append(text, "\"", 1);
        for (size_t k = 0; k < cell.size; k++) {
            buffer_append(text, cell.text[k] == '"' ? "\"\"" : cell.text + k,
                          1 + (cell.text[k] == '"'));
        }
        buffer_append(text, "\"", 1);
    } else if (cell.size > 0) {
        buffer_append(text, cell.text, cell.size);
    }
    buffer_append(text, is_last ? "\n" : "\t", 1);
}

/* Writes the titles if the row is the grid's height. A row with one quoted cell goes through a
 * strict parser, so then every cell with a quote needs quoting. */
static bool put_line(Transcript *transcript, size_t row, CellStyle style) {
    const Grid *grid = transcript->grid;
    Buffer *text = &transcript->text;
    size_t start = text->size;
    buffer_append(&transcript->line_starts, &start, sizeof start);
    bool has_quotes = false;
    for (size_t k = 0; k < grid_width(grid) && text->size <= grid->book->byte_limit; k++) {
        const GridColumn *column = grid_column(grid, k);
        CellText room;
        Span cell = row == grid->height
                        ? span_of(column->title)
                        : cell_text(grid->book, book_cell(grid->book, grid_address(column, row)),
                                    style, &room);
        put_cell(text, cell, has_quotes, k + 1 == grid_width(grid));
        if (!has_quotes && span_starts(cell, "\"")) {
            has_quotes = true;
            text->size = start;
            k = SIZE_MAX; /* and again from the first cell */
        }
    }
    if (text->size > grid->book->byte_limit) {
        return parse_fail(
            grid->book->parse, NULL,
            "the table's text is longer than the limit of %zu MiB for a workbook of this size",
            grid->book->byte_limit / MIB);
    }
    return (!text->failed && !transcript->line_starts.failed) ||
           parse_out_of_memory(grid->book->parse);
}

/* A whole sheet keeps its empty rows, so that --header-line counts as the sheet does. */
static bool put_lines(Transcript *transcript, CellStyle style) {
    const Grid *grid = transcript->grid;
    bool is_sound = !grid->has_titles || put_line(transcript, grid->height, style);
    int32_t line = 0;
    for (size_t row = 0; is_sound && row < grid->height; row++, line++) {
        for (; !grid->has_titles && line < grid_address(grid_column(grid, 0), row).row; line++) {
            buffer_append(&transcript->text, "\n", 1);
        }
        is_sound = put_line(transcript, row, style);
    }
    return is_sound;
}

bool transcript_write(Transcript *transcript, const Grid *grid) {
    const Parse *parse = grid->book->parse;
    *transcript = (Transcript){grid, .options = *parse->options, .locator = {locate, transcript},
                               .parse = *parse};
    Census census = {0};
    for (size_t k = 0; k < grid_width(grid); k++) {
        if (!survey_column(transcript, grid_column(grid, k), &census)) {
            return false;
        }
    }
    ReadOptions *options = &transcript->options;
    options->chosen[CHOICE_SEPARATOR] = SEPARATOR_TAB;
    options->header_line = grid->has_titles ? 0 : options->header_line;
    if (!put_lines(transcript, settle_style(&census, options->chosen))) {
        return false;
    }
    transcript->parse.text = (Span){transcript->text.data, transcript->text.size};
    transcript->parse.options = options;
    transcript->parse.locator = &transcript->locator;
    transcript->parse.is_utf8 = true;
    return true;
}

void transcript_report_flaws(const Transcript *transcript) {
    const Book *book = transcript->grid->book;
    if (transcript->flaw_count > 0) {
        parse_warn(book->parse, NULL,
                   "%s: %lld cell%s with an error or a formula without a stored value, first here: "
                   "no time or weight is taken from such a cell",
                   address_name(book, transcript->flaw).text, (long long)transcript->flaw_count,
                   plural(transcript->flaw_count));
    }
}

void transcript_free(Transcript *transcript) {
    buffer_free(&transcript->text);
    buffer_free(&transcript->line_starts);
}
