/* Recognises a result file, and checks its outline before any row is read. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "result/windows.h"

/* No compression packs more rows than this into a byte. */
enum { MOST_ROWS_A_BYTE = 2048, WIDEST_TEXT = 1 << 16 };

static bool get_attribute(hid_t file, const char *name, hid_t type, void *value) {
    hid_t attribute = H5Aopen(file, name, H5P_DEFAULT);
    hid_t space = H5Aget_space(attribute);
    bool found = H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
    H5Sclose(space);
    H5Aclose(attribute);
    return found;
}

/* The caller frees it. NULL if there is none. */
static char *text_attribute(hid_t file, const char *name) {
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    char *stored = NULL;
    char *text = get_attribute(file, name, type, &stored) && stored != NULL ? strdup(stored) : NULL;
    H5free_memory(stored);
    H5Tclose(type);
    return text;
}

static void read_label(ResultFile *file) {
    char *program = text_attribute(file->file, "program");
    if (program == NULL || strcmp(program, RESULT_PROGRAM) != 0 ||
        !get_attribute(file->file, "format_version", H5T_NATIVE_INT64, &file->version)) {
        file_fail(file, "this HDF5 file is not a schedbound result");
    } else if (file->version < 1 || file->version > RESULT_FORMAT_VERSION) {
        file_fail(file, "format version %" PRId64 " needs a later version of schedbound",
                  file->version);
    }
    free(program);
    ResultLabel *label = &file->label;
    label->command = text_attribute(file->file, "command");
    label->study = text_attribute(file->file, "study");
    if (label->command == NULL || label->study == NULL ||
        !get_attribute(file->file, "ranks", H5T_NATIVE_INT64, &label->ranks) ||
        !get_attribute(file->file, "shard", H5T_NATIVE_INT64, &label->shard) ||
        !get_attribute(file->file, "shard_count", H5T_NATIVE_INT64, &label->shard_count) ||
        !get_attribute(file->file, "study_runs", H5T_NATIVE_INT64, &label->study_runs) ||
        !get_attribute(file->file, "study_key_low", H5T_NATIVE_UINT64, &label->study_key.low) ||
        !get_attribute(file->file, "study_key_high", H5T_NATIVE_UINT64, &label->study_key.high)) {
        file_fail(file, "an attribute of the root group is missing");
    }
}

static void open_column(ResultFile *file, Column column, uint64_t most_rows, bool *table_is_known) {
    const ColumnSpec *spec = column_spec(column);
    bool is_required = column_is_required(column, file->version);
    /* Under a name that is newer than the file there can only be a user's own column. */
    if (spec->path[0] == '\0' ||
        (!is_required && file->version < 2 && column < FIRST_PARAMETER_COLUMN)) {
        return;
    }
    hid_t dataset = H5Dopen2(file->file, spec->path, H5P_DEFAULT);
    if (dataset < 0) {
        if (is_required) {
            file_fail(file, "/%s is missing", spec->path);
        }
        return;
    }
    hid_t space = H5Dget_space(dataset);
    hid_t stored = H5Dget_type(dataset);
    size_t width = H5Tget_size(stored);
    uint64_t rows = (uint64_t)H5Sget_simple_extent_npoints(space);
    bool is_text = H5Tget_class(stored) == H5T_STRING && H5Tis_variable_str(stored) == 0;
    if (H5Sget_simple_extent_ndims(space) != 1 || is_text != (spec->type == CELL_TEXT) ||
        width == 0 || width > WIDEST_TEXT) {
        file_fail(file, "/%s has the wrong type or shape", spec->path);
    } else if (rows > most_rows || (*table_is_known && rows != file->rows[spec->table])) {
        file_fail(file, "/%s has the wrong length", spec->path);
    }
    *table_is_known = true;
    file->rows[spec->table] = rows;
    file->windows[column] =
        (Window){.dataset = dataset,
                 .type = is_text ? H5Tcopy(stored) : hdf5_cell_type(spec->type, 0),
                 .cell_size = cell_size(spec->type, width)};
    H5Tclose(stored);
    H5Sclose(space);
}

ResultFile *result_file_open(const char *path, Fault *fault) {
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0) {
        fault_set_errno(fault, "%s", path);
        return NULL;
    }
    ResultFile *file = calloc(1, sizeof *file);
    if (file == NULL) {
        fault_out_of_memory(fault);
        return NULL;
    }
    hid_t properties = hdf5_file_access();
    file->path = path;
    file->file = S_ISREG(status.st_mode) ? H5Fopen(path, H5F_ACC_RDONLY, properties) : -1;
    H5Pclose(properties);
    if (file->file < 0) {
        file_fail(file, "this is not a schedbound result: it is not an HDF5 file, or is cut short");
    } else {
        read_label(file);
    }
    bool is_known[TABLE_COUNT] = {false};
    for (Column column = 0; !file->failed && column < COLUMN_COUNT; column++) {
        open_column(file, column, (uint64_t)status.st_size * MOST_ROWS_A_BYTE,
                    &is_known[column_spec(column)->table]);
    }
    if (!file_verdict(file, fault)) {
        result_file_close(file);
        return NULL;
    }
    return file;
}

void result_file_close(ResultFile *file) {
    if (file == NULL) {
        return;
    }
    for (Column column = 0; column < COLUMN_COUNT; column++) {
        Window *window = &file->windows[column];
        if (window->dataset > 0) {
            H5Tclose(window->type);
            H5Dclose(window->dataset);
        }
        buffer_free(&window->cells);
        buffer_free(&window->text);
    }
    if (file->file >= 0) {
        H5Fclose(file->file);
    }
    buffer_free(&file->pieces);
    buffer_free(&file->values);
    buffer_free(&file->trace);
    legend_free(&file->legend);
    free((void *)file->label.command);
    free((void *)file->label.study);
    free(file);
}

const ResultLabel *result_file_label(const ResultFile *file) {
    return &file->label;
}

uint64_t result_file_rows(const ResultFile *file, Table table) {
    return file->rows[table];
}

bool result_file_has_column(const ResultFile *file, Column column) {
    return file->windows[column].dataset > 0;
}
