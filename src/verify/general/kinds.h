/* The kinds of certificate of `general`. Each takes identical machines as one class. */
#ifndef SB_VERIFY_GENERAL_KINDS_H
#define SB_VERIFY_GENERAL_KINDS_H

#include "verify/proofs.h"

/* Each job ends at its earliest end. It has no values. */
#define SB_EARLIEST_ENDS_PROOF "general-earliest-ends"
double sb_earliest_ends_bound(SbWork *work, const double *values, size_t count, double coverage);

double sb_shop_price_bound(SbWork *work, const double *values, size_t count, double coverage);
double sb_shop_overload_bound(SbWork *work, const double *values, size_t count, double coverage);
double sb_sidney_bound(SbWork *work, const double *values, size_t count, double coverage);

#endif
