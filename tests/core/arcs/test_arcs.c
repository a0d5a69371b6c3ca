/* The path relaxation, its rules and its tree against brute force. */
#include "exact/arcs/node.h"
#include "exact/arcs/search.h"
#include "presolve/presolve.h"
#include "support/bare_work.h"
#include "support/mincost_reference.h"
#include "support/testing.h"
#include "toolkit/random.h"
#include "verify/arcs/proof.h"

typedef struct Run {
    SbUnits units;
    BareWork bare;
    SbWork *work;
    SbArcSearch *search;
    double phi;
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
    const SbInstance *instance = run->work->instance;
    SbRounded rounded = sb_arc_search_merge(run->search, message);
    if (rounded.pieces != NULL && sb_incumbent_offer_cost(&run->incumbent, rounded.cost)) {
        SbPiece pieces[64];
        size_t count = 0;
        for (int32_t job = 0; job < instance->job_count; job++) {
            pieces[count] = rounded.pieces[job];
            count += rounded.pieces[job].machine >= 0;
        }
        SbScore score;
        SbError error;
        require(sb_check_schedule(instance, SB_MINCOST, pieces, count, &score, &error) == SB_OK,
                "%s", error.message);
        assert_at_most(score.objective, rounded.cost);
        assert_true(score.covered >= run->phi - 1e-11);
    }
}

static void open_run(Run *run, const SbInstance *instance, double phi) {
    *run = (Run){.phi = phi, .units = sb_units(instance, SB_MINCOST, phi == 1)};
    run->work = open_work(&run->bare, instance, SB_MINCOST);
    run->bare.request = request_for(SB_MINCOST, "best", "");
    sb_request_set(&run->bare.request, "phi", phi, NULL);
    assert_true(sb_presolve(run->work, instance, &run->units, (SbForm){true, true}));
    run->incumbent = sb_incumbent(run->work);
}

/* From a cutoff that no schedule need have, so that the search must find the optimum itself. */
static void search_from(Run *run, double cutoff) {
    run->incumbent.cost = cutoff;
    run->search = sb_arc_search_new(run->work, run->phi);
    assert_non_null(run->search);
    SbEffort effort = sb_effort(run->work, 1, 3e9, 0);
    sb_effort_agree(run->work, &effort);
    while ((run->shares = sb_arc_search_prepare(run->search, &run->incumbent)) > 0 &&
           !effort.is_over) {
        run->shares = run->shares > 3 ? 3 : run->shares;
        sb_run_round(run->work, &effort, &(SbRound){run->shares, 3e5, run_task, merge_task, run});
    }
    require(!sb_failed(run->work), "%s", run->work->failure.message);
    SbCertificate certificate = run->incumbent.certificate;
    if (certificate.kind != NULL) {
        assert_near(sb_derive_arc_tree(run->work, certificate.values, certificate.count, run->phi),
                    run->incumbent.bound, 0);
    }
}

/* With many ties, and often without release dates, where the rules on machine ends apply. */
static SbInstance *parallel_instance(uint64_t seed, int jobs, int longest, double offset) {
    SbRandom random = sb_random(seed, 9);
    int machines = (int)sb_random_between(&random, 1, 3);
    int64_t span = (int64_t)jobs * longest / 2 / machines;
    bool is_unrelated = seed % 3 == 0;
    SbBuilder *builder = sb_builder_new();
    sb_builder_set_cost_kind(builder, (SbCostKind)(seed / 3 % SB_COST_KIND_COUNT));
    for (int machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int job = 0; job < jobs; job++) {
        sb_builder_add_job(builder, NULL, (double)sb_random_below(&random, 4));
        double release =
            offset + (seed % 5 < 2 ? (double)sb_random_below(&random, span / 2 + 1) : 0);
        double time = 0;
        for (int machine = 0; machine < machines; machine++) {
            time = machine == 0 || is_unrelated
                       ? (double)sb_random_between(&random, seed % 7 != 0, longest)
                       : time;
            sb_builder_allow(builder, job, machine, time, release);
        }
        sb_builder_set_due(builder, job, release + (double)sb_random_below(&random, span + 1));
        if (seed % 11 == 0) {
            sb_builder_set_deadline(
                builder, job, release + longest + (double)sb_random_below(&random, 2 * span + 1));
        }
    }
    return finished(builder);
}

