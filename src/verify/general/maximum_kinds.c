#include "verify/proofs.h"

const SbProofKind SB_GENERAL_MAXIMUM_PROOFS[] = {{.name = NULL}};
