/* [LL] of section 2: minimise C, such that each job's fractions x_ij sum to 1, and the times
 * p_ij x_ij sum to at most C for each machine and for each job.
 *
 * At the optimum nearly every job sits wholly on one machine, and nearly right prices tell which.
 * So we balance first, give GLPK only the doubtful jobs, and price in what was missed. */
#include <math.h>
#include <string.h>

#include "makespan/bounds/balance.h"
#include "makespan/bounds/pricing.h"
#include "verify/makespan/bounds.h"

enum { FIRST_QUOTA = 3, LARGEST_QUOTA = 256 };
static const double CLOSED_GAP = 5e-11;
static const double UNITS_A_PRICED_PAIR = 3;

/* The best duals so far. Under a limit, values[0] is the certificate's threshold. */
typedef struct Duals {
    double *values;
    size_t count;
    size_t first_machine;
    double bound;
} Duals;

static double next_time_above(const SbInstance *instance, double limit) {
    double next = INFINITY;
    for (int64_t pair = 0; pair < instance->first_pair[instance->job_count]; pair++) {
        double time = instance->pair_time[pair];
        next = time > limit && time < next ? time : next;
    }
    return next;
}

static SbProvedBound prove(SbWork *work, const Duals *duals) {
    if (duals->first_machine == 0) {
        return (SbProvedBound){sb_ll_dual_bound(work, duals->values, duals->count),
                               {SB_LL_DUAL_PROOF, duals->values, duals->count}};
    }
    return (SbProvedBound){sb_lst_dual_bound(work, duals->values, duals->count),
                           {SB_LST_DUAL_PROOF, duals->values, duals->count}};
}

static void keep_duals(const SbRestricted *restricted, double bound, Duals *duals) {
    const SbInstance *instance = restricted->work->instance;
    size_t machines = (size_t)instance->machine_count;
    size_t count = duals->first_machine + machines;
    for (int32_t job = 0; job < instance->job_count; job++) {
        count += restricted->job_dual[job] > 0 ? 2 : 0;
    }
    double *values = sb_resize(restricted->work, duals->values, count, sizeof *values);
    if (values == NULL) {
        return;
    }
    *duals = (Duals){values, count, duals->first_machine, bound};
    values += duals->first_machine;
    memcpy(values, restricted->machine_dual, machines * sizeof *values);
    values += machines;
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (restricted->job_dual[job] > 0) {
            *values++ = job;
            *values++ = restricted->job_dual[job];
        }
    }
}

/* Returns whether the restricted LP's optimum is the whole LP's. */
static bool generate_columns(SbRestricted *restricted, const double *guide, Duals *duals,
                             double *budget) {
    const SbInstance *instance = restricted->work->instance;
    double pairs = (double)instance->first_pair[instance->job_count];
    double largest_quota =
        fmin(LARGEST_QUOTA, 2 + 2.0 * instance->job_count / instance->machine_count);
    double quota = fmin(FIRST_QUOTA, largest_quota);
    sb_price_columns(restricted, guide, (int32_t)quota, false);
    while (sb_restricted_solve(restricted, budget)) {
        SbPricing pricing = sb_price_columns(restricted, guide, (int32_t)quota, true);
        *budget -= UNITS_A_PRICED_PAIR * pairs;
        if (pricing.bound > duals->bound) {
            keep_duals(restricted, pricing.bound, duals);
        }
        if (pricing.added == 0 ||
            restricted->value <= fmax(duals->bound, restricted->form.floor) * (1 + CLOSED_GAP)) {
            return !sb_failed(restricted->work);
        }
        quota = fmin(1.25 * quota, largest_quota);
    }
    return false;
}

SbRelaxation sb_solve_assignment_lp(SbWork *work, SbAssignmentLp lp, double *budget) {
    const SbInstance *instance = work->instance;
    SbRelaxation relaxation = {0};
    Duals duals = {.first_machine = isfinite(lp.limit)};
    duals.count = duals.first_machine + (size_t)instance->machine_count;
    duals.values = SB_NEW(work, double, duals.count);
    SbBalance balance = sb_balance(work, lp.limit);
    if (balance.home == NULL || duals.values == NULL) {
        return relaxation;
    }
    *budget -= balance.spent;
    if (isfinite(lp.limit)) {
        duals.values[0] = next_time_above(instance, lp.limit);
    }
    memcpy(duals.values + duals.first_machine, balance.price,
           (size_t)instance->machine_count * sizeof *duals.values);
    relaxation.proved = prove(work, &duals);
    duals.bound = relaxation.proved.value;
    sb_restricted_read(&(SbRestricted){.work = work, .form = lp, .home = balance.home},
                       &relaxation);
    lp.floor = fmax(lp.floor, duals.bound);
    relaxation.is_finished = relaxation.value <= lp.floor * (1 + CLOSED_GAP);
    if (!relaxation.is_finished && !sb_failed(work)) {
        SbRestricted restricted = sb_restricted_open(work, lp, balance.home);
        relaxation.is_finished = generate_columns(&restricted, balance.price, &duals, budget);
        if (restricted.value > 0) {
            sb_release(work, relaxation.shares);
            sb_restricted_read(&restricted, &relaxation);
            relaxation.proved = prove(work, &duals);
        }
        sb_restricted_close(&restricted);
    }
    relaxation.prices = duals.values + duals.first_machine;
    sb_release(work, balance.home);
    sb_release(work, balance.price);
    return relaxation;
}

SbRelaxation sb_solve_ll(SbWork *work, double *budget) {
    if (sb_has_identical_machines(work->instance)) {
        return sb_solve_identical_ll(work);
    }
    SbAssignmentLp lp = {INFINITY, sb_longest_job(work->instance)};
    return sb_solve_assignment_lp(work, lp, budget);
}

static void *build_ll(SbWork *work, double key) {
    (void)key;
    SbRelaxation *ll = SB_NEW(work, SbRelaxation, 1);
    if (ll != NULL) {
        *ll = sb_solve_ll(work, &(double){INFINITY});
        ll->proved.value = sb_round_makespan_up(work, ll->proved.value);
    }
    return ll;
}

const SbRelaxation *sb_shared_ll(SbWork *work) {
    return sb_shared(work, build_ll, 0);
}
