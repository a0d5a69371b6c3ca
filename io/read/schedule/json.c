/* A schedule in JSON: a result of `solve --json`, a list of pieces, or lists of jobs by machine. */
#include "base/calendar.h"
#include "read/json/values.h"
#include "read/schedule/forms.h"
#include "read/schedule/roles.h"
#include "read/table/dates.h"
#include "read/table/durations.h"
#include "read/text/decimal.h"

typedef struct Reading {
    Listing *listing;
    Json json;
    TimeUnit unit; /* that the file states */
} Reading;

/* The scanner's string lasts only until the next. */
typedef struct Id {
    char text[SB_MAX_ID_BYTES + 8];
    size_t size;
} Id;

static Id id_of(Span text) {
    Id id = {.size = text.size < sizeof id.text ? text.size : sizeof id.text};
    memcpy(id.text, text.size > 0 ? text.text : "", id.size);
    return id;
}

static Span span_of_id(const Id *id) {
    return (Span){id->text, id->size};
}

static double read_date(Reading *reading) {
    Json *json = &reading->json;
    const Legend *legend = reading->listing->reading->legend;
    const char *place = json->at;
    Span text = json_id(json, "a time");
    Moment moment;
    if (!date_moment(text, DATES_UNSET, &moment)) {
        json_fail(json, place, "'%.*s' is no number, and no date such as 2025-03-31T08:00",
                  SHOWN(text));
        return NAN;
    }
    const Origin *origin = &legend->origin;
    if (!legend->has_origin || (moment.has_zone && !origin->has_zone)) {
        json_fail(json, place, "'%.*s' cannot be compared with time 0, which has no %s",
                  SHOWN(text), legend->has_origin ? "time zone" : "date");
        return NAN;
    }
    Moment zero = {origin->seconds + (moment.has_zone ? 0 : origin->zone_offset),
                   .fraction = origin->fraction};
    return unit_converted(date_seconds_between(zero, moment), UNIT_SECOND, legend->unit);
}

static double read_time(Reading *reading) {
    Json *json = &reading->json;
    if (!json_at_number(json)) {
        return read_date(reading);
    }
    Span text;
    double time = 0;
    if (json_take_number(json, &text) &&
        (!decimal_read(text, &time) || decimal_flaw(fabs(time)) != NULL)) {
        json_fail(json, text.text, "%.*s is outside the range of times", SHOWN(text));
    }
    TimeUnit unit = reading->listing->reading->legend->unit;
    return unit != UNIT_UNSET && reading->unit != UNIT_UNSET
               ? unit_converted(time, reading->unit, unit)
               : time;
}

static void add(Reading *reading, const char *place, Id job, Id machine, RowTimes times) {
    Json *json = &reading->json;
    if (!json->has_failed &&
        !listing_add(reading->listing, place, span_of_id(&job), span_of_id(&machine), times)) {
        json->has_failed = true;
        json->at = json->end;
    }
}

static void read_piece(Reading *reading, Id machine) {
    Json *json = &reading->json;
    const char *place = json->at;
    Id ids[] = {[ROLE_JOB] = {.size = 0}, [ROLE_MACHINE] = machine};
    double values[ROLE_NONE];
    int ranks[ROLE_NONE + 1] = {0};
    bool has_other_number = false;
    bool is_setup = false;
    for (Role role = 0; role < ROLE_NONE; role++) {
        values[role] = NAN;
    }
    Span key;
    for (bool more = json_enter(json); more && json_take_key(json, &key);
         more = json_more(json, '}')) {
        if (titles_kind_of_row(key) && role_titled(key).role == ROLE_NONE &&
            json_peek(json) == '"') {
            is_setup |= listing_skips_setup(reading->listing, json_id(json, "a kind"));
            continue;
        }
        RoleMatch match = role_titled(key);
        bool is_unknown = match.role == ROLE_NONE && field_named(key).field == FIELD_UNKNOWN;
        bool is_date = match.role == ROLE_START_DATE || match.role == ROLE_END_DATE;
        if (is_date) {
            match = (RoleMatch){match.role == ROLE_START_DATE ? ROLE_START : ROLE_END, 1};
        }
        if (match.role >= ROLE_UNIT || match.rank <= ranks[match.role] || json_peek(json) == 'n') {
            has_other_number |= is_unknown && json_at_number(json);
            json_skip(json, 0);
            continue;
        }
        ranks[match.role] = match.rank;
        if (match.role <= ROLE_MACHINE) {
            ids[match.role] = id_of(json_id(json, "an id"));
        } else {
            values[match.role] = read_time(reading);
        }
    }
    RowTimes times = {values[ROLE_START], values[ROLE_END], values[ROLE_LENGTH],
                      values[ROLE_POSITION]};
    if (has_other_number && isnan(times.start) && isnan(times.end) && isnan(times.position)) {
        json_fail(json, place, "this piece has numbers, but no 'start', 'end' or 'position'");
    }
    if (!is_setup) {
        add(reading, place, ids[ROLE_JOB], ids[ROLE_MACHINE], times);
    }
}

