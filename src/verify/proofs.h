/* How each kind of certificate proves its bound. This folder links neither GLPK nor a family's
 * algorithms. The algorithms may call into it, to report exactly the bound that will be proved. */
#ifndef SB_VERIFY_PROOFS_H
#define SB_VERIFY_PROOFS_H

#include "run/work.h"

typedef struct SbProofKind {
    const char *name; /* at most 31 bytes; stored in result files, so never changed or reused */
    bool recomputed;  /* a combinatorial bound or an exact search, not stored multipliers */
    /* Returns a bound that is valid whatever the values are, rounding error included, or fails the
     * run if they have the wrong shape or the kind does not suit the problem. INFINITY proves
     * that no schedule exists. Under `mincost` the bound is for schedules that cover `coverage`:
     * phi, or with a budget what the run's schedule covers. */
    double (*derive)(SbWork *work, const double *values, size_t count, double coverage);
} SbProofKind;

/* Each ends with a NULL name. */
extern const SbProofKind SB_SINGLE_PROOFS[];
extern const SbProofKind SB_MAKESPAN_PROOFS[];
extern const SbProofKind SB_ORDERS_PROOFS[];
extern const SbProofKind SB_MINCOST_PROOFS[];

/* The next whole number where the data forces a whole optimum, else the bound itself. */
double sb_round_bound_up(const SbWork *work, double bound);

#endif
