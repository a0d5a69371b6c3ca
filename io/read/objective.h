/* From what the user wants minimised to the most special problem that honours all the data. */
#ifndef IO_READ_OBJECTIVE_H
#define IO_READ_OBJECTIVE_H

#include "read/parse.h"

/* The option's, or else the file's, unless the command names a problem or cost that is another. */
Objective objective_in_force(const Parse *parse);

/* The fields of the instance that restrict its schedules or choose its objective. FIELD_MACHINE
 * stands for several machines, and FIELD_START for entries. Releases and setups of 0 do not count.
 */
FieldSet deciding_fields(const SbInstance *instance);

/* From such fields. Where no problem will do, adjust_instance refuses the instance. */
SbProblem objective_problem(Objective objective, FieldSet fields, bool has_machines);

/* Sets the instance's cost, and fails unless the problem then minimises exactly the objective. */
bool objective_apply(const Parse *parse, SbInstance *instance, SbProblem problem);

#endif
