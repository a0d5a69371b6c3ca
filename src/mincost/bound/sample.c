#include "mincost/bound/sample.h"

#include "support/random.h"

SbCostModel sb_sample_jobs(SbWork *work, const SbCostModel *model, int32_t stride) {
    SbCostModel sample = *model;
    sample.job_count = model->job_count / stride;
    sample.first_option = SB_ZEROED(work, int32_t, sample.job_count + 1);
    sample.options = NULL;
    sample.total_weight = 0;
    double *weight = SB_NEW(work, double, sample.job_count);
    int32_t *drawn = SB_NEW(work, int32_t, sample.job_count);
    sample.weight = weight;
    if (sb_failed(work)) {
        return sample;
    }
    SbRandom random = sb_random(0, 0);
    for (int32_t job = 0; job < sample.job_count; job++) {
        drawn[job] = job * stride + (int32_t)sb_random_below(&random, stride);
        const int32_t *first = &model->first_option[drawn[job]];
        sample.first_option[job + 1] = sample.first_option[job] + first[1] - first[0];
        weight[job] = model->weight[drawn[job]];
        sample.total_weight += weight[job];
    }
    sample.option_count = sample.first_option[sample.job_count];
    sample.options = SB_NEW(work, SbOption, sample.option_count);
    for (int32_t job = 0, k = 0; sample.options != NULL && job < sample.job_count; job++) {
        for (int32_t from = model->first_option[drawn[job]]; k < sample.first_option[job + 1];
             k++) {
            sample.options[k] = model->options[from++];
            sample.options[k].job = job;
        }
    }
    sb_release(work, drawn);
    return sample;
}

void sb_sample_free(SbWork *work, SbCostModel *sample) {
    const void *blocks[] = {sample->first_option, sample->options, sample->weight};
    sb_release_all(work, blocks, sizeof blocks / sizeof blocks[0]);
}
