#include "verify/proofs.h"

const SbProofKind SB_MINCOST_PROOFS[] = {{.name = NULL}};
