#include "rounding/timetable.h"
#include "support/bare_work.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

enum { SIDE = 12, MOST_AMOUNTS = SIDE * SIDE };

typedef struct Table {
    double time[SIDE][SIDE]; /* by job and machine */
} Table;

typedef struct Outcome {
    size_t amounts;
    size_t pieces;
    double shortest_piece;
} Outcome;

/* The checker judges the pieces, on an instance whose jobs take their total time everywhere. */
static Outcome check_table(const Table *table, double start) {
    SbBuilder *builder = sb_builder_new();
    SbAmount amounts[MOST_AMOUNTS];
    double loads[SIDE] = {0};
    double length = 0;
    Outcome outcome = {.shortest_piece = INFINITY};
    for (int32_t machine = 0; machine < SIDE; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int row = 0; row < SIDE; row++) {
        double total = 0;
        for (int machine = 0; machine < SIDE; machine++) {
            total += table->time[row][machine];
            loads[machine] += table->time[row][machine];
            length = fmax(length, fmax(total, loads[machine]));
        }
        int32_t job = total > 0 ? sb_builder_add_job(builder, NULL, 1) : -1;
        for (int32_t machine = 0; machine < SIDE; machine++) {
            if (table->time[row][machine] > 0) {
                sb_builder_allow(builder, job, machine, total, start);
                amounts[outcome.amounts++] = (SbAmount){job, machine, table->time[row][machine]};
            }
        }
    }
    SbInstance *instance = finished(builder);
    BareWork bare;
    SbWork *work = open_work(&bare, instance, SB_ORDERS_PMTN);
    SbPieceList list = {0};
    double end = sb_timetable(work, amounts, outcome.amounts, start, &list);
    require(!sb_failed(work), "%s", work->failure.message);
    assert_near(end, start + length, 1e-9 * (start + length));
    SbScore score;
    SbError error;
    require(sb_check_schedule(instance, SB_ORDERS_PMTN, list.pieces, list.count, &score, &error) ==
                SB_OK,
            "%s", error.message);
    for (size_t k = 0; k < list.count; k++) {
        assert_true(list.pieces[k].end <= end);
        outcome.shortest_piece =
            fmin(outcome.shortest_piece, list.pieces[k].end - list.pieces[k].start);
    }
    outcome.pieces = list.count;
    sb_release(work, list.pieces);
    assert_int_equal(work->bytes_in_use, 0);
    close_work(&bare);
    sb_instance_free(instance);
    return outcome;
}

/* A sum of permutations, in which every job and machine is tight. */
static Table tight_table(SbRandom *random, double unit, double noise) {
    Table table = {0};
    int side = (int)sb_random_between(random, 1, SIDE);
    for (int64_t layer = sb_random_between(random, 1, 8); layer > 0; layer--) {
        int machines[SIDE] = {0};
        for (int job = 0; job < side; job++) {
            int64_t other = sb_random_below(random, job + 1);
            machines[job] = machines[other];
            machines[other] = job;
        }
        double time = unit * (double)sb_random_between(random, 1, 5);
        for (int job = 0; job < side; job++) {
            table.time[job][machines[job]] += time * (1 + noise * sb_random_unit(random));
        }
    }
    return table;
}

static void whole_times_give_whole_pieces(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 500; seed++) {
        SbRandom random = sb_random(seed, 0);
        Table table = tight_table(&random, 1, 0);
        assert_true(check_table(&table, 7).shortest_piece >= 1);
    }
}

static void noise_leaves_no_slivers(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 1500; seed++) {
        SbRandom random = sb_random(seed, 1);
        Table table = tight_table(&random, 0.1, seed % 2 == 0 ? 1e-13 : 0);
        assert_true(check_table(&table, 1.0 / 3).shortest_piece > 0.099);
    }
}

static void times_of_any_range_pass_the_checker(void **state) {
    (void)state;
    static const double DECADES[] = {1, 12, 46};
    for (uint64_t seed = 0; seed < 3000; seed++) {
        SbRandom random = sb_random(seed, 2);
        Table table = {.time = {{1e-3}}};
        for (int64_t k = sb_random_below(&random, 80); k > 0; k--) {
            double time = pow(10, 16 - DECADES[seed % 3] * sb_random_unit(&random));
            int64_t job = sb_random_below(&random, SIDE);
            table.time[job][sb_random_below(&random, SIDE)] = fmax(time, 1e-30);
        }
        check_table(&table, seed % 2 == 0 ? 0 : 1e9 / 7);
    }
}

static void jobs_on_one_machine_are_not_preempted(void **state) {
    (void)state;
    Table table = {0};
    for (int job = 0; job < SIDE; job++) {
        table.time[job][job % 3] = 0.1 * (job + 1);
    }
    assert_int_equal(check_table(&table, 0).pieces, SIDE);
}

static void nothing_takes_no_time(void **state) {
    (void)state;
    BareWork bare;
    SbPieceList list = {0};
    SbAmount idle = {5, 2000000000, 0};
    assert_near(sb_timetable(open_work(&bare, NULL, SB_ORDERS_PMTN), &idle, 1, 4, &list), 4, 0);
    assert_int_equal(list.count, 0);
    close_work(&bare);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whole_times_give_whole_pieces),
        cmocka_unit_test(noise_leaves_no_slivers),
        cmocka_unit_test(times_of_any_range_pass_the_checker),
        cmocka_unit_test(jobs_on_one_machine_are_not_preempted),
        cmocka_unit_test(nothing_takes_no_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
