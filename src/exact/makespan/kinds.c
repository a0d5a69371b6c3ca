#include "exact/replays.h"

const SbProofKind SB_MAKESPAN_REPLAYS[] = {{.name = NULL}};
