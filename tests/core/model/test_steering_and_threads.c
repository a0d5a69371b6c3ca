/* The request's threads, gap limit, stop, progress and snapshots, on a search whose every step is
 * known: neighbours swap places on one machine, and the bound creeps up to the optimum. */
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/incumbent.h"
#include "toolkit/random.h"
#include "toolkit/tasks.h"

enum { JOBS = 30, TASKS = 5, ROUNDS = 400, BALLAST = 1 << 20 };

static atomic_int builds;
static atomic_int members;
static int straying_member; /* it alone proves more; 0 for none */

typedef struct Search {
    SbWork *work;
    SbIncumbent incumbent;
    int32_t order[JOBS];
    uint64_t round;
} Search;

static double cost_of(const SbInstance *instance, const int32_t *order) {
    double cost = 0;
    double end = 0;
    for (int k = 0; k < JOBS; k++) {
        end += instance->pair_time[order[k]];
        cost += instance->weight[order[k]] * end;
    }
    return cost;
}

/* By Smith's rule, each pair of jobs runs in its cheaper order. */
static void *build_optimum(SbWork *work, double key) {
    const SbInstance *instance = work->instance;
    double *optimum = SB_NEW(work, double, 1);
    builds++;
    *optimum = key;
    for (int a = 0; a < JOBS; a++) {
        for (int b = 0; b <= a; b++) {
            *optimum += fmin(instance->weight[a] * instance->pair_time[b],
                             instance->weight[b] * instance->pair_time[a]);
        }
    }
    return optimum;
}

static void choose_place(void *context, int task, SbEffort *effort, SbMessage *message) {
    const Search *search = context;
    SbRandom random = sb_random(search->round, (uint64_t)task);
    sb_message_write(search->work, message, &(int64_t){sb_random_below(&random, JOBS - 1)}, 8);
    sb_spend(search->work, effort, 1e6);
}

static void try_swap(void *context, int task, SbMessage *message) {
    (void)task;
    Search *search = context;
    int64_t place = *(const int64_t *)sb_message_read(message, 8);
    int32_t order[JOBS];
    memcpy(order, search->order, sizeof order);
    order[place] = search->order[place + 1];
    order[place + 1] = search->order[place];
    if (sb_incumbent_offer_cost(&search->incumbent, cost_of(search->work->instance, order))) {
        memcpy(search->order, order, sizeof order);
    }
}

static void deliver(void *context, SbResult *result) {
    const Search *search = context;
    result->pieces = SB_NEW(search->work, SbPiece, JOBS);
    result->piece_count = JOBS;
    double end = 0;
    for (int k = 0; k < JOBS; k++) {
        double start = end;
        end += search->work->instance->pair_time[search->order[k]];
        result->pieces[k] = (SbPiece){search->order[k], 0, start, end};
    }
    sb_incumbent_report(&search->incumbent, result);
}

static void solve(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    members++;
    const double *optimum = sb_shared(work, build_optimum, 0);
    sb_allocate(work, BALLAST, 1);
    if (sb_failed(work)) {
        return;
    }
    Search search = {work, sb_incumbent(work), {0}, 0};
    for (int k = 0; k < JOBS; k++) {
        search.order[k] = work->start_count > 0 ? work->start[k].job : k;
    }
    sb_incumbent_attach(&search.incumbent, deliver, &search);
    search.incumbent.method = "swaps";
    sb_incumbent_offer_cost(&search.incumbent, cost_of(work->instance, search.order));
    SbEffort effort = sb_effort(work, 1, 1e6 * TASKS * ROUNDS, 0);
    sb_effort_agree(work, &effort);
    while (!sb_incumbent_is_final(&search.incumbent) &&
           sb_run_round(work, &effort, &(SbRound){TASKS, 1e6, choose_place, try_swap, &search})) {
        search.round++;
        bool strays = straying_member > 0 && work->team.member == straying_member;
        double share = (double)(search.round + strays) / (double)(search.round + 2);
        sb_incumbent_raise(&search.incumbent, floor(share * *optimum), "creep", 0);
    }
    sb_deliver(work, result);
}

static const SbAlgorithm BEST = {
    .name = "best", .problem = SB_SINGLE, .uses_team = true, .solve = solve, .takes_ticks = true};

