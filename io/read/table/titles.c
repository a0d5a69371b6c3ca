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

static bool is_capital(char letter) {
    return lower_case(letter) != letter;
}

Span title_take_word(Span *name) {
    static const char GAPS[] = " _-/.,:()[]\n";
    while (take_one_of(name, GAPS)) {
    }
    size_t size = name->size > 0;
    for (; size < name->size && !span_has(span_of(GAPS), name->text[size]); size++) {
        if (is_capital(name->text[size]) && is_letter(name->text[size - 1]) &&
            !is_capital(name->text[size - 1])) {
            break;
        }
    }
    Span word = {name->text, size};
    *name = span_after(*name, size);
    return word;
}

bool title_has_word(Span name, const char *words) {
    for (Span word; (word = title_take_word(&name)).size > 0;) {
        if (span_among(word, words)) {
            return true;
        }
    }
    return false;
}

bool title_is_other_time(Span name) {
    return title_has_word(name, "setup set changeover change wait waiting queue lead idle slack "
                                "travel transport down start end finish stop completion turnaround "
                                "response flow due release ready arrival submit delivery deadline "
                                "latest earliest date limit timelimit export report");
}

bool title_speaks_of_machines(Span name) {
    for (Span word; (word = title_take_word(&name)).size > 0;) {
        if (word_is_machine(word)) {
            return true;
        }
    }
    return false;
}

bool title_speaks_of_setups(Span name) {
    PlainName plain = plain_name(name);
    return strstr(plain.text, "setup") != NULL || strstr(plain.text, "changeover") != NULL;
}

bool title_counts_processors(Span name) {
    return title_has_word(name,
                          "nodes nnodes cpus ncpus cores processors procs nprocs gpus threads "
                          "ntasks machines");
}

Span title_without_unit(Span text, TimeUnit *unit) {
    TimeUnit named = unit_named(without_prefix_in(title_take_brackets(&text)));
    Span stem = text;
    Span word = take_last_word(&stem);
    if (named == UNIT_UNSET && word.size > 0 && (named = unit_named(word)) != UNIT_UNSET) {
        Span shorter = stem;
        text = span_among(take_last_word(&shorter), "in") ? shorter : stem;
    }
    *unit = named != UNIT_UNSET ? named : *unit;
    return text;
}

Field title_shop_field(Span text) {
    TimeUnit unit = UNIT_UNSET;
    Field field = shop_field_named(title_without_unit(text, &unit));
    return unit == UNIT_UNSET || field_is_time(field) ? field : FIELD_UNKNOWN;
}

Field title_constraint(Span name) {
    if (title_speaks_of_setups(name)) {
        return FIELD_SETUP;
    }
    bool is_precedence = span_among(span_of(plain_name(name).text),
                                    "predecessor predecessors successor successors precedence "
                                    "dependency dependencies dependson after");
    return is_precedence ? shop_field_named(name) : FIELD_UNKNOWN;
}

/* The last word says that it is a length of time, and no other that it is not the job's own. */
static void read_hint(Title *title) {
    Span words[3] = {{0}}; /* the last, and those before it */
    Span rest = title->name;
    for (Span word; (word = title_take_word(&rest)).size > 0; words[0] = word) {
        words[2] = words[1];
        words[1] = words[0];
    }
    TimeUnit unit = words[0].size > 0 ? unit_named(words[0]) : UNIT_UNSET;
    Span noun = words[unit == UNIT_UNSET ? 0 : span_among(words[1], "in") ? 2 : 1];
    if (span_among(noun, "time duration runtime") &&
        !title_is_other_time(span_between(title->name.text, noun.text))) {
        title->hints_at_time = true;
        title->unit = unit != UNIT_UNSET ? unit : title->unit;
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
    if (title.match.field == FIELD_UNKNOWN && title.by_machine.field == FIELD_UNKNOWN) {
        read_hint(&title);
    }
    return title;
}
