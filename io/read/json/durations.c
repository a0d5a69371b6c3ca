#include "read/json/durations.h"

#include "read/json/values.h"

static bool expect(Json *json, bool holds) {
    return holds ||
           json_fail(json, json->at, "expected a name and its time, as in [\"name\", 1.5]");
}

/* Moves to the time, and leaves the name in the scanner. */
static bool take_name(Json *json, bool is_pair, Span *name) {
    if (!is_pair) {
        return json_take_key(json, name);
    }
    return expect(json, json_peek(json) == '[' && json_enter(json) && json_peek(json) == '"') &&
           json_take_string(json, name) && expect(json, json_more(json, ']'));
}

static bool finish_time(Json *json, bool is_pair) {
    return (!is_pair || expect(json, !json_more(json, ']'))) &&
           json_more(json, is_pair ? ']' : '}');
}

bool durations_are_shown_by(Span text) {
    Json json;
    json_start(&json, NULL, span_trimmed(text));
    bool is_pair = json_peek(&json) == '[';
    int64_t count = 0;
    int64_t fields = 0;
    Span name;
    for (bool more = (is_pair || json_peek(&json) == '{') && json_enter(&json); more;
         more = finish_time(&json, is_pair)) {
        if (!take_name(&json, is_pair, &name) || span_among(name, "jobs machines p name cost")) {
            return false;
        }
        fields += field_named(name).likeness == LIKE_USUAL;
        /* A null or a string is then refused as a time, and not as an unknown field. */
        if (json_peek(&json) == '[' || json_peek(&json) == '{' || !json_skip(&json, 0)) {
            return false;
        }
        count++;
    }
    json_peek(&json);
    return 2 * fields < count && !json.has_failed && json.at == json.end;
}

static void read_times(Json *json, RowIds *ids) {
    const Parse *parse = json->parse;
    bool is_pair = json_peek(json) == '[';
    if (!is_pair && json_peek(json) != '{') {
        json_fail(json, json->at, "durations are an object such as {\"name\": 1.5}, not %s",
                  json_kind(json));
        return;
    }
    for (bool more = json_enter(json); more; more = finish_time(json, is_pair)) {
        json_peek(json);
        const char *place = json->at;
        Span name;
        int32_t job = -1;
        if (!take_name(json, is_pair, &name)) {
            return;
        }
        if (!parse_add_row_job(parse, place, ids, parse->options->chosen[CHOICE_REPEATED_IDS], name,
                               1, &job)) {
            json->has_failed = true;
            return;
        }
        double time = json_amount(json, "duration");
        if (job >= 0) {
            sb_builder_allow(parse->builder, job, 0, time, 0);
        }
    }
    json_peek(json);
    if (json->at < json->end) {
        json_fail(json, json->at, "there is more text after the durations");
    } else if (ids->table.count == 0) {
        json_fail(json, NULL, "there are no durations");
    }
}

bool durations_read(Parse *parse) {
    Json json;
    RowIds ids = {0};
    json_start(&json, parse, span_trimmed(parse->text));
    read_times(&json, &ids);
    if (!json.has_failed) {
        parse_report_repeats(parse, &ids, parse->options->chosen[CHOICE_REPEATED_IDS]);
    }
    id_table_free(&ids.table);
    return !json.has_failed;
}
