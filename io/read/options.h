/* The options that say how to read a file. The command line, study files, help and completion
 * all take them from here. */
#ifndef IO_READ_OPTIONS_H
#define IO_READ_OPTIONS_H

#include "base/digest.h"
#include "base/fault.h"
#include "schedbound.h"

/* Plain data without pointers, so it can be copied. */
typedef struct ReadOptions {
    SbProblem problem; /* SB_NO_PROBLEM: from the format or the data */
} ReadOptions;

typedef struct ReadOptionInfo {
    const char *name;     /* without dashes */
    const char *argument; /* as help shows it; NULL for a switch */
    const char *help;
} ReadOptionInfo;

const ReadOptionInfo *read_option_at(int index); /* NULL past the last */

ReadOptions read_options_default(void);

/* A switch takes NULL. */
bool read_options_set(ReadOptions *options, const char *name, const char *value, Fault *fault);

/* Of the options that change what is read, the problem aside. An option at its default adds
 * nothing, so stored results keep their keys when a release adds options. */
Digest read_options_digest(const ReadOptions *options);

#endif
