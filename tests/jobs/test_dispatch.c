#include "support/testing.h"
#include "toolkit/random.h"
#include "work/dispatch.h"

enum { RANKS = 5 };

typedef struct Fixture {
    Study study;
    Plan plan;
    Ledger ledger;
} Fixture;

/* A plan of one segment, which the dispatcher needs no files for. */
static void set_up(Fixture *fixture, uint32_t instances, const char *grid) {
    Fault fault;
    Block block = block_new();
    assert_true(block_set(&block, "param", grid, &fault) &&
                study_of_block(&fixture->study, &block, &fault) &&
                plan_start(&fixture->plan, &fixture->study, &fault));
    Plan *plan = &fixture->plan;
    buffer_append_text(&plan->text, "set.jsonl");
    buffer_append(&plan->files, &(PlanFile){.instance_count = instances}, sizeof(PlanFile));
    buffer_append(&plan->segments, &(Segment){.count = instances, .problem = SB_SINGLE},
                  sizeof(Segment));
    plan->totals.instances = instances;
    plan->totals.runs = instances * plan->menus[0][SB_SINGLE].run_count;
    Sources *none = test_calloc(1, sizeof *none);
    assert_true(ledger_open(&fixture->ledger, plan, none, (Shard){0, 1}, (Redo){0}, &fault));
    test_free(none);
}

static void tear_down(Fixture *fixture) {
    ledger_free(&fixture->ledger);
    plan_free(&fixture->plan);
    study_free(&fixture->study);
}

/* Does some of the range, as a rank that finds it slow would. */
static uint64_t work_on(Range *range, SbRandom *random) {
    uint64_t done = 0;
    bool is_slow = sb_random_below(random, 3) == 0;
    range->reached =
        is_slow ? (uint64_t)sb_random_between(random, 1, (int64_t)range->count) : range->count;
    for (uint64_t k = 0; k < range->reached; k++) {
        if (is_to_do(range->runs[k])) {
            range->runs[k] = FIRST_LOCATION + range->first + k;
            done++;
        }
    }
    range->seconds = pow(10, -6 * sb_random_unit(random));
    return done;
}

static void simulate(uint32_t instances, const char *grid, uint64_t seed) {
    Fixture fixture;
    set_up(&fixture, instances, grid);
    Ledger *ledger = &fixture.ledger;
    SbRandom random = sb_random(seed, 0);
    for (uint64_t run = 0; run < ledger->total; run++) {
        if (seed % 2 == 0 && sb_random_below(&random, 2) == 0) {
            ledger->runs[run] = FIRST_LOCATION + run;
            ledger->done++;
        }
    }
    uint64_t done = ledger->done;
    Dispatcher dispatcher = dispatcher_new(&fixture.plan, ledger, RANKS);
    Range *ranges = test_calloc(RANKS, sizeof *ranges);
    while (!dispatcher_is_finished(&dispatcher)) {
        Range *range = &ranges[sb_random_below(&random, RANKS)];
        double pace = 0;
        if (range->count > 0) {
            done += work_on(range, &random);
            pace = dispatcher_take_back(&dispatcher, range);
        }
        range->count = dispatcher_hand_out(&dispatcher, pace, range) ? range->count : 0;
    }
    assert_int_equal(done, ledger->total);
    for (uint64_t run = 0; run < ledger->total; run++) {
        assert_int_equal(ledger->runs[run], FIRST_LOCATION + run);
    }
    test_free(ranges);
    dispatcher_free(&dispatcher);
    tear_down(&fixture);
}

static void every_run_is_done_exactly_once(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 10; seed++) {
        simulate(1, "seed=1", seed);
        simulate(3, "seed=1:20000:1", seed);
        simulate(300, "seed=1:70:1", seed);
        simulate(30000, "seed=1", seed);
    }
}

static uint64_t first_range_length(uint32_t instances) {
    Fixture fixture;
    set_up(&fixture, instances, "seed=1:100:1");
    Dispatcher dispatcher = dispatcher_new(&fixture.plan, &fixture.ledger, RANKS);
    static Range range;
    assert_true(dispatcher_hand_out(&dispatcher, 0, &range));
    tear_down(&fixture);
    return range.count;
}

static void a_grid_is_split_only_when_instances_are_few(void **state) {
    (void)state;
    assert_int_equal(first_range_length(RANKS), 100);
    assert_in_range(first_range_length(RANKS - 1), 1, 99);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_run_is_done_exactly_once),
        cmocka_unit_test(a_grid_is_split_only_when_instances_are_few),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
