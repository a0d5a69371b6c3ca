/* Puts a finished draft in the place of the result file, without losing what users have added. */
#ifndef JOBS_COLLECT_PUBLICATION_H
#define JOBS_COLLECT_PUBLICATION_H

#include "store/output.h"
#include "store/sources.h"

/* The draft first gets the additions of the earlier file, and then those of the other result files
 * among `merged`, which may be NULL. If one of the earlier file's does not fit, that file stays
 * under another name. Closes the sources, and says what was left behind. */
bool publish_draft(Output *output, Sources *merged, Fault *fault);

#endif
