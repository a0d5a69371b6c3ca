/* The origin and the units of an instance change neither a schedule's quality nor its status. */
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

/* An instant t becomes (t * times + shift) / over, a length t * times / over, a weight w / share.
 */
typedef struct Units {
    double shift;
    double times;
    double over;
    double share;
} Units;

static const Units PLAIN = {0, 1, 1, 1};
static const Units OTHERS[] = {{1700000000, 1, 1, 1}, {1700000000000, 1, 1, 2},
                               {1.7e15, 1, 1, 1},     {0x1p53 - 1e5, 1, 1, 1},
                               {0, 1, 10, 10},        {1700000000000, 1, 1000, 1},
                               {0, 3600, 1, 100},     {1.7e15, 60, 1, 1},
                               {17, 25, 1e8, 1},      {1000, 1, 60, 3}};

static double instant(Units units, int64_t time) {
    return ((double)time * units.times + units.shift) / units.over;
}

static SbInstance *instance_in(Units units, SbProblem problem, uint64_t seed) {
    SbRandom random = sb_random(seed, 0);
    bool is_makespan = problem == SB_MAKESPAN || problem == SB_MAKESPAN_PMTN;
    bool has_orders = (problem == SB_ORDERS || problem == SB_ORDERS_PMTN) && seed % 2 == 0;
    int jobs = seed % 3 == 0 ? 18 : 6;
    int machines = problem == SB_SINGLE || problem == SB_SINGLE_PMTN ? 1 : 1 + (int)(seed % 3);
    SbBuilder *builder = sb_builder_new();
    sb_builder_set_cost_kind(builder, (SbCostKind)(seed % SB_COST_KIND_COUNT));
    sb_builder_set_objective(builder, problem == SB_GENERAL ? SB_MIN_COMPLETION : SB_AS_COST_KIND);
    for (int machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int order = 0; has_orders && order < 3; order++) {
        sb_builder_add_order(builder, NULL, (double)sb_random_between(&random, 1, 9) / units.share);
    }
    for (int job = 0; job < jobs; job++) {
        sb_builder_add_job(builder, NULL, (double)sb_random_between(&random, 1, 9) / units.share);
        int64_t release = job == 0 ? 0 : sb_random_below(&random, 4 * (int64_t)jobs);
        for (int machine = 0; machine < machines; machine++) {
            double time = (double)sb_random_between(&random, 1, 12) * units.times / units.over;
            sb_builder_allow(builder, job, machine, time,
                             is_makespan ? 0 : instant(units, release));
        }
        if (has_orders) {
            sb_builder_add_member(builder, job % 3, job);
        }
        if (problem == SB_MINCOST) {
            sb_builder_set_due(builder, job,
                               instant(units, release + sb_random_below(&random, 15)));
            int64_t deadline = release + sb_random_between(&random, 10, 80);
            sb_builder_set_deadline(builder, job, seed % 5 == 0 ? instant(units, deadline) : NAN);
        }
    }
    return finished(builder);
}

static void compare(const SbResult *plain, const SbResult *other, Units units, bool is_exact) {
    assert_int_equal(plain->status, other->status);
    assert_int_equal(plain->piece_count, other->piece_count);
    for (size_t k = 0; is_exact && k < plain->piece_count; k++) {
        assert_int_equal(plain->pieces[k].job, other->pieces[k].job);
        assert_near(other->pieces[k].end, instant(units, (int64_t)plain->pieces[k].end), 0);
    }
}

