#include "mincost/bounds/job_sample.h"

#include "toolkit/sort.h"
#include "verify/mincost/prices.h"

static const double UNEVEN_LOAD = 0.1; /* the work above the machines' mean, as a share of all */
enum { CANDIDATES = 4 };               /* of a run of jobs, for the sample */
enum { JOBS_TO_SHARE_A_CURVE = 64 };   /* a class */

double sb_sample_jobs(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                      int32_t stride, int32_t *sample) {
    SbKeyed *order = SB_NEW(work, SbKeyed, model->job_count);
    for (int32_t job = 0; order != NULL && job < model->job_count; job++) {
        order[job] = (SbKeyed){0, job};
    }
    for (int32_t k = 0; order != NULL && k < schedule->count; k++) {
        const SbSlot *slot = &schedule->slots[k];
        order[model->options[slot->option].job].key = sb_key_of(slot->end) >> 32U;
    }
    sb_sort(work, order, (size_t)model->job_count);
    double all = DBL_MIN;
    double sampled = DBL_MIN;
    for (int32_t k = 0; k < model->job_count / stride && !sb_failed(work); k++) {
        const SbKeyed *run = order + (size_t)k * (size_t)stride;
        for (int32_t at = 0; at < stride; at++) {
            all += sb_shortest_length(model, (int32_t)run[at].index);
        }
        double least = INFINITY;
        for (int32_t at = 0; at < stride && at < CANDIDATES; at++) {
            int32_t job = (int32_t)run[(stride / 2 + at) % stride].index;
            double miss = fabs(sampled + sb_shortest_length(model, job) - all / stride);
            sample[k] = miss < least ? job : sample[k];
            least = sb_min(miss, least);
        }
        sampled += sb_shortest_length(model, sample[k]);
    }
    sb_release(work, order);
    return sampled / all * (model->job_count - model->job_count % stride) / model->job_count;
}

int32_t *sb_favourite_options(SbWork *work, const SbCostModel *model) {
    if (model->class_count == 1 || model->job_count / model->class_count < JOBS_TO_SHARE_A_CURVE ||
        sb_job_without_option(model, true) >= 0) {
        return NULL;
    }
    SbPrices classes = {.curve_count = model->class_count};
    int32_t *favourites = SB_NEW(work, int32_t, model->job_count);
    double *loads = SB_ZEROED(work, double, model->class_count);
    double mean = 0;
    for (int32_t job = 0; job < model->job_count && !sb_failed(work); job++) {
        const SbOption *best = &model->options[model->first_option[job]];
        for (const SbOption *at = best; at < model->options + model->first_option[job + 1]; at++) {
            bool is_tie = at->length == best->length && loads[at->machine] < loads[best->machine];
            best = at->length < best->length || is_tie ? at : best;
        }
        favourites[job] = (int32_t)(best - model->options);
        loads[best->machine] += best->length / sb_curve_size(model, &classes, best->machine);
        mean += best->length / model->machine_count;
    }
    double excess = 0;
    for (int32_t k = 0; k < model->class_count && !sb_failed(work); k++) {
        excess += sb_max(loads[k] - mean, 0) * sb_curve_size(model, &classes, k);
    }
    bool is_even = excess <= UNEVEN_LOAD * mean * model->machine_count && !sb_failed(work);
    SB_RELEASE(work, loads, is_even ? NULL : favourites);
    return is_even ? favourites : NULL;
}
