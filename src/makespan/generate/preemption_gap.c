/* The family of section 2 of Correa, Skutella and Verschae, with C = 1: its preemptive optimum is
 * at most 1 + epsilon, and its nonpreemptive optimum is beta.
 *
 * With k = 1 / epsilon it is a tree. T_0 is a job on a machine of its own, where it takes beta.
 * I_n joins k copies of T_n by a machine on which each of their top jobs takes epsilon / f_n.
 * T_(n+1) joins k copies of I_n by a job that takes beta - 1 / f_n on each of their top machines.
 * The instance is T_n for the first n with f_(n-1) <= 1 / (beta - 1). */
#include <math.h>

#include "makespan/algorithms.h"

enum { BETA, EPSILON, MOST_LEVELS = 1000 };

typedef struct Family {
    SbBuilder *builder;
    double beta;
    double copies;
    double share[MOST_LEVELS]; /* f_n */
} Family;

/* Adds T_level and returns its top job. The depth is at most MOST_LEVELS. */
static int32_t add_tree(const Family *family, int level) {
    SbBuilder *builder = family->builder;
    int32_t top = sb_builder_add_job(builder, NULL, 1);
    if (level == 0) {
        sb_builder_allow(builder, top, sb_builder_add_machine(builder, NULL), family->beta, 0);
        return top;
    }
    double share = family->share[level - 1];
    for (int32_t copy = 0; copy < (int32_t)family->copies; copy++) {
        int32_t machine = sb_builder_add_machine(builder, NULL);
        sb_builder_allow(builder, top, machine, fmax(0, family->beta - 1 / share), 0);
        for (int32_t below = 0; below < (int32_t)family->copies; below++) {
            sb_builder_allow(builder, add_tree(family, level - 1), machine,
                             1 / (family->copies * share), 0);
        }
    }
    return top;
}

SbCode sb_fill_preemption_gap(SbBuilder *builder, const double *values, uint64_t index,
                              SbError *error) {
    (void)index;
    double beta = values[BETA];
    /* The paper needs a whole 1 / epsilon. A smaller epsilon keeps the promise of the given one. */
    Family family = {builder, beta, ceil(1 / values[EPSILON] * (1 - 1e-9)), {(beta - 1) / beta}};
    double machines = 1;
    for (int level = 1; level < MOST_LEVELS; level++) {
        double share = family.share[level - 1];
        machines = family.copies * (family.copies * machines + 1);
        if (machines > SB_MAX_MACHINES) {
            return sb_error(error, SB_BAD_PARAMETER,
                            "beta = %.15g and epsilon = %.15g need at least %.3g machines, and the "
                            "limit is %d: lower beta or raise epsilon",
                            beta, values[EPSILON], machines, SB_MAX_MACHINES);
        }
        if (share * (beta - 1) <= 1 + 1e-12) {
            add_tree(&family, level);
            return SB_OK;
        }
        family.share[level] = ((beta - 1) * share - 1) / (beta * share - 1);
    }
    return sb_error(error, SB_BAD_PARAMETER, "beta = %.17g needs more than %d levels: lower beta",
                    beta, MOST_LEVELS);
}
