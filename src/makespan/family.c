#include "run/families.h"

const SbAlgorithm SB_MAKESPAN_ALGORITHMS[] = {{.name = NULL}};

const SbGenerator SB_MAKESPAN_GENERATORS[] = {{.name = NULL}};
