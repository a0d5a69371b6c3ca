/* Finds a schedule's header, and so its form. Unlike a table of jobs, a schedule may have no
 * numbers at all, so titles come before the shape of the rows. */
#include "read/input_limits.h"
#include "read/schedule/forms.h"
#include "read/schedule/roles.h"
#include "read/table/spacing.h"
#include "read/table/structure.h"

typedef struct Header {
    Layout layout;
    unsigned roles; /* a bit for each */
    size_t width;
    Role first;
    Span below;
} Header;

static int score_of(const Header *header) {
    return __builtin_popcount(header->roles);
}

static unsigned role_bit(Span title) {
    Role role = role_titled(title).role;
    return role < ROLE_UNIT ? 1U << (unsigned)role : 0;
}

/* Every sentence has spaces, so between those the next line must be about as wide. */
static Header header_at(const Parse *quiet, Span text, Separator separator) {
    Rows rows = {quiet, separator, .rest = text};
    Header header = {{LAYOUT_HEADER, separator, .text = text}, .first = ROLE_NONE};
    if (rows_next_line(&rows) && rows_split(&rows) && rows.count > 0) {
        header.width = rows_filled_count(&rows);
        header.first = role_titled(rows.cells[0]).role;
        header.below = rows.rest;
        bool has_value = false;
        for (size_t k = 0; k < rows.count; k++) {
            header.roles |= role_bit(rows.cells[k]);
            has_value |= cell_holds_value(rows.cells[k]);
        }
        bool has_next = rows_next_plain_line(&rows, rows.line) && rows_split(&rows);
        bool is_lone = header.width == 1 && has_next && rows_filled_count(&rows) > 1;
        bool is_sentence = separator_letter(separator) == ' ' && has_next && rows.count == 1;
        bool is_unsplit = header.width == 1 && (header.first != ROLE_JOB || is_lone);
        header.roles =
            has_value || is_unsplit || (is_sentence && header.width > 1) ? 0 : header.roles;
    }
    rows_free(&rows);
    return header;
}

/* Lines that each start with a title. */
static Header strips_in(const Parse *quiet, Span text, Separator separator) {
    Rows rows = {quiet, separator, .rest = text};
    Header strips = {{LAYOUT_TRANSPOSED, separator, .text = text}, .first = ROLE_NONE};
    for (int line = 0; line < MAX_TITLE_LINES && rows_next_line(&rows) && rows_split(&rows);
         line++) {
        unsigned bit = rows_filled_count(&rows) > 1 ? role_bit(rows.cells[0]) : 0;
        if (strips.roles == 0) {
            strips.layout.text = span_between(rows.line.text, span_end(text));
        }
        strips.roles |= bit;
    }
    rows_free(&rows);
    bool has_jobs = (strips.roles & 1U << (unsigned)ROLE_JOB) != 0;
    return has_jobs && score_of(&strips) > 1 ? strips : (Header){.first = ROLE_NONE};
}

/* Of two headers with as many roles, the first is a title if white space splits it. */
static Header find_header(const Parse *quiet) {
    Header best = {.first = ROLE_NONE};
    Separator given = quiet->options->chosen[CHOICE_SEPARATOR];
    for (int turned = 0; turned < 2; turned++) {
        for (Separator each = SEPARATOR_TAB; each < SEPARATOR_ALIGNED; each++) {
            Rows lines = {quiet, .rest = quiet->text};
            for (int line = 0; (given == SEPARATOR_UNSET || given == each) &&
                               line < (turned ? 1 : MAX_TITLE_LINES) && rows_next_line(&lines);
                 line++) {
                Span text = span_between(lines.line.text, span_end(quiet->text));
                Header header =
                    turned ? strips_in(quiet, text, each) : header_at(quiet, text, each);
                bool is_wider = header.roles == best.roles && best.width == 1 && header.width > 1;
                best = score_of(&header) > score_of(&best) || is_wider ? header : best;
            }
        }
    }
    return best;
}

static Parse quiet_parse(const Parse *parse, Fault *unheard) {
    Parse quiet = *parse;
    quiet.fault = unheard;
    quiet.listener = NULL;
    return quiet;
}

int schedule_title_score(const Parse *parse) {
    Fault unheard;
    Parse quiet = quiet_parse(parse, &unheard);
    Header header = find_header(&quiet);
    return score_of(&header);
}

static bool heads_lists(const Header *header) {
    unsigned lists = 1U << (unsigned)ROLE_JOB | 1U << (unsigned)ROLE_POSITION;
    return header->layout.kind == LAYOUT_HEADER && header->first == ROLE_MACHINE &&
           (score_of(header) == 1 || (header->width == 2 && (header->roles & lists) != 0));
}

bool schedule_read_text(Listing *listing) {
    const Parse *parse = listing->parse;
    Fault unheard;
    Parse quiet = quiet_parse(parse, &unheard);
    Header header = find_header(&quiet);
    bool is_titled = score_of(&header) > 1 || header.roles == 1U << (unsigned)ROLE_JOB;
    if (listing->reading->columns == NULL && (heads_lists(&header) || !is_titled)) {
        bool is_lists = false;
        bool is_sound =
            schedule_read_lists(listing, heads_lists(&header) ? header.below : parse->text,
                                heads_lists(&header), &is_lists);
        if (is_lists) {
            return is_sound;
        }
    }
    Layout layout = header.layout;
    if (!is_titled) {
        Structure found =
            structure_find(&quiet, parse->text, parse->options->chosen[CHOICE_SEPARATOR]);
        layout = (Layout){found.has_header ? LAYOUT_OTHER_HEADER : LAYOUT_HEADERLESS,
                          found.separator, .text = found.text};
    }
    if (layout.text.size == 0) {
        return parse_fail(parse, NULL, "the file has no rows");
    }
    if (separator_letter(layout.separator) == ' ') {
        layout.separator =
            spacing_find(&quiet, layout.text, layout.kind != LAYOUT_HEADERLESS, 0, &layout.cuts);
    }
    return schedule_read_table(listing, &layout);
}
