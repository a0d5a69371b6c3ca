/* An instance that is ready to solve, for `solve` and for the ranks of `run`. */
#ifndef JOBS_WORK_LOADED_H
#define JOBS_WORK_LOADED_H

#include "read/input.h"

typedef struct Loaded {
    SbInstance *instance;
    Legend legend;
    SbSolver *solver;
} Loaded;

/* Parses the input's current item. */
bool loaded_open(Loaded *loaded, Input *input, const char *path, SbProblem problem,
                 const InputListener *listener, Fault *fault);
void loaded_close(Loaded *loaded);

#endif
