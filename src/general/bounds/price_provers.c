#include "exact/general/prover.h"

const SbProver SB_PRICE_PROVERS[] = {{.name = NULL}};
