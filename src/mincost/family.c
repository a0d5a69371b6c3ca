#include "run/families.h"

const SbAlgorithm SB_MINCOST_ALGORITHMS[] = {{.name = NULL}};

const SbGenerator SB_MINCOST_GENERATORS[] = {{.name = NULL}};
