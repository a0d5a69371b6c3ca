/* Turns instances and runs into rows. */
#include "base/calendar.h"
#include "result/slabs.h"

static void put_slice(ResultWriter *writer, Column first_column, Table table, int64_t count) {
    /* The first pass cannot know the start yet, so it must assume that it is not 0. */
    if (count > 0) {
        writer->measured.need[first_column] = NEEDS_STORAGE;
    }
    put_integer(writer, first_column, (int64_t)writer->next_row[table]);
    put_integer(writer, first_column + 1, count);
    writer->next_row[table] += (uint64_t)count;
}

static void put_ids(ResultWriter *writer, Column column, const SbIds *ids, int32_t count) {
    SbIdBuffer buffer;
    for (int32_t k = 0; k < count; k++) {
        put_text(writer, column, sb_id(ids, k, &buffer));
    }
}

static void put_reals(ResultWriter *writer, Column column, const double *values, int64_t count) {
    for (int64_t k = 0; k < count; k++) {
        put_real(writer, column, values != NULL ? values[k] : NAN);
    }
}

/* Writes each list item's owner and, in the next column, any target. Returns their number. */
static int64_t put_lists(ResultWriter *writer, Column owner_column, const int64_t *first,
                         int32_t owners, const int32_t *targets) {
    for (int32_t owner = 0; first != NULL && owner < owners; owner++) {
        for (int64_t k = first[owner]; k < first[owner + 1]; k++) {
            put_integer(writer, owner_column, owner);
            if (targets != NULL) {
                put_integer(writer, owner_column + 1, targets[k]);
            }
        }
    }
    return first == NULL ? 0 : first[owners];
}

/* Each value of a pair stands for `copies` rows. */
static void put_fields(ResultWriter *writer, const SbInstance *data, const int64_t *counts,
                       int32_t copies) {
    const SbField *field = NULL;
    for (int index = 0; (field = sb_field_at(index)) != NULL; index++) {
        const double *values = sb_field_values(data, field);
        Column column = FIRST_FIELD_COLUMN + index;
        if (field->owner != SB_OF_PAIR || copies == 1) {
            /* NaN needs no room, so a missing array matters only where others have one. */
            bool has_cells = values != NULL || writer->slabs[column].cells != NULL;
            put_reals(writer, column, values, has_cells ? counts[field->owner] : 0);
            continue;
        }
        for (int64_t k = 0; k < counts[SB_OF_PAIR]; k++) {
            put_real(writer, column, values != NULL ? values[k / copies] : NAN);
        }
    }
}

static int64_t put_identical_pairs(ResultWriter *writer, const SbInstance *data, int32_t copies) {
    for (int32_t job = 0; job < data->job_count; job++) {
        for (int32_t machine = 0; machine < copies; machine++) {
            put_integer(writer, PAIR_JOB, job);
            put_integer(writer, PAIR_MACHINE, copies == 1 ? EVERY_MACHINE : machine);
        }
    }
    return (int64_t)data->job_count * copies;
}

/* Without storage, this column reads as -1. */
static void put_families(ResultWriter *writer, const SbInstance *data) {
    if (data->family != NULL) {
        writer->measured.need[JOB_FAMILY] = NEEDS_STORAGE;
    } else if (writer->slabs[JOB_FAMILY].cells == NULL) {
        return;
    }
    for (int32_t job = 0; job < data->job_count; job++) {
        put_integer(writer, JOB_FAMILY, data->family != NULL ? data->family[job] : -1);
    }
}

static void put_shop(ResultWriter *writer, const SbInstance *data, int64_t *counts) {
    put_text(writer, INSTANCE_OBJECTIVE, sb_objective_name(data->objective));
    put_families(writer, data);
    put_ids(writer, FAMILY_ID, &data->family_ids, data->family_count);
    for (int64_t row = 0; row < data->setup_count; row++) {
        put_integer(writer, SETUP_MACHINE, data->setup_machine[row]);
        put_integer(writer, SETUP_FROM, data->setup_from[row]);
        put_integer(writer, SETUP_TO, data->setup_to[row]);
    }
    counts[SB_OF_SETUP] = data->setup_count;
    counts[SB_OF_CLOSED] =
        put_lists(writer, CLOSED_MACHINE, data->first_closed, data->machine_count, NULL);
    put_slice(writer, INSTANCE_FIRST_PREDECESSOR, TABLE_PREDECESSORS,
              put_lists(writer, PREDECESSOR_JOB, data->first_predecessor, data->job_count,
                        data->predecessor));
    put_slice(writer, INSTANCE_FIRST_FAMILY, TABLE_FAMILIES, data->family_count);
    put_slice(writer, INSTANCE_FIRST_SETUP, TABLE_SETUPS, counts[SB_OF_SETUP]);
    put_slice(writer, INSTANCE_FIRST_CLOSED, TABLE_CLOSED, counts[SB_OF_CLOSED]);
}

