/* The two algorithms of Correa, Skutella and Verschae for orders. */
#ifndef SB_ORDERS_PAPERS_GREEDY_LP_H
#define SB_ORDERS_PAPERS_GREEDY_LP_H

#include "orders/papers/relaxation.h"
#include "orders/plan/plan.h"

#define SB_DEFAULT_ALPHA 1.5
#define SB_DEFAULT_BETA 1.5
#define SB_DEFAULT_EPSILON 0.25
#define SB_DEFAULT_PREEMPTIVE_BETA 2.0

/* Equation (11): the parts in intervals that start by beta times their job's due date, scaled to
 * make each job whole again. They stay sorted by job. NULL if the run has failed. */
SbJobPart *sb_filter_parts(SbWork *work, const SbOrdersRelaxation *relaxation, double beta,
                           size_t *count);

/* Sets the result's relaxation, lower bound and certificate. */
void sb_report_relaxation(const SbWork *work, const SbOrdersRelaxation *relaxation,
                          SbResult *result);

/* Each schedules the jobs that count, and sets all of the result but its pieces. */
bool sb_greedy_lp_plan(SbWork *work, double alpha, double beta, SbOrdersPlan *plan,
                       SbResult *result);
bool sb_greedy_preemptive_lp_pieces(SbWork *work, double epsilon, double beta, SbPieceList *list,
                                    SbResult *result);

/* The values are alpha or epsilon, then beta. */
void sb_solve_greedy_lp(SbWork *work, const double *values, SbResult *result);
void sb_solve_greedy_preemptive_lp(SbWork *work, const double *values, SbResult *result);

#endif
