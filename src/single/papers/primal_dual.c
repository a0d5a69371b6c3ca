/* `primal-dual` for 1 | r_j | sum w_j C_j.
 *
 * Builds the order from the back. While the set J' of unplaced jobs is not empty: if its latest
 * release date exceeds kappa p(J'), that job goes last and its dual variable alpha_j rises; else
 * the job with the least w/p goes last and beta_J' rises. The schedule costs at most
 * max(1 + 1/kappa, 1 + 2 kappa) times the value of the dual solution.
 *
 * Davis, Gandhi and Kothari 2010; their slides print the test without kappa. O(n log n). */

#include <float.h>

#include "single/algorithms.h"

static SbSum time_of_unplaced(const SbJobs *jobs, const bool *is_placed) {
    SbSum time = {0};
    for (int32_t job = 0; job < jobs->count; job++) {
        sb_sum_add(&time, is_placed[job] ? 0 : jobs->job[job].time);
    }
    return time;
}

int32_t *sb_primal_dual_order(SbWork *work, const SbJobs *jobs, double kappa, double *level) {
    int32_t *order = SB_NEW(work, int32_t, jobs->count);
    bool *is_placed = SB_ZEROED(work, bool, jobs->count);
    if (sb_failed(work)) {
        return NULL;
    }
    SbSum unplaced_time = time_of_unplaced(jobs, is_placed);
    long double last_summed = unplaced_time.total;
    int32_t latest = jobs->count - 1;
    int32_t least_ratio = jobs->count - 1;
    double beta_sum = 0;
    for (int32_t place = jobs->count - 1; place >= 0 && !sb_must_stop_at(work, place); place--) {
        while (is_placed[jobs->arrival[latest].job]) {
            latest--;
        }
        int32_t job = sb_arriving_job(jobs, jobs->arrival, latest, -1);
        if (!(jobs->arrival[latest].release > kappa * (double)unplaced_time.total)) {
            while (is_placed[least_ratio]) {
                least_ratio--;
            }
            job = least_ratio;
            beta_sum = jobs->job[job].weight / jobs->job[job].time;
        }
        order[place] = job;
        is_placed[job] = true;
        sb_sum_add(&unplaced_time, -jobs->job[job].time);
        if (unplaced_time.total < 0x1p-24 * last_summed) { /* before cancellation eats the rest */
            unplaced_time = time_of_unplaced(jobs, is_placed);
            last_summed = unplaced_time.total;
        }
        if (level != NULL) {
            level[place] = beta_sum;
        }
    }
    sb_release(work, is_placed);
    return sb_failed(work) ? NULL : order;
}

void sb_solve_primal_dual(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbJobs *jobs = sb_single_jobs(work);
    if (jobs == NULL) {
        return;
    }
    double *level = SB_NEW(work, double, jobs->count);
    double *level_by_id = SB_ZEROED(work, double, work->instance->job_count);
    int32_t *order = sb_primal_dual_order(work, jobs, sb_parameter(work, "kappa"), level);
    if (order == NULL) {
        return;
    }
    SbDualValue dual = {.value = {jobs->instant_cost, 0}};
    for (int32_t place = 0; place < jobs->count; place++) {
        const SbJob *job = sb_listed_job(jobs, order, place, jobs->count);
        sb_dual_value_add(&dual, job->release, job->time, job->weight, level[place]);
        level_by_id[job->id] = level[place];
    }
    sb_release(work, level);
    result->relaxation = (double)dual.value.total;
    result->guarantee = sb_single_guarantee(work);
    result->lower_bound =
        sb_single_claim(work, jobs, dual.value.total - 3 * DBL_EPSILON * dual.earliest);
    result->certificate =
        (SbCertificate){SB_SINGLE_DUAL_PROOF, level_by_id, (size_t)work->instance->job_count};
    sb_report_timetable(work, jobs, sb_schedule_order(work, jobs, order), result);
}
