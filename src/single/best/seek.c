#include "single/best/seek.h"

#include "single/beam/beam.h"

/* Several beams, crossed, gain more than one wide one. Beyond a few, annealing gains more. */
static const double BEAM_SHARE = 0.85;
static const double MOST_BEAM_UNITS_A_JOB = 60000;
enum { MOST_BEAMS = 4 };

double sb_units_left(const SbEffort *effort) {
    if (effort->is_over) {
        return 0;
    }
    return isfinite(effort->allowed) ? effort->allowed - effort->spent
                                     : 1e9 * (effort->deadline - sb_now());
}

SbEffort sb_units_part(const SbEffort *effort, double units) {
    double left = sb_units_left(effort);
    return sb_effort_part(effort, units < left ? units / left : 1);
}

/* No one guess at the optimum's excess over Z_LP suits all instances, so each beam makes another.
 */
static double try_beam(SbWork *work, const SbGroup *group, int32_t *order, double cost,
                       SbEffort *effort, double units, SbRandom *random) {
    SbEffort part = sb_units_part(effort, units);
    double share = 0.25 + 0.6 * sb_random_unit(random);
    double excess = share * sb_later(cost - sb_group_lp_bound(work, group, NULL, NULL), 0);
    int32_t *found = SB_NEW(work, int32_t, group->count);
    if (!sb_failed(work) && sb_beam_search(work, group, excess, &part, units, found)) {
        cost = sb_cross_orders(work, group, order, cost, found);
    }
    sb_release(work, found);
    sb_effort_join(work, effort, &part);
    return cost;
}

double sb_seek(SbWork *work, const SbGroup *group, int32_t *order, double cost, SbEffort *effort,
               double units, SbRandom *random) {
    double for_beams = BEAM_SHARE * units;
    if (!group->is_preemptive && for_beams >= (double)SB_BEAM_LEAST_UNITS_A_JOB * group->count) {
        double most = MOST_BEAM_UNITS_A_JOB * group->count;
        int beams = (int)fmin(ceil(for_beams / most), MOST_BEAMS);
        double each = fmin(for_beams / beams, most);
        for (int k = 0; k < beams && !effort->is_over; k++) {
            cost = try_beam(work, group, order, cost, effort, each, random);
            units -= each;
        }
    }
    SbEffort part = sb_units_part(effort, units);
    cost = sb_anneal(work, group, order, cost, &part, units, random);
    sb_effort_join(work, effort, &part);
    return cost;
}
