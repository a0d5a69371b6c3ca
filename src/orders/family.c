#include "run/families.h"

const SbAlgorithm SB_ORDERS_ALGORITHMS[] = {{.name = NULL}};

const SbGenerator SB_ORDERS_GENERATORS[] = {{.name = NULL}};
