#include "verify/makespan/bounds.h"
#include "verify/proofs.h"

bool sb_makespan_bound_suits(SbWork *work, SbProblem problem) {
    return work->problem == SB_MAKESPAN || work->problem == problem ||
           sb_fail(work, SB_FAULT, "it is no bound for problem '%s'",
                   sb_problem_name(work->problem));
}

SB_MAKESPAN_DERIVATION(derive_ll_dual, sb_ll_dual_bound, SB_MAKESPAN_PMTN)
SB_MAKESPAN_DERIVATION(derive_lst_dual, sb_lst_dual_bound, SB_MAKESPAN)
SB_MAKESPAN_DERIVATION(derive_counting, sb_counting_bound, SB_MAKESPAN)
SB_MAKESPAN_DERIVATION(derive_tree, sb_makespan_tree_bound, SB_MAKESPAN)

const SbProofKind SB_MAKESPAN_PROOFS[] = {
    {SB_LL_DUAL_PROOF, SB_FROM_MULTIPLIERS, derive_ll_dual, .takes_identical_machines = true},
    {SB_LST_DUAL_PROOF, SB_FROM_MULTIPLIERS, derive_lst_dual, .takes_identical_machines = true},
    {SB_COUNTING_PROOF, SB_RECOMPUTED, derive_counting, .takes_identical_machines = true},
    {SB_MAKESPAN_TREE_PROOF, SB_FROM_MULTIPLIERS, derive_tree, .takes_identical_machines = true},
    {.name = NULL}};
