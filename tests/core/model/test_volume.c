#include <string.h>

#include "support/bare_work.h"
#include "support/testing.h"
#include "toolkit/volume.h"

enum { COUNT = 6, MOST_STEPS = 5000 };
static const double PEAK[COUNT] = {3, -2, 0.5, 7, -1, 0};
static const SbVolumeRules RULES = {.first_step = 0.1,
                                    .last_step = 1e-5,
                                    .growth = 1.2,
                                    .least_blend = 0.01,
                                    .most_blend = 0.1,
                                    .patience = 20};

/* Minus the distance to the peak. The subgradient is also the solution of the subproblem, which is
 * feasible at 0. */
static double evaluate(const SbVolume *volume) {
    double value = 0;
    for (int k = 0; k < COUNT; k++) {
        value -= fabs(volume->trial[k] - PEAK[k]);
        volume->gradient[k] = volume->trial[k] < PEAK[k] ? 1 : -1;
    }
    return value;
}

static double stretch(const SbVolume *volume) {
    for (int k = 0; k < COUNT; k++) {
        volume->trial[k] *= 1 + k;
    }
    return sb_volume_slope(volume);
}

static void check_ascent(double lowest, double (*precondition)(const SbVolume *)) {
    BareWork bare;
    SbWork *work = open_work(&bare, NULL, SB_ORDERS);
    SbVolumeRules rules = RULES;
    rules.lowest = lowest;
    SbVolume volume = sb_volume_new(work, COUNT, rules);
    volume.precondition = precondition;
    for (int turn = 0; turn < 2; turn++) {
        double primal[COUNT] = {0};
        for (bool goes_on = true; goes_on;) {
            double value = evaluate(&volume);
            double solution[COUNT];
            memcpy(solution, volume.gradient, sizeof solution);
            goes_on = sb_volume_step(&volume, value, 1);
            for (int k = 0; k < COUNT; k++) {
                primal[k] += volume.blend * (solution[k] - primal[k]);
            }
            assert_true(volume.steps < MOST_STEPS);
        }
        for (int k = 0; k < COUNT; k++) {
            assert_true(fabs(volume.centre[k] - fmax(lowest, PEAK[k])) < 0.01);
            assert_true(PEAK[k] <= lowest || fabs(primal[k]) < 0.2);
        }
        sb_volume_restart(&volume);
    }
    sb_volume_free(work, &volume);
    assert_int_equal(work->bytes_in_use, 0);
}

static void it_finds_the_maximum_and_a_nearly_feasible_primal_solution(void **state) {
    (void)state;
    check_ascent(-INFINITY, NULL);
    check_ascent(0, NULL);
    check_ascent(-INFINITY, stretch);
}

/* min(2 x - y, 2 y - x) is 0 at the origin, and falls along either subgradient. */
static void without_memory_it_leaves_the_origin_of_a_homogeneous_function(void **state) {
    (void)state;
    BareWork bare;
    SbVolumeRules rules = RULES;
    rules.first_step = 1.5;
    SbVolume volume = sb_volume_new(open_work(&bare, NULL, SB_ORDERS), 2, rules);
    volume.is_memoryless = true;
    while (volume.value <= 0) {
        const double *at = volume.trial;
        int lesser = at[0] < at[1] ? 0 : 1;
        volume.gradient[lesser] = 2;
        volume.gradient[1 - lesser] = -1;
        sb_volume_step(&volume, 2 * at[lesser] - at[1 - lesser], 1);
        assert_true(volume.steps < 20);
    }
    close_work(&bare);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_the_maximum_and_a_nearly_feasible_primal_solution),
        cmocka_unit_test(without_memory_it_leaves_the_origin_of_a_homogeneous_function)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
