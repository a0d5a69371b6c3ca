/* The prices of machine time and of arcs for `general`, against brute force. */
#include "general/bounds/provers.h"
#include "mincost/bounds/bounds.h"
#include "presolve/presolve.h"
#include "support/bare_work.h"
#include "support/general_reference.h"
#include "support/testing.h"
#include "toolkit/random.h"
#include "verify/general/price_model.h"
#include "verify/mincost/prices.h"
#include "verify/proofs.h"

#ifndef SHOPS
#define SHOPS 400
#endif
enum { SUMS = 4, MOST_JOBS = 400, MOST_TICKS = 4096 };

static SbWork *open_shop(BareWork *bare, const SbInstance *instance, SbUnits *units) {
    SbWork *work = open_work(bare, instance, SB_GENERAL);
    bare->request = request_for(SB_GENERAL, "best", "");
    *units = sb_units(instance, SB_GENERAL, true);
    assert_true(sb_presolve(work, instance, units, (SbForm){true, true}));
    return work;
}

static double derive(SbWork *work, SbCertificate certificate) {
    const SbProofKind *kind = SB_GENERAL_PROOFS;
    while (strcmp(kind->name, certificate.kind) != 0) {
        kind++;
    }
    return sb_round_bound_up(work, kind->derive(work, certificate.values, certificate.count, 1));
}

/* The prover is told of this cost, for a schedule in which each job ends `step` after the last. */
static SbIncumbent prove(SbWork *work, double cost, double step, int rounds) {
    const SbShop *shop = sb_whole_shop(work);
    int32_t machine[MOST_JOBS];
    double end[MOST_JOBS];
    for (int32_t job = 0; job < shop->job_count; job++) {
        int32_t machine_class = sb_option_at(shop, job, 0).machine_class;
        machine[job] = shop->machines.item[shop->machines.first[machine_class]];
        end[job] = step * (job + 1);
    }
    SbBestSchedule best = {.machine = machine, .end = end};
    const SbProver *prover = &SB_PRICE_PROVER;
    void *state = prover->open(work, shop);
    SbIncumbent incumbent = sb_incumbent(work);
    incumbent.cost = cost;
    while (prover->prepare(state, &incumbent, &best).tasks > 0 && rounds-- > 0) {
        SbMessage message = {0};
        prover->run(state, 0, 1, &(SbEffort){.allowed = 3e5, .deadline = INFINITY}, &message);
        prover->merge(state, &message);
    }
    require(!sb_failed(work), "%s", work->failure.message);
    return incumbent;
}

static double pooled_bound(SbWork *work) {
    const SbCostModel *model = sb_pooled_price_model(work);
    SbCostIncumbent guide = {sb_incumbent(work), model, {1, NAN}, sb_slots_new(work, model), true};
    sb_raise_prices(work, &guide, &(SbPriceTask){0},
                    &(SbEffort){.allowed = 1e6, .deadline = INFINITY});
    require(!sb_failed(work), "%s", work->failure.message);
    return guide.bounds.bound;
}

static void forge(SbWork *work, SbCertificate honest, double optimum, int seed) {
    static const double FACTORS[] = {0, 0.5, 1.01, 2, 1e3, 1e17, 1e140, -1};
    SbRandom random = sb_random((uint64_t)seed, 1);
    double *values = SB_NEW(work, double, honest.count);
    for (int trial = 0; trial < 12; trial++) {
        memcpy(values, honest.values, honest.count * sizeof *values);
        for (int k = 0; k <= trial % 3; k++) {
            double *value = &values[sb_random_below(&random, (int64_t)honest.count)];
            *value = (*value + (trial % 2) * 0.5) * FACTORS[sb_random_below(&random, 8)];
        }
        const char *kind = trial % 4 == 0 ? SB_SHOP_OVERLOAD_PROOF : SB_SHOP_PRICES_PROOF;
        double bound = derive(work, (SbCertificate){kind, values, honest.count - (trial == 11)});
        require(sb_failed(work) || bound <= optimum, "seed %d: forged %.17g, above %.17g", seed,
                bound, optimum);
        sb_recover(work);
    }
}

