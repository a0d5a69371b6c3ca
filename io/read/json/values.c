#include "read/json/values.h"

#include <stdio.h>

#include "base/suggest.h"
#include "read/text/decimal.h"

static bool is_remark(Span key) {
    return span_starts(key, "_") || span_starts(key, "$") ||
           span_among(key, "comment comments note notes description meta metadata");
}

static void refuse_member(Json *json, const Object *object, const char *place, Span key) {
    char typed[64];
    snprintf(typed, sizeof typed, "%.*s", SHOWN(key));
    Suggestion suggestion = suggestion_for(typed);
    Field meant = field_resembling(key);
    for (const Member *member = object->members; member->name != NULL; member++) {
        suggestion_offer(&suggestion, member->name);
        if (meant != FIELD_UNKNOWN && member->field == meant) {
            suggestion.nearest = member->name;
            suggestion.distance = 0;
        }
    }
    Fault unknown;
    fault_unknown(&unknown, "field", &suggestion);
    json_fail(json, place, "%s has the %s (--ignore unknown passes over such fields)", object->kind,
              unknown.text);
}

static bool is_named(Span key, const char *name) {
    size_t same = 0;
    while (same < key.size && key.text[same] == name[same]) {
        same++;
    }
    return same == key.size && name[same] == '\0';
}

static bool step_in_object(Json *json, Object *object) {
    if (object->place != NULL) {
        return json_more(json, '}');
    }
    bool is_object = json_peek(json) == '{';
    object->place = json->at;
    return is_object ? json_enter(json)
                     : json_fail(json, json->at, "%s must be an object, not %s", object->kind,
                                 json_kind(json));
}

static bool is_ignored(const Json *json, Field field) {
    /* Ids and machines are needed to read the rest. */
    if (field <= FIELD_MACHINE || field == FIELD_UNKNOWN) {
        return false;
    }
    /* Before `general`, these were unknown fields. Commands from that time still pass over them. */
    bool was_unknown = field_in(SHOP_FIELDS, field) && !parse_takes_shop(json->parse);
    return parse_ignores(json->parse, field) ||
           (was_unknown && parse_ignores(json->parse, FIELD_UNKNOWN));
}

int json_next_member(Json *json, Object *object) {
    while (step_in_object(json, object)) {
        json_peek(json);
        const char *place = json->at;
        Span key;
        json_take_key(json, &key);
        int index = 0;
        while (object->members[index].name != NULL && !is_named(key, object->members[index].name)) {
            index++;
        }
        const Member *member = &object->members[index];
        if (member->name == NULL) {
            if (!is_remark(key) && !parse_ignores(json->parse, FIELD_UNKNOWN)) {
                refuse_member(json, object, place, key);
            }
        } else if ((object->seen & 1U << (unsigned)index) != 0) {
            json_fail(json, place, "%s has the field '%s' twice", object->kind, member->name);
        } else {
            object->seen |= 1U << (unsigned)index;
            if (json_peek(json) != 'n' && !is_ignored(json, member->field)) {
                return index;
            }
        }
        json_skip(json, 0);
    }
    return -1;
}

bool json_enter_list(Json *json, const char *name) {
    return json_peek(json) == '['
               ? json_enter(json)
               : json_fail(json, json->at, "'%s' must be a list, not %s", name, json_kind(json));
}

double json_amount(Json *json, const char *name) {
    Span text;
    double value = 0;
    if (!json_at_number(json)) {
        json_fail(json, json->at, "'%s' must be a number, not %s", name, json_kind(json));
    } else if (json_take_number(json, &text)) {
        const char *flaw = decimal_read(text, &value) ? decimal_flaw(value) : "has too many digits";
        if (flaw != NULL) {
            json_fail(json, text.text, "%s = %.*s %s", name, SHOWN(text), flaw);
        }
    }
    return json->has_failed ? 0 : value;
}

bool json_flag(Json *json, const char *name) {
    char first = json_peek(json);
    const char *place = json->at;
    if (first == 't' || first == 'f') {
        json_skip(json, 0);
        return first == 't';
    }
    double value = json_at_number(json) ? json_amount(json, name) : -1;
    if (value != 0 && value != 1) {
        json_fail(json, place, "'%s' must be true or false", name);
    }
    return value == 1;
}

Span json_id(Json *json, const char *name) {
    Span id = {"", 0};
    if (json_at_number(json)) {
        json_take_number(json, &id);
    } else if (json_peek(json) == '"') {
        json_take_string(json, &id);
    } else {
        json_fail(json, json->at, "%s must be a string or a number, not %s", name, json_kind(json));
    }
    return id;
}

const char *json_add_new_id(Json *json, const char *place, IdTable *table, Field field, Span id) {
    if (json->has_failed) {
        return NULL;
    }
    int32_t next = table->count;
    SbIdBuffer buffer;
    if (id.text == NULL) {
        id = span_of(sb_id(&(SbIds){0}, next, &buffer));
    }
    int32_t index = parse_add_id(json->parse, place, table, field, id);
    json->has_failed = index < 0; /* and the fault is set */
    if (index != next) {
        json_fail(json, place, "the %s id '%.*s' is repeated: %s number %d has it too",
                  field_name(field), SHOWN(id), field_name(field), index + 1);
        return NULL;
    }
    return id_table_at(table, index).text;
}
