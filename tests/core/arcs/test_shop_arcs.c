/* The path relaxation of a shop, its rules, cuts and tree against brute force. */
#include "exact/arcs/node.h"
#include "exact/arcs/search.h"
#include "model/instance.h"
#include "presolve/presolve.h"
#include "support/bare_work.h"
#include "support/general_reference.h"
#include "support/testing.h"
#include "toolkit/random.h"

typedef struct Run {
    SbUnits units;
    BareWork bare;
    SbWork *work;
    SbInstance *instance;
    double optimum; /* in the work's units */
    SbArcSearch *search;
    SbIncumbent incumbent;
    int shares;
} Run;

static void run_task(void *context, int task, SbEffort *effort, SbMessage *message) {
    const Run *run = context;
    sb_arc_search_run(run->search, task, run->shares, effort, message);
}

static void merge_task(void *context, int task, SbMessage *message) {
    (void)task;
    Run *run = context;
    SbRounded rounded = sb_arc_search_merge(run->search, message);
    if (rounded.pieces != NULL && run->units.is_whole) {
        assert_at_most(run->optimum, rounded.cost);
        sb_incumbent_offer_cost(&run->incumbent, rounded.cost);
    }
}

/* Makes the times about five times as long, without a common divisor. */
static SbInstance *long_shop(uint64_t seed, int jobs, SbObjective objective) {
    SbInstance *instance = random_shop(seed, jobs, objective, 5, 0);
    SbRandom random = sb_random(seed, 3);
    for (int64_t pair = 0; pair < sb_pair_count(instance); pair++) {
        instance->pair_time[pair] +=
            instance->pair_time[pair] > 0 ? (double)sb_random_below(&random, 5) : 0;
        instance->pair_release[pair] +=
            instance->pair_release[pair] > 0 ? (double)sb_random_below(&random, 5) : 0;
    }
    return instance;
}

static void open_run(Run *run, uint64_t seed, double unit, bool is_long) {
    int jobs = seed % 25 == 0 ? 6 : 2 + (int)(seed / 4 % 4);
    double origin = seed % 7 == 1 ? 3 : 0;
    SbObjective objective = SHOP_OBJECTIVE[seed % 4];
    *run = (Run){.instance = is_long ? long_shop(seed, jobs, objective)
                                     : random_shop(seed, jobs, objective, unit, origin * unit)};
    run->units = sb_units(run->instance, SB_GENERAL, true);
    run->work = open_work(&run->bare, run->instance, SB_GENERAL);
    run->bare.request = request_for(SB_GENERAL, "best", "");
    assert_true(sb_presolve(run->work, run->instance, &run->units, (SbForm){true, true}));
    run->incumbent = sb_incumbent(run->work);
    SbInstance *whole = random_shop(seed, jobs, objective, 1, origin);
    double optimum =
        shop_optimum(is_long ? run->instance : whole) * (objective == SB_MIN_LATE_JOBS ? 1 : unit);
    run->optimum = isinf(optimum) ? optimum : (double)sb_presolved_cost(&run->units, optimum);
    sb_instance_free(whole);
}

static void close_run(Run *run) {
    close_work(&run->bare);
    sb_instance_free(run->instance);
}

/* From a cutoff that no schedule need have, so that the search must find the optimum itself. */
static void search_from(Run *run, double cutoff) {
    run->incumbent.cost = cutoff;
    run->search = sb_arc_search_new(run->work, 1);
    if (run->search == NULL) {
        run->incumbent.bound = INFINITY; /* a job fits nowhere */
        return;
    }
    SbEffort effort = sb_effort(run->work, 1, run->units.is_whole ? 1e9 : 3e7, 0);
    sb_effort_agree(run->work, &effort);
    while ((run->shares = sb_arc_search_prepare(run->search, &run->incumbent)) > 0 &&
           !effort.is_over) {
        run->shares = run->shares > 3 ? 3 : run->shares;
        sb_run_round(run->work, &effort, &(SbRound){run->shares, 3e5, run_task, merge_task, run});
    }
    require(!sb_failed(run->work), "%s", run->work->failure.message);
    SbCertificate certificate = run->incumbent.certificate;
    if (certificate.kind != NULL) {
        double derived = sb_derive_arc_tree(run->work, certificate.values, certificate.count, 1);
        require(derived == run->incumbent.bound, "%.17g is not %.17g", derived,
                run->incumbent.bound);
    }
}

