#ifndef CLI_CORES_H
#define CLI_CORES_H

#include "schedbound.h"

/* How many cores this process has to itself: those of its affinity mask, within its control
 * group's quota, shared with the team's other members on the same cores. All members call it. */
int own_core_count(const SbTeam *team);

#endif
