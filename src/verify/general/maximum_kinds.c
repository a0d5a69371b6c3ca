#include "verify/general/maximum/energy.h"
#include "verify/general/maximum/tours.h"
#include "verify/proofs.h"

const SbProofKind SB_GENERAL_MAXIMUM_PROOFS[] = {
    {SB_ENERGY_PROOF, SB_FROM_MULTIPLIERS, sb_energy_bound, true, true},
    {SB_TOURS_PROOF, SB_FROM_MULTIPLIERS, sb_tours_bound, true, true},
    {.name = NULL}};
