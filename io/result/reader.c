/* Turns rows back into instances and runs. */
#include <inttypes.h>
#include <string.h>

#include "base/calendar.h"
#include "result/windows.h"

static InstanceState get_state(ResultFile *file, uint64_t row) {
    const char *name = get_text(file, INSTANCE_STATE, row);
    for (int state = 0; state < INSTANCE_STATE_COUNT; state++) {
        if (strcmp(name, instance_state_name(state)) == 0) {
            return (InstanceState)state;
        }
    }
    file_fail(file, "instance %" PRIu64 " has the unknown state '%s'", row, name);
    return INSTANCE_UNREAD;
}

static Digest get_key(ResultFile *file, uint64_t row) {
    return (Digest){(uint64_t)get_integer(file, INSTANCE_KEY_LOW, row),
                    (uint64_t)get_integer(file, INSTANCE_KEY_HIGH, row)};
}

static int32_t get_index(ResultFile *file, Column column, uint64_t row) {
    return (int32_t)get_integer(file, column, row);
}

static TimeUnit unit_with_symbol(const char *symbol) {
    TimeUnit unit = UNIT_UNSET;
    while (unit < UNIT_COUNT && strcmp(unit_symbol(unit), symbol) != 0) {
        unit++;
    }
    return unit;
}

static bool get_other_columns(ResultFile *file, uint64_t row, int32_t job_count) {
    Legend *legend = &file->legend;
    Slice bytes = get_slice(file, INSTANCE_FIRST_OTHER_BYTE, row, TABLE_OTHER_COLUMNS);
    legend->column_count = get_index(file, INSTANCE_OTHER_COLUMNS, row);
    if (bytes.first == bytes.end) {
        return legend->column_count == 0;
    }
    /* Packed, so that the texts pass the same checks as those of a journal. */
    Buffer packed = {0};
    legend_pack(legend, &packed);
    char *text = buffer_extend(&packed, bytes.end - bytes.first);
    for (uint64_t k = bytes.first; text != NULL && k < bytes.end; k++) {
        text[k - bytes.first] = get_byte(file, OTHER_TEXT, k);
    }
    bool is_sound = text != NULL && legend_unpack(legend, packed.data, packed.size) &&
                    BUFFER_COUNT(legend->starts, size_t) <=
                        ((size_t)job_count + 1) * (size_t)legend->column_count;
    buffer_free(&packed);
    return is_sound;
}

static bool get_time_scale(ResultFile *file, uint64_t row, Legend *legend) {
    legend->unit = unit_with_symbol(get_text(file, INSTANCE_TIME_UNIT, row));
    const char *origin = get_text(file, INSTANCE_TIME_ORIGIN, row);
    legend->has_origin = origin[0] != '\0';
    return legend->unit != UNIT_COUNT &&
           (!legend->has_origin ||
            (legend->unit != UNIT_UNSET && origin_from_iso(origin, &legend->origin)));
}

Legend result_file_time_scale(ResultFile *file, uint64_t row) {
    Legend scale = {0};
    bool is_sound = get_time_scale(file, row, &scale);
    Fault ignored;
    return file_verdict(file, &ignored) && is_sound ? scale : (Legend){0};
}

static void get_legend(ResultFile *file, uint64_t row, int32_t job_count) {
    Legend *legend = &file->legend;
    legend_free(legend);
    if (!get_time_scale(file, row, legend) || !get_other_columns(file, row, job_count)) {
        legend_free(legend);
        file_fail(file, "instance %" PRIu64 " has a damaged time unit, origin or other columns",
                  row);
    }
}

bool result_file_instance(ResultFile *file, uint64_t row, Detail detail, StoredInstance *instance,
                          Fault *fault) {
    *instance = (StoredInstance){.state = get_state(file, row),
                                 .key = get_key(file, row),
                                 .reading = (uint64_t)get_integer(file, INSTANCE_READING, row),
                                 .name = get_text(file, INSTANCE_NAME, row),
                                 .has_own_name = get_integer(file, INSTANCE_OWN_NAME, row) != 0,
                                 .source = get_text(file, INSTANCE_SOURCE, row),
                                 .ordinal = (uint64_t)get_integer(file, INSTANCE_ORDINAL, row),
                                 .position = get_integer(file, INSTANCE_POSITION, row)};
    if (detail == WITH_BULK && instance->state == INSTANCE_STORED) {
        instance->data = get_instance_data(file, row, instance->name);
    }
    if (instance->data != NULL) {
        get_legend(file, row, instance->data->job_count);
        instance->legend = &file->legend;
    }
    if (file->failed) {
        sb_instance_free(instance->data);
        instance->data = NULL;
    }
    return file_verdict(file, fault);
}

bool result_file_instance_size(ResultFile *file, uint64_t row, InstanceSize *size, Fault *fault) {
    *size = (InstanceSize){get_integer(file, INSTANCE_JOB_COUNT, row),
                           get_integer(file, INSTANCE_MACHINE_COUNT, row),
                           get_integer(file, INSTANCE_ORDER_COUNT, row)};
    return file_verdict(file, fault);
}

