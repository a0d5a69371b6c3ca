/* How each kind of certificate proves its bound. This folder links neither GLPK, nor a search, nor
 * a family's algorithms. The algorithms may call into it, to report exactly the bound that will be
 * proved. */
#ifndef SB_VERIFY_PROOFS_H
#define SB_VERIFY_PROOFS_H

#include <math.h>

#include "check/claims.h"

typedef enum SbBasis {
    SB_FROM_MULTIPLIERS, /* checked: weak duality, for stored values */
    SB_RECOMPUTED,       /* checked: a combinatorial bound of the instance alone */
    SB_REPLAYED          /* a search of exact/ runs again */
} SbBasis;

typedef struct SbProofKind {
    const char *name; /* at most 25 bytes; stored in result files, so never changed or reused */
    SbBasis basis;
    /* Returns a bound that is valid whatever the values are, rounding error and overflow included,
     * or fails the run if they have the wrong shape or the kind does not suit the problem. No value
     * is NaN. Under `mincost` the bound is for schedules that cover `coverage`: phi, or with a
     * budget what the run's schedule covers. */
    double (*derive)(SbWork *work, const double *values, size_t count, double coverage);
    bool proves_infeasibility;     /* by returning INFINITY, which is a fault in any other kind */
    bool takes_identical_machines; /* as one class; else it gets every pair listed */
} SbProofKind;

/* Each ends with a NULL name. */
extern const SbProofKind SB_SINGLE_PROOFS[];
extern const SbProofKind SB_MAKESPAN_PROOFS[];
extern const SbProofKind SB_ORDERS_PROOFS[];
extern const SbProofKind SB_MINCOST_PROOFS[];
extern const SbProofKind SB_ARC_PROOFS[];
extern const SbProofKind SB_GENERAL_PROOFS[];

/* What can be said about a figure of an algorithm's theorem. NaN claims nothing and always passes;
 * any other value must lie in the range, up to rounding. */
typedef struct SbFigure {
    enum { SB_ABSENT, SB_DERIVED, SB_UNDERIVED } state; /* the last is reported as unchecked */
    double low;
    double high;
} SbFigure;

static inline SbFigure sb_derived(double value) {
    return (SbFigure){SB_DERIVED, value, value};
}

static inline SbFigure sb_underived(double low, double high) {
    return (SbFigure){SB_UNDERIVED, low, high};
}

/* All start as absent. */
typedef struct SbFigures {
    SbFigure relaxation;
    SbFigure guarantee;
    SbFigure expected_objective;
    double cost;            /* of the checked schedule, in the work's units */
    const SbResult *stored; /* tells which of several honest cases is claimed; never trusted */
} SbFigures;

/* For the request's algorithm, on the instance in the form that the algorithm takes. `certified` is
 * what the certificate's derivation returned, in the work's units. */
typedef void SbDeriveFigures(SbWork *work, double certified, SbFigures *figures);
SbDeriveFigures sb_single_figures, sb_makespan_figures, sb_orders_figures, sb_mincost_figures,
    sb_general_figures;

/* sb_verify, with these NULL-ended tables for the kinds that are replayed. */
SbCode sb_verify_with(const SbProofKind *const *replays, const SbInstance *instance,
                      const SbRequest *request, const SbResult *result, SbVerdict *verdict,
                      SbError *error);

#endif
