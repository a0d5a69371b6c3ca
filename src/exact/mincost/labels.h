/* Searches a linked graph for paths that hold each job once. A label is a path's set of jobs and
 * its length; the backward pass says which can still keep the limit. */
#ifndef SB_EXACT_MINCOST_LABELS_H
#define SB_EXACT_MINCOST_LABELS_H

#include "exact/mincost/paths.h"

/* What a search that is to become a proof may take. Verifying allows it a few times as much. */
#define SB_LABELS_MOST_UNITS 2e9
#define SB_LABELS_MOST_BYTES 1.5e8

typedef struct SbLabelSearch {
    int64_t limit;
    int32_t width; /* the most labels to keep for one time */
    double units_left;
    double most_bytes;
    int32_t *order; /* gets the options of the path found; may be NULL */

    int64_t length;   /* of the shortest path found, or SB_NO_PATH */
    bool is_complete; /* nothing was left out, so no schedule is shorter and within the limit */
} SbLabelSearch;

void sb_search_labels(SbWork *work, const SbPaths *paths, SbLabelSearch *search);

#endif
