#include "exact/general/prover.h"

const SbProver SB_MAXIMUM_PROVERS[] = {{.name = NULL}};
