/* [LL] on identical machines needs no LP. Its optimum is the larger of the mean load and the
 * longest job, and McNaughton's rule (1959) reaches it: fill one machine after another, and split
 * the job that runs over. O(n + m). */
#include <float.h>
#include <math.h>

#include "makespan/bounds/relaxation.h"
#include "verify/makespan/bounds.h"

/* A machine may run over by this share, so that rounding error splits no job. */
static const double NOISE = 1e-11;

static void wrap_around(const SbInstance *instance, double length, SbRelaxation *ll) {
    int32_t machine = 0;
    double load = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        double time = instance->pair_time[job];
        double fraction = 1;
        if (load + time > length * (1 + NOISE) && machine + 1 < instance->machine_count) {
            if (length - load > 1e-3 * NOISE * length) {
                double here = (length - load) / time;
                ll->shares[ll->share_count++] = (SbShare){job, machine, here, time, 0};
                fraction -= here;
                load = length;
            }
            ll->value = fmax(ll->value, load);
            machine++;
            load = 0;
        }
        ll->shares[ll->share_count++] = (SbShare){job, machine, fraction, time, 0};
        load += fraction * time;
        ll->longest = fmax(ll->longest, time);
    }
    ll->value = fmax(ll->value, fmax(load, ll->longest));
}

SbRelaxation sb_solve_identical_ll(SbWork *work) {
    const SbInstance *instance = work->instance;
    size_t machines = (size_t)instance->machine_count;
    double *prices = SB_NEW(work, double, machines);
    SbShare *shares = SB_NEW(work, SbShare, (size_t)instance->job_count + machines);
    if (sb_failed(work)) {
        return (SbRelaxation){0};
    }
    for (size_t machine = 0; machine < machines; machine++) {
        prices[machine] = 1.0 / (double)machines;
    }
    SbRelaxation ll = {
        .shares = shares,
        .proved = {sb_ll_dual_bound(work, prices, machines), {SB_LL_DUAL_PROOF, prices, machines}},
        .prices = prices,
        .is_finished = true};
    /* The bound is a little below the optimum, to allow for its rounding error. */
    wrap_around(instance, ll.proved.value * (1 + 16 * DBL_EPSILON), &ll);
    return ll;
}
