/* What a user has added to a result file, as with h5py: attributes, groups, datasets, links, and
 * columns in our tables. The next version of the file is written from nothing, and gets them here.
 */
#ifndef IO_RESULT_ADDITIONS_H
#define IO_RESULT_ADDITIONS_H

#include <stdint.h>

#include "base/fault.h"

/* The additions that could not be carried over. */
typedef struct LeftBehind {
    uint64_t count;
    Fault list; /* the first few, each with the reason */
} LeftBehind;

/* Copies the additions of the result file `source` into the finished result file `draft`. A column
 * is copied only if its table's rows have not moved, and nothing in the draft is overwritten. */
bool carry_additions(const char *source, const char *draft, LeftBehind *left, Fault *fault);

#endif
