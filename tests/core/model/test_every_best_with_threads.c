/* Every problem's `best` can be steered. */
#include <time.h>

#include "support/solving.h"
#include "support/testing.h"

typedef struct Case {
    SbProblem problem;
    const char *family;
    const char *shape;
    const char *goal;
} Case;

static const Case CASES[] = {{SB_SINGLE, "single", "n=150", ""},
                             {SB_SINGLE_PMTN, "single", "n=150", ""},
                             {SB_MAKESPAN, "unrelated", "n=60 m=8 job_spread=1000", ""},
                             {SB_MAKESPAN, "unrelated", "n=18 m=4 job_spread=1000", ""},
                             {SB_ORDERS, "orders", "n=20 m=3 orders=8", ""},
                             {SB_MAKESPAN_PMTN, "unrelated", "n=30 m=4", ""},
                             {SB_ORDERS, "orders", "n=30 m=3 orders=10", ""},
                             {SB_ORDERS_PMTN, "orders", "n=30 m=3 orders=10", ""},
                             {SB_MINCOST, "mincost", "n=50 m=3 spread=0.3", ""},
                             {SB_MINCOST, "mincost", "n=40 m=2", "phi=0.8"},
                             {SB_MINCOST, "mincost", "n=40 m=2", "budget=500"},
                             {SB_GENERAL, "general", "n=30", ""},
                             {SB_GENERAL, "general", "n=30 after=0 objective=5", ""}};

static void for_each_case(void (*test)(const SbInstance *instance, SbRequest request)) {
    for (const Case *own = CASES; own < CASES + sizeof CASES / sizeof *own; own++) {
        SbInstance *instance = generated(own->family, own->shape, 0);
        SbRequest request = request_for(own->problem, "best", own->goal);
        sb_request_set(&request, "effort", 0.03, NULL);
        test(instance, request);
        sb_instance_free(instance);
    }
}

static void compare_threads(const SbInstance *instance, SbRequest request) {
    for (int k = 0; k < 2; k++) {
        request.gap_limit = 0.02 * k;
        request.threads = 1;
        Solved alone = solve_request(instance, &request);
        request.threads = 3;
        Solved team = solve_request(instance, &request);
        assert_same_result(alone.result, team.result);
        sb_solver_free(alone.solver);
        sb_solver_free(team.solver);
    }
    request.time_limit = 0.05;
    sb_solver_free(solve_request(instance, &request).solver);
}

static void threads_change_no_result(void **state) {
    (void)state;
    for_each_case(compare_threads);
}

static void start_again(const SbInstance *instance, SbRequest request) {
    Solved solved = solve_request(instance, &request);
    SbResult first = *solved.result;
    sb_request_set(&request, "effort", 0, NULL);
    /* The second time there is no room for any search. */
    for (size_t bytes = 0; bytes < 2; bytes++) {
        request.start = solved.result;
        request.memory_limit = bytes;
        const SbResult *next = sb_solve(solved.solver, &request);
        SbVerdict verdict;
        SbError error;
        require(next->status == SB_OPTIMAL || next->status == first.status, "%s", next->message);
        require(sb_verify(instance, &request, next, &verdict, &error) == SB_OK, "%s",
                error.message);
        if (next->covered == first.covered) {
            assert_true(next->objective <= first.objective);
            assert_true(next->lower_bound >= first.lower_bound);
        } else {
            assert_true(next->objective <= first.objective || next->covered > first.covered);
        }
    }
    sb_solver_free(solved.solver);
}

static void a_start_loses_neither_its_schedule_nor_its_bound(void **state) {
    (void)state;
    for_each_case(start_again);
}

