/* Verifies the runs of a result file. */
#ifndef JOBS_COLLECT_AUDIT_H
#define JOBS_COLLECT_AUDIT_H

#include <stdio.h>

#include "result/reader.h"

/* Nothing but doubles, which add up over ranks. */
typedef struct Audit {
    double from_certificates;
    double recomputed;
    double without_claim; /* pending, timeout or error */
    double faulty;
} Audit;

/* Verifies part `index` of `count`, and writes a line to the stream for each run that fails. */
Audit audit_result_file(ResultFile *file, int index, int count, FILE *stream);

#endif
