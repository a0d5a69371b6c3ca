/* An output that appears whole or not at all. */
#ifndef IO_WRITE_WHOLE_FILE_H
#define IO_WRITE_WHOLE_FILE_H

#include <limits.h>
#include <stdio.h>

#include "base/fault.h"

typedef struct WholeFile {
    FILE *stream;
    char path[PATH_MAX];
    char draft[PATH_MAX + 32]; /* empty for a pipe or device, which is written directly */
} WholeFile;

/* Refuses, before the work, a path that cannot be written or that is one of the inputs (a list
 * ending with NULL) or an HDF5 file. A NULL path passes. */
bool may_write(const char *path, const char *const *inputs, Fault *fault);

/* The path - means standard output. */
bool whole_file_open(WholeFile *file, const char *path, Fault *fault);

/* Puts the file in place if it is complete, and otherwise removes it and leaves the fault. */
bool whole_file_close(WholeFile *file, bool is_complete, Fault *fault);

#endif
