#include "read/json/jobs.h"

#include <assert.h>
#include <math.h>

#include "read/json/shop.h"
#include "read/room.h"

/* The members with a form of their own. Those that are one number follow them. */
enum { JOB_P, JOB_R, JOB_ID, JOB_ENTRIES, JOB_AFTER, JOB_FAMILY, FIRST_PLAIN_MEMBER };
static const Member JOB_MEMBERS[FIRST_PLAIN_MEMBER] = {
    {"p", FIELD_P},         {"r", FIELD_R},          {"id", FIELD_JOB}, {"entries", FIELD_UNKNOWN},
    {"after", FIELD_AFTER}, {"family", FIELD_FAMILY}};

typedef struct JobMembers {
    Member list[MAX_MEMBERS + 1];
    const SbField *fields[MAX_MEMBERS]; /* of the plain ones */
    int count;
} JobMembers;

enum { ENTRY_START, ENTRY_END, ENTRY_COST, ENTRY_MACHINE };
static const Member ENTRY_MEMBERS[] = {{"start", FIELD_START},
                                       {"end", FIELD_END},
                                       {"cost", FIELD_COST},
                                       {"machine", FIELD_MACHINE},
                                       {0}};

static void add_machine_value(Json *json, ByMachine *values, int32_t machine, const char *name) {
    if (json_take_null(json)) {
        return;
    }
    MachineValue *items =
        with_room(values->items, &values->capacity, values->count + 1, sizeof *items);
    if (items == NULL) {
        json_fail(json, NULL, "out of memory");
        return;
    }
    values->items = items;
    items[values->count++] = (MachineValue){machine, json_amount(json, name)};
}

static int compare_machines(const void *left, const void *right) {
    return ((const MachineValue *)left)->machine - ((const MachineValue *)right)->machine;
}

static void read_by_id(JsonJobs *jobs, ByMachine *values, const char *name) {
    Json *json = jobs->json;
    const char *place = json->at;
    Span key;
    for (bool more = json_enter(json); more && json_take_key(json, &key);
         more = json_more(json, '}')) {
        add_machine_value(json, values, json_machine_named(jobs, json->at, key), name);
    }
    if (values->count > 1) {
        qsort(values->items, values->count, sizeof *values->items, compare_machines);
    }
    for (size_t k = 1; k < values->count; k++) {
        if (values->items[k].machine == values->items[k - 1].machine) {
            json_fail(json, place, "'%s' names a machine twice", name);
        }
    }
}

static void read_by_machine(JsonJobs *jobs, ByMachine *values, const char *name) {
    Json *json = jobs->json;
    if (json_peek(json) == '{') {
        read_by_id(jobs, values, name);
        return;
    }
    if (json_peek(json) != '[') {
        values->is_one_number = true;
        values->number = json_amount(json, name);
        return;
    }
    const char *place = json->at;
    int32_t count = 0;
    for (bool more = json_enter(json); more; more = json_more(json, ']'), count++) {
        if (count < jobs->machine_count) {
            add_machine_value(json, values, count, name);
        } else {
            json_skip(json, 0);
        }
    }
    if (count != jobs->machine_count) {
        json_fail(json, place, "'%s' lists %d value%s, but 'machines' gives %d machine%s", name,
                  count, plural(count), jobs->machine_count, plural(jobs->machine_count));
    }
}

static size_t add_pairs(const JsonJobs *jobs, int32_t job) {
    const ByMachine *times = &jobs->times;
    const ByMachine *releases = &jobs->releases;
    if (times->is_one_number && releases->count == 0) {
        sb_builder_allow_everywhere(jobs->json->parse->builder, job, times->number,
                                    releases->number);
        return (size_t)jobs->machine_count;
    }
    size_t count = times->is_one_number ? (size_t)jobs->machine_count : times->count;
    size_t next = 0;
    for (size_t k = 0; k < count; k++) {
        MachineValue time =
            times->is_one_number
                ? (MachineValue){(int32_t)k,
                                 speeds_divide(&jobs->speeds, (int32_t)k, times->number)}
                : times->items[k];
        while (next < releases->count && releases->items[next].machine < time.machine) {
            next++;
        }
        bool is_listed = next < releases->count && releases->items[next].machine == time.machine;
        sb_builder_allow(jobs->json->parse->builder, job, time.machine, time.value,
                         is_listed ? releases->items[next].value : releases->number);
    }
    return count;
}

static void read_entry(JsonJobs *jobs, int32_t job) {
    Json *json = jobs->json;
    Object entry = {"an entry", .members = ENTRY_MEMBERS};
    double values[] = {NAN, NAN, NAN};
    int32_t first = 0;
    int32_t last = jobs->machine_count - 1;
    for (int member = 0; (member = json_next_member(json, &entry)) >= 0;) {
        const char *place = json->at;
        if (member == ENTRY_MACHINE) {
            first = last = json_machine_named(jobs, place, json_id(json, "'machine'"));
        } else {
            values[member] = json_amount(json, ENTRY_MEMBERS[member].name);
        }
    }
    for (int member = ENTRY_START; member <= ENTRY_COST; member++) {
        if (isnan(values[member])) {
            json_fail(json, entry.place, "this entry has no '%s'", ENTRY_MEMBERS[member].name);
        }
    }
    if (values[ENTRY_END] < values[ENTRY_START]) {
        json_fail(json, entry.place, "this entry ends at %g, before its start at %g",
                  values[ENTRY_END], values[ENTRY_START]);
    }
    for (int32_t machine = first; !json->has_failed && machine <= last; machine++) {
        sb_builder_add_entry(json->parse->builder, job, machine, values[ENTRY_START],
                             values[ENTRY_END], values[ENTRY_COST]);
    }
}

