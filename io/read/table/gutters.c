#include "read/table/gutters.h"

#include "read/table/cells.h"
#include "read/table/columns.h"
#include "read/table/rows.h"

enum { CHECKED_ROWS = 300 };

/* What fills a position in some line. */
enum { HAS_TITLE = 1, HAS_DATA = 2, HAS_LETTER = 4 };

typedef struct Page {
    const Parse *quiet;
    Span header; /* empty if there is none */
    Span body;
    Measure measure;
    bool is_ascii;
    size_t width;
    unsigned char filled[MAX_ALIGNED_WIDTH];
} Page;

/* A run of filled positions. */
typedef struct Stripe {
    size_t start, end;
    unsigned filled;
} Stripe;

typedef struct Stripes {
    size_t count;
    Stripe items[MAX_ALIGNED_WIDTH / 2];
} Stripes;

static bool fill(Page *page, Span line, unsigned mark) {
    for (size_t at = 0; line.size > 0;) {
        char first = line.text[0];
        size_t end = at + take_character(&line, page->measure);
        if (first != ' ' && (first == '\t' || end > MAX_ALIGNED_WIDTH)) {
            return false;
        }
        bool is_wide = (unsigned char)first >= 0x80;
        page->is_ascii &= !is_wide;
        for (; first != ' ' && at < end; at++) {
            page->filled[at] |=
                (unsigned char)(mark |
                                (mark == HAS_DATA && (is_wide || is_letter(first)) ? HAS_LETTER
                                                                                   : 0));
            page->width = end > page->width ? end : page->width;
        }
        at = end;
    }
    return true;
}

/* The same for most lines of a long table, in loops that the compiler vectorises. */
static bool fill_with_ascii(Page *page, Span line) {
    unsigned char is_other = 0;
    for (size_t k = 0; k < line.size; k++) {
        is_other |= (signed char)line.text[k] < ' ';
    }
    if (is_other || line.size > page->width) {
        return false;
    }
    unsigned char *restrict filled = page->filled;
    for (size_t k = 0; k < line.size; k++) {
        filled[k] |= line.text[k] != ' ' ? HAS_DATA : 0;
    }
    return true;
}

static bool fill_page(Page *page) {
    memset(page->filled, 0, sizeof page->filled);
    page->width = 0;
    Rows rows = {page->quiet, SEPARATOR_SPACE, .rest = page->body};
    bool is_sound = fill(page, page->header, HAS_TITLE);
    for (int64_t count = 0; is_sound && rows_next_plain_line(&rows, page->header); count++) {
        is_sound = (count >= CHECKED_ROWS && fill_with_ascii(page, rows.line)) ||
                   fill(page, rows.line, HAS_DATA);
    }
    return is_sound;
}

static Span rule_below(Span text) {
    span_take_line(&text);
    Span rule = span_take_line(&text);
    for (size_t k = 0; k < rule.size; k++) {
        if (!span_has(span_of("-= "), rule.text[k])) {
            return (Span){0};
        }
    }
    return span_has(span_trimmed(rule), ' ') ? rule : (Span){0};
}

bool gutters_are_ruled(Span text) {
    return rule_below(text).size > 0;
}

/* Each gap in the rule must have a position that no line fills. */
static bool cut_by_rule(const Page *page, Span rule, Cuts *cuts) {
    const char *origin = rule.text;
    Span last = span_take_word(&rule);
    cuts->count = 0;
    for (Span next; (next = span_take_word(&rule)).size > 0; last = next) {
        size_t at = (size_t)(next.text - origin) - 1;
        size_t least = (size_t)(span_end(last) - origin);
        while (at > least && at < page->width && page->filled[at] != 0) {
            at--;
        }
        if (at >= MAX_ALIGNED_WIDTH || page->filled[at] != 0 || cuts->count == MAX_CUTS) {
            return false;
        }
        cuts->at[cuts->count++] = (uint16_t)at;
    }
    return cuts->count > 0;
}

