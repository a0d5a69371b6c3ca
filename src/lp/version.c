#include <glpk.h>

#include "schedbound.h"

const char *sb_glpk_version(void) {
    return glp_version();
}
