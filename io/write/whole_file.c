#include "write/whole_file.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_hdf5(const char *path) {
    char start[4] = "";
    FILE *stream = fopen(path, "rb");
    if (stream == NULL) {
        return false;
    }
    bool matches = fread(start, 1, sizeof start, stream) == sizeof start &&
                   memcmp(start, "\x89HDF", sizeof start) == 0;
    fclose(stream);
    return matches;
}

bool may_write(const char *path, const char *const *inputs, Fault *fault) {
    struct stat output;
    if (path == NULL || strcmp(path, "-") == 0) {
        return true;
    }
    if (stat(path, &output) != 0) {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%s", path);
        return access(dirname(folder), W_OK) == 0 ||
               fault_set_errno(fault, "cannot write %s", path);
    }
    if (S_ISDIR(output.st_mode)) {
        return fault_set(fault, "cannot write %s: it is a folder", path);
    }
    for (; S_ISREG(output.st_mode) && *inputs != NULL; inputs++) {
        struct stat input;
        if (stat(*inputs, &input) == 0 && is_same_file(&input, &output)) {
            return fault_set(fault, "%s is the input, and will not be overwritten", path);
        }
    }
    if (S_ISREG(output.st_mode) && is_hdf5(path)) {
        return fault_set(fault, "%s is an HDF5 file, and will not be overwritten", path);
    }
    return access(path, W_OK) == 0 || fault_set_errno(fault, "cannot write %s", path);
}

bool whole_file_open(WholeFile *file, const char *path, Fault *fault) {
    struct stat status;
    struct stat standard_output;
    bool exists = stat(path, &status) == 0;
    file->draft[0] = '\0';
    if (!exists || !S_ISREG(status.st_mode) || realpath(path, file->path) == NULL) {
        snprintf(file->path, sizeof file->path, "%s", path);
    }
    if (strcmp(path, "-") == 0 || (exists && fstat(STDOUT_FILENO, &standard_output) == 0 &&
                                   is_same_file(&status, &standard_output))) {
        file->stream = stdout;
    } else if (exists && !S_ISREG(status.st_mode)) {
        file->stream = fopen(path, "w");
    } else {
        snprintf(file->draft, sizeof file->draft, "%s.%ld~", file->path, (long)getpid());
        file->stream = fopen(file->draft, "wx");
        if (exists && file->stream != NULL) {
            fchmod(fileno(file->stream), status.st_mode & 0777U);
        }
    }
    return file->stream != NULL || fault_set_errno(fault, "cannot write %s", path);
}

bool whole_file_close(WholeFile *file, bool is_complete, Fault *fault) {
    bool is_written = fflush(file->stream) == 0 && !ferror(file->stream);
    is_written = (file->stream == stdout || fclose(file->stream) == 0) && is_written;
    bool has_draft = file->draft[0] != '\0';
    if (is_complete && is_written && (!has_draft || rename(file->draft, file->path) == 0)) {
        return true;
    }
    if (is_complete) {
        fault_set_errno(fault, "cannot write %s", file->path);
    }
    if (has_draft) {
        unlink(file->draft);
    }
    return false;
}