/* In tenths and from a late origin, so that the user's units differ from the search's. */
static int make_instance(void **state) {
    SbBuilder *builder = sb_builder_new();
    SbRandom random = sb_random(1, 0);
    for (int k = 0; k < JOBS; k++) {
        int32_t job = sb_builder_add_job(builder, NULL, (double)(1 + sb_random_below(&random, 9)));
        sb_builder_allow(builder, job, 0, (double)(1 + sb_random_below(&random, 99)) / 10, 20);
    }
    *state = finished(builder);
    return 0;
}

static int free_instance(void **state) {
    sb_instance_free(*state);
    return 0;
}

static Solved run(const SbInstance *instance, SbRequest request, int threads, int processes) {
    request.threads = threads;
    builds = members = 0;
    return solve_in_team(instance, &request, processes);
}

/* Returns the lone solver's result. */
static Solved run_in_teams(const SbInstance *instance, SbRequest request) {
    Solved alone = run(instance, request, 0, 1);
    const int teams[][2] = {{2, 1}, {7, 1}, {1, 3}, {3, 2}};
    for (size_t k = 0; k < sizeof teams / sizeof teams[0]; k++) {
        Solved team = run(instance, request, teams[k][0], teams[k][1]);
        assert_same_result(alone.result, team.result);
        sb_solver_free(team.solver);
    }
    return alone;
}

static double gap_of(const SbResult *result) {
    return (result->objective - result->lower_bound) / result->objective;
}

static void threads_share_their_data_and_change_no_result(void **state) {
    sb_solver_free(run_in_teams(*state, sb_request(&BEST)).solver);
    Solved solved = run(*state, sb_request(&BEST), 4, 1);
    assert_int_equal(members, 4);
    assert_int_equal(builds, 1);
    sb_solver_free(solved.solver);
}

static void the_gap_limit_ends_every_team_at_the_same_step(void **state) {
    SbRequest request = sb_request(&BEST);
    request.gap_limit = 0.1;
    Solved solved = run_in_teams(*state, request);
    require(gap_of(solved.result) <= 0.1 && gap_of(solved.result) > 0.09, "%g",
            gap_of(solved.result));
    assert_false(solved.result->was_stopped);
    sb_solver_free(solved.solver);
}

static void threads_that_lack_memory_give_way_to_fewer(void **state) {
    SbRequest request = sb_request(&BEST);
    request.memory_limit = 3 * BALLAST / 2;
    Solved solved = run_in_teams(*state, request);
    assert_int_equal(solved.result->status, SB_FEASIBLE);
    sb_solver_free(solved.solver);

    request.memory_limit = BALLAST / 2;
    solved = run_in_teams(*state, request);
    assert_contains(solved.result->message, "memory limit");
    sb_solver_free(solved.solver);
}

static void a_team_out_of_step_gives_way_to_its_first_member(void **state) {
    Solved alone = run(*state, sb_request(&BEST), 1, 1);
    straying_member = 2;
    for (int threads = 1; threads <= 3; threads++) {
        Solved solved = run(*state, sb_request(&BEST), threads, 4 - threads);
        assert_near(solved.result->lower_bound, alone.result->lower_bound, 0);
        assert_contains(solved.result->message, "fell out of step");
        sb_solver_free(solved.solver);
    }
    straying_member = 0;
    sb_solver_free(alone.solver);
}

typedef struct Heard {
    const SbInstance *instance;
    pthread_t thread;
    SbProgress last;
    int reports;
    int snapshots;
    int stop_after; /* so many reports; 0 for never */
} Heard;

static void on_progress(void *context, const SbProgress *progress) {
    Heard *heard = context;
    assert_true(pthread_equal(heard->thread, pthread_self()));
    if (heard->reports++ > 0) {
        assert_true(progress->seconds >= heard->last.seconds);
        assert_true(progress->objective <= heard->last.objective);
        assert_true(progress->lower_bound >= heard->last.lower_bound);
        const char *method = progress->objective < heard->last.objective       ? "swaps"
                             : progress->lower_bound > heard->last.lower_bound ? "creep"
                                                                               : "result";
        assert_string_equal(progress->method, method);
    }
    heard->last = *progress;
}

