/* One block of a study: inputs, how to read them, algorithms and grids. The command line makes
 * one, and a study file several, through the same options. */
#ifndef JOBS_STUDY_BLOCK_H
#define JOBS_STUDY_BLOCK_H

#include "read/options.h"
#include "study/axis.h"

enum { MAX_CHOSEN = 16 };

typedef struct Limits {
    double seconds; /* for each run; 0 for none */
    size_t bytes;
    bool wants_trace;
    int threads; /* 0 if not given */
    double gap;
} Limits;

typedef struct Block {
    Buffer inputs; /* each with its NUL */
    ReadOptions reading;
    const char *algorithms[MAX_CHOSEN]; /* none means `best` */
    int algorithm_count;
    bool has_all_algorithms;
    Axis axes[MAX_CHOSEN];
    int axis_count;
    Limits limits;
} Block;

/* The block's own options and then the readers'; NULL past the last. */
const ReadOptionInfo *block_option_at(int index);

Block block_new(void);
void block_free(Block *block);

/* A switch takes NULL. */
bool block_set(Block *block, const char *option, const char *value, Fault *fault);

#endif
