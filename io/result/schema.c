#include "result/schema.h"

#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "store/stored.h"

static ColumnSpec specs[COLUMN_COUNT] = {
    [INSTANCE_NAME] = {"instances/name", TABLE_INSTANCES, CELL_TEXT},
    [INSTANCE_OWN_NAME] = {"instances/own_name", TABLE_INSTANCES, CELL_INT32},
    [INSTANCE_SOURCE] = {"instances/source", TABLE_INSTANCES, CELL_TEXT},
    [INSTANCE_ORDINAL] = {"instances/ordinal", TABLE_INSTANCES, CELL_INT64},
    [INSTANCE_POSITION] = {"instances/position", TABLE_INSTANCES, CELL_INT64},
    [INSTANCE_STATE] = {"instances/state", TABLE_INSTANCES, CELL_TEXT},
    [INSTANCE_COST] = {"instances/cost", TABLE_INSTANCES, CELL_TEXT},
    [INSTANCE_KEY_LOW] = {"instances/key_low", TABLE_INSTANCES, CELL_HASH},
    [INSTANCE_KEY_HIGH] = {"instances/key_high", TABLE_INSTANCES, CELL_HASH},
    [INSTANCE_READING] = {"instances/reading", TABLE_INSTANCES, CELL_HASH},
    [INSTANCE_FIRST_JOB] = {"instances/first_job", TABLE_INSTANCES, CELL_INT64},
    [INSTANCE_JOB_COUNT] = {"instances/job_count", TABLE_INSTANCES, CELL_INT32},
    [INSTANCE_FIRST_MACHINE] = {"instances/first_machine", TABLE_INSTANCES, CELL_INT64},
    [INSTANCE_MACHINE_COUNT] = {"instances/machine_count", TABLE_INSTANCES, CELL_INT32},
    [INSTANCE_FIRST_PAIR] = {"instances/first_pair", TABLE_INSTANCES, CELL_INT64},
    [INSTANCE_PAIR_COUNT] = {"instances/pair_count", TABLE_INSTANCES, CELL_INT32},
    [INSTANCE_FIRST_ENTRY] = {"instances/first_entry", TABLE_INSTANCES, CELL_INT64},
    [INSTANCE_ENTRY_COUNT] = {"instances/entry_count", TABLE_INSTANCES, CELL_INT32},
    [INSTANCE_FIRST_ORDER] = {"instances/first_order", TABLE_INSTANCES, CELL_INT64},
    [INSTANCE_ORDER_COUNT] = {"instances/order_count", TABLE_INSTANCES, CELL_INT32},
    [INSTANCE_FIRST_MEMBER] = {"instances/first_member", TABLE_INSTANCES, CELL_INT64},
    [INSTANCE_MEMBER_COUNT] = {"instances/member_count", TABLE_INSTANCES, CELL_INT32},
    [JOB_ID] = {"jobs/id", TABLE_JOBS, CELL_TEXT},
    [MACHINE_ID] = {"machines/id", TABLE_MACHINES, CELL_TEXT},
    [PAIR_JOB] = {"pairs/job", TABLE_PAIRS, CELL_INT32},
    [PAIR_MACHINE] = {"pairs/machine", TABLE_PAIRS, CELL_INT32},
    [ENTRY_JOB] = {"entries/job", TABLE_ENTRIES, CELL_INT32},
    [ENTRY_MACHINE] = {"entries/machine", TABLE_ENTRIES, CELL_INT32},
    [ORDER_ID] = {"orders/id", TABLE_ORDERS, CELL_TEXT},
    [MEMBER_ORDER] = {"members/order", TABLE_MEMBERS, CELL_INT32},
    [MEMBER_JOB] = {"members/job", TABLE_MEMBERS, CELL_INT32},
    [RUN_INSTANCE] = {"runs/instance", TABLE_RUNS, CELL_INT64},
    [RUN_PROBLEM] = {"runs/problem", TABLE_RUNS, CELL_TEXT},
    [RUN_ALGORITHM] = {"runs/algorithm", TABLE_RUNS, CELL_TEXT},
    [RUN_STATUS] = {"runs/status", TABLE_RUNS, CELL_TEXT},
    [RUN_MESSAGE] = {"runs/message", TABLE_RUNS, CELL_TEXT},
    [RUN_RANK] = {"runs/rank", TABLE_RUNS, CELL_INT32},
    [RUN_POSITION] = {"runs/position", TABLE_RUNS, CELL_INT32},
    [RUN_OBJECTIVE] = {"runs/objective", TABLE_RUNS, CELL_REAL},
    [RUN_LOWER_BOUND] = {"runs/lower_bound", TABLE_RUNS, CELL_REAL},
    [RUN_RELAXATION] = {"runs/relaxation", TABLE_RUNS, CELL_REAL},
    [RUN_GUARANTEE] = {"runs/guarantee", TABLE_RUNS, CELL_REAL},
    [RUN_EXPECTED_OBJECTIVE] = {"runs/expected_objective", TABLE_RUNS, CELL_REAL},
    [RUN_COVERED] = {"runs/covered", TABLE_RUNS, CELL_REAL},
    [RUN_SECONDS] = {"runs/seconds", TABLE_RUNS, CELL_REAL},
    [RUN_FIRST_PIECE] = {"runs/first_piece", TABLE_RUNS, CELL_INT64},
    [RUN_PIECE_COUNT] = {"runs/piece_count", TABLE_RUNS, CELL_INT64},
    [RUN_FIRST_TRACE] = {"runs/first_trace", TABLE_RUNS, CELL_INT64},
    [RUN_TRACE_COUNT] = {"runs/trace_count", TABLE_RUNS, CELL_INT64},
    [RUN_CERTIFICATE_KIND] = {"certificates/kind", TABLE_RUNS, CELL_TEXT},
    [RUN_FIRST_VALUE] = {"certificates/first_value", TABLE_RUNS, CELL_INT64},
    [RUN_VALUE_COUNT] = {"certificates/value_count", TABLE_RUNS, CELL_INT64},
    [PIECE_JOB] = {"pieces/job", TABLE_PIECES, CELL_INT32},
    [PIECE_MACHINE] = {"pieces/machine", TABLE_PIECES, CELL_INT32},
    [PIECE_START] = {"pieces/start", TABLE_PIECES, CELL_REAL},
    [PIECE_END] = {"pieces/end", TABLE_PIECES, CELL_REAL},
    [CERTIFICATE_VALUE] = {"certificates/values", TABLE_VALUES, CELL_REAL},
    [TRACE_AT] = {"traces/at", TABLE_TRACES, CELL_REAL},
    [TRACE_VALUE] = {"traces/value", TABLE_TRACES, CELL_REAL},
    [INSTANCE_FIELDS] = {"instances/fields", TABLE_INSTANCES, CELL_HASH},
    [INSTANCE_IDENTICAL_MACHINES] = {"instances/identical_machines", TABLE_INSTANCES, CELL_INT32},
    [INSTANCE_TIME_UNIT] = {"instances/time_unit", TABLE_INSTANCES, CELL_TEXT},
    [INSTANCE_TIME_ORIGIN] = {"instances/time_origin", TABLE_INSTANCES, CELL_TEXT},
    [INSTANCE_OTHER_COLUMNS] = {"instances/other_columns", TABLE_INSTANCES, CELL_INT32},
    [INSTANCE_FIRST_OTHER_BYTE] = {"instances/first_other_byte", TABLE_INSTANCES, CELL_INT64},
    [INSTANCE_OTHER_BYTE_COUNT] = {"instances/other_byte_count", TABLE_INSTANCES, CELL_INT64},
    [OTHER_TEXT] = {"other_columns/text", TABLE_OTHER_COLUMNS, CELL_BYTE},
    [RUN_RULES] = {"runs/rules", TABLE_RUNS, CELL_INT32},
    [RUN_FLOW_TIME] = {"runs/flow_time", TABLE_RUNS, CELL_REAL},
    [RUN_FLOW_LOWER_BOUND] = {"runs/flow_lower_bound", TABLE_RUNS, CELL_REAL},
    [RUN_STAGE] = {"runs/stage", TABLE_RUNS, CELL_INT32},
    [RUN_STAGE_SECONDS] = {"runs/stage_seconds", TABLE_RUNS, CELL_REAL},
    [INSTANCE_OBJECTIVE] = {"instances/objective", TABLE_INSTANCES, CELL_TEXT},
    [INSTANCE_FIRST_PREDECESSOR] = {"instances/first_predecessor", TABLE_INSTANCES, CELL_INT64},
    [INSTANCE_PREDECESSOR_COUNT] = {"instances/predecessor_count", TABLE_INSTANCES, CELL_INT32},
    [INSTANCE_FIRST_FAMILY] = {"instances/first_family", TABLE_INSTANCES, CELL_INT64},
    [INSTANCE_FAMILY_COUNT] = {"instances/family_count", TABLE_INSTANCES, CELL_INT32},
    [INSTANCE_FIRST_SETUP] = {"instances/first_setup", TABLE_INSTANCES, CELL_INT64},
    [INSTANCE_SETUP_COUNT] = {"instances/setup_count", TABLE_INSTANCES, CELL_INT32},
    [INSTANCE_FIRST_CLOSED] = {"instances/first_closed", TABLE_INSTANCES, CELL_INT64},
    [INSTANCE_CLOSED_COUNT] = {"instances/closed_count", TABLE_INSTANCES, CELL_INT32},
    [JOB_FAMILY] = {"jobs/family", TABLE_JOBS, CELL_INT32},
    [PREDECESSOR_JOB] = {"predecessors/job", TABLE_PREDECESSORS, CELL_INT32},
    [PREDECESSOR_AFTER] = {"predecessors/after", TABLE_PREDECESSORS, CELL_INT32},
    [FAMILY_ID] = {"families/id", TABLE_FAMILIES, CELL_TEXT},
    [SETUP_MACHINE] = {"setups/machine", TABLE_SETUPS, CELL_INT32},
    [SETUP_FROM] = {"setups/from", TABLE_SETUPS, CELL_INT32},
    [SETUP_TO] = {"setups/to", TABLE_SETUPS, CELL_INT32},
    [CLOSED_MACHINE] = {"closed/machine", TABLE_CLOSED, CELL_INT32},
};

