#include "orders/heuristics/annealer.h"

#include <math.h>

#include "check/claims.h"

static const double UNITS_AT_ONE_TEMPERATURE = 2e4;

static void *rank_pairs(SbWork *work, double key) {
    (void)key;
    const SbInstance *instance = work->instance;
    int32_t *all = SB_NEW(work, int32_t, (int64_t)instance->job_count * SB_FAST_PAIRS);
    for (int32_t job = 0; all != NULL && job < instance->job_count; job++) {
        int32_t *fast = all + (int64_t)job * SB_FAST_PAIRS;
        const double *time = instance->pair_time + instance->first_pair[job];
        int32_t pairs = (int32_t)(instance->first_pair[job + 1] - instance->first_pair[job]);
        int count = 0;
        /* Each job starts elsewhere, so that equal machines are all somebody's favourites. */
        for (int32_t k = 0, offset = job % pairs; k < pairs; k++) {
            if (count < SB_FAST_PAIRS || time[offset] < time[fast[count - 1]]) {
                count += count < SB_FAST_PAIRS;
                int place = count - 1;
                for (; place > 0 && time[fast[place - 1]] > time[offset]; place--) {
                    fast[place] = fast[place - 1];
                }
                fast[place] = offset;
            }
            offset = offset + 1 < pairs ? offset + 1 : 0;
        }
        for (int place = count; place < SB_FAST_PAIRS; place++) {
            fast[place] = fast[place - count];
        }
    }
    return all;
}

SbOrdersAnnealer sb_orders_annealer(SbOrdersRun *run, SbEffort *effort, double temperature,
                                    double ample) {
    const SbOrdersModel *model = run->model;
    double weight = 0;
    for (int32_t order = 0; order < model->order_count; order++) {
        weight += model->weight[order] / model->order_count;
    }
    temperature *= weight * sb_orders_mean_time(run) * fmin(1, sb_effort_left(effort) / ample);
    return (SbOrdersAnnealer){.run = run,
                              .effort = effort,
                              .random = sb_random(sb_random_bits(&run->random), 0),
                              .temperature = temperature,
                              .left = 1,
                              .fast = model->class_size > 1 ? NULL
                                                            : sb_shared(run->work, rank_pairs, 0),
                              .units = 3 * sb_orders_pass_units(model),
                              .cost = run->best.cost};
}

static bool cool(SbOrdersAnnealer *annealer, double first_temperature) {
    bool goes_on = sb_spend(annealer->run->work, annealer->effort, annealer->units);

    annealer->units = 0;
    annealer->left = 1 - sb_effort_progress(annealer->effort);
    annealer->temperature = first_temperature * sb_cooling(annealer->effort);
    return goes_on;
}

void sb_run_orders_annealer(SbOrdersAnnealer *annealer, void *search, SbTryMove *try_move,
                            SbSaveSolution *save) {
    SbOrdersRun *run = annealer->run;
    double first_temperature = annealer->temperature;
    double saved_cost = annealer->cost;
    /* A save is a pass over the jobs, so large instances save only now and then. */
    double save_units = 2.0 * run->model->counted_jobs;
    double next_save = 0;
    for (bool goes_on = !sb_failed(run->work); goes_on;) {
        try_move(search);
        goes_on = !(annealer->cost < saved_cost &&
                    sb_proves_optimal(run->work, run->incumbent.bound, annealer->cost)) &&
                  (annealer->units < UNITS_AT_ONE_TEMPERATURE || cool(annealer, first_temperature));
        if (annealer->cost < saved_cost && (!goes_on || annealer->effort->spent >= next_save)) {
            save(search, &run->trial);
            saved_cost = annealer->cost;
            annealer->units += save_units;
            next_save = save_units < 2000 ? 0 : annealer->effort->spent + 20 * save_units;
        }
    }
    if (saved_cost < run->best.cost) {
        sb_offer_trial(run);
    }
}
