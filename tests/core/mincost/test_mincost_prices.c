/* The bound from prices on machine time: its search for places, and its ascent. */
#include "mincost/bounds/bounds.h"
#include "support/bare_work.h"
#include "support/mincost_reference.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

enum { MOST_POINTS = 2000 };

static double value_by_ticks(const SbOption *option, const double *rates, double scale, int end) {
    double value = scale * sb_option_cost(option, end);
    for (int tick = end - (int)option->length; tick < end; tick++) {
        value += rates[tick];
    }
    return value;
}

/* Whole numbers, so that sums are exact and ties are many. */
static void coarser_curves_hide_no_cheapest_place(void **state) {
    (void)state;
    static SbPricePoint points[MOST_POINTS];
    static SbPricePoint room[MOST_POINTS / 2];
    static double rates[3 * MOST_POINTS];
    for (uint64_t seed = 0; seed < 3000; seed++) {
        SbRandom random = sb_random(seed, 0);
        int32_t count = (int32_t)sb_random_between(&random, 1, seed % 2 == 0 ? 40 : 300);
        int tick = 0;
        double rate = (double)sb_random_below(&random, 200);
        double paid = 0;
        memset(rates, 0, sizeof rates);
        for (int32_t k = 0; k < count; k++) {
            rate = k + 1 < count ? fmax(rate + (double)sb_random_between(&random, -4, 3), 0) : 0;
            points[k] = (SbPricePoint){tick, sb_random_below(&random, 30) == 0 ? 0 : rate, paid, 0};
            for (int64_t width = sb_random_between(&random, 1, 5); width > 0; width--) {
                paid += rates[tick++] = points[k].rate;
            }
        }
        SbOption option = {.release = (double)sb_random_below(&random, tick),
                           .length = (double)sb_random_between(&random, 1, seed % 3 ? 8 : 150),
                           .due = (double)sb_random_below(&random, tick + 50),
                           .early = (double)sb_random_below(&random, 3),
                           .late = (double)sb_random_below(&random, 12)};
        option.deadline = option.release + option.length + (double)sb_random_below(&random, tick);
        double scale = seed % 5 != 0;
        double least = INFINITY;
        for (int end = (int)sb_first_end(&option); end <= option.deadline; end++) {
            least = fmin(least, value_by_ticks(&option, rates, scale, end));
        }
        SbCurve curve = sb_curve(points, count, room);
        SbPlaceSearch search = {scale, (double)(seed % 4), INFINITY, .best.value = INFINITY};
        sb_find_places(&curve, &option, 0, &search);
        require(search.best.value == least, "seed %d: %g, not %g", (int)seed, search.best.value,
                least);
        assert_true(value_by_ticks(&option, rates, scale, (int)search.best.end) == least);
    }
}

/* The bound after an ascent without any schedule, in slices of the given length. */
static double ascend(const SbInstance *instance, double phi, double slice, int slices) {
    BareWork bare;
    SbWork *work = open_work(&bare, instance, SB_MINCOST);
    bare.request = request_for(SB_MINCOST, "best", "");
    assert_int_equal(sb_request_set(&bare.request, "phi", phi, NULL), SB_OK);
    SbCostIncumbent incumbent = sb_cost_incumbent(work, sb_cost_model(work), (SbGoal){phi, NAN});
    incumbent.meets_goal = true; /* or it would only seek an overload */
    SbPriceTask task = {0};
    for (int k = 0; k < slices && !task.is_final; k++) {
        sb_raise_prices(work, &incumbent, &task,
                        &(SbEffort){.allowed = slice, .deadline = INFINITY});
    }
    assert_true(task.is_final);
    require(!sb_failed(work), "%s", work->failure.message);
    close_work(&bare);
    return incumbent.bounds.bound;
}

/* With unit lengths the relaxation is an assignment problem, and so is exact. */
static void the_ascent_reaches_an_exact_relaxation_in_slices_of_any_length(void **state) {
    (void)state;
    enum { JOBS = 60 };
    WindowJob jobs[JOBS];
    double optimum = 0;
    for (int k = 0; k < JOBS; k++) {
        jobs[k] = (WindowJob){JOBS - k, 1, 0, 0, NAN};
        optimum += (JOBS - k) * (k + 1);
    }
    SbInstance *instance = window_instance(jobs, JOBS, SB_TARDINESS);
    assert_near(ascend(instance, 1, 1e9, 1), optimum, 0);
    assert_near(ascend(instance, 1, 3e3, 1000000), optimum, 0);
    sb_instance_free(instance);
}

static void large_instances_get_tight_bounds(void **state) {
    (void)state;
    static const char *const CASES[][2] = {{"n=2000 tardiness=0.9 p_max=1000000", "effort=0.4"},
                                           {"n=600 m=3 tardiness=0.9", "effort=0.4"},
                                           {"n=1000 tardiness=0.9", "effort=0.3 phi=0.9"}};
    for (size_t k = 0; k < sizeof CASES / sizeof CASES[0]; k++) {
        SbInstance *instance = generated("mincost", CASES[k][0], 0);
        Solved solved = solve_feasibly(instance, SB_MINCOST, "best", CASES[k][1]);
        assert_at_most(0.95 * solved.result->objective, solved.result->lower_bound);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(coarser_curves_hide_no_cheapest_place),
        cmocka_unit_test(the_ascent_reaches_an_exact_relaxation_in_slices_of_any_length),
        cmocka_unit_test(large_instances_get_tight_bounds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
