#include "read/json/shop.h"

#include <math.h>
#include <stdlib.h>

#include "read/text/decimal.h"

enum { MACHINE_ID, MACHINE_SPEED, MACHINE_CLOSED };
static const Member MACHINE_MEMBERS[] = {
    {"id", FIELD_MACHINE}, {"speed", FIELD_SPEED}, {"closed", FIELD_CLOSED}, {0}};

enum { SETUP_FROM, SETUP_TO, SETUP_TIME, SETUP_MACHINE };
static const Member SETUP_MEMBERS[] = {{"from", FIELD_UNKNOWN},
                                       {"to", FIELD_UNKNOWN},
                                       {"time", FIELD_P},
                                       {"machine", FIELD_MACHINE},
                                       {0}};

static void read_closed(Json *json, int32_t machine) {
    for (bool more = json_enter_list(json, "closed"); more; more = json_more(json, ']')) {
        bool is_pair = json_peek(json) == '[';
        const char *place = json->at;
        is_pair = is_pair && json_enter(json);
        double start = is_pair ? json_amount(json, "closed") : 0;
        is_pair = is_pair && json_more(json, ']');
        double end = is_pair ? json_amount(json, "closed") : 0;
        if (!is_pair || json_more(json, ']')) {
            json_fail(json, place,
                      "'closed' lists pairs of a start and an end, as in [[480, 540]]");
        } else if (end < start) {
            json_fail(json, place, "this closed period ends at %.16g, before its start at %.16g",
                      end, start);
        }
        sb_builder_add_closed(json->parse->builder, machine, start, end);
    }
}

static void read_machine(JsonJobs *jobs) {
    Json *json = jobs->json;
    IdTable *ids = &jobs->machine_ids;
    int32_t machine = ids->count;
    Object object = {"a machine", .members = MACHINE_MEMBERS};
    bool is_object = json_peek(json) == '{';
    const char *id = NULL;
    double speed = 1;
    for (int member = MACHINE_ID; !is_object || (member = json_next_member(json, &object)) >= 0;) {
        const char *place = json->at;
        if (member == MACHINE_ID) {
            id = json_add_new_id(json, place, ids, FIELD_MACHINE, json_id(json, "a machine's id"));
        } else if (member == MACHINE_CLOSED) {
            read_closed(json, machine);
        } else if ((speed = json_amount(json, "speed")) == 0) {
            json_fail(json, place, "'speed' must be above 0");
        }
        if (!is_object) {
            break;
        }
    }
    if (id == NULL) {
        json_add_new_id(json, object.place, ids, FIELD_MACHINE, (Span){0});
    }
    sb_builder_add_machine(json->parse->builder, id);
    if (speed != 1) {
        json_require(json,
                     json->has_failed || speeds_set(json->parse, &jobs->speeds, machine, speed));
    }
}

void json_read_machines(JsonJobs *jobs) {
    Json *json = jobs->json;
    const char *place = json->at;
    double count = 0;
    if (json_at_number(json)) {
        count = json_amount(json, "machines");
    } else if (json_peek(json) == '[') {
        for (bool more = json_enter(json); more; more = json_more(json, ']')) {
            read_machine(jobs);
        }
        count = jobs->machine_ids.count;
    }
    if (count < 1 || count > SB_MAX_MACHINES || count != floor(count)) {
        json_fail(json, place,
                  "'machines' must be a whole number from 1 to the limit of %d, or a list of ids",
                  SB_MAX_MACHINES);
        return;
    }
    jobs->machine_count = (int32_t)count;
    for (int32_t machine = jobs->machine_ids.count; machine < jobs->machine_count; machine++) {
        sb_builder_add_machine(json->parse->builder, NULL);
    }
}

