/* The values that one parameter takes in a grid. Ranges are computed, never listed. */
#ifndef JOBS_STUDY_AXIS_H
#define JOBS_STUDY_AXIS_H

#include "base/buffer.h"
#include "base/fault.h"
#include "schedbound.h"

/* The master keeps 8 bytes for each run. */
enum { MAX_RUNS = 100000000 };

typedef struct Axis {
    char name[32];
    Buffer spans;
    uint64_t count;
} Axis;

/* Reads NAME=V1,V2,..., where each value may be LOW:HIGH:STEP. Free the axis either way. */
bool axis_parse(Axis *axis, const char *text, Fault *fault);
void axis_free(Axis *axis);

double axis_value(const Axis *axis, uint64_t index);

/* Whether the parameter accepts every value. */
bool axis_suits(const Axis *axis, const SbParameter *parameter, SbError *error);

#endif
