/* Maximises a smoothed dual within a box, by projected L-BFGS (Liu and Nocedal 1989). */
#ifndef SB_MINCOST_BOUNDS_QUASI_NEWTON_H
#define SB_MINCOST_BOUNDS_QUASI_NEWTON_H

#include "mincost/bounds/smoothed_dual.h"

enum { SB_REMEMBERED_STEPS = 8 };

typedef struct SbQuasiNewton {
    int32_t count;
    double *low; /* the box, which the owner fills; it holds 0 */
    double *high;
    double *at; /* the best changes so far */
    double value;

    double *gradient;
    double *direction;
    double *trial;
    double *trial_gradient;
    bool *is_held;
    double length; /* of the next trial along the direction; 0 asks for a new direction */

    /* The last steps, and the falls in the gradient over them. They outlast a listing. */
    double *steps;
    double *falls;
    double curvature[SB_REMEMBERED_STEPS];
    int remembered;
    double scale;
} SbQuasiNewton;

SbQuasiNewton sb_quasi_newton_new(SbWork *work, int32_t count);
void sb_quasi_newton_free(SbWork *work, SbQuasiNewton *method);

/* Goes to no change, for a new listing. These two evaluate once, and add that to `units`. */
void sb_quasi_newton_start(SbQuasiNewton *method, SbSmoothedDual *dual, double *units);

/* Returns the gain that the step's slope promised, which is 0 at the maximum. */
double sb_quasi_newton_step(SbQuasiNewton *method, SbSmoothedDual *dual, double *units);

#endif
