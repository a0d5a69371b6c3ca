/* Keeps two runs off one output, without the file system's locks, which fail on NFS and Lustre.
 *
 * A run announces itself with a file named after its machine and process, and then looks for
 * others. A file whose process is gone counts for nothing: on this machine that is checked
 * directly, and on another by a heartbeat that has stopped. */
#ifndef IO_STORE_LOCK_H
#define IO_STORE_LOCK_H

#include "base/fault.h"

typedef struct Lock Lock;

/* Creates the folder if need be. `output` is for messages. */
Lock *lock_take(const char *folder, const char *output, Fault *fault);

/* False if another run took this one for dead, as after a long suspension. */
bool lock_is_still_held(const Lock *lock);

/* Also removes the folder, if that is empty. */
void lock_release(Lock *lock);

/* Whether a run seems to hold the folder. If so, `holder` names it. Changes nothing. It takes
 * a few seconds to be sure that a run on another host is dead. */
bool lock_find_holder(const char *folder, Fault *holder);

#endif
