/* Reads a result file row by row, in constant memory. Rising order is fastest. A file that someone
 * has damaged gives a fault, never a read out of bounds. */
#ifndef IO_RESULT_READER_H
#define IO_RESULT_READER_H

#include "result/schema.h"
#include "store/stored.h"

typedef struct ResultFile ResultFile;

/* Refuses a file that is not this program's result. The path must outlive the file. */
ResultFile *result_file_open(const char *path, Fault *fault);
void result_file_close(ResultFile *file);

const ResultLabel *result_file_label(const ResultFile *file);
uint64_t result_file_rows(const ResultFile *file, Table table);
bool result_file_has_column(const ResultFile *file, Column column);

/* What the run points to lasts until the next run is read. Its pieces are as stored: check them
 * before using their jobs and machines as indices. */
bool result_file_run(ResultFile *file, uint64_t row, Detail detail, StoredRun *run, Fault *fault);

/* For a quick search. A fault shows when a run is next read. */
RunStage result_file_stage(ResultFile *file, uint64_t row);

/* An instance's legend without the other columns; empty if it is damaged. */
Legend result_file_time_scale(ResultFile *file, uint64_t row);

/* The texts and the legend last until the next instance is read. The data is valid, and carries the
 * name. */
bool result_file_instance(ResultFile *file, uint64_t row, Detail detail, StoredInstance *instance,
                          Fault *fault);

/* A run whose schedule has passed the checker, and its instance with the data. A saved run comes
 * as a feasible one, with a remark. */
bool result_file_schedule(ResultFile *file, uint64_t row, StoredRun *run, StoredInstance *instance,
                          Fault *fault);

/* Keeps what one instance's runs need of it while they are read. Starts as {0}. */
typedef struct HeldInstance {
    uint64_t row; /* + 1 */
    bool has_looked_for_data;
    SbInstance *data;
    Legend time_scale; /* without the other columns */
} HeldInstance;

/* A run without its bulk, and its flow time. Release 0.1 stored none, so for its runs it comes from
 * the schedule. It is NaN if that is damaged, which does not keep the run from being listed. */
bool result_file_run_with_flow(ResultFile *file, uint64_t row, HeldInstance *held, StoredRun *run,
                               SbFlowTime *flow, Fault *fault);
void held_instance_free(HeldInstance *held);

/* As for minimised_name. It lasts until the next instance is read. */
const char *result_file_minimised(ResultFile *file, const StoredRun *run);

typedef struct InstanceSize {
    int64_t jobs;
    int64_t machines;
    int64_t orders;
} InstanceSize;

bool result_file_instance_size(ResultFile *file, uint64_t row, InstanceSize *size, Fault *fault);

#endif
