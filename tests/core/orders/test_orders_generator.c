#include "support/solving.h"
#include "support/testing.h"

static int64_t pairs_of(const SbInstance *instance) {
    return instance->first_pair[instance->job_count];
}

static void the_default_has_releases_and_shared_jobs(void **state) {
    (void)state;
    SbInstance *instance = generated("orders", "", 0);
    assert_int_equal(instance->job_count, 200);
    assert_int_equal(instance->order_count, 40);
    assert_int_equal(pairs_of(instance), 2000);
    assert_in_range(instance->first_member[40], 205, 240);
    double latest = 0;
    for (int64_t pair = 0; pair < 2000; pair++) {
        assert_in_range(instance->pair_time[pair], 1, 100);
        latest = fmax(latest, instance->pair_release[pair]);
    }
    assert_near(latest, 95, 0);
    sb_instance_free(instance);
}

static void seed_and_index_decide_the_instance(void **state) {
    (void)state;
    SbInstance *instances[] = {generated("orders", "", 0), generated("orders", "", 0),
                               generated("orders", "", 1), generated("orders", "seed=2", 0)};
    size_t bytes = 2000 * sizeof(double);
    assert_memory_equal(instances[0]->pair_time, instances[1]->pair_time, bytes);
    assert_memory_not_equal(instances[0]->pair_time, instances[2]->pair_time, bytes);
    assert_memory_not_equal(instances[0]->pair_time, instances[3]->pair_time, bytes);
    for (int k = 0; k < 4; k++) {
        sb_instance_free(instances[k]);
    }
}

static void forbids_the_given_share_but_never_all(void **state) {
    (void)state;
    SbInstance *most = generated("orders", "n=1000 m=50 forbidden=0.8 orders=0", 0);
    assert_in_range(pairs_of(most), 9600, 10400);
    assert_int_equal(most->order_count, 0);
    SbInstance *all = generated("orders", "n=30 forbidden=1 orders=99", 0);
    assert_int_equal(all->order_count, 30);
    for (int32_t job = 0; job <= 30; job++) {
        assert_int_equal(all->first_pair[job], job);
    }
    sb_instance_free(most);
    sb_instance_free(all);
}

static void refuses_by_predicted_size(void **state) {
    (void)state;
    double values[SB_MAX_PARAMETERS] = {1e8, 1e7, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    SbError error;
    assert_null(sb_generate(sb_generator_named("orders"), values, 0, &error));
    assert_contains(error.message, "1e+15 pairs");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_default_has_releases_and_shared_jobs),
                                       cmocka_unit_test(seed_and_index_decide_the_instance),
                                       cmocka_unit_test(forbids_the_given_share_but_never_all),
                                       cmocka_unit_test(refuses_by_predicted_size)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
