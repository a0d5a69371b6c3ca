/* Each separator splits a sample of the rows. It is a candidate if the rows have it throughout, and
 * the candidates are compared by whether they give a header, and by how clean their cells are. */
#include "read/table/structure.h"

#include "read/input_limits.h"
#include "read/table/cells.h"
#include "read/table/rows.h"

enum {
    SAMPLE_LINES = MAX_TITLE_LINES + 200,
    SAMPLE_BYTES = 1 << 18, /* ends the sample early, once it has a few lines */
    FEW_LINES = 8,
    JUDGED_CELLS = 64, /* of a row */
    MOST_FAILURES = 3  /* an open quote costs a search to the row's limit */
};

typedef struct Line {
    const char *start;
    size_t count;  /* of cells */
    size_t filled; /* up to the last that is not empty */
    size_t texts;  /* that are not empty */
    int quality;   /* cells that are values, less those that look like several cells */
    bool has_value;
    bool has_joined_numbers;
    bool is_comment;
} Line;

typedef struct Sample {
    Separator separator;
    Line lines[SAMPLE_LINES];
    int count;
} Sample;

typedef enum Rank { RANK_NONE, RANK_ROWS, RANK_COMMENT_HEADER, RANK_HEADER } Rank;

/* The lines from a first one on, as one separator splits them. */
typedef struct Block {
    Separator separator;
    Rank rank;
    Line head;
    int rows;  /* below the header, or all if there is none */
    int split; /* those of them that have the separator */
    int exact; /* and that have values, and are as wide as the first line */
    int overlong;
    int quality;
    bool has_joined_numbers;
} Block;

static bool looks_like_several(Span cell, Separator separator) {
    for (size_t k = 0; k < cell.size; k++) {
        char letter = cell.text[k];
        bool is_gap = letter == ' ' && k + 1 < cell.size && cell.text[k + 1] == ' ';
        if (is_gap || (letter != separator_letter(separator) &&
                       (letter == '\t' || letter == ';' || letter == ',' || letter == '|'))) {
            return true;
        }
    }
    return false;
}

static Line line_of(const Rows *rows) {
    Line line = {rows->line.text, rows->count, rows_filled_count(rows), .texts = 0};
    for (size_t k = 0; k < rows->count; k++) {
        Span cell = rows->cells[k];
        line.texts += cell.size > 0;
        line.has_value |= starts_as_value(cell);
        if (k >= JUDGED_CELLS) {
            continue;
        }
        bool is_joined = span_has(cell, ' ') && cell_has_several_numbers(cell);
        line.has_joined_numbers |= is_joined;
        line.quality +=
            cell_holds_value(cell) ? 1 : -(is_joined || looks_like_several(cell, rows->separator));
    }
    return line;
}

/* A row with a stray quote still shows its separator. The reader refuses it later. */
static Line damaged_line(Span text, Separator separator) {
    Line line = {text.text, .count = 1};
    for (size_t k = 0; k < text.size; k++) {
        line.count += text.text[k] == separator_letter(separator);
        line.has_value |= is_digit(text.text[k]);
    }
    line.filled = line.texts = line.count;
    return line;
}

/* Where no other line has a value, the marks belong to ids such as #12. */
static void adopt_marked_rows(Sample *sample) {
    for (int k = 0; k < sample->count; k++) {
        if (!sample->lines[k].is_comment && sample->lines[k].has_value) {
            return;
        }
    }
    for (int k = 0; k < sample->count; k++) {
        sample->lines[k].is_comment &= !sample->lines[k].has_value;
    }
}

static void take_sample(Sample *sample, const Parse *quiet, Span text, Separator separator) {
    Rows rows = {quiet, separator, .rest = text};
    sample->separator = separator;
    sample->count = 0;
    for (int failures = 0;
         sample->count < SAMPLE_LINES && failures < MOST_FAILURES &&
         (sample->count < FEW_LINES || text.size - rows.rest.size < SAMPLE_BYTES) &&
         rows_next_line(&rows);) {
        Span first = rows.line;
        Span rest = rows.rest;
        bool is_comment = starts_as_comment(first, separator);
        rows.rest.size = is_comment ? 0 : rest.size; /* a comment's quote ends with its line */
        bool is_split = rows_split(&rows);
        Line *line = &sample->lines[sample->count++];
        *line = is_split ? line_of(&rows) : damaged_line(first, separator);
        line->is_comment = is_comment;
        rows.rest = is_split && !is_comment ? rows.rest : rest;
        if (!is_split) {
            failures += !is_comment;
            rows_free(&rows);
        }
    }
    rows_free(&rows);
    adopt_marked_rows(sample);
}

