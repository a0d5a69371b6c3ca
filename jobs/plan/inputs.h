#ifndef JOBS_PLAN_INPUTS_H
#define JOBS_PLAN_INPUTS_H

#include "base/buffer.h"
#include "base/fault.h"

/* Appends the files that an INPUT stands for, each with its NUL: a file itself (even a missing
 * one), a folder's files in the order of their names, or the inputs listed in @FILE. */
bool expand_input(const char *input, Buffer *paths, Fault *fault);

/* What tells that a file has changed or gone. Plain data, the same on every node. */
typedef struct FileStamp {
    long long size; /* -1 if the file is missing */
    long long seconds;
    long long nanoseconds;
} FileStamp;

FileStamp stamp_of(const char *path);

static inline bool stamps_equal(FileStamp a, FileStamp b) {
    return a.size == b.size && a.seconds == b.seconds && a.nanoseconds == b.nanoseconds;
}

#endif