static void put_data(ResultWriter *writer, const SbInstance *data) {
    int32_t jobs = data->job_count;
    bool lists_machines =
        data->identical_machines && (int64_t)jobs * data->machine_count <= MOST_LISTED_PAIRS;
    int32_t copies = lists_machines ? data->machine_count : 1;
    put_text(writer, INSTANCE_COST, sb_cost_kind_name(data->cost_kind));
    put_integer(writer, INSTANCE_FIELDS, (int64_t)fields_of(data));
    put_integer(writer, INSTANCE_IDENTICAL_MACHINES, data->identical_machines);
    put_ids(writer, JOB_ID, &data->job_ids, jobs);
    put_ids(writer, MACHINE_ID, &data->machine_ids, data->machine_count);
    put_ids(writer, ORDER_ID, &data->order_ids, data->order_count);
    int64_t counts[OWNER_COUNT] = {[SB_OF_JOB] = jobs, [SB_OF_ORDER] = data->order_count};
    counts[SB_OF_PAIR] = data->identical_machines ? put_identical_pairs(writer, data, copies)
                                                  : put_lists(writer, PAIR_JOB, data->first_pair,
                                                              jobs, data->pair_machine);
    counts[SB_OF_ENTRY] =
        put_lists(writer, ENTRY_JOB, data->first_entry, jobs, data->entry_machine);
    put_shop(writer, data, counts);
    put_fields(writer, data, counts, copies);
    put_slice(writer, INSTANCE_FIRST_JOB, TABLE_JOBS, jobs);
    put_slice(writer, INSTANCE_FIRST_MACHINE, TABLE_MACHINES, data->machine_count);
    put_slice(writer, INSTANCE_FIRST_PAIR, TABLE_PAIRS, counts[SB_OF_PAIR]);
    put_slice(writer, INSTANCE_FIRST_ENTRY, TABLE_ENTRIES, counts[SB_OF_ENTRY]);
    put_slice(writer, INSTANCE_FIRST_ORDER, TABLE_ORDERS, data->order_count);
    put_slice(
        writer, INSTANCE_FIRST_MEMBER, TABLE_MEMBERS,
        put_lists(writer, MEMBER_ORDER, data->first_member, data->order_count, data->member_job));
}

/* Cells go in as bytes: in a column of strings, one long remark would widen every cell. */
static void put_legend(ResultWriter *writer, const Legend *legend) {
    put_text(writer, INSTANCE_TIME_UNIT, unit_symbol(legend->unit));
    put_text(writer, INSTANCE_TIME_ORIGIN, origin_text(legend, DATE_ISO).text);
    put_integer(writer, INSTANCE_OTHER_COLUMNS, legend->column_count);
    for (size_t k = 0; k < legend->text.size; k++) {
        char *cell = next_cell(writer, OTHER_TEXT, NEEDS_STORAGE);
        if (cell != NULL) {
            *cell = ((const char *)legend->text.data)[k];
        }
    }
    put_slice(writer, INSTANCE_FIRST_OTHER_BYTE, TABLE_OTHER_COLUMNS, (int64_t)legend->text.size);
}

