/* The processes of one launch. Without a launcher the world is one process, and MPI never starts:
 * that saves a third of a second. Waiting ranks sleep, since MPI's own waits burn a core. */
#ifndef MPI_WORLD_H
#define MPI_WORLD_H

#include <stdint.h>

#include "base/buffer.h"
#include "base/fault.h"
#include "schedbound.h"

/* "openmpi" or "mpich": whose launcher the program needs. */
const char *world_mpi_family(void);

/* Refuses a launch whose tasks would each believe that they are alone, unless they may. */
bool world_start(bool tasks_may_be_alone, Fault *fault);
void world_finish(void);

int world_rank(void);
int world_size(void);

/* A pointer to the MPI communicator, or NULL in a world of one. */
const void *world_communicator(void);

/* The rest is collective. */

/* Whether all ranks succeeded. If not, all get the fault of the first that failed. */
bool world_agree(bool succeeded, Fault *fault);

void world_broadcast(void *bytes, size_t size);
bool world_broadcast_buffer(Buffer *buffer, Fault *fault);

void world_sum(double *values, size_t count);
void world_max(double *values, size_t count);
void world_max_counts(uint64_t *values, size_t count);
/* Replaces the values by their sums, and gives the sums over the lower ranks. */
void world_sum_counts(uint64_t *values, uint64_t *below, size_t count);

/* Ranks with the same number form a team, in the order of their ranks. A negative number joins
 * none, and gives a team of size 0. */
SbTeam world_form_team(int number);
void world_dissolve_team(SbTeam *team);

#endif
