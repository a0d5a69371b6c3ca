/* A row is cut where it lies, with no copying, unless a quoted cell holds a separator, a quote or a
 * line break. libcsv takes those rows. */
#include "read/table/rows.h"

#include <csv.h>

#include "read/input_limits.h"
#include "read/room.h"

typedef struct Unquoter {
    struct csv_parser parser;
    char *text; /* the row's cells, one after the other */
    size_t size, capacity;
    bool has_row;
} Unquoter;

char separator_letter(Separator separator) {
    return " \t;,|   "[separator];
}

bool starts_as_comment(Span line, Separator separator) {
    if (line.size == 0 || line.text[0] > ';' || is_digit(line.text[0])) {
        return false;
    }
    while (span_starts(line, " ")) {
        line = span_after(line, 1);
    }
    return span_starts(line, "#") || span_starts(line, "%") || span_starts(line, "//") ||
           (span_starts(line, ";") && separator != SEPARATOR_SEMICOLON);
}

static bool is_empty_row(Span line) {
    for (size_t k = 0; k < line.size; k++) {
        if (is_digit(line.text[k]) || is_letter(line.text[k])) {
            return false;
        }
        if (!span_has(span_of(",; \t|\"-=+:`\f"), line.text[k])) {
            return span_trimmed(line).size == 0;
        }
    }
    return true;
}

static bool fail(Rows *rows, const char *cause) {
    if (!rows->has_failed) {
        parse_fail(rows->parse, rows->line.text, "%s", cause);
    }
    rows->has_failed = true;
    return false;
}

static bool is_within_limit(Rows *rows) {
    _Static_assert(MAX_ROW_BYTES / MIB == 16, "the message states the limit");
    return rows->line.size <= MAX_ROW_BYTES ||
           fail(rows, "this row is longer than the limit of 16 MiB");
}

bool rows_next_line(Rows *rows) {
    while (rows->rest.size > 0 && !rows->has_failed) {
        rows->line = span_take_line(&rows->rest);
        if (!is_empty_row(rows->line)) {
            return is_within_limit(rows);
        }
    }
    return false;
}

bool rows_next_plain_line(Rows *rows, Span header) {
    while (rows_next_line(rows)) {
        if (!starts_as_comment(rows->line, rows->separator) && !span_equal(rows->line, header) &&
            !rows_is_row_count(rows)) {
            return true;
        }
    }
    return false;
}

bool rows_is_row_count(const Rows *rows) {
    if (rows->line.text[0] != '(') {
        return false;
    }
    Span rest = span_trimmed(span_after(rows->line, 1));
    return rest.size > 0 && rest.text[rest.size - 1] == ')' &&
           cell_content(span_take_word(&rest)) == CONTENT_NUMBER &&
           span_trimmed(rows->rest).size == 0;
}

static bool make_room_for_cell(Rows *rows) {
    _Static_assert(MAX_TABLE_COLUMNS == 1000000, "the message states the limit");
    if (rows->count >= MAX_TABLE_COLUMNS) {
        return fail(rows, "this row has more cells than the limit of 1000000");
    }
    Span *cells = with_room(rows->cells, &rows->capacity, rows->count + 1, sizeof *cells);
    rows->cells = cells != NULL ? cells : rows->cells;
    return cells != NULL || fail(rows, "out of memory");
}

static inline void add_cell(Rows *rows, Span cell) {
    if ((rows->count < rows->capacity && rows->count < MAX_TABLE_COLUMNS) ||
        make_room_for_cell(rows)) {
        rows->cells[rows->count++] = cell;
    }
}

static inline Span trimmed(Span cell) {
    bool is_bare = cell.size > 0 && (signed char)cell.text[0] > ' ' &&
                   (signed char)cell.text[cell.size - 1] > ' ';
    return is_bare ? cell : span_trimmed(cell);
}

static void cut_at_separators(Rows *rows) {
    char separator = separator_letter(rows->separator);
    const char *start = rows->line.text;
    const char *end = span_end(rows->line);
    for (const char *at = start; at < end; at++) {
        if (*at == separator) {
            add_cell(rows, trimmed(span_between(start, at)));
            start = at + 1;
        }
    }
    add_cell(rows, trimmed(span_between(start, end)));
}

static void cut_at_spaces(Rows *rows) {
    Span rest = rows->line;
    for (Span word; !rows->has_failed && (word = span_take_word(&rest)).size > 0;) {
        Span *last = rows->count > 0 ? &rows->cells[rows->count - 1] : NULL;
        if (rows->separator == SEPARATOR_GAP && last != NULL && span_end(*last) + 1 == word.text &&
            word.text[-1] == ' ') {
            *last = span_between(last->text, span_end(word));
        } else {
            add_cell(rows, word);
        }
    }
}

