#include "run/families.h"

const SbAlgorithm SB_SINGLE_ALGORITHMS[] = {{.name = NULL}};

const SbGenerator SB_SINGLE_GENERATORS[] = {{.name = NULL}};
