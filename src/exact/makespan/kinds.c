#include "exact/makespan/searches.h"
#include "exact/replays.h"

static double subsets_bound(SbWork *work, const double *values, size_t count) {
    (void)values;
    return count == 0 ? sb_makespan_subsets_bound(work, NULL)
                      : sb_fail(work, SB_FAULT, "it takes no values");
}

SB_MAKESPAN_DERIVATION(derive_configuration, sb_configuration_bound, SB_MAKESPAN)
SB_MAKESPAN_DERIVATION(derive_branching, sb_branching_bound, SB_MAKESPAN)
SB_MAKESPAN_DERIVATION(derive_subsets, subsets_bound, SB_MAKESPAN)

const SbProofKind SB_MAKESPAN_REPLAYS[] = {
    {SB_CONFIGURATION_PROOF, SB_REPLAYED, derive_configuration, .takes_identical_machines = true},
    {SB_BRANCHING_PROOF, SB_REPLAYED, derive_branching, .takes_identical_machines = true},
    {SB_SUBSETS_PROOF, SB_REPLAYED, derive_subsets, .takes_identical_machines = true},
    {.name = NULL}};
