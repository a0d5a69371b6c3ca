#include "result/slabs.h"

#include <errno.h>
#include <stdlib.h>

/* Parallel HDF5 is several times slower with small writes. */
enum { SLAB_BYTES = 512 << 10 };

ResultWriter *result_writer_new(void) {
    ResultWriter *writer = calloc(1, sizeof *writer);
    if (writer != NULL) {
        writer->file = H5I_INVALID_HID;
    }
    return writer;
}

void result_writer_free(ResultWriter *writer) {
    for (Column column = 0; writer != NULL && column < COLUMN_COUNT; column++) {
        free(writer->slabs[column].cells);
    }
    free(writer);
}

ResultShape result_writer_measured(const ResultWriter *writer) {
    ResultShape shape = writer->measured;
    memcpy(shape.rows, writer->next_row, sizeof shape.rows);
    return shape;
}

static void note_failure(ResultWriter *writer, bool succeeded) {
    if (!succeeded && writer->first_errno == 0) {
        writer->first_errno = errno != 0 ? errno : EIO;
    }
}

static bool report_failure(const ResultWriter *writer, Fault *fault) {
    errno = writer->first_errno;
    return errno == 0 || fault_set_errno(fault, "cannot write %s", writer->path);
}

void slab_flush(ResultWriter *writer, Slab *slab) {
    uint64_t rows = slab->used / slab->cell_size;
    if (rows > 0 && writer->first_errno == 0) {
        errno = 0;
        note_failure(writer, hdf5_transfer_rows(slab->dataset, slab->type, slab->first_row, rows,
                                                slab->cells, TO_FILE));
    }
    slab->first_row += rows;
    slab->used = 0;
}

static void open_slab(ResultWriter *writer, Column column, uint64_t need, uint64_t first_row) {
    const ColumnSpec *spec = column_spec(column);
    size_t size = cell_size(spec->type, need);
    uint64_t rows = writer->next_row[spec->table];
    size_t capacity = ((rows < SLAB_BYTES / size ? rows : SLAB_BYTES / size) + 1) * size;
    Slab *slab = &writer->slabs[column];
    *slab = (Slab){.cells = malloc(capacity),
                   .cell_size = size,
                   .capacity = capacity,
                   .first_row = first_row,
                   .dataset = H5Dopen2(writer->file, spec->path, H5P_DEFAULT),
                   .type = hdf5_cell_type(spec->type, need)};
    note_failure(writer, slab->cells != NULL && slab->dataset >= 0);
}

bool result_writer_open(ResultWriter *writer, const char *path, const void *communicator,
                        const ResultShape *shape, const uint64_t *first_rows, Fault *fault) {
    hid_t access = hdf5_file_access();
    if (communicator != NULL) {
        /* Whole slabs gain nothing from ROMIO's data sieving, which takes file locks. */
        MPI_Info hints;
        MPI_Info_create(&hints);
        MPI_Info_set(hints, "romio_ds_write", "disable");
        H5Pset_fapl_mpio(access, *(const MPI_Comm *)communicator, hints);
        MPI_Info_free(&hints);
    }
    errno = 0;
    writer->path = path;
    writer->file = H5Fopen(path, H5F_ACC_RDWR, access);
    note_failure(writer, writer->file >= 0);
    H5Pclose(access);
    for (Column column = 0; writer->file >= 0 && column < COLUMN_COUNT; column++) {
        if (column_has_storage(column, shape)) {
            open_slab(writer, column, shape->need[column], first_rows[column_spec(column)->table]);
        }
    }
    memcpy(writer->next_row, first_rows, sizeof writer->next_row);
    return report_failure(writer, fault);
}

bool result_writer_close(ResultWriter *writer, Fault *fault) {
    for (Column column = 0; column < COLUMN_COUNT; column++) {
        if (writer->slabs[column].cell_size > 0) {
            slab_flush(writer, &writer->slabs[column]);
        }
    }
    errno = 0;
    for (Column column = 0; column < COLUMN_COUNT; column++) {
        if (writer->slabs[column].cell_size > 0) {
            H5Tclose(writer->slabs[column].type);
            note_failure(writer, H5Dclose(writer->slabs[column].dataset) >= 0);
        }
    }
    if (writer->file >= 0) {
        /* Under MPI the flush syncs every node's writes. */
        note_failure(writer, H5Fflush(writer->file, H5F_SCOPE_GLOBAL) >= 0);
        note_failure(writer, H5Fclose(writer->file) >= 0);
    }
    return report_failure(writer, fault);
}
