#include "support/targets.h"

#include <stdio.h>
#include <stdlib.h>

static bool report(const char *what, double measured, const char *relation, double target,
                   bool met) {
    printf("%-64s %10.3g   %s %-6g %s\n", what, measured, relation, target, met ? "met" : "MISSED");
    fflush(stdout);
    return met;
}

bool report_at_most(const char *what, double measured, double target) {
    return report(what, measured, "<=", target, measured <= target);
}

bool report_at_least(const char *what, double measured, double target) {
    return report(what, measured, ">=", target, measured >= target);
}

static int compare_doubles(const void *left, const void *right) {
    double a = *(const double *)left;
    double b = *(const double *)right;
    return (a > b) - (a < b);
}

double median(double *values, int count) {
    qsort(values, (size_t)count, sizeof *values, compare_doubles);
    return values[count / 2];
}
