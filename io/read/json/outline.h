/* A first, light pass over an instance. It checks the syntax, allocates nothing, and finds what
 * must be known before the jobs are read. */
#ifndef IO_READ_JSON_OUTLINE_H
#define IO_READ_JSON_OUTLINE_H

#include "read/json/scanner.h"

typedef struct Outline {
    const char *machines; /* where this value starts; NULL if it is absent */
    FieldSet fields;      /* as FormatReader.scan defines them */
    Objective objective;
    int64_t job_count;
    int64_t on_every_machine; /* the jobs with one time, and the entries without a machine */
    int64_t identical_jobs;   /* those with one time and at most one release date */
} Outline;

bool json_outline(Json *json, Outline *outline);

#endif
