/* R | pmtn | Cmax, exactly: Lawler and Labetoulle (1978), section 2 of Correa, Skutella and
 * Verschae. [LL] says how long each job runs on each machine, and the timetable says when. One LP,
 * then O(n log n) on its sparse solution. */
#include "makespan/algorithms.h"

void sb_makespan_lawler_labetoulle(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbRelaxation *ll = sb_shared_ll(work);
    if (ll != NULL) {
        sb_schedule_shares(work, ll, result);
        sb_report_bound(ll->proved, result);
        result->relaxation = ll->value;
        result->guarantee = 1;
    }
}
