#include "write/result_json.h"

#include <math.h>

#include "base/number_text.h"
#include "write/instance_json.h"
#include "write/schedule_table.h"

void write_json_number(FILE *stream, const char *before, double value) {
    NumberText number = isfinite(value) ? number_text(value) : (NumberText){"null"};
    fputs(before, stream);
    fputs(number.text, stream);
}

void write_json_text(FILE *stream, const char *before, const char *text) {
    fputs(before, stream);
    if (text == NULL) {
        fputs("null", stream);
    } else {
        write_json_string(stream, text);
    }
}

static const char *unless_empty(const char *text) {
    return text[0] != '\0' ? text : NULL;
}

/* The input's other columns have an object of their own, where no title can hide a later key. */
static void put_piece(FILE *stream, const ScheduleTable *table, size_t row) {
    for (int32_t column = 0; column < table->column_count; column++) {
        if (schedule_content(table, column) == CONTENT_UNIT) {
            continue;
        }
        SbIdBuffer buffer;
        ScheduleCell cell = schedule_cell(table, row, column, &buffer);
        const char *before = column == table->first_other ? ", \"columns\": {" : ", ";
        write_json_text(stream, column == 0 ? "{" : before, schedule_title(table, column));
        if (cell.is_date) {
            CalendarText date =
                date_text_at(table->run->legend, cell.time, table->precision, DATE_ISO);
            write_json_text(stream, ": ", unless_empty(date.text));
        } else if (cell.text != NULL) {
            write_json_text(stream, ": ", cell.text);
        } else {
            write_json_number(stream, ": ", cell.time);
        }
    }
    fputs(table->column_count > table->first_other ? "}}" : "}", stream);
}

static void put_orders(FILE *stream, const ScheduleTable *table) {
    const SbInstance *instance = table->run->instance;
    for (int32_t order = 0; order < instance->order_count; order++) {
        write_json_text(stream, order == 0 ? ", \"orders\": [{\"order\": " : "}, {\"order\": ",
                        sb_id(&instance->order_ids, order, &(SbIdBuffer){{0}}));
        write_json_number(stream, ", \"completion\": ", table->order_completion[order]);
        write_json_number(stream, ", \"due\": ", order_due(table, order));
        write_json_number(stream, ", \"lateness\": ", order_lateness(table, order));
    }
    fputs("}]", stream);
}

static void put_schedule(FILE *stream, const ScheduleTable *table) {
    const ShownRun *run = table->run;
    if (!status_has_schedule(run->result->status)) {
        fputs(", \"left_out\": null, \"schedule\": null", stream);
        return;
    }
    fputs(", \"left_out\": [", stream);
    const char *comma = "";
    for (int32_t job = 0; job < run->instance->job_count; job++) {
        if (isnan(table->completion[job])) {
            write_json_text(stream, comma, sb_id(&run->instance->job_ids, job, &(SbIdBuffer){{0}}));
            comma = ", ";
        }
    }
    fputs("], \"schedule\": [", stream);
    for (size_t row = 0; row < run->result->piece_count; row++) {
        fputs(row > 0 ? ", " : "", stream);
        put_piece(stream, table, row);
    }
    fputc(']', stream);
    if (table->order_of != NULL) {
        put_orders(stream, table);
    }
}

static void put_evidence(FILE *stream, const ShownRun *run) {
    const SbResult *result = run->result;
    write_json_text(stream, ", \"certificate\": {\"kind\": ", result->certificate.kind);
    fputs(", \"values\": [", stream);
    for (size_t k = 0; k < result->certificate.count; k++) {
        write_json_number(stream, k > 0 ? ", " : "", result->certificate.values[k]);
    }
    fputs("]}", stream);
    if (run->request->wants_trace) {
        fputs(", \"trace\": [", stream);
        for (size_t k = 0; k < result->trace_count; k++) {
            write_json_number(stream, k > 0 ? ", {\"at\": " : "{\"at\": ", result->trace[k].at);
            write_json_number(stream, ", \"value\": ", result->trace[k].value);
            fputc('}', stream);
        }
        fputc(']', stream);
    }
}

static void put_result(FILE *stream, const ScheduleTable *table) {
    const ShownRun *run = table->run;
    const SbAlgorithm *algorithm = run->request->algorithm;
    const SbResult *result = run->result;
    write_json_text(stream, "{\"instance\": ", run->name);
    write_json_text(stream, ", \"problem\": ", sb_problem_name(algorithm->problem));
    write_json_text(stream, ", \"algorithm\": ", algorithm->name);
    fputs(", \"params\": {", stream);
    for (int k = 0; algorithm->parameters[k].name != NULL; k++) {
        write_json_text(stream, k > 0 ? ", " : "", algorithm->parameters[k].name);
        write_json_number(stream, ": ", run->request->values[k]);
    }
    write_json_text(stream, "}, \"status\": ", sb_status_name(result->status));
    write_json_text(stream, ", \"message\": ", unless_empty(result->message));
    write_json_number(stream, ", \"objective\": ", result->objective);
    write_json_number(stream, ", \"lower_bound\": ", result->lower_bound);
    write_json_number(stream, ", \"gap\": ", result_gap(result));
    write_json_number(stream, ", \"relaxation\": ", result->relaxation);
    write_json_number(stream, ", \"guarantee\": ", result->guarantee);
    write_json_number(stream, ", \"expected_objective\": ", result->expected_objective);
    write_json_number(stream, ", \"covered\": ", result->covered);
    write_json_number(stream, ", \"seconds\": ", result->seconds);
    fprintf(stream, ", \"stopped\": %s", result->was_stopped ? "true" : "false");
    SbFlowTime flow = sb_flow_time(run->instance, algorithm->problem, result);
    write_json_number(stream, ", \"flow_time\": ", flow.objective);
    write_json_number(stream, ", \"flow_lower_bound\": ", flow.lower_bound);
    write_json_number(stream, ", \"flow_gap\": ", flow_gap(result, flow));
    write_json_text(stream, ", \"time_unit\": ", unless_empty(unit_symbol(run->legend->unit)));
    write_json_text(stream,
                    ", \"time_origin\": ", unless_empty(origin_text(run->legend, DATE_ISO).text));
    write_json_text(stream, ", \"minimises\": ", unless_empty(minimised_in(run)));
    put_schedule(stream, table);
    put_evidence(stream, run);
    fputs("}\n", stream);
}

bool write_result_json(FILE *stream, const ShownRun *run, Fault *fault) {
    ScheduleTable table;
    bool is_open = schedule_table_open(&table, run, fault);
    if (is_open) {
        put_result(stream, &table);
    }
    schedule_table_close(&table);
    return is_open;
}
