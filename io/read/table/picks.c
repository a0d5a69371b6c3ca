#include "read/table/picks.h"

#include <stdio.h>

#include "base/suggest.h"
#include "read/table/cells.h"
#include "read/table/columns.h"
#include "read/table/pieces.h"

Span picks_of(const ReadOptions *options) {
    return strchr(options->columns, '=') != NULL ? span_of(options->columns) : (Span){NULL, 0};
}

bool columns_are_listed(const ReadOptions *options) {
    return options->columns[0] != '\0' && picks_of(options).text == NULL;
}

/* No title settles a quantity, since p may be for one piece or for all; nor a list of machines,
 * which may be their count. So only --columns knows these two by name. */
Title pick_name_read(Span name) {
    Title title = title_read(name);
    if (span_among(name, "machines quantity qty")) {
        title.match = (FieldMatch){span_among(name, "machines") ? FIELD_MACHINES : FIELD_QUANTITY,
                                   LIKE_USUAL};
    }
    if (title.match.field == FIELD_UNKNOWN && title_shop_field(name) != FIELD_UNKNOWN) {
        title.match = (FieldMatch){title_shop_field(name), LIKE_USUAL};
        title_without_unit(name, &title.unit);
    }
    return title;
}

Pick pick_take(Span *list) {
    Span item = span_take_listed(list);
    const char *sign = memchr(item.text, '=', item.size);
    if (sign == NULL) {
        return (Pick){pick_name_read(item), {NULL, 0}};
    }
    return (Pick){pick_name_read(span_trimmed(span_between(item.text, sign))),
                  span_trimmed(span_between(sign + 1, span_end(item)))};
}

int pick_fit(const Pick *pick, const Title *title) {
    if (span_equal(pick->title, title->text)) {
        return 2;
    }
    PlainName wanted = plain_name(pick->title);
    return wanted.text[0] != '\0' && (strcmp(wanted.text, plain_name(title->text).text) == 0 ||
                                      strcmp(wanted.text, plain_name(title->name).text) == 0);
}

size_t pick_number(const Pick *pick) {
    Span digits = pick->title;
    int number = 0;
    return take_integer(&digits, &number) > 0 && digits.size == 0 ? (size_t)number : 0;
}

bool picks_have_numbers(const ReadOptions *options) {
    for (Span rest = picks_of(options); rest.text != NULL;) {
        Pick pick = pick_take(&rest);
        if (pick_number(&pick) > 0) {
            return true;
        }
    }
    return false;
}

/* A row without values is a header, unless it just lacks a picked time. So is "job,1,2": it has a
 * picked title, or starts with a usual one, or with a word where a time is picked. */
bool picks_find_header(const ReadOptions *options, const Span *cells, size_t count) {
    bool is_wordy = true;
    for (size_t k = 0; k < count; k++) {
        is_wordy &= !starts_as_value(cells[k]);
    }
    bool is_header = cells[0].size > 1 && field_named(cells[0]).likeness == LIKE_USUAL;
    for (Span rest = picks_of(options); rest.text != NULL;) {
        Pick pick = pick_take(&rest);
        size_t number = pick_number(&pick);
        for (size_t k = 0; number == 0 && k < count; k++) {
            Title title = title_read(cells[k]);
            is_header |= pick_fit(&pick, &title) > 0;
        }
        if (number > 0 && number <= count && field_is_time(named_field(&pick.field))) {
            is_wordy &= !cell_is_empty(cells[number - 1], FIELD_P);
            is_header |= number == 1 && cell_content(cells[0]) == CONTENT_TEXT;
        }
    }
    return is_header || is_wordy;
}

Field named_field(const Title *name) {
    return name->match.field != FIELD_UNKNOWN ? name->match.field : name->by_machine.field;
}

bool is_placeholder(Span name) {
    return name.size == 0 || span_among(name, "- _ skip ignore");
}

static bool refuse_name(Span name, Fault *fault) {
    char typed[64];
    snprintf(typed, sizeof typed, "%.*s", SHOWN(name));
    Suggestion suggestion = suggestion_for(typed);
    for (Field field = 0; field < FIELD_UNKNOWN; field++) {
        suggestion_offer(&suggestion, field_name(field));
    }
    suggestion_offer(&suggestion, "skip");
    Field meant = field_resembling(name);
    suggestion.nearest = meant != FIELD_UNKNOWN ? field_name(meant) : suggestion.nearest;
    return fault_unknown(fault, "field in --columns", &suggestion);
}

bool columns_check_option(const char *list, Fault *fault) {
    bool has_picks = strchr(list, '=') != NULL;
    if (list[0] == '\0') {
        return fault_set(fault, "--columns needs names, as in p,w,due or p=run_time");
    }
    for (Span rest = span_of(list); rest.text != NULL;) {
        Pick pick = pick_take(&rest);
        if (has_picks && pick.title.size == 0) {
            return fault_set(fault,
                             "--columns either names every column in turn (p,w,due) or picks "
                             "some (p=run_time, or p=5), but '%.*s' picks nothing",
                             SHOWN(pick.field.text));
        }
        if (named_field(&pick.field) == FIELD_UNKNOWN && !is_placeholder(pick.field.text)) {
            return refuse_name(pick.field.text, fault);
        }
    }
    return true;
}
