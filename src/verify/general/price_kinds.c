#include "verify/proofs.h"

const SbProofKind SB_GENERAL_PRICE_PROOFS[] = {{.name = NULL}};
