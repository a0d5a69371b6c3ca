#include "verify/makespan/bounds.h"
#include "verify/proofs.h"

static bool suits(SbWork *work, bool holds_with_preemption) {
    return work->problem == SB_MAKESPAN ||
           (work->problem == SB_MAKESPAN_PMTN && holds_with_preemption) ||
           sb_fail(work, SB_FAULT, "it is no bound for problem '%s'",
                   sb_problem_name(work->problem));
}

static double subsets_bound(SbWork *work, const double *values, size_t count) {
    (void)values;
    return count == 0 ? sb_makespan_subsets_bound(work, NULL)
                      : sb_fail(work, SB_FAULT, "it takes no values");
}

#define DERIVATION(name, bound, holds_with_preemption)                                             \
    static double name(SbWork *work, const double *values, size_t count, double coverage) {        \
        (void)coverage;                                                                            \
        return suits(work, holds_with_preemption)                                                  \
                   ? sb_round_makespan_up(work, bound(work, values, count))                        \
                   : 0;                                                                            \
    }

DERIVATION(derive_ll_dual, sb_ll_dual_bound, true)
DERIVATION(derive_lst_dual, sb_lst_dual_bound, false)
DERIVATION(derive_counting, sb_counting_bound, false)
DERIVATION(derive_configuration, sb_configuration_bound, false)
DERIVATION(derive_branching, sb_branching_bound, false)
DERIVATION(derive_subsets, subsets_bound, false)

const SbProofKind SB_MAKESPAN_PROOFS[] = {
    {.name = SB_LL_DUAL_PROOF, .basis = SB_FROM_MULTIPLIERS, .derive = derive_ll_dual},
    {.name = SB_LST_DUAL_PROOF, .basis = SB_FROM_MULTIPLIERS, .derive = derive_lst_dual},
    {.name = SB_COUNTING_PROOF, .basis = SB_RECOMPUTED, .derive = derive_counting},
    {.name = SB_CONFIGURATION_PROOF, .basis = SB_FROM_MULTIPLIERS, .derive = derive_configuration},
    {.name = SB_BRANCHING_PROOF, .basis = SB_REPLAYED, .derive = derive_branching},
    {.name = SB_SUBSETS_PROOF, .basis = SB_REPLAYED, .derive = derive_subsets},
    {.name = NULL}};

void sb_makespan_figures(SbWork *work, double certified, SbFigures *figures) {
    (void)work;
    (void)certified;
    figures->relaxation = figures->guarantee = sb_underived(0, INFINITY);
}
