/* The cost of a run's best schedule, and its best bound with the certificate. Every improvement
 * passes through here. The schedule itself is kept by the family, in its own form. */
#ifndef SB_TOOLKIT_INCUMBENT_H
#define SB_TOOLKIT_INCUMBENT_H

#include "run/steering.h"

typedef struct SbIncumbent {
    SbWork *work;
    double cost;  /* INFINITY without a schedule */
    double bound; /* rounded up where costs are whole; INFINITY if no schedule exists */
    SbCertificate certificate;
    double *values;     /* the certificate's, which the incumbent owns */
    const char *method; /* set it to name what finds the costs that are offered next */
} SbIncumbent;

SbIncumbent sb_incumbent(SbWork *work);

/* Makes this the run's own incumbent, whose improvements are announced; copies of it are not. It
 * must stay where it is. For `deliver`, see sb_deliver_by. */
void sb_incumbent_attach(SbIncumbent *incumbent, SbDeliver *deliver, void *context);

/* Returns whether the cost is the least so far: the caller then keeps its schedule. */
bool sb_incumbent_offer_cost(SbIncumbent *incumbent, double cost);

/* If the bound is the best so far, returns room for its certificate's values, to be filled at
 * once. Otherwise NULL. */
double *sb_incumbent_raise(SbIncumbent *incumbent, double bound, const char *kind, size_t count);

/* The same with a copy of the values. Returns whether the bound was the best so far. */
bool sb_incumbent_offer_bound(SbIncumbent *incumbent, double bound, SbCertificate certificate);

/* There is nothing left to search for: the bound meets the cost, or the run is ending or failed. */
bool sb_incumbent_is_final(const SbIncumbent *incumbent);

/* Sets the result's lower bound and certificate. */
void sb_incumbent_report(const SbIncumbent *incumbent, SbResult *result);

#endif
