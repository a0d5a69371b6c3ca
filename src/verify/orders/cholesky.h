/* The Cholesky factorisation of a dense symmetric matrix. */
#ifndef SB_VERIFY_ORDERS_CHOLESKY_H
#define SB_VERIFY_ORDERS_CHOLESKY_H

#include "run/work.h"

enum { SB_PANEL_ROWS = 8 };

/* The lower triangle, in panels of rows. A panel lies column by column, up to its diagonal. */
typedef struct SbSymmetric {
    int32_t size;
    double *entries;
} SbSymmetric;

/* All zero. `entries` is NULL if the run has failed. */
SbSymmetric sb_symmetric_new(SbWork *work, int32_t size);

static inline double *sb_panel(const SbSymmetric *matrix, int64_t panel) {
    return matrix->entries + panel * (panel + 1) / 2 * SB_PANEL_ROWS * SB_PANEL_ROWS;
}

static inline double *sb_entry(const SbSymmetric *matrix, int64_t a, int64_t b) {
    int64_t row = a > b ? a : b;
    return sb_panel(matrix, row / SB_PANEL_ROWS) + (a + b - row) * SB_PANEL_ROWS +
           row % SB_PANEL_ROWS;
}

/* Factorises in place. The last pivot is the least value of the quadratic form with its last
 * variable at 1. -INFINITY if an earlier one is not positive, or time is up, which fails the run.
 */
double sb_last_pivot(SbWork *work, const SbSymmetric *matrix);

#endif
