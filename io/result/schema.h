/* The result file's tables and columns. docs/result-file.md says what they mean. */
#ifndef IO_RESULT_SCHEMA_H
#define IO_RESULT_SCHEMA_H

#include <stdint.h>

#include "base/digest.h"
#include "store/field_mask.h"

enum { RESULT_FORMAT_VERSION = 2 };
#define RESULT_PROGRAM "schedbound"

typedef enum Table {
    TABLE_INSTANCES,
    TABLE_JOBS,
    TABLE_MACHINES,
    TABLE_PAIRS,
    TABLE_ENTRIES,
    TABLE_ORDERS,
    TABLE_MEMBERS,
    TABLE_PREDECESSORS,
    TABLE_FAMILIES,
    TABLE_SETUPS,
    TABLE_CLOSED,
    TABLE_OTHER_COLUMNS,
    TABLE_RUNS,
    TABLE_PIECES,
    TABLE_VALUES,
    TABLE_TRACES,
    TABLE_COUNT
} Table;

typedef enum CellType {
    CELL_INT32,
    CELL_INT64,
    CELL_HASH,
    CELL_REAL,
    CELL_TEXT,
    CELL_BYTE
} CellType;

enum { MAX_PARAMETER_COLUMNS = 32, OWNER_COUNT = SB_OF_CLOSED + 1 };

/* Scripts read /pairs as a row for each machine that a job may use. Identical machines get those
 * rows up to this many, and beyond it one row a job, for EVERY_MACHINE. */
enum { MOST_LISTED_PAIRS = 100000, EVERY_MACHINE = -1 };

/* The start of a slice is followed by its length, and the run's real fields are in SbResult's
 * order: the reader and the writer rely on both. */
typedef enum Column {
    INSTANCE_NAME,
    INSTANCE_OWN_NAME,
    INSTANCE_SOURCE,
    INSTANCE_ORDINAL,
    INSTANCE_POSITION,
    INSTANCE_STATE,
    INSTANCE_COST,
    INSTANCE_KEY_LOW,
    INSTANCE_KEY_HIGH,
    INSTANCE_READING,
    INSTANCE_FIRST_JOB,
    INSTANCE_JOB_COUNT,
    INSTANCE_FIRST_MACHINE,
    INSTANCE_MACHINE_COUNT,
    INSTANCE_FIRST_PAIR,
    INSTANCE_PAIR_COUNT,
    INSTANCE_FIRST_ENTRY,
    INSTANCE_ENTRY_COUNT,
    INSTANCE_FIRST_ORDER,
    INSTANCE_ORDER_COUNT,
    INSTANCE_FIRST_MEMBER,
    INSTANCE_MEMBER_COUNT,
    JOB_ID,
    MACHINE_ID,
    PAIR_JOB,
    PAIR_MACHINE,
    ENTRY_JOB,
    ENTRY_MACHINE,
    ORDER_ID,
    MEMBER_ORDER,
    MEMBER_JOB,
    RUN_INSTANCE,
    RUN_PROBLEM,
    RUN_ALGORITHM,
    RUN_STATUS,
    RUN_MESSAGE,
    RUN_RANK,
    RUN_POSITION,
    RUN_OBJECTIVE,
    RUN_LOWER_BOUND,
    RUN_RELAXATION,
    RUN_GUARANTEE,
    RUN_EXPECTED_OBJECTIVE,
    RUN_COVERED,
    RUN_SECONDS,
    RUN_FIRST_PIECE,
    RUN_PIECE_COUNT,
    RUN_FIRST_TRACE,
    RUN_TRACE_COUNT,
    RUN_CERTIFICATE_KIND,
    RUN_FIRST_VALUE,
    RUN_VALUE_COUNT,
    PIECE_JOB,
    PIECE_MACHINE,
    PIECE_START,
    PIECE_END,
    CERTIFICATE_VALUE,
    TRACE_AT,
    TRACE_VALUE,
    /* Format version 2 added these. */
    INSTANCE_FIELDS,
    INSTANCE_IDENTICAL_MACHINES,
    INSTANCE_TIME_UNIT,
    INSTANCE_TIME_ORIGIN,
    INSTANCE_OTHER_COLUMNS,
    INSTANCE_FIRST_OTHER_BYTE,
    INSTANCE_OTHER_BYTE_COUNT,
    OTHER_TEXT,
    RUN_RULES,
    RUN_FLOW_TIME,
    RUN_FLOW_LOWER_BOUND,
    RUN_STAGE,
    RUN_STAGE_SECONDS,
    INSTANCE_OBJECTIVE,
    INSTANCE_FIRST_PREDECESSOR,
    INSTANCE_PREDECESSOR_COUNT,
    INSTANCE_FIRST_FAMILY,
    INSTANCE_FAMILY_COUNT,
    INSTANCE_FIRST_SETUP,
    INSTANCE_SETUP_COUNT,
    INSTANCE_FIRST_CLOSED,
    INSTANCE_CLOSED_COUNT,
    JOB_FAMILY,
    PREDECESSOR_JOB,
    PREDECESSOR_AFTER,
    FAMILY_ID,
    SETUP_MACHINE,
    SETUP_FROM,
    SETUP_TO,
    CLOSED_MACHINE,
    FIRST_FIELD_COLUMN, /* + k for sb_field_at(k) */
    FIRST_PARAMETER_COLUMN = FIRST_FIELD_COLUMN + MAX_FIELDS,
    COLUMN_COUNT = FIRST_PARAMETER_COLUMN + MAX_PARAMETER_COLUMNS
} Column;

typedef struct ColumnSpec {
    char path[48];
    Table table;
    CellType type;
} ColumnSpec;

/* There is a column for each of the library's fields, and for each name that a parameter has. The
 * spare ones have no path. */
const ColumnSpec *column_spec(Column column);

/* Whether every file of this format version has the column. Others read as 0, NaN or "". */
bool column_is_required(Column column, int64_t version);

/* The column of an algorithm's parameter, by algorithm_number. */
Column parameter_column(int algorithm, int parameter);

/* How many of the columns for parameters have a name. */
int parameter_column_count(void);

const char *instance_state_name(int state);

/* The root's attributes that vary. */
typedef struct ResultLabel {
    const char *command;
    const char *study; /* the study file's text, or "" */
    int64_t ranks;
    int64_t shard;       /* from 0 */
    int64_t shard_count; /* 1 for a whole study */
    int64_t study_runs;  /* in all shards together */
    Digest study_key;    /* equal in the shards of one study */
} ResultLabel;

#endif
