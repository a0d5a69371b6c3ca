/* The runs that a block asks of one instance of a problem: each chosen algorithm, crossed with
 * only the parameters that it has. */
#ifndef JOBS_STUDY_MENU_H
#define JOBS_STUDY_MENU_H

#include "study/block.h"

typedef struct MenuItem {
    SbRequest request;                   /* with the defaults and the limits */
    const Axis *axes[SB_MAX_PARAMETERS]; /* NULL where the default stays */
    uint64_t first_run;
} MenuItem;

typedef struct Menu {
    MenuItem items[MAX_CHOSEN];
    int item_count;     /* 0 if the problem has none of the algorithms */
    uint64_t run_count; /* above MAX_RUNS if there are too many */
} Menu;

/* The block must outlive the menu. */
void menu_fill(Menu *menu, const Block *block, SbProblem problem);

/* The request for a run, with every value set. */
SbRequest menu_request(const Menu *menu, uint64_t run);

/* A set of problems: bit p stands for problem p. */
typedef unsigned ProblemSet;

/* Every algorithm and parameter of the block belongs to one of these problems, and every value is
 * in range. */
bool block_suits(const Block *block, ProblemSet problems, Fault *fault);

#endif
