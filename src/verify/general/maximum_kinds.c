#include "verify/general/maximum/energy.h"
#include "verify/proofs.h"

const SbProofKind SB_GENERAL_MAXIMUM_PROOFS[] = {
    {SB_ENERGY_PROOF, SB_FROM_MULTIPLIERS, sb_energy_bound, true, true}, {.name = NULL}};
