/* A linear program to minimise, which can grow and shrink between warm solves. This folder is the
 * only place that calls GLPK, and nothing in it prints or aborts.
 *
 * Any fault fails the run. The calls that follow do nothing and read zeros, so build the model and
 * look at sb_lp_solve's outcome alone. An LP holds a thread: free it on every path, and never leave
 * one in shared data. Keep one at a time, which is all that a GLPK without thread-local storage
 * allows. Indices start at 0, and a missing bound is -INFINITY or INFINITY. */
#ifndef SB_LP_LP_H
#define SB_LP_LP_H

#include "run/work.h"

typedef struct SbLp SbLp;

/* NULL if the run has failed. sb_lp_free takes NULL. */
SbLp *sb_lp_new(SbWork *work);
void sb_lp_free(SbLp *lp);

/* ---- The model. GLPK's tolerances are absolute, so keep the numbers near 1. ---- */

/* A coefficient in a row (the index is a column) or a column (a row). No index may repeat. */
typedef struct SbLpTerm {
    int32_t index;
    double value;
} SbLpTerm;

/* These return the new index. The basis stays valid: a new row's slack is basic, and a new column
 * rests at a bound. */
int32_t sb_lp_add_row(SbLp *lp, double low, double high, const SbLpTerm *terms, int32_t count);
int32_t sb_lp_add_column(SbLp *lp, double cost, double low, double high, const SbLpTerm *terms,
                         int32_t count);

int32_t sb_lp_row_count(const SbLp *lp);
int32_t sb_lp_column_count(const SbLp *lp);

/* One flag for each column. Those that stay keep their order and close ranks. The basis survives if
 * no basic column goes. */
void sb_lp_drop_columns(SbLp *lp, const bool *drops);

/* ---- The basis: as many basic rows (slacks) and columns as there are rows. A solve replaces one
 * that is incomplete or singular. ---- */

typedef enum SbLpPlace { SB_LP_BASIC, SB_LP_AT_LOW, SB_LP_AT_HIGH } SbLpPlace;

void sb_lp_place_row(SbLp *lp, int32_t row, SbLpPlace place);
void sb_lp_place_column(SbLp *lp, int32_t column, SbLpPlace place);

/* ---- Solving ---- */

/* Zeros are the defaults. */
typedef struct SbLpOptions {
    double tolerance;       /* of primal and dual feasibility; GLPK's 1e-7 by default */
    bool may_be_infeasible; /* believe the first method that says so */
    int64_t step_budget;    /* end as SB_LP_UNFINISHED after this many simplex steps */
    int64_t stall_steps;    /* steps after which a method has stalled; by default from the size */
} SbLpOptions;

typedef enum SbLpOutcome {
    SB_LP_OPTIMAL,
    SB_LP_INFEASIBLE, /* only with may_be_infeasible */
    SB_LP_UNFINISHED, /* only with step_budget; the values are those of the current basis */
    SB_LP_FAILED      /* the run has failed; after sb_recover the LP can only be freed */
} SbLpOutcome;

/* Goes on from the current basis. If GLPK stalls, loses its basis or finds no optimum, other
 * methods try. The deadline and stop requests hold within a few milliseconds, and fail the run
 * with SB_OUT_OF_TIME. The steps taken never depend on the clock. */
SbLpOutcome sb_lp_solve(SbLp *lp, SbLpOptions options);

/* Of the last solve, and 0 for a row or column that it lacked. A reduced cost is the cost less the
 * sum of dual times coefficient, so the dual of a binding upper bound is negative. */
double sb_lp_objective(const SbLp *lp);
double sb_lp_value(const SbLp *lp, int32_t column);
double sb_lp_reduced_cost(const SbLp *lp, int32_t column);
double sb_lp_dual(const SbLp *lp, int32_t row);

/* Simplex steps in all solves so far. */
int64_t sb_lp_steps(const SbLp *lp);

#endif
