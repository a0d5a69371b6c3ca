#include "exact/general/shaving.h"

#include <string.h>

enum { WEIGHT_STEPS = 3 };

/* Tests all jobs, and then those that cannot start before this one ends. */
static bool may_end_from(SbSmallShop *small, SbPartial *root, int j, double end,
                         SbOutlook *outlook) {
    SbSmallJob *job = &small->jobs[j];
    SbSmallOption kept[SB_SMALL_MACHINES];
    size_t size = (size_t)(job->options_end - job->options) * sizeof *kept;
    memcpy(kept, job->options, size);
    for (SbSmallOption *option = job->options; option < job->options_end; option++) {
        option->release = sb_max(option->release, end - option->time);
    }
    SbPartial partial = *root;
    bool fits = sb_find_heads(small, &partial, outlook) &&
                sb_work_fits(small, &partial, WEIGHT_STEPS, outlook);
    if (fits) {
        memcpy(root->weights, partial.weights, sizeof partial.weights);
        SB_EACH_JOB(i, root->left) {
            partial.left &= outlook->head[i] < end ? ~sb_job_set(i) : root->left;
        }
        sb_wait_for_jobs(small, &partial);
        fits = sb_work_fits(small, &partial, WEIGHT_STEPS, outlook);
    }
    memcpy(job->options, kept, size);
    return fits;
}

bool sb_shave(SbWork *work, SbWindows *windows, bool is_backward, SbSmallShop *small,
              SbOutlook *outlook) {
    const SbShop *shop = windows->shop;
    double *edges = is_backward ? windows->ready : windows->latest_end;
    double sign = is_backward ? -1 : 1;
    double latest_start[SB_SMALL_JOBS];
    SbPartial root = {0};
    bool has_shrunk = false;
    for (int32_t place = 0; place < shop->job_count && !sb_time_is_up(work); place++) {
        int32_t original = shop->topological[is_backward ? place : shop->job_count - 1 - place];
        double high = sign * edges[original];
        SB_EACH(next, is_backward ? shop->predecessors : shop->successors, original) {
            high = sb_min(high, latest_start[*next]);
        }
        edges[original] = sign * high;
        sb_small_shop_fill(work, windows, is_backward, small);
        int j = 0;
        while (j < small->job_count && small->jobs[j].original != original) {
            j++;
        }
        if (sb_failed(work) || isinf(small->jobs[j].shortest)) {
            return false;
        }
        root = place == 0 ? sb_empty_schedule(small) : root;
        high = small->jobs[j].deadline;
        double low = small->start - 1;
        double precision = sb_max((high - low) / 4096, 0);
        for (bool is_first = true; high - low > precision; is_first = false) {
            double end = is_first ? high : high - floor((high - low) / 2);
            bool may_end = may_end_from(small, &root, j, end, outlook);
            low = may_end ? end : low;
            high = may_end ? high : end - 1;
        }
        has_shrunk = has_shrunk || high < small->jobs[j].deadline;
        edges[original] = sign * high;
        latest_start[original] = high - small->jobs[j].shortest;
        outlook->units += shop->job_count * (300 + 20.0 * shop->class_count + 3 * shop->job_count);
    }
    return has_shrunk;
}
