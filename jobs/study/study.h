/* All that goes into one result file. */
#ifndef JOBS_STUDY_STUDY_H
#define JOBS_STUDY_STUDY_H

#include "study/block.h"

enum { MAX_BLOCKS = 1000 };

typedef struct Study {
    Block *blocks;
    size_t block_count;
    const char *path; /* of the study file, or NULL */
    Buffer text;      /* its content, with a NUL */
} Study;

/* Takes over the block. Free the study whether or not these succeed. */
bool study_of_block(Study *study, Block *block, Fault *fault);

/* Limits that are set replace those of every block. A negative gap is not set. */
bool study_read(Study *study, const char *path, Limits limits, Fault *fault);

void study_free(Study *study);

/* Puts "FILE: block N: " before a fault, if the study has a file. Returns false. */
bool study_blame(const Study *study, size_t block, Fault *fault);

#endif
