#include "read/table/titles.h"

#include "read/table/durations.h"
#include "read/table/pieces.h"

static Span without_prefix_in(Span text) {
    return text.size > 3 && span_among((Span){text.text, 2}, "in") && text.text[2] == ' '
               ? span_after(text, 3)
               : text;
}

Span title_take_brackets(Span *name) {
    static const char *const PAIRS[][2] = {
        {"(", ")"}, {"[", "]"}, {"\xEF\xBC\x88", "\xEF\xBC\x89"} /* full width */};
    for (size_t k = 0; k < sizeof PAIRS / sizeof PAIRS[0]; k++) {
        size_t size = strlen(PAIRS[k][0]);
        if (name->size < 2 * size || !span_is(span_after(*name, name->size - size), PAIRS[k][1])) {
            continue;
        }
        for (size_t inside = name->size - size; inside >= size; inside--) {
            if (span_starts(span_after(*name, inside - size), PAIRS[k][0])) {
                Span found = span_between(name->text + inside, span_end(*name) - size);
                *name = span_trimmed((Span){name->text, inside - size});
                return span_trimmed(found);
            }
        }
    }
    return (Span){name->text, 0};
}

/* Cuts off the last word, as in "run_time_s". It is empty if there is only one. */
static Span take_last_word(Span *name) {
    for (size_t gap = name->size; gap > 1; gap--) {
        if (span_has(span_of(" _-/,\n"), name->text[gap - 1])) {
            Span word = span_after(*name, gap);
            name->size = gap - 1;
            return word;
        }
    }
    return (Span){name->text, 0};
}

/* "M1", "Machine 2". */
static bool is_machine_name(Span text) {
    int number = 0;
    bool has_word = span_among(take_letters(&text), "m machine");
    take_one_of(&text, " _");
    return has_word && take_integer(&text, &number) > 0 && text.size == 0;
}

static bool is_by_machine(Field field) {
    return field == FIELD_P || field == FIELD_R;
}

static void read_last_word(Title *title) {
    Span stem = title->name;
    Span word = take_last_word(&stem);
    Span shorter = stem;
    FieldMatch match = field_named(span_among(take_last_word(&shorter), "in") ? shorter : stem);
    if (word.size == 0 || match.field == FIELD_UNKNOWN) {
        return;
    }
    if (field_is_time(match.field) && unit_named(word) != UNIT_UNSET) {
        title->match = match;
        title->unit = unit_named(word);
        title->is_unit_in_name = true;
    } else if (field_named(word).field == match.field) { /* "weight w" */
        title->match = match;
    } else if (is_by_machine(match.field) && is_machine_name(word)) {
        title->by_machine = (FieldMatch){match.field, LIKE_USUAL};
        title->machine = word;
    }
}

static void read_machine(Title *title) {
    Span rest = title->name;
    Span first = take_letters(&rest);
    int number = 0;
    Span digits = rest;
    bool is_numbered = take_integer(&digits, &number) > 0 && digits.size == 0;
    if (span_among(first, "p r") && (is_numbered || take_one_of(&rest, "_ .-:")) && rest.size > 0) {
        title->by_machine = (FieldMatch){field_named(first).field, LIKE_USUAL};
        title->machine = span_trimmed(rest);
    } else if (is_machine_name(title->name)) {
        title->by_machine = (FieldMatch){FIELD_P, LIKE_LOOSE};
        title->machine = title->name;
    } else if (is_by_machine(title->match.field) && is_machine_name(title->remark)) {
        title->by_machine = (FieldMatch){title->match.field, LIKE_USUAL};
        title->machine = title->remark;
        title->remark.size = 0;
    }
}

static void read_brackets(Title *title, Span inside) {
    title->unit = unit_named(without_prefix_in(inside));
    if (span_among(inside, "h:mm hh:mm") || title->unit == UNIT_HOUR) {
        title->clock = CLOCK_H_MM;
    } else if (span_among(inside, "m:ss mm:ss") || title->unit == UNIT_MINUTE) {
        title->clock = CLOCK_M_SS;
    }
    Field symbol = field_named(inside).field;
    if (title->match.field == FIELD_UNKNOWN && title->unit == UNIT_UNSET && inside.size <= 3) {
        title->match = field_named(inside); /* "Bearbeitungszeit (p)" */
    }
    if (title->unit == UNIT_UNSET && (symbol == FIELD_UNKNOWN || symbol != title->match.field)) {
        title->remark = inside;
    }
}

Title title_read(Span text) {
    Title title = {.text = text, .name = text, .by_machine = {FIELD_UNKNOWN, LIKE_NONE}};
    Span inside = title_take_brackets(&title.name);
    title.match = field_named(title.name);
    if (inside.size > 0) {
        read_brackets(&title, inside);
    }
    if (title.match.field == FIELD_UNKNOWN) {
        read_last_word(&title);
    }
    read_machine(&title);
    return title;
}
