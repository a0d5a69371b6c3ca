#include "read/workbook/shape.h"

#include <stdio.h>

#include "base/utf8.h"
#include "read/input_limits.h"
#include "read/table/durations.h"
#include "read/table/titles.h"

/* A usual title counts 2 and a loose one 1, so a corner outweighs what it would mean as a title. */
enum { CORNER_SCORE = 3, SAMPLED_LINES = 5, MAX_TITLE_COLUMNS = 8, LEAST_NUMBERING = 3 };

/* A sheet seen so that each line is a job or a header, and each place in it a field. Both count
 * only what is filled. */
typedef struct View {
    Book *book;
    const Sheet *sheet;
    Axis axis; /* of the lines */
    size_t first_line, first_place;
    size_t line_count, place_count;
    int score;       /* of the header at first_line; 0 if there is none */
    bool has_corner; /* which names both directions */
} View;

static View view_of(Book *book, const Sheet *sheet, Axis axis) {
    return (View){book, sheet, axis, .line_count = sheet_filled_count(sheet, axis),
                  .place_count = sheet_filled_count(sheet, axis == ROWS ? COLUMNS : ROWS)};
}

static Address address_at(const View *view, size_t line, size_t place) {
    bool is_upright = view->axis == ROWS;
    return address_in(view->book, view->sheet,
                      sheet_filled(view->sheet, ROWS, is_upright ? line : place),
                      sheet_filled(view->sheet, COLUMNS, is_upright ? place : line));
}

static const Cell *cell_at(const View *view, size_t line, size_t place) {
    return line < view->line_count && place < view->place_count
               ? book_cell(view->book, address_at(view, line, place))
               : NULL;
}

static bool is_value_at(const View *view, size_t line, size_t place) {
    return cell_is_value(view->book, cell_at(view, line, place));
}

static bool has_values_from(const View *view, size_t line, size_t place) {
    for (size_t k = 0; k < SAMPLED_LINES; k++) {
        if (is_value_at(view, line + k, place)) {
            return true;
        }
    }
    return false;
}

static Field field_of_plural(Span name) {
    FieldMatch match = title_read(name).match;
    bool is_plural = name.size > 3 && lower_case(name.text[name.size - 1]) == 's';
    return match.field == FIELD_UNKNOWN && is_plural
               ? field_named((Span){name.text, name.size - 1}).field
               : match.field;
}

Field sheet_field(const Sheet *sheet) {
    Span name = span_of(sheet->name);
    Field field = field_of_plural(name);
    bool is_clear =
        title_read(name).match.likeness == LIKE_USUAL || span_among(name, "times priorities");
    field = span_among(name, "priorities") ? FIELD_W : field;
    return is_clear && !field_is_id(field) ? field : FIELD_UNKNOWN;
}

static bool is_by_machine(Field field) {
    return field == FIELD_P || field == FIELD_R;
}

/* In "Machine\Job" the first word names the rows. On a sheet of times, "Machine" alone does. */
static bool is_corner(const View *view, Span text) {
    size_t cut = 0;
    while (cut < text.size && !span_has(span_of("\\/|"), text.text[cut])) {
        cut++;
    }
    Field rows = field_of_plural(span_trimmed((Span){text.text, cut}));
    if (cut == text.size) {
        return view->axis == COLUMNS && rows == FIELD_MACHINE &&
               is_by_machine(sheet_field(view->sheet));
    }
    Field columns = field_of_plural(span_trimmed(span_after(text, cut + 1)));
    return view->axis == ROWS ? rows == FIELD_JOB && columns == FIELD_MACHINE
                              : rows == FIELD_MACHINE && columns == FIELD_JOB;
}

