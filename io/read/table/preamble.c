#include "read/table/preamble.h"

#include "read/table/cells.h"
#include "read/table/pieces.h"

static bool is_amount(Span text) {
    Content kind = cell_content(text);
    return kind == CONTENT_NUMBER || (kind == CONTENT_DURATION && !span_has(text, ':'));
}

/* "3", "machines 3" and "for 3 machines" state a number. "Plan for week 12" and dates do not. */
static bool states_number(Span phrase) {
    if (cell_likeness(phrase) == CONTENT_DATE && !cell_has_several_numbers(phrase)) {
        return false;
    }
    int count = 0;
    for (Span word; (word = span_take_word(&phrase)).size > 0; count++) {
        if (is_amount(word) && (count < 2 || span_trimmed(phrase).size > 0)) {
            return true;
        }
    }
    return false;
}

/* A colon between digits belongs to a clock, and a comma before a space to a sentence. */
static bool ends_phrase(Span line, size_t k) {
    bool is_before_digit = k + 1 < line.size && is_digit(line.text[k + 1]);
    bool is_before_word =
        k + 2 < line.size && line.text[k + 1] == ' ' && !is_digit(line.text[k + 2]);
    switch (line.text[k]) {
    case ':':
        return !(is_before_digit && k > 0 && is_digit(line.text[k - 1]));
    case ',':
        return !is_before_word;
    default:
        return span_has(span_of(";|\t=\"()"), line.text[k]);
    }
}

static bool has_number(Span line) {
    while (take_one_of(&line, "#%/ ")) {
    }
    size_t start = 0;
    for (size_t k = 0; k <= line.size; k++) {
        if (k == line.size || ends_phrase(line, k)) {
            if (states_number(span_trimmed(span_after((Span){line.text, k}, start)))) {
                return true;
            }
            start = k + 1;
        }
    }
    return false;
}

void preamble_warn(const Parse *parse, const char *table) {
    Span rest = span_between(parse->text.text, table);
    while (rest.size > 0 && parse->options->header_line == 0 && parse->listener != NULL) {
        Span line = span_trimmed(span_take_line(&rest));
        if (has_number(line)) {
            parse_warn(parse, line.text,
                       "the numbers above the header, first in '%.*s', are ignored: if one counts "
                       "the machines, give it with --machines; --header-line %llu confirms where "
                       "the table starts",
                       SHOWN(line), parse_line(parse, table));
            return;
        }
    }
}
