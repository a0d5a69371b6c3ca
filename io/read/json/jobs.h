/* The jobs of a JSON instance. */
#ifndef IO_READ_JSON_JOBS_H
#define IO_READ_JSON_JOBS_H

#include "read/json/values.h"
#include "read/shop/families.h"
#include "read/shop/precedence.h"
#include "read/shop/speeds.h"

typedef struct MachineValue {
    int32_t machine;
    double value;
} MachineValue;

/* A job's `p` or `r`. */
typedef struct ByMachine {
    bool is_one_number;
    double number;
    MachineValue *items; /* by rising machine */
    size_t count, capacity;
} ByMachine;

/* Starts as {0}, but for the scanner. */
typedef struct JsonJobs {
    Json *json;
    int32_t machine_count;
    IdTable machine_ids; /* empty if the machines are only counted */
    IdTable job_ids;
    Speeds speeds;
    Families families;
    bool has_own_setups;
    Precedence lists; /* for each list `after`, its job and its place */
    ByMachine times, releases;
    int64_t stranded_count; /* jobs with no time on any machine, and no entry */
    const char *first_stranded;
} JsonJobs;

/* Reads the list at the scanner. */
void json_read_jobs(JsonJobs *jobs);

void json_jobs_free(JsonJobs *jobs);

#endif