/* Each field counts once: a column of ids such as M1 and M2 is no header. */
static int score_line(const View *view, size_t line, bool *has_corner) {
    int scores[FIELD_COUNT] = {0};
    *has_corner = false;
    for (size_t place = 0; place < view->place_count; place++) {
        const Cell *cell = cell_at(view, line, place);
        if (cell == NULL || cell->kind != CELL_TEXT || cell->text.size > SB_MAX_ID_BYTES) {
            continue;
        }
        Span text = book_text(view->book, cell->text);
        Meaning meaning = meaning_of_title(view->book->parse->options, text);
        int score = meaning.is_by_machine ? 1 : (int)meaning.likeness;
        if (is_corner(view, text)) {
            *has_corner = true;
            meaning.field = FIELD_JOB;
            score = CORNER_SCORE;
        }
        if (score > scores[meaning.field] &&
            (!is_by_machine(meaning.field) || has_values_from(view, line + 1, place))) {
            scores[meaning.field] = score;
        }
    }
    int total = 0;
    for (Field field = 0; field < FIELD_UNKNOWN; field++) {
        total += scores[field];
    }
    return total;
}

static size_t filled_in_line(const View *view, size_t line) {
    size_t count = 0;
    for (size_t place = 0; place < view->place_count; place++) {
        count += cell_at(view, line, place) != NULL;
    }
    return count;
}

/* A lone cell above a wider table is its caption. */
static bool is_caption(const View *view, size_t line) {
    return filled_in_line(view, line) == 1 && filled_in_line(view, line + 1) > 1;
}

static void find_header(View *view) {
    size_t most = view->axis == ROWS ? MAX_TITLE_LINES : MAX_TITLE_COLUMNS;
    for (size_t line = 0;
         view->place_count <= SHEET_COLUMNS && line < most && line + 1 < view->line_count; line++) {
        bool has_corner = false;
        int score = score_line(view, line, &has_corner);
        if (score > view->score && !is_caption(view, line)) {
            view->score = score;
            view->first_line = line;
            view->has_corner = has_corner;
        }
    }
}

/* Whether the first place holds 1, 2, 3, ... or 0, 1, 2, ... */
static bool is_numbering(const View *view, size_t first_line) {
    const Cell *first = cell_at(view, first_line, view->first_place);
    for (size_t line = first_line; line < view->line_count; line++) {
        const Cell *cell = cell_at(view, line, view->first_place);
        if (cell == NULL || cell->kind != CELL_NUMBER || first->number > 1 ||
            cell->number != first->number + (double)(line - first_line)) {
            return false;
        }
    }
    return view->line_count >= first_line + LEAST_NUMBERING;
}

/* What surrounds a block of values whose titles mean nothing. */
typedef struct Margins {
    bool has_header, has_ids;
} Margins;

static Margins find_margins(View *view, Field field) {
    View upright = view_of(view->book, view->sheet, ROWS);
    size_t top = 0;
    while (top < MAX_TITLE_LINES && upright.place_count > 1 && filled_in_line(&upright, top) == 1 &&
           !is_value_at(&upright, top, 0) && cell_at(&upright, top, 0) != NULL) {
        top++;
    }
    view->first_line = view->axis == ROWS ? top : 0;
    view->first_place = view->axis == ROWS ? 0 : top;
    size_t line = view->first_line;
    size_t place = view->first_place;
    bool is_wide = place + 1 < view->place_count;
    bool is_named = !is_value_at(view, line, place);
    bool is_beside_value = is_value_at(view, line, place + 1);
    bool is_above_value = is_value_at(view, line + 1, place);
    bool is_blank = cell_at(view, line, place) == NULL;
    Margins margins = {.has_header =
                           is_blank || (is_named && (!is_beside_value || is_above_value))};
    margins.has_ids =
        is_wide &&
        (is_blank || (is_named && (!is_above_value || is_beside_value)) ||
         (!is_by_machine(field) && place + 2 == view->place_count && line + 1 < view->line_count) ||
         is_numbering(view, line + margins.has_header));
    return margins;
}

static bool is_empty_below(const View *view, size_t line, size_t place) {
    while (line < view->line_count && cell_at(view, line, place) == NULL) {
        line++;
    }
    return line >= view->line_count;
}

