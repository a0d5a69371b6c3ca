/* Creates a result file with its attributes and all its columns, still unfilled. */
#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <time.h>

#include "result/slabs.h"

static bool put_attribute(hid_t file, const char *name, hid_t type, const void *value) {
    assert(is_label_attribute(name));
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute = H5Acreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    bool written = attribute >= 0 && H5Awrite(attribute, type, value) >= 0;
    H5Aclose(attribute);
    H5Sclose(space);
    return written;
}

bool is_label_attribute(const char *name) {
    static const char *const NAMES[] = {
        "program",      "program_version", "command",     "study",          "date",
        "glpk_version", "hdf5_version",    "mpi_version", "format_version", "ranks",
        "shard",        "shard_count",     "study_runs",  "study_key_low",  "study_key_high"};
    for (size_t k = 0; k < sizeof NAMES / sizeof NAMES[0]; k++) {
        if (strcmp(name, NAMES[k]) == 0) {
            return true;
        }
    }
    return false;
}

static bool put_label(hid_t file, const ResultLabel *label) {
    char date[32];
    struct tm parts;
    strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&(time_t){time(NULL)}, &parts));
    char hdf5[32];
    unsigned version[3] = {0};
    H5get_libversion(&version[0], &version[1], &version[2]);
    snprintf(hdf5, sizeof hdf5, "%u.%u.%u", version[0], version[1], version[2]);
    char mpi[MPI_MAX_LIBRARY_VERSION_STRING];
    MPI_Get_library_version(mpi, &(int){0});
    mpi[strcspn(mpi, ",\n")] = '\0';
    for (char *tab = strchr(mpi, '\t'); tab != NULL; tab = strchr(tab, '\t')) {
        *tab = ' ';
    }

    const char *texts[][2] = {{"program", RESULT_PROGRAM},
                              {"program_version", sb_version()},
                              {"command", label->command},
                              {"study", label->study},
                              {"date", date},
                              {"glpk_version", sb_glpk_version()},
                              {"hdf5_version", hdf5},
                              {"mpi_version", mpi}};
    hid_t text = H5Tcopy(H5T_C_S1);
    H5Tset_size(text, H5T_VARIABLE);
    H5Tset_cset(text, H5T_CSET_UTF8);
    bool written = true;
    for (size_t k = 0; k < sizeof texts / sizeof texts[0]; k++) {
        written = written && put_attribute(file, texts[k][0], text, &texts[k][1]);
    }
    H5Tclose(text);
    return written &&
           put_attribute(file, "format_version", H5T_NATIVE_INT64,
                         &(int64_t){RESULT_FORMAT_VERSION}) &&
           put_attribute(file, "ranks", H5T_NATIVE_INT64, &label->ranks) &&
           put_attribute(file, "shard", H5T_NATIVE_INT64, &label->shard) &&
           put_attribute(file, "shard_count", H5T_NATIVE_INT64, &label->shard_count) &&
           put_attribute(file, "study_runs", H5T_NATIVE_INT64, &label->study_runs) &&
           put_attribute(file, "study_key_low", H5T_NATIVE_UINT64, &label->study_key.low) &&
           put_attribute(file, "study_key_high", H5T_NATIVE_UINT64, &label->study_key.high);
}

static bool create_column(hid_t file, hid_t linking, Column column, const ResultShape *shape) {
    const ColumnSpec *spec = column_spec(column);
    hid_t type = hdf5_cell_type(spec->type, shape->need[column]);
    hsize_t rows = shape->rows[spec->table];
    hid_t space = H5Screate_simple(1, &rows, rows == 0 ? &(hsize_t){H5S_UNLIMITED} : NULL);
    hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_obj_track_times(creation, false);
    if (rows == 0) {
        /* h5repack would derive a chunk size of 0 from a contiguous dataset, and fail. */
        H5Pset_chunk(creation, 1, &(hsize_t){1});
    } else if (column_has_storage(column, shape)) {
        H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
        H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    } else if (spec->type == CELL_REAL) {
        H5Pset_fill_value(creation, type, &(double){NAN});
    } else if (column == JOB_FAMILY) {
        H5Pset_fill_value(creation, type, &(int32_t){-1});
    }
    hid_t dataset = H5Dcreate2(file, spec->path, type, space, linking, creation, H5P_DEFAULT);
    H5Pclose(creation);
    H5Sclose(space);
    H5Tclose(type);
    return dataset >= 0 && H5Dclose(dataset) >= 0;
}

static bool create_columns(hid_t file, const ResultShape *shape) {
    /* Other groups come with their columns, but this one may have none. */
    hid_t linking = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(linking, true);
    bool created =
        H5Gclose(H5Gcreate2(file, "runs/params", linking, H5P_DEFAULT, H5P_DEFAULT)) >= 0;
    for (Column column = 0; created && column < COLUMN_COUNT; column++) {
        if (column_spec(column)->path[0] != '\0' &&
            (column < FIRST_PARAMETER_COLUMN || shape->need[column] != NEEDS_NOTHING)) {
            created = create_column(file, linking, column, shape);
        }
    }
    H5Pclose(linking);
    return created;
}

bool result_file_lay_out(const char *path, const ResultShape *shape, const ResultLabel *label,
                         Fault *fault) {
    hid_t access = hdf5_file_access();
    errno = 0;
    hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
    bool created = file >= 0 && put_label(file, label) && create_columns(file, shape);
    created = file >= 0 && H5Fclose(file) >= 0 && created && hdf5_reserve_room(path, 0);
    if (!created) {
        hdf5_write_fault(fault, path);
    }
    H5Pclose(access);
    return created;
}
