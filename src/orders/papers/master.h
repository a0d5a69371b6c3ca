/* The part of [DW] or [HSSW] that GLPK sees: all of rows (5), (6) and (8), or (12) to (14), that
 * can bind, the columns priced in so far, and those rows (7) that these columns can break.
 *
 * Three changes of form keep it sparse and near 1. An order of one job has no row: its weight goes
 * into the job's costs. The cumulative rows (13) are rows for single intervals, joined by variables
 * that carry unused time forward. And every row and column is divided by its natural size. */
#ifndef SB_ORDERS_PAPERS_MASTER_H
#define SB_ORDERS_PAPERS_MASTER_H

#include "lp/lp.h"
#include "verify/orders/intervals.h"

/* A positive y: the part of a job that one machine runs ([DW]) or ends ([HSSW]) in one interval. */
typedef struct SbJobPart {
    int64_t pair;
    int32_t job;
    int32_t interval;
    double fraction;
} SbJobPart;

typedef struct SbMasterColumn {
    SbJobPart part; /* its fraction is the one that a value of 1 stands for */
    int32_t index;
    int32_t job_row;  /* row (7), or -1 */
    int32_t previous; /* the job's column before this one, or -1 */
} SbMasterColumn;

typedef struct SbOrdersMaster {
    SbWork *work;
    const SbOrdersModel *model;
    const SbIntervals *intervals;
    SbLp *lp;
    double cost_unit;

    int32_t *assignment_row; /* by job */
    double *own_weight;      /* by job: of the orders that hold it alone */
    double *order_size;      /* C_L in the first basis */
    int32_t *member_row;     /* by member, or -1 */
    /* Machine i has the rows first_capacity[i] .. first_capacity[i + 1] - 1, for its first
     * intervals. Its whole load fits in any later one. */
    int32_t *first_capacity;

    SbMasterColumn *columns;
    int32_t column_count;
    int32_t column_capacity;
    int32_t *last_column; /* by job */
    SbLpTerm *terms;
} SbOrdersMaster;

/* Builds the rows, and a feasible basis of one column for each job. Close the master either way. */
bool sb_open_orders_master(SbOrdersMaster *master, const SbJobPart *start);
void sb_close_orders_master(SbOrdersMaster *master);

/* The fraction of the job that a value of 1 in this column would stand for. */
double sb_master_column_size(const SbOrdersMaster *master, SbJobPart part);

/* False if the master has the column already, or the run has failed. */
bool sb_add_master_column(SbOrdersMaster *master, SbJobPart part);

/* The last solve's duals, in the instance's units. A price is for a unit of time in the interval,
 * from a row of a machine or a job. A member's share is the weight that its row puts on its job. */
double sb_master_price(const SbOrdersMaster *master, int32_t row, int32_t interval);
double sb_master_share(const SbOrdersMaster *master, int32_t row, int32_t order);

/* Solves the master and adds columns until none is worth adding. */
bool sb_price_orders_master(SbOrdersMaster *master);

#endif
