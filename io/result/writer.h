/* Writes a result file from one process or many.
 *
 * Each process adds its rows twice. The first pass only measures them. From all the measurements
 * one process lays out the empty file, and the second pass fills each process's part in slabs. */
#ifndef IO_RESULT_WRITER_H
#define IO_RESULT_WRITER_H

#include "result/schema.h"
#include "store/stored.h"

typedef struct ResultWriter ResultWriter;

/* Over processes, rows add up and needs combine by their maximum. */
typedef struct ResultShape {
    uint64_t rows[TABLE_COUNT];
    uint64_t need[COLUMN_COUNT]; /* a text column's width; for the others, a ColumnNeed */
} ResultShape;

typedef enum ColumnNeed { NEEDS_NOTHING, NEEDS_NAME_ONLY, NEEDS_STORAGE } ColumnNeed;

/* Starts HDF5 without its clean-up at exit, which crashes after a failed close, as on a full disk.
 * Call it before MPI_Init: if it starts later, HDF5 has MPI_Finalize run that clean-up. */
void result_library_start(void);

ResultWriter *result_writer_new(void); /* NULL if out of memory */
void result_writer_free(ResultWriter *writer);

void result_writer_add_instance(ResultWriter *writer, const StoredInstance *instance);
/* A run of the instance that was added last. */
void result_writer_add_run(ResultWriter *writer, const StoredRun *run);

ResultShape result_writer_measured(const ResultWriter *writer);

/* Creates the file and reserves its disk space, so that a full disk shows here and not in the
 * middle of a collective call. */
bool result_file_lay_out(const char *path, const ResultShape *shape, const ResultLabel *label,
                         Fault *fault);

/* Starts the second pass, with this process's first row in each table. With `communicator`, a
 * pointer to an MPI_Comm, this and result_writer_close are collective and use parallel HDF5. */
bool result_writer_open(ResultWriter *writer, const char *path, const void *communicator,
                        const ResultShape *shape, const uint64_t *first_rows, Fault *fault);
bool result_writer_close(ResultWriter *writer, Fault *fault);

#endif
