/* What the ranks are working on, to tell when they should form larger teams.
 *
 * A time-limited search can be saved and taken up by a team. It loses its tree and its multipliers,
 * and so at most the time that it has run. With twice the ranks for at least as long again, it
 * gains more than that. */
#ifndef JOBS_WORK_HOLDINGS_H
#define JOBS_WORK_HOLDINGS_H

#include "plan/ledger.h"

/* One for each rank; {0} if it is idle, or is in a team that another rank leads. */
typedef struct Holding {
    uint64_t first;
    uint64_t count;
    int team_size;
    double since;
} Holding;

bool holdings_favour_regrouping(const Holding *holdings, int ranks, const Plan *plan,
                                const Ledger *ledger, double now);

#endif