/* Entries are read after the rest of their job, which must be in the builder first. */
static int64_t read_entries_at(JsonJobs *jobs, const char *place, int32_t job) {
    Json *json = jobs->json;
    const char *resume = json->at;
    int64_t count = 0;
    json->at = place;
    for (bool more = json_enter_list(json, "entries"); more; more = json_more(json, ']'), count++) {
        read_entry(jobs, job);
    }
    json->at = json->has_failed ? json->end : resume;
    return count;
}

static void add_times(JsonJobs *jobs, int32_t job, const char *place, const char *entries) {
    int64_t entry_count = entries != NULL ? read_entries_at(jobs, entries, job) : 0;
    size_t pair_count = add_pairs(jobs, job);
    if (entry_count > 0 &&
        (pair_count > 0 || jobs->releases.number > 0 || jobs->releases.count > 0)) {
        json_fail(jobs->json, place, "a job with 'entries' can have no 'p' and no 'r'");
    }
    if (entries == NULL && pair_count == 0 && jobs->stranded_count++ == 0) {
        jobs->first_stranded = place;
    }
}

static void forget(ByMachine *values) {
    *values = (ByMachine){.items = values->items, .capacity = values->capacity};
}

static void list_job_members(JobMembers *members) {
    *members = (JobMembers){.count = FIRST_PLAIN_MEMBER};
    memcpy(members->list, JOB_MEMBERS, sizeof JOB_MEMBERS);
    const SbField *described = NULL;
    for (int index = 0; (described = sb_field_at(index)) != NULL; index++) {
        if (described->owner != SB_OF_JOB) {
            continue;
        }
        Field field = 0;
        while (field < FIELD_COUNT && strcmp(field_name(field), described->name) != 0) {
            field++;
        }
        field = field < FIELD_COUNT ? field : FIELD_UNKNOWN;
        assert(members->count < MAX_MEMBERS);
        members->fields[members->count] = described;
        members->list[members->count++] = (Member){described->name, field};
    }
}

static void read_family_at(JsonJobs *jobs, const char *place, int32_t job) {
    Json *json = jobs->json;
    const char *resume = json->at;
    json->at = place;
    Span id = json_id(json, "'family'");
    json->at = resume;
    json_require(json,
                 !json->has_failed && families_set(json->parse, place, &jobs->families, job, id));
}

static void read_job(JsonJobs *jobs, const JobMembers *members) {
    Json *json = jobs->json;
    SbBuilder *builder = json->parse->builder;
    Object object = {"a job", .members = members->list};
    double values[MAX_MEMBERS];
    for (int member = 0; member < MAX_MEMBERS; member++) {
        values[member] = NAN;
    }
    const char *id = NULL;
    const char *entries = NULL;
    const char *family = NULL;
    int32_t job = jobs->job_ids.count;
    forget(&jobs->times);
    forget(&jobs->releases);
    for (int member = 0; (member = json_next_member(json, &object)) >= 0;) {
        const char *place = json->at;
        const char *name = members->list[member].name;
        if (member == JOB_P || member == JOB_R) {
            read_by_machine(jobs, member == JOB_P ? &jobs->times : &jobs->releases, name);
        } else if (member == JOB_ID) {
            id = json_add_new_id(json, place, &jobs->job_ids, FIELD_JOB, json_id(json, "'id'"));
        } else if (member == JOB_AFTER) {
            json_require(json, precedence_add(json->parse, &jobs->lists, (Arc){job, -1, place}));
            json_skip(json, 0);
        } else if (member < FIRST_PLAIN_MEMBER) {
            *(member == JOB_ENTRIES ? &entries : &family) = place;
            json_skip(json, 0);
        } else if (members->fields[member]->quantity == SB_FLAG) {
            values[member] = json_flag(json, name);
        } else {
            values[member] = json_amount(json, name);
            jobs->has_own_setups |= members->list[member].field == FIELD_SETUP;
        }
    }
    if (id == NULL) {
        json_add_new_id(json, object.place, &jobs->job_ids, FIELD_JOB, (Span){0});
    }
    if (!json->has_failed) {
        sb_builder_add_job(builder, id, 1);
        for (int member = FIRST_PLAIN_MEMBER; member < members->count; member++) {
            sb_builder_set_field(builder, members->fields[member], job, values[member]);
        }
        add_times(jobs, job, object.place, entries);
    }
    if (family != NULL && !json->has_failed) {
        read_family_at(jobs, family, job);
    }
}

void json_read_jobs(JsonJobs *jobs) {
    Json *json = jobs->json;
    JobMembers members;
    list_job_members(&members);
    for (bool more = json_enter_list(json, "jobs"); more; more = json_more(json, ']')) {
        read_job(jobs, &members);
    }
    json_require(json,
                 json->has_failed || families_close(json->parse, &jobs->families, &jobs->job_ids));
    if (jobs->stranded_count > 0 && !json->has_failed) {
        parse_warn(json->parse, jobs->first_stranded,
                   "%lld job%s with no 'p' on any machine, first here: such a job cannot run",
                   (long long)jobs->stranded_count, plural(jobs->stranded_count));
    }
}

void json_jobs_free(JsonJobs *jobs) {
    id_table_free(&jobs->machine_ids);
    id_table_free(&jobs->job_ids);
    families_free(&jobs->families);
    free(jobs->speeds.values);
    free(jobs->lists.arcs);
    free(jobs->times.items);
    free(jobs->releases.items);
}
