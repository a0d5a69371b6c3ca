#include "read/table/layout.h"

#include "read/input_limits.h"
#include "read/table/picks.h"
#include "read/table/rows.h"

/* Tries the first lines with each separator. A line that cannot be split is just a poor guess. */
typedef struct Search {
    Parse quiet;
    Fault unheard;
    Separator given;
    Span text;
    int line_limit;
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
    Span rest = text;
    bool is_possible = search->given != SEPARATOR_UNSET
                           ? separator == search->given
                           : separator == SEPARATOR_TAB || span_starts(text, "\"") ||
                                 span_has(span_take_line(&rest), separator_letter(separator));
    if (!is_possible) {
        return false;
    }
    rows_free(&search->trial);
    search->trial = (Rows){&search->quiet, separator, .rest = text};
    return rows_next_line(&search->trial) && rows_split(&search->trial);
}

static bool has_value(const Rows *rows) {
    for (size_t k = 0; k < rows->count; k++) {
        if (starts_as_value(rows->cells[k])) {
            return true;
        }
    }
    return false;
}

static bool is_as_wide_as_next(Search *search) {
    size_t width = search->trial.count;
    size_t least = width - (width > 1 && span_among(search->trial.cells[0], "# % //"));
    while (rows_next_line(&search->trial)) {
        if (!starts_as_comment(search->trial.line, search->trial.separator)) {
            return rows_split(&search->trial) && search->trial.count >= least &&
                   search->trial.count <= width;
        }
    }
    return false;
}

/* One way to split a header. */
typedef struct Split {
    Separator separator;
    size_t width;
    HeaderScore score;
    bool suits_next_row;
} Split;

static size_t wasted_titles(Split split) {
    return split.width - (size_t)(split.score.known - split.score.repeated);
}

/* Spaces within titles and cells may by chance make the header as wide as the next row. So spaces
 * yield to any other separator that suits, and to gaps that make more sense of the titles. */
static bool is_better(Split split, Split best) {
    if (split.suits_next_row != best.suits_next_row) {
        return split.suits_next_row;
    }
    if (!split.suits_next_row || split.separator < SEPARATOR_SPACE) {
        return split.score.known > best.score.known;
    }
    if (best.width == 1) { /* "Processing Time" is one title, and "job time" two */
        return split.score.known > best.score.known && split.score.repeated == 0;
    }
    return best.separator == SEPARATOR_SPACE && split.width > 1 &&
           wasted_titles(split) < wasted_titles(best);
}

/* Rates a line as a header. Among separators, one that also suits the next row comes first. */
static int best_header_split(Search *search, Span text, Layout *layout) {
    Split best = {0};
    for (Separator separator = SEPARATOR_TAB; separator < SEPARATOR_COUNT; separator++) {
        if (!try_split(search, text, separator)) {
            continue;
        }
        const Rows *trial = &search->trial;
        Split split = {separator, trial->count,
                       .score = columns_score(search->quiet.options, trial->cells, trial->count)};
        if (split.score.known == 0 || (split.score.known == 1 && has_value(trial))) {
            continue;
        }
        split.suits_next_row = is_as_wide_as_next(search);
        if (is_better(split, best)) {
            *layout = (Layout){LAYOUT_HEADER, separator, text};
            best = split;
        }
    }
    return best.score.known;
}

/* The best header above the first row of values. Any header beats one in a comment. */
static Layout find_header(Search *search) {
    Layout best = {0};
    int best_score = 0;
    Span rest = search->text;
    for (int count = 0; count < search->line_limit && rest.size > 0; count++) {
        Span text = take_row(search, &rest);
        bool is_comment = starts_as_comment(text, SEPARATOR_SEMICOLON);
        if (best.kind == LAYOUT_HEADER && !is_comment && try_split(search, text, best.separator) &&
            has_value(&search->trial)) {
            break;
        }
        Layout layout = {0};
        int score = best_header_split(search, text, &layout);
        if (score > 0 && (is_comment ? best_score == 0 : score >= best_score)) {
            best = layout;
            best_score = is_comment ? 0 : score;
        }
    }
    return best;
}

/* Lines that start with a field's name, `p` among them, and go on with values. The first may have
 * any name, and ids. */
