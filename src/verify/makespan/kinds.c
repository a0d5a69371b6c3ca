#include "verify/proofs.h"

const SbProofKind SB_MAKESPAN_PROOFS[] = {{.name = NULL}};