static void set_title(GridColumn *column, const char *prefix, Span text) {
    snprintf(column->title, sizeof column->title, "%s%s%.*s", prefix, prefix[0] != '\0' ? "_" : "",
             (int)(text.size <= SB_MAX_ID_BYTES ? text.size : SB_MAX_ID_BYTES + 1), text.text);
    utf8_make_printable(column->title);
}

static bool add_columns(const View *view, Margins margins, Grid *grid) {
    size_t first = view->first_line + margins.has_header;
    grid->has_titles = true;
    grid->height = view->line_count - first;
    for (size_t place = view->first_place; place < view->place_count; place++) {
        if (is_empty_below(view, first, place)) {
            continue;
        }
        GridColumn like = {.heading = address_at(view, view->first_line, place)};
        CellText room;
        Span title =
            cell_text(view->book, margins.has_header ? book_cell(view->book, like.heading) : NULL,
                      (CellStyle){0}, &room);
        bool is_id = (margins.has_ids && place == view->first_place) ||
                     (view->has_corner && is_corner(view, title));
        title = is_id ? span_of(field_name(FIELD_JOB)) : title;
        set_title(&like, "", title);
        like.meaning = meaning_of_title(view->book->parse->options, span_of(like.title));
        GridColumn *column = grid_add_column(grid, &like);
        if (column == NULL) {
            return false;
        }
        for (size_t row = 0; row < grid->height; row++) {
            ((Address *)column->cells.data)[row] = address_at(view, first + row, place);
        }
    }
    return true;
}

static bool is_unexplained(const Grid *grid, const GridColumn *column) {
    Meaning meaning = column->meaning;
    if (meaning.is_picked || !(meaning.field == FIELD_UNKNOWN ||
                               (meaning.is_by_machine && meaning.likeness == LIKE_LOOSE))) {
        return false;
    }
    for (size_t row = 0; row < grid->height; row++) {
        if (cell_is_value(grid->book, book_cell(grid->book, grid_address(column, row)))) {
            return true;
        }
    }
    return false;
}

/* The old title stays as the machine's name, and a unit in it outweighs that of the sheet. */
static void retitle(GridColumn *column, Meaning meaning, TimeUnit unit, size_t number) {
    Title old = title_read(span_of(column->title));
    Span name = old.unit != UNIT_UNSET ? old.name : old.text;
    TimeUnit own = old.unit != UNIT_UNSET || meaning.is_by_machine || name.size < 2
                       ? old.unit
                       : unit_named(name);
    unit = own != UNIT_UNSET ? own : unit;
    char digits[24];
    snprintf(digits, sizeof digits, "%zu", number);
    name = name.size > 0 ? name : span_of(digits);
    name = meaning.is_by_machine ? name : span_of(field_name(meaning.field));
    char text[sizeof column->title + 32];
    bool has_unit = unit != UNIT_UNSET && field_is_time(meaning.field);
    snprintf(text, sizeof text, "%.*s%s%s%s", (int)name.size, name.text, has_unit ? " (" : "",
             has_unit ? unit_symbol(unit) : "", has_unit ? ")" : "");
    column->meaning = meaning;
    set_title(column, meaning.is_by_machine ? field_name(meaning.field) : "", span_of(text));
}

/* Gives the field to the columns of values that lack a meaning: to one alone, or to one for each
 * machine. Returns how many they are. */
static size_t explain_columns(const View *view, Grid *grid, Field field) {
    size_t count = 0;
    for (size_t k = 0; k < grid_width(grid); k++) {
        const GridColumn *column = grid_column(grid, k);
        bool is_open = is_unexplained(grid, column);
        if (!is_open && column->meaning.field == field) {
            return 0;
        }
        count += is_open;
    }
    if (count > 1 && !is_by_machine(field)) {
        return 0;
    }
    const char *name = view->sheet->name;
    TimeUnit unit = sheet_field(view->sheet) == field ? title_read(span_of(name)).unit : UNIT_UNSET;
    for (size_t k = 0, number = 1; k < grid_width(grid); k++) {
        GridColumn *column = grid_column(grid, k);
        if (!is_unexplained(grid, column)) {
            continue;
        }
        Meaning meaning = {field, LIKE_USUAL, .is_by_machine = count > 1 || view->has_corner};
        retitle(column, meaning, unit, number);
        number++;
    }
    return count;
}