static void no_bound_passes_the_optimum_and_most_reach_it(void **state) {
    (void)state;
    int reached = 0;
    for (int seed = 0; seed < SHOPS; seed++) {
        SbObjective objective = SHOP_OBJECTIVE[seed % SUMS];
        double unit = seed % 7 == 0 ? 0.1 : seed % 7 == 1 ? sqrt(2) : 1;
        double origin = seed % 7 == 2 ? 3 : seed % 7 == 3 ? 1e9 : 0;
        int jobs = origin > 3 ? 4 : 1 + seed % 5;
        SbInstance *whole = random_shop((uint64_t)seed, jobs, objective, 1, origin);
        SbInstance *instance = random_shop((uint64_t)seed, jobs, objective, unit, origin);
        BareWork bare;
        SbUnits units;
        SbWork *work = open_shop(&bare, instance, &units);
        double optimum = (double)sb_presolved_cost(
            &units, shop_optimum(whole) * (objective == SB_MIN_LATE_JOBS ? 1 : unit));
        optimum = units.is_whole ? round(optimum) : optimum * (1 + 1e-12) + 1e-13;
        SbIncumbent found = prove(work, seed % 11 == 0 ? INFINITY : optimum + 9, 3.3, 8);
        require(found.bound <= optimum, "seed %d: %.17g, above %.17g", seed, found.bound, optimum);
        reached += found.bound >= 0.99 * optimum - 1e-9;
        if (found.values != NULL) {
            double derived = derive(work, found.certificate);
            require(derived >= found.bound * (1 - 1e-12) && derived <= optimum,
                    "seed %d: %.17g is derived as %.17g", seed, found.bound, derived);
            forge(work, found.certificate, optimum, seed);
        }
        if (sb_whole_shop(work)->options == NULL && sb_whole_shop(work)->class_count > 1) {
            require(pooled_bound(work) <= optimum, "seed %d: pooled", seed);
        }
        close_work(&bare);
        sb_instance_free(instance);
        sb_instance_free(whole);
    }
    require(reached > 0.7 * SHOPS, "only %d", reached);
}

/* On one machine, each pair of unit jobs counts when its second ends, by an arc or as an order.
 * Without that, the bound would be at most half the optimum. */
static void arcs_and_orders_are_priced(void **state) {
    (void)state;
    for (int has_orders = 0; has_orders < 2; has_orders++) {
        SbBuilder *builder = sb_builder_new();
        sb_builder_add_machine(builder, NULL);
        double optimum = 0;
        for (int job = 0; job < MOST_JOBS; job++) {
            int pair = job / 2;
            sb_builder_add_job(builder, NULL, has_orders ? 1 : job % 2 * (pair + 1));
            sb_builder_allow_everywhere(builder, job, 1, 0);
            if (has_orders && job % 2 == 1) {
                sb_builder_add_order(builder, NULL, pair + 1);
                sb_builder_add_member(builder, pair, job - 1);
                sb_builder_add_member(builder, pair, job);
            } else if (job % 2 == 1) {
                sb_builder_add_predecessor(builder, job, job - 1);
            }
            optimum += job % 2 * (pair + 1) * (MOST_JOBS - 2 * pair);
        }
        sb_builder_set_objective(builder, SB_MIN_COMPLETION);
        SbInstance *instance = finished(builder);
        BareWork bare;
        SbUnits units;
        double bound = prove(open_shop(&bare, instance, &units), 2 * optimum, 1, 200).bound;
        optimum = (double)sb_presolved_cost(&units, optimum);
        require(bound >= 0.95 * optimum && bound <= optimum, "%g against %g", bound, optimum);
        close_work(&bare);
        sb_instance_free(instance);
    }
}

