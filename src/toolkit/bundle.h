/* The master problem of a proximal bundle method (Lemarechal; Kiwiel 1990), which is column
 * generation with a quadratic stabilisation:
 *
 *     maximise b y - sum (y_r - centre_r)^2 / (2 step scale_r), with a y <= cost for each column.
 *
 * Its dual is a least-squares problem in the columns' weights, solved by Lawson and Hanson's active
 * set method. The weights approach a solution of the LP: min cost x with A x = b, x >= 0. A change
 * of the active set takes O(rows^2), so this suits up to a few hundred rows. */
#ifndef SB_TOOLKIT_BUNDLE_H
#define SB_TOOLKIT_BUNDLE_H

#include "run/work.h"

/* A row may occur several times in a column. The tags are the caller's. */
typedef struct SbCoefficient {
    int32_t row;
    float value;
    int32_t tags[2];
} SbCoefficient;

typedef struct SbColumn {
    SbCoefficient *entries;
    int32_t count;
    int32_t capacity;
    double cost;
    double weight;    /* above 0 only while it is active */
    double at_centre; /* the reduced cost */
    double along_b;
    double norm;
    int64_t last_used;
    bool is_active;
    bool is_permanent; /* never replaced by a new column */
    bool is_barred;    /* never active */
} SbColumn;

typedef struct SbBundle {
    SbWork *work;
    int32_t row_count;
    double *b; /* the caller sets these three, the first two before any column */
    double *scale;
    double *centre;
    double step;
    double *trial;    /* the solution y */
    double *residual; /* b - A x */
    SbColumn *columns;
    int32_t column_count;
    int32_t most_columns;
    int32_t *active;
    int32_t active_count;
    double units; /* of effort; the caller takes them away */

    /* For bundle.c alone. */
    double *factor; /* Cholesky's, of the active columns' Gram matrix */
    double *scratch;
    int32_t *suspects;
    int32_t suspect_count;
    int64_t clock;
} SbBundle;

SbBundle sb_bundle_new(SbWork *work, int32_t rows, int32_t most_columns);
void sb_bundle_free(SbBundle *bundle);
void sb_bundle_clear(SbBundle *bundle);

/* Replaces the column that has been idle for longest once the bundle is full. */
void sb_bundle_add(SbBundle *bundle, double cost, const SbCoefficient *entries, int32_t count,
                   bool is_permanent);

/* Takes a column out of use, until its is_barred is cleared. */
void sb_bundle_bar(SbBundle *bundle, int32_t column);

/* Sets the trial point, the weights and the residual, with no column violated by more than the
 * tolerance, unless that takes more than `most_steps` new active columns. Returns b y. */
double sb_bundle_solve(SbBundle *bundle, double tolerance, int most_steps);

/* The active set, to go back to after trials in which no column is added. */
typedef struct SbBasis {
    int32_t count;
    int32_t *columns;
    double *numbers;
} SbBasis;

SbBasis sb_bundle_save(const SbBundle *bundle);
void sb_bundle_restore(SbBundle *bundle, const SbBasis *basis);
void sb_basis_free(SbWork *work, SbBasis *basis);

#endif
