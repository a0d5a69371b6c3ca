#include "result/schema.h"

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
    [JOB_WEIGHT] = {"jobs/w", TABLE_JOBS, CELL_REAL},
    [JOB_DUE] = {"jobs/due", TABLE_JOBS, CELL_REAL},
    [JOB_DEADLINE] = {"jobs/deadline", TABLE_JOBS, CELL_REAL},
    [JOB_EARLINESS_WEIGHT] = {"jobs/earliness_w", TABLE_JOBS, CELL_REAL},
    [MACHINE_ID] = {"machines/id", TABLE_MACHINES, CELL_TEXT},
    [PAIR_JOB] = {"pairs/job", TABLE_PAIRS, CELL_INT32},
    [PAIR_MACHINE] = {"pairs/machine", TABLE_PAIRS, CELL_INT32},
    [PAIR_TIME] = {"pairs/p", TABLE_PAIRS, CELL_REAL},
    [PAIR_RELEASE] = {"pairs/r", TABLE_PAIRS, CELL_REAL},
    [ENTRY_JOB] = {"entries/job", TABLE_ENTRIES, CELL_INT32},
    [ENTRY_MACHINE] = {"entries/machine", TABLE_ENTRIES, CELL_INT32},
    [ENTRY_START] = {"entries/start", TABLE_ENTRIES, CELL_REAL},
    [ENTRY_END] = {"entries/end", TABLE_ENTRIES, CELL_REAL},
    [ENTRY_COST] = {"entries/cost", TABLE_ENTRIES, CELL_REAL},
    [ORDER_ID] = {"orders/id", TABLE_ORDERS, CELL_TEXT},
    [ORDER_WEIGHT] = {"orders/w", TABLE_ORDERS, CELL_REAL},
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
};

static Column parameter_columns[MAX_ALGORITHMS][SB_MAX_PARAMETERS];
static pthread_once_t naming = PTHREAD_ONCE_INIT;

static Column column_for_parameter(const char *name) {
    ColumnSpec spec = {.table = TABLE_RUNS, .type = CELL_REAL};
    snprintf(spec.path, sizeof spec.path, "runs/params/%s", name);
    Column column = FIRST_PARAMETER_COLUMN;
    while (column < COLUMN_COUNT - 1 && specs[column].path[0] != '\0' &&
           strcmp(specs[column].path, spec.path) != 0) {
        column++;
    }
    specs[column] = spec;
    return column;
}

static void name_parameter_columns(void) {
    for (int number = 0; algorithm_numbered(number) != NULL; number++) {
        const SbParameter *parameters = algorithm_numbered(number)->parameters;
        for (int k = 0; parameters[k].name != NULL; k++) {
            parameter_columns[number][k] = column_for_parameter(parameters[k].name);
        }
    }
}

const ColumnSpec *column_spec(Column column) {
    pthread_once(&naming, name_parameter_columns);
    return &specs[column];
}

Column parameter_column(int algorithm, int parameter) {
    pthread_once(&naming, name_parameter_columns);
    return parameter_columns[algorithm][parameter];
}

const char *instance_state_name(int state) {
    static const char *const NAMES[INSTANCE_STATE_COUNT] = {"stored", "unreadable", "unread"};
    return NAMES[state];
}
