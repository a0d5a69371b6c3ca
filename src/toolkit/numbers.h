/* Small arithmetic that every family needs. */
#ifndef SB_TOOLKIT_NUMBERS_H
#define SB_TOOLKIT_NUMBERS_H

#include <stdint.h>

/* Doubles hold every whole number up to this. */
#define SB_EXACT_LIMIT 0x1p53

/* Unlike fmin and fmax these compile to one instruction. If either value is NaN they return b. */
static inline double sb_min(double a, double b) {
    return a < b ? a : b;
}

static inline double sb_max(double a, double b) {
    return a > b ? a : b;
}

static inline int64_t sb_gcd(int64_t a, int64_t b) {
    while (b != 0) {
        int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

#endif
