/* The separator comes first, from the shape of the rows. Titles then tell which line is the header,
 * and whether the jobs are rows or columns. */
#include "read/table/layout.h"

#include "read/input_limits.h"
#include "read/table/cells.h"
#include "read/table/gutters.h"
#include "read/table/picks.h"
#include "read/table/rows.h"
#include "read/table/spacing.h"
#include "read/table/structure.h"

/* A line that cannot be split is just a poor guess, so the search has a fault of its own. */
typedef struct Search {
    Parse quiet;
    Fault unheard;
    Separator given;
    Span text;
    int line_limit;
    Structure structure;
    Rows trial;
} Search;

/* Excel's first line "sep=;". */
static Separator take_separator_line(Span *text) {
    Span rest = *text;
    Span line = span_take_line(&rest);
    line = span_after(line, span_starts(line, "\""));
    for (Separator separator = SEPARATOR_TAB; separator < SEPARATOR_GAP; separator++) {
        if (line.size > 4 && span_among((Span){line.text, 4}, "sep=") &&
            line.text[4] == separator_letter(separator)) {
            *text = rest;
            return separator;
        }
    }
    return SEPARATOR_UNSET;
}

static void search_start(Search *search, const Parse *parse) {
    search->quiet = *parse;
    search->quiet.fault = &search->unheard;
    search->text = parse->text;
    search->trial = (Rows){0};
    Separator stated = take_separator_line(&search->text);
    Separator chosen = parse->options->chosen[CHOICE_SEPARATOR];
    search->given = chosen != SEPARATOR_UNSET ? chosen : stated;
    int32_t header_line = parse->options->header_line;
    search->line_limit = header_line > 0 ? 1 : MAX_TITLE_LINES;
    search->text = header_line > 0 ? parse->text : search->text;
    for (int32_t line = 1; line < header_line && search->text.size > 0; line++) {
        span_take_line(&search->text);
    }
    search->structure = structure_find(&search->quiet, search->text, search->given);
}

/* Takes the next line that is not empty, and returns all from its start; empty at the end. */
static Span take_row(const Search *search, Span *rest) {
    Rows rows = {&search->quiet, .rest = *rest};
    bool has_line = rows_next_line(&rows) || rows.has_failed;
    Span from_line = has_line ? span_between(rows.line.text, span_end(*rest)) : rows.rest;
    *rest = rows.rest;
    return from_line;
}

/* Splits the first row of the text into search->trial. */
static bool try_split(Search *search, Span text, Separator separator) {
    rows_free(&search->trial);
    search->trial = (Rows){&search->quiet, separator, .rest = text};
    return rows_next_line(&search->trial) && rows_split(&search->trial);
}

/* Which white space separates is settled once the first line is known. */
static bool is_spacing_open(const Search *search) {
    return search->structure.separator == SEPARATOR_SPACE && search->given != SEPARATOR_SPACE;
}

/* Splits a line to look at its first cells. */
static bool try_line(Search *search, Span text) {
    return (is_spacing_open(search) && try_split(search, text, SEPARATOR_GAP) &&
            search->trial.count > 1) ||
           try_split(search, text, search->structure.separator);
}

static Layout layout_at(Search *search, LayoutKind kind, Span text, size_t width) {
    Layout layout = {kind, search->structure.separator, text, .is_matrix = false};
    bool has_header = kind != LAYOUT_HEADERLESS;
    if (search->given == SEPARATOR_ALIGNED) {
        layout.separator = SEPARATOR_ALIGNED; /* without cuts, the table is refused */
        if (gutters_find(&search->quiet, text, has_header, &layout.cuts) == ALIGNED_NOT) {
            layout.cuts.count = 0;
        }
    } else if (is_spacing_open(search)) {
        layout.separator = spacing_find(&search->quiet, text, has_header, width, &layout.cuts);
    }
    return layout;
}

static bool has_value(const Rows *rows) {
    for (size_t k = 0; k < rows->count; k++) {
        if (starts_as_value(rows->cells[k])) {
            return true;
        }
    }
    return false;
}

static int split_score(Search *search, Span text, Separator separator) {
    const Rows *trial = &search->trial;
    if (!try_split(search, text, separator)) {
        return 0;
    }
    HeaderScore score = columns_score(search->quiet.options, trial->cells, trial->count);
    bool is_unsplit = trial->count == 1 && separator != search->structure.separator;
    return is_unsplit || (score.known - score.repeated == 1 && has_value(trial)) ? 0 : score.known;
}

