/* What the provers of the largest tardiness have in common. Each refutes rising limits
 * (verify/general/maximum/windows.h) in one task, which keeps the method's state to itself. */
#ifndef SB_GENERAL_BOUNDS_MAXIMUM_REFUTER_H
#define SB_GENERAL_BOUNDS_MAXIMUM_REFUTER_H

#include "exact/general/prover.h"
#include "verify/general/maximum/windows.h"

typedef struct SbRefuter SbRefuter;

/* Raises `low` by sb_refute. Returns the share of the effort that it deserves from now on. */
typedef double SbRefute(SbRefuter *refuter, SbEffort *effort);

/* The first member of a method's state. */
struct SbRefuter {
    SbWork *work;
    const SbShop *shop;
    const char *kind;
    SbRefute *refute;
    size_t count; /* of the certificate's values, of which the first is the limit */
    double weight;
    /* The limits that are worth refuting. Both are infinite while no schedule meets the deadlines.
     */
    double low;
    double high;
    const SbIncumbent *incumbent;

    /* For refuter.c alone. */
    double *proof;
    SbPiece *hints;
    bool has_proof;
    bool has_hints;
};

/* Zeroed state of this size that starts with the refuter. NULL if it could never refute anything.
 */
void *sb_refuter_new(size_t size, SbRefuter refuter);

/* Keeps a certificate whose limit is at least `low`. */
void sb_refute(SbRefuter *refuter, const double *values);

/* Room for a piece for each job, to be filled at once. */
SbPiece *sb_refuter_hints(SbRefuter *refuter);

static inline bool sb_refuter_goes_on(const SbRefuter *refuter, const SbEffort *effort) {
    return !effort->is_over && !sb_failed(refuter->work) && refuter->low <= refuter->high;
}

/* For an SbProver. */
SbDemand sb_refuter_prepare(void *state, SbIncumbent *incumbent, const SbBestSchedule *best);
void sb_refuter_run(void *state, int share, int shares, SbEffort *effort, SbMessage *message);
const SbPiece *sb_refuter_merge(void *state, SbMessage *message);

#endif