static void on_snapshot(void *context, const SbResult *so_far) {
    Heard *heard = context;
    SbScore score;
    assert_int_equal(sb_check_schedule(heard->instance, SB_SINGLE, so_far->pieces,
                                       so_far->piece_count, &score, NULL),
                     SB_OK);
    assert_near(score.objective, heard->last.objective, 0);
    assert_near(so_far->lower_bound, heard->last.lower_bound, 0);
    heard->snapshots++;
}

static bool should_stop(void *context) {
    const Heard *heard = context;
    assert_true(pthread_equal(heard->thread, pthread_self()));
    return heard->stop_after > 0 && heard->reports >= heard->stop_after;
}

static Solved run_heard(Heard *heard, SbRequest request, int threads) {
    heard->thread = pthread_self();
    request.threads = threads;
    request.on_progress = on_progress;
    request.on_snapshot = on_snapshot;
    request.should_stop = should_stop;
    request.progress_context = request.stop_context = heard;
    SbSolver *solver = sb_solver_new(heard->instance, SB_SINGLE, NULL);
    return (Solved){solver, sb_solve(solver, &request)};
}

static void the_caller_hears_each_improvement_in_its_own_units(void **state) {
    Solved unheard = run(*state, sb_request(&BEST), 1, 1);
    for (int threads = 1; threads <= 3; threads += 2) {
        Heard heard = {.instance = *state};
        Solved solved = run_heard(&heard, sb_request(&BEST), threads);
        assert_same_result(unheard.result, solved.result);
        assert_int_equal(heard.snapshots, ROUNDS);
        assert_near(heard.last.objective, solved.result->objective, 0);
        sb_solver_free(solved.solver);
    }
    sb_solver_free(unheard.solver);
}

static void a_long_trace_is_thinned_and_keeps_its_ends(void **state) {
    Heard heard = {.instance = *state};
    SbRequest request = sb_request(&BEST);
    request.wants_trace = true;
    Solved solved = run_heard(&heard, request, 1);
    const SbResult *result = solved.result;
    require(heard.reports > 512 && result->trace_count <= 1024, "%d reports, %zu points",
            heard.reports, result->trace_count);
    assert_true(result->trace[0].value > result->objective);
    assert_near(result->trace[result->trace_count - 2].value, result->objective, 0);
    assert_near(result->trace[result->trace_count - 1].value, result->lower_bound, 0);
    sb_solver_free(solved.solver);
}

static void a_stop_keeps_the_best_only_on_request(void **state) {
    for (int k = 0; k < 8; k++) {
        Heard heard = {.instance = *state, .stop_after = 50};
        SbRequest request = sb_request(&BEST);
        request.keeps_best = k % 2 == 1;
        request.time_limit = k / 2 % 2 == 1 ? 1e4 : 0;
        Solved solved = run_heard(&heard, request, k < 4 ? 1 : 3);
        assert_int_equal(solved.result->status, request.keeps_best ? SB_FEASIBLE : SB_PENDING);
        assert_true(solved.result->was_stopped && heard.reports < 70);
        assert_string_equal(solved.result->message, "");
        if (request.keeps_best) {
            assert_near(solved.result->objective, heard.last.objective, 0);
        }
        sb_solver_free(solved.solver);
    }
}

static void the_search_gets_the_start_in_its_own_units(void **state) {
    SbRequest request = sb_request(&BEST);
    Solved first = run(*state, request, 1, 1);
    request.start =
        &(SbResult){.pieces = first.result->pieces, .piece_count = first.result->piece_count};
    request.gap_limit = 0.1;
    Solved second = run_in_teams(*state, request);
    assert_true(second.result->objective <= first.result->objective);
    sb_solver_free(first.solver);
    sb_solver_free(second.solver);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_share_their_data_and_change_no_result),
        cmocka_unit_test(the_gap_limit_ends_every_team_at_the_same_step),
        cmocka_unit_test(threads_that_lack_memory_give_way_to_fewer),
        cmocka_unit_test(a_team_out_of_step_gives_way_to_its_first_member),
        cmocka_unit_test(the_caller_hears_each_improvement_in_its_own_units),
        cmocka_unit_test(a_long_trace_is_thinned_and_keeps_its_ends),
        cmocka_unit_test(a_stop_keeps_the_best_only_on_request),
        cmocka_unit_test(the_search_gets_the_start_in_its_own_units)};
    return cmocka_run_group_tests(tests, make_instance, free_instance);
}