static int header_score(Search *search, Span text) {
    int score = split_score(search, text, search->structure.separator);
    int by_gaps = is_spacing_open(search) ? split_score(search, text, SEPARATOR_GAP) : 0;
    return by_gaps > score ? by_gaps : score;
}

/* A known word does not make "# Run time list" the header, if a line below has a header's shape. */
static bool is_title_line(Search *search, Span text, int score) {
    const Structure *structure = &search->structure;
    if (!structure->has_header || structure->text.text <= text.text || search->line_limit == 1 ||
        starts_as_comment(structure->text, structure->separator)) {
        return false;
    }
    size_t filled = try_line(search, structure->text) ? rows_filled_count(&search->trial) : 0;
    return score == 0 ||
           (score == 1 && try_line(search, text) && rows_filled_count(&search->trial) != filled);
}

/* The best header above the first row of values; empty if there is none. Any header beats one in a
 * comment. */
static Span find_header(Search *search) {
    Span best = {0};
    int best_score = 0;
    Span rest = search->text;
    for (int count = 0; count < search->line_limit && rest.size > 0; count++) {
        Span text = take_row(search, &rest);
        bool is_comment = starts_as_comment(text, SEPARATOR_SEMICOLON);
        /* A known word in a title, as in "Run time report", does not end the search. */
        bool is_above_table = search->structure.has_header && best_score < 2 &&
                              text.text <= search->structure.text.text;
        if (best.size > 0 && !is_comment && !is_above_table &&
            try_split(search, text, search->structure.separator) && has_value(&search->trial)) {
            break;
        }
        int score = header_score(search, text);
        if (score > 0 && (is_comment ? best_score == 0 : score >= best_score)) {
            best = text;
            best_score = is_comment ? 0 : score;
        }
    }
    return best.size > 0 && is_title_line(search, best, best_score) ? (Span){0} : best;
}

/* In "job,p1,p2" the titles may be machines, or the jobs of a transposed table. */
static bool has_plain_time(Search *search, Span header) {
    try_line(search, header);
    for (size_t k = 0; k < search->trial.count; k++) {
        Title title = title_read(search->trial.cells[k]);
        if (title.match.field == FIELD_P || title.hints_at_time) {
            return true;
        }
    }
    return picks_of(search->quiet.options).text != NULL;
}

/* Whether all cells after the first are numbers, single letters or codes such as J1. */
static bool has_ids_for_titles(const Rows *rows) {
    size_t count = rows_filled_count(rows);
    for (size_t k = 1; k < count; k++) {
        Code code;
        Span cell = rows->cells[k];
        if (cell.size > 1 && cell_content(cell) != CONTENT_NUMBER && !cell_code(cell, &code)) {
            return false;
        }
    }
    return count > 1;
}

/* The lines of a table that may be transposed, by what their first cells say. */
typedef struct Strips {
    Span text;
    int times, hints, machines, other_fields, unknown;
    bool has_bare_codes; /* P1 is more often a job than the times on machine 1 */
} Strips;

static void count_strip(const Search *search, Strips *strips) {
    Span name = search->trial.cells[0];
    Title title = title_read(name);
    Field field = columns_meaning(search->quiet.options, name);
    if (field == FIELD_P && has_value(&search->trial)) {
        bool is_by_machine = title.by_machine.field == FIELD_P && title.match.field != FIELD_P;
        Code code;
        strips->machines += is_by_machine;
        strips->hints += title.hints_at_time;
        strips->times += !is_by_machine && !title.hints_at_time;
        strips->has_bare_codes |=
            is_by_machine && cell_code(name, &code) && !cell_names_machine(name);
    } else if (field != FIELD_UNKNOWN) {
        strips->other_fields += !field_is_id(field);
    } else if (strips->text.text != NULL) {
        strips->unknown++;
    }
}

/* Lines that start with a field's name, `p` among them, and go on with values. The first may have
 * any name, and ids. */
static Layout find_strips(Search *search, bool allows_other_lines) {
    Strips strips = {0};
    Span rest = search->text;
    for (int count = 0; count < MAX_TITLE_LINES && rest.size > 0; count++) {
        Span text = take_row(search, &rest);
        if (!starts_as_comment(text, search->structure.separator) && try_line(search, text) &&
            rows_filled_count(&search->trial) >= 2) {
            count_strip(search, &strips);
            strips.text = strips.text.text == NULL ? text : strips.text;
        }
    }
    bool has_times = strips.times + strips.machines > 0 || (strips.hints && strips.other_fields);
    if (!has_times || (strips.unknown > 0 && !allows_other_lines) ||
        !try_line(search, strips.text)) {
        return (Layout){0};
    }
    /* "Task,Dauer" above "Work,3" and "Rest,8" lists jobs, whatever the first is called. */
    bool is_evident = search->trial.cells[0].size == 0 || has_ids_for_titles(&search->trial) ||
                      strips.other_fields > 0 || has_value(&search->trial);
    if (!is_evident && (strips.has_bare_codes || strips.unknown > strips.times + strips.machines)) {
        return (Layout){0};
    }
    bool is_matrix =
        title_speaks_of_machines(search->trial.cells[0]) || span_has(search->trial.cells[0], '\\');
    Layout layout = layout_at(search, LAYOUT_TRANSPOSED, strips.text, 0);
    layout.is_matrix = is_matrix && strips.times == 0;
    layout.is_guessed = !is_evident && (strips.times == 0 || strips.unknown > 0);
    return layout;
}