void result_writer_add_instance(ResultWriter *writer, const StoredInstance *instance) {
    static const SbInstance NO_DATA = {.cost_kind = SB_NO_COST};
    put_text(writer, INSTANCE_NAME, instance->name);
    put_integer(writer, INSTANCE_OWN_NAME, instance->has_own_name);
    put_text(writer, INSTANCE_SOURCE, instance->source);
    put_integer(writer, INSTANCE_ORDINAL, (int64_t)instance->ordinal);
    put_integer(writer, INSTANCE_POSITION, instance->position);
    put_text(writer, INSTANCE_STATE, instance_state_name((int)instance->state));
    put_integer(writer, INSTANCE_KEY_LOW, (int64_t)instance->key.low);
    put_integer(writer, INSTANCE_KEY_HIGH, (int64_t)instance->key.high);
    put_integer(writer, INSTANCE_READING, (int64_t)instance->reading);
    put_data(writer, instance->data != NULL ? instance->data : &NO_DATA);
    put_legend(writer, instance->legend != NULL ? instance->legend : &(Legend){0});
    writer->next_row[TABLE_INSTANCES]++;
}

static void put_parameters(ResultWriter *writer, const SbRequest *request) {
    double values[MAX_PARAMETER_COLUMNS];
    int count = parameter_column_count();
    for (int k = 0; k < count; k++) {
        values[k] = NAN;
    }
    int algorithm = algorithm_number(request->algorithm);
    for (int k = 0; request->algorithm->parameters[k].name != NULL; k++) {
        Column column = parameter_column(algorithm, k);
        values[column - FIRST_PARAMETER_COLUMN] = request->values[k];
        if (writer->measured.need[column] == NEEDS_NOTHING) {
            writer->measured.need[column] = NEEDS_NAME_ONLY;
        }
    }
    for (int k = 0; k < count; k++) {
        put_real(writer, FIRST_PARAMETER_COLUMN + k, values[k]);
    }
}

void result_writer_add_run(ResultWriter *writer, const StoredRun *run) {
    const SbResult *result = &run->result;
    writer->measured.need[RUN_INSTANCE] = NEEDS_STORAGE;
    put_integer(writer, RUN_INSTANCE, (int64_t)writer->next_row[TABLE_INSTANCES] - 1);
    put_text(writer, RUN_PROBLEM, sb_problem_name(run->request.algorithm->problem));
    put_text(writer, RUN_ALGORITHM, run->request.algorithm->name);
    put_text(writer, RUN_STATUS, sb_status_name(result->status));
    put_text(writer, RUN_MESSAGE, result->message);
    put_integer(writer, RUN_RULES, result->rules);
    put_integer(writer, RUN_RANK, run->rank);
    put_integer(writer, RUN_POSITION, run->position);
    const double fields[] = {result->objective, result->lower_bound,        result->relaxation,
                             result->guarantee, result->expected_objective, result->covered,
                             result->seconds};
    for (Column column = RUN_OBJECTIVE; column <= RUN_SECONDS; column++) {
        put_real(writer, column, fields[column - RUN_OBJECTIVE]);
    }
    put_real(writer, RUN_FLOW_TIME, result->flow_time);
    put_real(writer, RUN_FLOW_LOWER_BOUND, result->flow_lower_bound);
    put_integer(writer, RUN_STAGE, run->stage);
    put_real(writer, RUN_STAGE_SECONDS, run->stage == STAGE_FINAL ? NAN : run->stage_seconds);
    put_parameters(writer, &run->request);

    for (size_t k = 0; k < result->piece_count; k++) {
        put_integer(writer, PIECE_JOB, result->pieces[k].job);
        put_integer(writer, PIECE_MACHINE, result->pieces[k].machine);
        put_real(writer, PIECE_START, result->pieces[k].start);
        put_real(writer, PIECE_END, result->pieces[k].end);
    }
    put_slice(writer, RUN_FIRST_PIECE, TABLE_PIECES, (int64_t)result->piece_count);

    const SbCertificate *certificate = &result->certificate;
    put_text(writer, RUN_CERTIFICATE_KIND, certificate->kind != NULL ? certificate->kind : "");
    put_reals(writer, CERTIFICATE_VALUE, certificate->values, (int64_t)certificate->count);
    put_slice(writer, RUN_FIRST_VALUE, TABLE_VALUES, (int64_t)certificate->count);

    for (size_t k = 0; k < result->trace_count; k++) {
        put_real(writer, TRACE_AT, result->trace[k].at);
        put_real(writer, TRACE_VALUE, result->trace[k].value);
    }
    put_slice(writer, RUN_FIRST_TRACE, TABLE_TRACES, (int64_t)result->trace_count);
    writer->next_row[TABLE_RUNS]++;
}
