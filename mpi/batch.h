/* `schedbound run`: one attempt at a study, on all ranks. */
#ifndef MPI_BATCH_H
#define MPI_BATCH_H

#include "plan/ledger.h"

typedef struct BatchOptions {
    const char *output;
    const char *command; /* for the file's attributes */
    Shard shard;
    Redo redo;
    bool writes_serially; /* never tries MPI-IO */
    double started;       /* on the monotonic clock */
    double walltime;      /* seconds from then; 0 for none */
} BatchOptions;

/* Collective. Reports on standard output and error, and returns the exit status on rank 0. */
int run_batch(const Study *study, const BatchOptions *options);

#endif