static void the_tree_ends_at_the_optimum(void **state) {
    (void)state;
    int infeasible = 0;
    for (uint64_t seed = 0; seed < 500; seed++) {
        Run run;
        open_run(&run, seed, 1, seed % 3 == 0);
        search_from(&run, seed % 9 == 0 ? INFINITY : run.optimum + (double)(seed % 9));
        require(run.incumbent.bound == run.optimum, "seed %d: %g is not %g", (int)seed,
                run.incumbent.bound, run.optimum);
        infeasible += isinf(run.optimum) && run.incumbent.certificate.kind != NULL;
        close_run(&run);
    }
    assert_true(infeasible > 0);
}

static void inexact_times_lose_little(void **state) {
    (void)state;
    int close = 0;
    for (uint64_t seed = 0; seed < 16; seed++) {
        Run run;
        open_run(&run, seed, M_SQRT2, false);
        search_from(&run, 1.01 * run.optimum);
        require(run.incumbent.bound <= run.optimum * (1 + 1e-12), "seed %d", (int)seed);
        close += run.incumbent.bound >= 0.99 * run.optimum;
        close_run(&run);
    }
    assert_in_range(close, 14, 16);
}

/* Changes the period, the cutoff and a few other values of a true tree. */
static void no_values_prove_more_than_the_optimum(void **state) {
    (void)state;
    static const double ODD[] = {0,    1,       -1,     2,     0.5,      1e-320,
                                 4096, -0x1p38, 0x1p36, 1e300, INFINITY, -INFINITY};
    for (uint64_t seed = 0; seed < 300; seed++) {
        Run run;
        open_run(&run, seed, 1, seed % 3 == 0);
        if (isfinite(run.optimum)) {
            search_from(&run, run.optimum + 5);
        }
        size_t count = run.incumbent.certificate.count;
        double *values = SB_NEW(run.work, double, count);
        SbRandom random = sb_random(seed, 1);
        for (int trial = 0; count > 0 && trial < 40; trial++) {
            memcpy(values, run.incumbent.values, count * sizeof *values);
            values[SB_ARCS_CUTOFF] = run.optimum + 1 + trial % 3;
            values[SB_ARCS_PERIOD] = 1 << trial % 3;
            for (int edit = 0; edit < trial / 10; edit++) {
                values[sb_random_below(&random, (int64_t)count)] =
                    ODD[sb_random_below(&random, sizeof ODD / sizeof ODD[0])];
            }
            double bound = sb_derive_arc_tree(run.work, values, count - (trial == 39), 1);
            require(sb_failed(run.work) || bound <= run.optimum, "seed %d: %g is above %g",
                    (int)seed, bound, run.optimum);
            sb_recover(run.work);
        }
        close_run(&run);
    }
}

/* From periods of 2 to 8 ticks, linked before or after they are cut. */
static void refining_loses_no_schedule(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 500; seed++) {
        Run run;
        open_run(&run, seed, 1, seed % 11 > 1);
        SbNodeSolver solver;
        if (!sb_node_solver_open(&solver, run.work, 1, 1 << (1 + seed % 3), 1024, 1)) {
            assert_true(isinf(run.optimum));
            close_run(&run);
            continue;
        }
        solver.proof.cutoff = fmin(run.optimum + 1, 1e6);
        SbSubproblem root = sb_enter_root(&solver.proof);
        root.stage = solver.ascent.stage;
        sb_node_begin(&solver, root, true, 1e6);
        solver.may_refine = seed / 20 % 2 == 0;
        SbEffort effort = sb_effort(run.work, 1, 1e7, 0);
        sb_node_solve(&solver, 0.01, &effort);
        solver.may_refine = true;
        sb_node_solve(&solver, 0.01, &effort);
        require(!sb_failed(run.work) && solver.subproblem.bound <= run.optimum, "seed %d",
                (int)seed);
        close_run(&run);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_tree_ends_at_the_optimum),
                                       cmocka_unit_test(inexact_times_lose_little),
                                       cmocka_unit_test(no_values_prove_more_than_the_optimum),
                                       cmocka_unit_test(refining_loses_no_schedule)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