static Column parameter_columns[MAX_ALGORITHMS][SB_MAX_PARAMETERS];
static int named_parameters;
static pthread_once_t naming = PTHREAD_ONCE_INIT;

static Column column_for_parameter(const char *name) {
    ColumnSpec spec = {.table = TABLE_RUNS, .type = CELL_REAL};
    snprintf(spec.path, sizeof spec.path, "runs/params/%s", name);
    Column column = FIRST_PARAMETER_COLUMN;
    while (column < COLUMN_COUNT - 1 && specs[column].path[0] != '\0' &&
           strcmp(specs[column].path, spec.path) != 0) {
        column++;
    }
    named_parameters += specs[column].path[0] == '\0';
    specs[column] = spec;
    return column;
}

static void name_field_columns(void) {
    static const struct {
        const char *group;
        Table table;
    } OWNERS[OWNER_COUNT] = {
        [SB_OF_JOB] = {"jobs", TABLE_JOBS},         [SB_OF_PAIR] = {"pairs", TABLE_PAIRS},
        [SB_OF_ENTRY] = {"entries", TABLE_ENTRIES}, [SB_OF_ORDER] = {"orders", TABLE_ORDERS},
        [SB_OF_SETUP] = {"setups", TABLE_SETUPS},   [SB_OF_CLOSED] = {"closed", TABLE_CLOSED}};
    assert(sb_field_at(MAX_FIELDS) == NULL);
    for (int index = 0; sb_field_at(index) != NULL; index++) {
        const SbField *field = sb_field_at(index);
        ColumnSpec *spec = &specs[FIRST_FIELD_COLUMN + index];
        *spec = (ColumnSpec){.table = OWNERS[field->owner].table, .type = CELL_REAL};
        snprintf(spec->path, sizeof spec->path, "%s/%s", OWNERS[field->owner].group, field->name);
    }
}

static void name_columns(void) {
    name_field_columns();
    for (int number = 0; algorithm_numbered(number) != NULL; number++) {
        const SbParameter *parameters = algorithm_numbered(number)->parameters;
        for (int k = 0; parameters[k].name != NULL; k++) {
            parameter_columns[number][k] = column_for_parameter(parameters[k].name);
        }
    }
}

const ColumnSpec *column_spec(Column column) {
    pthread_once(&naming, name_columns);
    return &specs[column];
}

bool column_is_required(Column column, int64_t version) {
    if (column >= FIRST_FIELD_COLUMN) {
        return column < FIRST_FIELD_COLUMN + VERSION_1_FIELDS;
    }
    return column < INSTANCE_FIELDS || version >= 2;
}

Column parameter_column(int algorithm, int parameter) {
    pthread_once(&naming, name_columns);
    return parameter_columns[algorithm][parameter];
}

int parameter_column_count(void) {
    pthread_once(&naming, name_columns);
    return named_parameters;
}

const char *instance_state_name(int state) {
    static const char *const NAMES[INSTANCE_STATE_COUNT] = {"stored", "unreadable", "unread"};
    return NAMES[state];
}
