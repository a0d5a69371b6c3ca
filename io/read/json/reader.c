/* The members of an instance may come in any order, but machines are read before the jobs, and
 * predecessors, setups and orders after them. */
#include "read/json/reader.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/suggest.h"
#include "read/json/outline.h"
#include "read/json/shop.h"

enum {
    TOP_JOBS,
    TOP_NAME,
    TOP_MACHINES,
    TOP_ORDERS,
    TOP_COST,
    TOP_OBJECTIVE,
    TOP_SETUPS,
    TOP_PAUSE
};
static const Member TOP_MEMBERS[] = {
    {"jobs", FIELD_UNKNOWN}, {"name", FIELD_UNKNOWN}, {"machines", FIELD_MACHINE},
    {"orders", FIELD_ORDER}, {"cost", FIELD_COST},    {"objective", FIELD_UNKNOWN},
    {"setups", FIELD_SETUP}, {"pause", FIELD_PAUSE},  {0}};

enum { ORDER_ID, ORDER_W, ORDER_JOBS, ORDER_DUE };
static const Member ORDER_MEMBERS[] = {
    {"id", FIELD_JOB}, {"w", FIELD_W}, {"jobs", FIELD_UNKNOWN}, {"due", FIELD_DUE}, {0}};

typedef struct JsonOrders {
    Json *json;
    const IdTable *job_ids;
    IdTable ids;
    int32_t *last_order; /* for each job, 1 + the last order that listed it */
} JsonOrders;

static void read_members(JsonOrders *orders, const char *place, int32_t order) {
    Json *json = orders->json;
    const char *resume = json->at;
    json->at = place;
    if (!json_enter_list(json, "jobs")) {
        json_fail(json, place, "this order has no jobs");
    }
    for (bool more = !json->has_failed; more; more = json_more(json, ']')) {
        json_peek(json);
        const char *id_place = json->at;
        Span id = json_id(json, "a job's id");
        int32_t job = id_table_find(orders->job_ids, id);
        if (job == ID_ABSENT || orders->last_order[job] == order + 1) {
            json_fail(json, id_place, "order '%s' names the %sjob '%.*s'%s",
                      id_table_at(&orders->ids, order).text, job == ID_ABSENT ? "unknown " : "",
                      SHOWN(id), job == ID_ABSENT ? "" : " twice");
        } else {
            orders->last_order[job] = order + 1;
            sb_builder_add_member(json->parse->builder, order, job);
        }
    }
    json->at = json->has_failed ? json->end : resume;
}

static void read_order(JsonOrders *orders) {
    Json *json = orders->json;
    Object object = {"an order", .members = ORDER_MEMBERS};
    const char *id = NULL;
    const char *members = NULL;
    double weight = 1;
    double due = NAN;
    for (int member = 0; (member = json_next_member(json, &object)) >= 0;) {
        const char *place = json->at;
        if (member == ORDER_ID) {
            id = json_add_new_id(json, place, &orders->ids, FIELD_ORDER, json_id(json, "'id'"));
        } else if (member == ORDER_W) {
            weight = json_amount(json, "w");
        } else if (member == ORDER_DUE) {
            due = json_amount(json, "due");
        } else {
            members = place;
            json_skip(json, 0);
        }
    }
    if (id == NULL) {
        json_add_new_id(json, object.place, &orders->ids, FIELD_ORDER, (Span){0});
    }
    if (members == NULL) {
        json_fail(json, object.place, "this order has no 'jobs'");
    } else if (!json->has_failed) {
        SbBuilder *builder = json->parse->builder;
        sb_builder_set_order_due(builder, sb_builder_add_order(builder, id, weight), due);
        read_members(orders, members, orders->ids.count - 1);
    }
}

static void read_orders(Json *json, const IdTable *job_ids) {
    JsonOrders orders = {json, job_ids, .last_order = calloc(job_ids->count, sizeof(int32_t))};
    if (orders.last_order == NULL) {
        json_fail(json, NULL, "out of memory");
        return;
    }
    for (bool more = json_enter_list(json, "orders"); more; more = json_more(json, ']')) {
        read_order(&orders);
    }
    int32_t loose = 0;
    for (int32_t job = 0; job < job_ids->count; job++) {
        loose += orders.last_order[job] == 0;
    }
    if (loose > 0 && orders.ids.count > 0 && !json->has_failed) {
        parse_note(json->parse,
                   "%d job%s in no order: when such a job ends counts only in the makespan", loose,
                   plural(loose));
    }
    free(orders.last_order);
    id_table_free(&orders.ids);
}

