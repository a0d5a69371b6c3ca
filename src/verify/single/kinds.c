#include "verify/proofs.h"

const SbProofKind SB_SINGLE_PROOFS[] = {{.name = NULL}};
