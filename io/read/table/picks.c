#include "read/table/picks.h"

#include <stdio.h>

#include "base/suggest.h"
#include "read/table/columns.h"

Span picks_of(const ReadOptions *options) {
    return strchr(options->columns, '=') != NULL ? span_of(options->columns) : (Span){NULL, 0};
}

bool columns_are_listed(const ReadOptions *options) {
    return options->columns[0] != '\0' && picks_of(options).text == NULL;
}

Pick pick_take(Span *list) {
    Span item = span_take_listed(list);
    const char *sign = memchr(item.text, '=', item.size);
    if (sign == NULL) {
        return (Pick){title_read(item), {NULL, 0}};
    }
    return (Pick){title_read(span_trimmed(span_between(item.text, sign))),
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
                             "--columns either names every column in turn (p,w,due) or picks by "
                             "header (p=run_time), but '%.*s' picks nothing",
                             SHOWN(pick.field.text));
        }
        if (named_field(&pick.field) == FIELD_UNKNOWN && !is_placeholder(pick.field.text)) {
            return refuse_name(pick.field.text, fault);
        }
    }
    return true;
}