static Layout find_strips(Search *search, Separator separator, bool allows_other_lines) {
    Layout layout = {LAYOUT_NONE, separator, {0}};
    Span rest = search->text;
    for (int count = 0; count < MAX_TITLE_LINES && rest.size > 0; count++) {
        Span text = take_row(search, &rest);
        if (starts_as_comment(text, separator) || !try_split(search, text, separator) ||
            rows_filled_count(&search->trial) < 2) {
            continue;
        }
        Span name = search->trial.cells[0];
        if (columns_score(search->quiet.options, &name, 1).known > 0 && has_value(&search->trial)) {
            layout.kind = LAYOUT_TRANSPOSED;
        } else if (layout.text.text != NULL && !allows_other_lines &&
                   field_named(name).field == FIELD_UNKNOWN) {
            return (Layout){0};
        }
        layout.text = layout.text.text == NULL ? text : layout.text;
    }
    return layout;
}

/* The separator that gives most cells. White space counts only where there is no other. */
static Separator widest_split(Search *search, Span text) {
    Separator best = search->given != SEPARATOR_UNSET ? search->given : SEPARATOR_TAB;
    size_t most = 1;
    for (Separator separator = SEPARATOR_TAB; separator <= SEPARATOR_SPACE; separator++) {
        if ((separator < SEPARATOR_SPACE || most == 1) && try_split(search, text, separator) &&
            search->trial.count > most) {
            most = search->trial.count;
            best = separator;
        }
    }
    return best;
}

/* When nothing is recognised: the line above the first with values, for the message's sake. */
static Layout guess(Search *search) {
    Layout above = {0};
    Span rest = search->text;
    for (int count = 0; count < search->line_limit && rest.size > 0; count++) {
        Span text = take_row(search, &rest);
        if (text.size == 0 || starts_as_comment(text, SEPARATOR_SEMICOLON)) {
            continue;
        }
        Separator separator = widest_split(search, text);
        if (try_split(search, text, separator) && has_value(&search->trial)) {
            return above.kind != LAYOUT_NONE ? above : (Layout){LAYOUT_HEADERLESS, separator, text};
        }
        above = (Layout){LAYOUT_OTHER_HEADER, separator, text};
    }
    return above;
}

/* In "job,p1,p2" the titles may be machines, or the jobs of a transposed table. */
static bool has_plain_time(Search *search, Layout header) {
    try_split(search, header.text, header.separator);
    for (size_t k = 0; k < search->trial.count; k++) {
        if (title_read(search->trial.cells[k]).match.field == FIELD_P) {
            return true;
        }
    }
    return picks_of(search->quiet.options).text != NULL;
}

Layout layout_find(const Parse *parse) {
    Search search;
    search_start(&search, parse);
    Layout layout = find_header(&search);
    bool has_header = layout.kind == LAYOUT_HEADER;
    if (has_header && !has_plain_time(&search, layout)) {
        Layout strips = find_strips(&search, layout.separator, false);
        layout = strips.kind == LAYOUT_TRANSPOSED ? strips : layout;
    }
    for (Separator each = SEPARATOR_TAB; layout.kind == LAYOUT_NONE && each < SEPARATOR_GAP;
         each++) {
        layout = find_strips(&search, each, true);
    }
    layout = layout.kind == LAYOUT_NONE ? guess(&search) : layout;
    rows_free(&search.trial);
    return layout;
}

static bool has_listed_value(const Rows *rows, const Columns *columns) {
    for (size_t k = 0; k < rows->count && k < columns->count; k++) {
        Field field = columns->items[k].field;
        if (field != FIELD_UNKNOWN && !field_is_id(field) && starts_as_value(rows->cells[k])) {
            return true;
        }
    }
    return false;
}

/* A line with values and the wrong width is still the first row, so that it is not lost. */
Layout layout_find_listed(const Parse *parse, const Columns *columns) {
    Search search;
    search_start(&search, parse);
    Layout layout = {0};
    Span rest = search.text;
    for (int count = 0; count < search.line_limit && rest.size > 0 && !layout.kind; count++) {
        Span text = take_row(&search, &rest);
        if (text.size == 0 || starts_as_comment(text, SEPARATOR_SEMICOLON)) {
            continue;
        }
        Separator separator = widest_split(&search, text);
        for (Separator each = SEPARATOR_GAP; each > SEPARATOR_UNSET; each--) {
            /* In one column, "3,5" is a number only if the decimal mark is given. */
            bool is_whole_line = columns->count == 1 && separator != SEPARATOR_TAB &&
                                 parse->options->chosen[CHOICE_DECIMAL] == DECIMAL_UNSET;
            if (!is_whole_line && try_split(&search, text, each) &&
                rows_filled_count(&search.trial) <= columns->count &&
                search.trial.count >= columns->count) {
                separator = each;
            }
        }
        if (search.line_limit == 1 ||
            (try_split(&search, text, separator) && has_listed_value(&search.trial, columns))) {
            layout = (Layout){LAYOUT_HEADERLESS, separator, text};
        }
    }
    rows_free(&search.trial);
    return layout;
}
