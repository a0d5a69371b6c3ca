#include "exact/general/prover.h"

const SbProver SB_ARC_PROVERS[] = {{.name = NULL}};
