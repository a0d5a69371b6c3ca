/* Problems that are equal: weighted completion time, or flow time, of all jobs, without orders,
 * deadlines or entries; and under `general` also tardiness. `best` solves them by whichever family
 * does that best. */
#ifndef SB_PRESOLVE_SPECIAL_CASES_H
#define SB_PRESOLVE_SPECIAL_CASES_H

#include "run/work.h"

/* For a presolved work. The work's own problem if no other suits better. */
SbProblem sb_best_equal_problem(const SbWork *work);

/* The problem whose family has this kind of certificate; the work's own if the name tells none. */
SbProblem sb_problem_of_kind(const SbWork *work, const char *kind);

/* Turns a presolved work into the other problem, if that is equal. Its costs may then exceed the
 * first's by a whole number, which this returns, and which its units take off again. */
double sb_recast(SbWork *work, SbProblem problem);

#endif
