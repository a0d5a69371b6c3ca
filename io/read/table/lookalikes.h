/* "Saw" and "SAW" in a typed table are two machines to the solver, and most likely one to the user.
 */
#ifndef IO_READ_TABLE_LOOKALIKES_H
#define IO_READ_TABLE_LOOKALIKES_H

#include "read/parse.h"

/* Warns of the first two ids that differ only in case, accents, letter width, spaces or
 * punctuation. */
void warn_of_lookalikes(const Parse *parse, const IdTable *ids, Field field);

#endif
