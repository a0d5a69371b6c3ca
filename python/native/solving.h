/* A solver that works without the GIL, and returns to Python for progress and signals. */
#ifndef PYTHON_NATIVE_SOLVING_H
#define PYTHON_NATIVE_SOLVING_H

#include "native.h"

/* Set the first three. */
typedef struct Solving {
    int cores;
    PyObject *on_progress; /* or None */
    PyObject *wants_stop;  /* or None */
    SbSolver *solver;
    Detached detached;
    double next_poll;
    bool is_stopped;
    bool is_interrupted; /* by Ctrl-C */
    bool has_failed;     /* an exception is set, so Python may not be called again */
} Solving;

/* False, with an exception set, if there is nothing to close. */
bool solving_open(Solving *solving, const Task *task);
void solving_close(Solving *solving);

/* The context is the Solving. It is called with the GIL. */
const SbResult *solve_watched(void *context, SbRequest request);

#endif
