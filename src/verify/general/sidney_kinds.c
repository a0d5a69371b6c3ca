#include "verify/proofs.h"

const SbProofKind SB_GENERAL_SIDNEY_PROOFS[] = {{.name = NULL}};

void sb_general_figures(SbWork *work, double certified, SbFigures *figures) {
    (void)work, (void)certified, (void)figures;
}