static void find_stripes(const Page *page, Stripes *stripes) {
    stripes->count = 0;
    for (size_t at = 0; at < page->width; at++) {
        if (page->filled[at] == 0) {
            continue;
        }
        if (at == 0 || page->filled[at - 1] == 0) {
            stripes->items[stripes->count++] = (Stripe){at, at, 0};
        }
        stripes->items[stripes->count - 1].end = at + 1;
        stripes->items[stripes->count - 1].filled |= page->filled[at];
    }
}

/* Of the gutter to the stripe's left; 0 where there is none. */
static size_t gutter(const Stripes *stripes, size_t k) {
    return k == 0 || k >= stripes->count ? 0 : stripes->items[k].start - stripes->items[k - 1].end;
}

static void join_to_left(Stripes *stripes, size_t k) {
    Stripe *items = stripes->items;
    items[k - 1].end = items[k].end;
    items[k - 1].filled |= items[k].filled;
    memmove(&items[k], &items[k + 1], (--stripes->count - k) * sizeof *items);
}

static bool has_only(const Stripes *stripes, size_t k, unsigned what) {
    return k < stripes->count && (stripes->items[k].filled & (HAS_TITLE | HAS_DATA)) == what;
}

/* A word of a title, or of the cells, that stands alone belongs to its neighbour. Returns the
 * stripe to join to its left, or 0. */
static size_t joint_for_half(const Stripes *stripes, size_t k) {
    bool is_data = has_only(stripes, k, HAS_DATA);
    if (!is_data && !has_only(stripes, k, HAS_TITLE)) {
        return 0;
    }
    bool leans_right = !is_data && k > 0 && (stripes->items[k - 1].filled & HAS_DATA) != 0 &&
                       (stripes->items[k - 1].filled & HAS_LETTER) == 0;
    if (gutter(stripes, k) == 1 && !(leans_right && gutter(stripes, k + 1) == 1)) {
        return k;
    }
    if (gutter(stripes, k + 1) == 1 && (k > 0 || !is_data || has_only(stripes, 1, HAS_DATA))) {
        return k + 1;
    }
    /* A title at the left of its column, above numbers at the right. */
    return is_data && k > 0 && has_only(stripes, k - 1, HAS_TITLE) ? k : 0;
}

static Span title_over(const Page *page, Stripe stripe) {
    Span rest = page->header;
    const char *start = rest.text;
    for (size_t at = 0; rest.size > 0 && at < stripe.end;) {
        at += take_character(&rest, page->measure);
        start = at <= stripe.start ? rest.text : start;
    }
    return span_trimmed(span_between(start, rest.text));
}

/* "Part No" above "Part 1" has the shape of two columns. Beside wider gutters it is one, unless the
 * second word is a title by itself: the shape cannot tell. */
static bool is_space_within_cells(const Page *page, const Stripes *stripes, size_t k) {
    bool has_wider = false;
    for (size_t other = 1; other < stripes->count; other++) {
        has_wider |= gutter(stripes, other) > 1;
    }
    if (gutter(stripes, k) != 1 || !has_wider || (stripes->items[k - 1].filled & HAS_LETTER) == 0) {
        return false;
    }
    if (page->header.size == 0) {
        return true;
    }
    Span left = title_over(page, stripes->items[k - 1]);
    Span right = title_over(page, stripes->items[k]);
    Field field = columns_meaning(page->quiet->options, right);
    return span_end(left) + 1 == right.text && (field == FIELD_UNKNOWN || field == FIELD_JOB);
}

