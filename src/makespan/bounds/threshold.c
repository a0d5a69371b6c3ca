/* The bound of Lenstra, Shmoys and Tardos (1990): the least C at which the assignment LP over the
 * pairs with p_ij <= C is feasible.
 *
 * [LL] is a lower bound on it, and equals it if [LL] uses no pair longer than its value, as is
 * usual with many jobs a machine. Otherwise we bisect on the limit. A probe with optimum g shows
 * that C is at most the larger of g and its longest pair, and at least the smaller of g and the
 * next time above the limit, so the search ends exactly. */
#include <math.h>

#include "makespan/bounds/relaxation.h"
#include "verify/makespan/bounds.h"

static const double CLOSED_GAP = 1e-10;

static void release_unless(SbWork *work, const void *memory, const void *kept) {
    if (memory != kept) {
        sb_release(work, memory);
    }
}

SbRelaxation sb_solve_lst(SbWork *work, const SbRelaxation *ll, double *budget) {
    SbRelaxation best = *ll;
    best.value = fmax(ll->value, ll->longest);
    double low = fmax(ll->value, sb_longest_job(work->instance));
    for (int probes = 0; best.is_finished && best.value > low * (1 + CLOSED_GAP); probes++) {
        /* The answer is seldom far above [LL]. */
        bool is_close = best.value < low * (1 + 1e3 * CLOSED_GAP);
        double limit = probes == 0 || is_close ? low : sqrt(low * best.value);
        SbRelaxation probe = sb_solve_assignment_lp(work, (SbAssignmentLp){limit, low}, budget);
        best.is_finished = probe.is_finished && !sb_failed(work);
        if (probe.shares == NULL) {
            break;
        }
        low = fmax(low, fmin(probe.value, probe.proved.certificate.values[0]));
        if (fmax(probe.value, probe.longest) < best.value) {
            release_unless(work, best.shares, ll->shares);
            best.shares = probe.shares;
            best.share_count = probe.share_count;
            best.value = fmax(probe.value, probe.longest);
            best.longest = probe.longest;
        }
        if (probe.proved.value > best.proved.value) {
            release_unless(work, best.proved.certificate.values, ll->proved.certificate.values);
            best.proved = probe.proved;
            best.prices = probe.prices;
        }
        release_unless(work, probe.shares, best.shares);
        release_unless(work, probe.proved.certificate.values, best.proved.certificate.values);
    }
    return best;
}
