/* Joins result files into one. */
#ifndef JOBS_COLLECT_MERGE_H
#define JOBS_COLLECT_MERGE_H

#include "collect/summary.h"

/* The shards of one study give the rows of the unsharded study, in their order. Different studies
 * follow each other. An existing output is merged too, so that nothing is lost. `missing` gets the
 * number of the studies' runs that no file has. */
bool merge_result_files(char *const *paths, int count, const char *output_path, const char *command,
                        Summary *summary, uint64_t *missing, Fault *fault);

#endif
