/* One line of a benchmark's table: a measured figure beside its target. */
#ifndef BENCH_SUPPORT_TARGETS_H
#define BENCH_SUPPORT_TARGETS_H

#include <stdbool.h>

/* These print the line and return whether the target is met. */
bool report_at_most(const char *what, double measured, double target);
bool report_at_least(const char *what, double measured, double target);

/* Sorts the values. */
double median(double *values, int count);

#endif
