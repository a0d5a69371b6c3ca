#include "write/result_json.h"

#include <math.h>
#include <stdlib.h>

#include "base/number_text.h"
#include "write/instance_json.h"

static void put_number(FILE *stream, const char *before, double value) {
    NumberText number = isfinite(value) ? number_text(value) : (NumberText){"null"};
    fputs(before, stream);
    fputs(number.text, stream);
}

static void put_text(FILE *stream, const char *before, const char *text) {
    fputs(before, stream);
    if (text == NULL) {
        fputs("null", stream);
    } else {
        write_json_string(stream, text);
    }
}

static void put_schedule(FILE *stream, const ShownRun *run) {
    const SbInstance *instance = run->instance;
    SbIdBuffer buffer;
    if (!status_has_schedule(run->result->status)) {
        fputs(", \"left_out\": null, \"schedule\": null", stream);
        return;
    }
    fputs(", \"left_out\": [", stream);
    bool *scheduled = scheduled_jobs(run);
    const char *comma = "";
    for (int32_t job = 0; scheduled != NULL && job < instance->job_count; job++) {
        if (!scheduled[job]) {
            put_text(stream, comma, sb_id(&instance->job_ids, job, &buffer));
            comma = ", ";
        }
    }
    free(scheduled);
    fputs("], \"schedule\": [", stream);
    for (size_t k = 0; k < run->result->piece_count; k++) {
        const SbPiece *piece = &run->result->pieces[k];
        put_text(stream, k > 0 ? ", {\"job\": " : "{\"job\": ",
                 sb_id(&instance->job_ids, piece->job, &buffer));
        put_text(stream, ", \"machine\": ", sb_id(&instance->machine_ids, piece->machine, &buffer));
        put_number(stream, ", \"start\": ", piece->start);
        put_number(stream, ", \"end\": ", piece->end);
        fputc('}', stream);
    }
    fputc(']', stream);
}

static void put_evidence(FILE *stream, const ShownRun *run) {
    const SbResult *result = run->result;
    put_text(stream, ", \"certificate\": {\"kind\": ", result->certificate.kind);
    fputs(", \"values\": [", stream);
    for (size_t k = 0; k < result->certificate.count; k++) {
        put_number(stream, k > 0 ? ", " : "", result->certificate.values[k]);
    }
    fputs("]}", stream);
    if (run->request->wants_trace) {
        fputs(", \"trace\": [", stream);
        for (size_t k = 0; k < result->trace_count; k++) {
            put_number(stream, k > 0 ? ", {\"at\": " : "{\"at\": ", result->trace[k].at);
            put_number(stream, ", \"value\": ", result->trace[k].value);
            fputc('}', stream);
        }
        fputc(']', stream);
    }
}

void write_result_json(FILE *stream, const ShownRun *run) {
    const SbAlgorithm *algorithm = run->request->algorithm;
    const SbResult *result = run->result;
    put_text(stream, "{\"instance\": ", run->name);
    put_text(stream, ", \"problem\": ", sb_problem_name(algorithm->problem));
    put_text(stream, ", \"algorithm\": ", algorithm->name);
    fputs(", \"params\": {", stream);
    for (int k = 0; algorithm->parameters[k].name != NULL; k++) {
        put_text(stream, k > 0 ? ", " : "", algorithm->parameters[k].name);
        put_number(stream, ": ", run->request->values[k]);
    }
    put_text(stream, "}, \"status\": ", sb_status_name(result->status));
    put_text(stream, ", \"message\": ", result->message[0] != '\0' ? result->message : NULL);
    put_number(stream, ", \"objective\": ", result->objective);
    put_number(stream, ", \"lower_bound\": ", result->lower_bound);
    put_number(stream, ", \"gap\": ", result_gap(result));
    put_number(stream, ", \"relaxation\": ", result->relaxation);
    put_number(stream, ", \"guarantee\": ", result->guarantee);
    put_number(stream, ", \"expected_objective\": ", result->expected_objective);
    put_number(stream, ", \"covered\": ", result->covered);
    put_number(stream, ", \"seconds\": ", result->seconds);
    put_schedule(stream, run);
    put_evidence(stream, run);
    fputs("}\n", stream);
}
