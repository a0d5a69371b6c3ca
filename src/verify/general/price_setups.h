/* What setups cost a job at least, whichever job comes before it. */
#ifndef SB_VERIFY_GENERAL_PRICE_SETUPS_H
#define SB_VERIFY_GENERAL_PRICE_SETUPS_H

#include "verify/general/shop.h"

typedef struct SbLeastSetup {
    double time;        /* after another job */
    double first_start; /* the open time that has passed when the job starts */
} SbLeastSetup;

/* By job and option; NULL without setups. A machine's first job may need less than `time`, so
 * `lead` becomes the most by which such a setup would begin before time 0. */
SbLeastSetup *sb_least_setups(SbWork *work, const SbShop *shop, double *lead);

#endif