static Alignment cut_at_gutters(const Page *page, Cuts *cuts) {
    Stripes stripes;
    find_stripes(page, &stripes);
    for (size_t k = 0; page->header.size > 0 && k < stripes.count;) {
        size_t joint = joint_for_half(&stripes, k);
        if (joint > 0) {
            join_to_left(&stripes, joint);
        }
        k = joint > 0 ? joint - 1 : k + 1;
    }
    if (stripes.count > MAX_CUTS + 1) {
        return ALIGNED_NOT;
    }
    for (size_t k = stripes.count; k-- > 1;) {
        if (is_space_within_cells(page, &stripes, k)) {
            join_to_left(&stripes, k);
        }
    }
    Alignment alignment = stripes.count > 1 ? ALIGNED_WIDELY : ALIGNED_NOT;
    cuts->count = 0;
    for (size_t k = 1; k < stripes.count; k++) {
        if (page->header.size > 0 && has_only(&stripes, k, HAS_DATA)) {
            return ALIGNED_NOT;
        }
        alignment = gutter(&stripes, k) == 1 ? ALIGNED_NARROWLY : alignment;
        cuts->at[cuts->count++] = (uint16_t)(stripes.items[k].start - 1);
    }
    return alignment;
}

static bool has_gap(Span cell) {
    for (size_t k = 1; k < cell.size; k++) {
        if (cell.text[k] == ' ' && cell.text[k - 1] == ' ') {
            return true;
        }
    }
    return false;
}

/* Where the cells of one column start and end. */
typedef struct Edges {
    size_t start, end; /* of the first; the end is 0 until there is one */
    bool starts_differ, ends_differ;
} Edges;

/* Gutters may be chance in a short table. Then cells hold gaps or several numbers, or beside a
 * narrow gutter they keep to neither side. */
static bool has_sound_cells(const Page *page, const Cuts *cuts, bool must_be_flush) {
    Edges edges[MAX_CUTS + 1] = {{0}};
    Rows rows = {page->quiet, SEPARATOR_ALIGNED, .rest = page->body, .cuts = cuts};
    bool is_sound = true;
    rows.line = page->header;
    for (size_t k = 0; page->header.size > 0 && (k > 0 || rows_split(&rows)) && k < rows.count;
         k++) {
        is_sound = is_sound && !has_gap(rows.cells[k]);
    }
    for (int count = 0; is_sound && count < CHECKED_ROWS &&
                        rows_next_plain_line(&rows, page->header) && rows_split(&rows);
         count++) {
        size_t at = 0;
        const char *last = rows.line.text;
        for (size_t k = 0; is_sound && k < rows.count; k++) {
            Span cell = rows.cells[k];
            if (cell.size == 0) {
                continue;
            }
            size_t start = at + measured(span_between(last, cell.text), cuts->measure);
            at = start + measured(cell, cuts->measure);
            last = span_end(cell);
            Edges *column = &edges[k];
            *column = column->end == 0 ? (Edges){start, at, false, false} : *column;
            column->starts_differ |= start != column->start;
            column->ends_differ |= at != column->end;
            is_sound = !has_gap(cell) &&
                       (!cell_has_several_numbers(cell) || cell_holds_value(cell)) &&
                       !(must_be_flush && column->starts_differ && column->ends_differ);
        }
    }
    rows_free(&rows);
    return is_sound;
}

static Alignment align(Page *page, Span rule, Cuts *cuts) {
    cuts->measure = page->measure;
    if (!fill_page(page)) {
        return ALIGNED_NOT;
    }
    if (rule.size > 0 && cut_by_rule(page, rule, cuts)) {
        return ALIGNED_BY_RULE;
    }
    Alignment found = cut_at_gutters(page, cuts);
    return found != ALIGNED_NOT && has_sound_cells(page, cuts, found == ALIGNED_NARROWLY)
               ? found
               : ALIGNED_NOT;
}

Alignment gutters_find(const Parse *quiet, Span text, bool has_header, Cuts *cuts) {
    Page page = {quiet, .body = text, .is_ascii = true};
    page.header = has_header ? span_take_line(&page.body) : (Span){0};
    Alignment best = ALIGNED_NOT;
    for (; page.measure < MEASURE_COUNT && (page.measure == 0 || !page.is_ascii); page.measure++) {
        Cuts tried;
        Alignment found = align(&page, has_header ? rule_below(text) : (Span){0}, &tried);
        if (found > best) {
            best = found;
            *cuts = tried;
        }
    }
    return best;
}
