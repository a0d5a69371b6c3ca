/* The beam search that the prices guide, without annealing. */
#include "mincost/heuristics/dispatch.h"
#include "mincost/heuristics/priced_beam.h"
#include "support/bare_work.h"
#include "support/mincost_reference.h"
#include "support/solving.h"
#include "support/testing.h"

typedef struct Outcome {
    double dispatched;
    double cost; /* INFINITY if the beam does not suit, or finds nothing */
    double bound;
} Outcome;

static Outcome search(const SbInstance *instance, double units, int searches) {
    BareWork bare;
    SbWork *work = open_work(&bare, instance, SB_MINCOST);
    bare.request = request_for(SB_MINCOST, "best", "");
    const SbCostModel *model = sb_cost_model(work);
    SbCostIncumbent incumbent = sb_cost_incumbent(work, model, (SbGoal){1, NAN});
    sb_dispatch_by_rules(work, &incumbent, 1e9);
    Outcome outcome = {incumbent.schedule.cost, INFINITY, 0};
    SbPriceTask prices = {.hints = SB_ZEROED(work, SbJobHint, model->job_count),
                          .keeps_prices = true};
    SbRandom random = sb_random(1, 0);
    if (isfinite(sb_priced_beam_units(&incumbent))) {
        sb_raise_prices(work, &incumbent, &prices,
                        &(SbEffort){.allowed = units, .deadline = INFINITY});
    }
    for (int k = 0; k < searches && prices.best.count > 0; k++) {
        SbSlots found = sb_slots_new(work, model);
        sb_search_priced_beam(&incumbent, &prices, &random,
                              &(SbEffort){.allowed = units, .deadline = INFINITY}, &found);
        outcome.cost =
            found.count == model->job_count ? fmin(found.cost, outcome.cost) : outcome.cost;
        sb_offer_slots(work, &incumbent, &found);
    }
    assert_false(sb_failed(work));
    outcome.bound = prices.bound;
    close_work(&bare);
    return outcome;
}

static void it_mostly_finds_the_optimum_of_small_instances(void **state) {
    (void)state;
    int suited = 0;
    int optima = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        double unit = seed % 3 == 0 ? M_PI : 1;
        SbInstance *instance = random_mincost(seed, 5, unit);
        double cost = search(instance, 5e5, 1).cost / unit;
        sb_instance_free(instance);
        instance = random_mincost(seed, 5, 1);
        if (isfinite(cost)) {
            MincostOptima all;
            find_mincost_optima(instance, &all);
            double optimum = cheapest_with_every_job(&all);
            require(optimum <= cost * (1 + 1e-9), "seed %d: %g is below %g", (int)seed, cost,
                    optimum);
            suited++;
            optima += cost <= optimum * (1 + 1e-9);
        }
        sb_instance_free(instance);
    }
    assert_in_range(suited, 20, 400);
    assert_in_range(optima, suited * 9 / 10, suited);
}

/* More jobs than slots, and a longer schedule than one table of regrets. */
static void it_closes_most_of_the_gap_of_the_priority_rules(void **state) {
    (void)state;
    enum { JOBS = 500 };
    for (int32_t machines = 1; machines <= 4; machines += 3) {
        SbRandom random = sb_random(1, 0);
        SbBuilder *builder = sb_builder_new();
        for (int32_t machine = 0; machine < machines; machine++) {
            sb_builder_add_machine(builder, NULL);
        }
        for (int32_t job = 0; job < JOBS; job++) {
            double release = (double)sb_random_below(&random, 5 * JOBS / machines);
            sb_builder_add_job(builder, NULL, (double)sb_random_between(&random, 1, 10));
            sb_builder_allow_everywhere(builder, job, (double)sb_random_between(&random, 1, 12),
                                        release);
            sb_builder_set_due(builder, job, release);
        }
        SbInstance *instance = finished(builder);
        Outcome outcome = search(instance, 1e8, 2);
        require(outcome.cost - outcome.bound < 0.8 * (outcome.dispatched - outcome.bound),
                "%g to %g, above %g", outcome.dispatched, outcome.cost, outcome.bound);
        sb_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_mostly_finds_the_optimum_of_small_instances),
        cmocka_unit_test(it_closes_most_of_the_gap_of_the_priority_rules)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