static void read_item(Reading *reading, Id machine) {
    Json *json = &reading->json;
    bool is_piece = json_peek(json) == '{';
    const char *place = json->at;
    if (is_piece) {
        read_piece(reading, machine);
    } else {
        add(reading, place, id_of(json_id(json, "a job")), machine, NO_TIMES);
    }
}

static void read_jobs(Reading *reading, Id machine) {
    Json *json = &reading->json;
    for (bool more = json_enter_list(json, "a machine's jobs"); more; more = json_more(json, ']')) {
        read_item(reading, machine);
    }
}

/* A list within the outermost is that of the next machine. */
static void read_schedule_value(Reading *reading) {
    Json *json = &reading->json;
    const Names *machines = &reading->listing->machines;
    Span key;
    if (json_peek(json) == '{') {
        for (bool more = json_enter(json); more && json_take_key(json, &key);
             more = json_more(json, '}')) {
            Id machine = id_of(key);
            if (json_peek(json) != '[') {
                json_fail(json, json->at,
                          "a schedule is {\"schedule\": [pieces]}, or an object from machines to "
                          "lists of jobs, but '%.*s' is %s",
                          SHOWN(span_of_id(&machine)), json_kind(json));
            }
            read_jobs(reading, machine);
        }
        return;
    }
    int32_t next = 0;
    for (bool more = json_enter_list(json, "schedule"); more; more = json_more(json, ']')) {
        if (json_peek(json) != '[') {
            read_item(reading, (Id){.size = 0});
        } else if (next < machines->count) {
            read_jobs(reading, id_of(id_table_at(&machines->exact, next++)));
        } else {
            json_fail(json, json->at, "there are more lists of jobs than machines");
        }
    }
}

/* Finds the member `schedule`, and what the others say about its times. */
static const char *find_schedule(Reading *reading) {
    Json *json = &reading->json;
    bool is_object = json_peek(json) == '{';
    const char *schedule = json->at;
    if (!is_object) {
        json_skip(json, 0);
    }
    Span key;
    for (bool more = is_object && json_enter(json); more && json_take_key(json, &key);
         more = json_more(json, '}')) {
        bool is_text = json_peek(json) == '"';
        const char *place = json->at;
        if (is_text && span_is(key, "time_unit")) {
            reading->unit = unit_named(json_id(json, "'time_unit'"));
        } else if (is_text && span_is(key, "time_origin") &&
                   reading->listing->reading->legend->has_origin) {
            if (read_date(reading) != 0) {
                json_fail(json, place, "the schedule counts from another time 0 than the jobs: %s",
                          origin_text(reading->listing->reading->legend, DATE_ISO).text);
            }
        } else {
            schedule = span_is(key, "schedule") ? place : schedule;
            json_skip(json, 1);
        }
    }
    if (json_peek(json) != '\0') {
        json_fail(json, json->at, "there is more text after the schedule: give one result only");
    }
    return schedule;
}

bool schedule_read_json(Listing *listing) {
    Reading reading = {.listing = listing};
    json_start(&reading.json, listing->parse, span_trimmed(listing->parse->text));
    const char *schedule = find_schedule(&reading);
    if (!reading.json.has_failed) {
        reading.json.at = schedule;
        read_schedule_value(&reading);
    }
    return !reading.json.has_failed;
}
