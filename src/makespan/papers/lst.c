/* R || Cmax within 2: Lenstra, Shmoys and Tardos (1990). Find the least C at which the assignment
 * LP over the pairs with p_ij <= C is feasible, and round its solution, which adds at most one job
 * to each machine. One LP if there are many jobs a machine, and O(log pairs) LPs on most others. */
#include "makespan/algorithms.h"
#include "makespan/assignment.h"

void sb_makespan_lst(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbRelaxation *ll = sb_shared_ll(work);
    if (ll == NULL) {
        return;
    }
    SbRelaxation lst = sb_solve_lst(work, ll, &(double){INFINITY});
    result->pieces = sb_assignment_pieces(work, sb_round_shares(work, &lst, INFINITY));
    result->piece_count = (size_t)work->instance->job_count;
    lst.proved.value = sb_round_makespan_up(work, lst.proved.value);
    sb_report_bound(lst.proved, result);
    result->relaxation = lst.value;
    result->guarantee = 2;
}