static void cut_at_positions(Rows *rows) {
    const Cuts *cuts = rows->cuts;
    Span rest = rows->line;
    size_t at = 0;
    for (size_t k = 0; k <= cuts->count; k++) {
        const char *start = rest.text;
        while (k < cuts->count && rest.size > 0 && at < cuts->at[k]) {
            at += take_character(&rest, cuts->measure);
        }
        Span cell = trimmed(k < cuts->count ? span_between(start, rest.text) : rest);
        bool is_quoted = cell.size > 1 && cell.text[0] == '"' && cell.text[cell.size - 1] == '"';
        add_cell(rows, is_quoted ? trimmed((Span){cell.text + 1, cell.size - 2}) : cell);
    }
}

static void hear_cell(void *text, size_t size, void *context) {
    Rows *rows = context;
    Unquoter *unquoter = rows->unquoter;
    if (text == NULL && separator_letter(rows->separator) == ' ') {
        return;
    }
    char *kept = with_room(unquoter->text, &unquoter->capacity, unquoter->size + size + 1, 1);
    if (kept == NULL) {
        fail(rows, "out of memory");
        return;
    }
    if (text != NULL) {
        memcpy(kept + unquoter->size, text, size);
    }
    unquoter->text = kept;
    unquoter->size += size;
    add_cell(rows, (Span){NULL, size}); /* its place is known once the text has stopped growing */
}

static void hear_row(int terminator, void *context) {
    (void)terminator;
    ((Rows *)context)->unquoter->has_row = true;
}

static bool feed(Rows *rows, Span text) {
    struct csv_parser *parser = &rows->unquoter->parser;
    if (csv_parse(parser, text.text, text.size, hear_cell, hear_row, rows) != text.size) {
        fail(rows, csv_error(parser) == CSV_EPARSE
                       ? "a quote is out of place: within a quoted cell it is written twice"
                       : "out of memory");
    }
    return !rows->has_failed;
}

static bool start_unquoting(Rows *rows) {
    if (rows->unquoter == NULL) {
        rows->unquoter = calloc(1, sizeof *rows->unquoter);
        if (rows->unquoter == NULL) {
            return fail(rows, "out of memory");
        }
        csv_init(&rows->unquoter->parser, CSV_STRICT | CSV_EMPTY_IS_NULL);
        csv_set_delim(&rows->unquoter->parser, (unsigned char)separator_letter(rows->separator));
        csv_set_blk_size(&rows->unquoter->parser, 1 << 16);
    }
    rows->count = rows->unquoter->size = 0;
    rows->unquoter->has_row = false;
    return true;
}

static bool unquote(Rows *rows) {
    Span line = rows->line;
    if (!start_unquoting(rows)) {
        return false;
    }
    while (feed(rows, line) && feed(rows, span_of("\n")) && !rows->unquoter->has_row) {
        if (rows->rest.size == 0 || rows->line.size > MAX_ROW_BYTES) {
            return fail(rows, "a quote opens here and never closes: the file is truncated, or the "
                              "quote is a stray one");
        }
        line = span_take_line(&rows->rest);
        rows->line = span_between(rows->line.text, span_end(line));
    }
    const char *text = rows->unquoter->text;
    for (size_t k = 0; k < rows->count; k++) {
        size_t size = rows->cells[k].size;
        rows->cells[k] = trimmed((Span){text, size});
        text += size;
    }
    return !rows->has_failed;
}

bool rows_split(Rows *rows) {
    rows->count = 0;
    if (rows->separator == SEPARATOR_ALIGNED) {
        cut_at_positions(rows);
        return !rows->has_failed;
    }
    if (separator_letter(rows->separator) == ' ') {
        cut_at_spaces(rows);
    } else {
        cut_at_separators(rows);
    }
    for (size_t k = 0; k < rows->count && !rows->has_failed; k++) {
        Span cell = rows->cells[k];
        if (!span_starts(cell, "\"")) {
            continue;
        }
        if (memchr(cell.text + 1, '"', cell.size - 1) != span_end(cell) - 1) {
            return unquote(rows);
        }
        rows->cells[k] = trimmed((Span){cell.text + 1, cell.size - 2});
    }
    return !rows->has_failed;
}

size_t rows_filled_count(const Rows *rows) {
    size_t count = rows->count;
    while (count > 0 && rows->cells[count - 1].size == 0) {
        count--;
    }
    return count;
}

void rows_free(Rows *rows) {
    if (rows->unquoter != NULL) {
        csv_free(&rows->unquoter->parser);
        free(rows->unquoter->text);
        free(rows->unquoter);
    }
    free(rows->cells);
    *rows = (Rows){rows->parse, rows->separator, rows->rest, .cuts = rows->cuts};
}