const char *result_file_minimised(ResultFile *file, const StoredRun *run) {
    return minimised_name(run->request.algorithm->problem,
                          get_text(file, INSTANCE_COST, run->instance),
                          get_text(file, INSTANCE_OBJECTIVE, run->instance),
                          get_integer(file, INSTANCE_ENTRY_COUNT, run->instance) > 0);
}

static void get_request(ResultFile *file, uint64_t row, SbRequest *request) {
    Fault fault;
    SbError error;
    if (!request_from_names(request, get_text(file, RUN_PROBLEM, row),
                            get_text(file, RUN_ALGORITHM, row), &fault)) {
        file_fail(file, "run %" PRIu64 ": %s", row, fault.text);
        return;
    }
    const SbParameter *parameters = request->algorithm->parameters;
    int algorithm = algorithm_number(request->algorithm);
    for (int k = 0; parameters[k].name != NULL; k++) {
        request->values[k] = get_real(file, parameter_column(algorithm, k), row);
    }
    /* A parameter that is newer than the file takes its default. */
    if (sb_parameters_complete(parameters, request->values, &error) != SB_OK) {
        file_fail(file, "run %" PRIu64 ": %s", row, error.message);
    }
}

static void get_bulk(ResultFile *file, uint64_t row, SbResult *result) {
    Slice pieces = get_slice(file, RUN_FIRST_PIECE, row, TABLE_PIECES);
    Slice values = get_slice(file, RUN_FIRST_VALUE, row, TABLE_VALUES);
    Slice trace = get_slice(file, RUN_FIRST_TRACE, row, TABLE_TRACES);
    result->piece_count = pieces.end - pieces.first;
    result->certificate.count = values.end - values.first;
    result->trace_count = trace.end - trace.first;
    result->pieces = buffer_reset(&file->pieces, result->piece_count, sizeof(SbPiece));
    double *numbers = buffer_reset(&file->values, result->certificate.count, sizeof(double));
    result->certificate.values = numbers;
    result->trace = buffer_reset(&file->trace, result->trace_count, sizeof(SbTracePoint));
    if (result->pieces == NULL || numbers == NULL || result->trace == NULL) {
        file_fail(file, "out of memory for run %" PRIu64, row);
        return;
    }
    for (uint64_t k = pieces.first; k < pieces.end; k++) {
        result->pieces[k - pieces.first] =
            (SbPiece){get_index(file, PIECE_JOB, k), get_index(file, PIECE_MACHINE, k),
                      get_real(file, PIECE_START, k), get_real(file, PIECE_END, k)};
    }
    for (uint64_t k = values.first; k < values.end; k++) {
        numbers[k - values.first] = get_real(file, CERTIFICATE_VALUE, k);
    }
    for (uint64_t k = trace.first; k < trace.end; k++) {
        result->trace[k - trace.first] =
            (SbTracePoint){get_real(file, TRACE_AT, k), get_real(file, TRACE_VALUE, k)};
    }
    const char *kind = get_text(file, RUN_CERTIFICATE_KIND, row);
    result->certificate.kind = kind[0] == '\0' ? NULL : kind;
}

RunStage result_file_stage(ResultFile *file, uint64_t row) {
    int64_t stage = get_integer(file, RUN_STAGE, row);
    return stage >= 0 && stage < STAGE_COUNT ? (RunStage)stage : STAGE_COUNT;
}

bool result_file_run(ResultFile *file, uint64_t row, Detail detail, StoredRun *run, Fault *fault) {
    run->instance = (uint64_t)get_integer(file, RUN_INSTANCE, row);
    run->instance_key = get_key(file, run->instance);
    run->instance_state = get_state(file, run->instance);
    run->rank = get_index(file, RUN_RANK, row);
    run->position = get_index(file, RUN_POSITION, row);
    get_request(file, row, &run->request);
    SbResult *result = &run->result;
    *result = result_without_schedule(sb_status_named(get_text(file, RUN_STATUS, row)),
                                      get_text(file, RUN_MESSAGE, row));
    result->rules = get_index(file, RUN_RULES, row);
    if (result->status == SB_STATUS_COUNT) {
        file_fail(file, "run %" PRIu64 " has an unknown status", row);
    }
    double *fields[] = {&result->objective, &result->lower_bound,        &result->relaxation,
                        &result->guarantee, &result->expected_objective, &result->covered,
                        &result->seconds};
    for (Column column = RUN_OBJECTIVE; column <= RUN_SECONDS; column++) {
        *fields[column - RUN_OBJECTIVE] = get_real(file, column, row);
    }
    result->flow_time = get_real(file, RUN_FLOW_TIME, row);
    result->flow_lower_bound = get_real(file, RUN_FLOW_LOWER_BOUND, row);
    run->stage = result_file_stage(file, row);
    run->stage_seconds = run->stage == STAGE_FINAL ? 0 : get_real(file, RUN_STAGE_SECONDS, row);
    if (!file->failed && !stage_is_sound(run)) {
        file_fail(file, "run %" PRIu64 " has a stage that does not fit it", row);
    }
    if (detail == WITH_BULK) {
        get_bulk(file, row, result);
    }
    return file_verdict(file, fault);
}
