#include "exact/general/partial.h"

#include <string.h>

/* Sums have a few hundred positive terms. */
static const double MARGIN = 1 + 0x1p-40;
static const double LEAST_WEIGHT = 1e-9;
enum { MOST_CONFINED = 32 };

typedef struct Confined {
    double first; /* in open time */
    double last;
    double time;
} Confined;

SbPartial sb_empty_schedule(const SbSmallShop *small) {
    SbPartial empty = {~(SbJobSet)0 >> (unsigned)(SB_SMALL_JOBS - small->job_count),
                       .since = small->start};
    for (int32_t slot = 0; slot < small->shop->machine_count; slot++) {
        empty.machines[slot] =
            (SbSmallMachine){small->start, small->shop->machines.item[slot], -1, -1};
        empty.weights[slot] = 1;
    }
    return empty;
}

/* For each family that is left, the least setup before a run of it on the class. Only one run on
 * each machine can follow its last job, so the machine gets a waiver as in energy.h. */
static void find_changes(const SbSmallShop *small, const SbPartial *partial, SbJobSet families,
                         int32_t k, SbOutlook *outlook) {
    const int64_t *first = small->shop->machines.first + k;
    double discounts[SB_SMALL_MACHINES + 1];
    int32_t rank = 0;
    discounts[0] = 0;
    for (int32_t slot = 0; slot < small->shop->machine_count; slot++) {
        rank += isfinite(partial->machines[slot].free);
        discounts[rank] = 0;
    }
    SB_EACH_JOB(f, isfinite(partial->machines[first[0]].free) ? families : 0) {
        const SbSmallSetups *setups = &small->setups[f * small->shop->class_count + k];
        SbChange change = {INFINITY, INFINITY, setups->stay};
        for (int32_t at = 0; at < setups->count && isinf(change.after_left); at++) {
            int i = setups->nearest[at];
            change.after_left =
                (partial->left & sb_job_set(i)) != 0 ? setups->after[i + 1] : INFINITY;
        }
        for (int64_t slot = first[0]; slot < first[1] && isfinite(partial->machines[slot].free);
             slot++) {
            change.after_last =
                sb_min(change.after_last, setups->after[partial->machines[slot].last + 1]);
        }
        outlook->changes[k][f] = change;
        double discount = change.after_left - change.after_last;
        for (int32_t place = 0; place <= rank && discount > 0; place++) {
            double less = sb_min(discount, discounts[place]);
            discounts[place] = sb_max(discount, discounts[place]);
            discount = less;
        }
        outlook->units += 35;
    }
    outlook->waiver[k] = discounts[rank];
}

/* The first job that is left of a family bears its change. */
static void place_options(SbSmallShop *small, const SbPartial *partial, int j, double ready,
                          SbOutlook *outlook) {
    const SbSmallJob *job = &small->jobs[j];
    const int64_t *first = small->shop->machines.first;
    SbJobSet kin = job->family & partial->left;
    double head = INFINITY;
    double end = INFINITY;
    outlook->change[j] = 0;
    for (SbSmallOption *option = job->options; option < job->options_end; option++) {
        int32_t k = option->machine_class;
        double free = partial->machines[first[k]].free;
        double setup = 0;
        double borne = 0;
        if (small->has_setups && option->time > 0 && isfinite(free)) {
            SbChange change = outlook->changes[k][sb_first_job(job->family)];
            double stay = kin == sb_job_set(j) ? INFINITY : change.stay;
            borne = sb_min(change.after_left, change.after_last + outlook->waiver[k]);
            if (sb_first_job(kin) == j) {
                outlook->change[j] = sb_max(outlook->change[j], borne - stay);
            } else {
                borne = sb_min(borne, stay);
            }
            setup = sb_min(sb_min(change.after_left, change.after_last), stay);
            for (int64_t slot = first[k] + 1; slot < first[k + 1]; slot++) {
                free = sb_min(free, partial->machines[slot].free);
            }
        }
        option->amount = INFINITY;
        if (sb_small_place(small, job, option, ready, free, setup)) {
            option->amount = option->time + borne;
            head = sb_min(head, option->start);
            end = sb_min(end, option->end);
        }
    }
    outlook->head[j] = head;
    outlook->end[j] = end;
    outlook->units +=
        (small->shop->has_calendars ? 50 : 13) * (double)(job->options_end - job->options + 2);
}

