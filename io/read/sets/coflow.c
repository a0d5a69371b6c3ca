/* A Coflow-Benchmark trace: "ports coflows", then a line "id arrival M mapper... R reducer:MB..."
 * for each coflow. Each port is two machines, one that sends and one that receives. A coflow is an
 * order with one job on each machine that it loads. */
#include <stdio.h>
#include <stdlib.h>

#include "read/room.h"
#include "read/sets/sets.h"
#include "read/sets/words.h"
#include "read/text/decimal.h"

enum { MAX_PORTS = 100000, LONGEST_COFLOW_ID = 200 };

typedef struct Load {
    int32_t machine;
    double megabytes;
} Load;

typedef struct Trace {
    const Parse *parse;
    int32_t ports;
    IdTable ids;
    Load *loads; /* of the current coflow */
    size_t load_count, load_capacity;
} Trace;

static void name_machine(const Trace *trace, int32_t machine, char *name, size_t size) {
    snprintf(name, size, "%s%d", machine < trace->ports ? "in" : "out", machine % trace->ports);
}

static bool add_load(Trace *trace, int32_t machine, double megabytes) {
    Load *loads =
        with_room(trace->loads, &trace->load_capacity, trace->load_count + 1, sizeof *loads);
    if (loads == NULL) {
        return parse_out_of_memory(trace->parse);
    }
    trace->loads = loads;
    loads[trace->load_count++] = (Load){machine, megabytes};
    return true;
}

static bool read_reducer(Trace *trace, Words *words, double *total) {
    Span word = words_take(&words->rest);
    const char *colon = memchr(word.text, ':', word.size);
    if (colon == NULL) {
        return parse_fail(trace->parse, word.text, "expected PORT:MEGABYTES but found '%.*s'",
                          SHOWN(word));
    }
    Words before = {trace->parse, span_between(word.text, colon), "reducer", word};
    int32_t port = 0;
    double megabytes = 0;
    if (!words_whole(&before, "a port", 0, trace->ports - 1, &port) ||
        !word_amount(trace->parse, span_between(colon + 1, span_end(word)), "a size", &megabytes)) {
        return false;
    }
    *total += megabytes;
    return add_load(trace, trace->ports + port, megabytes);
}

static bool read_loads(Trace *trace, Words *words) {
    int32_t mappers = 0;
    int32_t reducers = 0;
    trace->load_count = 0;
    if (!words_whole(words, "the number of mappers", 1, SB_MAX_JOBS, &mappers)) {
        return false;
    }
    for (int32_t k = 0; k < mappers; k++) {
        int32_t port = 0;
        if (!words_whole(words, "a port", 0, trace->ports - 1, &port) ||
            !add_load(trace, port, 0)) {
            return false;
        }
    }
    if (!words_whole(words, "the number of reducers", 1, SB_MAX_JOBS, &reducers) ||
        !words_expect(words, reducers)) {
        return false;
    }
    double total = 0;
    for (int32_t k = 0; k < reducers; k++) {
        if (!read_reducer(trace, words, &total)) {
            return false;
        }
    }
    for (int32_t k = 0; k < mappers; k++) {
        trace->loads[k].megabytes = total / mappers;
    }
    return true;
}

/* By size too, so that a port's sum does not depend on how qsort breaks ties. */
static int compare_loads(const void *left, const void *right) {
    const Load *a = left;
    const Load *b = right;
    return a->machine != b->machine ? a->machine - b->machine
                                    : (a->megabytes > b->megabytes) - (a->megabytes < b->megabytes);
}

static bool add_jobs(Trace *trace, int32_t order, double arrival, const char *place) {
    const Parse *parse = trace->parse;
    const char *coflow = id_table_at(&trace->ids, order).text;
    sb_builder_add_order(parse->builder, coflow, 1);
    qsort(trace->loads, trace->load_count, sizeof *trace->loads, compare_loads);
    double megabytes = 0;
    for (size_t k = 0; k < trace->load_count; k++) {
        int32_t machine = trace->loads[k].machine;
        megabytes += trace->loads[k].megabytes;
        if (k + 1 < trace->load_count && trace->loads[k + 1].machine == machine) {
            continue;
        }
        char name[16];
        char id[SB_MAX_ID_BYTES + 1];
        name_machine(trace, machine, name, sizeof name);
        snprintf(id, sizeof id, "%.*s/%s", LONGEST_COFLOW_ID, coflow, name);
        double time = megabytes * parse->options->ms_per_mb;
        if (decimal_flaw(time) != NULL) {
            return parse_fail(parse, place, "the time on %s %s", name, decimal_flaw(time));
        }
        int32_t job = sb_builder_add_job(parse->builder, id, 1);
        sb_builder_allow(parse->builder, job, machine, time, arrival);
        sb_builder_add_member(parse->builder, order, job);
        megabytes = 0;
    }
    return true;
}

static bool read_coflow(Trace *trace, Span line) {
    Span id = words_take(&line);
    Words words = {trace->parse, line, "line", id};
    int32_t order = trace->ids.count;
    int32_t index = parse_add_id(trace->parse, id.text, &trace->ids, FIELD_ORDER, id);
    if (index >= 0 && (index < order || id.size > LONGEST_COFLOW_ID)) {
        return parse_fail(trace->parse, id.text, "the coflow id '%.*s' is %s", SHOWN(id),
                          index < order ? "repeated" : "too long");
    }
    double arrival = 0;
    return index >= 0 && words_amount(&words, "an arrival time", &arrival) &&
           read_loads(trace, &words) && add_jobs(trace, order, arrival, id.text);
}

bool coflow_read(Parse *parse) {
    Words words = words_of_file(parse);
    Trace trace = {.parse = parse};
    int32_t coflows = 0;
    if (!words_whole(&words, "the number of ports", 1, MAX_PORTS, &trace.ports) ||
        !words_whole(&words, "the number of coflows", 1, SB_MAX_JOBS, &coflows)) {
        return false;
    }
    for (int32_t machine = 0; machine < 2 * trace.ports; machine++) {
        char name[16];
        name_machine(&trace, machine, name, sizeof name);
        sb_builder_add_machine(parse->builder, name);
    }
    bool is_sound = true;
    while (is_sound && trace.ids.count < coflows && words.rest.size > 0) {
        Span line = span_take_line(&words.rest);
        Span probe = line;
        if (words_take(&probe).size > 0) {
            words.last = line;
            is_sound = read_coflow(&trace, line);
        }
    }
    if (is_sound && trace.ids.count < coflows) {
        is_sound = parse_fail(parse, words.last.text,
                              "the file ends after %d of its %d coflows: it is truncated",
                              trace.ids.count, coflows);
    }
    if (parse->legend != NULL) {
        parse->legend->unit = UNIT_MILLISECOND;
    }
    id_table_free(&trace.ids);
    free(trace.loads);
    return is_sound && words_expect(&words, 0);
}
