/* The machines of a JSON instance, and what refers to its jobs: predecessors and setups. */
#ifndef IO_READ_JSON_SHOP_H
#define IO_READ_JSON_SHOP_H

#include "read/json/jobs.h"

/* These read the value at the scanner. */
void json_read_machines(JsonJobs *jobs);
void json_read_setups(JsonJobs *jobs);

/* Reads the lists `after`, once all jobs are known. */
void json_read_predecessors(JsonJobs *jobs);

/* ID_ABSENT after a fault. */
int32_t json_machine_named(JsonJobs *jobs, const char *place, Span id);

#endif
