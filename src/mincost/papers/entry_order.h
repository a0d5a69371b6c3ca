/* The one sort that serves every probe. Machines lie end to end, each a time axis, after an
 * axis for the entries of length zero, which conflict with nothing but their job's other entries.
 */
#ifndef SB_MINCOST_PAPERS_ENTRY_ORDER_H
#define SB_MINCOST_PAPERS_ENTRY_ORDER_H

#include "verify/mincost/model.h"

/* Places count from 1, so that 0 can stand for no entry. */
typedef struct SbOrderedEntry {
    double start;
    double end;
    double weight;
    double cost;
    int32_t job;
    int32_t option;
    int32_t before;     /* the last place that is over when this entry starts */
    int32_t own_before; /* the same among its job's entries */
} SbOrderedEntry;

typedef struct SbEntryOrder {
    int32_t entry_count;
    SbOrderedEntry *entries; /* by axis, then by end */
    int32_t *first_entry;    /* by axis; class i is axis i + 1 */
    int32_t *windows;        /* options, by axis */
    int32_t *first_window;
    int32_t most_windows; /* on one axis */
} SbEntryOrder;

/* Leaves out the jobs without weight, which bring no profit. */
const SbEntryOrder *sb_entry_order(SbWork *work);

#endif