void sb_wait_for_jobs(const SbSmallShop *small, SbPartial *partial) {
    const int64_t *first = small->shop->machines.first;
    double starts[SB_SMALL_MACHINES];
    for (int32_t slot = 0; slot < SB_SMALL_MACHINES; slot++) {
        starts[slot] = INFINITY;
    }
    SB_EACH_JOB(j, partial->left) {
        const SbSmallJob *job = &small->jobs[j];
        for (const SbSmallOption *option = job->options; option < job->options_end; option++) {
            int64_t slot = first[option->machine_class + 1] - 1;
            if (option->start < starts[slot] && option->time > 0 && isfinite(option->amount)) {
                for (; slot > first[option->machine_class] && starts[slot - 1] > option->start;
                     slot--) {
                    starts[slot] = starts[slot - 1];
                }
                starts[slot] = option->start;
            }
        }
    }
    for (int32_t slot = 0; slot < small->shop->machine_count; slot++) {
        partial->machines[slot].free = sb_max(partial->machines[slot].free, starts[slot]);
    }
}

bool sb_find_heads(SbSmallShop *small, SbPartial *partial, SbOutlook *outlook) {
    SbJobSet families = 0;
    SB_EACH_JOB(j, small->has_setups ? partial->left : 0) {
        families |= sb_job_set(sb_first_job(small->jobs[j].family));
    }
    for (int32_t k = 0; small->has_setups && k < small->shop->class_count; k++) {
        find_changes(small, partial, families, k, outlook);
    }
    SB_EACH_JOB(j, partial->left) {
        double ready = -INFINITY;
        SB_EACH_JOB(i, small->jobs[j].before & ~partial->left) {
            ready = sb_max(ready, outlook->end[i]);
        }
        outlook->ready[j] = ready;
        SB_EACH_JOB(i, small->jobs[j].before & partial->left) {
            ready = sb_max(ready, outlook->end[i]);
        }
        place_options(small, partial, j, sb_max(ready, partial->since), outlook);
        if (isinf(outlook->end[j])) {
            return false;
        }
    }
    if (!small->has_setups) {
        sb_wait_for_jobs(small, partial);
    }
    return true;
}

/* Every interval between a head and a deadline, for the jobs that have one class left. */
static bool confined_jobs_fit(const SbSmallShop *small, const SbPartial *partial,
                              SbOutlook *outlook) {
    Confined confined[SB_SMALL_MACHINES][MOST_CONFINED];
    int counts[SB_SMALL_MACHINES] = {0};
    SB_EACH_JOB(j, partial->left) {
        const SbSmallJob *job = &small->jobs[j];
        const SbSmallOption *only = NULL;
        int fitting = 0;
        for (const SbSmallOption *option = job->options; option < job->options_end; option++) {
            only = isfinite(option->amount) ? option : only;
            fitting += isfinite(option->amount);
        }
        if (fitting == 1 && counts[only->machine_class] < MOST_CONFINED) {
            int32_t k = only->machine_class;
            confined[k][counts[k]++] = (Confined){sb_small_open(small, k, only->start),
                                                  small->open[job->level][k], only->time};
        }
    }
    for (int32_t k = 0; k < small->shop->class_count; k++) {
        const Confined *jobs = confined[k];
        double machines = sb_list_size(&small->shop->machines, k);
        outlook->units += (2.0 * counts[k] + 20) * counts[k];
        for (int a = 0; a < counts[k]; a++) {
            double sum = 0;
            for (int b = 0; b < counts[k]; b++) {
                sum += jobs[b].first >= jobs[a].first ? jobs[b].time : 0;
                if (b >= a && sum > machines * (jobs[b].last - jobs[a].first)) {
                    return false;
                }
            }
        }
    }
    return true;
}

/* The work that is left, against the open time until its last deadline. */
typedef struct Filling {
    double ratio; /* above 1 if the work does not fit until that deadline or another */
    double slack;
    double load[SB_SMALL_MACHINES];
    double room[SB_SMALL_MACHINES];
    double work[SB_SMALL_JOBS];
} Filling;

