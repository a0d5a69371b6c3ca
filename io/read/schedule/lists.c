/* A schedule that is only an order: "M1: a b c", "M1,a,b,c", a line of jobs for each machine in
 * turn, or a column of jobs below each machine. */
#include <stdlib.h>

#include "read/schedule/forms.h"
#include "read/table/rows.h"

typedef struct Lists {
    Listing *listing;
    Span text; /* from the first line that is no title */
    Separator separator;
    bool has_labels; /* each line starts with its machine */
} Lists;

/* What one way of reading makes of the lines. */
typedef struct Tally {
    int64_t lines, known, unknown, repeated, unlabelled, colons;
} Tally;

static bool is_job(const Lists *lists, Span id) {
    return names_find(&lists->listing->jobs, id) != ID_ABSENT;
}

static bool is_machine(const Lists *lists, Span id) {
    return names_find(&lists->listing->machines, id) != ID_ABSENT;
}

static Span unquoted(Span cell) {
    cell = span_trimmed(cell);
    bool is_quoted = cell.size > 1 && cell.text[0] == '"' && span_end(cell)[-1] == '"';
    return is_quoted ? (Span){cell.text + 1, cell.size - 2} : cell;
}

/* Cuts the line after a colon, or else after its first cell. */
static Span take_label(const Lists *lists, Span *line, bool *has_colon) {
    *line = span_trimmed(*line);
    char separator = separator_letter(lists->separator);
    size_t size = 0;
    while (size < line->size && line->text[size] != ':' &&
           (separator == ' ' || line->text[size] != separator)) {
        size++;
    }
    *has_colon = size < line->size && line->text[size] == ':';
    if (separator == ' ' && !*has_colon) {
        return span_take_word(line);
    }
    Span label = {line->text, size};
    *line = span_after(*line, size + (size < line->size));
    return unquoted(label);
}

static Rows lines_of(const Lists *lists) {
    return (Rows){lists->listing->parse, lists->separator, .rest = lists->text};
}

static Tally tally_of(const Lists *lists, bool has_labels, bool *seen) {
    Tally tally = {0};
    memset(seen, 0, (size_t)lists->listing->jobs.count);
    for (Rows lines = lines_of(lists); rows_next_plain_line(&lines, span_of("")); tally.lines++) {
        Span rest = lines.line;
        bool has_colon = false;
        if (has_labels && !is_machine(lists, take_label(lists, &rest, &has_colon))) {
            tally.unlabelled += !has_colon;
        }
        tally.colons += has_colon;
        for (Span id; (id = listing_take_job(lists->listing, &rest)).size > 0;) {
            int32_t job = names_find(&lists->listing->jobs, id);
            tally.unknown += job == ID_ABSENT;
            if (job != ID_ABSENT) {
                tally.repeated += seen[job];
                tally.known += !seen[job];
                seen[job] = true;
            }
        }
    }
    return tally;
}

static int64_t flaws_of(Tally tally) {
    return tally.unknown + tally.repeated + tally.unlabelled;
}

static bool read_lines(const Lists *lists) {
    Listing *listing = lists->listing;
    bool is_sound = true;
    int32_t number = 0;
    Rows lines = lines_of(lists);
    for (; is_sound && rows_next_plain_line(&lines, span_of("")); number++) {
        Span rest = lines.line;
        bool has_colon = false;
        Span machine = lists->has_labels             ? take_label(lists, &rest, &has_colon)
                       : listing->machines.count > 1 ? id_table_at(&listing->machines.exact, number)
                                                     : span_of("");
        for (Span id; is_sound && (id = listing_take_job(listing, &rest)).size > 0;) {
            is_sound = listing_add(listing, lines.line.text, id, machine, NO_TIMES);
        }
    }
    return is_sound && !lines.has_failed;
}

static bool heads_columns(const Lists *lists, Rows *header) {
    bool does = rows_next_line(header) && rows_split(header) && rows_filled_count(header) > 1;
    bool are_all_jobs = true;
    for (size_t k = 0; does && k < rows_filled_count(header); k++) {
        does = is_machine(lists, header->cells[k]);
        are_all_jobs = are_all_jobs && is_job(lists, header->cells[k]);
    }
    return does && !are_all_jobs;
}