/* Returns in `explained` how many columns took their field from the sheet's name or its corner. */
static bool lay_out(View *view, Grid *grid, size_t *explained) {
    Field field = sheet_field(view->sheet);
    field = field == FIELD_UNKNOWN && view->has_corner ? FIELD_P : field;
    *explained = 0;
    if (view->place_count > SHEET_COLUMNS || (view->score == 0 && field == FIELD_UNKNOWN)) {
        return true;
    }
    Margins margins = view->score > 0 ? (Margins){.has_header = true} : find_margins(view, field);
    if (view->first_line + margins.has_header >= view->line_count) {
        return true;
    }
    if (!add_columns(view, margins, grid)) {
        return false;
    }
    *explained = field != FIELD_UNKNOWN ? explain_columns(view, grid, field) : 0;
    if (view->score == 0 && *explained == 0) {
        grid_free(grid);
    }
    return true;
}

static void turn(Shape *shape) {
    Grid grid = shape->grid;
    shape->grid = shape->other;
    shape->other = grid;
    shape->is_turned = !shape->is_turned;
}

static void count_values_outside(Shape *shape, const View *view) {
    const Cell *cells = view->sheet->cells.data;
    int32_t first = sheet_filled(view->sheet, view->axis, view->first_line);
    for (size_t k = 0; k < sheet_cell_count(view->sheet); k++) {
        if ((view->axis == ROWS ? cells[k].row : cells[k].column) < first &&
            cells[k].kind != CELL_TEXT) {
            cell_tally(&shape->above, &cells[k]);
        }
    }
}

bool shape_find(Shape *shape, Book *book, const Sheet *sheet, int32_t header_row) {
    *shape = (Shape){{.book = book}, {.book = book}, .is_turned = false};
    View views[] = {view_of(book, sheet, ROWS), view_of(book, sheet, COLUMNS)};
    size_t given = sheet_seek_filled(sheet, ROWS, header_row);
    if (header_row >= 0 && given < views[ROWS].line_count) {
        views[ROWS].first_line = given;
        views[ROWS].score = 1 + score_line(&views[ROWS], given, &views[ROWS].has_corner);
    } else {
        find_header(&views[ROWS]);
        find_header(&views[COLUMNS]);
    }
    size_t explained[2] = {0};
    if ((views[ROWS].score >= views[COLUMNS].score &&
         !lay_out(&views[ROWS], &shape->grid, &explained[ROWS])) ||
        (views[COLUMNS].score >= views[ROWS].score &&
         !lay_out(&views[COLUMNS], &shape->other, &explained[COLUMNS]))) {
        return false;
    }
    /* One line of values is a list of jobs, and not one job on many machines. */
    if (grid_width(&shape->grid) == 0 || (explained[COLUMNS] == 1 && explained[ROWS] != 1)) {
        turn(shape);
    }
    if (explained[ROWS] <= 1 || explained[COLUMNS] <= 1) {
        grid_free(&shape->other);
    }
    Axis axis = shape->is_turned ? COLUMNS : ROWS;
    shape->uses_sheet_name = explained[axis] > 0 && sheet_field(sheet) != FIELD_UNKNOWN;
    if (grid_width(&shape->grid) > 0) {
        count_values_outside(shape, &views[axis]);
    }
    return true;
}

bool shape_settle(Shape *shape, size_t height) {
    if (grid_width(&shape->other) == 0 ||
        (shape->grid.height == height) == (shape->other.height == height)) {
        return false;
    }
    if (shape->other.height == height) {
        turn(shape);
    }
    grid_free(&shape->other);
    return true;
}

void shape_free(Shape *shape) {
    grid_free(&shape->grid);
    grid_free(&shape->other);
}