/* A job's work is due by its deadline, and a share of it during its shortest run before that. */
static void fill(const SbSmallShop *small, SbJobSet left, const double *free, const double *weights,
                 Filling *filling) {
    const int64_t *first = small->shop->machines.first;
    double whole[SB_SMALL_JOBS];
    double part[SB_SMALL_JOBS];
    memset(whole, 0, (size_t)small->level_count * sizeof *whole);
    memset(part, 0, (size_t)small->level_count * sizeof *part);
    memset(filling->load, 0, sizeof filling->load);
    memset(filling->room, 0, sizeof filling->room);
    SB_EACH_JOB(j, left) {
        const SbSmallJob *job = &small->jobs[j];
        const SbSmallOption *cheapest = job->options;
        double least = INFINITY;
        for (const SbSmallOption *option = job->options; option < job->options_end; option++) {
            double cost = weights[option->machine_class] * option->amount;
            cheapest = cost < least ? option : cheapest;
            least = sb_min(cost, least);
        }
        filling->load[cheapest->machine_class] += cheapest->amount;
        whole[job->level] += filling->work[j] = least;
        double rate = job->first_level < job->level ? least / job->shortest : 0;
        for (int32_t level = job->first_level; level < job->level; level++) {
            part[level] += rate * (small->levels[level] - (job->deadline - job->shortest));
        }
    }
    double sum = 0;
    filling->ratio = filling->slack = 0;
    for (int32_t level = 0; level < small->level_count && filling->ratio <= 1; level++) {
        double supply = 0;
        for (int32_t k = 0; whole[level] > 0 && k < small->shop->class_count; k++) {
            filling->room[k] = 0;
            for (int64_t slot = first[k]; slot < first[k + 1]; slot++) {
                filling->room[k] += sb_max(small->open[level][k] - free[slot], 0);
            }
            supply += MARGIN * weights[k] * filling->room[k];
        }
        if (whole[level] > 0) {
            sum += whole[level];
            filling->ratio = (sum + part[level]) / supply;
            filling->slack = supply - sum;
        }
    }
}

/* Raises the weights of the classes that are fuller than the mean. */
static void reweigh(int32_t classes, const Filling *filling, double step, double *weights) {
    double largest = 0;
    for (int32_t k = 0; k < classes && filling->ratio > 0; k++) {
        double mean = filling->ratio * filling->room[k];
        weights[k] *= 1 + step * (mean > 0 ? sb_min(filling->load[k] / mean - 1, 1) : 0);
        largest = sb_max(largest, weights[k]);
    }
    for (int32_t k = 0; k < classes && largest > 0; k++) {
        weights[k] = sb_max(weights[k] / largest, LEAST_WEIGHT);
    }
}

bool sb_work_fits(const SbSmallShop *small, SbPartial *partial, int steps, SbOutlook *outlook) {
    const SbShop *shop = small->shop;
    int32_t classes = shop->class_count;
    double free[SB_SMALL_MACHINES] = {0};
    for (int32_t slot = 0; slot < shop->machine_count; slot++) {
        const SbSmallMachine *machine = &partial->machines[slot];
        int32_t k = shop->class_of[machine->id];
        free[slot] = sb_small_open(small, k, machine->free) - outlook->waiver[k];
    }
    double jobs = __builtin_popcountll((uint64_t)partial->left) +
                  __builtin_popcountll((uint64_t)(partial->left >> 64U));
    double weights[SB_SMALL_MACHINES];
    memcpy(weights, partial->weights, sizeof weights);
    double best = -1;
    for (int step = 0; step <= (classes > 1 ? steps : 0); step++) {
        Filling filling;
        fill(small, partial->left, free, weights, &filling);
        outlook->units += 80 + jobs * (10 + 2 * classes) +
                          sb_min(jobs, small->level_count) * (20 + 1.5 * shop->machine_count);
        if (filling.ratio > 1) {
            return false;
        }
        if (filling.ratio > best) {
            best = filling.ratio;
            outlook->slack = filling.slack;
            memcpy(partial->weights, weights, sizeof weights);
            memcpy(outlook->work, filling.work, (size_t)small->job_count * sizeof(double));
        }
        reweigh(classes, &filling, 0.2 / (1 + 0.2 * step), weights);
    }
    return small->keeps_order || confined_jobs_fit(small, partial, outlook);
}
