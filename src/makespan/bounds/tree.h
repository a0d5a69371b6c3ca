/* Branch and price over the configuration LP, in tasks. One tree tries to refute one limit on the
 * makespan; once it has, that tree is the certificate, and a new one starts on a higher limit. */
#ifndef SB_MAKESPAN_BOUNDS_TREE_H
#define SB_MAKESPAN_BOUNDS_TREE_H

#include "makespan/bounds/columns.h"
#include "makespan/incumbent.h"
#include "toolkit/tasks.h"

typedef struct SbLimitTree {
    SbNode node;          /* the root, between tasks */
    SbMaster master;      /* of share 0, which may need many rounds for the root */
    SbCuttingStock stock; /* of share 0 too */
    SbMessage text;       /* the records of a certificate, but for open nodes and links */
    int32_t open_count;   /* 0 if there is nothing to do */
    SbProfits *root;  /* share 0's last that refuted a limit there; a feasible one spoils them */
    bool has_stalled; /* the root LP has not refuted the limit */
    double feasible;  /* the least limit for which it has not */
    double limit;
    double rise;    /* of the limit over the bound */
    double spent;   /* on this limit */
    double earlier; /* spent on earlier limits */
} SbLimitTree;

/* The tree must stay where it is. An instance that is too large gets no open node. */
void sb_limit_tree_open(SbLimitTree *tree, const SbBest *best);

/* Between rounds: offers a finished tree's bound, and sets the limit. Returns whether it has. */
bool sb_limit_tree_review(SbLimitTree *tree, SbBest *best);

/* Explores one share of the open nodes, depth first. `own` is the task's copy of the best. */
void sb_limit_tree_grow(SbLimitTree *tree, int share, int shares, SbBest *own, SbEffort *effort,
                        SbMessage *message);
void sb_limit_tree_merge(SbLimitTree *tree, SbMessage *message);

#endif
