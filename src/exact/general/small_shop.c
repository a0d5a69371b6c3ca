#include "exact/general/small_shop.h"

#include "toolkit/sort.h"

/* Writes the options that fit, and returns the job. */
static SbSmallJob small_job(const SbSmallShop *small, int32_t original, SbSmallOption *options) {
    const SbShop *shop = small->shop;
    const SbWindows *windows = small->windows;
    double end = windows->latest_end[original];
    SbSmallJob job = {.options = options,
                      .deadline = -INFINITY,
                      .shortest = INFINITY,
                      .original = original,
                      .pauses = sb_pauses(shop->instance, original)};
    for (int32_t index = 0; index < sb_option_count(shop, original); index++) {
        SbShopOption option = sb_option_at(shop, original, index);
        double start = sb_shop_start(shop, original, option, windows->ready[original]);
        if (sb_shop_end(shop, option, start) <= end) {
            *options = (SbSmallOption){option.time, small->is_backward ? -end : start,
                                       small->is_backward ? -start : end,
                                       .machine_class = option.machine_class};
            job.deadline = sb_max(job.deadline, options++->deadline);
            job.shortest = sb_min(job.shortest, option.time);
        }
    }
    job.options_end = options;
    return job;
}

static void link_jobs(SbSmallShop *small, const int32_t *number) {
    const SbShop *shop = small->shop;
    const int32_t *family = shop->instance->family;
    SbJobSet ancestors[SB_SMALL_JOBS] = {0};
    for (int j = 0; j < small->job_count; j++) {
        SbSmallJob *job = &small->jobs[j];
        SB_EACH(other, small->is_backward ? shop->successors : shop->predecessors, job->original) {
            if (number[*other] < j) { /* as it is unless a job fits nowhere */
                job->before |= sb_job_set(number[*other]);
                ancestors[j] |= ancestors[number[*other]];
            }
        }
        job->before &= ~ancestors[j];
        ancestors[j] |= job->before;
        for (int i = 0; i < small->job_count; i++) {
            bool is_kin = i == j || (family != NULL && family[job->original] >= 0 &&
                                     family[job->original] == family[small->jobs[i].original]);
            job->family |= is_kin ? sb_job_set(i) : 0;
        }
    }
}

static void list_levels(SbSmallShop *small) {
    const SbShop *shop = small->shop;
    small->level_count = 0;
    small->keeps_order = !shop->has_precedence && !shop->has_calendars && !small->has_setups;
    for (int j = 0; j < small->job_count; j++) {
        SbSmallJob *job = &small->jobs[j];
        small->level_count += j == 0 || job->deadline > job[-1].deadline;
        job->level = small->level_count - 1;
        small->levels[job->level] = job->deadline;
        while (job->first_level < job->level &&
               small->levels[job->first_level] <= job->deadline - job->shortest) {
            job->first_level++;
        }
        for (int32_t k = 0; k < shop->class_count; k++) {
            small->open[job->level][k] = sb_small_open(small, k, job->deadline);
        }
        for (const SbSmallOption *option = job->options; option < job->options_end; option++) {
            small->keeps_order = small->keeps_order && option->deadline == job->deadline &&
                                 option->release == small->options[0].release;
        }
    }
}

static void list_setups(const SbSmallShop *small, SbJobSet family, int32_t machine_class,
                        SbSmallSetups *setups) {
    setups->stay = INFINITY;
    setups->count = 0;
    for (int i = -1; i < small->job_count; i++) {
        double least = INFINITY;
        SB_EACH_JOB(j, family) {
            least = j == i ? least
                           : sb_min(least, sb_shop_setup(small->shop, machine_class,
                                                         i < 0 ? -1 : small->jobs[i].original,
                                                         small->jobs[j].original));
        }
        setups->after[i + 1] = least;
        if (i >= 0 && (family & sb_job_set(i)) != 0) {
            setups->stay = sb_min(setups->stay, least);
        } else if (i >= 0) {
            int place = setups->count++;
            for (; place > 0 && setups->after[setups->nearest[place - 1] + 1] > least; place--) {
                setups->nearest[place] = setups->nearest[place - 1];
            }
            setups->nearest[place] = (uint8_t)i;
        }
    }
}

void sb_small_shop_fill(SbWork *work, const SbWindows *windows, bool is_backward,
                        SbSmallShop *small) {
    const SbShop *shop = small->shop = windows->shop;
    int32_t jobs = shop->job_count;
    small->windows = windows;
    small->is_backward = is_backward;
    small->job_count = jobs < SB_SMALL_JOBS ? jobs : SB_SMALL_JOBS;
    small->has_setups = shop->has_setups && !is_backward && jobs <= SB_SMALL_JOBS;
    small->start = is_backward ? -windows->horizon : 0;
    if (small->has_setups && small->setups == NULL) {
        small->setups = SB_NEW(work, SbSmallSetups, jobs * shop->class_count);
    }
    SbKeyed *order = SB_NEW(work, SbKeyed, jobs);
    int32_t *number = SB_NEW(work, int32_t, jobs);
    for (int32_t place = 0; place < jobs && !sb_failed(work); place++) {
        int32_t job = shop->topological[is_backward ? jobs - 1 - place : place];
        order[place] = (SbKeyed){sb_key_of(small_job(small, job, small->options).deadline), job};
    }
    if (!sb_failed(work) && sb_sort(work, order, (size_t)jobs)) {
        SbSmallOption *options = small->options;
        for (int32_t j = 0; j < jobs; j++) {
            number[order[j].index] = j;
            if (j < small->job_count) {
                small->jobs[j] = small_job(small, (int32_t)order[j].index, options);
                options = small->jobs[j].options_end;
            }
        }
        link_jobs(small, number);
        list_levels(small);
        for (int32_t cell = 0; small->has_setups && cell < jobs * shop->class_count; cell++) {
            SbJobSet family = small->jobs[cell / shop->class_count].family;
            if (sb_first_job(family) == cell / shop->class_count) {
                list_setups(small, family, cell % shop->class_count, &small->setups[cell]);
            }
        }
    }
    SB_RELEASE(work, order, number);
}
