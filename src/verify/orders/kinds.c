#include "verify/proofs.h"

const SbProofKind SB_ORDERS_PROOFS[] = {{.name = NULL}};