static void read_label(Json *json, Parse *parse, int member) {
    const char *place = json->at;
    Span text = json_id(json, member == TOP_NAME ? "'name'" : "'cost'");
    if (text.size > SB_MAX_ID_BYTES) {
        json_fail(json, place, "'%s' is longer than the limit of %d bytes",
                  TOP_MEMBERS[member].name, SB_MAX_ID_BYTES);
        return;
    }
    char label[SB_MAX_ID_BYTES + 1];
    memcpy(label, text.text, text.size);
    label[text.size] = '\0';
    Fault fault;
    if (member == TOP_NAME) {
        sb_builder_set_name(parse->builder, label);
    } else if (!read_cost_kind(label, &parse->cost_kind, &fault)) {
        json_fail(json, place, "%s", fault.text);
    }
}

/* The outline has found a sound one. Files may also record their best known cost by this name. */
static void check_objective(Json *json) {
    const char *place = json->at;
    if (json->parse->objective != OBJECTIVE_UNSET || parse_ignores(json->parse, FIELD_UNKNOWN)) {
        json_skip(json, 0);
        return;
    }
    char typed[64];
    Span text = json_id(json, "'objective'");
    snprintf(typed, sizeof typed, "%.*s", SHOWN(text));
    Suggestion suggestion = suggestion_for(typed);
    for (Objective each = OBJECTIVE_COMPLETION; each <= OBJECTIVE_MAKESPAN; each++) {
        suggestion_offer(&suggestion, read_choice_word(CHOICE_OBJECTIVE, each));
    }
    Fault fault;
    fault_unknown(&fault, "objective", &suggestion);
    json_fail(json, place, "%s", fault.text);
}

static void read_top(Parse *parse, JsonJobs *jobs) {
    Json *json = jobs->json;
    Object top = {"the instance", .members = TOP_MEMBERS};
    const char *orders = NULL;
    const char *setups = NULL;
    for (int member = 0; (member = json_next_member(json, &top)) >= 0;) {
        if (member == TOP_JOBS) {
            json_read_jobs(jobs);
        } else if (member == TOP_NAME || member == TOP_COST) {
            read_label(json, parse, member);
        } else if (member == TOP_OBJECTIVE) {
            check_objective(json);
        } else if (member == TOP_PAUSE) {
            parse->pause = json_flag(json, "pause") ? PAUSE_YES : PAUSE_NO;
        } else {
            setups = member == TOP_SETUPS ? json->at : setups;
            orders = member == TOP_ORDERS ? json->at : orders;
            json_skip(json, 0);
        }
    }
    if (jobs->job_ids.count == 0) {
        json_fail(json, top.place, "the instance has no jobs");
    }
    json_read_predecessors(jobs);
    if (setups != NULL && !json->has_failed) {
        json->at = setups;
        json_read_setups(jobs);
    }
    if (orders != NULL && !json->has_failed) {
        json->at = orders;
        read_orders(json, &jobs->job_ids);
    }
}

bool json_read_instance(Parse *parse) {
    Span text = span_trimmed(parse->text);
    Json json;
    Outline outline;
    json_start(&json, parse, text);
    if (!json_outline(&json, &outline)) {
        return false;
    }
    if (outline.job_count > SB_MAX_JOBS) {
        return parse_fail(parse, NULL, "there are more jobs than the limit of %d", SB_MAX_JOBS);
    }
    parse->objective = outline.objective;
    JsonJobs jobs = {&json, .machine_count = 1};
    if (outline.machines != NULL && *outline.machines != 'n') {
        json.at = outline.machines;
        json_read_machines(&jobs);
    }
    /* Identical machines need no pairs, but one job that tells them apart calls for all. */
    int64_t implied =
        outline.on_every_machine -
        (outline.identical_jobs == outline.job_count && jobs.speeds.count == 0 ? outline.job_count
                                                                               : 0);
    bool is_sound = !json.has_failed &&
                    parse_allow_implied(parse, outline.machines, implied, jobs.machine_count);
    if (is_sound) {
        json.at = text.text;
        read_top(parse, &jobs);
    }
    json_jobs_free(&jobs);
    return is_sound && !json.has_failed;
}

FieldSet json_scan_fields(Parse *parse) {
    Json json;
    Outline outline;
    json_start(&json, NULL, span_trimmed(parse->text));
    json_outline(&json, &outline);
    parse->objective = outline.objective;
    return outline.fields;
}