/* What the rows of a matrix are, by its corner: "Machine\Job", or "Machine" before J1, J2. */
static RowsAre rows_by_corner(const Rows *first, bool *is_guessed) {
    Span corner = first->cells[0];
    title_take_brackets(&corner);
    for (size_t k = 1; k + 1 < corner.size; k++) {
        if (span_has(span_of("\\/"), corner.text[k])) {
            Span left = span_trimmed((Span){corner.text, k});
            Span right = span_trimmed(span_after(corner, k + 1));
            *is_guessed = corner.text[k] == '/' && word_is_machine(left);
            return word_is_machine(left) == word_is_machine(right) ? ROWS_UNSET
                   : word_is_machine(left)                         ? ROWS_MACHINES
                                                                   : ROWS_JOBS;
        }
    }
    *is_guessed = true;
    return word_is_machine(corner) && has_ids_for_titles(first) ? ROWS_MACHINES : ROWS_UNSET;
}

/* A matrix has a title for every column, so a line narrower than the next stands above it. */
static Span widest_from(Search *search, Span text) {
    for (int count = 1; count < search->line_limit && try_line(search, text); count++) {
        size_t filled = rows_filled_count(&search->trial);
        Span rest = search->trial.rest;
        Span next = take_row(search, &rest);
        if (next.size == 0 || !try_line(search, next) || is_spacing_open(search) ||
            rows_filled_count(&search->trial) <= filled) {
            break;
        }
        text = next;
    }
    return text;
}

/* A matrix has times by job and machine, and ids in its first row and column. */
static Layout find_matrix(Search *search, Span text) {
    RowsAre rows = search->quiet.options->chosen[CHOICE_ROWS];
    bool is_guessed = false;
    text = widest_from(search, text);
    if (!try_line(search, text) || search->trial.count < 2) {
        return (Layout){0};
    }
    rows = rows != ROWS_UNSET ? rows : rows_by_corner(&search->trial, &is_guessed);
    if (rows == ROWS_UNSET) {
        return (Layout){0};
    }
    Layout layout =
        layout_at(search, rows == ROWS_JOBS ? LAYOUT_HEADER : LAYOUT_TRANSPOSED, text, 0);
    layout.is_matrix = rows != ROWS_FIELDS;
    layout.is_guessed = is_guessed && rows == ROWS_MACHINES;
    return layout;
}

/* "Processing Time" above "30 min" has the shape of two columns, and so has "p" above "1,5". */
static bool is_one_column(Search *search) {
    const ReadOptions *options = search->quiet.options;
    const Rows *trial = &search->trial;
    Span text = search->structure.one_column;
    Separator separator = search->structure.separator;
    if (text.size == 0 || !try_split(search, text, separator)) {
        return false;
    }
    HeaderScore apart = columns_score(options, trial->cells, trial->count);
    if ((trial->count > 1 && separator != SEPARATOR_SPACE) || apart.known - apart.repeated > 1 ||
        !try_split(search, text, SEPARATOR_TAB) || trial->count > 1) {
        return false;
    }
    return columns_meaning(options, trial->cells[0]) == FIELD_P &&
           title_read(trial->cells[0]).by_machine.field == FIELD_UNKNOWN;
}

