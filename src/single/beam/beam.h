/* A beam search through time for schedules without preemption. Its work grows with the width times
 * the number of jobs, so it serves groups of any size. It proves nothing. */
#ifndef SB_SINGLE_BEAM_BEAM_H
#define SB_SINGLE_BEAM_BEAM_H

#include "toolkit/effort.h"
#include "verify/single/group.h"

/* Below this many units a job, even a width of 1 may not finish. */
enum { SB_BEAM_LEAST_UNITS_A_JOB = 2500 };

/* Sets its width so as to use most of the effort, which is about `units`. `excess` is a guess at
 * how far the optimum lies above Z_LP. Returns whether it has written an order. */
bool sb_beam_search(SbWork *work, const SbGroup *group, double excess, SbEffort *effort,
                    double units, int32_t *order);

#endif
