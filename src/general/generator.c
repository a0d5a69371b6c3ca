#include "run/families.h"

const SbGenerator SB_GENERAL_GENERATORS[] = {{.name = NULL}};