static Block block_from(const Sample *sample, int first, Rank rank) {
    const Line *head = &sample->lines[first];
    Block block = {sample->separator, rank, *head, .rows = 0};
    size_t mark = head->is_comment && separator_letter(sample->separator) == ' ';
    for (int k = first + (rank != RANK_ROWS); k < sample->count; k++) {
        const Line *line = &sample->lines[k];
        if (line->is_comment) {
            continue;
        }
        bool is_overlong = line->filled > head->count;
        block.rows++;
        block.split += line->count > 1;
        block.overlong += is_overlong;
        block.exact += line->has_value && line->count + mark >= head->filled &&
                       line->filled <= (rank == RANK_ROWS ? head->count : head->filled + 1) &&
                       !is_overlong;
        block.quality += line->count > 1 ? line->quality : 0;
        block.has_joined_numbers |= line->has_joined_numbers;
    }
    return block;
}

/* Values come within a few lines, as they do below a row of units. In a title such as "Plan, week
 * twelve" the comma separates nothing, and the next line shows it. Every title has spaces, so
 * between those the values must follow at once. */
static bool may_be_header(const Sample *sample, int first) {
    if (sample->lines[first].has_value || sample->lines[first].filled < 2) {
        return false;
    }
    bool is_spaced = separator_letter(sample->separator) == ' ';
    for (int k = first + 1, seen = 0; k < sample->count && seen < (is_spaced ? 1 : 3); k++) {
        const Line *line = &sample->lines[k];
        if (line->is_comment) {
            continue;
        }
        if (seen++ == 0 && line->count < 2 && !is_spaced) {
            return false;
        }
        if (line->has_value) {
            return true;
        }
    }
    return false;
}

/* The best is the earlier of the two. */
static bool is_better_head(const Block *block, const Block *best) {
    if (best->rank == RANK_NONE) {
        return true;
    }
    if (best->rank == RANK_ROWS && block->rank != RANK_ROWS) {
        /* Rows with values above a header may be titles, but not as many as a table has. */
        return 2 * block->exact >= best->exact - 2;
    }
    if (best->rank != RANK_ROWS && block->rank == RANK_ROWS) {
        /* A line with fewer cells than every row is a title, padded with separators. */
        return best->exact == 0 && best->overlong == 0 && best->head.filled < best->head.count;
    }
    if (block->rank != best->rank || block->exact != best->exact) {
        return block->rank != best->rank ? block->rank > best->rank : block->exact > best->exact;
    }
    return block->rank != RANK_ROWS && block->head.texts >= best->head.texts;
}

static Block best_block(const Sample *sample) {
    Block best = {.separator = sample->separator};
    int with_digits = 0;
    for (int k = 0; k < sample->count; k++) {
        with_digits += !sample->lines[k].is_comment && sample->lines[k].has_value;
    }
    for (int k = 0; k < sample->count && k < MAX_TITLE_LINES; k++) {
        const Line *line = &sample->lines[k];
        Rank rank = line->is_comment ? RANK_COMMENT_HEADER : RANK_HEADER;
        if (!may_be_header(sample, k)) {
            rank = line->is_comment || !line->has_value || line->count < 2 ? RANK_NONE : RANK_ROWS;
        }
        Block block = rank != RANK_NONE ? block_from(sample, k, rank) : best;
        bool runs_through = 2 * block.split >= block.rows &&
                            (rank != RANK_COMMENT_HEADER || 2 * block.exact > block.rows) &&
                            (rank != RANK_ROWS || 2 * block.split >= with_digits);
        if (rank != RANK_NONE && runs_through && is_better_head(&block, &best)) {
            best = block;
        }
    }
    return best;
}

static bool is_better_block(const Block *block, const Block *best) {
    return block->rank != best->rank ? block->rank > best->rank : block->quality > best->quality;
}

/* Tabs may also pad columns, mixed with spaces or doubled. */
static bool is_padding(const Block *tabs, const Block *spaces) {
    bool has_untitled = tabs->head.texts + 1 < tabs->head.filled ||
                        (tabs->head.texts < tabs->head.filled && tabs->head.start[0] != '\t');
    return tabs->exact < spaces->exact && spaces->exact == spaces->rows &&
           (tabs->overlong > 0 || tabs->has_joined_numbers || has_untitled ||
            tabs->split < tabs->rows);
}

/* Spaces within titles and ids may by chance make every row as wide as the header. So white space
 * wins only where the other separator leaves something unexplained. */
