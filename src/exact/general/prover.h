/* A method that raises the bound of `general`, as tasks of its rounds (toolkit/tasks.h). */
#ifndef SB_EXACT_GENERAL_PROVER_H
#define SB_EXACT_GENERAL_PROVER_H

#include "toolkit/incumbent.h"
#include "toolkit/tasks.h"
#include "verify/general/whole_shop.h"

typedef struct SbDemand {
    int tasks;     /* that it can use in the next round; 0 while it has nothing to do */
    double weight; /* its share of the effort, where the search for schedules has 1 */
} SbDemand;

/* The best schedule so far, in the work's units. It meets the deadlines only if the incumbent's
 * cost is finite. */
typedef struct SbBestSchedule {
    const int32_t *machine; /* by job */
    const double *end;
    double searched; /* the units of effort that the search has had */
} SbBestSchedule;

typedef struct SbProver {
    const char *name;
    /* On every member, so it must be quick. NULL if the method does not suit the whole shop. The
     * state may stay allocated until the run ends. */
    void *(*open)(SbWork *work, const SbShop *shop);
    /* Before each round, and once after the last: offers its bound, in the work's units. */
    SbDemand (*prepare)(void *state, SbIncumbent *incumbent, const SbBestSchedule *best);
    /* Share 0 always runs on the same member. The first rounds are short, so a method goes on where
     * its effort ended. */
    void (*run)(void *state, int share, int shares, SbEffort *effort, SbMessage *message);
    /* May return a piece for each job, by job, good until the next call. The search tries the jobs
     * in the order of these starts, whose unit is free, on these machines unless one is -1, and on
     * machines of its own choice. So a hint need not be feasible, and one that is loses nothing. */
    const SbPiece *(*merge)(void *state, SbMessage *message);
} SbProver;

/* `orders` uses this one too. */
extern const SbProver SB_SIDNEY_PROVER;

#endif