static const double PHIS[] = {1, 1, 1, 0.8, 1, 0.5, 1};

static SbInstance *small_instance(uint64_t seed, double *optimum) {
    static MincostOptima optima;
    int jobs = 2 + (int)(seed / 2 % 8);
    SbInstance *instance =
        seed % 2 == 0 ? random_mincost(seed, jobs, 1) : parallel_instance(seed / 2, jobs, 7, 0);
    find_mincost_optima(instance, &optima);
    double phi = PHIS[seed % 7];
    *optimum = phi == 1 ? cheapest_with_every_job(&optima) : cheapest_covering(&optima, phi);
    return instance;
}

static void the_tree_ends_at_the_optimum(void **state) {
    (void)state;
    int proved = 0;
    int feasible = 0;
    for (uint64_t seed = 0; seed < 1500; seed++) {
        double optimum = 0;
        SbInstance *instance = small_instance(seed, &optimum);
        Run run;
        open_run(&run, instance, PHIS[seed % 7]);
        if (isfinite(optimum)) {
            optimum = (double)sb_presolved_cost(&run.units, optimum);
            search_from(&run, optimum + 1 + (double)(seed % 9));
            require(run.incumbent.bound <= optimum, "seed %d: %g is above %g", (int)seed,
                    run.incumbent.bound, optimum);
            proved += run.incumbent.bound == optimum && run.incumbent.cost == optimum;
            feasible++;
        }
        close_work(&run.bare);
        sb_instance_free(instance);
    }
    assert_true(feasible > 1000);
    assert_int_equal(proved, feasible);
}

static void an_offset_changes_no_tree(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 12; seed++) {
        Run runs[2];
        SbInstance *instances[2];
        for (int k = 0; k < 2; k++) {
            instances[k] = parallel_instance(seed, 14, 30, k * 1.7e12);
            open_run(&runs[k], instances[k], 1);
            search_from(&runs[k], 1e4);
        }
        assert_near(runs[0].incumbent.bound, runs[0].incumbent.cost, 0);
        assert_near(runs[0].incumbent.bound, runs[1].incumbent.bound, 0);
        for (int k = 0; k < 2; k++) {
            close_work(&runs[k].bare);
            sb_instance_free(instances[k]);
        }
    }
}

/* Changes the period, the cutoff and a few other values of a true tree. */
static void no_values_prove_more_than_the_optimum(void **state) {
    (void)state;
    static const double ODD[] = {0,    1,       -1,     2,     0.5,      1e-320,
                                 4096, -0x1p38, 0x1p38, 1e300, INFINITY, -INFINITY};
    for (uint64_t seed = 0; seed < 400; seed++) {
        double optimum = 0;
        SbInstance *instance = small_instance(seed, &optimum);
        Run run;
        open_run(&run, instance, PHIS[seed % 7]);
        optimum = (double)sb_presolved_cost(&run.units, optimum);
        if (isfinite(optimum)) {
            search_from(&run, optimum + 5);
        }
        size_t count = run.incumbent.certificate.count;
        double *values = SB_NEW(run.work, double, count);
        SbRandom random = sb_random(seed, 1);
        for (int trial = 0; count > 0 && trial < 40; trial++) {
            memcpy(values, run.incumbent.values, count * sizeof *values);
            values[SB_ARCS_CUTOFF] = optimum + 1 + trial % 3;
            values[SB_ARCS_PERIOD] = 1 << trial % 3;
            for (int edit = 0; edit < trial / 10; edit++) {
                values[sb_random_below(&random, (int64_t)count)] =
                    ODD[sb_random_below(&random, sizeof ODD / sizeof ODD[0])];
            }
            double bound = sb_derive_arc_tree(run.work, values, count - (trial == 39), run.phi);
            require(sb_failed(run.work) || bound <= optimum, "seed %d: %g is above %g", (int)seed,
                    bound, optimum);
            sb_recover(run.work);
        }
        close_work(&run.bare);
        sb_instance_free(instance);
    }
}