static bool prefers_white_space(const Block *marked, const Block *spaces, const Block *gaps,
                                Span text) {
    const Block *white = is_better_block(gaps, spaces) ? gaps : spaces;
    if (marked->rank == RANK_NONE || white->rank == RANK_NONE) {
        return white->rank != RANK_NONE;
    }
    if (marked->separator == SEPARATOR_TAB) {
        return is_padding(marked, spaces) || is_padding(marked, gaps) ||
               (marked->rank < white->rank && white->rank == RANK_HEADER &&
                marked->head.start > white->head.start && spaces->exact == spaces->rows &&
                spaces->head.count == marked->head.count);
    }
    if (marked->rank > RANK_ROWS && marked->rank >= white->rank) {
        return gaps->rank == marked->rank && gaps->exact == gaps->rows &&
               gaps->quality > marked->quality && marked->quality <= 0;
    }
    Span rest = span_between(white->head.start, span_end(text));
    bool has_mark = span_has(span_take_line(&rest), separator_letter(marked->separator));
    if (white->rank > RANK_ROWS) {
        return !has_mark && white->quality >= marked->quality;
    }
    return white->quality > marked->quality;
}

/* The first line without values, if most lines below it are one value each. */
static Span find_one_column(const Sample *lines, Span text) {
    const char *head = NULL;
    int rows = 0;
    int values = 0;
    for (int k = 0; k < lines->count; k++) {
        const Line *line = &lines->lines[k];
        if (rows == 0 && !line->has_value) {
            head = line->is_comment && head != NULL ? head : line->start;
        } else if (!line->is_comment) {
            rows++;
            values += line->count == 1 && line->quality > 0;
        }
    }
    return head != NULL && rows > 0 && 2 * values >= rows ? span_between(head, span_end(text))
                                                          : (Span){0};
}

static Structure structure_of(const Block *block, Span text) {
    return (Structure){block->separator, span_between(block->head.start, span_end(text)),
                       block->rank > RANK_ROWS, block->head.count, .one_column = {0}};
}

/* No rows show a separator. For the message's sake: the line above the first with values. */
static Structure without_rows(const Sample *sample, Span text) {
    Block block = {.separator = sample->separator};
    for (int k = 0; k < sample->count; k++) {
        const Line *line = &sample->lines[k];
        if (!line->is_comment && (!line->has_value || block.rank == RANK_NONE)) {
            block.head = *line;
            block.rank = line->has_value ? RANK_ROWS : RANK_HEADER;
        }
        if (!line->is_comment && line->has_value) {
            break;
        }
    }
    return block.rank == RANK_NONE ? (Structure){.separator = sample->separator}
                                   : structure_of(&block, text);
}

static bool may_occur(Span text, Separator separator) {
    Span start = {text.text, text.size < MAX_ROW_BYTES / 8 ? text.size : MAX_ROW_BYTES / 8};
    return span_has(start, separator_letter(separator)) ||
           (separator >= SEPARATOR_SPACE && span_has(start, '\t'));
}

Structure structure_find(const Parse *quiet, Span text, Separator given) {
    Sample sample;
    if (given != SEPARATOR_UNSET) {
        take_sample(&sample, quiet, text, given == SEPARATOR_ALIGNED ? SEPARATOR_SPACE : given);
        Block block = best_block(&sample);
        return block.rank != RANK_NONE ? structure_of(&block, text) : without_rows(&sample, text);
    }
    Block blocks[SEPARATOR_ALIGNED] = {{0}};
    const Block *marked = &blocks[SEPARATOR_UNSET];
    Structure found = {.separator = SEPARATOR_TAB};
    Span one_column = {0};
    for (Separator each = SEPARATOR_TAB; each < SEPARATOR_ALIGNED; each++) {
        if (each != SEPARATOR_TAB && !may_occur(text, each)) {
            continue;
        }
        take_sample(&sample, quiet, text, each);
        one_column = each == SEPARATOR_TAB ? find_one_column(&sample, text) : one_column;
        blocks[each] = best_block(&sample);
        if (each < SEPARATOR_SPACE && is_better_block(&blocks[each], marked)) {
            marked = blocks[each].rank != RANK_NONE ? &blocks[each] : marked;
        }
        Structure last_resort = without_rows(&sample, text);
        bool may_split = one_column.size == 0 && (each < SEPARATOR_SPACE || found.width < 2);
        if (each == SEPARATOR_TAB || (may_split && last_resort.width > found.width)) {
            found = last_resort;
        }
    }
    const Block *spaces = &blocks[SEPARATOR_SPACE];
    const Block *gaps = &blocks[SEPARATOR_GAP];
    if (prefers_white_space(marked, spaces, gaps, text)) {
        bool are_gaps_better =
            gaps->rank != spaces->rank ? gaps->rank > spaces->rank : gaps->exact > spaces->exact;
        found = structure_of(are_gaps_better ? gaps : spaces, text);
        found.separator = SEPARATOR_SPACE;
    } else if (marked->rank != RANK_NONE) {
        found = structure_of(marked, text);
    }
    found.one_column = one_column;
    return found;
}
