#include "read/table/spacing.h"

#include "read/table/cells.h"
#include "read/table/columns.h"
#include "read/table/gutters.h"
#include "read/table/rows.h"

enum { JUDGED_ROWS = 300, JUDGED_COLUMNS = 64 };

/* How one kind of white space splits the rows. */
typedef struct Fit {
    size_t width;
    HeaderScore score;
    int64_t misfits; /* rows of another width */
    bool has_joined_numbers;
    bool has_mixed_column;   /* with values in some rows, and text in others */
    bool strays_from_titles; /* some cell neither starts nor ends where its title does */
} Fit;

typedef struct Extent {
    size_t start, end;
} Extent;

static void measure_cells(const Rows *rows, Extent *extents) {
    for (size_t k = 0; k < rows->count && k < JUDGED_COLUMNS && rows->unquoter == NULL; k++) {
        Span cell = rows->cells[k];
        size_t start = k == 0 ? measured(span_between(rows->line.text, cell.text), BY_CHARACTERS)
                              : extents[k - 1].end +
                                    measured(span_between(span_end(rows->cells[k - 1]), cell.text),
                                             BY_CHARACTERS);
        extents[k] = (Extent){start, start + measured(cell, BY_CHARACTERS)};
    }
}

static bool strays(const Rows *rows, const Extent *titles) {
    Extent cells[JUDGED_COLUMNS] = {{0}};
    measure_cells(rows, cells);
    for (size_t k = 0; k < rows->count && k < JUDGED_COLUMNS; k++) {
        if (cells[k].start != titles[k].start && cells[k].end != titles[k].end) {
            return true;
        }
    }
    return false;
}

static void judge_row(const Rows *rows, Fit *fit, uint64_t kinds[2]) {
    for (size_t k = 0; k < rows->count && k < JUDGED_COLUMNS; k++) {
        Content kind = cell_content(rows->cells[k]);
        kinds[kind == CONTENT_TEXT] |= (uint64_t)(kind != CONTENT_EMPTY) << k;
        fit->has_joined_numbers |= kind == CONTENT_TEXT && cell_has_several_numbers(rows->cells[k]);
    }
    fit->has_mixed_column = (kinds[0] & kinds[1]) != 0;
}

/* The cells that rows_split would give, without the cost of cutting them. It needs a line without
 * quotes or tabs, and returns 0 for any other. */
static size_t count_cells(Span line, Separator separator) {
    const char *text = line.text;
    unsigned char is_odd = text[0] == '"' || text[0] == '\t';
    unsigned words = text[0] != ' ';
    unsigned joined = 0;
    for (size_t k = 1; k < line.size; k++) {
        is_odd |= (text[k] == '"') | ((unsigned char)text[k] < ' ');
        words += (text[k] != ' ') & (text[k - 1] == ' ');
    }
    for (size_t k = 2; separator == SEPARATOR_GAP && k < line.size; k++) {
        joined += (text[k] != ' ') & (text[k - 1] == ' ') & (text[k - 2] != ' ');
    }
    return is_odd ? 0 : words - joined;
}

/* Goes through the whole text, unless the first rows have already shown a misfit. */
static Fit fit_of(const Parse *quiet, Span text, Separator separator, bool has_header,
                  size_t width) {
    Fit fit = {.width = width};
    Rows rows = {quiet, separator, .rest = text};
    Span header = {0};
    bool has_mark = false;
    Extent titles[JUDGED_COLUMNS] = {{0}};
    if (has_header && rows_next_line(&rows) && rows_split(&rows)) {
        header = rows.line;
        measure_cells(&rows, titles);
        fit.width = rows.count;
        fit.score = columns_score(quiet->options, rows.cells, rows.count);
        has_mark = rows.count > 1 && span_among(rows.cells[0], "# % // ;");
    }
    uint64_t kinds[2] = {0};
    for (int count = 0;
         count < JUDGED_ROWS && rows_next_plain_line(&rows, header) && rows_split(&rows); count++) {
        fit.width -= count == 0 && has_mark && rows.count < fit.width;
        fit.width = fit.width == 0 ? rows.count : fit.width;
        fit.misfits += rows.count != fit.width;
        judge_row(&rows, &fit, kinds);
        fit.strays_from_titles = fit.strays_from_titles || strays(&rows, titles);
    }
    while (fit.misfits == 0 && rows_next_plain_line(&rows, header)) {
        fit.misfits += count_cells(rows.line, separator) != fit.width && rows_split(&rows) &&
                       rows.count != fit.width;
    }
    fit.misfits += rows.has_failed;
    rows_free(&rows);
    return fit;
}

/* Without two spaces in a row there is neither a gap nor a blank cell. */
static bool is_padded(Span text) {
    for (int count = 0; count < JUDGED_ROWS && text.size > 0; count++) {
        Span line = span_take_line(&text);
        for (size_t k = 0; k < line.size; k++) {
            if (line.text[k] == '\t' ||
                (line.text[k] == ' ' && (k == 0 || line.text[k - 1] == ' '))) {
                return true;
            }
        }
    }
    return false;
}

static size_t wasted_titles(const Fit *fit) {
    return fit->width - (size_t)(fit->score.known - fit->score.repeated);
}

/* "Job Name  p" above "Job 1  3" fits both, and so does "job p  note" above "a 3  x". The split
 * whose cells stand under their titles wins. Only if both or neither do, the titles count. */
static bool are_gaps_better(const Fit *gaps, const Fit *spaces) {
    if (gaps->has_joined_numbers || gaps->strays_from_titles != spaces->strays_from_titles) {
        return !gaps->has_joined_numbers && !gaps->strays_from_titles;
    }
    return wasted_titles(gaps) < wasted_titles(spaces) ||
           (spaces->score.fields & ~gaps->score.fields) == 0;
}

Separator spacing_find(const Parse *quiet, Span text, bool has_header, size_t width, Cuts *cuts) {
    bool is_ruled = has_header && gutters_are_ruled(text);
    if (!is_ruled && !is_padded(text)) {
        return SEPARATOR_SPACE;
    }
    Alignment alignment = is_ruled ? gutters_find(quiet, text, true, cuts) : ALIGNED_NOT;
    if (alignment == ALIGNED_BY_RULE) {
        return SEPARATOR_ALIGNED;
    }
    Fit spaces = fit_of(quiet, text, SEPARATOR_SPACE, has_header, width);
    Fit gaps = fit_of(quiet, text, SEPARATOR_GAP, has_header, width);
    if (gaps.misfits == 0 && gaps.width > 1 && (spaces.misfits > 0 || gaps.width == spaces.width)) {
        return SEPARATOR_GAP;
    }
    if (gaps.misfits == 0 && gaps.width > 1) {
        return are_gaps_better(&gaps, &spaces) ? SEPARATOR_GAP : SEPARATOR_SPACE;
    }
    /* A space in an id and a blank cell may leave a row as wide as the others. */
    alignment = is_ruled ? alignment : gutters_find(quiet, text, has_header, cuts);
    bool is_wanted = alignment != ALIGNED_NOT && (width == 0 || cuts->count + 1 == width);
    if (is_wanted && (spaces.misfits > 0 || spaces.has_mixed_column ||
                      (alignment == ALIGNED_WIDELY && gaps.width == cuts->count + 1))) {
        return SEPARATOR_ALIGNED;
    }
    return gaps.width > 1 && gaps.misfits < spaces.misfits ? SEPARATOR_GAP : SEPARATOR_SPACE;
}
