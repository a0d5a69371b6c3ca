/* Verifies the runs of a result file. */
#ifndef JOBS_COLLECT_AUDIT_H
#define JOBS_COLLECT_AUDIT_H

#include <stdio.h>

#include "result/reader.h"

enum { FIGURE_COUNT = 3 }; /* figure k has the flag 1 << k in SbVerdict.unchecked */

/* Counts of runs. Nothing but doubles, which add up over ranks. */
typedef struct Audit {
    double from_certificates;
    double recomputed; /* by a combinatorial bound */
    double replayed;
    double optimal_by_tolerance;
    double unchecked[MAX_ALGORITHMS][FIGURE_COUNT];
    double without_claim; /* pending, timeout or error */
    double faulty;
} Audit;

/* Verifies part `index` of `count`, and writes a line to the stream for each run that fails or
 * needs a note. */
Audit audit_result_file(ResultFile *file, int index, int count, FILE *stream);

#endif
