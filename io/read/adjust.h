/* What happens to every instance after its reader: --ignore, --machines, --cost, and the check
 * against the problem. */
#ifndef IO_READ_ADJUST_H
#define IO_READ_ADJUST_H

#include "read/parse.h"

bool adjust_instance(const Parse *parse, SbInstance *instance, SbProblem problem);

/* The cost of an instance that states none. */
SbCostKind implied_cost_kind(const SbInstance *instance);

/* Whether the job may use every machine, with one value of this column of pairs on all. */
bool is_same_on_all_machines(const SbInstance *instance, int32_t job, const double *values);

#endif