static bool read_columns(const Lists *lists, const Rows *header) {
    Rows row = {header->parse, lists->separator, .rest = header->rest};
    size_t width = rows_filled_count(header);
    bool is_sound = true;
    while (is_sound && rows_next_plain_line(&row, header->line) && rows_split(&row)) {
        if (lists->separator == SEPARATOR_SPACE ? row.count != width
                                                : rows_filled_count(&row) > width) {
            is_sound = parse_fail(row.parse, row.line.text,
                                  "this row needs one cell for each machine: write - for none");
        }
        for (size_t k = 0; is_sound && k < row.count && k < width; k++) {
            is_sound =
                listing_add_sequence(lists->listing, row.line.text, row.cells[k], header->cells[k]);
        }
    }
    is_sound = is_sound && !row.has_failed;
    rows_free(&row);
    return is_sound;
}

/* A title has a word that is no id, and is no machine's line. */
static bool is_title(const Lists *lists, Span line) {
    Span rest = line;
    bool has_colon = false;
    if (is_machine(lists, take_label(lists, &rest, &has_colon))) {
        return false;
    }
    int balance = 0;
    rest = has_colon ? rest : line;
    for (Span id; (id = listing_take_job(lists->listing, &rest)).size > 0;) {
        balance += is_job(lists, id) || is_machine(lists, id) ? 1 : -!starts_as_value(id);
    }
    return balance < 0;
}

static Separator separator_in(Span line) {
    Separator separator = SEPARATOR_TAB;
    while (separator < SEPARATOR_SPACE && !span_has(line, separator_letter(separator))) {
        separator++;
    }
    return separator;
}

/* Lines are lists if few of their ids are out of place. Rows of a table repeat machines and times.
 */
static bool are_lists(Lists *lists, bool is_below_header, bool *seen) {
    int32_t machines = lists->listing->machines.count;
    Tally labelled = tally_of(lists, true, seen);
    Tally plain = tally_of(lists, false, seen);
    bool may_be_plain = !is_below_header && (machines == 1 || plain.lines <= machines);
    lists->has_labels = !may_be_plain || flaws_of(labelled) < flaws_of(plain);
    Tally chosen = lists->has_labels ? labelled : plain;
    if (is_below_header || (chosen.colons == chosen.lines && chosen.lines <= machines + 1)) {
        return chosen.unknown < chosen.known;
    }
    bool is_one_a_line = chosen.known + chosen.unknown + chosen.repeated == chosen.lines;
    bool has_few_lines = chosen.lines <= machines && 2 * chosen.unlabelled <= chosen.lines;
    return chosen.known > 0 && (is_one_a_line || has_few_lines) &&
           2 * flaws_of(chosen) <= chosen.known;
}

bool schedule_read_lists(Listing *listing, Span text, bool is_below_header, bool *is_such) {
    Lists lists = {listing, .text = text};
    Rows lines = lines_of(&lists);
    const char *title = NULL;
    *is_such = false;
    while (!*is_such && rows_next_plain_line(&lines, span_of(""))) {
        lists.separator = separator_in(lines.line);
        lists.text = span_between(lines.line.text, span_end(text));
        *is_such = is_below_header || !is_title(&lists, lines.line);
        title = *is_such ? title : lines.line.text;
    }
    if (!*is_such) {
        return true;
    }
    Rows header = lines_of(&lists);
    bool *seen = calloc((size_t)listing->jobs.count, sizeof *seen);
    bool is_by_column = !is_below_header && heads_columns(&lists, &header);
    *is_such = seen == NULL || is_by_column || are_lists(&lists, is_below_header, seen);
    if (*is_such && title != NULL) {
        parse_warn(listing->parse, title, "this line is taken for a title, since it lists no jobs");
    }
    bool is_sound = seen == NULL   ? parse_out_of_memory(listing->parse)
                    : is_by_column ? read_columns(&lists, &header)
                                   : !*is_such || read_lines(&lists);
    free(seen);
    rows_free(&header);
    return is_sound;
}