static void a_false_start_is_refused_and_a_false_bound_ignored(void **state) {
    (void)state;
    SbInstance *instance = generated("single", "n=150", 0);
    SbRequest request = request_for(SB_SINGLE, "best", "effort=0");
    Solved honest = solve_request(instance, &request);
    assert_int_equal(honest.result->status, SB_FEASIBLE);
    SbResult start = *honest.result;
    request.start = &start;
    start.lower_bound = start.objective;
    start.status = SB_OPTIMAL;
    Solved solved = solve_request(instance, &request);
    assert_near(solved.result->lower_bound, honest.result->lower_bound, 0);

    start.certificate.kind = "hearsay";
    assert_contains(sb_solve(solved.solver, &request)->message, "'hearsay' is unknown");
    start.piece_count--;
    assert_contains(sb_solve(solved.solver, &request)->message, "the start is refused: job");
    request.algorithm = sb_algorithm_named(SB_SINGLE, "best-alpha");
    assert_contains(sb_solve(solved.solver, &request)->message, "only `best`");
    sb_solver_free(solved.solver);
    sb_solver_free(honest.solver);
    sb_instance_free(instance);
}

typedef struct Watcher {
    const SbInstance *instance;
    SbRequest request;
    int polls_left;
    double objective; /* the last that was announced */
} Watcher;

static bool should_stop(void *context) {
    return --((Watcher *)context)->polls_left < 0;
}

static void on_progress(void *context, const SbProgress *progress) {
    Watcher *watcher = context;
    require(!(progress->objective > watcher->objective), "%s: %.17g after %.17g", progress->method,
            progress->objective, watcher->objective);
    watcher->objective = progress->objective;
}

static void on_snapshot(void *context, const SbResult *so_far) {
    const Watcher *watcher = context;
    SbVerdict verdict;
    SbError error;
    require(sb_verify(watcher->instance, &watcher->request, so_far, &verdict, &error) == SB_OK,
            "%s", error.message);
}

static void stop_at_many_moments(const SbInstance *instance, SbRequest request) {
    sb_request_set(&request, "effort", 1e6, NULL);
    for (int polls = 0; polls < 500; polls = 2 * polls + 1) {
        Watcher watcher = {instance, request, polls, NAN};
        request.threads = polls % 3 + 1;
        request.keeps_best = true;
        request.should_stop = should_stop;
        request.on_progress = on_progress;
        request.on_snapshot = on_snapshot;
        request.stop_context = request.progress_context = &watcher;
        Solved solved = solve_request(instance, &request);
        SbStatus status = solved.result->status;
        require(status == SB_OPTIMAL || status == SB_FEASIBLE ||
                    (status == SB_PENDING && isnan(watcher.objective) && polls < 255),
                "%s after %d polls: %s: %s", sb_problem_name(request.algorithm->problem), polls,
                sb_status_name(status), solved.result->message);
        sb_solver_free(solved.solver);
    }
}

static void a_stop_at_any_moment_keeps_what_was_announced(void **state) {
    (void)state;
    for_each_case(stop_at_many_moments);
}

/* Outlasts the trial on one thread as soon as that has a schedule, and stops the run that follows.
 */
static bool stop_after_the_trial(void *context) {
    Watcher *watcher = context;
    if (!isnan(watcher->objective) && watcher->polls_left-- == 1) {
        nanosleep(&(struct timespec){.tv_nsec = 30000000}, NULL);
    }
    return watcher->polls_left < 0;
}

static void a_stop_just_after_the_trial_keeps_its_schedule(void **state) {
    (void)state;
    SbInstance *instance = generated("orders", "n=20 m=3 orders=8", 0);
    SbRequest request = request_for(SB_ORDERS, "best", "");
    Watcher watcher = {instance, request, 1, NAN};
    request.threads = 2;
    request.keeps_best = true;
    request.should_stop = stop_after_the_trial;
    request.on_progress = on_progress;
    request.stop_context = request.progress_context = &watcher;
    Solved solved = solve_request(instance, &request);
    assert_true(solved.result->was_stopped);
    assert_at_most(solved.result->objective, watcher.objective);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_change_no_result),
        cmocka_unit_test(a_stop_just_after_the_trial_keeps_its_schedule),
        cmocka_unit_test(a_start_loses_neither_its_schedule_nor_its_bound),
        cmocka_unit_test(a_false_start_is_refused_and_a_false_bound_ignored),
        cmocka_unit_test(a_stop_at_any_moment_keeps_what_was_announced)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
