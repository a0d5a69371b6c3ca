#include "mincost/papers/two_phase.h"
#include "support/bare_work.h"
#include "support/mincost_reference.h"
#include "support/solving.h"
#include "support/testing.h"

typedef struct Probed {
    double profit;
    SbSlots schedule; /* its sums only */
} Probed;

static Probed probe_once(const SbInstance *instance, SbProbe probe) {
    BareWork bare;
    SbWork *work = open_work(&bare, instance, SB_MINCOST);
    const SbCostModel *model = sb_cost_model(work);
    Probed probed = {.schedule = sb_slots_new(work, model)};
    probed.profit = sb_two_phase(work, sb_prober_new(work, model), &probe, &probed.schedule);
    SbPiece *pieces = sb_slots_pieces(work, model, &probed.schedule);
    SbScore score;
    SbError error;
    require(sb_check_schedule(instance, SB_MINCOST, pieces, (size_t)probed.schedule.count, &score,
                              &error) == SB_OK,
            "%s", error.message);
    assert_near(score.objective, probed.schedule.cost, 1e-9 * (1 + score.objective));
    close_work(&bare);
    return probed;
}

static SbProbe probe_with(double reward, double least_share) {
    return (SbProbe){reward, 1, least_share, INFINITY, {.job = -1, .machine = -1}};
}

static double total_weight(const SbInstance *instance) {
    double total = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        total += instance->weight[job];
    }
    return total;
}

static void earns_half_the_greatest_profit_less_the_thresholds(void **state) {
    (void)state;
    static MincostOptima optima;
    static const double UNITS[] = {1, 0.1, 1.0 / 1024 / 1024};
    for (uint64_t seed = 0; seed < 400; seed++) {
        SbInstance *whole = random_mincost(seed, 7, 1);
        find_mincost_optima(whole, &optima);
        double weight = total_weight(whole);
        double reward = 1 + (double)(seed % 13);
        double greatest = 0;
        for (int set = 0; set < 1 << 7; set++) {
            greatest = fmax(greatest, reward * weight * optima.share[set] - optima.cost[set]);
        }
        for (int k = 0; k < 3; k++) {
            SbInstance *instance = random_mincost(seed, 7, UNITS[k]);
            double share = k == 2 ? 0.01 : 0;
            double profit =
                probe_once(instance, probe_with(reward * UNITS[k], share)).profit / UNITS[k];
            assert_at_most(greatest, 2 * profit + share * reward * weight);
            assert_at_most(profit, greatest);
            sb_instance_free(instance);
        }
        sb_instance_free(whole);
    }
}

/* The same jobs with an entry for every start. Weights are 1, so that sums are exact. */
static SbInstance *with_starts_listed(const SbInstance *windows, int horizon) {
    SbBuilder *builder = sb_builder_new();
    for (int32_t machine = 0; machine < windows->machine_count; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int32_t job = 0; job < windows->job_count; job++) {
        sb_builder_add_job(builder, NULL, 1);
        for (int64_t k = windows->first_pair[job]; k < windows->first_pair[job + 1]; k++) {
            for (int start = (int)windows->pair_release[k]; start < horizon; start++) {
                double end = start + windows->pair_time[k];
                double late = end - windows->due[job];
                double cost = windows->earliness_weight != NULL ? fabs(late) : fmax(late, 0);
                sb_builder_add_entry(builder, job, windows->pair_machine[k], start, end, cost);
            }
        }
    }
    return finished(builder);
}

static void windows_give_what_their_listed_starts_give(void **state) {
    (void)state;
    static const char *const SHAPES[] = {"n=30 w_max=1 p_max=12",
                                         "n=30 w_max=1 p_max=12 earliness=1 spread=0.5",
                                         "n=30 m=2 w_max=1 p_max=12 earliness=1"};
    for (uint64_t index = 0; index < 60; index++) {
        SbInstance *windows = generated("mincost", SHAPES[index % 3], index);
        SbInstance *listed = with_starts_listed(windows, 400);
        SbProbe probe = probe_with(5 + (double)index, 0);
        probe.exclusion = index % 2 == 0 ? probe.exclusion : (SbExclusion){3, 0, 20, 29};
        Probed a = probe_once(windows, probe);
        Probed b = probe_once(listed, probe);
        assert_true(a.schedule.count > 0);
        assert_int_equal(a.schedule.count, b.schedule.count);
        assert_near(a.schedule.cost, b.schedule.cost, 0);
        sb_instance_free(windows);
        sb_instance_free(listed);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(earns_half_the_greatest_profit_less_the_thresholds),
        cmocka_unit_test(windows_give_what_their_listed_starts_give)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