static void sweep(const SbAlgorithm *algorithm, uint64_t seed) {
    SbProblem problem = algorithm->problem;
    SbRequest request = sb_request(algorithm);
    sb_request_set(&request, "effort", 0.002, NULL);
    SbInstance *instance = instance_in(PLAIN, problem, seed);
    Solved plain = solve_request(instance, &request);
    bool has_fractions = problem == SB_MAKESPAN_PMTN || problem == SB_ORDERS_PMTN;
    for (size_t k = 0; k < sizeof OTHERS / sizeof OTHERS[0]; k++) {
        Units units = OTHERS[k];
        bool costs_by_origin = problem == SB_MINCOST && instance->cost_kind == SB_COMPLETION &&
                               strcmp(algorithm->name, "best") != 0;
        /* Doubles near 2^53 hold no fractions of a piece. */
        if (problem == SB_MAKESPAN || problem == SB_MAKESPAN_PMTN || costs_by_origin ||
            (has_fractions && units.shift > 1e13)) {
            units.shift = 0;
        }
        SbInstance *moved = instance_in(units, problem, seed);
        Solved other = solve_request(moved, &request);
        compare(plain.result, other.result, units, !has_fractions);
        double flow = sb_flow_time(instance, problem, plain.result).objective;
        if (!isnan(flow)) {
            double scale = units.times / units.over / units.share;
            assert_near(sb_flow_time(moved, problem, other.result).objective / scale, flow,
                        has_fractions ? 0.05 : 1e-12 * flow);
        }
        sb_solver_free(other.solver);
        sb_instance_free(moved);
    }
    sb_solver_free(plain.solver);
    sb_instance_free(instance);
}

/* The others are defined in terms of time 0, or keep their certificates in the given units. */
static void shifted_and_scaled_instances_get_the_same_result(void **state) {
    (void)state;
    for (SbProblem problem = 0; problem < SB_PROBLEM_COUNT; problem++) {
        assert_true(sb_algorithm_named(problem, "best")->takes_ticks);
        for (int k = 0; sb_algorithm_at(problem, k) != NULL; k++) {
            for (uint64_t seed = 0; sb_algorithm_at(problem, k)->takes_ticks && seed < 12; seed++) {
                sweep(sb_algorithm_at(problem, k), seed);
            }
        }
    }
}

static void no_algorithm_is_called_optimal_because_of_an_offset(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 60; seed++) {
        SbProblem problem = seed % 2 == 0 ? SB_SINGLE : SB_ORDERS;
        SbInstance *instance = instance_in(OTHERS[seed % 3], problem, 1 + seed * 3);
        Solved best = solve_feasibly(instance, problem, "best", "effort=0.01");
        assert_int_equal(best.result->status, SB_OPTIMAL);
        double least = sb_flow_time(instance, problem, best.result).objective;
        for (int k = 0; sb_algorithm_at(problem, k) != NULL; k++) {
            const char *name = sb_algorithm_at(problem, k)->name;
            Solved solved = solve_feasibly(instance, problem, name,
                                           strcmp(name, "best") == 0 ? "effort=0" : "");
            SbFlowTime flow = sb_flow_time(instance, problem, solved.result);
            assert_true(flow.lower_bound <= least && least <= flow.objective);
            assert_true(solved.result->status != SB_OPTIMAL || flow.objective == least);
            sb_solver_free(solved.solver);
        }
        sb_solver_free(best.solver);
        sb_instance_free(instance);
    }
}

typedef struct Job {
    double time, weight, release, deadline;
} Job;

static SbInstance *one_machine(const Job *jobs, int count, SbCostKind kind) {
    SbBuilder *builder = sb_builder_new();
    sb_builder_set_cost_kind(builder, kind);
    for (int job = 0; job < count; job++) {
        sb_builder_add_job(builder, NULL, jobs[job].weight);
        sb_builder_allow(builder, job, 0, jobs[job].time, jobs[job].release);
        sb_builder_set_deadline(builder, job, jobs[job].deadline);
    }
    return finished(builder);
}

