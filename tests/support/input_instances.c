#include "support/input_instances.h"

#include <stdio.h>

#include "model/instance.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

static bool one_in(SbRandom *random, int count) {
    return sb_random_below(random, count) == 0;
}

static double motley_value(SbRandom *random) {
    static const double EDGES[] = {0, 1, 0.1, SB_SMALLEST_VALUE, SB_LARGEST_VALUE, 1e15, 0x1p53};
    if (one_in(random, 3)) {
        return EDGES[sb_random_below(random, sizeof EDGES / sizeof EDGES[0])];
    }
    return one_in(random, 2) ? (double)sb_random_below(random, 1000) : 100 * sb_random_unit(random);
}

static const char *motley_id(SbRandom *random, bool is_named, int index, char id[32]) {
    static const char *const STEMS[] = {"a", "\"q\\", "\t\n\x01", "caf\xC3\xA9 ",
                                        "\xF0\x9F\x99\x82"};
    snprintf(id, 32, "%s%d", STEMS[sb_random_below(random, 5)], index);
    return is_named ? id : NULL;
}

static void add_pairs(SbBuilder *builder, SbRandom *random, int32_t job, int32_t machines) {
    int rarity = (int)sb_random_between(random, 1, 3);
    bool has_one_time = one_in(random, 2);
    bool has_one_release = one_in(random, 2);
    double time = motley_value(random);
    double release = motley_value(random);
    for (int32_t machine = 0; machine < machines; machine++) {
        time = has_one_time ? time : motley_value(random);
        release = has_one_release ? release : motley_value(random);
        if (one_in(random, rarity)) {
            sb_builder_allow(builder, job, machine, time, release);
        }
    }
}

static void add_cost_data(SbBuilder *builder, SbRandom *random, int32_t job, int32_t machines) {
    sb_builder_set_due(builder, job, one_in(random, 2) ? motley_value(random) : NAN);
    sb_builder_set_deadline(builder, job, one_in(random, 4) ? motley_value(random) : NAN);
    sb_builder_set_earliness_weight(builder, job, one_in(random, 4) ? motley_value(random) : NAN);
    if (!one_in(random, 3)) {
        add_pairs(builder, random, job, machines);
        return;
    }
    for (int64_t left = sb_random_below(random, 4); left > 0; left--) {
        int32_t machine = (int32_t)sb_random_below(random, machines);
        double a = motley_value(random);
        double b = motley_value(random);
        sb_builder_add_entry(builder, job, machine, fmin(a, b), fmax(a, b), motley_value(random));
    }
}

SbInstance *motley_instance(uint64_t seed) {
    SbRandom random = sb_random(seed, 0);
    SbBuilder *builder = sb_builder_new();
    char id[32];
    bool is_named = one_in(&random, 2);
    bool has_costs = one_in(&random, 2);
    int32_t machines = (int32_t)sb_random_between(&random, 1, 6);
    int32_t jobs = (int32_t)sb_random_between(&random, 1, 12);
    sb_builder_set_name(builder, motley_id(&random, one_in(&random, 2), 0, id));
    sb_builder_set_cost_kind(builder, has_costs && one_in(&random, 3) ? SB_FLOW : SB_NO_COST);
    for (int32_t machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, motley_id(&random, is_named, machine, id));
    }
    for (int32_t job = 0; job < jobs; job++) {
        double weight = motley_value(&random);
        sb_builder_add_job(builder, motley_id(&random, is_named, job, id), weight);
        (has_costs ? add_cost_data : add_pairs)(builder, &random, job, machines);
    }
    int32_t orders = has_costs ? 0 : (int32_t)sb_random_below(&random, 3);
    for (int32_t order = 0; order < orders; order++) {
        double weight = motley_value(&random);
        sb_builder_add_order(builder, motley_id(&random, is_named, order, id), weight);
        for (int32_t job = order % jobs; job < jobs; job += 1 + one_in(&random, 2)) {
            sb_builder_add_member(builder, order, job);
        }
    }
    return finished(builder);
}

static void assert_same_ids(const SbIds *a, const SbIds *b, int32_t count) {
    for (int32_t k = 0; k < count; k++) {
        assert_string_equal(sb_id(a, k, &(SbIdBuffer){{0}}), sb_id(b, k, &(SbIdBuffer){{0}}));
    }
}

static void assert_same_array(const char *name, const void *a, const void *b, size_t size) {
    require(size == 0 || (a == NULL ? b == NULL : b != NULL && memcmp(a, b, size) == 0),
            "the instances differ in %s", name);
}

static int64_t pair_count_of(const SbInstance *instance, int32_t job) {
    return instance->identical_machines ? instance->machine_count
                                        : instance->first_pair[job + 1] - instance->first_pair[job];
}

/* Identical machines equal the pairs that they stand for. */
static void assert_same_pairs(const SbInstance *a, const SbInstance *b, int32_t job) {
    assert_int_equal(pair_count_of(a, job), pair_count_of(b, job));
    for (int64_t k = 0; k < pair_count_of(a, job); k++) {
        int64_t left = a->first_pair[job] + (a->identical_machines ? 0 : k);
        int64_t right = b->first_pair[job] + (b->identical_machines ? 0 : k);
        assert_int_equal(a->identical_machines ? k : a->pair_machine[left],
                         b->identical_machines ? k : b->pair_machine[right]);
        assert_same_array("pair_time", &a->pair_time[left], &b->pair_time[right], sizeof(double));
        assert_same_array("pair_release", &a->pair_release[left], &b->pair_release[right],
                          sizeof(double));
    }
}

#define ASSERT_SAME(field, count)                                                                  \
    assert_same_array(#field, a->field, b->field, (size_t)(count) * sizeof *a->field)

void assert_same_instance(const SbInstance *a, const SbInstance *b) {
    assert_string_equal(a->name != NULL ? a->name : "", b->name != NULL ? b->name : "");
    assert_int_equal(a->job_count, b->job_count);
    assert_int_equal(a->machine_count, b->machine_count);
    assert_int_equal(a->order_count, b->order_count);
    assert_int_equal(a->cost_kind, b->cost_kind);
    assert_same_ids(&a->job_ids, &b->job_ids, a->job_count);
    assert_same_ids(&a->machine_ids, &b->machine_ids, a->machine_count);
    assert_same_ids(&a->order_ids, &b->order_ids, a->order_count);
    ASSERT_SAME(weight, a->job_count);
    ASSERT_SAME(due, a->job_count);
    ASSERT_SAME(deadline, a->job_count);
    ASSERT_SAME(earliness_weight, a->job_count);
    for (int32_t job = 0; job < a->job_count; job++) {
        assert_same_pairs(a, b, job);
    }
    ASSERT_SAME(first_entry, a->job_count + 1);
    ASSERT_SAME(entry_machine, sb_entry_count(a));
    ASSERT_SAME(entry_start, sb_entry_count(a));
    ASSERT_SAME(entry_end, sb_entry_count(a));
    ASSERT_SAME(entry_cost, sb_entry_count(a));
    ASSERT_SAME(order_weight, a->order_count);
    ASSERT_SAME(first_member, a->order_count + 1);
    ASSERT_SAME(member_job, sb_member_count(a));
}
