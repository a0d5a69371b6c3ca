#include "toolkit/volume.h"

#include <math.h>
#include <string.h>

/* Barahona and Anbil's values: a longer step than 2 cannot come closer to the maximum. */
static const double LONGEST_STEP = 2;
static const double SHRINKAGE = 0.66;
/* A smaller slope is rounding error in an average that has vanished. */
static const double LEAST_SLOPE = 1e-30;

SbVolume sb_volume_new(SbWork *work, size_t count, SbVolumeRules rules) {
    return (SbVolume){.rules = rules,
                      .count = count,
                      .trial = SB_ZEROED(work, double, count),
                      .gradient = SB_ZEROED(work, double, count),
                      .centre = SB_ZEROED(work, double, count),
                      .average = SB_ZEROED(work, double, count),
                      .value = -INFINITY,
                      .step = rules.first_step};
}

void sb_volume_free(SbWork *work, SbVolume *volume) {
    sb_release(work, volume->trial);
    sb_release(work, volume->gradient);
    sb_release(work, volume->centre);
    sb_release(work, volume->average);
    *volume = (SbVolume){0};
}

void sb_volume_restart(SbVolume *volume) {
    memcpy(volume->trial, volume->centre, volume->count * sizeof(double));
    volume->value = -INFINITY;
    volume->step = volume->rules.first_step;
    volume->steps = 0;
}

/* False for a multiplier that the average holds at its lower limit. */
static bool can_move(const SbVolume *volume, size_t k) {
    return volume->centre[k] > volume->rules.lowest || volume->average[k] > 0;
}

static double mass_of(const SbVolume *volume, size_t k) {
    return volume->mass == NULL ? 1 : volume->mass[k];
}

/* Chooses the blend that makes the new average shortest, within the rules. Returns whether the
 * function still rises along the last step. */
static bool choose_blend(SbVolume *volume) {
    double along = 0;
    double apart = 0;
    double rise = 0;
    for (size_t k = 0; k < volume->count; k++) {
        if (can_move(volume, k)) {
            double mass = mass_of(volume, k);
            double change = volume->gradient[k] - volume->average[k];
            along -= mass * volume->average[k] * change;
            apart += mass * change * change;
            rise += mass * volume->gradient[k] * (volume->trial[k] - volume->centre[k]);
        }
    }
    /* The first few subgradients may count as in a plain mean. */
    const SbVolumeRules *rules = &volume->rules;
    double most = fmax(rules->most_blend, 1 / (double)(volume->steps + 1));
    double least = most / (rules->most_blend / rules->least_blend);
    volume->blend =
        volume->steps == 0 || apart == 0 ? most : fmin(most, fmax(least, along / apart));
    return rise >= 0;
}

static void judge_trial(SbVolume *volume, double value, double target, bool still_rises) {
    const SbVolumeRules *rules = &volume->rules;
    int64_t more_patience =
        rules->steps_for_more_patience > 0 ? volume->steps / rules->steps_for_more_patience : 0;
    if (value > volume->value || volume->is_memoryless) {
        volume->value = value;
        memcpy(volume->centre, volume->trial, volume->count * sizeof(double));
        if (still_rises && !volume->is_memoryless) {
            volume->step = fmin(LONGEST_STEP, volume->step * rules->growth);
        }
        volume->misses = 0;
    } else if (rules->overshoot > 0 && volume->value - value > (target - volume->value) / 2) {
        volume->step *= rules->overshoot;
    } else if (++volume->misses >= rules->patience + more_patience) {
        volume->step *= SHRINKAGE;
        volume->misses = 0;
    }
}

double sb_volume_slope(const SbVolume *volume) {
    double slope = 0;
    for (size_t k = 0; k < volume->count; k++) {
        slope +=
            can_move(volume, k) ? mass_of(volume, k) * volume->average[k] * volume->trial[k] : 0;
    }
    return slope;
}

bool sb_volume_step(SbVolume *volume, double value, double target) {
    judge_trial(volume, value, target, choose_blend(volume));
    volume->steps++;
    double blend = volume->is_memoryless ? 1 : volume->blend;
    double *direction = volume->trial;
    for (size_t k = 0; k < volume->count; k++) {
        volume->average[k] += blend * (volume->gradient[k] - volume->average[k]);
        direction[k] = can_move(volume, k) ? volume->average[k] : 0;
    }
    double slope =
        volume->precondition != NULL ? volume->precondition(volume) : sb_volume_slope(volume);
    double length =
        slope > LEAST_SLOPE ? volume->step * fmax(0, target - volume->value) / slope : 0;
    for (size_t k = 0; k < volume->count; k++) {
        double next = volume->centre[k] + length * direction[k];
        volume->trial[k] = next > volume->rules.lowest ? next : volume->rules.lowest;
    }
    return length > 0 && !sb_volume_has_converged(volume);
}
