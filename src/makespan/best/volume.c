/* Barahona and Anbil's volume algorithm: a subgradient ascent along a running mean of the
 * subgradients. Its steps are cheap, and it soon passes the LP that it starts from. */
#include <math.h>
#include <string.h>

#include "makespan/best/climber.h"

static const double FIRST_PACE = 0.3;
static const double LAST_PACE = 2e-3;
static const double LARGEST_TURN = 0.1;

typedef struct Volume {
    SbClimber *climber;
    double *shortfall; /* of each job: 1 less the machines that packed it */
    double *direction;
} Volume;

static void count_packed(void *context, int32_t machine) {
    const Volume *volume = context;
    const SbPacker *packer = &volume->climber->packer;
    for (int32_t k = 0; k < packer->knapsack.count; k++) {
        const SbItem *item = &packer->knapsack.items[k];
        volume->shortfall[item->job] -= item->is_packed ? packer->copies[machine] : 0;
    }
}

static double evaluate(Volume *volume) {
    for (int32_t job = 0; job < volume->climber->job_count; job++) {
        volume->shortfall[job] = 1;
    }
    return sb_try_profits(volume->climber, count_packed, volume);
}

/* Moves from the centre so that the direction predicts this gain. False if it leads nowhere. */
static bool place_trial(const Volume *volume, double gain) {
    const SbClimber *climber = volume->climber;
    double mean = 0;
    for (int32_t job = 0; job < climber->job_count; job++) {
        mean += climber->size[job] * volume->direction[job];
    }
    double norm = 0;
    for (int32_t job = 0; job < climber->job_count; job++) {
        double slope = volume->direction[job] - mean;
        norm += climber->centre[job] > 0 || slope > 0 ? climber->size[job] * slope * slope : 0;
    }
    for (int32_t job = 0; job < climber->job_count && norm > 1e-30; job++) {
        double change = gain / norm * climber->size[job] * (volume->direction[job] - mean);
        climber->trial[job] = climber->centre[job] + change;
    }
    return norm > 1e-30;
}

/* Mixes the last subgradient into the direction. Returns whether the two agreed. */
static bool turn_direction(const Volume *volume) {
    const SbClimber *climber = volume->climber;
    double old_old = 0;
    double old_new = 0;
    double new_new = 0;
    for (int32_t job = 0; job < climber->job_count; job++) {
        double size = climber->size[job];
        old_old += size * volume->direction[job] * volume->direction[job];
        old_new += size * volume->direction[job] * volume->shortfall[job];
        new_new += size * volume->shortfall[job] * volume->shortfall[job];
    }
    double shortest = (old_old - old_new) / (old_old - 2 * old_new + new_new + 1e-300);
    double weight = fmin(fmax(shortest, LARGEST_TURN / 10), LARGEST_TURN);
    for (int32_t job = 0; job < climber->job_count; job++) {
        volume->direction[job] += weight * (volume->shortfall[job] - volume->direction[job]);
    }
    return old_new >= 0;
}

static void ascend(Volume *volume, int32_t patience) {
    SbClimber *climber = volume->climber;
    size_t bytes = (size_t)climber->job_count * sizeof(double);
    memcpy(climber->trial, climber->centre, bytes);
    evaluate(volume);
    memcpy(volume->direction, volume->shortfall, bytes);
    double aim = 0.1 * fabs(climber->value) + 1e-7;
    double pace = FIRST_PACE;
    int32_t failures = 0;
    while (sb_keeps_climbing(climber) && pace > LAST_PACE &&
           place_trial(volume, pace * (aim - climber->value))) {
        double before = climber->value;
        evaluate(volume);
        bool agrees = turn_direction(volume);
        if (climber->value > before) {
            pace = agrees ? fmin(2, 1.1 * pace) : pace;
            failures = 0;
        } else if (++failures == patience) {
            pace *= 0.66;
            failures = 0;
        }
    }
}

void sb_climb_by_volume(SbClimber *climber, int32_t patience) {
    SbWork *work = climber->best->work;
    Volume volume = {climber, SB_NEW(work, double, climber->job_count),
                     SB_NEW(work, double, climber->job_count)};
    if (!sb_failed(work)) {
        ascend(&volume, patience);
    }
    sb_release(work, volume.shortfall);
    sb_release(work, volume.direction);
}
