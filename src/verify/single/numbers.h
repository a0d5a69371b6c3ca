/* Arithmetic that the one-machine algorithms and their proofs both use. */
#ifndef SB_VERIFY_SINGLE_NUMBERS_H
#define SB_VERIFY_SINGLE_NUMBERS_H

#include <math.h>

/* Unlike fmax and fmin, which must mind NaN, these compile to one instruction. */
static inline double sb_later(double a, double b) {
    return a > b ? a : b;
}

static inline double sb_earlier(double a, double b) {
    return a < b ? a : b;
}

/* Kahan's summation: the error does not grow with the number of terms. */
typedef struct SbSum {
    long double total;
    long double excess;
} SbSum;

static inline void sb_sum_add(SbSum *sum, long double term) {
    long double corrected = term - sum->excess;
    long double total = sum->total + corrected;
    sum->excess = (total - sum->total) - corrected;
    sum->total = total;
}

static inline double sb_sum_rounded_down(const SbSum *sum) {
    double nearest = (double)sum->total;
    return nearest > sum->total ? nextafter(nearest, -INFINITY) : nearest;
}

#endif