/* Every order of the jobs on one machine, each as early as it can. */
static double cheapest_order(const SbInstance *instance, unsigned left, double now) {
    double least = left == 0 ? 0 : INFINITY;
    for (int32_t job = 0; job < instance->job_count; job++) {
        double end = fmax(now, instance->pair_release[job]) + instance->pair_time[job];
        if ((left >> (unsigned)job & 1U) != 0 && !(end > instance->deadline[job])) {
            double cost = instance->weight[job] * fmax(end - instance->due[job], 0);
            least = fmin(least, cost + cheapest_order(instance, left ^ 1U << (unsigned)job, end));
        }
    }
    return least;
}

static void long_horizons_are_refined_down_to_the_optimum(void **state) {
    (void)state;
    int proved = 0;
    for (uint64_t seed = 0; seed < 20; seed++) {
        SbRandom random = sb_random(seed, 2);
        WindowJob jobs[7];
        for (int k = 0; k < 7; k++) {
            double time =
                (double)sb_random_between(&random, 1, k == 0 && seed % 4 == 0 ? 300 : 100000);
            double release = (double)sb_random_below(&random, seed % 2 == 0 || k == 0 ? 1 : 200000);
            jobs[k] = (WindowJob){(double)sb_random_between(&random, 1, 9), time, release,
                                  (double)sb_random_below(&random, 250000),
                                  k == 1 ? release + 150000 : NAN};
        }
        SbInstance *instance = window_instance(jobs, 7, SB_TARDINESS);
        Run run;
        open_run(&run, instance, 1);
        double optimum = (double)sb_presolved_cost(&run.units, cheapest_order(instance, 127, 0));
        search_from(&run, optimum + 1);
        require(run.incumbent.bound <= optimum, "seed %d", (int)seed);
        proved += run.incumbent.bound == optimum;
        close_work(&run.bare);
        sb_instance_free(instance);
    }
    assert_int_equal(proved, 20);
}

/* From periods of 2 to 8 ticks, linked before or after they are cut. */
static void refining_loses_no_schedule(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 600; seed++) {
        static MincostOptima optima;
        SbInstance *instance = parallel_instance(seed, 3 + (int)(seed % 4), 24, 0);
        find_mincost_optima(instance, &optima);
        Run run;
        open_run(&run, instance, 1);
        double optimum = (double)sb_presolved_cost(&run.units, cheapest_with_every_job(&optima));
        SbNodeSolver solver;
        assert_true(sb_node_solver_open(&solver, run.work, 1, 1 << (1 + seed % 3), 1024, 1));
        solver.proof.cutoff = fmin(optimum + 1, 1e6);
        SbSubproblem root = sb_enter_root(&solver.proof);
        root.stage = solver.ascent.stage;
        sb_node_begin(&solver, root, true, seed % 2 == 0 ? 0 : 1e6);
        SbEffort effort = sb_effort(run.work, 1, 1e7, 0);
        sb_node_solve(&solver, 0.01, &effort);
        solver.most_places = 1e6;
        sb_node_solve(&solver, 0.01, &effort);
        require(!sb_failed(run.work) && solver.subproblem.bound <= optimum, "seed %d", (int)seed);
        close_work(&run.bare);
        sb_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tree_ends_at_the_optimum), cmocka_unit_test(an_offset_changes_no_tree),
        cmocka_unit_test(no_values_prove_more_than_the_optimum),
        cmocka_unit_test(long_horizons_are_refined_down_to_the_optimum),
        cmocka_unit_test(refining_loses_no_schedule)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