int32_t json_machine_named(JsonJobs *jobs, const char *place, Span id) {
    bool has_ids = jobs->machine_ids.count > 0;
    int32_t machine = has_ids ? id_table_find(&jobs->machine_ids, id) : ID_ABSENT;
    double number = 0;
    if (!has_ids && decimal_read(id, &number) && number >= 1 && number <= jobs->machine_count) {
        SbIdBuffer buffer;
        machine = (int32_t)number - 1;
        machine = span_is(id, sb_id(&(SbIds){0}, machine, &buffer)) ? machine : ID_ABSENT;
    }
    if (machine == ID_ABSENT && has_ids) {
        json_fail(jobs->json, place, "the machine '%.*s' is not in 'machines'", SHOWN(id));
    } else if (machine == ID_ABSENT) {
        json_fail(jobs->json, place,
                  "there is no machine '%.*s': the ids are 1 to %d, unless 'machines' gives "
                  "another count or a list",
                  SHOWN(id), jobs->machine_count);
    }
    return machine;
}

static void read_after(JsonJobs *jobs, Precedence *precedence, int32_t job) {
    Json *json = jobs->json;
    for (bool more = json_enter_list(json, "after"); more; more = json_more(json, ']')) {
        json_peek(json);
        const char *place = json->at;
        Span id = json_id(json, "a predecessor's id");
        Arc arc = {job, id_table_find(&jobs->job_ids, id), place};
        json_require(
            json, json->has_failed ||
                      (arc.predecessor == ID_ABSENT
                           ? precedence_refuse_unknown(json->parse, place, &jobs->job_ids, job, id)
                           : precedence_add(json->parse, precedence, arc)));
    }
}

void json_read_predecessors(JsonJobs *jobs) {
    Json *json = jobs->json;
    Precedence precedence = {0};
    for (size_t k = 0; k < jobs->lists.count && !json->has_failed; k++) {
        json->at = jobs->lists.arcs[k].place;
        read_after(jobs, &precedence, jobs->lists.arcs[k].job);
    }
    json_require(json,
                 json->has_failed || precedence_finish(json->parse, &precedence, &jobs->job_ids));
    free(precedence.arcs);
}

static void read_setup(JsonJobs *jobs) {
    Json *json = jobs->json;
    Object object = {"a setup", .members = SETUP_MEMBERS};
    ListedSetup setup = {-1, -1, -1, NAN, NULL};
    for (int member = 0; (member = json_next_member(json, &object)) >= 0;) {
        const char *place = json->at;
        if (member == SETUP_TIME) {
            setup.time = json_amount(json, "time");
        } else if (member == SETUP_MACHINE) {
            setup.machine = json_machine_named(jobs, place, json_id(json, "'machine'"));
        } else {
            Span id = json_id(json, member == SETUP_FROM ? "'from'" : "'to'");
            json_require(json,
                         json->has_failed ||
                             families_find(json->parse, place, &jobs->families, &jobs->job_ids, id,
                                           member == SETUP_FROM ? &setup.from : &setup.to));
        }
    }
    setup.place = object.place;
    if ((object.seen & 1U << SETUP_FROM) == 0) {
        json_fail(json, setup.place,
                  "this setup has no 'from': null stands for the machine's start");
    } else if (setup.to == -1 || isnan(setup.time)) {
        json_fail(json, setup.place, "this setup has no '%s'", setup.to == -1 ? "to" : "time");
    }
    json_require(json, json->has_failed || families_add_setup(json->parse, &jobs->families, setup));
}

void json_read_setups(JsonJobs *jobs) {
    Json *json = jobs->json;
    bool has_rows = json_enter_list(json, "setups");
    for (bool more = has_rows; more; more = json_more(json, ']')) {
        read_setup(jobs);
    }
    json_require(json,
                 json->has_failed || !has_rows ||
                     (families_hand_over(json->parse, &jobs->families, &jobs->job_ids) &&
                      (jobs->has_own_setups ||
                       families_are_listed(json->parse, &jobs->families, &jobs->job_ids, false))));
}
