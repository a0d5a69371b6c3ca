/* The guarantees follow from the parameters. A relaxation is the value of an LP's primal solution,
 * which no certificate holds, so it is derived only where McNaughton's formula gives it. */
#include <string.h>

#include "verify/makespan/bounds.h"
#include "verify/proofs.h"

/* An LP's solution is above its optimum by far less than this share. */
static const double LP_ERROR = 1e-6;

void sb_makespan_figures(SbWork *work, double certified, SbFigures *figures) {
    const SbInstance *instance = work->instance;
    double beta = sb_parameter(work, "beta");
    bool is_preemptive = work->problem == SB_MAKESPAN_PMTN;
    figures->guarantee = sb_derived(is_preemptive ? 1
                                    : isnan(beta) ? 2
                                                  : beta * (beta / (beta - 1)));

    long double total = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        total += sb_shortest_time(instance, job);
    }
    double low = fmax((double)(total / instance->machine_count), sb_longest_job(instance));
    if (instance->identical_machines || instance->machine_count == 1) {
        figures->relaxation = sb_derived(low);
        return;
    }
    /* The certificate is the LP's dual, rounded up to the grain, unless a search has replaced it.
     */
    if (is_preemptive || strcmp(work->request->algorithm->name, "best") != 0) {
        low = fmax(low, certified - (is_preemptive ? 0 : sb_makespan_grain(instance)));
    }
    figures->relaxation = sb_underived(low, figures->cost * (1 + LP_ERROR));
}
