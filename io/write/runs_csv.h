#ifndef IO_WRITE_RUNS_CSV_H
#define IO_WRITE_RUNS_CSV_H

#include <stdio.h>

#include "result/reader.h"

/* A row for each run, with a column for each parameter that the file has. */
bool write_runs_csv(FILE *stream, ResultFile *file, Fault *fault);

#endif