static void expect(SbInstance *instance, SbProblem problem, const char *algorithm, SbStatus status,
                   double objective) {
    SbRequest request = request_for(problem, algorithm, "");
    Solved solved = solve_request(instance, &request);
    assert_true(status == SB_STATUS_COUNT || solved.result->status == status);
    assert_near(solved.result->objective, objective, 0);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

static void timestamps_get_their_known_optima(void **state) {
    (void)state;
    const double t = 1700000000000;
    const Job three[] = {{4, 3, t + 5, NAN}, {7, 4.5, t + 2, NAN}, {9, 2.5, t + 1, NAN}};
    expect(one_machine(three, 3, SB_COMPLETION), SB_ORDERS, "best", SB_OPTIMAL, 17000000000134.5);
    const Job two[] = {{6, 1, t, NAN}, {3, 1, t + 5, NAN}};
    expect(one_machine(two, 2, SB_COMPLETION), SB_ORDERS_PMTN, "best", SB_STATUS_COUNT,
           3400000000015);
    const Job held[] = {{1000, 1, t, NAN}, {1, 1.5, t + 1, NAN}};
    expect(one_machine(held, 2, SB_COMPLETION), SB_SINGLE, "online", SB_FEASIBLE, 4250000002501.5);
    expect(one_machine(held, 2, SB_COMPLETION), SB_SINGLE, "best", SB_OPTIMAL, 4250000001005);
    /* No shift removes the offset here, and no tick fits a seventh. */
    const Job apart[] = {{1.0 / 7, 1, 0, NAN}, {1000, 1, t, NAN}, {1, 1.5, t + 1, NAN}};
    expect(one_machine(apart, 3, SB_COMPLETION), SB_SINGLE, "online", SB_FEASIBLE,
           4250000002501.5 + 2.0 / 7);
}

static void a_piece_is_never_a_tick_short(void **state) {
    (void)state;
    const struct {
        Job job;
        double start, short_end, end;
    } cases[] = {{{2, 1, 0x1p52, NAN}, 0x1p52, 0x1p52 + 1, 0x1p52 + 2},
                 {{2, 1, 1.7e15, NAN}, 1.7e15, 1.7e15 + 1.75, 1.7e15 + 2},
                 {{2e-6, 1, 4.4e9, NAN}, 4.4e9, 4400000000.000001, 4400000000.000002}};
    for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
        SbInstance *instance = one_machine(&cases[k].job, 1, SB_FLOW);
        for (SbProblem problem = SB_SINGLE; problem <= SB_MINCOST; problem += SB_MINCOST) {
            SbScore score;
            SbPiece piece = {0, 0, cases[k].start, cases[k].short_end};
            assert_int_equal(sb_check_schedule(instance, problem, &piece, 1, &score, NULL),
                             SB_FAULT);
            piece.end = cases[k].end;
            assert_int_equal(sb_check_schedule(instance, problem, &piece, 1, &score, NULL), SB_OK);
            assert_near(score.objective, problem == SB_MINCOST ? cases[k].job.time : piece.end, 0);
        }
        sb_instance_free(instance);
    }
}

static SbInstance *identical(int listed_jobs) {
    SbBuilder *builder = sb_builder_new();
    for (int job = 0; job < 14; job++) {
        sb_builder_add_job(builder, NULL, 1 + job % 4);
        for (int machine = 0; job < listed_jobs && machine < 3; machine++) {
            sb_builder_allow(builder, job, machine, 3 + job * job % 11, 0);
        }
        if (job >= listed_jobs) {
            sb_builder_allow_everywhere(builder, job, 3 + job * job % 11, 0);
        }
    }
    for (int machine = 0; machine < 3; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    return finished(builder);
}

static void identical_machines_mean_the_same_in_either_form(void **state) {
    (void)state;
    SbInstance *forms[] = {identical(0), identical(5), identical(14)};
    assert_true(forms[0]->identical_machines && !forms[1]->identical_machines);
    assert_int_equal(sb_owner_count(forms[0], SB_OF_PAIR), 14);
    assert_memory_equal(forms[1]->pair_time, forms[2]->pair_time, sizeof(double[42]));
    for (SbProblem problem = SB_MAKESPAN; problem < SB_PROBLEM_COUNT; problem++) {
        for (int k = 0; sb_algorithm_at(problem, k) != NULL; k++) {
            SbRequest request = sb_request(sb_algorithm_at(problem, k));
            sb_request_set(&request, "effort", 0.005, NULL);
            Solved compact = solve_request(forms[0], &request);
            Solved listed = solve_request(forms[2], &request);
            assert_same_result(compact.result, listed.result);
            sb_solver_free(compact.solver);
            sb_solver_free(listed.solver);
        }
    }
    for (int k = 0; k < 3; k++) {
        sb_instance_free(forms[k]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shifted_and_scaled_instances_get_the_same_result),
        cmocka_unit_test(no_algorithm_is_called_optimal_because_of_an_offset),
        cmocka_unit_test(timestamps_get_their_known_optima),
        cmocka_unit_test(a_piece_is_never_a_tick_short),
        cmocka_unit_test(identical_machines_mean_the_same_in_either_form)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