static Layout find_layout(Search *search) {
    Structure *structure = &search->structure;
    if (is_one_column(search)) {
        structure->separator = SEPARATOR_TAB;
    }
    Span first = structure->text;
    if (search->line_limit == 1) {
        first = take_row(search, &(Span){search->text.text, search->text.size});
        structure->has_header = try_line(search, first) && !has_value(&search->trial);
    }
    const ReadOptions *options = search->quiet.options;
    RowsAre rows = options->chosen[CHOICE_ROWS];
    bool is_numbered = picks_have_numbers(options);
    Span header = is_numbered && !structure->has_header ? (Span){0} : find_header(search);
    Layout layout = {0};
    if (rows == ROWS_MACHINES || rows == ROWS_FIELDS) {
        layout = find_matrix(search, first);
    } else if (is_numbered) {
        structure->has_header = header.size > 0 || (try_line(search, first) &&
                                                    picks_find_header(options, search->trial.cells,
                                                                      search->trial.count));
    } else if (header.size == 0 || !has_plain_time(search, header)) {
        layout = rows == ROWS_UNSET ? find_strips(search, header.size == 0) : layout;
        if (layout.kind == LAYOUT_NONE || layout.is_guessed) {
            Layout matrix = header.size == 0 || (try_line(search, header) &&
                                                 word_is_machine(search->trial.cells[0]))
                                ? find_matrix(search, header.size > 0 ? header : first)
                                : (Layout){0};
            layout = matrix.kind != LAYOUT_NONE ? matrix : layout;
        }
    }
    if (layout.kind != LAYOUT_NONE || (header.size == 0 && first.size == 0)) {
        return layout;
    }
    if (header.size > 0) {
        return layout_at(search, LAYOUT_HEADER, header, 0);
    }
    bool is_header = structure->has_header ||
                     (!is_numbered && picks_of(options).text != NULL && try_line(search, first) &&
                      picks_find_header(options, search->trial.cells, search->trial.count));
    return layout_at(search, is_header ? LAYOUT_OTHER_HEADER : LAYOUT_HEADERLESS, first, 0);
}

Layout layout_find(const Parse *parse) {
    Search search;
    search_start(&search, parse);
    Layout layout = find_layout(&search);
    rows_free(&search.trial);
    return layout;
}

/* "Plan for week 12" has a number too, but also text where one belongs, and another width. */
static bool has_listed_value(const Rows *rows, const Columns *columns) {
    bool has_number = false;
    bool has_text = false;
    for (size_t k = 0; k < rows->count && k < columns->count; k++) {
        Field field = columns->items[k].field;
        if (field != FIELD_UNKNOWN && !field_is_id(field)) {
            has_number |= starts_as_value(rows->cells[k]);
            has_text |= cell_content(rows->cells[k]) == CONTENT_TEXT;
        }
    }
    return has_number && (!has_text || rows->count >= columns->count);
}

static bool has_width(Search *search, Span text, Separator separator, size_t width) {
    return try_split(search, text, separator) && rows_filled_count(&search->trial) <= width &&
           search->trial.count >= width;
}

/* In one column, "3,5" is a number only if the decimal mark is given. "1,5 2,5" has two shapes, and
 * the number of names picks one. */
static void fit_separator(Search *search, size_t width) {
    Structure *structure = &search->structure;
    Span text = structure->text;
    if (search->given != SEPARATOR_UNSET || has_width(search, text, structure->separator, width)) {
        return;
    }
    if (width == 1 && search->quiet.options->chosen[CHOICE_DECIMAL] != DECIMAL_UNSET) {
        structure->separator = SEPARATOR_TAB;
    } else if (structure->separator == SEPARATOR_TAB &&
               has_width(search, text, SEPARATOR_GAP, width)) {
        structure->separator = SEPARATOR_SPACE;
    } else if (structure->separator == SEPARATOR_COMMA &&
               has_width(search, text, SEPARATOR_SPACE, width) && width > 1) {
        bool is_clean = true;
        for (size_t k = 0; k < width; k++) {
            is_clean &=
                !span_has(search->trial.cells[k], ',') || cell_holds_value(search->trial.cells[k]);
        }
        structure->separator = is_clean ? SEPARATOR_SPACE : SEPARATOR_COMMA;
    }
}

/* A line with values and the wrong width is still the first row, so that it is not lost. */
Layout layout_find_listed(const Parse *parse, const Columns *columns) {
    Search search;
    search_start(&search, parse);
    fit_separator(&search, columns->count);
    Layout layout = {0};
    Span rest = search.text;
    for (int count = 0; count < search.line_limit && rest.size > 0 && !layout.kind; count++) {
        Span text = take_row(&search, &rest);
        if (text.size == 0 || starts_as_comment(text, SEPARATOR_SEMICOLON)) {
            continue;
        }
        if (search.line_limit == 1 ||
            (try_line(&search, text) && has_listed_value(&search.trial, columns)) ||
            (try_split(&search, text, search.structure.separator) &&
             has_listed_value(&search.trial, columns))) {
            layout = layout_at(&search, LAYOUT_HEADERLESS, text, columns->count);
        }
    }
    rows_free(&search.trial);
    return layout;
}
