#include "exact/general/prover.h"

const SbProver SB_SIDNEY_PROVERS[] = {{.name = NULL}};
