/* The beam search alone, against brute force. */
#include "orders/heuristics/heuristics.h"
#include "support/bare_work.h"
#include "support/orders_cases.h"
#include "support/solving.h"
#include "support/testing.h"

/* Times of 0 to 9 units, some forbidden pairs, and each job in one or two orders or in none. */
static SbInstance *small_orders(uint64_t seed, int32_t jobs, int32_t orders, double unit) {
    SbRandom random = sb_random(seed, 0);
    SbBuilder *builder = sb_builder_new();
    for (int32_t machine = 0; machine < 3; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int32_t order = 0; order < orders; order++) {
        sb_builder_add_order(builder, NULL, (double)sb_random_between(&random, 1, 4));
    }
    for (int32_t job = 0; job < jobs; job++) {
        sb_builder_add_job(builder, NULL, 1);
        double time = unit * (double)sb_random_between(&random, job < orders, 9);
        for (int32_t machine = 0; machine < 3; machine++) {
            if (seed % 3 == 0 || machine == job % 3 || sb_random_below(&random, 4) > 0) {
                double own = unit * (double)sb_random_between(&random, 1, 9);
                sb_builder_allow(builder, job, machine, seed % 3 == 0 ? time : own, 0);
            }
        }
        int32_t other = (int32_t)sb_random_below(&random, orders);
        if (job + 1 < jobs || seed % 2 == 0) {
            sb_builder_add_member(builder, job % orders, job);
        }
        if (other != job % orders && job % 2 == 0) {
            sb_builder_add_member(builder, other, job);
        }
    }
    return finished(builder);
}

/* From a random ranking. The plan must hold each job that counts once. */
static double beam_cost(const SbInstance *instance, uint64_t seed, double units) {
    BareWork bare;
    SbWork *work = open_work(&bare, instance, SB_ORDERS);
    const SbOrdersModel *model = sb_orders_model(work);
    SbOrdersRun run = sb_orders_run(work, model);
    run.random = sb_random(seed, 1);
    double *key = SB_NEW(work, double, model->order_count);
    bool *is_listed = SB_ZEROED(work, bool, instance->job_count);
    for (int32_t order = 0; order < model->order_count; order++) {
        key[order] = sb_random_unit(&run.random);
    }
    sb_search_orders_beam(&run, key, &(SbEffort){.allowed = units, .deadline = INFINITY});
    for (int32_t k = 0; k < model->counted_jobs; k++) {
        int32_t job = run.best.sequence[k];
        assert_true(sb_job_counts(model, job) && !is_listed[job]);
        is_listed[job] = true;
    }
    close_work(&bare);
    return run.best.cost;
}

static void a_wide_beam_mostly_finds_the_optimum(void **state) {
    (void)state;
    int optima = 0;
    for (uint64_t seed = 0; seed < 40; seed++) {
        SbInstance *instance = small_orders(seed, 6, 4, seed % 4 == 0 ? M_PI : 1);
        double optimum = brute_force_orders(instance);
        double cost = beam_cost(instance, seed, 3e6);
        assert_at_most(optimum, cost * (1 + 1e-12));
        optima += cost <= optimum * (1 + 1e-12);
        sb_instance_free(instance);
    }
    assert_in_range(optima, 34, 40);
}

static void any_width_passes_more_orders_than_its_window(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 6; seed++) {
        SbInstance *instance = small_orders(seed, 200, 150, 1);
        assert_at_most(beam_cost(instance, seed, 1e7), beam_cost(instance, seed, 1));
        sb_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wide_beam_mostly_finds_the_optimum),
        cmocka_unit_test(any_width_passes_more_orders_than_its_window)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
