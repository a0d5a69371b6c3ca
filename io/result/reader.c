/* Turns rows back into instances and runs. */
#include <inttypes.h>
#include <string.h>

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

static void get_owners(ResultFile *file, uint64_t row, SbBuilder *builder) {
    Slice machines = get_slice(file, INSTANCE_FIRST_MACHINE, row, TABLE_MACHINES);
    for (uint64_t k = machines.first; k < machines.end && !file->failed; k++) {
        sb_builder_add_machine(builder, get_text(file, MACHINE_ID, k));
    }
    Slice jobs = get_slice(file, INSTANCE_FIRST_JOB, row, TABLE_JOBS);
    for (uint64_t k = jobs.first; k < jobs.end && !file->failed; k++) {
        int32_t job =
            sb_builder_add_job(builder, get_text(file, JOB_ID, k), get_real(file, JOB_WEIGHT, k));
        sb_builder_set_due(builder, job, get_real(file, JOB_DUE, k));
        sb_builder_set_deadline(builder, job, get_real(file, JOB_DEADLINE, k));
        sb_builder_set_earliness_weight(builder, job, get_real(file, JOB_EARLINESS_WEIGHT, k));
    }
    Slice orders = get_slice(file, INSTANCE_FIRST_ORDER, row, TABLE_ORDERS);
    for (uint64_t k = orders.first; k < orders.end && !file->failed; k++) {
        sb_builder_add_order(builder, get_text(file, ORDER_ID, k), get_real(file, ORDER_WEIGHT, k));
    }
}

static void get_lists(ResultFile *file, uint64_t row, SbBuilder *builder) {
    Slice pairs = get_slice(file, INSTANCE_FIRST_PAIR, row, TABLE_PAIRS);
    for (uint64_t k = pairs.first; k < pairs.end && !file->failed; k++) {
        sb_builder_allow(builder, get_index(file, PAIR_JOB, k), get_index(file, PAIR_MACHINE, k),
                         get_real(file, PAIR_TIME, k), get_real(file, PAIR_RELEASE, k));
    }
    Slice entries = get_slice(file, INSTANCE_FIRST_ENTRY, row, TABLE_ENTRIES);
    for (uint64_t k = entries.first; k < entries.end && !file->failed; k++) {
        sb_builder_add_entry(builder, get_index(file, ENTRY_JOB, k),
                             get_index(file, ENTRY_MACHINE, k), get_real(file, ENTRY_START, k),
                             get_real(file, ENTRY_END, k), get_real(file, ENTRY_COST, k));
    }
    Slice members = get_slice(file, INSTANCE_FIRST_MEMBER, row, TABLE_MEMBERS);
    for (uint64_t k = members.first; k < members.end && !file->failed; k++) {
        sb_builder_add_member(builder, get_index(file, MEMBER_ORDER, k),
                              get_index(file, MEMBER_JOB, k));
    }
}

static SbInstance *get_data(ResultFile *file, uint64_t row, const char *name) {
    SbBuilder *builder = sb_builder_new();
    if (strlen(name) <= SB_MAX_ID_BYTES) { /* a name made from a long file name may be longer */
        sb_builder_set_name(builder, name);
    }
    SbCostKind cost_kind = sb_cost_kind_named(get_text(file, INSTANCE_COST, row));
    if (cost_kind == SB_NO_COST) {
        file_fail(file, "instance %" PRIu64 " has an unknown cost", row);
    }
    sb_builder_set_cost_kind(builder, cost_kind);
    get_owners(file, row, builder);
    get_lists(file, row, builder);
    if (file->failed) {
        sb_builder_discard(builder);
        return NULL;
    }
    SbError error;
    SbInstance *data = sb_builder_finish(builder, &error);
    if (data == NULL) {
        file_fail(file, "instance %" PRIu64 ": %s", row, error.message);
    }
    return data;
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
        instance->data = get_data(file, row, instance->name);
    }
    return file_verdict(file, fault);
}

bool result_file_instance_size(ResultFile *file, uint64_t row, InstanceSize *size, Fault *fault) {
    *size = (InstanceSize){get_integer(file, INSTANCE_JOB_COUNT, row),
                           get_integer(file, INSTANCE_MACHINE_COUNT, row),
                           get_integer(file, INSTANCE_ORDER_COUNT, row)};
    return file_verdict(file, fault);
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
    if (result->status == SB_STATUS_COUNT) {
        file_fail(file, "run %" PRIu64 " has an unknown status", row);
    }
    double *fields[] = {&result->objective, &result->lower_bound,        &result->relaxation,
                        &result->guarantee, &result->expected_objective, &result->covered,
                        &result->seconds};
    for (Column column = RUN_OBJECTIVE; column <= RUN_SECONDS; column++) {
        *fields[column - RUN_OBJECTIVE] = get_real(file, column, row);
    }
    if (detail == WITH_BULK) {
        get_bulk(file, row, result);
    }
    return file_verdict(file, fault);
}
