/* Branch and bound for one block, on the order of a pair (Potts 1985). Each node's LP also gives a
 * sequence, which local search improves. */
#ifndef SB_EXACT_SIDNEY_BLOCK_SEARCH_H
#define SB_EXACT_SIDNEY_BLOCK_SEARCH_H

#include "exact/tree.h"
#include "verify/general/sidney/block.h"

typedef struct SbBlockSearch {
    const SbPosetBlock *block;
    SbTree tree; /* starts as {work}; without a node if the effort did not buy the root */
    size_t most_values;
    double cost;
    int32_t sequence[SB_MOST_BLOCK_NODES]; /* the best, as places in the block's list */
} SbBlockSearch;

/* Starts from the sequence of the block's list. Returns whether more effort would prove no more. */
bool sb_search_block(SbBlockSearch *search, SbEffort *effort);

#endif
