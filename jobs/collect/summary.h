/* The table by algorithm that ends a run. */
#ifndef JOBS_COLLECT_SUMMARY_H
#define JOBS_COLLECT_SUMMARY_H

#include <stdio.h>

#include "store/stored.h"

typedef struct AlgorithmSums {
    double runs[SB_STATUS_COUNT];
    double gap;
    double seconds;
} AlgorithmSums;

/* Nothing but doubles: over ranks the sums add up, and the gaps combine by their maximum. */
typedef struct Summary {
    AlgorithmSums sums[MAX_ALGORITHMS];
    double worst_gap[MAX_ALGORITHMS];
} Summary;

enum { DOUBLES_IN_SUMS = MAX_ALGORITHMS * (SB_STATUS_COUNT + 2) };
_Static_assert(sizeof(AlgorithmSums) == (SB_STATUS_COUNT + 2) * sizeof(double), "count them all");

void summary_add(Summary *summary, const StoredRun *run);
uint64_t summary_count(const Summary *summary, SbStatus status);
void summary_print(const Summary *summary, FILE *stream);

/* 75 if runs are pending, else 1 if any failed, else 0. */
int summary_exit_status(const Summary *summary);

#endif
