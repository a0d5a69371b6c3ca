#ifndef IO_WRITE_SCHEDULE_CSV_H
#define IO_WRITE_SCHEDULE_CSV_H

#include <stdio.h>

#include "schedbound.h"

/* The columns job, machine, start and end, with the user's ids. */
void write_schedule_csv(FILE *stream, const SbInstance *instance, const SbResult *result);

#endif
