#include "rounding/shmoys_tardos.h"
#include "support/bare_work.h"
#include "support/testing.h"
#include "toolkit/random.h"

enum { MOST_JOBS = 40, MOST_MACHINES = 8 };
static const int64_t MACHINE_STRIDE = 1000000007;

static void round_shares(const SbShare *shares, size_t count, int32_t jobs, int64_t *chosen) {
    BareWork bare;
    SbWork *work = open_work(&bare, NULL, SB_MAKESPAN);
    require(sb_shmoys_tardos(work, shares, count, jobs, chosen), "%s", work->failure.message);
    assert_int_equal(work->bytes_in_use, 0);
    close_work(&bare);
}

static size_t draw_shares(SbRandom *random, int32_t jobs, SbShare *shares) {
    int64_t machines = sb_random_between(random, 1, MOST_MACHINES);
    bool has_ties = sb_random_below(random, 2) == 0;
    size_t count = 0;
    for (int32_t job = 0; job < jobs; job++) {
        size_t first = count;
        double total = 0;
        for (int64_t machine = 0; machine < machines; machine++) {
            double size = has_ties ? 1 : pow(sb_random_unit(random), 6);
            bool is_used =
                sb_random_below(random, 2) == 0 || (total == 0 && machine == machines - 1);
            shares[count++] = (SbShare){job, machine * MACHINE_STRIDE, is_used ? size : 0,
                                        (double)sb_random_below(random, 20),
                                        (double)sb_random_between(random, -5, 30)};
            total += shares[count - 1].fraction;
        }
        for (size_t k = first; k < count; k++) {
            shares[k].fraction /= total;
        }
    }
    return count;
}

static void theorem_one_holds(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 4000; seed++) {
        SbRandom random = sb_random(seed, 0);
        SbShare shares[MOST_JOBS * MOST_MACHINES];
        int32_t jobs = (int32_t)sb_random_between(&random, 1, seed % 2 == 0 ? 5 : MOST_JOBS);
        size_t count = draw_shares(&random, jobs, shares);
        int64_t chosen[MOST_JOBS];
        round_shares(shares, count, jobs, chosen);
        double extra_cost = 0;
        double extra_load[MOST_MACHINES] = {0};
        double longest[MOST_MACHINES] = {0};
        for (size_t k = 0; k < count; k++) {
            const SbShare *share = &shares[k];
            int64_t machine = share->machine / MACHINE_STRIDE;
            double change = (chosen[share->job] == (int64_t)k) - share->fraction;
            extra_cost += change * share->cost;
            extra_load[machine] += change * share->time;
            longest[machine] = fmax(longest[machine], share->fraction > 0 ? share->time : 0);
        }
        for (int32_t job = 0; job < jobs; job++) {
            assert_int_equal(shares[chosen[job]].job, job);
            assert_true(shares[chosen[job]].fraction > 0);
        }
        assert_at_most(extra_cost, 1e-9);
        for (int machine = 0; machine < MOST_MACHINES; machine++) {
            assert_at_most(extra_load[machine], longest[machine] + 1e-9);
        }
    }
}

static void the_matching_is_the_cheapest(void **state) {
    (void)state;
    /* Job 0 prefers machine 0, but job 1 needs it more. Job 2 has no share. */
    const SbShare shares[] = {
        {0, 0, 0.5, 1, 1}, {0, 1, 0.5, 1, 2}, {1, 0, 0.5, 1, 1}, {1, 1, 0.5, 1, 9}};
    int64_t chosen[3];
    round_shares(shares, 4, 3, chosen);
    assert_int_equal(chosen[0], 1);
    assert_int_equal(chosen[1], 2);
    assert_int_equal(chosen[2], -1);
}

static void noise_opens_no_slot(void **state) {
    (void)state;
    const SbShare shares[] = {
        {0, 0, 0.5 + 1e-15, 1, 0}, {0, 1, 0.5 - 1e-15, 1, 5}, {1, 0, 0.5, 1, 0}, {1, 1, 0.5, 1, 5}};
    int64_t chosen[2];
    round_shares(shares, 4, 2, chosen);
    assert_int_not_equal(shares[chosen[0]].machine, shares[chosen[1]].machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(theorem_one_holds),
        cmocka_unit_test(the_matching_is_the_cheapest),
        cmocka_unit_test(noise_opens_no_slot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
