/* Whether a file system has the locks that ROMIO takes. */
#ifndef MPI_BYTE_LOCK_H
#define MPI_BYTE_LOCK_H

#include "base/fault.h"

/* Locks one byte of the file for writing, and lets it go again. */
bool can_lock_byte(const char *path, int byte, Fault *fault);

#endif