static double paid_for_arcs(const SbCostModel *model, const SbArcPrices *prices, int32_t job,
                            double start, double end) {
    double paid = 0;
    for (int32_t k = 0; k < model->rules->arc_count; k++) {
        SbPrecedence arc = model->rules->arcs[k];
        double from = sb_cells_origin(prices, &model->rules->jobs[arc.head]);
        double last =
            sb_cells_origin(prices, &model->rules->jobs[arc.tail]) + prices->cells * prices->width;
        for (int cell = 0; (arc.tail == job || arc.head == job) && from < last; cell++) {
            double held = arc.tail == job ? end - from : from + prices->width - start;
            paid += prices->rates[k * prices->cells + cell] * fmax(fmin(held, prices->width), 0);
            from += prices->width;
        }
    }
    return paid;
}

/* Tries every real start, by the shop's own rules. */
static double least_by_ticks(const SbShop *shop, const SbCostModel *model, const SbPrices *prices,
                             int32_t index, const double *rates) {
    const SbOption *option = &model->options[index];
    const SbShopJob *job = &model->rules->jobs[option->job];
    const SbMachineClass *machines = &model->rules->classes[option->machine];
    SbShopOption given = {option->length - model->rules->setup[index], 0, option->machine};
    double least = INFINITY;
    for (int start = (int)job->ready; start <= shop->horizon; start++) {
        double end = sb_shop_end(shop, given, start);
        double open_end = given.time > 0 ? sb_class_open_time(machines, end) : end;
        if (open_end - option->length < option->release || open_end > option->deadline ||
            (given.time > 0 && sb_shop_start(shop, option->job, given, start) != start)) {
            continue;
        }
        double late = fmax(end - job->due, 0);
        double value = job->weight * (model->rules->counts_late ? late > 0 : late) +
                       paid_for_arcs(model, &prices->arcs, option->job, start, end);
        for (int tick = (int)(open_end - option->length); tick < open_end; tick++) {
            value += rates[tick];
        }
        least = fmin(least, value);
    }
    return least;
}

/* Whole numbers, so that sums are exact and ties are many. */
static void the_search_for_places_equals_a_trial_of_every_tick(void **state) {
    (void)state;
    static SbPricePoint points[MOST_TICKS];
    static SbPricePoint room[MOST_TICKS / 2];
    static double rates[MOST_TICKS];
    for (uint64_t seed = 0; seed < SHOPS / 2; seed++) {
        SbInstance *instance = random_shop(seed, 14, SHOP_OBJECTIVE[seed % SUMS], 1, 0);
        BareWork bare;
        SbWork *work = open_shop(&bare, instance, &(SbUnits){0});
        const SbCostModel *model = sb_price_model(work);
        SbRandom random = sb_random(seed, 2);
        SbPrices prices = {.arcs = sb_arc_prices(work, model, SB_FEWEST_CELLS << (seed % 3),
                                                 (double)sb_random_between(&random, 1, 20))};
        for (size_t k = 0; k < sb_rate_count(model, &prices.arcs); k++) {
            prices.arcs.rates[k] = fmax((double)sb_random_between(&random, -6, 6), 0);
        }
        sb_add_up_arcs(model, &prices.arcs);
        int32_t count = 0;
        double rate = (double)sb_random_below(&random, 60);
        double paid = 0;
        for (int tick = 0; tick <= model->horizon; tick++) {
            if (tick == 0 || sb_random_below(&random, 1 + (int64_t)(seed % 11)) == 0) {
                rate = fmax(rate + (double)sb_random_between(&random, -5, 3), 0);
                points[count++] = (SbPricePoint){tick, rate, paid, 0};
            }
            paid += rates[tick] = rate;
        }
        SbCurve curve = sb_curve(points, count, room);
        for (int32_t k = 0; k < model->option_count; k++) {
            SbPlaceSearch search = {1, (double)(seed % 4), INFINITY, .best.value = INFINITY};
            sb_find_option_places(model, &prices, &curve, k, &search);
            double least = least_by_ticks(sb_whole_shop(work), model, &prices, k, rates);
            require(search.best.value == least, "seed %d, option %d: %g, not %g", (int)seed, k,
                    search.best.value, least);
        }
        close_work(&bare);
        sb_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_bound_passes_the_optimum_and_most_reach_it),
        cmocka_unit_test(arcs_and_orders_are_priced),
        cmocka_unit_test(the_search_for_places_equals_a_trial_of_every_tick)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
