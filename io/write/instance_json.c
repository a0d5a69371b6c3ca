#include "write/instance_json.h"

#include <math.h>

#include "base/number_text.h"
#include "read/adjust.h"

/* The stream is locked once for each instance, so that a byte costs next to nothing. */
static void put(FILE *stream, const char *text) {
    for (; *text != '\0'; text++) {
        putc_unlocked(*text, stream);
    }
}

static void put_number(FILE *stream, double value) {
    if (value < 0 || value >= 1e15 || value != (double)(int64_t)value) {
        put(stream, number_text(value).text);
        return;
    }
    char digits[16];
    char *first = digits + sizeof digits - 1;
    *first = '\0';
    int64_t rest = (int64_t)value;
    do {
        *--first = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest > 0);
    put(stream, first);
}

static void put_string(FILE *stream, const char *text) {
    put(stream, "\"");
    for (; *text != '\0'; text++) {
        if ((unsigned char)*text < ' ' || *text == 0x7F) {
            fprintf(stream, "\\u%04x", (unsigned)*text);
            continue;
        }
        put(stream, *text == '"' || *text == '\\' ? "\\" : "");
        putc_unlocked(*text, stream);
    }
    put(stream, "\"");
}

void write_json_string(FILE *stream, const char *text) {
    flockfile(stream);
    put_string(stream, text);
    funlockfile(stream);
}

static void put_id(FILE *stream, const SbIds *ids, int32_t index) {
    SbIdBuffer buffer;
    put_string(stream, sb_id(ids, index, &buffer));
}

/* Leaves out a value that is absent or NaN. */
static void put_member(FILE *stream, const char *key, const double *values, int64_t index) {
    if (values != NULL && !isnan(values[index])) {
        put(stream, key);
        put_number(stream, values[index]);
    }
}

/* A list if the job may use at least half of the machines, else an object by machine id. */
static void put_by_machine(FILE *stream, const SbInstance *instance, int32_t job,
                           const double *values) {
    int64_t pair = instance->first_pair[job];
    int64_t end = instance->first_pair[job + 1];
    if (2 * (end - pair) < instance->machine_count) {
        for (const char *before = "{"; pair < end; pair++, before = ",") {
            put(stream, before);
            put_id(stream, &instance->machine_ids, instance->pair_machine[pair]);
            put_member(stream, ":", values, pair);
        }
        put(stream, "}");
        return;
    }
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        put(stream, machine == 0 ? "[" : ",");
        if (pair < end && instance->pair_machine[pair] == machine) {
            put_number(stream, values[pair++]);
        } else {
            put(stream, "null");
        }
    }
    put(stream, "]");
}

static void put_pairs(FILE *stream, const SbInstance *instance, int32_t job) {
    int64_t first = instance->first_pair[job];
    put(stream, "\"p\":");
    if (is_same_on_all_machines(instance, job, instance->pair_time)) {
        put_number(stream, instance->pair_time[first]);
    } else {
        put_by_machine(stream, instance, job, instance->pair_time);
    }
    const double *releases = instance->pair_release;
    for (int64_t pair = first + 1; pair < instance->first_pair[job + 1]; pair++) {
        if (releases[pair] != releases[first]) {
            put(stream, ",\"r\":");
            put_by_machine(stream, instance, job, releases);
            return;
        }
    }
    put_member(stream, ",\"r\":", releases[first] > 0 ? releases : NULL, first);
}

static void put_entries(FILE *stream, const SbInstance *instance, int32_t job) {
    put(stream, "\"entries\":[");
    for (int64_t k = instance->first_entry[job]; k < instance->first_entry[job + 1]; k++) {
        put(stream, k == instance->first_entry[job] ? "{" : ",{");
        put_member(stream, "\"start\":", instance->entry_start, k);
        put_member(stream, ",\"end\":", instance->entry_end, k);
        put_member(stream, ",\"cost\":", instance->entry_cost, k);
        if (instance->machine_count > 1) {
            put(stream, ",\"machine\":");
            put_id(stream, &instance->machine_ids, instance->entry_machine[k]);
        }
        put(stream, "}");
    }
    put(stream, "]");
}

static void put_job(FILE *stream, const SbInstance *instance, int32_t job) {
    put(stream, job == 0 ? "{" : ",{");
    if (instance->job_ids.text != NULL) {
        put(stream, "\"id\":");
        put_id(stream, &instance->job_ids, job);
        put(stream, ",");
    }
    if (instance->first_pair[job] < instance->first_pair[job + 1]) {
        put_pairs(stream, instance, job);
    } else if (instance->first_entry != NULL) {
        put_entries(stream, instance, job);
    } else {
        put(stream, "\"p\":null");
    }
    put_member(stream, ",\"w\":", instance->weight[job] != 1 ? instance->weight : NULL, job);
    put_member(stream, ",\"due\":", instance->due, job);
    put_member(stream, ",\"deadline\":", instance->deadline, job);
    put_member(stream, ",\"earliness_w\":", instance->earliness_weight, job);
    put(stream, "}");
}

static void put_orders(FILE *stream, const SbInstance *instance) {
    for (int32_t order = 0; order < instance->order_count; order++) {
        put(stream, order == 0 ? ",\"orders\":[{\"id\":" : ",{\"id\":");
        put_id(stream, &instance->order_ids, order);
        put_member(stream, ",\"w\":", instance->order_weight, order);
        int64_t first = instance->first_member[order];
        for (int64_t k = first; k < instance->first_member[order + 1]; k++) {
            put(stream, k == first ? ",\"jobs\":[" : ",");
            put_id(stream, &instance->job_ids, instance->member_job[k]);
        }
        put(stream, order + 1 < instance->order_count ? "]}" : "]}]");
    }
}

static void put_machines(FILE *stream, const SbInstance *instance) {
    if (instance->machine_ids.text != NULL) {
        for (int32_t machine = 0; machine < instance->machine_count; machine++) {
            put(stream, machine == 0 ? "\"machines\":[" : ",");
            put_id(stream, &instance->machine_ids, machine);
        }
        put(stream, "],");
    } else if (instance->machine_count > 1) {
        fprintf(stream, "\"machines\":%d,", instance->machine_count);
    }
}

void write_instance_json(FILE *stream, const SbInstance *instance) {
    flockfile(stream);
    put(stream, "{");
    if (instance->name != NULL) {
        put(stream, "\"name\":");
        put_string(stream, instance->name);
        put(stream, ",");
    }
    if (instance->cost_kind != implied_cost_kind(instance)) {
        fprintf(stream, "\"cost\":\"%s\",", sb_cost_kind_name(instance->cost_kind));
    }
    put_machines(stream, instance);
    put(stream, "\"jobs\":[");
    for (int32_t job = 0; job < instance->job_count; job++) {
        put_job(stream, instance, job);
    }
    put(stream, "]");
    put_orders(stream, instance);
    put(stream, "}\n");
    funlockfile(stream);
}
