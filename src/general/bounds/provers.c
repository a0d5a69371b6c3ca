#include "general/bounds/provers.h"

#include "general/bounds/maximum/methods.h"

#define REFUTER(name, open)                                                                        \
    &(const SbProver) {                                                                            \
        name, open, sb_refuter_prepare, sb_refuter_run, sb_refuter_merge                           \
    }

const SbProver *const SB_PROVERS[] = {&SB_SIDNEY_PROVER,
                                      REFUTER("energy", sb_open_intervals),
                                      REFUTER("tours", sb_open_tours),
                                      REFUTER("forward", sb_open_forward),
                                      REFUTER("backward", sb_open_backward),
                                      REFUTER("by-machine", sb_open_by_machine),
                                      &SB_ARC_PROVER,
                                      &SB_PRICE_PROVER,
                                      NULL};
