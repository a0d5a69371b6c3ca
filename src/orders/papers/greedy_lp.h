/* The two algorithms of Correa, Skutella and Verschae for orders. */
#ifndef SB_ORDERS_PAPERS_GREEDY_LP_H
#define SB_ORDERS_PAPERS_GREEDY_LP_H

#include "orders/papers/relaxation.h"
#include "orders/run.h"

/* Equation (11): the parts in intervals that start by beta times their job's due date, scaled to
 * make each job whole again. They stay sorted by job. NULL if the run has failed. */
SbJobPart *sb_filter_parts(SbWork *work, const SbOrdersRelaxation *relaxation, double beta,
                           size_t *count);

/* Each schedules the jobs that count, and sets all of the result but its pieces. */
bool sb_greedy_lp_plan(SbWork *work, SbOrdersPlan *plan, SbResult *result);
bool sb_greedy_preemptive_lp_pieces(SbWork *work, SbPieceList *list, SbResult *result);

/* Sets the result's relaxation, guarantee, lower bound and certificate. */
void sb_report_relaxation(SbWork *work, const SbOrdersRelaxation *relaxation, SbResult *result);

/* Takes the relaxation and the guarantee back if they do not fit the result's bound. */
void sb_withdraw_loose_relaxation(SbResult *result, double least);

/* Offers the paper's schedule and bound to `best`, and sets the result's relaxation and guarantee.
 */
void sb_offer_greedy_lp(SbOrdersRun *run, SbResult *result);

#endif
