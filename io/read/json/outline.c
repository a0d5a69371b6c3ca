#include "read/json/outline.h"

#include "read/text/decimal.h"

typedef void (*Visit)(Json *json, Outline *outline);

/* Visits a list's objects, and skips whatever else there is. Returns the list's length. */
static int64_t walk_list(Json *json, Outline *outline, int depth, Visit visit) {
    if (json_peek(json) != '[') {
        json_skip(json, depth);
        return 0;
    }
    int64_t count = 0;
    for (bool more = json_enter(json); more; more = json_more(json, ']'), count++) {
        if (visit != NULL && json_peek(json) == '{') {
            visit(json, outline);
        } else {
            json_skip(json, depth + 1);
        }
    }
    return count;
}

static void visit_entry(Json *json, Outline *outline) {
    bool has_machine = false;
    Span key;
    for (bool more = json_enter(json); more && json_take_key(json, &key);
         more = json_more(json, '}')) {
        has_machine = has_machine || (span_is(key, "machine") && json_peek(json) != 'n');
        json_skip(json, 5);
    }
    outline->on_every_machine += !has_machine;
    outline->fields |= FIELD_BIT(FIELD_START);
}

static void visit_job(Json *json, Outline *outline) {
    bool has_one_time = false;
    bool has_releases = false;
    Span key;
    for (bool more = json_enter(json); more && json_take_key(json, &key);
         more = json_more(json, '}')) {
        if (span_is(key, "entries")) {
            walk_list(json, outline, 3, visit_entry);
            continue;
        }
        if (span_is(key, "p")) {
            has_one_time = json_at_number(json);
            outline->on_every_machine += has_one_time;
        } else if (span_is(key, "r")) {
            has_releases = json_peek(json) == '[' || json_peek(json) == '{';
            outline->fields |= FIELD_BIT(FIELD_R);
        } else if (span_is(key, "after") || span_is(key, "setup")) {
            outline->fields |= FIELD_BIT(key.text[0] == 'a' ? FIELD_AFTER : FIELD_SETUP);
        } else if (span_is(key, "due") && json_at_number(json)) {
            outline->fields |= FIELD_BIT(FIELD_DUE);
        } else if (span_is(key, "deadline") && json_at_number(json)) {
            outline->fields |= FIELD_BIT(FIELD_DEADLINE);
        }
        json_skip(json, 3);
    }
    outline->identical_jobs += has_one_time && !has_releases;
}

/* A machine or an order. */
static void visit_other(Json *json, Outline *outline) {
    Span key;
    for (bool more = json_enter(json); more && json_take_key(json, &key);
         more = json_more(json, '}')) {
        outline->fields |= span_is(key, "closed") ? FIELD_BIT(FIELD_CLOSED) : 0;
        outline->fields |= span_is(key, "due") && json_at_number(json) ? FIELD_BIT(FIELD_DUE) : 0;
        json_skip(json, 3);
    }
}

static void visit_machines(Json *json, Outline *outline) {
    double count = 0;
    Span number;
    bool is_count = json_at_number(json);
    outline->machines = json->at;
    if (!is_count) {
        count = (double)walk_list(json, outline, 1, visit_other);
    } else if (json_take_number(json, &number)) {
        decimal_read(number, &count);
    }
    outline->fields |= count > 1 ? FIELD_BIT(FIELD_MACHINE) : 0;
}

bool json_outline(Json *json, Outline *outline) {
    *outline = (Outline){0};
    if (json_peek(json) != '{') {
        const char *place = json->at;
        const char *kind = json_kind(json);
        return json_skip(json, 0) &&
               json_fail(json, place,
                         "an instance is an object such as {\"jobs\": [...]}, not %s; for several "
                         "instances, write one a line",
                         kind);
    }
    Span key;
    for (bool more = json_enter(json); more && json_take_key(json, &key);
         more = json_more(json, '}')) {
        if (span_is(key, "jobs")) {
            outline->job_count = walk_list(json, outline, 1, visit_job);
        } else if (span_is(key, "machines")) {
            visit_machines(json, outline);
        } else if (span_is(key, "objective") && json_peek(json) == '"') {
            outline->objective =
                json_take_string(json, &key) ? read_objective_named(key) : OBJECTIVE_UNSET;
        } else if (span_is(key, "orders")) {
            bool has_orders = walk_list(json, outline, 1, visit_other) > 0;
            outline->fields |= has_orders ? FIELD_BIT(FIELD_ORDER) : 0;
        } else {
            outline->fields |= span_is(key, "setups") ? FIELD_BIT(FIELD_SETUP) : 0;
            json_skip(json, 1);
        }
    }
    json_peek(json);
    if (json->at < json->end) {
        json_fail(json, json->at,
                  "there is more text after the instance; for several instances, write one a line");
    }
    return !json->has_failed;
}
